package feeder

import (
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// addGenerator adds one generator's output:
//
//	min(p_min, available) ≤ P ≤ available
//
// One that cannot be curtailed gives all that is available. In an island any generator may go down to 0.
func (p *program) addGenerator(index int) {
	g := &p.c.Generators[index]
	p.m.Group(lp.NewKey(groupGenerator, index, 0))
	for t := range p.day.Steps {
		inService := 1.0
		if p.day.IsOut(g, t) {
			inService = 0
		}
		available := inService * p.day.Available(g, t)
		kw := p.addOutput(g, p.leastOutput(g, t, available), available)
		var kvar lp.Expr
		switch least, most := inService*g.MinKvar, inService*g.MaxKvar; {
		case g.FixedRatio:
			kvar = kw.Times(g.KvarPerKW)
		case g.MinKvar < 0 && g.MaxKvar > 0:
			kvar = signed(p.m, lp.Constant(-least), lp.Constant(most))
		case g.MinKvar != 0 || g.MaxKvar != 0:
			kvar = p.m.Variable(least, most).Expr()
		}
		p.inject(t, injection{Asset: plan.Asset{Kind: plan.Generator, Index: index}, bus: g.Bus, kw: kw, kvar: kvar})
	}
}

func (o *Operator) leastOutput(g *study.Generator, step int, available float64) float64 {
	switch {
	case !o.circuits[step][0].holds[g.Bus]:
		return 0
	case !g.Curtailable:
		return available
	}
	return min(g.MinKW, available)
}

// addOutput adds a step's output in pieces, each at the slope of the quadratic cost's chord over it.
// The pieces fill in order because the cost is convex, so the output's limits become their bounds.
func (p *program) addOutput(g *study.Generator, least, most float64) lp.Expr {
	price := g.CostPerKWh + p.c.CO2Price(p.day.Year)*g.CO2PerKWh
	pieces, width := 1, most
	if g.CostPerKWh2 > 0 {
		pieces, width = p.c.CostSegments, g.MaxKW/float64(p.c.CostSegments)
	}
	kw := lp.Expr{Terms: make([]lp.Term, pieces)}
	for k := range pieces {
		from := float64(k) * width
		piece := p.m.Variable(min(max(least-from, 0), width), min(max(most-from, 0), width))
		kw.Terms[k] = lp.Term{Var: piece, Coefficient: 1}
		p.m.Pay(lp.Expr{Terms: kw.Terms[k : k+1]}, p.stepWeight()*(price+g.CostPerKWh2*(2*from+width)))
	}
	return kw
}
