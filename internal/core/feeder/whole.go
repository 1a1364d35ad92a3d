package feeder

import (
	"slices"

	"gridwright/internal/core/lp"
)

// Whole returns the whole day as a program, on the lines that a capacity chooses and with the local rows of its latest
// outcome and the meters of its anchor, if it has any. Its first variables are the capacity. It also reports whether it
// used local rows. From now on the operator keeps every row that has ever mattered.
func (o *Operator) Whole(capacity Capacity, latest, anchor *Outcome) (whole *lp.Matrix, local bool) {
	o.keepsRows = true
	o.wire(capacity)
	o.dropUnusedRows()
	m, s := lp.NewModel(), o.wholeShape(latest, anchor)
	o.written = o.summarise(s)
	given := make([]lp.Expr, len(capacity))
	for i := range given {
		variable := m.Variable(0, lp.Infinity).Expr()
		if given[i] = lp.Constant(capacity[i]); o.chooses(i) && limited(capacity[i]) {
			given[i] = variable
		}
	}
	p := o.build(m, s, given)
	if !o.c.AC {
		most := slices.Clone(m.Upper)
		for _, b := range slices.Concat(p.batteries...) {
			for t := range b.kw {
				for _, term := range slices.Concat(b.kw[t].Terms, b.kvar[t].Terms) {
					most[term.Var] = LargestSize(o.c, b.Storage).PowerKW * max(1, b.KvarPerKW)
				}
			}
		}
		p.addAllLimits(most)
	}
	return &m.Matrix, len(s.local)+len(s.meters) > 0
}

// chooses reports whether the plan has a say in one entry of a capacity.
func (o *Operator) chooses(i int) bool {
	switch c := o.c; {
	case i < unitsAt(c, 0):
		return c.Storage[i/2].Candidate && LargestSize(c, &c.Storage[i/2]).EnergyKWh > 0
	case i < peakAt(c):
		g := &c.Generators[i-unitsAt(c, 0)]
		return g.Candidate && c.MostUnits(g) > 0
	}
	return true
}

func (o *Operator) wholeShape(latest, anchor *Outcome) shape {
	s := shape{whole: true, local: o.pins, meters: o.meters}
	if latest != nil && !latest.Runs() && !slices.Equal(latest.built, o.built) {
		latest = anchor // on other lines, tangents can only be taken at a dispatch
	}
	if latest != nil && latest.restsOnLocal {
		s.local = o.rowsAround(latest)
	}
	if anchor != nil {
		s.meters = o.metersAt(anchor)
	}
	return s
}

// summary tells one state of what an operator has learnt from another.
type summary struct{ rows, rowIDs, exclusive int }

func (o *Operator) summarise(written shape) summary {
	var s summary
	count := func(u usage) { s.rows, s.rowIDs = s.rows+1, s.rowIDs+u.id }
	for _, exclusive := range slices.Concat(o.exclusive, o.betweenTaps) {
		if exclusive {
			s.exclusive++
		}
	}
	for _, row := range written.local {
		count(row.usage)
	}
	for _, row := range o.pool {
		if row.lastUsed > 0 && (o.c.AC || row.kind == voltageTerm) {
			count(row.usage)
		}
	}
	if !o.c.AC { // its limits are all written from the start
		return s
	}
	for _, f := range slices.Concat(o.facets...) {
		if f.lastUsed > 0 {
			count(f.usage)
		}
	}
	return s
}

// Outgrown reports whether Whole would now write other rows or binaries than it last did.
func (o *Operator) Outgrown(latest, anchor *Outcome) bool {
	return o.summarise(o.wholeShape(latest, anchor)) != o.written
}
