//go:build js && wasm

package planner_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

// tried plans a case by these models and methods, which have spaces between them.
func tried(t *testing.T, tables fixture.Tables, names string, settings ...string) map[string]report.Trial {
	t.Helper()
	trials, err := (&planner.Study{Given: tables.Case(t, settings...), Solver: highs.Solver{}}).Try(strings.Fields(names), nil)
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string]report.Trial{}
	for _, trial := range trials.Trials {
		if byName[trial.Name] = trial; trial.ReplayedCost == nil || trial.AuditFaults != nil {
			t.Fatalf("%s: %s %q", trial.Name, trial.Summary, trial.AuditFaults)
		}
	}
	return byName
}

func bought(trial report.Trial) (assets []string) {
	for _, b := range trial.Builds {
		assets = append(assets, b.Asset)
	}
	slices.Sort(assets)
	return assets
}

// One line of r = 2e-5 and x = 1e-5 carries 1,000 kW and 500 kvar all year, at a price of 1.
var oneLine = fixture.TwoBuses.With(fixture.Tables{
	"buses":    "bus,base_kv,load_kw,load_kvar | S,10,0,0 | A,10,1000,500",
	"lines":    "line,from,to,r_ohm,x_ohm,rating_kva | L,S,A,2,1,2000",
	"profiles": "day,days_per_year,hour,price,load | d,365,0,1,1",
})

func TestEachModelClaimsTheLossesThatItsEquationsGive(t *testing.T) {
	const r, x = 2e-5, 1e-5
	// The exact current solves |z|² ℓ² - (1 - 2(rP + xQ)) ℓ + P² + Q² = 0.
	const z2, b = r*r + x*x, 1 - 2*(r*1000+x*500)
	exact := (b - math.Sqrt(b*b-4*z2*1.25e6)) / (2 * z2)
	for model, current := range map[string]float64{
		"socp": exact, "ar-opf": exact,
		"rectangular": 1.25e6,
		// One piece over the rating is 2000 |y|, and the line carries half of its losses.
		"voltage-angle": 2000 * 1500 / (1 - 2000*(r+x)/2),
		// One piece over the load, and on at that width: 3000 P - 2e6 and 1500 Q - 5e5, over 0.95².
		"pwl": 1.25e6 / (0.9025 - 3000*r - 1500*x),
	} {
		trial := tried(t, oneLine, model, "loss_pieces=1", "gap=1e-6")[model]
		fixture.Near(t, model+"'s claimed loss", *trial.ClaimedCost/8760-1000, r*current, 1e-3)
		fixture.Near(t, model+"'s replayed loss", *trial.ReplayedCost/8760-1000, r*exact, 1e-3)
		fixture.Near(t, model+"'s loss error", trial.Errors.LossShare, math.Abs(current/exact-1), 1e-4)
		fixture.Near(t, model+"'s current error", trial.Errors.MaxCurrentA, math.Abs(math.Sqrt(current)-math.Sqrt(exact))/(10*math.Sqrt(3)), 1e-2)
		if model == "rectangular" {
			fixture.Near(t, "its voltage error", trial.Errors.MaxVoltagePU, 0.975-math.Sqrt(1.25e6/exact), 1e-6)
		}
	}
}

var loadedFeeder = fixture.TwoBuses.With(fixture.Tables{
	"buses":    "bus,base_kv,load_kw,load_kvar | S,10,0,0 | A,10,400,150 | B,10,310,90 | C,10,270,130",
	"lines":    "line,from,to,r_ohm,x_ohm,b_us | SA,S,A,1,0.8,40 | AB,A,B,1.5,0.6,0 | AC,A,C,2,1,0",
	"profiles": "day,days_per_year,hour,price,load | d,365,0,0.1,0.37 | d,365,6,0.2,0.71 | d,365,12,0.3,1 | d,365,18,0.2,0.53",
	"storage":  "storage,bus,status,power_kw,energy_kwh,max_units,cost | Battery,B C,candidate,50,300,2,15000",
})

func TestThePiecewiseErrorFallsAsPiecesAreAdded(t *testing.T) {
	last := math.Inf(1)
	for _, pieces := range []int{1, 2, 4, 8, 16} {
		errors := tried(t, loadedFeeder, "pwl", fmt.Sprint("loss_pieces=", pieces), "candidates=lines", "gap=1e-6")["pwl"].Errors
		if errors.LossShare >= last {
			t.Errorf("with %d pieces the loss error is %v, after %v", pieces, errors.LossShare, last)
		}
		last = errors.LossShare
	}
	// What remains comes of dividing by 0.95², where the lines are fed at 0.99 to 1 p.u.
	fixture.Near(t, "the last error", last, 0.105, 0.015)
}

