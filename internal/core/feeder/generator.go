package feeder

import (
	"iter"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// output is what one unit of a generator can give in a step.
type output struct{ leastKW, mostKW, leastKvar, mostKvar float64 }

// outputOnGrid returns a generator's limits while its bus is on the grid:
//
//	min(p_min, available) ≤ P ≤ available
//
// One that cannot be curtailed gives all that is available.
func (o *Operator) outputOnGrid(g *study.Generator, step int) output {
	d, t := o.day.At(step)
	if d.IsOut(g, t) {
		return output{}
	}
	available := d.Available(g, t)
	if g.Curtailable {
		return output{min(g.MinKW, available), available, g.MinKvar, g.MaxKvar}
	}
	return output{available, available, g.MinKvar, g.MaxKvar}
}

// isFixed reports a generator that has no choice in a step, whatever lines are built. It counts as negative load.
func (o *Operator) isFixed(g *study.Generator, step int) bool {
	return !g.Candidate && !g.Curtailable && g.CostPerKWh2 == 0 && (g.FixedRatio || g.MinKvar == g.MaxKvar) && len(o.linesOut[step]) == 0
}

func (o *Operator) fixedOutputs(step int) iter.Seq[plan.Injection] {
	return func(yield func(plan.Injection) bool) {
		for i := range o.c.Generators {
			g := &o.c.Generators[i]
			if !o.isFixed(g, step) {
				continue
			}
			limits := o.outputOnGrid(g, step)
			in := plan.Injection{Asset: plan.Asset{Kind: plan.Generator, Index: i}, KW: limits.mostKW, Kvar: limits.mostKvar}
			if g.FixedRatio {
				in.Kvar = g.KvarPerKW * in.KW
			}
			if (in.KW != 0 || in.Kvar != 0) && !yield(in) {
				return
			}
		}
	}
}

// runningCost is the linear part of what a generator's kWh costs.
func (o *Operator) runningCost(g *study.Generator) float64 {
	return g.CostPerKWh + o.c.CO2Price(o.day.Year())*g.CO2PerKWh
}

// outputIn returns one unit's limits where its bus now stands. In an island, and while ties back-feed, it may go down to 0.
func (o *Operator) outputIn(g *study.Generator, step int) output {
	limits := o.outputOnGrid(g, step)
	if d, t := o.day.At(step); !o.circuits[step][0].Holds(g.Bus) || d.BackFed(t) {
		return limits.stoppable(g)
	}
	return limits
}

func (limits output) stoppable(g *study.Generator) output {
	if limits.leastKW = 0; g.Follows {
		limits.leastKvar, limits.mostKvar = min(limits.leastKvar, 0), max(limits.mostKvar, 0)
	}
	return limits
}

// piece is a part of one unit's output that has one price.
type piece struct{ leastKW, mostKW, perKWh float64 }

// pieces splits an output at the ends of the quadratic cost's chords. They fill in order because the cost is convex, so
// the output's limits become their bounds.
func (o *Operator) pieces(g *study.Generator, limits output) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		count, width := 1, limits.mostKW
		if g.CostPerKWh2 > 0 {
			count, width = o.c.CostSegments, g.MaxKW/float64(o.c.CostSegments)
		}
		for k := 0; k < count && g.MaxKW > 0; k++ {
			from := float64(k) * width
			within := func(kw float64) float64 { return min(max(kw-from, 0), width) }
			if !yield(piece{within(limits.leastKW), within(limits.mostKW), o.runningCost(g) + g.CostPerKWh2*(2*from+width)}) {
				return
			}
		}
	}
}

// addGenerator adds the output of all the units of one generator.
func (p *program) addGenerator(index int) {
	g, units := &p.c.Generators[index], p.capacity[unitsAt(p.c, index)]
	p.m.Group(lp.NewKey(groupGenerator, index, 0))
	for t := range p.steps {
		if p.isFixed(g, t) {
			continue
		}
		var kw, kvar lp.Expr
		limits := p.outputIn(g, t)
		for piece := range p.pieces(g, limits) {
			part := p.m.Between(units.Times(piece.leastKW), units.Times(piece.mostKW)).Expr()
			p.m.Pay(part, p.stepWeight(t)*piece.perKWh)
			kw.Add(part, 1)
		}
		switch {
		case g.FixedRatio:
			kvar = kw.Times(g.KvarPerKW)
		case g.MinKvar < 0 && g.MaxKvar > 0:
			kvar = signed(p.m, units.Times(-limits.leastKvar), units.Times(limits.mostKvar))
		case g.MinKvar != 0 || g.MaxKvar != 0:
			kvar = p.m.Between(units.Times(limits.leastKvar), units.Times(limits.mostKvar)).Expr()
		}
		p.inject(t, injection{Asset: plan.Asset{Kind: plan.Generator, Index: index}, bus: g.Bus, kw: kw, kvar: kvar})
	}
}

// valueUnbuiltGenerators fills in the slopes of those that the program left out: what a unit would earn at its prices.
func (r *refinement) valueUnbuiltGenerators(capacity, slopes Capacity) {
	for i := range r.c.Generators {
		g, slope := &r.c.Generators[i], &slopes[unitsAt(r.c, i)]
		for t := 0; t < r.steps && capacity[unitsAt(r.c, i)] == 0; t++ {
			limits, perKW, perKvar := r.outputIn(g, t), r.prices.kw[t][g.Bus], r.prices.kvar[t][g.Bus]
			if g.FixedRatio {
				perKW += g.KvarPerKW * perKvar
			} else {
				*slope -= max(perKvar*limits.leastKvar, perKvar*limits.mostKvar)
			}
			for piece := range r.pieces(g, limits) {
				loss := r.stepWeight(t)*piece.perKWh - perKW
				*slope += min(loss*piece.leastKW, loss*piece.mostKW)
			}
			if g.Forecast() {
				*slope += r.forecastPrice(r.solution, t) * limits.mostKW
			}
		}
	}
}
