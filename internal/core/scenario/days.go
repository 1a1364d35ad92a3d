package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"gridwright/internal/core/cluster"
	"gridwright/internal/core/study"
)

// pickDays chooses the days that stand for the year. Those that size the assets stand for themselves.
func (m *maker) pickDays() []*day {
	kept, extremes := m.datesToKeep()
	var days []*day
	var others []int
	for date := range m.year {
		if kept[date] || m.DayMethod == study.AllDays {
			d := m.standingFor(date, []int{date})
			d.kept, days = true, append(days, d)
		} else {
			others = append(others, date)
		}
	}
	switch {
	case len(others) == 0:
	case m.DayMethod == study.Monthly:
		days = append(days, m.means(others, func(date time.Time) string { return date.Month().String() })...)
	case m.DayMethod == study.Calendar:
		days = append(days, m.means(others, seasonAndWeek)...)
	default:
		days = append(days, m.medoids(others, m.Days-extremes)...)
	}
	return days
}

// datesToKeep returns the dates of highest and lowest net load, those of keep_days and of outages, and how many the first two are.
func (m *maker) datesToKeep() (kept map[int]bool, extremes int) {
	highs, lows := make([]float64, len(m.year)), make([]float64, len(m.year))
	for date, d := range m.year {
		kw := m.c.NetLoadKW(d.scenarios[0].values)
		highs[date], lows[date] = slices.Max(kw), slices.Min(kw)
	}
	kept = map[int]bool{slices.Index(highs, slices.Max(highs)): true}
	kept[slices.Index(lows, slices.Min(lows))] = true
	extremes = len(kept)
	for date, d := range m.year {
		if slices.Contains(m.KeepDays, d.name) || slices.ContainsFunc(m.c.Outages, func(o study.Outage) bool { return o.Day == d.name }) {
			kept[date] = true
		}
	}
	return kept, extremes
}

func (m *maker) standingFor(date int, dates []int) *day {
	d := certain(m.year[date].name, m.year[date].weight*float64(len(dates)), m.year[date].scenarios[0].values.clone())
	d.dates = dates
	return d
}

func (m *maker) valuesOf(dates []int) []values {
	all := make([]values, len(dates))
	for i, date := range dates {
		all[i] = m.year[date].scenarios[0].values
	}
	return all
}

func (m *maker) medoids(dates []int, count int) []*day {
	choice := m.choose(cluster.New(m.features(m.valuesOf(dates))), m.DayMethod, count, "days")
	members := make([][]int, len(choice.Picked))
	for i, position := range choice.Of {
		members[position] = append(members[position], dates[i])
	}
	var days []*day
	for position, i := range choice.Picked {
		days = append(days, m.standingFor(dates[i], members[position]))
	}
	slices.SortFunc(days, func(a, b *day) int { return cmp.Compare(a.name, b.name) })
	return days
}

func (m *maker) choose(set *cluster.Set, method string, count int, purpose string) cluster.Choice {
	switch method {
	case study.KMeans:
		return set.KMeans(count, m.stream("choose "+purpose))
	case study.DS3:
		return set.DS3(count)
	case study.FastForward:
		return set.FastForward(count)
	case study.FastBackward:
		return set.FastBackward(count)
	}
	return set.KMedoids(count, m.stream("choose "+purpose))
}

// features turns days into points. Each multiplier counts by the power that it moves, and all of them together as
// much as the price, unless that hardly varies. A series that is the same on all the days is left out.
func (m *maker) features(days []values) [][]float64 {
	scales, power := make([]float64, len(m.c.Series)), 0.0
	for i, series := range m.c.Series {
		var all []float64
		varies := false
		for _, v := range days {
			all, varies = append(all, v[i]...), varies || !slices.Equal(v[i], days[0][i])
		}
		switch mean, deviation := stat.PopMeanStdDev(all, nil); {
		case !varies:
		case i == study.PriceSeries:
			scales[i] = 1 / max(deviation, 0.1*math.Abs(mean))
		default:
			scales[i], power = series.SizeKVA, math.Hypot(power, series.SizeKVA*deviation)
		}
	}
	points := make([][]float64, len(days))
	for i, scale := range scales {
		if scale == 0 {
			continue
		} else if i != study.PriceSeries {
			scale /= power
		}
		for k, v := range days {
			for _, value := range v[i] {
				points[k] = append(points[k], scale*value)
			}
		}
	}
	return points
}

