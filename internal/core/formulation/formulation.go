// Package formulation writes a radial network into a linear program, as the published planning models do.
//
// All of them are one set of branch equations, and differ in three things: what stands for the voltage, where a line's
// losses are drawn, and which convex function of the flow bounds the squared current ℓ from below. That function comes
// in as tangent cuts. So does every limit, once a solution breaks it.
package formulation

import "gridwright/internal/core/study"

// Node is a bus together with the line that feeds it. Impedance is per unit on 1 kVA.
type Node struct {
	Parent     int
	R, X       float64
	Near, Far  float64 // what a tap multiplies v by, at the parent's end and at this one
	ShuntKvar  float64
	VMin, VMax float64
	Held       bool // a substation, whose voltage has no limits to keep
	RatingKVA  float64
	// UsualKW and UsualKvar are the largest flows before anything is built, and MostKVA the largest under any plan.
	UsualKW, UsualKvar, MostKVA float64
}

// Tree is a connected network, with every node after its parent.
type Tree struct {
	Nodes []Node
	// KWPerV turns a squared voltage into roughly the load that would move it that far, so that all rows are in kW.
	KWPerV float64
}

// Model is one formulation.
type Model struct {
	// current returns the tangent, at a flow, of the function that bounds ℓ.
	current func(n *Node, at point) plane
	losses  lossShares
	// linearVoltage puts 2V - 1 in the place of v = V².
	linearVoltage bool
	// lossesApart adds the active losses to the tree's draw. No line carries them, and no limit counts them.
	lossesApart bool
	augmented   bool
}

// lossShares says how much of a line's losses is drawn before the point at which its flow is counted, and after it.
type lossShares struct{ before, after float64 }

// New returns the formulation that a case asks for, which must be a published one.
func New(f study.Formulation) Model {
	switch f.Model {
	case study.PiecewiseLinear:
		return piecewiseLinear(f.LossPieces)
	case study.VoltageAngle:
		return voltageAngle(f.LossPieces)
	case study.Rectangular:
		return rectangular()
	case study.AugmentedCone:
		return augmentedCone()
	}
	return cone()
}

// point is a line's flow, and the squared voltage where it is counted.
type point struct{ p, q, v float64 }

// plane is a linear function of a point.
type plane struct{ p, q, v, constant float64 }

func (f plane) at(x point) float64 { return f.p*x.p + f.q*x.q + f.v*x.v + f.constant }

func (f plane) times(k float64) plane { return plane{k * f.p, k * f.q, k * f.v, k * f.constant} }

// level is the model's voltage variable at a voltage in p.u.
func (m Model) level(voltage float64) float64 {
	if m.linearVoltage {
		return 2*voltage - 1
	}
	return voltage * voltage
}