func TestTheConeIsExactOnALoadedFeeder(t *testing.T) {
	for _, settings := range [][]string{nil, {"voltage_weight=2000"}, {"tap_min_pu=0.98", "tap_max_pu=1.04"}} {
		trials := tried(t, loadedFeeder, "ac socp ar-opf socp+direct", append(settings, "gap=1e-5")...)
		exact := trials["ac"]
		for name, trial := range trials {
			fixture.Near(t, fmt.Sprint(name, settings, " replayed"), *trial.ReplayedCost, *exact.ReplayedCost, 2e-5**exact.ReplayedCost)
			fixture.Near(t, fmt.Sprint(name, settings, " claimed"), *trial.ClaimedCost, *exact.ReplayedCost, 2e-5**exact.ReplayedCost)
			if trial.Status != report.Optimal || trial.Violations > 0 || trial.Errors.MaxVoltagePU > 1e-6 || len(trial.Builds) == 0 {
				t.Errorf("%s with %v is not exact: %s %v", name, settings, trial.Status, trial.Cells())
			}
		}
		if trials["socp"].BoundKind != solve.Global || trials["ar-opf"].BoundKind != solve.NoBound {
			t.Errorf("the bounds are %s and %s", trials["socp"].BoundKind, trials["ar-opf"].BoundKind)
		}
	}
}

func TestAtTheUpperVoltageLimitOnlyTheAugmentedConeKeepsIt(t *testing.T) {
	trials := tried(t, fixture.TwoBuses.With(fixture.Tables{
		"buses":      "bus,base_kv,load_kw | S,10,0 | A,10,50 | B,10,50",
		"lines":      "line,from,to,r_ohm,x_ohm | SA,S,A,2,4 | AB,A,B,2,4",
		"generators": "generator,bus,p_max_kw | Solar,B,3000",
	}), "ac socp ar-opf")
	exact, cone, augmented := trials["ac"], trials["socp"], trials["ar-opf"]
	if cone.Errors.LossShare < 0.5 || cone.Violations == 0 || *cone.ClaimedCost > *exact.ReplayedCost-1000 {
		t.Errorf("the cone should invent losses, and so export more than is allowed: %v", cone.Cells())
	}
	fixture.Contains(t, strings.Join(cone.Doubts(), " "), "the voltage at bus B")
	if augmented.Violations > 0 || augmented.Errors.LossShare > 0.005 || *augmented.ReplayedCost <= *exact.ReplayedCost {
		t.Errorf("the augmented cone should be exact, and a little cautious: %v", augmented.Cells())
	}
	// On one line the lossless v rises by 2rP, and may reach 1.05².
	output := planFiles(t, fixture.TwoBuses.With(fixture.Tables{
		"buses":      "bus,base_kv,load_kw | S,10,0 | A,10,0",
		"generators": "generator,bus,p_max_kw | Solar,A,9000",
	}).Files(), "network_model=ar-opf")
	opened, err := report.Open(output.Files)
	if err != nil {
		t.Fatal(err)
	}
	fixture.Near(t, "the output", opened.Plan.Dispatch[0][0][1].KW, (1.05*1.05-1)/2e-5, 0.01)
}

func TestEveryModelBuysTheUpgradeThatARatingCallsFor(t *testing.T) {
	for name, trial := range tried(t, oneLine.With(fixture.Tables{
		"lines": "line,from,to,r_ohm,x_ohm,rating_kva,status,replaces,cost | L,S,A,2,1,800,closed,, | Small,S,A,2,1,900,candidate,L,1000" +
			" | Right,S,A,1,1,1500,candidate,L,20000 | Large,S,A,0.9,1,3000,candidate,L,90000",
	}), "ac pwl voltage-angle rectangular socp ar-opf site-then-size") {
		if !slices.Equal(bought(trial), []string{"Right"}) || trial.Violations > 0 {
			t.Errorf("%s buys %v, and breaks %q", name, bought(trial), trial.LimitsBroken)
		}
	}
}

func TestEveryModelRunsAnIslandAndSeveralSubstations(t *testing.T) {
	trials := tried(t, fixture.TwoBuses.With(fixture.Tables{
		"buses":      "bus,base_kv,load_kw | S,10,0 | A,10,100 | B,10,60 | T,10,0 | C,10,200",
		"lines":      "line,from,to,r_ohm,x_ohm | SA,S,A,1,1 | AB,A,B,1,1 | TC,T,C,1,1",
		"generators": "generator,bus,p_max_kw,q_max_kvar,cost_per_kwh | Diesel,A,120,50,0.5",
		"outages":    "asset,day,hour,hours | SA,d,12,12",
	}), "ac pwl voltage-angle rectangular socp ar-opf", "slack_bus=S T", "import_max_kw=180")
	// 40 kW are shed in the island for half of the year, and 20 kW behind T for all of it.
	want := 8760 * (40*10 + 60*0.5 + 180*0.2 + 80*0.1)
	for name, trial := range trials {
		fixture.Near(t, name, *trial.ClaimedCost, want, 0.01*want)
	}
}

