package formulation

import (
	"math"

	"gridwright/internal/core/lp"
)

// Kind is what a cut bounds.
type Kind uint8

// The kinds of cut.
const (
	Loss Kind = iota
	upperLoss
	LowVoltage
	HighVoltage
	Rating
	Supply
	Deviation
)

// Cut is a row that holds for any loads: Network.Left ≤ Most, in kW or the like.
type Cut struct {
	Kind Kind
	Node int
	Most float64
	// Value is the left side in the state that the cut was found in.
	Value float64

	corner corner
	plane  plane
	eachV  []float64 // by node, for a Deviation
}

// IsLimit tells a limit from a tangent to a line's losses.
func (c *Cut) IsLimit() bool { return c.Kind >= LowVoltage }

// OnLine returns the part that a cut has in its node's line: the weight of the squared voltage at the sending end, and
// the constant that the line's variables are held below.
func (c *Cut) OnLine() (perV, most float64) {
	if c.IsLimit() && c.Kind != Rating {
		return 0, 0
	}
	return c.plane.v, c.Most - c.plane.constant
}

// Left is a cut's left side in the program's variables. It may add a flow to the program.
func (n *Network) Left(c Cut) lp.Expr {
	k, node := c.Node, &n.tree.Nodes[c.Node]
	p, q := n.layer(c.corner.p), n.layer(c.corner.q)
	if c.Kind == LowVoltage || c.Kind == HighVoltage {
		return p.v[k].Times(c.plane.v)
	}
	left := lp.Constant(c.plane.constant)
	for i, weight := range c.eachV {
		left.Add(p.v[i], weight)
	}
	left.Add(p.p[k], c.plane.p)
	left.Add(q.q[k], c.plane.q)
	if v := n.layers[own].v; c.corner.farEnd {
		left.Add(p.current[k], -node.R*c.plane.p)
		left.Add(q.current[k], -node.X*c.plane.q)
		left.Add(v[k], c.plane.v/node.Far)
	} else if k > 0 {
		left.Add(v[node.Parent], c.plane.v*node.Near)
	}
	switch c.Kind {
	case Loss:
		left.Add(n.layers[own].current[k], -node.impedance())
	case upperLoss:
		left.Add(n.layer(upper).current[k], -node.impedance())
	}
	return left
}

// State is a network in one solution.
type State struct {
	*Network
	values []float64
	flows  [layerKinds]flow
}

type flow struct{ p, q, v, current []float64 }

func newFlow(nodes int) flow {
	all := make([]float64, 4*nodes)
	return flow{all[:nodes], all[nodes : 2*nodes], all[2*nodes : 3*nodes], all[3*nodes:]}
}

// At reads a solution.
func (n *Network) At(values []float64) *State {
	s, l, f := &State{Network: n, values: values}, n.layers[own], newFlow(len(n.tree.Nodes))
	for k := range f.p {
		f.p[k], f.q[k], f.v[k], f.current[k] = l.p[k].At(values), l.q[k].At(values), l.v[k].At(values), l.current[k].At(values)
	}
	if s.flows[own] = f; n.augmented {
		s.sweepBounds()
	}
	return s
}

// Voltage is a node's, in p.u.
func (s *State) Voltage(node int) float64 {
	if s.linearVoltage {
		return (s.flows[own].v[node] + 1) / 2
	}
	return math.Sqrt(max(s.flows[own].v[node], 0))
}

// CurrentKVA is the current in a node's line, in kVA at 1 p.u.
func (s *State) CurrentKVA(node int) float64 {
	return math.Sqrt(max(s.flows[own].current[node], s.heaviest(node, ownCorner).current, 0))
}

// loading is the bound on a line's ℓ at one corner, and its tangent there.
type loading struct {
	corner  corner
	at      point
	plane   plane
	current float64
}

func (s *State) heaviest(k int, corners []corner) loading {
	most, node, v := loading{current: math.Inf(-1)}, &s.tree.Nodes[k], s.flows[own].v
	for _, c := range corners {
		p, q := &s.flows[c.p], &s.flows[c.q]
		at := point{p.p[k], q.q[k], node.Near * v[node.Parent]}
		if c.farEnd {
			at = point{at.p - node.R*p.current[k], at.q - node.X*q.current[k], v[k] / node.Far}
		}
		if tangent := s.current(node, at); tangent.at(at) > most.current {
			most = loading{c, at, tangent, tangent.at(at)}
		}
	}
	return most
}

// LossCuts returns tangents where the solution understates the losses most, unless it is within this much in all.
func (s *State) LossCuts(toleranceKVA float64) (cuts []Cut) {
	total, least := 0.0, toleranceKVA/float64(len(s.tree.Nodes))
	for k := 1; k < len(s.tree.Nodes); k++ {
		need, size := s.heaviest(k, ownCorner), s.tree.Nodes[k].impedance()
		short := size * (need.current - s.flows[own].current[k])
		if total += max(short, 0); short > least {
			cuts = append(cuts, Cut{Kind: Loss, Node: k, Value: short, plane: need.plane.times(size)})
		}
	}
	if total <= toleranceKVA {
		return nil
	}
	return cuts
}

// UnderstatedKW is the active loss that the cuts so far let the solution leave out.
func (s *State) UnderstatedKW() (kw float64) {
	for k := 1; k < len(s.tree.Nodes); k++ {
		kw += s.tree.Nodes[k].R * max(0, s.heaviest(k, ownCorner).current-s.flows[own].current[k])
	}
	return kw
}

// BrokenLimits returns a cut for each voltage and each line that is beyond its limit.
func (s *State) BrokenLimits() (cuts []Cut) {
	high, rated, scale := own, ownCorner, s.tree.KWPerV
	if s.augmented {
		high, rated = lossless, boundingCorners
	}
	add := func(c Cut) {
		if c.Value > c.Most {
			cuts = append(cuts, c)
		}
	}
	for k := 1; k < len(s.tree.Nodes); k++ {
		node := &s.tree.Nodes[k]
		if !node.Held {
			add(Cut{Kind: LowVoltage, Node: k, plane: plane{v: -scale}, Value: -scale * s.flows[own].v[k], Most: -scale * s.level(node.VMin)})
			add(Cut{Kind: HighVoltage, Node: k, corner: corner{p: high}, plane: plane{v: scale}, Value: scale * s.flows[high].v[k], Most: scale * s.level(node.VMax)})
		}
		if rating := node.RatingKVA; !math.IsInf(rating, 1) {
			// ℓ ≤ rating², scaled so that its excess is in kVA.
			load := s.heaviest(k, rated)
			add(Cut{Kind: Rating, Node: k, corner: load.corner, plane: load.plane.times(0.5 / rating), Value: load.current * 0.5 / rating, Most: rating / 2})
		}
	}
	return cuts
}

// SupplyLimit returns the cut of a limit on what a substation draws, given the side of it that a draw is nearest to crossing:
//
//	perKW P + perKvar Q ≤ most
func (s *State) SupplyLimit(node int, side func(kw, kvar float64) (perKW, perKvar, most float64)) (worst Cut) {
	corners := ownCorner
	if s.augmented {
		corners = boundingCorners[:4]
	}
	for i, c := range corners {
		kw, kvar := s.flows[c.p].p[node], s.flows[c.q].q[node]
		perKW, perKvar, most := side(kw, kvar)
		if value := perKW*kw + perKvar*kvar; i == 0 || value-most > worst.Value-worst.Most {
			worst = Cut{Kind: Supply, Node: node, corner: c, plane: plane{p: perKW, q: perKvar}, Value: value, Most: most}
		}
	}
	return worst
}
