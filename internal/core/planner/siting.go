package planner

import (
	"reflect"
	"time"

	"gridwright/internal/core/report"
	"gridwright/internal/core/siting"
)

// planSiting is Plan for a data-centre study.
func (s *Study) planSiting(hooks Hooks) (*Output, error) {
	c, history := s.Planned, []report.Round{}
	finish := func(found *siting.Result, groupRoutes *report.GroupRoutes) (*Output, error) {
		result, details := report.NewSiting(c, found, s.Warnings)
		result.Convergence, details.GroupRoutes = history, groupRoutes
		files, err := report.SitingFiles(result, details, c, found.Plan)
		if err != nil {
			return nil, err
		}
		return &Output{result, files}, s.AddSummary(files)
	}
	options := siting.Options{Started: time.Now(), Progress: func(bound, total float64) {
		round := report.NewSitingRound(bound, total)
		if len(history) == 0 || !reflect.DeepEqual(round, history[len(history)-1]) {
			history = append(history, round)
		}
		if hooks.Progress != nil {
			hooks.Progress(round)
		}
	}}
	if hooks.Improved != nil {
		options.Improved = func(found *siting.Result) {
			if output, err := finish(found, nil); err == nil { // the same error ends the solve
				hooks.Improved(output)
			}
		}
	}
	found, failure := siting.Solve(c, s.Solver, options)
	output, err := finish(found, nil)
	if err != nil {
		return nil, err
	}
	if failure != nil || c.Alternatives == "no" || !output.Result.LaysGroupRoutes(c) {
		return output, failure
	}
	if hooks.Improved != nil {
		hooks.Improved(output)
	}
	without, failure := siting.Solve(c.WithoutGroupRoutes(), s.Solver, siting.Options{Started: options.Started, Brief: c.Alternatives != "yes"})
	if failure != nil {
		return output, failure
	}
	return finish(found, report.NewGroupRoutes(*output.Result.TotalCost, without))
}
