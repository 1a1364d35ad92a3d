package appraisal

import (
	"iter"
	"maps"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// moment is one step of one of the case's days.
type moment struct{ day, step int }

// The directions of an extreme.
const (
	highLoad = 1.0  // with the least wind and sun
	lowLoad  = -1.0 // with the most
)

// extremes yields the exact power flows of a year's worst conditions, with their directions. Each time of day has its
// own, since a battery that shaves one hour leaves the peak in another.
func extremes(c *study.Case, p *plan.Plan, network *audit.Network, year int) iter.Seq2[*audit.Step, float64] {
	return func(yield func(*audit.Step, float64) bool) {
		units := plan.Units(c, p.Units, year)
		for _, moments := range byTimeOfDay(c, year) {
			for _, direction := range []float64{highLoad, lowLoad} {
				for _, m := range worst(c, p, network, moments, direction) {
					if !yield(network.SolveRegulated(&c.Days[m.day], m.step, injections(c, p, units, moments, m, direction)), direction) {
						return
					}
				}
			}
		}
	}
}

// byTimeOfDay groups a year's steps, leaving out those in which a line is out.
func byTimeOfDay(c *study.Case, year int) [][]moment {
	slots := 0
	for i := range c.Days {
		slots = max(slots, c.Days[i].Steps)
	}
	groups := make([][]moment, slots)
	for i := range c.Days {
		for slot, day := 0, &c.Days[i]; slot < slots && day.Year == year; slot++ {
			if step := slot * day.Steps / slots; len(day.LinesOut(step)) == 0 {
				groups[slot] = append(groups[slot], moment{i, step})
			}
		}
	}
	return groups
}

// steered reports whether an injection is the operator's to choose, and so is taken as the plan has it.
func steered(c *study.Case, in plan.Injection) bool {
	return in.Kind == plan.Storage || in.Kind == plan.DataCentre || in.Kind == plan.Generator && !c.Generators[in.Index].Forecast()
}

// worst picks the moment of the most extreme demand, net of what is steered, for each feeder and for all together.
func worst(c *study.Case, p *plan.Plan, network *audit.Network, moments []moment, direction float64) (picked []moment) {
	most, at := map[int]float64{}, map[int]moment{}
	for _, m := range moments {
		demand := map[int]float64{}
		add := func(bus int, kw float64) {
			if demand[audit.Substation] += direction * kw; network.Feeder[bus] != audit.Substation {
				demand[network.Feeder[bus]] += direction * kw
			}
		}
		for bus := range c.Buses {
			kw, _ := c.Days[m.day].Load(&c.Buses[bus], m.step)
			add(bus, kw*(1+direction*c.UpgradeCosts.LoadMargin))
		}
		for _, in := range p.Dispatch[m.day][m.step] {
			if steered(c, in) {
				add(in.Terminal(c), -in.KW)
			}
		}
		for feeder, kw := range demand {
			if before, seen := most[feeder]; !seen || kw > before {
				most[feeder], at[feeder] = kw, m
			}
		}
	}
	for m := range maps.Values(at) {
		if !slices.Contains(picked, m) {
			picked = append(picked, m)
		}
	}
	return picked
}

// injections returns a moment's dispatch with nothing shed or curtailed, the margin on its loads, and the weather of
// whichever of the moments is worst.
func injections(c *study.Case, p *plan.Plan, units []float64, moments []moment, m moment, direction float64) (all []plan.Injection) {
	dispatch := p.Dispatch[m.day]
	for _, in := range dispatch[m.step] {
		if steered(c, in) {
			all = append(all, in)
		}
	}
	for i := range c.Generators {
		g := &c.Generators[i]
		if !g.Forecast() || units[i] == 0 {
			continue
		}
		in := dispatch.Find(m.step, plan.Asset{Kind: plan.Generator, Index: i})
		for k, other := range moments {
			if kw := units[i] * c.Days[other.day].Available(g, other.step); k == 0 || direction*kw < direction*in.KW {
				in.KW = kw
			}
		}
		if g.FixedRatio {
			in.Kvar = g.KvarPerKW * in.KW
		}
		all = append(all, in)
	}
	margin := direction * c.UpgradeCosts.LoadMargin
	for bus := 0; bus < len(c.Buses) && margin != 0; bus++ {
		kw, kvar := c.Days[m.day].Load(&c.Buses[bus], m.step)
		all = append(all, plan.Injection{Asset: plan.Asset{Kind: plan.Shed, Index: bus}, KW: -margin * kw, Kvar: -margin * kvar})
	}
	return all
}
