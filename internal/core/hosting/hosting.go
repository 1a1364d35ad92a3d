// Package hosting finds how much further generation, and how much further load, each bus can take.
//
// A figure is for one bus at a time: a constant power at unity power factor, with all else held as it is. It is the
// most that keeps every limit in the exact power flow of every step, and makes no limit worse that is broken already.
// The search runs on the step that is likeliest to bind. The figure is then tried on all the others, and any that it
// does not fit lowers it.
package hosting

import (
	"cmp"
	"math"
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
)

// Result is the hosting capacity of a feeder in one year.
type Result struct {
	Year  int // 0 at nominal load
	Steps int
	Buses []Bus // those that are connected, in the case's order
	// Broken lists the limits that are broken before anything is added: each rule once, at its worst.
	Broken []Limit
}

// Bus is what one bus can take.
type Bus struct {
	Index            int // in the case's Buses
	Name             string
	Generation, Load Capacity
}

// Capacity is a figure, and the limit that binds at it.
type Capacity struct {
	KW float64 // rounded down to ResolutionKW; +Inf, with no Rule, if nothing binds up to CeilingKW
	Limit
	CeilingKW float64
}

// ResolutionKW is the step in which capacities are given.
const ResolutionKW = 0.1

// mostAmperes is the rating of large switchgear. Beside the substation, unrated lines would take gigawatts.
const mostAmperes = 4000

// Capacities covers every step of a year. It holds a plan's lines, switches and dispatch or, if the plan is nil, takes
// the network as it stands with its assets left to themselves.
func Capacities(c *study.Case, p *plan.Plan, year int) *Result {
	network := c.InYear(year)
	if p != nil {
		network = plan.Network(c.WithSwitching(p.Switched), p.Lines, year)
	}
	f := newFeeder(network)
	for i := range c.Days {
		day := &c.Days[i]
		for step := 0; step < day.Steps && day.Year == year; step++ {
			if p != nil {
				f.add(day, step, powerflow.NetLoads(c, day, step, p.Dispatch[i][step]), plan.RootVoltage(c, p.Dispatch[i][step]))
			} else {
				f.add(day, step, powerflow.NetLoads(c, day, step, powerflow.Unmanaged(c, day, step)), c.SlackVoltage)
			}
		}
	}
	return f.result(year)
}

// Nominal covers one step, with every load as buses.csv gives it and no generator or battery running.
func Nominal(c *study.Case) *Result {
	loads := make([]complex128, len(c.Buses))
	for i, bus := range c.Buses {
		loads[i] = complex(bus.LoadKW, bus.LoadKvar)
	}
	f := newFeeder(c)
	f.add(nil, 0, loads, c.SlackVoltage)
	return f.result(0)
}

func (f *feeder) result(year int) *Result {
	r := &Result{Year: year, Steps: f.steps, Broken: f.broken()}
	heaviest := slices.Clone(f.moments)
	slices.SortStableFunc(heaviest, func(a, b *moment) int { return cmp.Compare(b.importKW, a.importKW) })
	lightest := slices.Clone(heaviest)
	slices.Reverse(lightest)
	grossKVA := 0.0
	for _, m := range f.moments {
		grossKVA = max(grossKVA, m.grossKVA)
	}
	for _, branch := range f.c.Trees(nil)[0] {
		if bus := &f.c.Buses[branch.Bus]; !bus.Inner {
			ceiling := math.Ceil(max(math.Sqrt(3)*bus.BaseKV*mostAmperes, 10*grossKVA))
			r.Buses = append(r.Buses, Bus{branch.Bus, bus.Name, capacity(lightest, branch.Bus, -1, ceiling), capacity(heaviest, branch.Bus, 1, ceiling)})
		}
	}
	slices.SortFunc(r.Buses, func(a, b Bus) int { return a.Index - b.Index })
	return r
}

// capacity goes round the moments until one figure has fitted them all. Each that binds moves to the front, since it
// is likely to bind at the next bus too. The sign is that of the load which is added.
func capacity(moments []*moment, bus int, sign, ceilingKW float64) Capacity {
	found := Capacity{KW: math.Inf(1)}
	var binding []*moment
	for i, fitted := 0, 0; fitted < len(moments) && found.KW > 0; i, fitted = (i+1)%len(moments), fitted+1 {
		m := moments[i]
		// Until a limit is known the search climbs from below, since a flow at the ceiling may be past a hump.
		if !m.fed[bus] || (i > 0 || binding != nil) && m.fits(bus, sign*min(found.KW, ceilingKW)) {
			continue
		}
		if own := m.search(bus, sign, min(found.KW, ceilingKW)); own.KW < found.KW {
			found, fitted, binding = own, 0, append(binding, m)
		}
	}
	for _, m := range binding {
		copy(moments[1:], moments[:slices.Index(moments, m)])
		moments[0] = m
	}
	found.CeilingKW = ceilingKW
	return found
}
