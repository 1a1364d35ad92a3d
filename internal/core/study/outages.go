package study

import (
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/table"
)

// Outage takes a line, the grid, or every generator of one name out of service.
type Outage struct {
	Asset         string
	Line          int // -1 for a generator
	Year          int // 0 for every year
	Day, Scenario string
	Hour, Hours   float64

	// HoursPerYear is the expected time out that the row implies, by year, once steps and weights are counted.
	HoursPerYear []float64

	lines []int // Line, and its upgrades
}

func (o *Outage) occursOn(d *Day) bool {
	return (o.Year == 0 || o.Year == d.Year) && (o.Day == "" || o.Day == d.Name) && (o.Scenario == "" || o.Scenario == d.Scenario)
}

func (o *Outage) covers(d *Day, step int) bool {
	const rounding = 1e-9
	hour := d.Hour(step) + rounding
	return hour >= o.Hour && hour < o.Hour+o.Hours
}

// Outages lists those that occur on this day.
func (d *Day) Outages() []*Outage { return d.outages }

// LinesOut lists the lines that are out in this step, with their upgrades and with the ties that do not close for them.
func (d *Day) LinesOut(step int) []int {
	var lines []int
	for _, o := range d.outages {
		if o.covers(d, step) {
			lines = append(lines, o.lines...)
		}
	}
	if d.idleTies != nil {
		lines = append(lines, d.idleTies[step]...)
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

// IsOut reports whether a generator is out in this step, or its bus is not connected yet.
func (d *Day) IsOut(g *Generator, step int) bool {
	return d.Year < g.connectYear || slices.ContainsFunc(d.outages, func(o *Outage) bool { return o.Line < 0 && o.Asset == g.Name && o.covers(d, step) })
}

func (r *reader) readOutages(daysKnown bool) {
	records, _ := r.records(&outageSheet)
	r.c.Outages = make([]Outage, len(records))
	for i, rec := range records {
		o := &r.c.Outages[i]
		*o = Outage{Asset: rec.text("asset"), Year: rec.whole("year"), Day: rec.text("day"), Scenario: rec.text("scenario"),
			Hour: rec.number("hour"), Hours: rec.number("hours"), HoursPerYear: make([]float64, r.c.Years)}
		rec.require(o.Scenario == "" || !r.c.DrawsScenarios() && !r.c.HasYear(), "scenario", "scenarios are made anew for this case, so an outage cannot name one.",
			"Leave the cell empty, or give the asset a failure rate.")
		rec.require(o.Day == "" || !r.c.Sampling.SyntheticYear, "day", "the given days are spread over a synthetic year, so an outage cannot name one.",
			"Leave the cell empty, or give the asset a failure rate or peak_outage_hours.")
		if r.findAsset(rec, o) && daysKnown && !rec.damaged {
			r.schedule(rec, o)
		}
	}
}

func (r *reader) findAsset(rec record, o *Outage) bool {
	o.Line = slices.IndexFunc(r.c.Lines, func(l Line) bool { return l.Name == o.Asset })
	isGenerator := slices.ContainsFunc(r.c.Generators, func(g Generator) bool { return g.Name == o.Asset })
	switch {
	case o.Asset == "":
	case o.Line < 0 && !isGenerator && table.Key(o.Asset) == gridName && r.c.Substations != nil:
		r.c.linkSubstations()
		for _, s := range r.c.Substations {
			o.Line, o.lines = s.Link, append(o.lines, s.Link)
		}
		return true
	case o.Line >= 0 && isGenerator:
		rec.fail("asset", fmt.Sprintf("%q is both a line and a generator.", o.Asset), "Rename one of them.")
	case o.Line < 0 && !isGenerator:
		var names []string
		for _, l := range r.c.Lines {
			names = append(names, l.Name)
		}
		for _, g := range r.c.Generators {
			names = append(names, g.Name)
		}
		rec.fail("asset", fmt.Sprintf("there is no line or generator %q.", o.Asset), table.Suggest(o.Asset, names, "Use a name from lines.csv or generators.csv, or grid."))
	case o.Line >= 0 && r.c.Lines[o.Line].Replaces >= 0:
		rec.fail("asset", fmt.Sprintf("%q is an upgrade, which is out whenever the line that it replaces is.", o.Asset),
			fmt.Sprintf("Name %q instead.", r.c.Lines[r.c.Lines[o.Line].Replaces].Name))
	default:
		if o.Line >= 0 {
			o.lines = append([]int{o.Line}, r.c.Upgrades(o.Line)...)
		}
		return true
	}
	return false
}

// schedule puts an outage on its days, and warns where steps or weights make it other than the row suggests.
func (r *reader) schedule(rec record, o *Outage) {
	var distorted *Day // a day whose steps do not fit the outage
	occurs, distortedHours := false, 0.0
	times := make([]float64, r.c.Years)
	for i := range r.c.Days {
		day := &r.c.Days[i]
		if !o.occursOn(day) {
			continue
		}
		occurs, day.outages = true, append(day.outages, o)
		hours := 0.0
		for step := range day.Steps {
			if o.covers(day, step) {
				hours += day.StepHours()
			}
		}
		o.HoursPerYear[day.Year-1] += hours * day.Weight()
		times[day.Year-1] += day.Weight()
		if math.Abs(hours-o.Hours) > 0.01 {
			distorted, distortedHours = day, hours
		}
	}
	if !occurs {
		r.explainAbsence(rec, o)
		return
	}
	switch {
	case distorted == nil:
	case distortedHours == 0:
		rec.warn("hour", fmt.Sprintf("no %s-hour step of day %s starts within this outage, so it vanishes there.", Figure(distorted.StepHours()), distorted.Name),
			"Start it on a step, or use shorter steps.")
	case o.Hour+o.Hours > 24:
		rec.warn("hours", fmt.Sprintf("an outage ends at midnight, so this one lasts %s h, not %s h.", Figure(distortedHours), Figure(o.Hours)),
			"Add a row from hour 0 for the rest.")
	default:
		rec.warn("hours", fmt.Sprintf("with the %s-hour steps of day %s this outage lasts %s h, not %s h.",
			Figure(distorted.StepHours()), distorted.Name, Figure(distortedHours), Figure(o.Hours)), "Fit it to the steps, or use shorter steps.")
	}
	switch most := slices.Max(times); {
	case most == 0:
		rec.warn("day", "its day or scenario has no weight, so this outage costs nothing.", "Give the day some days_per_year, and the scenario a probability.")
	case most > 1.5 && slices.Max(o.HoursPerYear) > 0:
		rec.warn("day", fmt.Sprintf("the outage of %s recurs on every day that its day stands for: %s times and %s h a year.",
			o.Asset, Figure(most), Figure(slices.Max(o.HoursPerYear))), "If it should happen once, give it a day of its own with days_per_year 1.")
	}
}

func (r *reader) explainAbsence(rec record, o *Outage) {
	if o.Year > r.c.Years {
		rec.warn("year", fmt.Sprintf("year %d is beyond the horizon of %d years, so this outage has no effect.", o.Year, r.c.Years), "Raise the setting years to include it.")
		return
	}
	var days, scenarios []string
	for _, d := range r.c.Days {
		if o.Year == 0 || o.Year == d.Year {
			days = append(days, d.Name)
			if o.Day == "" || o.Day == d.Name {
				scenarios = append(scenarios, d.Scenario)
			}
		}
	}
	column, name, known := "scenario", o.Scenario, scenarios
	if len(scenarios) == 0 {
		column, name, known = "day", o.Day, days
	}
	slices.Sort(known)
	rec.fail(column, fmt.Sprintf("profiles.csv has no %s %q that fits this row.", column, name),
		fmt.Sprintf("Use one of %s, or leave the cell empty for all.", ListNames(slices.Compact(known), 8)))
}
