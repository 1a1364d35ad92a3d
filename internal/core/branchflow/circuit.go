// Package branchflow gives the planning model its network, outside the linear program.
//
// On a tree, the loads fix every flow and voltage, and a sweep finds them in microseconds. With v the squared
// voltage and ℓ the squared current, for the line from bus i to bus k:
//
//	v_k = v_i - 2(rP + xQ) + (r² + x²)ℓ      ℓ = (P² + Q²) / v_i      bus k receives P - rℓ and Q - xℓ
//
// A second sweep, of the adjoint equations, gives the gradient of any Quantity with respect to all loads. Its
// multipliers on the equations for ℓ say whether that tangent holds everywhere: if none is negative, the tangent
// is a sum of tangents to the convex cones ℓ ≥ (P² + Q²) / v, and so no power flow falls below it.
package branchflow

import (
	"math"
	"slices"

	"gridwright/internal/core/study"
)

// Node is a bus together with the line that feeds it.
type Node struct {
	study.Branch
	Backward bool // the line's from end is this bus

	r, x      float64
	near, far float64 // what a tap multiplies v by, at the parent's end and at this one
	shunt     float64 // kvar at 1 p.u.
}

// Circuit is one connected part of the network.
type Circuit struct {
	Nodes  []Node
	Island bool

	places                  []int // by bus: its node, plus 1
	ac, shunts, pricesLines bool
}

// New prepares a tree for sweeps. An island has no line charging or shunts, so that it can always go dark.
func New(c *study.Case, tree study.Tree) *Circuit {
	circuit := &Circuit{Nodes: make([]Node, len(tree)), Island: tree[0].Bus != c.Root, ac: c.AC,
		pricesLines: slices.ContainsFunc(c.Lines, func(l study.Line) bool { return l.Candidate })}
	circuit.places = make([]int, len(c.Buses))
	for k, branch := range tree {
		n := &circuit.Nodes[k]
		circuit.places[branch.Bus] = k + 1
		*n = Node{Branch: branch, near: 1, far: 1, shunt: c.Buses[branch.Bus].ShuntKvar}
		if k == 0 {
			continue
		}
		line := &c.Lines[branch.Line]
		n.r, n.x, n.Backward = line.R, line.X, line.From == branch.Bus
		if n.Backward {
			n.far = line.Tap * line.Tap
		} else {
			n.near = 1 / (line.Tap * line.Tap)
		}
		n.shunt += line.ChargingKvar / 2 / n.far
		circuit.Nodes[n.Parent].shunt += line.ChargingKvar / 2 * n.near
	}
	for k := range circuit.Nodes {
		if circuit.Island {
			circuit.Nodes[k].shunt = 0
		}
		circuit.shunts = circuit.shunts || circuit.Nodes[k].shunt != 0
	}
	return circuit
}

// Find returns a bus's node, or -1 if the bus is not in the circuit.
func (c *Circuit) Find(bus int) int { return c.places[bus] - 1 }

// Holds reports whether a bus is in the circuit.
func (c *Circuit) Holds(bus int) bool { return c.places[bus] > 0 }

// Parameters returns the impedance and the taps of the line that feeds a node, and the node's shunt.
func (n *Node) Parameters() (r, x, near, far, shuntKvar float64) {
	return n.r, n.x, n.near, n.far, n.shunt
}

// Impedance is the size of the series impedance that feeds a node.
func (n *Node) Impedance() float64 { return math.Hypot(n.r, n.x) }

// Flow is a circuit's state, by node. At the root, P and Q are what the circuit draws in all.
type Flow struct {
	P, Q, V []float64
	// Collapsed means that the loads have no power flow, and that this is the flow of the most that has one.
	Collapsed bool

	circuit *Circuit
	current []float64 // ℓ
	rough   bool
	draw    *Tangent // of P at the root, once it has been taken
}

