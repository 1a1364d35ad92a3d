//go:build js && wasm

package planner_test

import (
	"fmt"
	"testing"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

func loadFiles(t *testing.T, files table.Files, settings ...string) *study.Case {
	t.Helper()
	c, problems := planner.Load(files, fixture.Overrides(settings...)...)
	if c == nil {
		t.Fatal(problems)
	}
	return c
}

// planFiles plans a case, and requires that the plan, if there is one, passes its audit.
func planFiles(t *testing.T, files table.Files, settings ...string) *planner.Output {
	t.Helper()
	c := loadFiles(t, files, settings...)
	output, err := (&planner.Study{Given: c, Solver: highs.Solver{}}).Plan(planner.Hooks{})
	if err != nil {
		t.Fatal(settings, err)
	}
	r := output.Result
	if r.AuditFaults != nil {
		t.Errorf("%v: the audit fails: %q", settings, r.AuditFaults)
	}
	if c.AC && r.HasPlan() && r.ACCheck.Violations > 0 {
		t.Errorf("%v: an AC plan is not exact: %q", settings, r.ACCheck.Worst)
	}
	return output
}

func describe(r *report.Result) string {
	figure := func(v *float64) string {
		if v == nil {
			return "none"
		}
		return fmt.Sprintf("%.2f", *v)
	}
	return fmt.Sprintf("%s at %s (%s bound %s)", r.Status, figure(r.TotalCost), r.BoundKind, figure(r.LowerBound))
}
