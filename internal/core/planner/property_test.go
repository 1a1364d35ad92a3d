//go:build js && wasm

package planner_test

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/table"
)

var (
	randomCases = flag.Uint64("cases", 60, "how many random cases to plan")
	firstSeed   = flag.Uint64("seed", 1, "the seed of the first random case")
	keep        = flag.String("keep", "", "a folder in which to keep each random case and its result")
)

func TestDecompositionAgreesWithDirectAndPassesTheAudit(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*randomCases; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			files := randomCase(seed)
			keepFiles(t, fmt.Sprint(seed, "/case"), files)
			output := planFiles(t, files)
			keepFiles(t, fmt.Sprint(seed), output.Files)
			benders, direct := output.Result, planFiles(t, files, "method=direct").Result
			if !settled(benders) || !settled(direct) || benders.HasPlan() != direct.HasPlan() {
				t.Fatalf("decomposition is %s, direct is %s", describe(benders), describe(direct))
			}
			if benders.Status == report.Infeasible {
				if benders.Explanation[0].Year == 0 && !restrictsBuilds(files) {
					t.Errorf("no limit is named: %s", benders.Explanation[0].Message)
				}
				return
			}
			// Where waste pays the AC model is not convex, and each method may settle on an optimum of its own.
			tolerance := 1.01e-4
			if benders.BoundKind == solve.Local || direct.BoundKind == solve.Local {
				tolerance = 5e-3
			}
			if math.Abs(minimised(benders)-minimised(direct)) > tolerance*math.Abs(minimised(direct)) {
				t.Errorf("decomposition is %s, direct is %s", describe(benders), describe(direct))
			}
			for _, pair := range [][2]*report.Result{{benders, direct}, {direct, benders}} {
				if proof, other := pair[0], pair[1]; proof.BoundKind == solve.Global && *proof.LowerBound > minimised(other)+1e-5*math.Abs(minimised(other)) {
					t.Errorf("%s is proved, but another plan is %s", describe(proof), describe(other))
				}
			}
		})
	}
}

func minimised(r *report.Result) float64 { return *cmp.Or(r.Objective, r.TotalCost) }

// settled allows a local bound to end a little short: the true losses can take back what linearised ones promise.
func settled(r *report.Result) bool {
	return r.Status != report.Stopped || r.BoundKind == solve.Local && solve.Gap(*r.LowerBound, minimised(r)) < 5e-4
}

func keepFiles(t *testing.T, folder string, files table.Files) {
	for name, data := range files {
		if *keep == "" {
			return
		}
		path := filepath.Join(*keep, folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// The cuts price the lines that are not built. If one overstated their cost, a study with fewer candidates, in which the
// search has no such choice to skip, would find a plan below the bound.
func TestNoPlanWithFewerCandidateLinesBeatsTheBound(t *testing.T) {
	compared := 0
	for seed := *firstSeed + 1000; seed < *firstSeed+1000+*randomCases/2; seed++ {
		files := randomCase(seed)
		if !strings.Contains(string(files["lines.csv"]), "candidate") {
			continue
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			all, random := planFiles(t, files).Result, rand.New(rand.NewPCG(seed, 11))
			for range 4 {
				fewer := maps.Clone(files)
				rows := slices.DeleteFunc(strings.Split(string(files["lines.csv"]), "\n"), func(row string) bool {
					return strings.Contains(row, "candidate") && random.IntN(3) == 0
				})
				fewer["lines.csv"] = []byte(strings.Join(rows, "\n"))
				if c, _ := planner.Load(fewer); c == nil {
					continue
				}
				other := planFiles(t, fewer).Result
				if compared++; other.HasPlan() && (!all.HasPlan() || all.BoundKind == solve.Global && *all.LowerBound > minimised(other)+1e-5*math.Abs(minimised(other))) {
					t.Errorf("with all candidates it is %s, with fewer %s", describe(all), describe(other))
				}
			}
		})
	}
	if compared == 0 {
		t.Error("no case had candidate lines")
	}
}
