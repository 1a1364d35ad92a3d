// Package powerflow solves the exact AC power flow of a radial network, in complex voltages and currents.
//
// It shares no algebra with the planning model, which works in squared voltages and branch powers, so that
// replaying a plan here is a check on that model and not a repeat of it.
package powerflow

import (
	"errors"
	"math"
	"math/cmplx"

	"gridwright/internal/core/study"
)

// State is the network's voltages and flows. Solving a tree fills in its own buses and lines.
type State struct {
	Voltage []float64    // p.u., by bus
	Power   []complex128 // kW and kvar into the series impedance, from the from end towards the to end, by line
	LoadKVA []float64    // what counts against a line's rating
}

// NewState returns a state in which nothing flows.
func NewState(c *study.Case) *State {
	return &State{Voltage: make([]float64, len(c.Buses)), Power: make([]complex128, len(c.Lines)), LoadKVA: make([]float64, len(c.Lines))}
}

// Draw is what a tree takes at its root, and the part of that which its lines lose.
type Draw struct {
	Power  complex128
	LossKW float64
}

// Method solves one tree, given each bus's net load in kW and kvar, and the root's voltage.
type Method func(c *study.Case, tree study.Tree, loads []complex128, rootVoltage float64, state *State) (Draw, error)

// ErrNoSolution means that the network cannot carry the loads at any voltage.
var ErrNoSolution = errors.New("the power flow has no solution: the loads are beyond what the network can carry")

// ratios returns the turns ratio at the parent's end of a branch's line, and at its own.
func ratios(c *study.Case, b study.Branch) (near, far float64) {
	line := &c.Lines[b.Line]
	if line.From == b.Bus {
		return 1, line.Tap
	}
	return line.Tap, 1
}

// susceptances returns the kvar that each position in the tree produces at 1 p.u. An island's is ignored.
func susceptances(c *study.Case, tree study.Tree) []float64 {
	b := make([]float64, len(tree))
	if tree[0].Bus != c.Root {
		return b
	}
	for k, branch := range tree {
		if b[k] += c.Buses[branch.Bus].ShuntKvar; k > 0 {
			near, far := ratios(c, branch)
			half := c.Lines[branch.Line].ChargingKvar / 2
			b[branch.Parent] += half / (near * near)
			b[k] += half / (far * far)
		}
	}
	return b
}

const (
	mostSweeps = 1000
	converged  = 1e-11
)

// Exact is the AC power flow, by summing currents towards the root and dropping voltages away from it.
func Exact(c *study.Case, tree study.Tree, loads []complex128, rootVoltage float64, state *State) (Draw, error) {
	circuit := NewCircuit(c, tree)
	circuit.Flatten(rootVoltage)
	if err := circuit.Solve(loads, converged); err != nil {
		return Draw{}, err
	}
	voltage, current := circuit.Voltage, circuit.Current
	for k, branch := range tree {
		if state.Voltage[branch.Bus] = Size(voltage[k]); k == 0 {
			continue
		}
		line := &c.Lines[branch.Line]
		state.Power[branch.Line] = scaled(voltage[branch.Parent], 1/line.Tap) * cmplx.Conj(current[k])
		if line.From == branch.Bus {
			state.Power[branch.Line] = -scaled(voltage[k], 1/line.Tap) * cmplx.Conj(current[k])
		}
		state.LoadKVA[branch.Line] = Size(current[k])
	}
	return circuit.Draw(), nil
}

// Size is cmplx.Abs, without its slow guard against overflow.
func Size(z complex128) float64 { return math.Sqrt(squaredSize(z)) }

func scaled(z complex128, k float64) complex128 { return complex(k*real(z), k*imag(z)) }
func squaredSize(z complex128) float64          { return real(z)*real(z) + imag(z)*imag(z) }

// Lossless is the flow that the linear model assumes: each line carries just what lies beyond it.
func Lossless(c *study.Case, tree study.Tree, loads []complex128, rootVoltage float64, state *State) (Draw, error) {
	susceptance := susceptances(c, tree)
	squared, beyond := make([]float64, len(tree)), make([]complex128, len(tree))
	for k := range squared {
		squared[k] = rootVoltage * rootVoltage
	}
	for sweep, change := 0, 1.0; !(change < converged); sweep++ {
		if sweep == mostSweeps || math.IsNaN(change) {
			return Draw{}, ErrNoSolution
		}
		for k, branch := range tree {
			beyond[k] = loads[branch.Bus] - complex(0, susceptance[k]*squared[k])
		}
		for k := len(tree) - 1; k > 0; k-- {
			beyond[tree[k].Parent] += beyond[k]
		}
		change = 0
		for k := 1; k < len(tree); k++ {
			near, far := ratios(c, tree[k])
			line := &c.Lines[tree[k].Line]
			v := far * far * (squared[tree[k].Parent]/(near*near) - 2*real(complex(line.R, -line.X)*beyond[k]))
			change += math.Abs(v - squared[k])
			squared[k] = v
		}
	}
	for k, branch := range tree {
		if state.Voltage[branch.Bus] = math.Sqrt(max(squared[k], 0)); k == 0 {
			continue
		}
		state.Power[branch.Line], state.LoadKVA[branch.Line] = beyond[k], math.Sqrt(squaredSize(beyond[k]))
		if c.Lines[branch.Line].From == branch.Bus {
			state.Power[branch.Line] = -beyond[k]
		}
	}
	return Draw{Power: beyond[0]}, nil
}
