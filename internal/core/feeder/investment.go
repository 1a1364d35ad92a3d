package feeder

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Investment is the part of the model that all days share: what is built, and each day's allowance of unserved energy.
// Its variables are what stands in a year, not what is added, which keeps cuts sparse and branching strong.
type Investment struct {
	c     *study.Case
	sites [][]standing // by site, then year; nil for an existing battery

	units  [][]lp.Expr // by generator, then year
	peaks  []lp.Expr   // by year
	wiring *wiring
	lines  [][]lp.Expr // by year, as the wiring lays them out

	spent []lp.Expr // by year: the price of what is first bought in it

	days       []study.Bundle
	allowances []lp.Expr // by day

	// Cost is the present value of purchases and upkeep.
	Cost lp.Expr
	// Choices lists the variables that make up a plan.
	Choices []Choice
	// LineChoices lists those among them that choose lines. A day can be operated only where they are whole.
	LineChoices []lp.Var
}

// Choice is a variable of the plan, and roughly what one of it costs.
type Choice struct {
	Var   lp.Var
	Price float64
	// Back is how far before it the same thing's variable for the year before stands, or 0.
	Back int
}

// linkYears sets Back for the choices from this one on, which are one thing's, year by year.
func (inv *Investment) linkYears(first int) {
	if perYear := (len(inv.Choices) - first) / inv.c.Years; !inv.c.BuildFirstYearOnly {
		for i := first + perYear; i < len(inv.Choices); i++ {
			inv.Choices[i].Back = perYear
		}
	}
}

// standing is what a site has in one year. Its energy is as bought, and usableKWh is what has not faded of that.
type standing struct{ units, powerKW, energyKWh, usableKWh lp.Expr }

func (s standing) minus(before standing) standing {
	return standing{units: s.units.Minus(before.units), powerKW: s.powerKW.Minus(before.powerKW), energyKWh: s.energyKWh.Minus(before.energyKWh)}
}

// NewInvestment adds the variables and rows. They come first in the model, so their numbers are the same in any model.
func NewInvestment(m *lp.Model, c *study.Case) *Investment {
	inv := &Investment{c: c, wiring: newWiring(c), days: c.Bundles(), sites: make([][]standing, len(c.Storage)), spent: make([]lp.Expr, c.Years)}
	unitsAtBus := make([]lp.Expr, len(c.Buses))
	for i := range c.Storage {
		if s := &c.Storage[i]; s.Candidate {
			inv.sites[i] = inv.addSite(m, s)
			unitsAtBus[s.Bus].Add(inv.sites[i][c.Years-1].units, 1)
		}
	}
	for _, units := range unitsAtBus {
		if c.OneStoragePerBus && len(units.Terms) > 0 {
			m.AtMost(units, lp.Constant(1))
		}
	}
	for i := range c.Generators {
		inv.units = append(inv.units, inv.addUnits(m, &c.Generators[i]))
	}
	inv.addPeaks(m)
	inv.addLines(m)
	inv.shareUnservedCap(m)
	inv.limitBuilds(m)
	return inv
}

func (inv *Investment) addSite(m *lp.Model, s *study.Storage) []standing {
	c := inv.c
	years := make([]standing, c.Years)
	defer inv.linkYears(len(inv.Choices))
	var before standing
	for y := range years {
		if y > 0 && c.BuildFirstYearOnly {
			years[y] = before
			continue
		}
		years[y] = inv.addStanding(m, s, y+1)
		added := years[y].minus(before)
		if y > 0 {
			m.AtMost(before.units, years[y].units)
		}
		if s.Continuous {
			limitPurchase(m, s, added)
		}
		buy, upkeep := c.BuyOn(s.CostTrend, y+1, s.LifetimeYears).Total(), c.Upkeep(y+1)
		inv.Cost.Add(added.units, s.Cost*buy+s.UpkeepPerYear*upkeep)
		inv.Cost.Add(added.powerKW, s.CostPerKW*c.BuyOn(s.CostTrend, y+1, s.PowerLifetimeYears).Total()+s.UpkeepPerKWYear*upkeep)
		inv.Cost.Add(added.energyKWh, s.CostPerKWh*buy)
		inv.spent[y].Add(lp.Sum(added.units.Times(s.Cost), added.powerKW.Times(s.CostPerKW), added.energyKWh.Times(s.CostPerKWh)), s.CostTrend.In(y+1))
		before = years[y]
	}
	fade(s, years)
	return years
}

