// Package scenario turns a measured year, uncertain series and failure rates into the weighted days, scenarios and
// outages of an ordinary case.
//
//	a year → representative days → samples of each → scenarios → outages
//
// Every draw comes from the case's seed, in a stream of its own for each purpose, so that changing one setting leaves
// the other draws as they were.
package scenario

import (
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// values holds a day's series, by series and then step. A series that the case does not use is nil.
type values [][]float64

func (v values) steps() int {
	return len(v[slices.IndexFunc(v, func(s []float64) bool { return s != nil })])
}

func (v values) clone() values {
	copied := make(values, len(v))
	for i := range v {
		copied[i] = slices.Clone(v[i])
	}
	return copied
}

type day struct {
	name      string
	weight    float64
	scenarios []scenario
	kept      bool   // it stands for itself alone, exactly as measured
	dates     []int  // of the year, those that it stands for
	deviation values // of those dates about their mean, where day_method is calendar
	fan       *Fan
}

type scenario struct {
	name        string
	probability float64
	values      values
	outages     []outage
	from        string // the scenario that this one was split from, to make room for an outage
}

type outage struct {
	asset       string
	hour, hours float64
}

func certain(name string, weight float64, v values) *day {
	return &day{name: name, weight: weight, scenarios: []scenario{{name: "1", probability: 1, values: v}}}
}

// mean is the expected value of each series in each step.
func (d *day) mean() values {
	var mean average
	for _, s := range d.scenarios {
		mean.add(s.values, s.probability)
	}
	return mean.values()
}

// average collects a weighted mean.
type average struct {
	sum    values
	weight float64
}

func (a *average) add(v values, weight float64) {
	if a.sum == nil {
		a.sum = make(values, len(v))
	}
	for i, series := range v {
		if a.sum[i] == nil && series != nil {
			a.sum[i] = make([]float64, len(series))
		}
		for t, value := range series {
			a.sum[i][t] += weight * value
		}
	}
	a.weight += weight
}

func (a *average) values() values {
	mean := a.sum.clone()
	for _, series := range mean {
		for t := range series {
			series[t] /= a.weight
		}
	}
	return mean
}

// maker makes the days of one case.
type maker struct {
	study.Sampling
	c *study.Case
	// fresh is the number of samples to keep of each day, unreduced and from streams that planning never uses; or 0.
	fresh   int
	year    []*day          // by date; nil for a case of weighted days
	weather map[int]weather // by series
	notes   []string
}

func (m *maker) stream(purpose string) *rand.Rand {
	hash := fnv.New64a()
	hash.Write([]byte(purpose))
	return rand.New(rand.NewPCG(m.Seed, hash.Sum64()))
}

// draws is a stream that differs between a study and the fresh samples that check it.
func (m *maker) draws(purpose string) *rand.Rand {
	if m.fresh > 0 {
		purpose = "fresh " + purpose
	}
	return m.stream(purpose)
}

func newMaker(c *study.Case) *maker {
	m := &maker{Sampling: c.Sampling, c: c}
	if c.HasYear() {
		m.makeYear()
	}
	return m
}

// Reduce returns the case as an ordinary one, and an account of how its days came about.
func Reduce(c *study.Case) (table.Files, *Summary) {
	m := newMaker(c)
	years := m.eachYear(m.study)
	return write(c, years), m.summarise(years[0])
}

// EveryDate returns a case with each date of the year as a day, and a wider range of outages than was planned for.
func EveryDate(c *study.Case) table.Files {
	m := newMaker(c)
	m.DayMethod, m.OutageScenarios = study.AllDays, max(m.OutageScenarios, 12)
	return write(c, m.eachYear(func(year int) []*day {
		days := m.addPeakOutages(m.pickDays())
		m.addFailures(days, year)
		return days
	}))
}

// KeptDates lists the dates of a case's year that are days of their own in its study.
func KeptDates(c *study.Case) []string {
	m := newMaker(c)
	kept, _ := m.datesToKeep()
	var dates []string
	for date, d := range m.year {
		if kept[date] || m.DayMethod == study.AllDays {
			dates = append(dates, d.name)
		}
	}
	return dates
}

// FreshSamples returns a case with the study's days, each with this many new samples as its scenarios.
func FreshSamples(c *study.Case, samples int) table.Files {
	m := newMaker(c)
	m.fresh = samples
	return write(c, m.eachYear(m.study))
}

// OnTheMean returns an ordinary case with its uncertainty averaged away: each day has its expected series, and the
// outages of single scenarios are gone. With oneDay, all days become their mean as well.
func OnTheMean(c *study.Case, oneDay bool) table.Files {
	m, certainCase := &maker{c: c}, *c
	certainCase.Outages = slices.DeleteFunc(slices.Clone(c.Outages), func(o study.Outage) bool { return o.Scenario != "" || oneDay && o.Day != "" })
	return write(&certainCase, m.eachYear(func(year int) []*day {
		days := m.givenDays(year)
		var all average
		for i, d := range days {
			days[i] = certain(d.name, d.weight, d.mean())
			all.add(resample(d.mean(), days[0].scenarios[0].values.steps()), d.weight)
		}
		if oneDay {
			return []*day{certain("mean", all.weight, all.values())}
		}
		return days
	}))
}

// eachYear makes one set of days, or one for each year if the case's days differ by year.
func (m *maker) eachYear(daysOf func(year int) []*day) [][]*day {
	years := [][]*day{daysOf(1)}
	for year := 2; year <= m.c.Years && m.c.DiffersByYear; year++ {
		years = append(years, daysOf(year))
	}
	return years
}

func (m *maker) study(year int) []*day {
	var days []*day
	if m.year != nil {
		days = m.pickDays()
	} else {
		days = m.givenDays(year)
	}
	if m.c.DrawsScenarios() {
		for _, d := range days {
			m.drawScenarios(d, year)
		}
	}
	if days = m.addPeakOutages(days); m.year != nil {
		m.keepYearlyEnergy(days)
	}
	m.addFailures(days, year)
	return days
}

// givenDays returns the case's own days of a year.
func (m *maker) givenDays(year int) []*day {
	var days []*day
	for _, d := range m.c.Days {
		if d.Year != year {
			continue
		}
		if n := len(days); n == 0 || days[n-1].name != d.Name {
			days = append(days, &day{name: d.Name, weight: d.DaysPerYear})
		}
		last := days[len(days)-1]
		last.scenarios = append(last.scenarios, scenario{name: d.Scenario, probability: d.Probability, values: values(d.Values).clone()})
	}
	return days
}
