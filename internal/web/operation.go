package web

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/web/chart"
	"gridwright/internal/web/parts"
)

// dayView makes the plots of one day.
type dayView struct {
	c        *study.Case // with the lines of the day's year
	day      *study.Day
	dispatch plan.Dispatch
	units    []float64        // by generator
	steps    []*audit.Step    // the exact power flow
	schedule *report.Schedule // nil if there is no dispatch plan
}

func (o *outcome) dayCharts(index int) []*chart.Chart {
	day := &o.Case.Days[index]
	v := dayView{c: plan.Network(o.Case, o.Plan.Lines, day.Year), day: day, units: plan.Units(o.Case, o.Plan.Units, day.Year), dispatch: o.dispatchOf(index), schedule: o.reportedSchedule(day)}
	network := audit.Networks(o.Case, o.Plan.Lines)[v.day.Year-1]
	for t := range v.day.Steps {
		v.steps = append(v.steps, network.Solve(powerflow.Exact, v.day, t, v.dispatch[t]))
	}
	charts := []*chart.Chart{v.power(), v.charge(), v.price(), v.curtailment(), v.reactive(), v.voltagesByHour(), v.loading(), v.voltagesByBus(), v.dataCentres()}
	return slices.DeleteFunc(charts, func(c *chart.Chart) bool { return len(c.Series) == 0 })
}

func overDay(day *study.Day, id, title, unit string, decimals int) *chart.Chart {
	c := &chart.Chart{ID: id, Title: title, Unit: unit, Decimals: decimals, Axis: "Step starting at"}
	for t := range day.Steps {
		c.Categories = append(c.Categories, study.Clock(day.Hour(t)))
	}
	return c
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
	c := overDay(v.day, "dispatch", "Dispatch", "kW", 1)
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
	if v.schedule != nil {
		c.Add(chart.Series{Name: "Planned import", Style: chart.Limit, Colour: chart.Blue, Values: v.schedule.PlanKW})
	}
	return c
}

func capitalised(text string) string {
	letters := []rune(text)
	return strings.ToUpper(string(letters[:1])) + string(letters[1:])
}

func (v dayView) charge() *chart.Chart {
	c := overDay(v.day, "charge", "State of charge", "kWh", 1)
	c.Note = "Stored energy at the end of each step."
	for i, s := range v.c.Storage {
		c.Add(chart.Series{Name: s.Name + " at " + v.c.Buses[s.Bus].Name, Colour: chart.Colour(len(c.Series)),
			Values: v.each(func(t int) float64 { return v.dispatch.Find(t, plan.Asset{Kind: plan.Storage, Index: i}).EnergyKWh })})
	}
	return c
}

// curtailment has no series if all that is available is used.
func (v dayView) curtailment() *chart.Chart {
	c := overDay(v.day, "curtailment", "Curtailment", "kW", 1)
	c.Note = "What generators with a profile could give, and do not."
	for i := range v.c.Generators {
		if g := &v.c.Generators[i]; g.HasProfile() && v.units[i] > 0 {
			c.Add(chart.Series{Name: g.Name + " at " + v.c.Buses[g.Bus].Name, Style: chart.StackedBars, Colour: chart.Colour(len(c.Series)), Values: v.each(func(t int) float64 {
				if v.day.IsOut(g, t) {
					return 0
				}
				return v.units[i]*v.day.Available(g, t) - v.dispatch.Find(t, plan.Asset{Kind: plan.Generator, Index: i}).KW
			})})
		}
	}
	return c
}

// reactive has no series unless a capacitor stands, or the substation's reactive power has a limit.
func (v dayView) reactive() *chart.Chart {
	c := overDay(v.day, "reactive", "Reactive power", "kvar", 1)
	c.Note = "What each source gives; below the axis it absorbs."
	stack := func(name, colour string, kind plan.Kind, capacitors bool) {
		c.Add(chart.Series{Name: name, Style: chart.StackedBars, Colour: colour, Values: v.sum(kind, func(in plan.Injection) float64 {
			if kind == plan.Generator && v.c.Generators[in.Index].IsCapacitor() != capacitors {
				return 0
			}
			return in.Kvar
		})})
	}
	if stack("Capacitors", chart.Purple, plan.Generator, true); c.Series != nil || v.c.LimitsReactivePower() {
		stack("Generators", chart.Orange, plan.Generator, false)
		stack("Batteries", chart.Green, plan.Storage, false)
		c.Add(chart.Series{Name: "Grid", Style: chart.StackedBars, Colour: chart.Grey, Values: v.each(func(t int) float64 { return imag(v.steps[t].Grid.Power) })})
	}
	return c
}

