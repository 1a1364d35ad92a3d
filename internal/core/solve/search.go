package solve

import (
	"math"
	"slices"
	"time"

	"gridwright/internal/core/feeder"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

type search struct {
	Options
	c      *study.Case
	solver lp.Solver
	clock  clock
	feeder *feeder.Feeder
	days   []*day

	master *master
	stale  bool // the master must be written afresh

	scale       float64 // the size of the total cost
	totalWeight float64
	cutsMade    int
	// thorough is set once cuts have nothing more to give: from then on a plan's switches are solved with binaries.
	thorough bool

	baseline     *plan.Plan
	baselineCost float64
	best         *incumbent
	// anchor is the plan at which local tangents are taken. While it is nil they follow each plan in turn, and a
	// bound that rests on them only steers the search.
	anchor *incumbent

	working    float64 // the master's bound, whatever it rests on
	proved     float64 // a global bound
	anchored   float64 // a bound on the model linearised at the anchor
	history    []Round
	impossible bool

	announced  *incumbent
	quietUntil time.Time
}

// incumbent is a plan that can be run.
type incumbent struct {
	values   []float64
	outcomes []*feeder.Outcome // by day
	cost     float64
}

func newSearch(c *study.Case, solver lp.Solver, options Options) *search {
	s := &search{Options: options, c: c, solver: solver, clock: clock{time.Now(), c.TimeLimitSeconds}, feeder: feeder.New(c, solver),
		baselineCost: math.Inf(1), working: math.Inf(-1), proved: math.Inf(-1), anchored: math.Inf(-1)}
	s.feeder.SecondsLeft = s.clock.secondsLeft
	for i := range c.Days {
		d := &c.Days[i]
		weight := d.Weight() * c.Running(d.Year)
		s.days = append(s.days, &day{index: i, operator: s.feeder.Operator(d), weight: weight, inMaster: c.Direct})
		s.totalWeight, s.scale = s.totalWeight+weight, s.scale+weight*loadCost(c, d)
	}
	s.scale, s.totalWeight = max(s.scale, 1), max(s.totalWeight, 1e-9)
	return s
}

func (s *search) close() {
	s.feeder.Close()
	if s.master != nil {
		s.master.close()
	}
}

func (s *search) currentMaster() *master {
	if s.master == nil || s.stale {
		if s.master != nil {
			s.master.close()
		}
		s.master, s.stale = s.newMaster(), false
		if s.c.Direct && s.WriteMPS != nil {
			s.WriteMPS(s.master.m.MPS(s.master.unit))
		}
	}
	return s.master
}

func (s *search) upper() float64 {
	if s.best == nil {
		return math.Inf(1)
	}
	return s.best.cost
}

// slack is the gap in money.
func (s *search) slack() float64 {
	size := s.scale
	if s.best != nil {
		size = max(math.Abs(s.best.cost), 1)
	}
	return max(s.c.Gap, leastGap) * size
}

// excludes reports whether plans that cost this much or more are no longer of interest.
func (s *search) excludes(cost float64) bool { return s.best != nil && cost >= s.best.cost-s.slack() }

func (s *search) run() error {
	if err := s.runBaseline(); err != nil {
		return err
	}
	nothing := make([]float64, len(s.currentMaster().own))
	cost, err := s.evaluate(nothing, true, 0)
	if err != nil {
		return err
	}
	if s.c.AC || !s.c.Direct {
		if err := s.descend(nothing, cost, false); err != nil {
			return err
		}
	}
	s.thorough = s.c.Direct
	if err := s.closeGap(); err != nil {
		return err
	}
	// A bound that rests on tangents from many plans proves nothing: take them all at the best plan, and prove it again.
	for s.best != nil && s.anchor != s.best && !s.excludes(s.proved) && s.master.local {
		s.linearise()
		if err := s.closeGap(); err != nil {
			return err
		}
	}
	s.impossible = s.best == nil && math.IsInf(s.working, 1)
	return nil
}

// closeGap asks the master for whole plans until its bound meets the best one, or it has nothing new to offer.
func (s *search) closeGap() error {
	precise := false
	for !s.excludes(s.working) && !math.IsInf(s.working, 1) && (s.anchor == nil || s.anchor == s.best) {
		within := 0.5 * s.slack()
		if rough := min(s.upper()-s.working, firstStride*s.scale) / 20; !precise && rough > within && !s.c.Direct {
			within = rough
		} else {
			precise = true
		}
		var start []float64
		if s.best != nil {
			start = s.best.values
		}
		s.announce()
		p, err := s.currentMaster().choose(within, s.clock.secondsLeft(), start)
		if err != nil {
			return err
		}
		if s.raiseBound(p.bound); p.values == nil || s.excludes(s.working) {
			break
		}
		cuts, upper := s.cutsMade, s.upper()
		if err := s.tryPlan(p.values); err != nil {
			return err
		}
		if s.cutsMade == cuts && precise && !s.thorough {
			s.thorough = true
			if _, err := s.evaluate(p.values, true, 0); err != nil {
				return err
			}
		}
		learnt := s.cutsMade > cuts || s.upper() < upper
		if !learnt && precise {
			break
		}
		precise = !learnt
	}
	return nil
}

// tryPlan evaluates a whole plan, and then tunes its sizes and allowances, which is cheaper than asking the master again.
func (s *search) tryPlan(values []float64) error {
	cost, err := s.evaluate(values, true, 0)
	if err != nil || s.master.holdsDays || s.stale || !s.master.hasContinuousChoices() {
		return err
	}
	ms := s.master
	ms.fix(values)
	defer ms.fix(nil)
	return s.descend(values, cost, true)
}

// linearise makes the best plan the anchor, and forgets the cuts that rest on tangents taken elsewhere.
func (s *search) linearise() {
	s.anchor, s.stale, s.working, s.anchored = s.best, true, s.proved, math.Inf(-1)
	for _, d := range s.days {
		d.cuts = slices.DeleteFunc(d.cuts, func(cut feeder.Cut) bool { return cut.Local })
		d.latest = nil
		if out := s.anchor.outcomes[d.index]; len(out.Cuts) > 0 {
			d.cuts = append(d.cuts, out.Cuts[len(out.Cuts)-1])
		}
	}
}

// linearisedAt returns the outcome whose local rows a day in the master uses.
func (s *search) linearisedAt(d *day) *feeder.Outcome {
	if d.latest == nil && s.anchor != nil {
		return s.anchor.outcomes[d.index]
	}
	return d.latest
}

func (s *search) raiseBound(bound float64) {
	s.working = max(s.working, bound)
	if !s.master.local {
		s.proved = max(s.proved, bound)
	} else if s.anchor != nil {
		s.anchored = max(s.anchored, bound)
	}
	s.report()
}

// round picks the bound to show: the proved one, unless only the anchored one says much.
func (s *search) round() Round {
	r := Round{Lower: s.proved, Upper: s.upper(), Kind: Global}
	if s.anchor == s.best && s.anchored > s.proved && !s.excludes(s.proved) {
		r.Lower, r.Kind = s.anchored, Local
	}
	if r.Lower = min(r.Lower, r.Upper); math.IsInf(r.Lower, 0) {
		r.Lower, r.Kind = math.Inf(-1), NoBound
	}
	return r
}

func (s *search) report() {
	r := s.round()
	if n := len(s.history); n == 0 || s.history[n-1] != r {
		s.history = append(s.history, r)
	}
	if s.Progress != nil {
		s.Progress(r)
	}
}

func (s *search) announce() {
	if s.Improved == nil || s.announced == s.best {
		return
	}
	started := time.Now()
	s.Improved(s.result())
	s.announced, s.quietUntil = s.best, time.Now().Add(4*time.Since(started))
}

func (s *search) result() *Result {
	r := &Result{Round: s.round(), Baseline: s.baseline, History: slices.Clone(s.history)}
	if s.best != nil {
		investment := s.master.investment
		r.Plan = &plan.Plan{Builds: investment.Builds(s.best.values)}
		for i, out := range s.best.outcomes {
			r.Plan.Dispatch = append(r.Plan.Dispatch, out.DispatchWith(s.c, investment.CapacityAt(i, s.best.values)))
		}
	}
	return r
}
