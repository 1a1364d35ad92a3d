package report

import (
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
)

// Renewables is how much wind, sun and water a plan takes in, and what that does to the feeder, by year.
type Renewables []RenewableYear

// RenewableYear holds one year's expected figures.
type RenewableYear struct {
	Year       int     `json:"year"`
	CapacityKW float64 `json:"capacity_kw"`
	OutputKWh  float64 `json:"output_kwh"`
	// Share is the renewables' part of all that generators and the grid supply.
	Share        float64 `json:"share"`
	CurtailedKWh float64 `json:"curtailed_kwh"`
	EmissionsKg  float64 `json:"emissions_kg"`
	// The rest is from the exact power flow, whatever the case's model.
	LossKWh float64 `json:"loss_kwh"`
	VMin    float64 `json:"v_min_pu"`
	VMax    float64 `json:"v_max_pu"`
	// VDeviation is the root mean square of V - 1, over time and the buses.
	VDeviation float64 `json:"v_deviation_pu"`
}

// IsRenewable goes by a generator's type or, if it has none, by its having a profile and no emissions.
func IsRenewable(g *study.Generator) bool {
	if g.Type == "" {
		return g.HasProfile() && g.CO2PerKWh == 0
	}
	return slices.Contains([]string{"solar", "pv", "wind", "hydro", "biomass", "geothermal"}, g.Type)
}

// HasRenewables reports whether a case has a renewable generator, existing or candidate.
func HasRenewables(c *study.Case) bool {
	return slices.ContainsFunc(c.Generators, func(g study.Generator) bool { return IsRenewable(&g) })
}

// NewRenewables runs one exact power flow for each step of a plan.
func NewRenewables(c *study.Case, p *plan.Plan) Renewables {
	var years Renewables
	for y, network := range audit.Networks(c.WithSwitching(p.Switched), p.Lines) {
		t := &renewableTally{RenewableYear: RenewableYear{Year: y + 1, VMin: c.SlackVoltage, VMax: c.SlackVoltage}, c: c, units: plan.Units(c, p.Units, y+1)}
		for i := range c.Generators {
			if g := &c.Generators[i]; IsRenewable(g) && c.Buses[g.Bus].ConnectYear <= t.Year {
				t.CapacityKW += t.units[i] * ratedKW(c, g, t.Year)
				t.renewable = append(t.renewable, i)
			}
		}
		for i := range c.Days {
			day := &c.Days[i]
			for step := 0; step < day.Steps && day.Year == t.Year; step++ {
				hours := day.Weight() * day.StepHours()
				t.addEnergy(day, step, p.Dispatch[i][step], hours)
				t.addFlow(network.Solve(powerflow.Exact, day, step, p.Dispatch[i][step]), hours)
			}
		}
		years = append(years, t.finish())
	}
	return years
}

type renewableTally struct {
	RenewableYear
	c         *study.Case
	units     []float64
	renewable []int

	availableKWh, suppliedKWh, squaredDeviation, busHours float64
}

func (t *renewableTally) addEnergy(day *study.Day, step int, injections []plan.Injection, hours float64) {
	for _, i := range t.renewable {
		if g := &t.c.Generators[i]; t.units[i] > 0 && !day.IsOut(g, step) {
			t.availableKWh += hours * t.units[i] * day.Available(g, step)
		}
	}
	importKWh := 0.0
	for _, in := range injections {
		switch kwh := hours * max(in.KW, 0); in.Kind {
		case plan.Grid:
			importKWh += hours * in.KW
		case plan.Generator:
			g := &t.c.Generators[in.Index]
			if t.suppliedKWh, t.EmissionsKg = t.suppliedKWh+kwh, t.EmissionsKg+kwh*g.CO2PerKWh; IsRenewable(g) {
				t.OutputKWh += kwh
			}
		}
	}
	importKWh = max(importKWh, 0)
	t.suppliedKWh, t.EmissionsKg = t.suppliedKWh+importKWh, t.EmissionsKg+importKWh*t.c.GridCO2PerKWh
}

// addFlow leaves the voltages of islands out, since a dispatch does not fix them.
func (t *renewableTally) addFlow(s *audit.Step, hours float64) {
	if !s.Solved {
		return
	}
	t.LossKWh += hours * s.Grid.LossKW
	for _, island := range s.Islands {
		t.LossKWh += hours * island.LossKW
		for _, branch := range island.Tree {
			s.Voltage[branch.Bus] = 0
		}
	}
	for bus, v := range s.Voltage {
		if v > 0 && !t.c.IsSubstation(bus) && !t.c.Buses[bus].Inner {
			t.VMin, t.VMax = min(t.VMin, v), max(t.VMax, v)
			t.squaredDeviation, t.busHours = t.squaredDeviation+hours*(v-1)*(v-1), t.busHours+hours
		}
	}
}

func (t *renewableTally) finish() RenewableYear {
	if t.suppliedKWh > 0 {
		t.Share = t.OutputKWh / t.suppliedKWh
	}
	if t.busHours > 0 {
		t.VDeviation = math.Sqrt(t.squaredDeviation / t.busHours)
	}
	t.CurtailedKWh = max(0, math.Round(10*(t.availableKWh-t.OutputKWh))/10) // the solver's tolerance is no curtailment
	for _, v := range []*float64{&t.CapacityKW, &t.OutputKWh, &t.Share, &t.EmissionsKg, &t.LossKWh, &t.VMin, &t.VMax, &t.VDeviation} {
		*v = round(*v)
	}
	return t.RenewableYear
}

var renewableLabels = []string{"Renewables, kW", "Share of supply", "Curtailed, MWh", "CO₂, t", "Losses, MWh", "Voltage, p.u.", "RMS deviation"}

func (y RenewableYear) cells() []string {
	return []string{study.Figure(y.CapacityKW), Percent(y.Share), study.Figure(y.CurtailedKWh / 1000), study.Figure(y.EmissionsKg / 1000),
		study.Figure(y.LossKWh / 1000), fmt.Sprintf("%.3f to %.3f", y.VMin, y.VMax), fmt.Sprintf("%.4f", y.VDeviation)}
}

// Rows returns a table for people: a header, then a row a year.
func (r Renewables) Rows() [][]string {
	rows := [][]string{append([]string{"Year"}, renewableLabels...)}
	for _, y := range r {
		rows = append(rows, append([]string{fmt.Sprint(y.Year)}, y.cells()...))
	}
	return rows
}

// ratedKW is the size of one unit in this year.
func ratedKW(c *study.Case, g *study.Generator, year int) float64 {
	if g.Candidate || !g.HasProfile() {
		return g.MaxKW
	}
	return g.MaxKW * c.GenerationGrowth.By(year)
}
