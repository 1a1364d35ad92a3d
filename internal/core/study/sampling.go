package study

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"gridwright/internal/core/table"
)

// The ways to pick days, and to reduce samples.
const (
	KMedoids     = "k-medoids"
	KMeans       = "k-means"
	DS3          = "ds3"
	Monthly      = "monthly"
	Calendar     = "calendar"
	AllDays      = "all"
	FastForward  = "fast-forward"
	FastBackward = "fast-backward"
)

// Sampling holds the settings by which days and scenarios are made.
type Sampling struct {
	Days, StepsPerDay    int
	DayMethod, Reduction string
	KeepDays             []string
	SyntheticYear        bool
	Scenarios            int // 0 for the fewest within Tolerance
	Tolerance            float64
	Samples              int
	OutageScenarios      int
	Seed                 uint64
}

func samplingFrom(s record) Sampling {
	return Sampling{
		Days: s.whole("days"), StepsPerDay: s.whole("steps_per_day"), DayMethod: s.text("day_method"), Reduction: s.text("reduction"),
		KeepDays: strings.Fields(s.text("keep_days")), SyntheticYear: s.text("synthetic_year") == "yes",
		Scenarios: s.whole("scenarios"), Tolerance: s.number("scenario_tolerance"), Samples: s.whole("samples"),
		OutageScenarios: s.whole("outage_scenarios"), Seed: uint64(s.number("seed")),
	}
}

// SyntheticStart is the first date of a synthetic year: a Monday, in a year of 365 days.
var SyntheticStart = time.Date(2001, 1, 1, 0, 0, 0, 0, time.UTC)

// HasYear reports whether days are picked from a year of dates, measured or synthetic.
func (c *Case) HasYear() bool { return c.Measured || c.Sampling.SyntheticYear }

// DrawsScenarios reports whether each day's series are drawn at random. A year has its wind and sun drawn once, by date.
func (c *Case) DrawsScenarios() bool {
	return c.HasYear() && c.Sampling.DayMethod == Calendar ||
		slices.ContainsFunc(c.Uncertainties, func(u Uncertainty) bool { return u.Distribution == Normal || !c.HasYear() })
}

// NeedsScenarios reports whether days or scenarios must be made before the case can be planned.
func (c *Case) NeedsScenarios() bool {
	return c.HasYear() || len(c.Uncertainties)+len(c.Failures)+len(c.PeakOutages) > 0
}

func (r *reader) checkSampling(settings record) {
	c, s := r.c, r.c.Sampling
	settings.require(!c.DrawsScenarios() || s.Scenarios <= s.Samples, settings.firstGiven("scenarios", "samples"),
		"there are more scenarios than samples to choose them from.", "Raise samples.")
	settings.require(!s.SyntheticYear || !c.DiffersByYear, "synthetic_year", "a synthetic year cannot be made from days that differ by year.", "Remove the year column of profiles.csv.")
	if settings.given("scenarios") && s.Scenarios != 1 && !c.DrawsScenarios() && settings.text("scenarios") != SettingsSheet.Fields[SettingsSheet.index("scenarios")].Default {
		settings.warn("scenarios", "no series is uncertain, so no scenarios are drawn.", "Add an uncertainty.csv, or set day_method to calendar.")
	}
	for _, date := range s.KeepDays {
		at, err := time.Parse(time.DateOnly, date)
		known := s.SyntheticYear && err == nil && at.Year() == SyntheticStart.Year() ||
			c.Measured && slices.ContainsFunc(c.Days, func(d Day) bool { return d.Name == date })
		settings.require(known, "keep_days", fmt.Sprintf("%q is not a whole measured day.", date), "Name dates of profiles.csv as 2024-01-17, or empty keep_days.")
	}
}

// Series is a column of profiles.csv, and how much rides on it in the last year.
type Series struct {
	Name        string  // empty for a place that the case does not use
	NetLoadKW   float64 // what a value of 1 adds to the feeder's net load
	SizeKVA     float64 // all the power that it multiplies
	NotNegative bool
}

func (r *reader) describeSeries() {
	c := r.c
	for _, use := range r.series {
		c.Series = append(c.Series, Series{Name: use.name, NotNegative: use.notNegative})
	}
	add := func(series int, netKW, size float64) {
		if series != noSeries {
			c.Series[series].NetLoadKW += netKW
			c.Series[series].SizeKVA += math.Abs(size)
		}
	}
	last := &c.Days[len(c.Days)-1]
	for _, b := range c.Buses {
		growth, extraKW := b.schedule.in(last)
		add(b.loadSeries, b.LoadKW*growth, b.LoadKW*growth)
		if add(b.kvarSeries, 0, b.LoadKvar*growth/2); b.schedule != nil {
			add(b.schedule.series, extraKW, extraKW)
		}
	}
	for _, g := range c.Generators {
		if !g.Candidate {
			add(g.series, -g.MaxKW*last.generationGrowth, g.MaxKW*last.generationGrowth)
		} else if g.series != noSeries { // it may well be built, though not at every site
			c.Series[g.series].SizeKVA = max(c.Series[g.series].SizeKVA, g.MaxKW*float64(g.MaxUnits))
		}
	}
	for _, centre := range c.DataCentres {
		kw := c.WorkloadPeak * last.workloadGrowth * centre.MaxKW / centre.WorkloadMax / float64(len(c.DataCentres))
		add(workloadSeries, kw, kw)
	}
}

// NetLoadKW is the feeder's load less its generators' profiles, in the last year, for a day's values.
func (c *Case) NetLoadKW(values [][]float64) []float64 {
	var kw []float64
	for i, series := range values {
		if kw == nil && series != nil {
			kw = make([]float64, len(series))
		}
		for t, value := range series {
			kw[t] += c.Series[i].NetLoadKW * value
		}
	}
	return kw
}

// FilesWith returns the case with these days and outages in place of all that would have them made anew.
func (c *Case) FilesWith(profiles, outages []byte) table.Files {
	files := maps.Clone(c.Files)
	files[profileSheet.File], files[outageSheet.File] = profiles, outages
	delete(files, uncertaintySheet.File)
	delete(files, correlationSheet.File)
	if outages == nil {
		delete(files, outageSheet.File)
	}
	for _, sheet := range []*Sheet{&lineSheet, &generatorSheet} {
		if data, present := files[sheet.File]; present {
			t := table.Read(sheet.File, data, sheet.names(), new(table.Problems))
			t.Remove(mttfField.Name, mttrField.Name, outageRateField.Name, "peak_outage_hours")
			files[sheet.File] = t.Bytes()
		}
	}
	settings, written := table.NewWriter("key", "value"), WrittenSettings(files)
	for _, f := range SettingsSheet.Fields {
		if written[f.Name] != "" && f.Group != daysGroup && f.Group != scenariosGroup && !(f.Name == "tariff" && c.priceIsDrawn()) {
			settings.Row(f.Name, written[f.Name])
		}
	}
	files[SettingsSheet.File] = settings.Bytes()
	return files
}
