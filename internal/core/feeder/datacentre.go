package feeder

import (
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
)

// addDataCentres lets the work move between sites.
func (p *program) addDataCentres() {
	if len(p.c.DataCentres) == 0 {
		return
	}
	p.m.Group(lp.NewKey(groupDataCentres, 0, 0))
	draws := make([]lp.Var, len(p.c.DataCentres))
	for t := range p.steps {
		for i, centre := range p.c.DataCentres {
			draws[i] = p.m.Variable(0, centre.MaxKW)
			p.inject(t, injection{Asset: plan.Asset{Kind: plan.DataCentre, Index: i}, bus: centre.Bus, kw: draws[i].Times(-1)})
		}
		// Leaving work undone is the cheaper breach, so that it is what an explanation names.
		undone := p.breach(breachKey{step: t, limit: limit{kind: Workload}}).Times(2)
		if p.c.PowerCuts == nil {
			p.doWork(t, draws, undone)
		} else {
			p.keepPowerCuts(t, draws, undone)
		}
	}
}

// doWork is in kW of the first site, so that a breach of it is on the scale of the others:
//
//	Σ P workload_max / p_max = workload
func (p *program) doWork(step int, draws []lp.Var, done lp.Expr) {
	kwPerWork := p.c.DataCentres[0].MaxKW / p.c.DataCentres[0].WorkloadMax
	for i, centre := range p.c.DataCentres {
		done.Add(draws[i].Expr(), kwPerWork*centre.WorkloadMax/centre.MaxKW)
	}
	p.m.Equal(done, lp.Constant(kwPerWork*p.c.Workload(p.day.At(step))))
}

// keepPowerCuts stands in for doWork where the data centres have an operator of their own.
func (p *program) keepPowerCuts(step int, draws []lp.Var, undone lp.Expr) {
	day, t := p.day.At(step)
	for _, cut := range day.PowerCuts {
		if cut.Step != t {
			continue
		}
		var given lp.Expr
		for i, perKW := range cut.PerKW {
			given.Add(draws[i].Expr(), perKW)
		}
		p.m.AtMost(lp.Constant(cut.LeastKW), given.Plus(undone))
	}
}
