package feeder

import (
	"math"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/lp"
)

// deviationScale makes an error in Σ (V - 1)² that is within the rows' tolerance one that does not matter.
const deviationScale = 1e6

// addVoltageTerm adds each step's Σ (V - 1)² over the buses on the grid. It is convex in v = V², and so comes in as
// tangents, like the losses.
func (p *program) addVoltageTerm() {
	if p.c.VoltageWeight == 0 || p.aim == leastBreach {
		return
	}
	p.m.Group(lp.NewKey(groupVoltageTerm, 0, 0))
	for t := range p.steps {
		p.deviations = append(p.deviations, p.m.Variable(0, lp.Infinity))
		p.trade.Add(p.deviations[t].Expr(), p.deviationPrice(t))
	}
}

func (o *Operator) deviationPrice(step int) float64 {
	return o.c.VoltageWeight * o.stepHours(step) / deviationScale
}

// deviationSide is the tangent at a flow's voltages:
//
//	(√v - 1)² ≥ (1 - 1/V) v + 1 - V
func (k *circuit) deviationSide(f *branchflow.Flow) side {
	s := side{Quantity: branchflow.Quantity{EachV: make([]float64, len(k.Nodes))}}
	for i := 1; i < len(k.Nodes); i++ {
		if voltage := math.Sqrt(max(f.V[i], 0.01)); !k.c.Buses[k.Nodes[i].Bus].Inner && !k.c.Supplies(k.Nodes[i].Branch) {
			s.EachV[i], s.most = deviationScale*(1-1/voltage), s.most-deviationScale*(1-voltage)
		}
	}
	return s
}

func (r *refinement) trueVoltageTerm() (cost float64) {
	for t := range r.deviations {
		s := r.circuits[t][0].deviationSide(r.flows[t][0])
		cost += r.deviationPrice(t) * (r.flows[t][0].Value(s.Quantity) - s.most)
	}
	return cost
}

func (r *refinement) checkVoltageTerm() {
	l := limit{kind: voltageTerm}
	for t := range r.deviations {
		flow := r.flows[t][0]
		s := r.circuits[t][0].deviationSide(flow)
		if excess := r.excess(t, 0, l, s, flow); excess > r.limitKW() && excess*r.deviationPrice(t) > r.Tolerance/float64(r.steps) {
			r.admit(r.newRow(t, 0, l, s, flow), s)
		}
	}
}