// fade ages each year's purchase on its own:
//
//	usable[y] = Σ (C[v] - C[v-1]) (1 - fade)^age      over the years v ≤ y
func fade(s *study.Storage, years []standing) {
	for y := range years {
		years[y].usableKWh = years[y].energyKWh
		for v := 0; v < y && s.FadePerYear > 0; v++ {
			years[y].usableKWh = years[y].usableKWh.Plus(years[v].energyKWh.Times(s.EnergyLeft(v+1, y+1) - s.EnergyLeft(v+2, y+1)))
		}
	}
}

func (inv *Investment) addStanding(m *lp.Model, s *study.Storage, year int) standing {
	units := m.Whole(0, from(s.EarliestYear, year, mostUnits(inv.c, s)))
	unitPrice := max(1, s.Cost+s.CostPerKW*s.PowerKW+s.CostPerKWh*s.EnergyKWh)
	if !s.Continuous {
		inv.Choices = append(inv.Choices, Choice{Var: units, Price: unitPrice})
		return standing{units: units.Expr(), powerKW: units.Times(s.PowerKW), energyKWh: units.Times(s.EnergyKWh)}
	}
	inv.Choices = append(inv.Choices, Choice{Var: units, Price: 0})
	size := func(most, step float64) lp.Expr {
		var v lp.Var
		if step > 0 {
			v = m.Whole(0, wholeSteps(most, step))
		} else {
			v, step = m.Variable(0, most), 1
		}
		inv.Choices = append(inv.Choices, Choice{Var: v, Price: unitPrice / 2 * step / most})
		return v.Times(step)
	}
	return standing{units: units.Expr(), powerKW: size(s.PowerKW, s.StepKW), energyKWh: size(s.EnergyKWh, s.StepKWh)}
}

func wholeSteps(most, step float64) float64 { return math.Floor(most/step + 1e-9) }

// limitPurchase lets a continuous site grow only in the year in which it is bought:
//
//	R_min Δn ≤ ΔR ≤ R_max Δn      max(C_min Δn, min_hours ΔR) ≤ ΔC ≤ C_max Δn
func limitPurchase(m *lp.Model, s *study.Storage, added standing) {
	m.AtMost(added.units.Times(s.MinKW), added.powerKW)
	if s.MinKWh > 0 {
		m.AtMost(added.units.Times(s.MinKWh), added.energyKWh)
	}
	m.AtMost(added.powerKW, added.units.Times(s.PowerKW))
	m.AtMost(added.powerKW.Times(s.MinHours), added.energyKWh)
	m.AtMost(added.energyKWh, added.units.Times(s.EnergyKWh))
}

// addUnits adds how many units of a generator stand in each year.
func (inv *Investment) addUnits(m *lp.Model, g *study.Generator) (years []lp.Expr) {
	c := inv.c
	if !g.Candidate {
		return slices.Repeat([]lp.Expr{lp.Constant(1)}, c.Years)
	}
	defer inv.linkYears(len(inv.Choices))
	var stands lp.Expr
	for y := range c.Years {
		if before := stands; y == 0 || !c.BuildFirstYearOnly {
			v := m.Whole(0, from(g.EarliestYear, y+1, c.MostUnits(g)))
			if inv.Choices, stands = append(inv.Choices, Choice{Var: v, Price: max(1, g.Cost)}), v.Expr(); y > 0 {
				m.AtMost(before, stands)
			}
			inv.Cost.Add(stands.Minus(before), g.Cost*c.Buy(y+1, g.LifetimeYears).Total()+g.UpkeepPerYear*c.Upkeep(y+1))
			inv.spent[y].Add(stands.Minus(before), g.Cost)
		}
		years = append(years, stands)
	}
	return years
}

