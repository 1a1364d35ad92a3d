package feeder

import (
	"maps"
	"math"

	"gridwright/internal/core/lp"
)

// toggle is a choice of direction in one step: a battery charges or discharges, and the grid imports or exports.
// It needs a binary only where doing both at once pays, which is rare, so binaries come in on demand.
type toggle struct{ site, step int }

const gridToggle = -1

// fewSteps is the size up to which a day's binaries are quick to solve, even where a dispatch plan rewards waste.
const fewSteps = 48

// exclude keeps one of two variables at 0, if the program's shape says how:
//
//	in ≤ mostIn z      out ≤ mostOut (1 - z)
func (p *program) exclude(key toggle, in, out lp.Var, mostIn, mostOut float64) {
	if p.whole {
		z := p.m.Whole(0, 1)
		p.binaries[key] = z
		p.m.AtMost(in.Expr(), z.Times(mostIn))
		p.m.AtMost(out.Expr().Plus(z.Times(mostOut)), lp.Constant(mostOut))
	} else if inwards, fixed := p.positions[key]; fixed && inwards {
		p.m.SetBounds(out, 0, 0)
	} else if fixed {
		p.m.SetBounds(in, 0, 0)
	}
}

// conflicts returns the switches that a solution has both ways, each with whether it leans inwards.
func (p *program) conflicts(values []float64) map[toggle]bool {
	const bothKW = 1e-5
	found := map[toggle]bool{}
	check := func(key toggle, in, out lp.Var) {
		if min(values[in], values[out]) > bothKW {
			found[key] = values[in] > values[out]
		}
	}
	for t, x := range p.exchanges {
		if p.tradesBothWays(t) {
			check(toggle{gridToggle, t}, x.buy, x.sell)
		}
		for _, b := range p.batteriesIn(t) {
			if b.lossy() {
				check(toggle{b.site, t}, b.charge[t-b.first].Terms[0].Var, b.discharge[t-b.first].Terms[0].Var)
			}
		}
	}
	return found
}

// Realise turns a relaxed outcome into one that can be run, and that follows its dispatch plan in the true flows. Where
// switches are both ways it tries the way that each leans and, if that costs more and it is to be thorough, binaries.
func (o *Operator) Realise(request Request, relaxed *Outcome, thorough bool) (*Outcome, error) {
	if anchored := request.Around != nil; anchored && !relaxed.Runs() {
		request.Around = nil
		var err error
		if relaxed, err = o.Operate(request); err != nil {
			return nil, err
		}
	}
	missesPlan := relaxed.meters != nil && relaxed.Runs() && relaxed.Cost > relaxed.Relaxed+request.Tolerance/2
	if !relaxed.Conflicted() && !missesPlan {
		return relaxed, nil
	}
	request.toRun = true
	o.wire(request.Capacity)
	best, err := o.follow(request, relaxed, relaxed.conflicts)
	if err == nil && relaxed.Cost <= best.Cost && relaxed.Runs() {
		return relaxed, nil
	}
	thorough = thorough && relaxed.Conflicted() && (!o.day.Tied || o.steps <= 3*fewSteps)
	mostIntegerSolves := 8
	if o.day.Tied && o.steps > fewSteps {
		mostIntegerSolves = 1
	}
	bound, latest := relaxed.Relaxed, best
	for solves := 0; thorough && err == nil && best.Cost > bound+2*request.Tolerance && solves < mostIntegerSolves; solves++ {
		var positions map[toggle]bool
		if positions, bound, err = o.choosePositions(request, latest); err != nil || positions == nil {
			break
		}
		if latest, err = o.follow(request, relaxed, positions); err == nil && latest.Cost < best.Cost {
			best = latest
		}
	}
	return best, err
}

// follow fixes these switches, and then each one that the solution goes on to have both ways.
func (o *Operator) follow(request Request, relaxed *Outcome, positions map[toggle]bool) (*Outcome, error) {
	out := &Outcome{Capacity: request.Capacity, local: relaxed.local, meters: relaxed.meters, conflicts: positions}
	s := shape{positions: map[toggle]bool{}}
	for first := true; first || len(out.conflicts) > 0; first = false {
		for key := range out.conflicts {
			o.exclusive[key.step] = o.exclusive[key.step] || key.site > gridToggle
			o.betweenTaps[key.step] = o.betweenTaps[key.step] || key.site < gridToggle
		}
		maps.Copy(s.positions, out.conflicts)
		s.local, s.meters = out.local, out.meters
		result, err := o.settle(request, s, followFlows)
		if err != nil {
			return nil, err
		}
		out.take(result)
	}
	out.Cuts, out.Relaxed = relaxed.Cuts, relaxed.Relaxed
	return out, nil
}

// choosePositions solves the day with its binaries. It returns nil if there is no solution.
func (o *Operator) choosePositions(request Request, around *Outcome) (positions map[toggle]bool, bound float64, err error) {
	p := o.buildAlone(shape{whole: true, local: around.local, meters: around.meters}, request.Capacity)
	for _, placed := range p.rows {
		placed.usage.lastUsed = o.visits // any of them may be what rules a position out
	}
	options := lp.IntegerOptions{AbsoluteGap: request.Tolerance / 2, Seconds: o.feeder.SecondsLeft()}
	if o.day.Tied {
		options.Nodes = 50 // a good solution comes early, and the proof may never
	}
	s, err := o.feeder.solver.SolveInteger(&p.m.Matrix, options)
	if err != nil || s.Values == nil {
		return nil, math.Inf(1), err
	}
	positions = map[toggle]bool{}
	for key, z := range p.binaries {
		positions[key] = s.Values[z] > 0.5
	}
	return positions, s.Bound, nil
}
