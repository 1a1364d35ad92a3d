package web

import (
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/chart"
)

// reportedSchedule returns the result's dispatch plan for a day, or nil if it has none.
func (o *outcome) reportedSchedule(day *study.Day) *report.Schedule {
	if o.Dispatchability == nil {
		return nil
	}
	days := o.Dispatchability.Days
	return &days[slices.IndexFunc(days, func(s report.Schedule) bool { return s.Year == day.Year && s.Day == day.Name })]
}

// auditedSchedule replays the scenarios of one day for their imports, which a result does not hold. A replay of every
// day would freeze the page, and so would one for each tick of a job's clock, so the last is kept.
func (o *outcome) auditedSchedule(index int) *audit.Schedule {
	if o.schedule != nil && slices.Contains(o.schedule.Days, &o.Case.Days[index]) {
		return o.schedule
	}
	for _, b := range o.Case.Bundles() {
		if end := b.First + len(b.Days); index < end {
			for i := b.First; i < end; i++ {
				o.dispatchOf(i)
			}
			c, p := *o.Case, o.Plan
			c.Days, p.Dispatch = b.Days, p.Dispatch[b.First:end]
			o.schedule = &audit.ReplayInOwnModel(&c, &p).Schedules[0]
			break
		}
	}
	return o.schedule
}

func (o *outcome) scheduleCharts(index int) []*chart.Chart {
	day := &o.Case.Days[index]
	s, reported := o.auditedSchedule(index), o.reportedSchedule(day)
	before := fanAgainstPlan("before", "Import without storage", s.Days, s.WithoutStorage, chart.Grey)
	after := fanAgainstPlan("after", "Import with storage", s.Days, s.WithStorage, chart.Green)
	chart.ShareRange(before, after)

	offset := overDay(day, "offset", "Offset profile", "kW", 1)
	offset.Note = "The plan less the forecast. Above 0, it orders more than the feeder is expected to need."
	if o.Case.PlanIsForecast {
		offset.Note = "The plan is the forecast here, so there is no offset."
	}
	offset.Series = []chart.Series{{Name: "Offset", Style: chart.Bars, Colour: chart.Blue, Values: reported.OffsetKW}}

	byStep := overDay(day, "error", "Error over the day", "kW", 1)
	byStep.Note = "The expected departure from the plan, either way."
	if reported.LDER != nil {
		byStep.Note += fmt.Sprintf(" On this day %s of it is left.", report.Percent(*reported.LDER))
	}
	byStep.Series = withAndWithout(chart.Steps, reported.ErrorKW, reported.ErrorKWWithoutStorage)
	return []*chart.Chart{before, after, offset, byStep, errorSpread(s)}
}

func withAndWithout(style chart.Style, with, without []float64) []chart.Series {
	return []chart.Series{{Name: "Without storage", Style: style, Colour: chart.Grey, Values: without}, {Name: "With storage", Style: style, Colour: chart.Green, Values: with}}
}

func fanAgainstPlan(id, title string, days []*study.Day, f audit.Following, colour string) *chart.Chart {
	c := overDay(days[0], id, title, "kW", 1)
	c.Note = fmt.Sprintf("Each thin line is a scenario. They miss the plan by %s kWh on average.", study.Figure(c.Round(f.ErrorKWh)))
	for k, day := range days {
		c.Series = append(c.Series, chart.Series{Name: fmt.Sprintf("%s (%s)", day.Scenario, report.Percent(day.Probability)), Style: chart.Strand, Colour: colour, Values: f.ImportKW[k]})
	}
	c.Series = append(c.Series, chart.Series{Name: "Day-ahead plan", Colour: chart.Ink, Values: f.PlanKW})
	return c
}

// errorSpread is a histogram of import less plan, over a day's steps and scenarios. The middle bar is centred on 0.
func errorSpread(s *audit.Schedule) *chart.Chart {
	const barsEachSide = 10
	each := func(f audit.Following, visit func(kw, percent float64)) {
		for k, day := range s.Days {
			for t, planned := range f.PlanKW {
				visit(f.ImportKW[k][t]-planned, 100*day.Probability/float64(day.Steps))
			}
		}
	}
	largest := 1.0
	for _, f := range []audit.Following{s.WithStorage, s.WithoutStorage} {
		each(f, func(kw, _ float64) { largest = max(largest, math.Abs(kw)) })
	}
	width := chart.RoundStep(largest / barsEachSide)
	side := int(math.Round(largest / width))
	histogram := func(f audit.Following) []float64 {
		shares := make([]float64, 2*side+1)
		each(f, func(kw, percent float64) { shares[side+int(math.Round(kw/width))] += percent })
		return shares
	}
	c := &chart.Chart{ID: "spread", Title: "Spread of the error", Unit: "%", Axis: "Import less plan, kW", Decimals: 1, Wide: true,
		Note:   "How much of this day, over all its scenarios, is spent at each error.",
		Series: withAndWithout(chart.Bars, histogram(s.WithStorage), histogram(s.WithoutStorage))}
	for bar := -side; bar <= side; bar++ {
		c.Categories = append(c.Categories, table.Rounded(float64(bar)*width, 2))
	}
	return c
}

func (o *outcome) errorByYear() *chart.Chart {
	d := o.Dispatchability
	return &chart.Chart{ID: "error-by-year", Title: "Leftover error by year", Note: "Expected, over all days.", Unit: "kWh", Axis: "Year",
		Categories: counting(o.Case.Years), Series: withAndWithout(chart.Bars, d.ErrorKWh, d.ErrorKWhWithoutStorage)}
}

func shareLeft(leftKWh, withoutStorageKWh float64) string {
	if withoutStorageKWh == 0 {
		return report.NoFigure
	}
	return report.Percent(leftKWh / withoutStorageKWh)
}
