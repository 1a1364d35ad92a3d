package switching

import (
	"cmp"
	"fmt"
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
)

// moment is a step, or the mean of similar ones, as it would be if no limit held anything back: a better tree shows
// its worth in what it need not shed or curtail.
type moment struct {
	hours     float64 // a year
	buy, sell float64 // a kWh from the grid, and to it
	loads     []complex128
	netKW     float64
	// curtailableKW is the generation that could be turned down.
	curtailableKW float64
	// spareKW is what more each bus's generators and batteries could give in an island. It is nil with no line out.
	spareKW []float64
}

// situation holds the moments in which the same lines are out.
type situation struct {
	linesOut []int
	moments  []moment
}

// situations gathers a year's steps under a plan. If that has no dispatch, the existing assets are left to themselves.
func situations(c *study.Case, p *plan.Plan, year int) (all []situation) {
	units, sizes, place := plan.Units(c, p.Units, year), plan.Sizes(c, p.Builds, year), map[string]int{}
	for i := range c.Days {
		day := &c.Days[i]
		for step := 0; step < day.Steps && day.Year == year; step++ {
			var injections []plan.Injection
			if p.Dispatch != nil {
				injections = slices.DeleteFunc(slices.Clone(p.Dispatch[i][step]), func(in plan.Injection) bool { return in.Kind == plan.Shed })
			} else {
				injections = powerflow.Unmanaged(c, day, step)
			}
			linesOut := day.LinesOut(step)
			key := fmt.Sprint(linesOut)
			if _, known := place[key]; !known {
				place[key], all = len(all), append(all, situation{linesOut: linesOut})
			}
			s := &all[place[key]]
			s.moments = append(s.moments, newMoment(c, day, step, injections, units, sizes))
		}
	}
	return all
}

// leastHours keeps a day of no weight in view, since it too must keep its limits.
const leastHours = 1e-3

// outageHours is how long a battery is taken to have to last in an island.
const outageHours = 4

func newMoment(c *study.Case, day *study.Day, step int, injections []plan.Injection, units []float64, sizes []plan.Size) moment {
	m := moment{hours: max(day.Weight()*day.StepHours(), leastHours), loads: powerflow.NetLoads(c, day, step, injections),
		buy: day.Price(step) + c.GridCO2PerKWh*c.CO2Price(day.Year), sell: day.Price(step) * c.ExportPriceShare}
	given := func(kind plan.Kind, index int) float64 {
		return plan.Dispatch{injections}.Find(0, plan.Asset{Kind: kind, Index: index}).KW
	}
	spare := make([]float64, len(c.Buses))
	for i := range c.Generators {
		g := &c.Generators[i]
		if units[i] == 0 || day.IsOut(g, step) {
			continue
		}
		kw, available := given(plan.Generator, i), units[i]*day.Available(g, step)
		if g.CostPerKWh2 == 0 && g.CostPerKWh+g.CO2PerKWh*c.CO2Price(day.Year) < m.buy { // only a limit holds it back
			m.loads[g.Bus] -= complex(available-kw, (available-kw)*g.KvarPerKW)
			kw = available
		}
		if spare[g.Bus] += available - kw; g.Curtailable {
			m.curtailableKW += max(0, kw-units[i]*g.MinKW)
		}
	}
	for i, size := range sizes {
		if s := &c.Storage[i]; size.PowerKW > 0 {
			spare[s.Bus] += max(0, min(size.PowerKW, (s.SocMax-s.SocMin)*size.EnergyKWh/outageHours)-given(plan.Storage, i))
		}
	}
	for _, load := range m.loads {
		m.netKW += real(load)
	}
	if len(day.LinesOut(step)) > 0 {
		m.spareKW = spare
	}
	return m
}

// condensed stands a few moments in for many. They are banded by net load, most finely at the two ends, where limits bind.
func condensed(all []situation) (few []situation) {
	for _, s := range all {
		edges := []float64{0, 0.02, 0.1, 0.3, 0.5, 0.7, 0.85, 0.94, 0.98, 1}
		if len(s.linesOut) > 0 {
			edges = []float64{0, 0.7, 1}
		}
		n := len(s.moments)
		if n <= len(edges)+1 {
			few = append(few, s)
			continue
		}
		sorted := slices.SortedStableFunc(slices.Values(s.moments), func(a, b moment) int { return cmp.Compare(a.netKW, b.netKW) })
		cuts := []int{n - 1}
		if len(s.linesOut) == 0 {
			cuts = append(cuts, 1)
		}
		for _, edge := range edges {
			cuts = append(cuts, int(edge*float64(n)))
		}
		slices.Sort(cuts)
		cuts, s.moments = slices.Compact(cuts), nil
		for i := 1; i < len(cuts); i++ {
			s.moments = append(s.moments, mean(sorted[cuts[i-1]:cuts[i]]))
		}
		few = append(few, s)
	}
	return few
}

func mean(moments []moment) moment {
	sum := moment{loads: make([]complex128, len(moments[0].loads)), spareKW: make([]float64, len(moments[0].spareKW))}
	for _, m := range moments {
		sum.hours += m.hours
	}
	for _, m := range moments {
		share := m.hours / sum.hours
		sum.buy, sum.sell, sum.curtailableKW = sum.buy+share*m.buy, sum.sell+share*m.sell, sum.curtailableKW+share*m.curtailableKW
		for bus, load := range m.loads {
			sum.loads[bus] += complex(share, 0) * load
		}
		for bus, kw := range m.spareKW {
			sum.spareKW[bus] += share * kw
		}
	}
	return sum
}
