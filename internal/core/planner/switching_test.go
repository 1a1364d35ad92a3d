//go:build js && wasm

package planner_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"gridwright/internal/core/matpower"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

// ring feeds 100 kW at A and 100 kW at B along S-A-B. A year's energy costs 200 × 8760 × 0.2 = 350,400.
func ring(lines string) fixture.Tables {
	return fixture.TwoBuses.With(fixture.Tables{
		"buses": "bus,base_kv,load_kw | S,10,0 | A,10,100 | B,10,100",
		"lines": "line,from,to,r_ohm,x_ohm,rating_kva,switchable,status,cost,replaces | " + lines,
	})
}

const ringYear = 350400

func planSwitched(t *testing.T, tables fixture.Tables, topology string, total float64, settings ...string) *report.Result {
	t.Helper()
	r := planFiles(t, tables.Files(), settings...).Result
	if got := fmt.Sprint(r.Topology); got != topology || r.Status != report.Optimal || r.BoundKind != solve.Local {
		t.Fatalf("got %s, %s; want %s", got, describe(r), topology)
	}
	fixture.Near(t, "the total", *r.TotalCost, total, 1e-4*total)
	if proof := r.ProofInWords(); strings.Contains(proof, "Proved") || !strings.Contains(proof, "proves nothing") {
		t.Error(proof)
	}
	return r
}

func TestATieIsBoughtInTheYearFromWhichItPays(t *testing.T) {
	// The load is 200, 240 and 288 kW, so SA is too thin in year 3 alone. At 10% it pays to wait.
	tables := ring("SA,S,A,1,1,250 | AB,A,B,1,1,,yes | SB,S,B,1,1,,,candidate,12100")
	settings := []string{"years=3", "load_growth=0.2", "discount_rate=0.1", "operate_at=start"}
	energy := ringYear * (1 + 1.2/1.1 + 1.44/1.21)
	r := planSwitched(t, tables, "[{1 [] []} {2 [] []} {3 [AB] [SB]}]", energy+10000, settings...)
	fixture.Contains(t, r.Summary, "For switching, build line SB in year 3. In year 3 open AB, and close SB.")
	fixture.Near(t, "the baseline", *r.Baseline.TotalCost, energy+38*8760*(10-0.2)/1.21, 500)

	planSwitched(t, tables, "[{1 [] []} {2 [] []} {3 [AB] [SB]}]", energy+12100, append(settings, "build_years=first")...)
	// Where lost load costs hardly more than its energy, the tie never pays.
	planSwitched(t, tables, "[{1 [] []} {2 [] []} {3 [] []}]", energy+38*4380*(0.11-0.1)/1.21-144*2*4380*(0.3-0.11)/1.21-(200+240/1.1)*4380*(0.3-0.11),
		append(settings, "voll_per_kwh=0.11")...)
	if r := planFiles(t, tables.Files(), append(settings, "candidates=storage")...).Result; r.Topology != nil || r.BoundKind != solve.Global {
		t.Errorf("with no tie on offer got %v, %s", r.Topology, describe(r))
	}
}

func TestAYearsTreeAvoidsTheLineThatFailsInIt(t *testing.T) {
	tables := ring("SA,S,A,1,1 | AB,A,B,1,1,,yes | SB,S,B,1,1,,yes,open").With(fixture.Tables{"outages": "asset,year,hour,hours | AB,1,0,12 | SB,2,0,12"})
	r := planSwitched(t, tables, "[{1 [AB] [SB]} {2 [] []}]", 2*ringYear, "years=2")
	fixture.Contains(t, r.Summary, "Build nothing. In year 1 open AB, and close SB. In year 2 open SB, and close AB.")
}

func TestSwitchingTakesThePlaceOfAnUpgrade(t *testing.T) {
	tables := ring("SA,S,A,1,1,150 | AB,A,B,1,1,,yes | SB,S,B,1,1,,,candidate,3000 | U,S,A,1,1,300,,candidate,5000,SA")
	planSwitched(t, tables, "[{1 [AB] [SB]}]", ringYear+3000)
	dearTie := ring("SA,S,A,1,1,150 | AB,A,B,1,1,,yes | SB,S,B,1,1,,,candidate,7000 | U,S,A,1,1,300,,candidate,5000,SA")
	planSwitched(t, dearTie, "[{1 [] []}]", ringYear+5000)
}

func TestATopologyIsFoundWhereTheLinesAsTheyStandHaveNoPlan(t *testing.T) {
	planSwitched(t, ring("SA,S,A,1,1,150 | AB,A,B,1,1,,yes | SB,S,B,1,1,,yes,open"), "[{1 [AB] [SB]}]", ringYear, "eens_max_kwh=0")

	r := planFiles(t, ring("SA,S,A,1,1,150 | AB,A,B,1,1,,yes | SB,S,B,1,1,50,yes,open").Files(), "eens_max_kwh=0").Result
	if r.Status != report.Infeasible {
		t.Fatal(describe(r))
	}
	fixture.Contains(t, r.Explanation[len(r.Explanation)-1].Message, "tried in 1 way", "does not prove")
}

func case33bw(t *testing.T) table.Files {
	files := matpower.Tables("case33bw.m", fixture.Shared(t, "data/matpower/case33bw.m")["case33bw.m"], new(table.Problems))
	lines := strings.NewReplacer(",status\n", ",status,switchable\n", "\n", ",yes\n").Replace(string(files["lines.csv"]))
	files["lines.csv"], files["profiles.csv"] = []byte(lines), []byte("day,days_per_year,hour,price,load\nd,365,0,0.1,1\n")
	return files
}

func TestPlanningCase33bwFindsItsLeastLossTreeAndSaysNoMoreThanItKnows(t *testing.T) {
	s := &planner.Study{Given: loadFiles(t, case33bw(t), "years=1", "v_min_pu=0.9", "v_max_pu=1.1"), Solver: highs.Solver{}}
	var totals []float64
	output, err := s.Plan(planner.Hooks{
		Progress: func(r report.Round) {
			if r.BoundKind == solve.Global {
				t.Error("progress claims a proof")
			}
		},
		Improved: func(o *planner.Output) {
			if totals = append(totals, *o.Result.TotalCost); o.Result.BoundKind == solve.Global || o.Result.Status != report.Stopped {
				t.Error("a plan on the way is", describe(o.Result))
			}
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	opened, err := report.Open(output.Files)
	if err != nil || opened.Status != report.Optimal {
		t.Fatal(err, describe(output.Result))
	}
	fixture.Near(t, "the loss", report.NewRenewables(opened.Case, &opened.Plan)[0].LossKWh/8760, 139.55, 0.01)
	if last := totals[len(totals)-1]; last != *opened.TotalCost || totals[0] <= last {
		t.Errorf("the better plans were %v, and the result is %v", totals, *opened.TotalCost)
	}
	if again, _ := s.Plan(planner.Hooks{}); !bytes.Equal(again.Files[report.ResultFile], output.Files[report.ResultFile]) {
		t.Error("a second run differs")
	}
}

func TestASearchThatRunsOutOfTimeIsStopped(t *testing.T) {
	if r := planFiles(t, case33bw(t), "time_limit_s=0.001").Result; r.Status != report.Stopped {
		t.Error(describe(r))
	}
}
