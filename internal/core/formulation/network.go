package formulation

import (
	"math"

	"gridwright/internal/core/lp"
)

// Step is what a tree is given at one moment.
type Step struct {
	KW, Kvar []lp.Expr // each node's net load
	RootV    lp.Expr   // squared
	// Group starts a group of the model's variables and rows, by a number that is the same in every step.
	Group func(part int)
}

// Network is one tree in one step, written into a program.
type Network struct {
	Model
	m        *lp.Model
	tree     *Tree
	kw, kvar []lp.Expr
	rootV    lp.Expr
	group    func(part int)
	layers   [layerKinds]*layer
}

type layerKind int

// The flows of a network. All but the first are the augmented model's.
const (
	own layerKind = iota
	lossless
	upper
	layerKinds
)

// Parts is how many groups a network may start.
const Parts = int(layerKinds)

// layer is one flow's variables and rows, by node. At the root, p and q are all that the tree draws.
type layer struct {
	p, q, v, current         []lp.Expr
	balanceP, balanceQ, drop []lp.Row
	last                     lp.Var
}

// solvedIn reports whether the layer had been written when a solution was found.
func (l *layer) solvedIn(values []float64) bool { return l != nil && int(l.last) < len(values) }

// Write adds a tree's equations to a program. Its losses are bounded only once cuts come in.
func (m Model) Write(program *lp.Model, tree *Tree, step Step) *Network {
	n := &Network{Model: m, m: program, tree: tree, kw: step.KW, kvar: step.Kvar, rootV: step.RootV, group: step.Group}
	if m.linearVoltage {
		n.rootV = levelBetweenBounds(program, step.RootV)
	}
	n.layer(own)
	return n
}

// levelBetweenBounds turns v into 2V - 1, exactly so at both ends of its range.
func levelBetweenBounds(m *lp.Model, v lp.Expr) lp.Expr {
	low, high := v.Constant, v.Constant
	for _, term := range v.Terms {
		a, b := term.Coefficient*m.Lower[term.Var], term.Coefficient*m.Upper[term.Var]
		low, high = low+min(a, b), high+max(a, b)
	}
	slope := 2 / (math.Sqrt(low) + math.Sqrt(high))
	return v.Times(slope).Plus(lp.Constant(2*math.Sqrt(low) - 1 - slope*low))
}

func (n *Node) impedance() float64 { return math.Hypot(n.R, n.X) }

// mostCurrent is ample: short of voltage collapse, lines lose less than they carry.
func (m Model) mostCurrent(n *Node) float64 {
	at := point{1.5 * n.MostKVA, 1.5 * n.MostKVA, n.VMin * n.VMin}
	return m.current(n, at).at(at)
}

// layer returns one of the flows, and writes it if that has not been done.
func (n *Network) layer(kind layerKind) *layer {
	if n.layers[kind] != nil {
		return n.layers[kind]
	}
	n.group(int(kind))
	count := len(n.tree.Nodes)
	l := &layer{p: make([]lp.Expr, count), q: make([]lp.Expr, count), v: make([]lp.Expr, count), current: make([]lp.Expr, count)}
	n.layers[kind] = l
	free := func() lp.Var { return n.m.Variable(-lp.Infinity, lp.Infinity) }
	for k := range count {
		node := &n.tree.Nodes[k]
		l.p[k], l.q[k] = free().Expr(), free().Expr()
		// The variables are the apparent loss and the voltage's deviation, both in kW or the like.
		if size := node.impedance(); size > 0 && kind == own {
			l.current[k] = n.m.Variable(0, size*n.mostCurrent(node)).Times(1 / size)
		} else if size > 0 && kind == upper {
			l.current[k] = n.m.Variable(0, lp.Infinity).Times(1 / size)
		}
		switch {
		case kind == upper:
			l.v[k] = n.layers[own].v[k]
		case k == 0:
			l.v[k] = n.rootV
		default:
			l.v[k] = free().Times(1 / n.tree.KWPerV).Plus(lp.Constant(1))
		}
	}
	l.last = lp.Var(len(n.m.Cost) - 1)
	if n.balance(l); kind != upper {
		n.dropVoltages(l)
	}
	return l
}

