package audit

import (
	"math"
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
)

// SolveRegulated is an exact Solve in which the tap changer, if there is one, keeps the buses within their voltage
// limits as well as it can.
func (n *Network) SolveRegulated(day *study.Day, step int, injections []plan.Injection) *Step {
	c := n.c
	if !c.HasTapChanger() {
		return n.Solve(powerflow.Exact, day, step, injections)
	}
	const rounds = 4 // the buses follow the substation nearly one for one
	injections = slices.Concat([]plan.Injection{{Asset: plan.Asset{Kind: plan.Grid, Index: c.Slack}, VoltagePU: c.TapMax}}, injections)
	for round, tap := 1, &injections[0].VoltagePU; ; round++ {
		s := n.Solve(powerflow.Exact, day, step, injections)
		above, below := math.Inf(1), math.Inf(1)
		for _, branch := range s.onGrid[1:] {
			if bus := &c.Buses[branch.Bus]; !bus.Inner && !c.Supplies(branch) {
				above, below = min(above, bus.VMax-s.Voltage[branch.Bus]), min(below, s.Voltage[branch.Bus]-bus.VMin)
			}
		}
		if !s.Solved || min(above, below) >= 0 || round == rounds {
			return s
		}
		*tap = c.NearestTap(*tap + (above-below)/2)
	}
}
