package solve

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

const (
	dust         = 1e-6
	mostDescents = 60
	// firstStride is the saving that the first step aims for, as a share of the cost. Cuts taken with nothing built
	// promise far too much from building everything.
	firstStride = 0.02
	// roughest is the distance from the bound, as a share of the cost, beyond which days are solved no more roughly.
	roughest = 0.1
)

// descent is the state of the level method.
type descent struct {
	*search
	whole  bool
	centre []float64
	cost   float64 // of the centre; it may be infinite
	stride float64
	fixed  []lp.Var
	idle   int // steps since the last that gained much
}

// descend minimises over the continuous choices by the level method, starting from a centre of known cost. With whole,
// the master's whole numbers are fixed, so every point is a plan. Otherwise only its lines are; and where it has none
// to choose, its bound is the search's.
func (s *search) descend(centre []float64, cost float64, whole bool) (best []float64, err error) {
	d := descent{search: s, whole: whole, centre: centre, cost: cost, stride: firstStride * s.scale, fixed: s.master.wholeChoices()}
	if !whole {
		d.fixed = s.investment.LineChoices
	}
	defer func() { s.master.fix(nil, nil); s.likely = 0 }()
	for range mostDescents {
		lowest, err := d.lowest()
		if err != nil || lowest.values == nil || d.cost-lowest.bound <= d.enough() || s.excludes(lowest.bound) {
			return d.centre, err
		}
		if onwards, err := d.step(lowest); err != nil || !onwards {
			return d.centre, err
		}
	}
	return d.centre, nil
}

// enough is the distance from the master's bound at which the descent ends.
func (d *descent) enough() float64 {
	if d.whole {
		return d.slack() / 2
	}
	return 2 * d.slack()
}

// lowest minimises the master. While the continuous sites that are open have much to give, it keeps the others closed:
// cuts see little but the sums of like sites' sizes, and would lure a plan into power at one and energy at another.
func (d *descent) lowest() (proposal, error) {
	if err := d.refreshMaster(); err != nil {
		return proposal{}, err
	}
	relax := func(fixed []lp.Var) (proposal, error) {
		d.master.fix(fixed, d.centre)
		return d.master.relax(d.clock.secondsLeft())
	}
	free, err := relax(d.fixed)
	if err == nil && len(d.fixed) == 0 {
		d.raiseBound(free.bound)
	}
	closed := d.investment.ClosedSites(d.centre)
	if err != nil || d.whole || closed == nil || math.IsInf(d.cost, 1) {
		return free, err
	}
	narrow, err := relax(slices.Concat(d.fixed, closed))
	if err != nil || narrow.values != nil && d.cost-narrow.bound > max(d.enough(), d.stride/10) && !d.excludes(narrow.bound) {
		return narrow, err
	}
	d.master.fix(d.fixed, d.centre)
	return free, nil
}

// step evaluates the nearest point that promises a stride's saving, and reports whether that taught anything.
func (d *descent) step(lowest proposal) (onwards bool, err error) {
	next, aim := lowest.values, d.cost
	if math.IsInf(aim, 1) {
		aim = d.baselineCost
	}
	gap := aim - lowest.bound
	promised := min(0.7*gap, max(d.stride, min(0.3*gap, firstStride*math.Abs(aim))))
	if (!math.IsInf(gap, 0) || math.IsInf(aim, 1)) && (gap > 3*d.enough() || !d.whole && d.master.bends()) && !d.master.holdsDays {
		floor, level := aim-1.5*promised, aim-promised
		if math.IsInf(aim, 1) {
			floor, level = -aim, aim
		}
		near, err := d.master.nearest(d.centre, floor, level, sparseSteps)
		if err != nil {
			return false, err
		} else if near != nil {
			next = near
		}
	}
	cuts := d.cutsMade
	got, err := d.evaluate(next, d.whole, min(d.cost-lowest.bound, roughest*min(d.scale, math.Abs(aim))))
	if err != nil {
		return false, err
	}
	if gain := max(aim-got, 0); !math.IsInf(got, 1) && !math.IsInf(aim, 1) && promised > 0 {
		d.stride = max(3*min(gain, promised)*min(gain/promised, 1), gain/2, promised/4, d.enough())
	}
	if d.idle++; aim-got > d.slack()/2 || math.IsInf(d.cost, 1) {
		d.idle = 0
	}
	// Among many sites the centre is good long before the cuts can show it, and rounding it needs no bound.
	stalled := !d.whole && d.master.bends() && d.idle >= 2 && gap < 5*d.enough()
	onwards = !stalled && (got < d.cost || d.cutsMade > cuts) && !(d.whole && d.mustHold())
	if got < d.cost || math.IsInf(d.cost, 1) {
		if d.centre, d.cost = next, got; !d.whole && d.best != nil {
			d.likely = max(got, d.best.cost/10)
		}
	}
	return onwards, nil
}
