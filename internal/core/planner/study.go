package planner

import (
	"fmt"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/methods"
	"gridwright/internal/core/operators"
	"gridwright/internal/core/report"
	"gridwright/internal/core/scenario"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/core/switching"
	"gridwright/internal/core/table"
)

// Study is a case on its way to a plan.
type Study struct {
	Given    *study.Case
	Warnings table.Problems
	Solver   lp.Solver
	Pool     solve.Pool // nil for one worker

	// Planned is the ordinary case that Prepare makes of the given one. Summary says how; nil if they are the same.
	Planned *study.Case
	Summary *scenario.Summary

	lessons *solve.Lessons // of a like study, from which Plan starts; it may be nil
}

// Prepare makes the days and scenarios, unless that is done.
func (s *Study) Prepare() (err error) {
	switch {
	case s.Planned != nil:
	case s.Given.NeedsScenarios():
		var files table.Files
		files, s.Summary = scenario.Reduce(s.Given)
		s.Planned, err = readMade(files)
	default:
		s.Planned = s.Given
	}
	return err
}

// readMade reads a case that we wrote, so that what is planned is exactly what its files say.
func readMade(files table.Files, overrides ...study.Override) (*study.Case, error) {
	c, problems := study.Read(files, overrides...)
	for _, p := range problems {
		if !p.Warning {
			return nil, fmt.Errorf("in the days and scenarios made from this case, %s %s", p.Message, p.Remedy)
		}
	}
	return c, nil
}

// AddSummary adds scenarios.json to the files, if days or scenarios were made.
func (s *Study) AddSummary(files table.Files) (err error) {
	if s.Summary != nil {
		files[scenario.SummaryFile], err = report.JSON(s.Summary)
	}
	return err
}

// Output is a result and its files.
type Output struct {
	Result *report.Result
	Files  table.Files
}

// Hooks lets a caller follow a solve. Any may be nil.
type Hooks struct {
	Progress func(report.Round)
	Improved func(*Output) // each better plan, audited and written
	WriteMPS func(mps []byte)
}

// Plan solves the study and audits the answer. If the solver fails, it returns the best plan so far beside the error.
func (s *Study) Plan(hooks Hooks) (*Output, error) {
	if err := s.Prepare(); err != nil {
		return nil, err
	}
	if s.Planned.Siting != nil {
		return s.planSiting(hooks)
	}
	switches, finished := switching.Possible(s.Planned), false
	var rounds []operators.Round
	finish := func(found *solve.Result) (*Output, error) {
		result := report.New(s.Planned, found, s.Warnings)
		if result.OperatorRounds = rounds; switches {
			result.FromSwitching(finished)
		}
		files, err := report.Files(result, s.Planned, found.Plan)
		if err != nil {
			return nil, err
		}
		return &Output{result, files}, s.AddSummary(files)
	}
	options := solve.Options{Pool: s.Pool, Lessons: s.lessons, WriteMPS: hooks.WriteMPS}
	if hooks.Progress != nil {
		options.Progress = func(r solve.Round) { hooks.Progress(report.NewRound(r)) }
	}
	if hooks.Improved != nil {
		options.Improved = func(found *solve.Result) {
			if output, err := finish(found); err == nil { // the same error ends the solve
				hooks.Improved(output)
			}
		}
	}
	search := func(c *study.Case, options solve.Options) (found *solve.Result, err error) {
		if !switches {
			return methods.Solve(c, s.Solver, options)
		}
		found, finished, err = switching.Plan(c, s.Solver, options)
		return found, err
	}
	var found *solve.Result
	var failure error
	if s.Planned.SeparateOperators && len(s.Planned.DataCentres) > 0 {
		found, rounds, failure = operators.Plan(s.Planned, search, options)
	} else {
		found, failure = search(s.Planned, options)
	}
	output, err := finish(found)
	if err != nil {
		return nil, err
	}
	return output, failure
}
