package branchflow

import "math"

// Quantity is a weighted sum of one node's flow and voltages. At the root, P and Q are the circuit's whole draw.
type Quantity struct {
	Node        int
	P, Q        float64
	V, SendingV float64
	EachV       []float64 // by node, if the sum takes in other nodes' voltages
}

// Value is the quantity's size in this flow.
func (f *Flow) Value(g Quantity) float64 {
	value := g.P*f.P[g.Node] + g.Q*f.Q[g.Node] + g.V*f.V[g.Node]
	for k, weight := range g.EachV {
		value += weight * f.V[k]
	}
	if g.SendingV != 0 {
		value += g.SendingV * f.SendingV(g.Node)
	}
	return value
}

// Tangent is a quantity to first order: Σ PerKW·kW + PerKvar·kvar over the buses' loads, + PerRootV·v.
// It needs no constant, since the equations are homogeneous.
type Tangent struct {
	PerKW, PerKvar []float64 // by bus; 0 outside the circuit
	PerRootV       float64
	// PerV is the effect of a change in each bus's v, and PerFeedingV the part of its parent's that passes through its
	// line. They are kept only where there are candidate lines to be valued.
	PerV, PerFeedingV []float64
	// Everywhere means that the quantity is at or above the tangent for all loads, not just near this flow.
	Everywhere bool
}

// At evaluates the tangent.
func (t *Tangent) At(loads Loads, rootV float64) float64 {
	value := t.PerRootV * rootV
	for bus, perKW := range t.PerKW {
		value += perKW*loads.KW[bus] + t.PerKvar[bus]*loads.Kvar[bus]
	}
	return value
}

// Tangent linearises a quantity at this flow, for a network of this many buses.
// Its slices may be shared, and must not be changed.
func (f *Flow) Tangent(g Quantity, buses int) Tangent {
	if g.Node != 0 || g.P != 1 || g.Q != 0 || g.V != 0 || g.SendingV != 0 || g.EachV != nil {
		return f.tangentFrom(f.adjoint(g), buses)
	}
	if f.draw == nil { // this one is asked for again and again
		f.draw = new(f.tangentFrom(f.adjoint(g), buses))
	}
	return *f.draw
}

// TangentWithDraw linearises the quantity plus the least multiple of the circuit's active draw that makes the tangent
// hold everywhere, if any does. Extra loss may lower the quantity, but then it raises the draw by enough to make up.
func (f *Flow) TangentWithDraw(g Quantity, buses int) (t Tangent, multiple float64) {
	own, draw := f.adjoint(g), f.adjoint(Quantity{P: 1})
	for k, cone := range own.cone {
		if cone < 0 && draw.cone[k] > 0 {
			multiple = max(multiple, -cone/draw.cone[k])
		}
	}
	multiple *= 1 + 1e-6 // clear of rounding
	for i := range own.all {
		own.all[i] += multiple * draw.all[i]
	}
	return f.tangentFrom(own, buses), multiple
}

// multipliers holds λP, λQ, λv, μ and each line's part in its parent's λv by node, as parts of one array.
type multipliers struct{ all, perP, perQ, perV, cone, perFeedingV []float64 }

// adjoint solves, with a = near and f = far:
//
//	λv_i = w_v - shunt λQ_i + Σ_k (f a λv_k - μ_k ℓ_k / v_i)        over the children k of i
//	λP_k = w_P + λP_i - 2 r f λv_k + 2 μ_k P_k / (a v_i)            and likewise for Q, with x
//	μ_k  = r λP_k + x λQ_k + (r² + x²) f λv_k
func (f *Flow) adjoint(g Quantity) multipliers {
	c := f.circuit
	nodes, n := c.Nodes, len(c.Nodes)
	store := make([]float64, 5*n)
	perP, perQ, perV, cone, perFeedingV := store[:n], store[n:2*n], store[2*n:3*n], store[3*n:4*n], store[4*n:]
	if g.Node == 0 {
		perP[0], perQ[0] = g.P, g.Q
	}
	for range mostSweeps {
		for k := range nodes {
			perV[k] = -nodes[k].shunt * perQ[k]
		}
		perV[g.Node] += g.V
		for k, weight := range g.EachV {
			perV[k] += weight
		}
		for k := n - 1; k > 0; k-- {
			node := &nodes[k]
			if perFeedingV[k] = node.far*node.near*perV[k] - cone[k]*f.current[k]/f.V[node.Parent]; k == g.Node {
				perFeedingV[k] += g.SendingV * node.near
			}
			perV[node.Parent] += perFeedingV[k]
		}
		change, size := 0.0, 0.0
		for k := 1; k < n; k++ {
			node := &nodes[k]
			pull, drop := 2*cone[k]/(node.near*f.V[node.Parent]), node.far*perV[k]
			if !c.ac {
				pull = 0
			}
			p := perP[node.Parent] - 2*node.r*drop + pull*f.P[k]
			q := perQ[node.Parent] - 2*node.x*drop + pull*f.Q[k]
			if k == g.Node {
				p, q = p+g.P, q+g.Q
			}
			change += math.Abs(p-perP[k]) + math.Abs(q-perQ[k])
			size += math.Abs(p) + math.Abs(q)
			perP[k], perQ[k] = p, q
			if c.ac {
				cone[k] = node.r*p + node.x*q + (node.r*node.r+node.x*node.x)*drop
			}
		}
		if f.settled(change, 10*size) {
			break
		}
	}
	return multipliers{store, perP, perQ, perV, cone, perFeedingV}
}

func (f *Flow) tangentFrom(m multipliers, buses int) Tangent {
	nodes := f.circuit.Nodes
	byBus := make([]float64, 2*buses)
	t := Tangent{PerKW: byBus[:buses], PerKvar: byBus[buses:], PerRootV: m.perV[0]}
	lowest, highest := 0.0, 0.0
	for k := range nodes {
		t.PerKW[nodes[k].Bus], t.PerKvar[nodes[k].Bus] = m.perP[k], m.perQ[k]
		if cone := m.cone[k]; cone < lowest { // the built-in min and max are calls here
			lowest = cone
		} else if cone > highest {
			highest = cone
		}
	}
	if f.circuit.pricesLines {
		t.PerV, t.PerFeedingV = make([]float64, buses), make([]float64, buses)
		for k := range nodes {
			t.PerV[nodes[k].Bus], t.PerFeedingV[nodes[k].Bus] = m.perV[k], m.perFeedingV[k]
		}
	}
	t.Everywhere = lowest >= -1e-9*highest
	return t
}
