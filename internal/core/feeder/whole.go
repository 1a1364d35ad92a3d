package feeder

import (
	"slices"

	"gridwright/internal/core/lp"
)

// WriteInto writes the whole day into a larger model, at this weight, with the local rows of an outcome, if any.
// It reports whether it used such rows. From now on the operator keeps every row that has ever mattered.
func (o *Operator) WriteInto(m *lp.Model, capacity []lp.Expr, weight float64, latest *Outcome) (local bool) {
	o.keepsRows = true
	o.dropUnusedRows()
	s := shape{whole: true, local: o.localRows(latest)}
	o.written = o.summarise(s.local)
	p := o.build(m, s, weight, capacity, func(site int) bool { return LargestSize(o.c, &o.c.Storage[site]).EnergyKWh > 0 })
	if !o.c.AC {
		most := slices.Clone(m.Upper)
		for _, b := range p.batteries {
			for t := range b.kw {
				for _, term := range slices.Concat(b.kw[t].Terms, b.kvar[t].Terms) {
					most[term.Var] = LargestSize(o.c, b.Storage).PowerKW * max(1, b.KvarPerKW)
				}
			}
		}
		p.addAllLimits(most)
	}
	return len(s.local) > 0
}

func (o *Operator) localRows(latest *Outcome) []*limitRow {
	if latest != nil && latest.restsOnLocal {
		return latest.local
	}
	return o.pins
}

// summary tells one state of what an operator has learnt from another.
type summary struct{ rows, rowIDs, exclusive int }

func (o *Operator) summarise(local []*limitRow) summary {
	var s summary
	count := func(u usage) { s.rows, s.rowIDs = s.rows+1, s.rowIDs+u.id }
	for _, exclusive := range o.exclusive {
		if exclusive {
			s.exclusive++
		}
	}
	if !o.c.AC { // all its rows are written from the start
		return s
	}
	for _, row := range local {
		count(row.usage)
	}
	for _, row := range o.pool {
		if row.lastUsed > 0 {
			count(row.usage)
		}
	}
	for _, f := range slices.Concat(o.facets...) {
		if f.lastUsed > 0 {
			count(f.usage)
		}
	}
	return s
}

// Outgrown reports whether WriteInto would now write other rows or binaries than it last did.
func (o *Operator) Outgrown(latest *Outcome) bool {
	return o.summarise(o.localRows(latest)) != o.written
}
