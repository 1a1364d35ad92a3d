package solve

import (
	"math"
	"slices"
	"time"

	"gridwright/internal/core/plan"
)

func (s *search) raiseBound(bound float64) {
	s.working = max(s.working, bound)
	switch all := min(bound, s.settledBound()); {
	case s.held != nil:
		s.held.bound, s.held.local = s.working, s.held.local || s.master.local
	case s.screened != nil:
	case !s.master.local:
		s.proved = max(s.proved, all)
	case s.anchor != nil:
		s.anchored = max(s.anchored, all)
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
	if r, err := s.result(); err == nil { // the next order meets the same error
		s.Improved(r)
		s.announced, s.quietUntil = s.best, time.Now().Add(4*time.Since(started))
	}
}

// result returns the best plan or, if a worker that holds part of it is lost, the last that was announced.
func (s *search) result() (r *Result, err error) {
	r = &Result{Round: s.round(), Baseline: s.baseline, baselineCost: s.baselineCost, History: slices.Clone(s.history)}
	if s.best != nil {
		if r.Plan, err = s.bestPlan(); err != nil && s.announced != nil {
			r.Plan, r.Upper = s.announced.plan, s.announced.cost
		}
	}
	return r, err
}

func (s *search) bestPlan() (*plan.Plan, error) {
	if values := s.best.values; s.best.plan == nil {
		p := &plan.Plan{Builds: s.investment.Builds(values), Lines: s.investment.Lines(values), Units: s.investment.Units(values), Switched: s.c.Switched}
		if err := s.fetchDispatch(p, s.orders(order{Verb: tellBest}, values)); err != nil {
			return nil, err
		}
		s.best.plan = p
	}
	return s.best.plan, nil
}

func (s *search) fetchDispatch(p *plan.Plan, orders []order) error {
	answers, err := s.ask(orders)
	for _, a := range answers {
		p.Dispatch = append(p.Dispatch, a.Dispatch...)
	}
	return err
}
