package feeder

import (
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
)

// addShedding adds the load that may go unserved, P and Q in proportion, and the day's part of the yearly cap:
//
//	weight Σ Δt shed ≤ allowance
func (p *program) addShedding() {
	var unservedKWh lp.Expr
	for t := range p.steps {
		for bus, sheds := range p.sheds[t] {
			if !sheds && !p.whole {
				continue
			}
			kw, kvar := p.demand(t, bus)
			if kw <= 0 {
				continue
			}
			p.m.Group(lp.NewKey(groupShed, t, bus))
			shed := p.m.Variable(0, kw)
			p.m.Pay(shed.Expr(), p.stepWeight(t)*p.c.LostLoadAt(bus))
			unservedKWh.Add(shed.Expr(), p.stepHours(t))
			p.inject(t, injection{Asset: plan.Asset{Kind: plan.Shed, Index: bus}, bus: bus, kw: shed.Expr(), kvar: shed.Times(kvar / kw)})
		}
	}
	p.allowanceRow = -1
	if allowance := p.capacity[len(p.capacity)-1]; limited(allowance.Constant) && p.day.Weight() > 0 {
		p.m.Group(lp.NewKey(groupAllowance, 0, 0))
		room := allowance.Times(1 / p.day.Weight())
		room.Add(p.breach(breachKey{limit: limit{kind: UnservedEnergy}}), p.kWhPerBreach())
		p.allowanceRow = p.m.AtMost(unservedKWh, room)
	}
}

// kWhPerBreach scales a breach of the allowance, so that one within tolerance is below 0.01 kWh a year.
func (o *Operator) kWhPerBreach() float64 { return min(1, 0.01/breachTolerance/o.day.Weight()) }

// sheddingCost is what a kW shed adds to the objective, with the price of the allowance.
func (p *program) sheddingCost(s *lp.Solution, step, bus int) float64 {
	cost := p.stepWeight(step) * p.c.LostLoadAt(bus)
	if p.allowanceRow >= 0 {
		cost -= s.Duals[p.allowanceRow] * p.stepHours(step)
	}
	return cost
}

// admitShedding lets in the buses at which shedding would lower the objective, and reports whether there were any.
func (p *program) admitShedding(s *lp.Solution, prices *nodalPrices) bool {
	admitted := false
	for t := range p.steps {
		d, step := p.day.At(t)
		for bus := range p.c.Buses {
			if kw, kvar := d.Load(&p.c.Buses[bus], step); kw > 0 && !p.sheds[t][bus] && prices.kw[t][bus]+prices.kvar[t][bus]*kvar/kw > p.sheddingCost(s, t, bus)+1e-7 {
				p.sheds[t][bus], admitted = true, true
			}
		}
	}
	return admitted
}
