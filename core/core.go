// Package core plans a Gridwright case from another Go program, with a solver that the program supplies.
//
// Cases and results are the files of docs/format.md, held in memory. examples/glpk is a whole program.
package core

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/study"
)

// ErrBadInput marks a case that cannot be planned. The error's text gives each problem's place and remedy.
var ErrBadInput = errors.New("the case cannot be planned")

// Options holds what a plan needs besides its case.
type Options struct {
	Solver Solver
	// Settings replaces rows of settings.csv, as --set does.
	Settings map[string]string
}

// Result is a case's answer.
type Result struct {
	// Status is optimal, stopped or infeasible.
	Status string
	// Summary says in a sentence what to build.
	Summary string
	// TotalCost is the plan's present value, and nil if there is no plan.
	TotalCost *float64
	// Files holds what the command line would write, by path: result.json, dispatch.csv and case/.
	Files map[string][]byte
}

// Plan reads a case's files, by name, and plans it. If the solver fails, the best plan so far may come beside the error.
func Plan(files map[string][]byte, options Options) (*Result, error) {
	if options.Solver == nil {
		return nil, errors.New("no solver is given: set Options.Solver")
	}
	var overrides []study.Override
	for _, key := range slices.Sorted(maps.Keys(options.Settings)) {
		overrides = append(overrides, study.Override{Key: key, Value: options.Settings[key]})
	}
	c, problems := planner.Load(files, overrides...)
	if c == nil {
		return nil, fmt.Errorf("%w:\n%s", ErrBadInput, strings.TrimSpace(problems.String()))
	}
	s := &planner.Study{Given: c, Warnings: problems, Solver: supplied{options.Solver}}
	output, err := s.Plan(planner.Hooks{})
	if err == nil && s.WantsAlternatives(output.Result) {
		var completed *planner.Output
		if completed, err = s.AddAlternatives(output.Files, nil); err == nil {
			output = completed
		}
	}
	if output == nil {
		return nil, err
	}
	r := output.Result
	return &Result{Status: r.Status, Summary: r.Summary, TotalCost: r.TotalCost, Files: output.Files}, err
}
