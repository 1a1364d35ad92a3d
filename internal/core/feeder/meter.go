package feeder

import (
	"math"
	"slices"

	"gridwright/internal/core/branchflow"
)

// On the AC model a scenario that imports less than planned would gain from losses that do not exist. So the import,
// which tangents bound from below, measures only an excess over the plan. A shortfall is measured by a meter: a row that
// holds the metered import to one tangent of the draw. It takes reactive power as given, since that is there to lower
// losses and to keep limits, and not to meet the plan by wasting power.

// newMeter linearises a step's draw at a flow, which these net loads cause.
func (o *Operator) newMeter(step int, flow *branchflow.Flow, netLoads branchflow.Loads) *limitRow {
	row := o.newRow(step, 0, limit{kind: meteredP}, side{Quantity: branchflow.Quantity{P: 1}}, flow)
	row.equal = true
	for bus, kvar := range netLoads.Kvar {
		row.most += row.PerKvar[bus] * (o.loads[step].Kvar[bus] - kvar)
	}
	return row
}

// metersAt returns the meters of the model that is linearised at an outcome, which may have other lines.
func (o *Operator) metersAt(anchor *Outcome) []*limitRow {
	if o.meters != nil && (anchor.ownMeters == nil || !slices.Equal(anchor.ownMetersBuilt, o.built)) {
		anchor.ownMeters, anchor.ownMetersBuilt = make([]*limitRow, o.steps), o.built
		for t := range o.steps {
			anchor.ownMeters[t] = o.newMeter(t, anchor.flow(o, t, 0), anchor.netLoads(t))
		}
	}
	return anchor.ownMeters
}

func (r *refinement) retakenMeters() []*limitRow {
	meters := make([]*limitRow, r.steps)
	for t := range meters {
		meters[t] = r.newMeter(t, r.flows[t][0], r.netLoads(t, r.values))
	}
	return meters
}

// misreading is how far a step's true draw is above what its meter shows.
func (r *refinement) misreading(step int) float64 {
	return r.flows[step][0].P[0] - r.metered[step].At(r.solution.Values)
}

// lossErrors returns by step what the true losses would add to the solution's cost, at its prices, through the import
// and through the meter.
func (r *refinement) lossErrors() (imported, metered []float64) {
	imported, metered = make([]float64, r.steps), make([]float64, r.steps)
	for _, placed := range r.rows {
		if placed.limitRow == nil || placed.circuit > 0 || !priced(r.solution, placed.row) {
			continue
		}
		switch t, price := placed.step, -r.solution.Duals[placed.row]; placed.kind {
		case drawP:
			imported[t] += price * (r.flows[t][0].P[0] - r.injections[t][0].kw.At(r.values))
		case meteredP:
			metered[t] += price * r.misreading(t)
		}
	}
	// Where import turns to export, the solution's price may not be the one at which the true losses are bought.
	for t, flows := range r.flows {
		imported[t] = max(imported[t], r.stepHours(t)*(r.exchangeCost(t, flows[0].P[0])-r.exchangeCost(t, r.injections[t][0].kw.At(r.values))))
	}
	return imported, metered
}

// mostCorrections is ample: a correction changes the losses by a small part of itself.
const mostCorrections = 6

// checkMeteredLosses takes tangents where the losses mislead the program most, until it is right enough over the day.
func (r *refinement) checkMeteredLosses(tuned []bool) {
	imported, metered := r.lossErrors()
	var tooLow, tooHigh float64
	for t := range imported {
		tooLow, tooHigh = tooLow+imported[t]+metered[t], tooHigh-metered[t]
	}
	if !r.toRun && r.reach == followFlows && r.round < 2 && tooHigh > 4*r.Tolerance {
		r.shape.meters, r.rebuild = r.retakenMeters(), true
	}
	for t := range imported {
		misleads := tooLow > r.Tolerance && r.corrections == 0 && imported[t]+metered[t] > r.Tolerance/float64(r.steps)
		if misleads || r.abovePeak(t) > r.Tolerance || !r.exact || len(r.local) > 0 {
			r.checkLoss(t, tuned[t])
		}
	}
	if r.toRun && !r.added && r.corrections < mostCorrections {
		r.correctMeters()
	}
}

// correctMeters moves the meters by their errors, so that the dispatch follows its plan in the true flows. Their slopes
// stay, so that the solution hardly moves.
func (r *refinement) correctMeters() {
	spread := 0.0
	for t := range r.steps {
		spread += r.stepHours(t) * r.c.ImbalancePerKWh * math.Abs(r.misreading(t))
	}
	if spread <= r.Tolerance {
		return
	}
	r.corrections, r.added, r.shape.meters = r.corrections+1, true, slices.Clone(r.shape.meters)
	for t, placed := range r.meterRows {
		moved, wrong := *r.shape.meters[t], r.misreading(t)
		moved.most, r.shape.meters[t] = moved.most-wrong, &moved
		r.m.SetRowBounds(placed.row, r.m.RowLower[placed.row]-wrong, r.m.RowUpper[placed.row]-wrong)
	}
}
