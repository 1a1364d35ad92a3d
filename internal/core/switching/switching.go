// Package switching picks each year's topology, where a case has switchable lines or candidate ties.
//
// It alternates. The solver plans with the topologies held. Each year's tree is then improved by branch exchange, scored
// by power flow at that plan's injections; the best few schedules are operated with the plan's builds; and the solver
// plans again on the best of them. A schedule is kept only if its plan is cheaper. Last, a few schedules are planned
// that could pay only with other builds. An exchange turns a spanning tree into a spanning tree, so every topology
// is connected and radial.
//
// This is a local search. It proves nothing about the topologies that it has not planned, so its bound is never global.
package switching

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

const (
	// leastGain is the share of the cost by which a plan must be cheaper to count as better.
	leastGain = 1e-6
	// runnersUp is how many further schedules are planned for want of any plan at all.
	runnersUp = 3
)

type search struct {
	*explorer // on the case with its weights in its prices
	given     *study.Case
	solver    lp.Solver
	options   solve.Options
	started   time.Time

	planned     map[string]bool // by schedule
	first, best *solve.Result
	held        schedule // of the best
	mps         []byte   // likewise
	history     []solve.Round
	cutShort    bool // some solve ran out of time
}

// Plan is solve.Solve with the topologies free. Finished is false if time ran out, or the solver failed, before the
// search had come to rest.
func Plan(c *study.Case, solver lp.Solver, options solve.Options) (found *solve.Result, finished bool, err error) {
	s := &search{given: c, solver: solver, options: options, started: time.Now(), planned: map[string]bool{}}
	s.explorer = newExplorer(c.Weighted(), func() bool { return s.secondsLeft() <= 0 })
	err = s.run()
	if s.mps != nil {
		options.WriteMPS(s.mps)
	}
	found, finished = s.present(s.best, s.held), err == nil && !s.cutShort && !s.expired()
	if found.Impossible = found.Impossible && finished; found.Impossible {
		found.Reasons = append(slices.Clip(found.Reasons), solve.Reason{Limit: "switchable", Assets: []string{}, Buses: []string{}, Message: fmt.Sprintf(
			"That is with the lines as they stand. Switching was tried in %s, with no plan either; the search does not prove that no topology has one.",
			study.Count(len(s.planned)-1, "way", "ways"))})
	}
	return found, finished, err
}

func (s *search) secondsLeft() float64 {
	return s.given.TimeLimitSeconds - time.Since(s.started).Seconds()
}

func (s *search) run() error {
	// The lines as they stand get half of the time, so that some is left to improve on them.
	if _, err := s.try(make(schedule, s.c.Years), s.secondsLeft()/2); err != nil {
		return err
	}
	unbuilt := newView(s.explorer, nothingBuilt(s.c, s.first.Baseline), s.held)
	if err := s.tryUnbuilt(unbuilt); err != nil {
		return err
	}
	if err := s.settle(); err != nil {
		return err
	}
	return s.widen(unbuilt)
}

// settle improves the best plan until it can no more.
func (s *search) settle() (err error) {
	for improved := s.best.Plan != nil; improved && err == nil && !s.expired(); {
		improved, err = s.improve()
	}
	return err
}

// prices takes limits at the value of lost load, times a severity.
func (s *search) prices(severity float64) prices {
	return prices{s.c.LostLoadPerKWh, severity * s.c.LostLoadPerKWh, severity * s.c.LostLoadPerKWh}
}

// strict puts limits and unserved energy before all money.
func (s *search) strict() prices {
	dear := 1e3 * max(s.c.LostLoadPerKWh, math.Abs(s.c.Days[0].MeanPrice()), 1)
	if math.IsInf(s.c.UnservedMaxKWh, 1) {
		return prices{s.c.LostLoadPerKWh, s.c.LostLoadPerKWh, dear}
	}
	return prices{dear, dear, dear}
}

// tryUnbuilt plans on the trees that suit the feeder with nothing built. Under a plan's own injections nothing shows
// that switching could have done what its builds were bought for. This view also needs no plan to start from.
func (s *search) tryUnbuilt(v *view) error {
	proposals := v.propose(s.strict(), 1+runnersUp)
	for i, proposal := range proposals {
		if s.planned[proposal.key()] || i > 0 && s.best.Plan != nil || s.expired() {
			continue
		}
		if _, err := s.try(proposal, s.secondsLeft()); err != nil {
			return err
		}
	}
	return nil
}

