package solve

import (
	"math"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// baselineGap is narrow even if the study's is wide, since the baseline is reported as a figure with no bound.
func baselineGap(c *study.Case) float64 { return max(min(c.Gap, 1e-4), leastGap) }

// baselineStudy is the study of building nothing but the new buses' connections.
func baselineStudy(c *study.Case) *study.Case {
	b := c.Baseline()
	b.OffersStorage, b.OffersUpgrades, b.Direct, b.Gap = false, false, false, baselineGap(c)
	b.OffersGenerators, b.OffersCapacitors, b.ScreeningThreshold = false, false, 0
	return b
}

// hasPlainBaseline reports a baseline that has nothing to choose, and so is one run of the study's own days.
func (s *search) hasPlainBaseline() bool {
	return len(s.c.Connections()) == 0 && s.c.PeakPerKW == 0 && s.c.Switched == nil
}

// searchBaseline chooses the connections and the peaks that make doing nothing cheapest.
func (s *search) searchBaseline() error {
	inner := newSearch(baselineStudy(s.c), true, s.solver, Options{Pool: s.Pool})
	defer inner.close()
	inner.clock = s.clock
	err := inner.run()
	if err == nil && inner.best != nil {
		s.baseline, err = inner.bestPlan()
		s.setBaseline(inner.best.cost)
	}
	return err
}

func (s *search) setBaseline(cost float64) {
	size := math.Abs(cost)
	s.baselineCost, s.scale = cost, max(min(size, 10*s.scale), size/1000, 1)
}

// startFromNothing finds the baseline. Where that is a plan, it is shown before the wait for its cuts. Those hold for the
// study too, since the baseline has fewer limits.
func (s *search) startFromNothing() error {
	if err := s.operateBaseline(); err != nil {
		return err
	}
	nothing := make([]float64, len(s.investment.Choices))
	if !s.c.Direct && !s.c.RestrictsBuilds() && !math.IsInf(s.baselineCost, 1) {
		if err := s.refreshMaster(); err != nil {
			return err
		}
		s.uncut = true
		_, err := s.evaluate(nothing, true, 0)
		if s.uncut, s.stale = false, true; err != nil {
			return err
		}
	}
	orders := s.orders(order{Verb: tellBaselineCuts}, nothing)
	answers, err := s.ask(orders)
	for i := range answers {
		s.learn(s.days[i], &answers[i], orders[i].Capacity.Uncapped(), true)
	}
	return err
}

// operateBaseline runs the feeder with nothing built.
func (s *search) operateBaseline() error {
	for {
		tolerance := s.tolerance(0) * baselineGap(s.c) / max(s.c.Gap, leastGap)
		orders := s.orders(order{Verb: operateBaseline, Tolerance: tolerance}, make([]float64, len(s.investment.Choices)))
		for i := range orders {
			orders[i].Capacity = orders[i].Capacity.Uncapped()
		}
		answers, err := s.ask(orders)
		if err != nil {
			return err
		}
		cost, guess := 0.0, s.scale
		for i, d := range s.days {
			cost, d.baselineCost = cost+d.worth(answers[i].Cost), answers[i].Cost
		}
		if math.IsInf(cost, 1) {
			return nil
		}
		// Where earnings cancel most of the costs, the total was not found exactly enough.
		if s.setBaseline(cost); !s.c.AC || s.scale > guess/2 {
			baseline := &plan.Plan{}
			if err = s.fetchDispatch(baseline, s.orders(order{Verb: tellBaseline}, nil)); err == nil {
				s.baseline = baseline
			}
			return err
		}
	}
}
