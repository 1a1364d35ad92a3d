package feeder

import (
	"cmp"
	"math"

	"gridwright/internal/core/formulation"
	"gridwright/internal/core/study"
)

// formulationTree describes the circuit to a published formulation.
func (k *circuit) formulationTree() *formulation.Tree {
	if k.tree != nil {
		return k.tree
	}
	nodes := make([]formulation.Node, len(k.Nodes))
	for i := range nodes {
		from, n := &k.Nodes[i], &nodes[i]
		n.Parent, n.VMin, n.VMax = from.Parent, k.c.Buses[from.Bus].VMin, k.c.Buses[from.Bus].VMax
		if n.R, n.X, n.Near, n.Far, n.ShuntKvar = from.Parameters(); i > 0 {
			n.RatingKVA, n.Held = k.c.Lines[from.Line].RatingKVA, k.c.Supplies(from.Branch)
		}
	}
	for d := range k.c.Days {
		for step := range k.c.Days[d].Steps {
			k.widenFlows(nodes, &k.c.Days[d], step)
		}
	}
	// A line that carries nothing until something is built still needs a range to divide.
	for i := range nodes {
		n := &nodes[i]
		n.UsualKW = cmp.Or(n.UsualKW, n.MostKVA)
		n.UsualKvar = cmp.Or(n.UsualKvar, n.UsualKW)
	}
	k.tree = &formulation.Tree{Nodes: nodes, KWPerV: k.kwPerV}
	return k.tree
}

// widenFlows takes in one step's lossless flows, with the existing generators at nothing and at all that they can give.
func (k *circuit) widenFlows(nodes []formulation.Node, d *study.Day, step int) {
	type carried struct{ kw, kvar, generatedKW, mostKVA float64 }
	c, flows, elsewhere := k.c, make([]carried, len(nodes)), new(carried)
	at := func(bus int) *carried {
		if !k.Holds(bus) {
			return elsewhere
		}
		return &flows[k.Find(bus)]
	}
	for i, node := range k.Nodes {
		kw, kvar := d.Load(&c.Buses[node.Bus], step)
		flows[i] = carried{kw: kw, kvar: kvar - nodes[i].ShuntKvar, mostKVA: math.Hypot(kw, kvar) + math.Abs(nodes[i].ShuntKvar)}
	}
	for i := range c.Generators {
		g := &c.Generators[i]
		kw := d.Available(g, step)
		if at(g.Bus).mostKVA += float64(c.MostUnits(g)) * math.Hypot(kw, max(g.MaxKvar, -g.MinKvar, math.Abs(g.KvarPerKW)*kw)); !g.Candidate {
			at(g.Bus).generatedKW += kw
		}
	}
	for i := range c.Storage {
		s := &c.Storage[i]
		at(s.Terminal).mostKVA += LargestSize(c, s).PowerKW * math.Hypot(1, s.KvarPerKW)
	}
	for _, centre := range c.DataCentres {
		at(centre.Bus).kw += centre.MaxKW
		at(centre.Bus).mostKVA += centre.MaxKW
	}
	for i := len(nodes) - 1; i > 0; i-- {
		f, n, parent := flows[i], &nodes[i], &flows[nodes[i].Parent]
		n.UsualKW, n.UsualKvar = max(n.UsualKW, math.Abs(f.kw), math.Abs(f.kw-f.generatedKW)), max(n.UsualKvar, math.Abs(f.kvar))
		n.MostKVA = max(n.MostKVA, f.mostKVA)
		*parent = carried{parent.kw + f.kw, parent.kvar + f.kvar, parent.generatedKW + f.generatedKW, parent.mostKVA + f.mostKVA}
	}
}
