package feeder

import (
	"iter"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// output is what a generator can give in a step.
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
	return !g.Curtailable && g.CostPerKWh2 == 0 && (g.FixedRatio || g.MinKvar == g.MaxKvar) && len(o.linesOut[step]) == 0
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

// addGenerator adds one generator's output. In an island it may go down to 0.
func (p *program) addGenerator(index int) {
	g := &p.c.Generators[index]
	p.m.Group(lp.NewKey(groupGenerator, index, 0))
	for t := range p.steps {
		if p.isFixed(g, t) {
			continue
		}
		limits := p.outputOnGrid(g, t)
		if !p.circuits[t][0].Holds(g.Bus) {
			limits.leastKW = 0
		}
		kw := p.addOutput(g, t, limits.leastKW, limits.mostKW)
		var kvar lp.Expr
		switch {
		case g.FixedRatio:
			kvar = kw.Times(g.KvarPerKW)
		case g.MinKvar < 0 && g.MaxKvar > 0:
			kvar = signed(p.m, lp.Constant(-limits.leastKvar), lp.Constant(limits.mostKvar))
		case g.MinKvar != 0 || g.MaxKvar != 0:
			kvar = p.m.Variable(limits.leastKvar, limits.mostKvar).Expr()
		}
		p.inject(t, injection{Asset: plan.Asset{Kind: plan.Generator, Index: index}, bus: g.Bus, kw: kw, kvar: kvar})
	}
}

// addOutput adds a step's output in pieces, each at the slope of the quadratic cost's chord over it.
// The pieces fill in order because the cost is convex, so the output's limits become their bounds.
func (p *program) addOutput(g *study.Generator, step int, least, most float64) lp.Expr {
	pieces, width := 1, most
	if g.CostPerKWh2 > 0 {
		pieces, width = p.c.CostSegments, g.MaxKW/float64(p.c.CostSegments)
	}
	kw := lp.Expr{Terms: make([]lp.Term, pieces)}
	for k := range pieces {
		from := float64(k) * width
		piece := p.m.Variable(min(max(least-from, 0), width), min(max(most-from, 0), width))
		kw.Terms[k] = lp.Term{Var: piece, Coefficient: 1}
		p.m.Pay(lp.Expr{Terms: kw.Terms[k : k+1]}, p.stepWeight(step)*(p.runningCost(g)+g.CostPerKWh2*(2*from+width)))
	}
	return kw
}
