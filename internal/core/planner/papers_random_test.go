//go:build js && wasm

package planner_test

import (
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/highs"
)

var comparedCases = flag.Uint64("compared", 7, "how many random cases to plan by every published model and method")

func TestNoSoundPlanReplaysBelowAGlobalBound(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*comparedCases; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			files := randomCase(seed)
			keepFiles(t, fmt.Sprint(seed, "/case"), files)
			c := loadFiles(t, files)
			trials, err := (&planner.Study{Given: c, Solver: highs.Solver{}}).Try(planner.UsualTrials(c), nil)
			if err != nil {
				t.Fatal(err)
			}
			for _, trial := range trials.Trials {
				t.Log(trial.Status, trial.Cells())
				checkTrial(t, trial, trials.Trials[0])
				for _, proof := range trials.Trials {
					if trial.Sound() && proof.BoundKind == solve.Global && *proof.LowerBound > *trial.ReplayedCost+2e-5*math.Abs(*trial.ReplayedCost) {
						t.Errorf("%s proves %.2f, but %s replays at %.2f", proof.Name, *proof.LowerBound, trial.Name, *trial.ReplayedCost)
					}
				}
			}
		})
	}
}

func checkTrial(t *testing.T, trial, exact report.Trial) {
	t.Helper()
	if trial.Status == report.Failed || trial.AuditFaults != nil {
		t.Errorf("%s: %s %q", trial.Name, trial.Summary, trial.AuditFaults)
	}
	if proves := trial.Name == study.ExactAC || trial.Name == study.Cone; !proves && (trial.BoundKind != solve.NoBound || trial.LowerBound != nil) {
		t.Errorf("%s states a %s bound", trial.Name, trial.BoundKind)
	}
	if trial.Name == study.Cone && exact.Sound() && trial.ReplayedCost == nil {
		t.Errorf("the relaxation has no plan, but the exact model has")
	}
	// An island has no grid to make up for losses that do not exist.
	if trial.NetworkModel == study.AugmentedCone && trial.Violations > 0 && !onlyIslands(trial.LimitsBroken) {
		t.Errorf("%s breaks a limit: %q", trial.Name, trial.LimitsBroken)
	}
}

func onlyIslands(broken []string) bool {
	return len(broken) == 1 && strings.HasPrefix(broken[0], "the island")
}