// shareUnservedCap splits each year's cap between its days:
//
//	Σ allowance ≤ eens_max_kwh (1 + g)^(y-1)
func (inv *Investment) shareUnservedCap(m *lp.Model) {
	c := inv.c
	inv.allowances = make([]lp.Expr, len(inv.days))
	totals := make([]lp.Expr, c.Years)
	for d := range inv.days {
		year := inv.days[d].Year()
		if most := c.UnservedCapKWh(year); most == 0 || !limited(most) {
			inv.allowances[d] = lp.Constant(most)
		} else {
			allowance := m.Variable(0, most)
			inv.Choices = append(inv.Choices, Choice{Var: allowance, Price: 0})
			inv.allowances[d] = allowance.Expr()
			totals[year-1].Add(allowance.Expr(), 1)
		}
	}
	for y, total := range totals {
		if len(total.Terms) > 0 {
			m.AtMost(total, lp.Constant(c.UnservedCapKWh(y+1)))
		}
	}
}

// Capacity returns a day's capacity as expressions, laid out as a Capacity is.
func (inv *Investment) Capacity(day int) []lp.Expr {
	y := inv.days[day].Year() - 1
	capacity := make([]lp.Expr, 0, peakAt(inv.c)+len(inv.lines[y])+2)
	for i, years := range inv.sites {
		if years == nil {
			capacity = append(capacity, lp.Constant(inv.c.Storage[i].PowerKW), lp.Constant(inv.c.Storage[i].EnergyKWh*inv.c.Storage[i].EnergyLeft(1, y+1)))
		} else {
			capacity = append(capacity, years[y].powerKW, years[y].usableKWh)
		}
	}
	for _, years := range inv.units {
		capacity = append(capacity, years[y])
	}
	return append(append(append(capacity, inv.peaks[y]), inv.lines[y]...), inv.allowances[day])
}

// dust is a size that only a solver's rounding would produce.
const dust = 1e-6

// CapacityAt returns a day's capacity under a plan, which may be fractional.
func (inv *Investment) CapacityAt(day int, values []float64) Capacity {
	expressions := inv.Capacity(day)
	capacity := make(Capacity, len(expressions))
	for i, e := range expressions {
		if v := e.At(values); v > dust {
			capacity[i] = v
		}
	}
	return capacity
}

// Tidy clears a solver's rounding from a plan that is whole: a site has no size until it is bought, and keeps it after.
func (inv *Investment) Tidy(values []float64) {
	for i, years := range inv.sites {
		if !inv.c.Storage[i].Continuous {
			continue
		}
		last := years[len(years)-1]
		empty := last.powerKW.At(values) <= dust && last.energyKWh.At(values) <= dust
		for _, year := range years {
			units, power, energy := year.units.Terms[0].Var, year.powerKW.Terms[0].Var, year.energyKWh.Terms[0].Var
			if empty {
				values[units] = 0
			}
			values[power] = values[units] * values[last.powerKW.Terms[0].Var]
			values[energy] = values[units] * values[last.energyKWh.Terms[0].Var]
		}
	}
}

func mostUnits(c *study.Case, s *study.Storage) int {
	if !c.Offers(s) {
		return 0
	}
	return s.MaxUnits
}

// LargestSize is the most that can stand at a site.
func LargestSize(c *study.Case, s *study.Storage) plan.Size {
	units := float64(mostUnits(c, s))
	switch {
	case !s.Candidate:
		units = 1
	case c.OneStoragePerBus:
		units = min(units, 1)
	}
	size := plan.Size{PowerKW: units * s.PowerKW, EnergyKWh: units * s.EnergyKWh}
	if !s.Continuous {
		return size
	}
	if s.StepKWh > 0 {
		size.EnergyKWh = s.StepKWh * wholeSteps(size.EnergyKWh, s.StepKWh)
	}
	if s.MinHours > 0 {
		size.PowerKW = min(size.PowerKW, size.EnergyKWh/s.MinHours)
	}
	if s.StepKW > 0 {
		size.PowerKW = s.StepKW * wholeSteps(size.PowerKW, s.StepKW)
	}
	return size
}