// balance feeds each node's load, and the lines that leave it:
//
//	S_k - after z ℓ_k = load - j shunt v_k + Σ (S_c + before z ℓ_c)      over the children c of k
func (n *Network) balance(l *layer) {
	nodes := n.tree.Nodes
	netP, netQ := make([]lp.Expr, len(nodes)), make([]lp.Expr, len(nodes))
	for k := range nodes {
		node := &nodes[k]
		netP[k].Add(l.p[k], 1)
		netQ[k].Add(l.q[k], 1)
		if netQ[k].Add(l.v[k], node.ShuntKvar); k == 0 {
			continue
		}
		netP[k].Add(l.current[k], -n.losses.after*node.R)
		netQ[k].Add(l.current[k], -n.losses.after*node.X)
		netP[node.Parent].Add(l.p[k], -1)
		netQ[node.Parent].Add(l.q[k], -1)
		netP[node.Parent].Add(l.current[k], -n.losses.before*node.R)
		netQ[node.Parent].Add(l.current[k], -n.losses.before*node.X)
	}
	for k := range nodes {
		l.balanceP, l.balanceQ = append(l.balanceP, n.m.Equal(netP[k], n.kw[k])), append(l.balanceQ, n.m.Equal(netQ[k], n.kvar[k]))
	}
}

// dropVoltages carries the voltage along each line, and through its taps:
//
//	v_k = v_i - 2(rP + xQ) + (after - before) |z|² ℓ
func (n *Network) dropVoltages(l *layer) {
	l.drop = make([]lp.Row, len(n.tree.Nodes))
	for k := 1; k < len(n.tree.Nodes); k++ {
		node := &n.tree.Nodes[k]
		v := n.tapped(l.v[node.Parent], node.Near)
		v.Add(l.p[k], -2*node.R)
		v.Add(l.q[k], -2*node.X)
		v.Add(l.current[k], (n.losses.after-n.losses.before)*(node.R*node.R+node.X*node.X))
		l.drop[k] = n.m.Equal(l.v[k].Times(n.tree.KWPerV), n.tapped(v, node.Far).Times(n.tree.KWPerV))
	}
}

// tapped returns a new expression: the voltage variable beyond a tap that multiplies V² by this much.
func (n *Network) tapped(v lp.Expr, squaredRatio float64) lp.Expr {
	if !n.linearVoltage {
		return v.Times(squaredRatio)
	}
	ratio := math.Sqrt(squaredRatio)
	v = v.Times(ratio)
	v.Constant += ratio - 1
	return v
}

// Draw is what the tree takes at its root.
func (n *Network) Draw() (kw, kvar lp.Expr) {
	if kw, kvar = n.layers[own].p[0], n.layers[own].q[0]; n.lossesApart {
		kw = kw.Plus(n.LossKW())
	}
	return kw, kvar
}

// LossKW is what its lines lose.
func (n *Network) LossKW() (kw lp.Expr) {
	for k, current := range n.layers[own].current {
		kw.Add(current, n.tree.Nodes[k].R)
	}
	return kw
}

// Prices is what one more kW and kvar of load at a node would add to the objective, and one more of its v.
func (n *Network) Prices(s *lp.Solution, node int) (perKW, perKvar, perV float64) {
	for _, l := range n.layers {
		if !l.solvedIn(s.Values) {
			continue
		}
		perKW, perKvar = perKW+s.Duals[l.balanceP[node]], perKvar+s.Duals[l.balanceQ[node]]
		if l.drop != nil && node > 0 {
			perV += s.Duals[l.drop[node]] * n.tree.KWPerV
		}
	}
	return perKW, perKvar, perV
}

// WasteRent is what a line earns by having its current at the most that the program allows.
func (n *Network) WasteRent(s *lp.Solution, node int) float64 {
	for _, term := range n.layers[own].current[node].Terms {
		return max(0, -s.ReducedCosts[term.Var]) * n.m.Upper[term.Var]
	}
	return 0
}