// SendingV is the squared voltage at the parent's end of a node's line.
func (f *Flow) SendingV(node int) float64 {
	n := &f.circuit.Nodes[node]
	return n.near * f.V[n.Parent]
}

// Loads holds each bus's net load, by bus.
type Loads struct{ KW, Kvar []float64 }

const (
	mostSweeps   = 200
	converged    = 1e-9
	roughly      = 1e-4
	collapsedV   = 0.09
	halvingSteps = 10
)

func (c *Circuit) newFlow() *Flow {
	n := len(c.Nodes)
	store := make([]float64, 4*n)
	return &Flow{P: store[:n], Q: store[n : 2*n], V: store[2*n : 3*n], current: store[3*n:], circuit: c}
}

// Solve finds the flow with the root at this squared voltage.
func (c *Circuit) Solve(loads Loads, rootV float64) *Flow { return c.newFlow().solve(loads, rootV) }

// Estimate is Solve in fewer sweeps, for a flow and tangents that only steer.
func (c *Circuit) Estimate(loads Loads, rootV float64) *Flow {
	f := c.newFlow()
	f.rough = true
	return f.solve(loads, rootV)
}

// settled reports whether a sweep changed little enough to be the last.
func (f *Flow) settled(change, size float64) bool {
	return change <= converged*size || f.rough && change <= roughly*size
}

func (f *Flow) solve(loads Loads, rootV float64) *Flow {
	if f.sweep(loads, 1, rootV) {
		return f
	}
	carried, step := 0.0, 0.5
	for tries := 0; tries < halvingSteps || carried < 1000*step && tries < 60; tries, step = tries+1, step/2 {
		if f.sweep(loads, carried+step, rootV) {
			carried += step
		}
	}
	f.sweep(loads, carried, rootV)
	f.Collapsed = true
	return f
}

// Adopt returns a point at which to take tangents, in which each bus has the flow and the voltage that it has in one of
// these flows. They may be those of other lines, so it need not be a flow of this circuit.
func (c *Circuit) Adopt(flows []*Flow) *Flow {
	f := c.newFlow()
	for k := range c.Nodes {
		f.V[k] = 1
		for _, other := range flows {
			if at := other.circuit.Find(c.Nodes[k].Bus); at >= 0 {
				f.P[k], f.Q[k], f.V[k] = other.P[at], other.Q[at], other.V[at]
			}
		}
		if k > 0 && c.ac {
			f.current[k] = (f.P[k]*f.P[k] + f.Q[k]*f.Q[k]) / f.SendingV(k)
		}
	}
	return f
}

func (f *Flow) sweep(loads Loads, share, rootV float64) bool {
	c := f.circuit
	nodes := c.Nodes
	for k := range nodes {
		f.V[k], f.current[k] = rootV, 0
	}
	for range mostSweeps {
		for k := range nodes {
			n := &nodes[k]
			f.P[k] = share*loads.KW[n.Bus] + n.r*f.current[k]
			f.Q[k] = share*loads.Kvar[n.Bus] + n.x*f.current[k] - n.shunt*f.V[k]
		}
		for k := len(nodes) - 1; k > 0; k-- {
			f.P[nodes[k].Parent] += f.P[k]
			f.Q[nodes[k].Parent] += f.Q[k]
		}
		change := 0.0
		for k := 1; k < len(nodes); k++ {
			n := &nodes[k]
			sending := n.near * f.V[n.Parent]
			if c.ac {
				f.current[k] = (f.P[k]*f.P[k] + f.Q[k]*f.Q[k]) / sending
			}
			v := n.far * (sending - 2*(n.r*f.P[k]+n.x*f.Q[k]) + (n.r*n.r+n.x*n.x)*f.current[k])
			if c.ac && !(v > collapsedV && v < 1/collapsedV) {
				return false
			}
			change += math.Abs(v - f.V[k])
			f.V[k] = v
		}
		if f.settled(change, 1) || !c.ac && !c.shunts {
			return true
		}
	}
	return false
}
