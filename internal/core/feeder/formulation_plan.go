package feeder

import (
	"math"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/study"
)

// meterFormulation says which import is set against the dispatch plan. On a relaxation it is the model's own, which may
// then meet the plan with losses that do not exist. On an approximation, and in the second of two blocks, the losses γ
// are given instead, and iterated:
//
//	metered = import - Σ rℓ + γ
func (p *program) meterFormulation() {
	relaxed := (p.c.Model == study.Cone || p.c.Model == study.AugmentedCone) && p.c.LeftoverKW == nil
	if p.iteratedLossKW == nil {
		p.iteratedLossKW = make([]float64, p.steps)
	}
	for t, metered := range p.metered {
		p.m.Group(lp.NewKey(groupMeter, t, 0))
		if relaxed {
			p.m.Equal(metered, p.injections[t][0].kw)
		} else {
			p.lossRows = append(p.lossRows, p.m.Equal(metered.Plus(p.gridLossKW(t)), p.injections[t][0].kw.Plus(lp.Constant(p.iteratedLossKW[t]))))
		}
	}
}

func (p *program) gridLossKW(step int) (kw lp.Expr) {
	for k, network := range p.networks[step] {
		if !p.circuits[step][k].Island {
			kw.Add(network.LossKW(), 1)
		}
	}
	return kw
}

// iterateLosses moves each γ to the losses of the solution, until the part that is not yet realised no longer matters.
func (r *refinement) iterateLosses() {
	unrealised, worth := make([]float64, len(r.lossRows)), 0.0
	for t := range unrealised {
		unrealised[t] = r.gridLossKW(t).At(r.values) - r.iteratedLossKW[t]
		worth += r.stepHours(t) * r.c.ImbalancePerKWh * math.Abs(unrealised[t])
	}
	if worth <= r.Tolerance/2 || r.corrections == mostCorrections {
		// The objective may be this much too high, and a cut that is would stay so for the rest of the search.
		r.unrealisedCost, r.solution.Objective = worth, r.solution.Objective-worth
		return
	}
	r.corrections, r.added = r.corrections+1, true
	for t, row := range r.lossRows {
		r.iteratedLossKW[t] += unrealised[t]
		r.m.SetRowBounds(row, r.m.RowLower[row]+unrealised[t], r.m.RowUpper[row]+unrealised[t])
	}
}

// holdToLeftover keeps a step's departure from the plan within what the first block left over. Any more is paid for as
// load that is not served.
func (p *program) holdToLeftover(step int, departure lp.Expr) {
	if p.c.LeftoverKW == nil {
		return
	}
	d, t := p.day.At(step)
	beyond := p.m.Variable(0, lp.Infinity).Expr()
	p.trade.Add(beyond, p.stepHours(step)*p.c.LostLoadPerKWh)
	p.m.AtMost(departure, beyond.Plus(lp.Constant(p.c.LeftoverKW[d.Label()][t])))
}
