package feeder

import (
	"math"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
)

// former is an entry of the capacity that can form an island's grid, and how much of it is enough.
type former struct {
	entry  int
	enough float64
}

// formingRow lets an island be live only as far as something in it forms the grid.
type formingRow struct {
	row     lp.Row
	formers []former
}

// leastFormingKW is the size from which a continuous site that has no least size of its own holds up a whole island.
const leastFormingKW = 1

// formers lists an island's. It reports true instead if one that exists is in service.
func (p *program) formers(step int, island *circuit) (formers []former, live bool) {
	for i := range p.c.Storage {
		s := &p.c.Storage[i]
		switch {
		case s.Follows || !island.Holds(s.Bus):
		case !s.Candidate:
			return nil, true
		case s.Continuous:
			formers = append(formers, former{2 * i, max(s.MinKW, s.StepKW, min(leastFormingKW, s.PowerKW))})
		default:
			formers = append(formers, former{2 * i, s.PowerKW})
		}
	}
	d, t := p.day.At(step)
	for i := range p.c.Generators {
		if g := &p.c.Generators[i]; island.Holds(g.Bus) && d.Forms(g, t) {
			if !g.Candidate {
				return nil, true
			}
			formers = append(formers, former{unitsAt(p.c, i), 1})
		}
	}
	return formers, false
}

// followerKVA bounds the power of an asset that forms no grid. It is 0 for any other.
func (p *program) followerKVA(step int, a plan.Asset) float64 {
	switch {
	case a.Kind == plan.Storage && p.c.Storage[a.Index].Follows:
		s := &p.c.Storage[a.Index]
		return LargestSize(p.c, s).PowerKW * max(1, s.KvarPerKW)
	case a.Kind == plan.Generator && p.c.Generators[a.Index].Follows:
		g := &p.c.Generators[a.Index]
		limits := p.outputIn(g, step)
		return float64(p.c.MostUnits(g)) * max(limits.mostKW*max(1, math.Abs(g.KvarPerKW)), limits.mostKvar, -limits.leastKvar)
	}
	return 0
}

// addForming keeps what only follows the grid idle in an island that nothing forms:
//
//	|P|, |Q| ≤ most × live      live ≤ 1      live ≤ Σ formers' units
func (p *program) addForming() {
	if !p.c.HasFollowers() {
		return
	}
	for t, circuits := range p.circuits {
		for k, island := range circuits[1:] {
			formers, sure := p.formers(t, island)
			var live lp.Expr
			for _, in := range p.injections[t] {
				most := p.followerKVA(t, in.Asset)
				if sure || most == 0 || !island.Holds(in.bus) {
					continue
				}
				if live.Terms == nil {
					p.m.Group(lp.NewKey(groupForming, t, k))
					live = p.m.Variable(0, 1).Expr()
					var formed lp.Expr
					for _, f := range formers {
						formed.Add(p.capacity[f.entry], 1/f.enough)
					}
					p.formingRows = append(p.formingRows, formingRow{p.m.AtMost(live, formed), formers})
				}
				for _, power := range []lp.Expr{in.kw, in.kw.Times(-1), in.kvar, in.kvar.Times(-1)} {
					p.m.AtMost(power, live.Times(most))
				}
			}
		}
	}
}

// valueUnbuiltFormers adds to the slopes of those that the program left out what they would earn by lighting an island.
func (r *refinement) valueUnbuiltFormers(slopes Capacity) {
	for _, forming := range r.formingRows {
		for _, f := range forming.formers {
			if len(r.capacity[f.entry].Terms) == 0 {
				slopes[f.entry] += r.solution.Duals[forming.row] / f.enough
			}
		}
	}
}
