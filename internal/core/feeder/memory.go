package feeder

import "slices"

func (r *refinement) markUsedRows() {
	for _, placed := range r.rows {
		if priced(r.solution, placed.row) {
			placed.usage.lastUsed = r.visits
		}
	}
	if r.reach == followFlows && r.aim != leastBreach {
		pins := slices.Clone(r.pins)
		for i, old := range pins {
			pins[i] = r.local[slices.IndexFunc(r.local, func(row *limitRow) bool { return row.equal && row.step == old.step && row.circuit == 0 })]
		}
		if r.pins = pins; r.meterRows != nil && r.flows != nil && !r.toRun {
			r.Operator.meters = r.retakenMeters()
		}
	}
}

// rowsAround returns the local rows of the model that is linearised at an outcome, which may have other lines.
func (o *Operator) rowsAround(anchor *Outcome) (local []*limitRow) {
	if slices.Equal(anchor.built, o.built) {
		return anchor.local
	}
	for _, old := range o.pins {
		flow := anchor.flow(o, old.step, 0)
		row := o.newRow(old.step, 0, old.limit, o.circuits[old.step][0].side(old.limit, flow), flow)
		row.equal, local = true, append(local, row)
	}
	return local
}

// visitsRemembered is how long a row is kept after it last had a price.
const visitsRemembered = 3

func (o *Operator) dropUnusedRows() {
	unused := func(u usage) bool { return u.lastUsed == 0 || !o.keepsRows && o.visits-u.lastUsed > visitsRemembered }
	// The linear model has few rows, and each is a true side of a limit: all are worth keeping.
	if !o.c.AC {
		return
	}
	o.pool = slices.DeleteFunc(o.pool, func(r *limitRow) bool { return !r.first && unused(r.usage) })
	for site := range o.facets {
		o.facets[site] = slices.DeleteFunc(o.facets[site], func(f *facet) bool { return unused(f.usage) })
	}
}

// borrowRows takes over what mattered when another year or scenario of this day was operated last. Tangents hold for
// any loads, and those taken at similar ones save most of the rounds that finding them afresh would take.
func (o *Operator) borrowRows() {
	lender := o.feeder.lastRun[o.family]
	if o.feeder.lastRun[o.family] = o; lender == nil || lender == o || lender.steps != o.steps {
		return
	}
	if o.bases[leastCost] == nil {
		o.bases[leastCost] = lender.bases[leastCost]
	}
	own := map[int]bool{}
	for _, row := range o.pool {
		own[row.id] = true
	}
	for _, f := range slices.Concat(o.facets...) {
		own[f.id] = true
	}
	wanted := func(u usage) bool { return u.lastUsed == lender.visits && !own[u.id] }
	for _, row := range lender.pool {
		if !row.first && wanted(row.usage) && o.circuits[row.step][0] == lender.circuits[row.step][0] {
			borrowed := *row
			borrowed.lastUsed, o.pool = 0, append(o.pool, &borrowed)
		}
	}
	for site, facets := range lender.facets {
		for _, f := range facets {
			if wanted(f.usage) {
				o.facets[site] = append(o.facets[site], &facet{face: f.face, usage: usage{id: f.id}, step: f.step})
			}
		}
	}
}