func (v dayView) price() *chart.Chart {
	c := overDay(v.day, "price", "Price", chart.Money+"/kWh", 4)
	c.Note = "What the grid charges for energy."
	c.Add(chart.Series{Name: "Price", Style: chart.Steps, Colour: chart.Blue, Values: v.each(v.day.Price)})
	return c
}

func (v dayView) dataCentres() *chart.Chart {
	c := overDay(v.day, "datacentres", "Data centres", "kW", 1)
	c.Wide, c.Note = true, "Work moves between the sites."
	for i, centre := range v.c.DataCentres {
		c.Add(chart.Series{Name: centre.Name, Style: chart.StackedBars, Colour: chart.Colour(i),
			Values: v.each(func(t int) float64 { return -v.dispatch.Find(t, plan.Asset{Kind: plan.DataCentre, Index: i}).KW })})
	}
	return c
}

// connectedBuses lists the buses that the user named and that are part of the feeder on this day.
func (v dayView) connectedBuses() (buses []int) {
	for i, b := range v.c.Buses {
		if !b.Inner && b.ConnectYear <= v.day.Year {
			buses = append(buses, i)
		}
	}
	return buses
}

// voltages plots the range of the voltages that fall in each category, with the loosest limits among them.
func (v dayView) voltages(c *chart.Chart, style chart.Style, category func(step, place int) int) *chart.Chart {
	c.FitRange = true
	buses := v.connectedBuses()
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
		for place, bus := range buses {
			i, voltage := category(t, place), step.Voltage[bus]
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
	c := overDay(v.day, "voltage", "Voltages", "p.u.", 4)
	c.Note = "Over all buses, from the exact power flow."
	return v.voltages(c, chart.Line, func(step, _ int) int { return step })
}

func (v dayView) voltagesByBus() *chart.Chart {
	c := &chart.Chart{ID: "voltage-by-bus", Title: "Voltages by bus", Note: "Over the whole day.", Unit: "p.u.", Decimals: 4, Axis: "Bus", Wide: true}
	for _, bus := range v.connectedBuses() {
		c.Categories = append(c.Categories, v.c.Buses[bus].Name)
	}
	return v.voltages(c, chart.Dots, func(_, place int) int { return place })
}

func (v dayView) loading() *chart.Chart {
	const mostLines = 5
	rated := hasRatings(v.c)
	c := overDay(v.day, "loading", "Line loading", "kVA", 1)
	if c.Note = "The busiest lines. None has a rating."; rated {
		c.Unit, c.Note = "%", "The lines nearest to their ratings."
	}
	for i, line := range v.c.Lines {
		if line.Open && !line.BackFeeds || line.Inner {
			continue
		}
		scale := 1.0
		if rated {
			scale = 100 / line.RatingKVA
		}
		c.Add(chart.Series{Name: line.Name, Values: v.each(func(t int) float64 { return scale * v.steps[t].LoadKVA[i] })})
	}
	c.KeepHighest(mostLines)
	if rated {
		c.Add(chart.Series{Name: "Rating", Style: chart.Limit, Colour: chart.Grey, Values: v.each(func(int) float64 { return 100 })})
	}
	return c
}

func numbered(value int, label string, chosen bool) parts.Option {
	return parts.Option{Value: strconv.Itoa(value), Label: label, Chosen: chosen}
}

// dayOptions lists the year's days, and the scenarios of the day that is shown.
func (a *App) dayOptions() (days, scenarios []parts.Option) {
	all := a.outcome.Case.Days
	shown := &all[a.day]
	for i := range all {
		day := &all[i]
		if day.Year != shown.Year {
			continue
		}
		if i == 0 || all[i-1].Year != day.Year || all[i-1].Name != day.Name {
			days = append(days, numbered(i, fmt.Sprintf("%s (%s a year)", day.Name, study.Figure(day.DaysPerYear)), day.Name == shown.Name))
		} else if day.Scenario == shown.Scenario {
			days[len(days)-1].Value = strconv.Itoa(i)
		}
		if day.Name == shown.Name {
			scenarios = append(scenarios, numbered(i, fmt.Sprintf("%s (%s%%)", day.Scenario, study.Figure(100*day.Probability)), i == a.day))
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