func TestTwoBlocksKeepTheImbalanceFromRewardingWaste(t *testing.T) {
	trials := tried(t, oneLine.With(fixture.Tables{
		"profiles": "day,days_per_year,scenario,probability,hour,price,load | d,365,1,0.5,0,0.1,0.4 | d,365,1,0.5,12,0.1,0.6 | d,365,2,0.5,0,0.1,0.6 | d,365,2,0.5,12,0.1,0.4",
		"storage":  "storage,bus,status,sizing,power_kw,energy_kwh,cost_per_kwh,charge_efficiency,discharge_efficiency | Battery,A,candidate,continuous,500,5000,150,1,1",
	}), "ac ar-opf two-block", "imbalance_price_per_kwh=0.5")
	exact, plain, blocks := trials["ac"], trials["ar-opf"], trials["two-block"]
	if plain.Errors.LossShare < 1 || *plain.ReplayedCost < 1.05**exact.ReplayedCost {
		t.Errorf("alone, ar-opf should meet its plan with losses that do not exist: %v", plain.Cells())
	}
	if blocks.Errors.LossShare > 0.01 || blocks.BoundKind != solve.NoBound || len(blocks.Builds) != 1 {
		t.Fatalf("two blocks should be exact, and prove nothing: %v", blocks.Cells())
	}
	fixture.Near(t, "the battery that moves 100 kW for 12 h", blocks.Builds[0].EnergyKWh, 1200, 2)
	fixture.Near(t, "the replayed cost", *blocks.ReplayedCost, *exact.ReplayedCost, 1e-3**exact.ReplayedCost)
}

func TestConnectingOneAtATimeMissesTheRouteThatServesBoth(t *testing.T) {
	trials := tried(t, fixture.TwoBuses.With(fixture.Tables{
		"buses": "bus,base_kv,load_kw,connect_year | S,10,0, | A,10,10, | N,10,100,1 | M,10,100,1",
		"lines": "line,from,to,r_ohm,x_ohm,rating_kva,status,cost | SA,S,A,0.1,0.1,150,closed, | AN,A,N,0.1,0.1,,candidate,1000 | SN,S,N,0.1,0.1,,candidate,3000" +
			" | NM,N,M,0.1,0.1,,candidate,1000 | SM,S,M,0.1,0.1,,candidate,9000",
	}), "ac sequential")
	if together, inTurn := bought(trials["ac"]), bought(trials["sequential"]); !slices.Equal(together, []string{"NM", "SN"}) || !slices.Equal(inTurn, []string{"AN", "SM"}) {
		t.Errorf("together they buy %v, and in turn %v", together, inTurn)
	}
}

func TestSitingDayByDayMissesTheSiteThatServesBothDays(t *testing.T) {
	// Each day on its own prefers a generator that suits it alone.
	trials := tried(t, fixture.TwoBuses.With(fixture.Tables{
		"profiles": "day,days_per_year,hour,price,load,sun,wind | calm,180,0,0.1,1,1,0 | dull,180,0,0.1,1,0,1",
		"generators": "generator,bus,status,p_max_kw,profile,cost | Solar,A,candidate,100,sun,30000 | Wind,A,candidate,100,wind,30000" +
			" | Hydro,A,candidate,100,,40000",
	}), "ac site-then-size", "export_max_kw=0")
	if together, staged := bought(trials["ac"]), bought(trials["site-then-size"]); !slices.Equal(together, []string{"Hydro"}) || !slices.Equal(staged, []string{"Solar", "Wind"}) {
		t.Errorf("together they buy %v, and in stages %v", together, staged)
	}
}

func TestAHeuristicSaysThatItProvesNothing(t *testing.T) {
	r := planFiles(t, loadedFeeder.Files(), "network_model=ac", "method=site-then-size").Result
	fixture.Contains(t, r.ProofInWords(), "site-then-size method is a heuristic", "No bound has been proved")
	if r.Status == report.Optimal || r.LowerBound != nil || slices.ContainsFunc(r.Convergence, func(round report.Round) bool { return round.Lower != nil }) {
		t.Errorf("it is %s, after %v", describe(r), r.Convergence)
	}
	whole := planFiles(t, loadedFeeder.Files(), "network_model=ac").Result
	fixture.Near(t, "the baseline", *r.Baseline.TotalCost, *whole.Baseline.TotalCost, 1e-4**whole.Baseline.TotalCost)
}
