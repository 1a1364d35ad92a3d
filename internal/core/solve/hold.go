package solve

import (
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// A day can be written into the master only on lines that are fixed. So where days must move in, the search holds one
// choice of lines for all years, settles it, and then rules it out.

// settled is a choice of lines, and a bound on the plans that have it.
type settled struct {
	values []float64
	bound  float64
	local  bool
}

func (s *search) choosesLines() bool { return len(s.investment.LineChoices) > 0 }

// mustHold reports that days are due in the master while its lines are still free.
func (s *search) mustHold() bool {
	return s.choosesLines() && s.held == nil && slices.ContainsFunc(s.days, func(d *day) bool { return d.inMaster })
}

// noteLines has the direct method move every day in once the cuts propose the same lines a second time.
func (s *search) noteLines(values []float64) {
	lines := fmt.Sprint(s.investment.Lines(values))
	if s.c.Direct && slices.Contains(s.proposedLines, lines) {
		for _, d := range s.days {
			d.inMaster = true
		}
	}
	s.proposedLines = append(s.proposedLines, lines)
}

func (s *search) settleLines(values []float64) error {
	outer := s.working
	s.held, s.stale = &settled{values: values, bound: outer, local: s.master.local}, true
	err := s.closeGap()
	if s.anchor == nil || s.anchor == s.best {
		s.settled = append(s.settled, *s.held)
	}
	s.held, s.stale, s.working = nil, true, outer
	for _, d := range s.days {
		d.inMaster = false
	}
	s.cutsMade++
	return err
}

// restrictLines holds the master to one choice of lines, or else rules out those that are settled.
func (s *search) restrictLines(ms *master) {
	if s.held != nil {
		for _, v := range s.investment.LineChoices {
			ms.own[v] = span{s.held.values[v], s.held.values[v]}
		}
		return
	}
	for _, done := range s.settled {
		var changes lp.Expr
		for _, v := range s.investment.LineChoices {
			changes.Add(v.Expr().Minus(lp.Constant(done.values[v])), 1-2*done.values[v])
		}
		ms.m.AtMost(lp.Constant(1), changes)
		ms.local = ms.local || done.local
	}
}

func (s *search) settledBound() float64 {
	least := math.Inf(1)
	for _, done := range s.settled {
		least = min(least, done.bound)
	}
	return least
}
