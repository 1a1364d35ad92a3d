package powerflow

import (
	"math"
	"math/cmplx"

	"gridwright/internal/core/study"
)

// Circuit is a tree that is ready for many exact power flows. Each starts from the voltages that it holds.
type Circuit struct {
	Tree study.Tree
	// Voltage is in p.u., and Current is that in the series impedance from the parent, in kVA at 1 p.u. Both are by
	// position in the tree. The root's current is all that the tree draws.
	Voltage, Current []complex128

	sections []section
}

type section struct {
	impedance                  complex128
	susceptance, overNear, far float64
}

// NewCircuit prepares a tree.
func NewCircuit(c *study.Case, tree study.Tree) *Circuit {
	n := &Circuit{Tree: tree, Voltage: make([]complex128, len(tree)), Current: make([]complex128, len(tree)), sections: make([]section, len(tree))}
	for k, b := range susceptances(c, tree) {
		if n.sections[k].susceptance = b; k > 0 {
			near, far := ratios(c, tree[k])
			line := &c.Lines[tree[k].Line]
			n.sections[k] = section{complex(line.R, line.X), b, 1 / near, far}
		}
	}
	return n
}

// Flatten gives every bus the root's voltage, which is the start when nothing better is known.
func (n *Circuit) Flatten(rootVoltage float64) {
	for k := range n.Voltage {
		n.Voltage[k] = complex(rootVoltage, 0)
	}
}

// Sweep improves the flow once, given each bus's net load. It returns the most that a voltage moved.
func (n *Circuit) Sweep(loads []complex128) (change float64) {
	tree, voltage, current := n.Tree, n.Voltage, n.Current
	for k, v := range voltage {
		current[k] = (scaled(cmplx.Conj(loads[tree[k].Bus]), 1/squaredSize(v)) + complex(0, n.sections[k].susceptance)) * v
	}
	for k := len(tree) - 1; k > 0; k-- {
		s := &n.sections[k]
		current[k] = scaled(current[k], s.far)
		current[tree[k].Parent] += scaled(current[k], s.overNear)
	}
	total := 0.0 // carries a NaN, which the comparison would drop
	for k := 1; k < len(tree); k++ {
		s := &n.sections[k]
		v := scaled(scaled(voltage[tree[k].Parent], s.overNear)-s.impedance*current[k], s.far)
		moved := squaredSize(v - voltage[k])
		if voltage[k], total = v, total+moved; moved > change {
			change = moved
		}
	}
	if math.IsNaN(total) {
		return total
	}
	return math.Sqrt(change)
}

// Solve sweeps until no voltage moves by more than the tolerance.
func (n *Circuit) Solve(loads []complex128, tolerance float64) error {
	for range mostSweeps {
		change := n.Sweep(loads)
		if change < tolerance {
			return nil
		}
		if math.IsNaN(change) {
			break
		}
	}
	return ErrNoSolution
}

// Import is what the tree takes at its root.
func (n *Circuit) Import() complex128 { return n.Voltage[0] * cmplx.Conj(n.Current[0]) }

// Draw adds the losses to that.
func (n *Circuit) Draw() Draw {
	draw := Draw{Power: n.Import()}
	for k := 1; k < len(n.Tree); k++ {
		draw.LossKW += real(n.sections[k].impedance) * squaredSize(n.Current[k])
	}
	return draw
}
