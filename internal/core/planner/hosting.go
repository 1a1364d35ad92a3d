package planner

import (
	"bytes"
	"errors"
	"fmt"

	"gridwright/internal/core/hosting"
	"gridwright/internal/core/intake"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// IsBareNetwork reports whether the files have no days, as a MATPOWER file has none.
func IsBareNetwork(files table.Files) bool {
	return !intake.Read(files, intake.ForNetwork).HasDays()
}

// NominalHosting finds the hosting capacities of a network at nominal load. They are nil if there is a problem.
func NominalHosting(files table.Files, overrides ...study.Override) (*hosting.Result, table.Problems) {
	c, problems := loadNetwork(files, overrides)
	if c == nil {
		return nil, problems
	}
	return hosting.Nominal(c), problems
}

// Operated returns a result's builds with a dispatch for the study's days. That is the result's own, if its files hold
// one for this very case. Otherwise the builds are operated anew.
func (s *Study) Operated(result table.Files) (p *plan.Plan, anew bool, err error) {
	if err := s.Prepare(); err != nil {
		return nil, false, err
	}
	same := result[report.DispatchFile] != nil
	for _, name := range study.TableNames() {
		same = same && bytes.Equal(result[report.CaseFolder+name], s.Planned.Files[name])
	}
	if same {
		if opened, err := report.Open(result); err == nil && opened.HasPlan() {
			return &opened.Plan, false, nil
		}
	}
	planned, err := report.Parse(result[report.ResultFile])
	if err != nil {
		return nil, false, fmt.Errorf("%w: %w", ErrWrongPlan, err)
	}
	replayed, err := s.runBuilds(s.Planned, planned, "the study's days", func(string) bool { return false }, nil)
	if err != nil {
		return nil, true, err
	}
	if replayed.Plan == nil {
		return nil, true, errors.New("the plan's builds cannot be operated on every day of this case")
	}
	return replayed.Plan, true, nil
}
