package study

import (
	"fmt"
	"slices"

	"gridwright/internal/core/table"
)

// HasFollowers reports whether any generator or battery needs another to form the grid.
func (c *Case) HasFollowers() bool {
	return slices.ContainsFunc(c.Storage, func(s Storage) bool { return s.Follows }) || slices.ContainsFunc(c.Generators, func(g Generator) bool { return g.Follows })
}

// Forms reports whether a unit of a generator can hold up an island in a step.
func (d *Day) Forms(g *Generator, step int) bool {
	return !g.Follows && !d.IsOut(g, step) && d.Available(g, step) > 0
}

// checkFollowers refuses islands whose sources depend on the connections chosen, since no cut could tell them apart.
func (r *reader) checkFollowers() {
	c := r.c
	if !c.HasFollowers() || len(c.Failures)+len(c.PeakOutages) == 0 && !slices.ContainsFunc(c.Outages, func(o Outage) bool { return o.Line >= 0 }) {
		return
	}
	isNew := func(bus int) bool { return c.Buses[bus].ConnectYear > 0 && c.Buses[bus].ConnectYear <= c.Years }
	refuse := func(sheet *Sheet, name string, bus int) {
		r.problems.Add(table.Problem{File: sheet.File, Column: "bus",
			Message: fmt.Sprintf("%s stands at new bus %s, so its island depends on the connection that is chosen. That cannot be planned together with a grid_forming of no.", name, c.Buses[bus].Name),
			Remedy:  "Keep generators and batteries to existing buses, connect the bus by a closed line, or leave grid_forming at yes."})
	}
	if i := slices.IndexFunc(c.Storage, func(s Storage) bool { return isNew(s.Bus) }); i >= 0 {
		refuse(&storageSheet, c.Storage[i].Name, c.Storage[i].Bus)
	}
	if i := slices.IndexFunc(c.Generators, func(g Generator) bool { return isNew(g.Bus) }); i >= 0 {
		refuse(&generatorSheet, c.Generators[i].Name, c.Generators[i].Bus)
	}
}