// improve proposes schedules under the best plan, and plans again on the one that runs most cheaply with its builds.
func (s *search) improve() (improved bool, err error) {
	// A dispatch that stands at a limit breaks it on most other trees, though it would cost little to adjust. So
	// schedules are also proposed with the limits taken lightly, and operating them decides.
	const lightly = 0.01
	v := newView(s.explorer, s.best.Plan, s.held)
	proposals := v.propose(s.prices(1), 2)
	proposals = append(proposals, v.propose(s.prices(lightly), 1)...)
	if !math.IsInf(s.c.UnservedMaxKWh, 1) {
		proposals = append(proposals, v.propose(s.strict(), 1)...)
	}
	var chosen schedule
	least, operated := s.best.Upper-leastGain*math.Abs(s.best.Upper), map[string]bool{}
	for _, proposal := range proposals {
		if key := proposal.key(); !s.planned[key] && !operated[key] && !s.expired() {
			cost, err := s.operate(proposal)
			if err != nil {
				return false, err
			}
			if operated[key] = true; cost < least {
				chosen, least = proposal, cost
			}
		}
	}
	if chosen == nil && len(proposals) > 0 && !s.planned[proposals[0].key()] {
		chosen = proposals[0] // operating is rough, and other builds may suit the tree that scores best
	}
	if chosen == nil || s.expired() {
		return false, nil
	}
	return s.try(chosen, s.secondsLeft())
}

// operate returns what the best plan's builds cost on another schedule; +Inf if they cannot keep the network's limits.
func (s *search) operate(proposal schedule) (float64, error) {
	c, builds := s.given, *s.best.Plan
	builds.Lines = slices.DeleteFunc(slices.Clone(builds.Lines), func(b plan.LineBuild) bool { return c.IsTie(&c.Lines[b.Line]) })
	builds.Lines, builds.Switched, builds.Dispatch = append(builds.Lines, proposal.tieBuilds(c)...), proposal, nil
	run, _, err := solve.RunFixed(c, builds, *nothingBuilt(c, s.first.Baseline), s.solver, nil)
	if run == nil {
		return math.Inf(1), err
	}
	// A fixed run knows no cap on unserved energy. The solver will see to that.
	replay := audit.ReplayInOwnModel(c, run)
	if slices.ContainsFunc(replay.Faults, func(f audit.Finding) bool { return f.Rule != "eens_max_kwh" }) {
		return math.Inf(1), nil
	}
	return replay.Objective(c), nil
}

// beats reports whether a cost is below that of the best plan on any earlier schedule.
func (s *search) beats(cost float64) bool {
	return s.best == nil || s.best.Plan == nil && !math.IsInf(cost, 1) || cost < s.best.Upper-leastGain*math.Abs(s.best.Upper)
}

// try plans on a schedule, and keeps the plan if it is the best. The caller's hooks hear only of the best.
func (s *search) try(proposal schedule, seconds float64) (better bool, err error) {
	c := s.given.WithSwitching(proposal)
	if !slices.ContainsFunc(proposal, func(t []int) bool { return len(t) > 0 }) {
		c.Switched = nil
	}
	c.TimeLimitSeconds, s.planned[proposal.key()] = seconds, true
	options := solve.Options{Pool: s.options.Pool, Baseline: s.first, Progress: s.note}
	if s.options.Improved != nil {
		options.Improved = func(r *solve.Result) {
			if s.beats(r.Upper) {
				s.options.Improved(s.present(r, proposal))
			}
		}
	}
	var mps []byte
	if s.options.WriteMPS != nil {
		options.WriteMPS = func(model []byte) { mps = model }
	}
	started := time.Now()
	r, err := solve.Solve(c, s.solver, options)
	s.cutShort = s.cutShort || time.Since(started).Seconds() >= seconds
	if s.note(r.Round); !s.beats(r.Upper) {
		return false, err
	}
	s.first, s.best, s.held, s.mps = cmp.Or(s.first, r), r, proposal, mps
	if r.Plan != nil && s.options.Improved != nil { // the search that follows may be long
		s.options.Improved(s.present(r, proposal))
	}
	return true, err
}

// note passes a solve's bounds on once it has the best plan, and until then repeats those of the best.
func (s *search) note(r solve.Round) {
	if !s.beats(r.Upper) {
		r = s.best.Round
	}
	if r = local(r); len(s.history) == 0 || s.history[len(s.history)-1] != r {
		s.history = append(s.history, r)
	}
	if s.options.Progress != nil {
		s.options.Progress(r)
	}
}

func local(r solve.Round) solve.Round {
	if r.Kind == solve.Global {
		r.Kind = solve.Local
	}
	return r
}

// present turns the result of one solve into that of the whole search.
func (s *search) present(r *solve.Result, held schedule) *solve.Result {
	shown := *r
	if shown.Round, shown.History = local(r.Round), slices.Clone(s.history); r.Plan != nil {
		p := *r.Plan
		p.Switched, shown.Plan = held, &p
	}
	return &shown
}
