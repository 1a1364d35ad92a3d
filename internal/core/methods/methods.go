// Package methods holds the published ways to plan in stages. Each stage is the ordinary search on a case that has been
// narrowed or simplified, so none of them proves a bound for the whole problem.
package methods

import (
	"math"
	"slices"
	"time"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// Solve plans a case by its method. It is solve.Solve for the exact and the lossless model's own methods.
func Solve(c *study.Case, solver lp.Solver, options solve.Options) (*solve.Result, error) {
	if progress := options.Progress; progress != nil && c.Unbounded() {
		options.Progress = func(r solve.Round) { progress(solve.Round{Lower: math.Inf(-1), Upper: r.Upper, Kind: solve.NoBound}) }
	}
	if !c.Heuristic() {
		return solve.Solve(c, solver, options)
	}
	s := &stages{solver: solver, options: options, started: time.Now(), limit: c.TimeLimitSeconds}
	nothing, err := s.solve(doingNothing(c))
	if s.baseline = nothing.Plan; err != nil {
		return unplanned(), err
	}
	switch c.Method {
	case study.TwoBlock:
		return s.twoBlock(c)
	case study.Sequential:
		return s.sequential(c)
	}
	return s.siteThenSize(c)
}

// stages runs one method's searches, within one time limit. They have one worker, since the others would read the case
// from its files.
type stages struct {
	solver   lp.Solver
	options  solve.Options
	started  time.Time
	limit    float64
	baseline *plan.Plan // of the whole case: a narrowed one would have another
}

// solve runs a stage whose plan only guides the next. It leaves most of the time to those.
func (s *stages) solve(c *study.Case) (*solve.Result, error) {
	const shareOfTime = 0.2
	return s.search(c, shareOfTime, solve.Options{})
}

// finish runs the stage whose plan is the answer.
func (s *stages) finish(c *study.Case) (*solve.Result, error) {
	present := func(r *solve.Result) *solve.Result {
		shown := *r
		shown.Baseline = s.baseline
		return &shown
	}
	options := solve.Options{Progress: s.options.Progress}
	if s.options.Improved != nil {
		options.Improved = func(r *solve.Result) { s.options.Improved(present(r)) }
	}
	r, err := s.search(c, 1, options)
	return present(r), err
}

func (s *stages) search(c *study.Case, shareOfTime float64, options solve.Options) (*solve.Result, error) {
	timed := *c
	timed.TimeLimitSeconds, options.Baseline = shareOfTime*(s.limit-time.Since(s.started).Seconds()), &solve.Result{}
	if timed.TimeLimitSeconds <= 0 {
		return unplanned(), nil
	}
	return solve.Solve(&timed, s.solver, options)
}

func unplanned() *solve.Result {
	return &solve.Result{Round: solve.Round{Lower: math.Inf(-1), Upper: math.Inf(1), Kind: solve.NoBound}}
}

func doingNothing(c *study.Case) *study.Case {
	const gap = 1e-4 // the baseline is reported as a figure with no bound
	b := c.Baseline()
	b.OffersStorage, b.OffersUpgrades, b.OffersGenerators, b.OffersCapacitors = false, false, false, false
	b.Gap, b.ScreeningThreshold = min(c.Gap, gap), 0
	return b
}

// withdrawLines returns the case without some of its candidate lines. Every line keeps its number.
func withdrawLines(c *study.Case, unwanted func(line *study.Line) bool) *study.Case {
	less := *c
	less.Lines = slices.Clone(c.Lines)
	for i := range less.Lines {
		if l := &less.Lines[i]; l.Candidate && unwanted(l) {
			l.Candidate, l.Switchable, l.Replaces = false, false, -1
		}
	}
	return &less
}

func sameEnds(a, b *study.Line) bool {
	return a.From == b.From && a.To == b.To || a.From == b.To && a.To == b.From
}
