package web

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
	"gridwright/internal/web/chart"
)

// dayView makes the plots of one day.
type dayView struct {
	c        *study.Case
	day      *study.Day
	dispatch plan.Dispatch
	steps    []*audit.Step // the exact power flow
	hours    []string
}

func (o *outcome) dayCharts(index int) []*chart.Chart {
	v := dayView{c: o.Case, day: &o.Case.Days[index], dispatch: o.Plan.Dispatch[index]}
	network := audit.Networks(o.Case, o.Plan.Lines)[v.day.Year-1]
	for t := range v.day.Steps {
		v.steps = append(v.steps, network.Solve(powerflow.Exact, v.day, t, v.dispatch[t]))
		v.hours = append(v.hours, study.Clock(v.day.Hour(t)))
	}
	charts := []*chart.Chart{v.power(), v.charge(), v.price(), v.voltagesByHour(), v.loading(), v.voltagesByBus(), v.dataCentres()}
	return slices.DeleteFunc(charts, func(c *chart.Chart) bool { return len(c.Series) == 0 })
}

func (v dayView) overDay(id, title, unit string, decimals int) *chart.Chart {
	return &chart.Chart{ID: id, Title: title, Unit: unit, Decimals: decimals, Axis: "Step starting at", Categories: v.hours}
}

func (v dayView) each(value func(step int) float64) []float64 {
	values := make([]float64, v.day.Steps)
	for t := range values {
		values[t] = value(t)
	}
	return values
}

// sum adds up a part of each injection of one kind.
func (v dayView) sum(kind plan.Kind, part func(plan.Injection) float64) []float64 {
	return v.each(func(t int) (total float64) {
		for _, in := range v.dispatch[t] {
			if in.Kind == kind {
				total += part(in)
			}
		}
		return total
	})
}

func given(in plan.Injection) float64 { return max(in.KW, 0) }
func taken(in plan.Injection) float64 { return min(in.KW, 0) }

var generatorColours = map[string]string{"solar": chart.Yellow, "wind": chart.Sky, "hydro": chart.Blue}

func (v dayView) power() *chart.Chart {
	c := v.overDay("dispatch", "Dispatch", "kW", 1)
	c.Wide, c.Note = true, "Supply is above the axis; charging and export are below it."
	stack := func(name, colour string, values []float64) {
		c.Add(chart.Series{Name: name, Style: chart.StackedBars, Colour: colour, Values: values})
	}
	stack("Import", chart.Grey, v.sum(plan.Grid, given))
	var types []string
	for _, g := range v.c.Generators {
		if !slices.Contains(types, g.Type) {
			types = append(types, g.Type)
		}
	}
	for _, kind := range types {
		stack(capitalised(cmp.Or(kind, "generators")), cmp.Or(generatorColours[kind], chart.Orange), v.sum(plan.Generator, func(in plan.Injection) float64 {
			if v.c.Generators[in.Index].Type != kind {
				return 0
			}
			return in.KW
		}))
	}
	stack("Discharging", chart.Green, v.sum(plan.Storage, given))
	stack("Shed", chart.Vermillion, v.sum(plan.Shed, given))
	stack("Charging", "#8fd6c1", v.sum(plan.Storage, taken))
	stack("Export", chart.Purple, v.sum(plan.Grid, taken))
	centres := v.sum(plan.DataCentre, taken)
	c.Add(chart.Series{Name: "Demand", Style: chart.Steps, Colour: chart.Ink,
		Values: v.each(func(t int) float64 { return v.c.TotalLoadKW(v.day, t) - centres[t] })})
	return c
}

func capitalised(text string) string {
	letters := []rune(text)
	return strings.ToUpper(string(letters[:1])) + string(letters[1:])
}

func (v dayView) charge() *chart.Chart {
	c := v.overDay("charge", "State of charge", "kWh", 1)
	c.Note = "Stored energy at the end of each step."
	for i, s := range v.c.Storage {
		c.Add(chart.Series{Name: s.Name + " at " + v.c.Buses[s.Bus].Name, Colour: chart.Colour(len(c.Series)),
			Values: v.each(func(t int) float64 { return v.dispatch.Find(t, plan.Asset{Kind: plan.Storage, Index: i}).EnergyKWh })})
	}
	return c
}

func (v dayView) price() *chart.Chart {
	c := v.overDay("price", "Price", "per kWh", 4)
	c.Note = "What the grid charges for energy."
	c.Add(chart.Series{Name: "Price", Style: chart.Steps, Colour: chart.Blue, Values: v.each(v.day.Price)})
	return c
}

func (v dayView) dataCentres() *chart.Chart {
	c := v.overDay("datacentres", "Data centres", "kW", 1)
	c.Wide, c.Note = true, "Work moves between the sites."
	for i, centre := range v.c.DataCentres {
		c.Add(chart.Series{Name: centre.Name, Style: chart.StackedBars, Colour: chart.Colour(i),
			Values: v.each(func(t int) float64 { return -v.dispatch.Find(t, plan.Asset{Kind: plan.DataCentre, Index: i}).KW })})
	}
	return c
}