// seasonAndWeek names seasons by their months, which holds in both hemispheres.
func seasonAndWeek(date time.Time) string {
	part := "weekday"
	if date.Weekday() == time.Saturday || date.Weekday() == time.Sunday {
		part = "weekend"
	}
	return fmt.Sprintf("%s %s", []string{"Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov"}[int(date.Month())%12/3], part)
}

// means makes a day of each group's mean. A calendar's days keep each step's deviation, to draw scenarios from.
func (m *maker) means(dates []int, groupOf func(time.Time) string) []*day {
	var days []*day
	for _, date := range dates {
		name := groupOf(m.year[date].date())
		i := slices.IndexFunc(days, func(d *day) bool { return d.name == name })
		if i < 0 {
			i, days = len(days), append(days, certain(name, 0, nil))
		}
		days[i].dates, days[i].weight = append(days[i].dates, date), days[i].weight+m.year[date].weight
	}
	for _, d := range days {
		var mean, variance average
		for _, v := range m.valuesOf(d.dates) {
			mean.add(v, 1)
		}
		if d.scenarios[0].values = mean.values(); m.DayMethod != study.Calendar {
			continue
		}
		for _, v := range m.valuesOf(d.dates) {
			variance.add(v.each(func(i, t int, value float64) float64 { return math.Pow(value-d.scenarios[0].values[i][t], 2) }), 1)
		}
		d.deviation = variance.values().each(func(_, _ int, value float64) float64 { return math.Sqrt(value) })
	}
	return days
}

func (v values) each(f func(series, step int, value float64) float64) values {
	result := v.clone()
	for i, series := range result {
		for t, value := range series {
			series[t] = f(i, t, value)
		}
	}
	return result
}

// yearlyMean is a series' expected value over these days.
func yearlyMean(days []*day, series int) float64 {
	total, weight := 0.0, 0.0
	for _, d := range days {
		weight += d.weight
		for _, s := range d.scenarios {
			total += d.weight * s.probability * stat.Mean(s.values[series], nil)
		}
	}
	return total / weight
}

// keepYearlyEnergy brings each series' mean back to the year's, leaving the kept days as they were measured.
func (m *maker) keepYearlyEnergy(days []*day) {
	free := slices.DeleteFunc(slices.Clone(days), func(d *day) bool { return d.kept })
	for i, series := range m.c.Series {
		if series.Name != "" {
			adjustMean(days, free, i, yearlyMean(m.year, i), spanOf(slices.Concat(m.year, days), i))
		}
	}
}

// adjustMean changes the free days until all the days have the wanted mean, keeping values within a range. It scales a
// series that is never negative, which keeps its zeros, and shifts any other, or one that scaling cannot move.
func adjustMean(days, free []*day, series int, wanted float64, within span) {
	freeShare, all := 0.0, 0.0
	for _, d := range days {
		if all += d.weight; slices.Contains(free, d) {
			freeShare += d.weight
		}
	}
	freeShare /= all
	for round := 0; round < 60 && freeShare > 0; round++ {
		short := (wanted - yearlyMean(days, series)) / freeShare
		if math.Abs(short) <= 1e-7*max(math.Abs(within.least), math.Abs(within.most)) {
			return
		}
		scale, shift := 1.0, short
		if mean := yearlyMean(free, series); within.least >= 0 && mean > 0 && round < 20 {
			scale, shift = 1+short/mean, 0
		}
		for _, d := range free {
			for _, s := range d.scenarios {
				for t, value := range s.values[series] {
					s.values[series][t] = within.clip(scale*value + shift)
				}
			}
		}
	}
}
