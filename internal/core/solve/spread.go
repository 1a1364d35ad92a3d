package solve

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// With very many sites the master is slow, and nearly all that whole numbers cost comes from the totals. So the bound is
// first raised on plans whose totals are whole but spread over the sites in fractions, which takes linear programs.

// spreads reports a search in which operating the days costs little beside solving the master.
func (s *search) spreads() bool {
	const choicesADay = 4
	return len(s.master.totals) > 0 && s.master.isLarge() && len(s.investment.Choices) > choicesADay*len(s.days)
}

// spreadOut returns the master's program with only its totals, and the choices that are in none, whole.
func (ms *master) spreadOut(matrix lp.Matrix) *lp.Matrix {
	matrix.Integer = slices.Clone(matrix.Integer)
	for _, total := range ms.totals {
		for _, term := range total.Sites.Terms {
			matrix.Integer[term.Var] = 0
		}
	}
	return &matrix
}

// fixTotals holds all that is whole in a spread plan.
func (ms *master) fixTotals(values []float64) {
	integer := ms.spreadOut(ms.m.Matrix).Integer
	ms.fix(slices.DeleteFunc(ms.wholeChoices(), func(v lp.Var) bool { return integer[v] == 0 }), values)
	for _, total := range ms.totals {
		count := math.Round(total.Sites.At(values))
		ms.m.SetBounds(total.Var, count, count)
	}
}

// closeGapBySpreading rules out one set of totals after another, until it meets a spread plan that no whole one is near.
func (s *search) closeGapBySpreading() error {
	for s.best != nil && s.spreads() && !s.stale && !s.excludes(s.working) {
		p, err := s.master.choose(choice{within: s.slack() / 4, cutoff: s.cutoff(), seconds: s.clock.secondsLeft(), spread: true})
		if err != nil {
			return err
		}
		if s.raiseBound(p.bound); p.values == nil || s.excludes(s.working) {
			break
		}
		cuts := s.cutsMade
		better, cost, err := s.ruleOutTotals(p.values)
		if err == nil && better != nil {
			err = s.roundSpread(better)
		}
		if err != nil || better != nil && cost < s.cutoff() || s.cutsMade == cuts && !p.woke {
			return err
		}
	}
	return nil
}

// ruleOutTotals gathers cuts until no plan with a spread one's totals can beat the cutoff, or returns one that does.
func (s *search) ruleOutTotals(values []float64) (better []float64, cost float64, err error) {
	s.master.fixTotals(values)
	defer s.master.fix(nil, nil)
	centre, least, steps := s.best.values, math.Inf(1), 0
	for range mostDescents {
		lowest, err := s.master.relax(s.clock.secondsLeft())
		if err != nil || lowest.bound >= s.cutoff() {
			return nil, 0, err
		}
		next, err := s.master.nearest(centre, lowest.bound, lowest.bound+0.9*(s.cutoff()-lowest.bound), smoothSteps)
		if next == nil || math.IsInf(lowest.bound, -1) {
			next = lowest.values
		}
		cuts := s.cutsMade
		if err == nil {
			cost, err = s.evaluate(next, false, 0)
		}
		if err != nil || cost < s.cutoff() || s.cutsMade == cuts || s.stale {
			return next, cost, err
		}
		if cost < least {
			centre, least = next, cost
		}
		// A better whole plan lowers the cutoff, which is quicker than raising the bound.
		if steps++; steps == 3 && least < s.upper()-s.slack()/3 && s.master.bends() {
			if err = s.roundSpread(centre); err != nil {
				return nil, 0, err
			}
			s.master.fixTotals(values)
		}
	}
	return nil, 0, nil
}

// roundSpread looks for a whole plan near a spread one.
func (s *search) roundSpread(values []float64) error {
	if s.master.bends() {
		return s.roundNear(values, true)
	}
	return s.tryNear(values)
}
