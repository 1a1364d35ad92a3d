package solve

import (
	"math"
	"slices"

	"gridwright/internal/core/feeder"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Lessons is what each search leaves for the next, on a like case: its plan, its cuts and its workers. The zero value
// is ready for the first.
type Lessons struct {
	c    *study.Case
	days []*day
	best []float64
	// baseline is set only if the days hold its costs.
	baseline *plan.Plan
	crew     *crew
}

// Close ends the workers.
func (l *Lessons) Close() {
	if l.crew != nil {
		l.crew.close()
		l.crew = nil
	}
}

// leaveLessons hands over what a search that went well has learnt, and its crew.
func (s *search) leaveLessons() {
	l := s.Lessons
	l.Close()
	*l = Lessons{c: s.c, days: s.days, crew: s.crew}
	if s.crew = nil; s.best != nil {
		l.best = s.best.values
	}
	if s.hasPlainBaseline() {
		l.baseline = s.baseline
	}
}

// earlier returns the lessons that this search can use, if any, and how their days compare with its own.
func (s *search) earlier() (*Lessons, study.Likeness) {
	if s.Lessons == nil || s.c.Direct || len(s.Lessons.days) != len(s.days) {
		return nil, study.Unlike
	}
	return s.Lessons, s.c.DaysAgainst(s.Lessons.c)
}

// recallCrew takes over the workers if the days have not changed, and otherwise ends them. They know each day's
// dispatches and bases, without which the recalled cuts would spare few solves.
func (s *search) recallCrew() error {
	if l, likeness := s.earlier(); likeness == study.Same && l.crew != nil && l.c.Workers == s.c.Workers && !l.c.Direct {
		s.crew, l.crew = l.crew, nil
		_, err := s.ask(s.orders(order{Verb: forgetPlans}, nil))
		return err
	}
	if s.Lessons != nil {
		s.Lessons.Close()
	}
	return nil
}

// recallCuts takes over the proved cuts of days that cost no less now than they did.
func (s *search) recallCuts() {
	l, likeness := s.earlier()
	if likeness == study.Unlike {
		return
	}
	for i, d := range s.days {
		// With no cap on unserved energy, a cut that prices the allowance says nothing.
		capacity := s.investment.CapacityAt(i, make([]float64, len(s.investment.Choices)))
		for _, cut := range l.days[i].cuts {
			if !cut.Local && !math.IsInf(cut.At(capacity), 0) {
				d.cuts = append(d.cuts, cut)
			}
		}
	}
	s.stale = true
}

// recallBaseline takes over a baseline whose days have not changed, and reports whether it could.
func (s *search) recallBaseline() bool {
	l, likeness := s.earlier()
	if likeness != study.Same || l.baseline == nil || baselineGap(s.c) < baselineGap(l.c) {
		return false
	}
	cost := 0.0
	for i, d := range s.days {
		d.baselineCost = l.days[i].baselineCost
		cost += d.worth(d.baselineCost)
	}
	s.baseline = l.baseline
	s.setBaseline(cost)
	return true
}

// resume evaluates the earlier search's best plan, and returns the point to descend from. It returns nil if there is no
// such plan, or if this case's rules do not allow it.
func (s *search) resume() (values []float64, cost float64, err error) {
	s.recallCuts()
	l, _ := s.earlier()
	if err = s.refreshMaster(); err != nil || l == nil || len(l.best) != len(s.investment.Choices) {
		return nil, 0, err
	}
	if values, err = s.allowed(l.best); values == nil {
		return nil, 0, err
	}
	if cost, err = s.evaluate(values, true, 0); err != nil || math.IsInf(cost, 1) {
		return nil, 0, err
	}
	return values, cost, nil
}

// allowed returns a whole plan as it is if the investment's rules allow it, or else with the sizes and allowances that
// the master would give its whole numbers, or else nil.
func (s *search) allowed(values []float64) ([]float64, error) {
	const rounding = 1e-6
	m := lp.NewModel()
	feeder.NewInvestment(m, s.c)
	values, fits := slices.Clone(values), len(m.Cost) == len(values)
	for v, value := range values {
		within := value >= m.Lower[v]-rounding && value <= m.Upper[v]+rounding
		if m.Integer[v] == 1 && (!within || value != math.Round(value)) {
			return nil, nil
		}
		fits = fits && within
	}
	for r := 0; fits && r < len(m.RowLower); r++ {
		fits = m.Holds(lp.Row(r), values, rounding)
	}
	if fits {
		return values, nil
	}
	s.master.fix(s.master.wholeChoices(), values)
	defer s.master.fix(nil, nil)
	p, err := s.master.relax(s.clock.secondsLeft())
	return p.values, err
}
