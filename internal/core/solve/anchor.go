package solve

import (
	"math"
	"slices"

	"gridwright/internal/core/feeder"
)

// trial is a point that has been evaluated, and the cuts that it gave.
type trial struct {
	values []float64
	cuts   [][]feeder.Cut // by day
}

// linearise makes the best plan the anchor, and forgets the cuts that rest on tangents taken elsewhere. The points at
// which they were taken become hints.
func (s *search) linearise() error {
	answers, err := s.ask(s.orders(order{Verb: anchor}, nil))
	if err != nil {
		return err
	}
	s.anchor, s.stale, s.working, s.anchored = s.best, true, s.proved, math.Inf(-1)
	s.settled = slices.DeleteFunc(s.settled, func(done settled) bool { return done.local })
	s.hints, s.trials = append(s.hints, s.trials...), nil
	// Meters are taken anew at the anchor's own flows, so its cuts do not carry over.
	metered := s.c.ImbalancePerKWh > 0
	for i, d := range s.days {
		d.cuts = slices.DeleteFunc(d.cuts, func(cut feeder.Cut) bool { return cut.Local })
		if cuts := answers[i].Cuts; len(cuts) > 0 && !metered {
			d.cuts = append(d.cuts, cuts[len(cuts)-1])
		}
	}
	if metered {
		_, err = s.evaluate(s.best.values, true, 0)
	}
	return err
}

// followHint evaluates again the earlier point whose forgotten cuts would say most against a proposal, and reports
// whether there was one. A master that has lost its cuts proposes extremes, which are slow to solve and teach little.
func (s *search) followHint(values []float64) (bool, error) {
	best, most := -1, s.slack()/4
	orders := s.orders(order{}, values)
	for k, hint := range s.hints {
		raise := 0.0
		for i, d := range s.days {
			old := day{cuts: hint.cuts[i]}
			if old.rulesOut(orders[i].Capacity) {
				raise = math.Inf(1)
			} else if more := old.estimate(orders[i].Capacity) - orders[i].Least; more > 0 && !d.inMaster {
				raise += d.worth(more)
			}
		}
		if raise >= most {
			best, most = k, raise
		}
	}
	if best < 0 {
		return false, nil
	}
	hint := s.hints[best]
	s.hints = slices.Delete(s.hints, best, best+1)
	_, err := s.evaluate(hint.values, false, 0)
	return true, err
}
