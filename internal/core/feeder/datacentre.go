package feeder

import (
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
)

// addDataCentres lets the work move between sites:
//
//	Σ P workload_max / p_max = workload
func (p *program) addDataCentres() {
	if len(p.c.DataCentres) == 0 {
		return
	}
	p.m.Group(lp.NewKey(groupDataCentres, 0, 0))
	// In kW of the first site, so that a breach of this row is on the scale of the others.
	kwPerWork := p.c.DataCentres[0].MaxKW / p.c.DataCentres[0].WorkloadMax
	for t := range p.steps {
		var done lp.Expr
		for i, centre := range p.c.DataCentres {
			draw := p.m.Variable(0, centre.MaxKW)
			done.Add(draw.Expr(), kwPerWork*centre.WorkloadMax/centre.MaxKW)
			p.inject(t, injection{Asset: plan.Asset{Kind: plan.DataCentre, Index: i}, bus: centre.Bus, kw: draw.Times(-1)})
		}
		// Leaving work undone is the cheaper breach, so that it is what an explanation names.
		done.Add(p.breach(breachKey{step: t, limit: limit{kind: Workload}}), 2)
		p.m.Equal(done, lp.Constant(kwPerWork*p.c.Workload(p.day.At(t))))
	}
}
