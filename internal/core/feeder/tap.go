package feeder

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// tapToggle is the switch that has a step's tap at a position or above it, and not below.
func tapToggle(position, step int) toggle { return toggle{gridToggle - position, step} }

// addTap returns the squared voltage at which the grid feeds one step:
//
//	tap_min² ≤ v ≤ tap_max²
//
// Between the positions of a tap changer that has them, v is like a battery that is both ways: see switches.go.
func (p *program) addTap(step int) lp.Expr {
	v := lp.Constant(p.slackV())
	if !p.c.HasTapChanger() {
		return v
	}
	low, high, positions := p.c.TapMin, p.c.TapMax, p.c.TapPositions
	for k := 1; k < len(positions); k++ {
		if above, fixed := p.positions[tapToggle(k, step)]; fixed && above {
			low = max(low, positions[k])
		} else if fixed {
			high = min(high, positions[k-1])
		}
	}
	// As two variables it rests at slack_voltage_pu when nothing depends on it.
	scale := p.circuits[step][0].kwPerV
	least, most := scale*(square(low)-p.slackV()), scale*(square(high)-p.slackV())
	v.Add(p.m.Variable(max(least, 0), max(most, 0)).Expr(), 1/scale)
	v.Add(p.m.Variable(max(-most, 0), max(-least, 0)).Expr(), -1/scale)
	if p.whole && p.betweenTaps[step] {
		p.holdToPositions(step, v, scale)
	}
	return v
}

// holdToPositions has a binary for each position but the lowest:
//
//	v = V₀² + Σ (Vₖ² - Vₖ₋₁²) zₖ      zₖ ≤ zₖ₋₁
func (p *program) holdToPositions(step int, v lp.Expr, scale float64) {
	positions := p.c.TapPositions
	reached, below := lp.Constant(square(positions[0])), lp.Constant(1)
	for k := 1; k < len(positions); k++ {
		z := p.m.Whole(0, 1)
		p.m.AtMost(z.Expr(), below)
		reached.Add(z.Expr(), square(positions[k])-square(positions[k-1]))
		p.binaries[tapToggle(k, step)], below = z, z.Expr()
	}
	p.m.Equal(v.Times(scale), reached.Times(scale))
}

// addTapConflicts finds the steps whose tap lies between two positions. Each leans away from the nearer voltage limit.
func (r *refinement) addTapConflicts(found map[toggle]bool) {
	const onPosition = 1e-7
	for t := 0; t < r.steps && r.c.TapPositions != nil; t++ {
		voltage := math.Sqrt(r.rootV[t][0].At(r.solution.Values))
		k, _ := slices.BinarySearch(r.c.TapPositions, voltage-onPosition)
		if k == 0 || k == len(r.c.TapPositions) || r.c.TapPositions[k] < voltage+onPosition {
			continue
		}
		fed := r.circuits[t][0]
		flow := fed.Solve(r.netLoads(t, r.solution.Values), square(voltage))
		above, below := math.Inf(1), math.Inf(1)
		for _, l := range fed.limits {
			if bus := &r.c.Buses[fed.Nodes[l.node].Bus]; l.kind == LowVoltage {
				above, below = min(above, square(bus.VMax)-flow.V[l.node]), min(below, flow.V[l.node]-square(bus.VMin))
			}
		}
		found[tapToggle(k, t)] = below < above
	}
}
