//go:build js && wasm

package planner_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"testing"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
	"gridwright/internal/web"
	"gridwright/testcases"
)

func TestExamplesGiveTheirExpectedResults(t *testing.T) {
	for _, example := range web.Examples() {
		var expected struct {
			TotalCost float64 `json:"total_cost"`
			Tolerance float64
		}
		text, _ := testcases.Folders.ReadFile(example.Folder + "/expected.json")
		if err := json.Unmarshal(text, &expected); err != nil {
			t.Fatal(example.Folder, err)
		}
		if _, problems := planner.Load(example.Files); len(problems) > 0 {
			t.Errorf("%s: %s", example.Folder, problems)
		}
		if loadFiles(t, example.Files).Siting != nil {
			checkSitingExample(t, example, expected.TotalCost, expected.Tolerance)
			continue
		}
		r := planFiles(t, example.Files).Result
		if r.Status != report.Optimal || r.BoundKind != solve.Global {
			t.Fatalf("%s is %s", example.Folder, describe(r))
		}
		fixture.Near(t, example.Folder, *r.TotalCost, expected.TotalCost, expected.Tolerance*expected.TotalCost)

		a, parts, cash := r.BusinessCase.AgainstNothing, 0.0, 0.0
		for _, part := range a.Split {
			parts += part
		}
		for _, year := range a.CashFlow {
			cash += year.PresentValue
		}
		saving := *r.Baseline.TotalCost - *r.TotalCost
		fixture.Near(t, example.Folder+": the sum of the saving's parts", parts, saving, 0.001)
		fixture.Near(t, example.Folder+": the cash flow's worth", cash, saving+a.Deferral, 0.001)
	}
}

func TestTheFilesOfAResultAreRepeatableAndEnoughToReplayIt(t *testing.T) {
	files := web.Examples()[0].Files
	output := planFiles(t, files)
	if !reflect.DeepEqual(output.Files, planFiles(t, files).Files) {
		t.Error("two runs gave different files")
	}
	r, err := report.Open(output.Files)
	if err != nil {
		t.Fatal(err)
	}
	replay := audit.Replay(r.Case, &r.Plan)
	if fixture.Near(t, "the replayed total", replay.Costs.Total(), *r.TotalCost, 0.01); replay.Faults != nil {
		t.Error(replay.Faults)
	}
}

// failingSolver breaks down at the first integer solve.
type failingSolver struct{ highs.Solver }

func (failingSolver) SolveInteger(*lp.Matrix, lp.IntegerOptions) (*lp.Solution, error) {
	return nil, highs.ErrCrashed
}

func TestASolverFailureKeepsTheBestPlanSoFar(t *testing.T) {
	var improved []*planner.Output
	s := planner.Study{Given: loadFiles(t, web.Examples()[0].Files), Solver: failingSolver{}}
	output, err := s.Plan(planner.Hooks{Improved: func(o *planner.Output) { improved = append(improved, o) }})
	r := output.Result
	if !errors.Is(err, highs.ErrCrashed) || r.Status != report.Stopped || !r.HasPlan() || *r.LowerBound >= *r.TotalCost {
		t.Fatalf("got %s, %v", describe(r), err)
	}
	if len(improved) == 0 || *improved[len(improved)-1].Result.TotalCost != *r.TotalCost {
		t.Error("the best plan was not handed over before the solve that failed")
	}
}

func TestATimeLimitStopsTheSearchWithoutClaimingABound(t *testing.T) {
	r := planFiles(t, web.Examples()[0].Files, "time_limit_s=1e-9").Result
	if r.Status != report.Stopped || r.LowerBound != nil || r.BoundKind != solve.NoBound {
		t.Errorf("got %s", describe(r))
	}
}