// voltages plots the range of the voltages that fall in each category, with the loosest limits among them.
func (v dayView) voltages(c *chart.Chart, style chart.Style, category func(step, bus int) int) *chart.Chart {
	c.FitRange = true
	unknown := slices.Repeat([]float64{math.NaN()}, len(c.Categories))
	highest, lowest, ceiling, floor := slices.Clone(unknown), slices.Clone(unknown), slices.Clone(unknown), unknown
	widen := func(low, high *float64, least, most float64) {
		if !(*low <= least) {
			*low = least
		}
		if !(*high >= most) {
			*high = most
		}
	}
	for t, step := range v.steps {
		for bus, voltage := range step.Voltage {
			i := category(t, bus)
			if widen(&floor[i], &ceiling[i], v.c.Buses[bus].VMin, v.c.Buses[bus].VMax); step.Energised(bus) {
				widen(&lowest[i], &highest[i], voltage, voltage)
			}
		}
	}
	c.Series = []chart.Series{
		{Name: "Highest", Style: style, Colour: chart.Orange, Values: highest}, {Name: "Lowest", Style: style, Colour: chart.Blue, Values: lowest},
		{Name: "Upper limit", Style: chart.Limit, Colour: chart.Grey, Values: ceiling}, {Name: "Lower limit", Style: chart.Limit, Colour: chart.Grey, Values: floor},
	}
	return c
}

func (v dayView) voltagesByHour() *chart.Chart {
	c := v.overDay("voltage", "Voltages", "p.u.", 4)
	c.Note = "Over all buses, from the exact power flow."
	return v.voltages(c, chart.Line, func(step, _ int) int { return step })
}

func (v dayView) voltagesByBus() *chart.Chart {
	c := &chart.Chart{ID: "voltage-by-bus", Title: "Voltages by bus", Note: "Over the whole day.", Unit: "p.u.", Decimals: 4, Axis: "Bus", Wide: true}
	for _, bus := range v.c.Buses {
		c.Categories = append(c.Categories, bus.Name)
	}
	return v.voltages(c, chart.Dots, func(_, bus int) int { return bus })
}

func (v dayView) loading() *chart.Chart {
	const mostLines = 5
	rated := slices.ContainsFunc(v.c.Lines, func(l study.Line) bool { return !math.IsInf(l.RatingKVA, 1) })
	c := v.overDay("loading", "Line loading", "kVA", 1)
	if c.Note = "The busiest lines. None has a rating."; rated {
		c.Unit, c.Note = "%", "The lines nearest to their ratings."
	}
	for i, line := range v.c.Lines {
		scale := 1.0
		if rated {
			scale = 100 / line.RatingKVA
		}
		c.Add(chart.Series{Name: line.Name, Values: v.each(func(t int) float64 { return scale * v.steps[t].LoadKVA[i] })})
	}
	slices.SortStableFunc(c.Series, func(a, b chart.Series) int { return cmp.Compare(slices.Max(b.Values), slices.Max(a.Values)) })
	c.Series = c.Series[:min(len(c.Series), mostLines)]
	for i := range c.Series {
		c.Series[i].Colour = chart.Colour(i)
	}
	if rated {
		c.Add(chart.Series{Name: "Rating", Style: chart.Limit, Colour: chart.Grey, Values: v.each(func(int) float64 { return 100 })})
	}
	return c
}

// option is one entry of a list to choose from.
type option struct {
	value  int
	label  string
	chosen bool
}

// dayOptions lists the year's days, and the scenarios of the day that is shown.
func (a *App) dayOptions() (days, scenarios []option) {
	all := a.outcome.Case.Days
	shown := &all[a.day]
	for i := range all {
		day := &all[i]
		if day.Year != shown.Year {
			continue
		}
		if i == 0 || all[i-1].Year != day.Year || all[i-1].Name != day.Name {
			days = append(days, option{i, fmt.Sprintf("%s (%s a year)", day.Name, study.Figure(day.DaysPerYear)), day.Name == shown.Name})
		} else if day.Scenario == shown.Scenario {
			days[len(days)-1].value = i
		}
		if day.Name == shown.Name {
			scenarios = append(scenarios, option{i, fmt.Sprintf("%s (%s%%)", day.Scenario, study.Figure(100*day.Probability)), i == a.day})
		}
	}
	return days, scenarios
}

// outagesOfDay says what is out on the day that is shown.
func (a *App) outagesOfDay() string {
	var parts []string
	for _, o := range a.outcome.Case.Days[a.day].Outages() {
		parts = append(parts, fmt.Sprintf("%s from %s for %s h", o.Asset, study.Clock(o.Hour), study.Figure(o.Hours)))
	}
	return study.ListNames(parts, 6)
}
