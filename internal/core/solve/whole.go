package solve

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// closeGap asks the master for whole plans until its bound meets the best one, or it has nothing new to offer.
func (s *search) closeGap() error {
	if s.screened == nil && s.held == nil {
		if err := s.closeGapBySpreading(); err != nil {
			return err
		}
	}
	return s.tryPlans(math.MaxInt)
}

// tryPlans is closeGap, but gives up after this many plans in a row that are no better.
func (s *search) tryPlans(patience int) error {
	precise, best := false, s.best
	for failed := 0; !s.excludes(s.working) && !math.IsInf(s.working, 1) && (s.anchor == nil || s.anchor == s.best); failed++ {
		if s.best != best {
			best, failed = s.best, 0
		} else if failed > patience {
			break
		}
		within := 0.5 * s.slack()
		if rough := min(s.upper()-s.working, firstStride*s.scale) / 20; !precise && rough > within && !(s.c.Direct && s.master.holdsDays) {
			within = rough
		} else {
			precise = true
		}
		var start []float64
		if s.best != nil {
			start = s.best.values
		}
		s.announce()
		if err := s.refreshMaster(); err != nil {
			return err
		}
		p, err := s.master.choose(choice{within: within, cutoff: s.cutoff(), seconds: s.clock.secondsLeft(), start: start, hasty: patience < math.MaxInt})
		if err != nil {
			return err
		}
		if s.raiseBound(p.bound); p.values == nil || s.excludes(s.working) {
			break
		}
		if hinted, err := s.followHint(p.values); err != nil {
			return err
		} else if hinted {
			continue
		}
		cuts, upper := s.cutsMade, s.upper()
		if err := s.tryPlan(p.values); err != nil {
			return err
		}
		if s.cutsMade == cuts && !p.woke && precise && !s.thorough {
			s.thorough = true
			if _, err := s.evaluate(p.values, true, 0); err != nil {
				return err
			}
		}
		if s.noteLines(p.values); s.mustHold() {
			if err := s.settleLines(p.values); err != nil {
				return err
			}
		}
		learnt := p.woke || s.cutsMade > cuts || s.upper() < upper
		if !learnt && precise || p.exhausted {
			break
		}
		precise = !learnt
	}
	return nil
}

// tryPlan evaluates a whole plan, and then tunes its sizes and allowances, which is cheaper than asking the master again.
func (s *search) tryPlan(values []float64) error {
	cost, err := s.evaluate(values, true, 0)
	if err != nil || s.master.holdsDays || s.stale || s.mustHold() || len(s.master.wholeChoices()) == len(values) {
		return err
	}
	_, err = s.descend(values, cost, true)
	return err
}

// tryNear looks for a whole plan at a relaxed one's sites. With that known, the master's bolder proposals are soon
// ruled out.
func (s *search) tryNear(relaxed []float64) error {
	const manySites, patience = 40, 5
	if s.master.bends() && !s.stale && s.c.ScreeningThreshold == 0 {
		return s.roundNear(relaxed, false)
	}
	if len(s.investment.Scant(relaxed, dust)) >= manySites && s.c.ScreeningThreshold == 0 {
		s.screen(relaxed, dust)
		defer s.screen(relaxed, 0)
		return s.tryPlans(patience)
	}
	closed := s.investment.ClosedSites(relaxed)
	if closed == nil || s.stale {
		return nil
	}
	s.master.fix(slices.Concat(s.investment.LineChoices, closed), relaxed)
	p, err := s.master.choose(choice{within: s.slack() / 2, cutoff: lp.Infinity, seconds: s.clock.secondsLeft()})
	if s.master.fix(nil, nil); p.values == nil {
		return err
	}
	return s.tryPlan(p.values)
}
