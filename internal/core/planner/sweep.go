package planner

import (
	"errors"
	"fmt"

	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// ErrWrongVariation marks a sweep that was refused before any solve.
var ErrWrongVariation = errors.New("this cannot be swept")

// Sweep plans the study for each value in turn, each search starting from what the last one learnt. Each, if not nil,
// is told the sweep so far and its last result. If a solve fails, the sweep so far is returned beside the error.
func (s *Study) Sweep(v study.Variation, each func(*report.Sweep, *Output)) (*report.Sweep, error) {
	for _, value := range v.Values { // so that a wrong value costs no time
		if _, err := s.Given.With(v.Key, value); err != nil {
			return nil, fmt.Errorf("%w: with %s=%s, %w", ErrWrongVariation, v.Key, value, err)
		}
	}
	sweep, lessons := &report.Sweep{Format: report.Format, Key: v.Key, Points: []report.SweepPoint{}}, &solve.Lessons{}
	defer lessons.Close()
	for _, value := range v.Values {
		c, _ := s.Given.With(v.Key, value)
		variant := &Study{Given: c, Warnings: s.Warnings, Solver: s.Solver, Pool: s.Pool, lessons: lessons}
		output, err := variant.Plan(Hooks{})
		if err != nil {
			return sweep, fmt.Errorf("with %s=%s: %w", v.Key, value, err)
		}
		if sweep.Points = append(sweep.Points, report.NewSweepPoint(value, output.Result)); each != nil {
			each(sweep, output)
		}
	}
	return sweep, nil
}
