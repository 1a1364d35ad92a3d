// Package solve finds a case's cheapest plan, and proves a bound on it, by Benders decomposition.
//
// A master problem chooses the builds. Each day, operated on its own, answers with a cut: a lower bound on its cost
// at any capacity or, where it cannot keep its limits, a reliability cut that rules such capacities out. The search
// first descends through fractional plans by the level method, which gathers cuts where they matter, and then solves
// the master with whole numbers until its bound meets the best plan. A day whose switches leave a gap that cuts cannot
// close is moved into the master; the direct method starts with every day there. The days are dealt out to a crew of
// workers, and the search sees only their answers.
package solve

import (
	"cmp"
	"errors"
	"math"
	"time"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// BoundKind says what a lower bound is a bound on.
type BoundKind string

// The kinds of bound. Only Global is proof.
const (
	Global  BoundKind = "global"
	Local   BoundKind = "local" // on the model with losses linearised at the plan
	NoBound BoundKind = "none"
)

// Round is the state of the search at one moment. What is not known yet is infinite.
type Round struct {
	Lower, Upper float64
	Kind         BoundKind
}

// Result is the best that a search has found.
type Result struct {
	Round
	Plan     *plan.Plan // nil if there is none
	Baseline *plan.Plan // nil if doing nothing cannot be operated
	History  []Round

	baselineCost float64
	// Impossible means that no plan exists, and Reasons say why.
	Impossible bool
	Reasons    []Reason
}

// Options holds a search's hooks. Any may be nil.
type Options struct {
	// Pool supplies further workers to share the days with.
	Pool Pool
	// Baseline is an earlier result for the same case, which may have been switched otherwise. Its baseline is kept.
	Baseline *Result
	// Lessons come from a case much like this one, and are replaced by this one's. The search starts from their plan, and
	// keeps the cuts that still hold.
	Lessons *Lessons
	// Progress is told the bounds whenever they may have moved.
	Progress func(Round)
	// Improved is given better plans: as they are found, unless that would take much of the time, and always before
	// a solve of the master that may be long.
	Improved func(*Result)
	// WriteMPS is given the direct method's whole model, before it is solved and again whenever it has gained rows.
	WriteMPS func(mps []byte)
}

var errOutOfTime = errors.New("out of time")

// Solve plans a case. An error means that the solver failed; the result then holds the best plan found before that.
func Solve(c *study.Case, solver lp.Solver, options Options) (*Result, error) {
	s := newSearch(c.Weighted(), false, solver, options)
	defer s.close()
	err := s.run()
	result, lost := s.result()
	if err == nil && lost == nil && s.Lessons != nil {
		s.leaveLessons()
	}
	if errors.Is(err, errOutOfTime) {
		err = nil
	}
	if err = cmp.Or(err, lost); err == nil && s.impossible {
		result.Impossible = true
		if result.Reasons = tooRestricted(c); s.tried != nil {
			result.Reasons, err = explain(c, s.investment.Lines(s.tried), solver)
		}
	}
	return result, err
}

type clock struct {
	started time.Time
	limit   float64
}

func (c clock) secondsLeft() float64 { return c.limit - time.Since(c.started).Seconds() }

// leastGap keeps a gap of 0 within what floating point can prove.
const leastGap = 1e-7

// Gap is how far the bound is below the cost, as a share of the cost.
func Gap(lower, upper float64) float64 {
	if math.IsInf(upper, 1) {
		return upper
	}
	return max(0, upper-lower) / max(math.Abs(upper), 1)
}

// Reached reports whether a bound is near enough to a plan's cost to call the plan optimal.
func Reached(c *study.Case, lower, upper float64) bool {
	return Gap(lower, upper) <= max(c.Gap, leastGap)*1.001
}
