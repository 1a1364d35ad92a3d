//go:build js && wasm

package planner_test

import (
	"slices"
	"strings"
	"testing"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

const (
	// flat is what rareDay costs with nothing out. Each kWh that is shed adds the value of lost load, less its price.
	flat, perShed = 87600, 9.9
	// shift is what a battery of 10 kW and 120 kWh earns in a year of fixture.TwoBuses.
	shift = hours * 10 * 0.2

	shifter   = lossless + ",max_units,cost"
	tieColumn = "line,from,to,r_ohm,x_ohm,rating_kva,status,switching_hours | L,S,A,1,1,,, | M,S,B,1,1,,, | "
	nothing   = "Build nothing"
)

var (
	weak      = tables{"lines": candidates + " | L,S,A,97.5,0,,,, | U,S,A,1,0,,candidate,L,50000"}
	blackout  = tables{"profiles": rareDay, "outages": "asset,day,hour,hours | L,e,0,12", "storage": lossless + ",cost | B,A,candidate,100,1200,1,1,20000"}
	neighbour = blackout.With(tables{"buses": "bus,base_kv,load_kw,customers | S,10,0, | A,10,100,30 | B,10,0,10"})
	follower  = blackout.With(tables{"storage": "", "generators": "generator,bus,p_max_kw,cost_per_kwh,grid_forming | G,A,100,0.1,no"})
	// lateOutage strikes when a battery that trades has just emptied itself. A usual day then costs 240.
	lateOutage = tables{"profiles": "day,days_per_year,hour,price,load | d,363,0,0.3,1 | d,363,12,0.1,1 | e,2,0,0.3,1 | e,2,12,0.1,1",
		"outages": "asset,day,hour,hours | L,e,12,12", "storage": lossless + " | B,A,existing,100,1200,1,1"}
	standby = tables{"generators": "generator,bus,status,p_max_kw,cost_per_kwh,cost | G,A,candidate,100,0.5,5000"}
	twoWays = tables{"buses": "bus,base_kv,load_kw,connect_year | S,10,0, | A,10,100,1", "lines": candidates + " | near,S,A,1,1,,candidate,,100 | far,S,A,1,1,,candidate,,300"}
)

func TestPlanningChecksWorkedOutByHand(t *testing.T) {
	for name, c := range map[string]struct {
		tables   tables
		settings string
		want     float64
		summary  string
	}{
		"a weak line is upgraded":                   {weak, "", idle + 50000, "Upgrade line L"},
		"unless the tap changer can do":             {weak, "tap_max_pu=1.05", idle, nothing},                                   // 1.05² - 2rP = 0.9075
		"its positions fall short":                  {weak, "tap_max_pu=1.05 tap_step_pu=0.02", idle + 50000, "Upgrade line L"}, // 1.04² - 2rP = 0.8866
		"between two positions it takes the higher": {weak, "tap_max_pu=1.1 tap_step_pu=0.04", idle, nothing},
		"no position suits both ends": {tables{"buses": "bus,base_kv,load_kw | S,10,0 | A,10,100 | B,10,0", "lines": "line,from,to,r_ohm,x_ohm | L,S,A,97.5,0 | M,S,B,1,1"},
			"tap_max_pu=1.1 tap_step_pu=0.04", idle + (100-(1.04*1.04-0.95*0.95)/0.00195)*(8760*10-idle/100), nothing},
		"the tap goes down for the sun and up for the load": {weak.With(tables{"profiles": sunAtNoon, "generators": "generator,bus,p_max_kw,profile | G,A,200,sun"}),
			"tap_min_pu=0.95 tap_max_pu=1.05", hours * 100 * (0.1 - 0.3), nothing}, // 0.95² + 2rP = 1.0975

		"an outage buys a battery": {blackout, "", flat + 20000, "100 kW / 1,200 kWh at bus A"},
		"unless a tie back-feeds":  {neighbour.With(tables{"lines": tieColumn + "T,A,B,1,1,,open,0"}), "", flat, nothing},
		"a tie that is too slow":   {neighbour.With(tables{"lines": tieColumn + "T,A,B,1,1,,open,1"}), "", flat + 20000, "at bus A"},
		"a tie closes after its switching time": {neighbour.With(tables{"lines": tieColumn + "T,A,B,1,1,,open,12", "storage": "", "outages": "asset,day,hour,hours | L,e,0,24"}),
			"", flat + 2400*perShed, nothing},
		"the stronger tie closes, within its rating": {neighbour.With(tables{"lines": tieColumn + "thin,A,B,1,1,30,open,0 | T,B,A,1,1,60,open,0"}), "", flat + 40*24*perShed, nothing},
		"a tie that is out itself": {neighbour.With(tables{"lines": tieColumn + "thin,A,B,1,1,30,open,0 | T,B,A,1,1,60,open,0", "outages": "asset,day,hour,hours | L,e,0,12 | T,e,0,12"}),
			"", flat + 70*24*perShed, nothing},
		"no tie helps when the grid is out": {neighbour.With(tables{"lines": tieColumn + "T,A,B,1,1,,open,0", "outages": "asset,day,hour,hours | grid,e,0,12"}), "", flat + 20000, "at bus A"},
		"one substation stands in for another": {twoSubstations.With(tables{"profiles": rareDay, "outages": "asset,day,hour,hours | grid T,e,0,12",
			"lines": "line,from,to,r_ohm,x_ohm,status,switching_hours | L,S,A,1,1,, | M,T,B,2,1,, | tie,A,B,1,1,open,0"}), "import_max_kw=250", 3*flat + 50*24*perShed, nothing},

		"a follower leaves the island dark": {follower, "", flat + 2400*perShed, nothing},
		"a small battery lights it":         {follower.With(tables{"storage": lossless + ",cost | B,A,candidate,10,10,1,1,500"}), "", flat + 500, "10 kW / 10 kWh"},
		"so does the least continuous site": {follower.With(tables{"storage": lossless + ",sizing,cost_per_kw,min_power_kw | B,A,candidate,90,90,1,1,continuous,10,20"}), "", flat + 200, "20 kW"},
		"a battery that only follows":       {blackout.With(tables{"storage": lossless + ",cost,grid_forming | B,A,candidate,100,1200,1,1,20000,no"}), "", flat + 2400*perShed, nothing},

		"foresight fills the battery":    {lateOutage.With(standby), "", 363*240 + 2*720, nothing},
		"without it a generator is best": {lateOutage.With(standby), "outage_foresight=no", 363*240 + 2*(360+600) + 5000, "1 unit of G"},
		"an idle battery is full anyway": {blackout, "outage_foresight=no", flat + 20000, "at bus A"},
		"half a cycle leaves it half full": {lateOutage.With(tables{"storage": lossless + ",max_cycles_per_day | B,A,existing,100,1200,1,1,0.5"}),
			"outage_foresight=no", 363*360 + 2*(540+6000), nothing},

		"a car park is not worth a battery": {blackout.With(tables{"buses": "bus,base_kv,load_kw,voll_per_kwh | S,10,0, | A,10,100,1"}), "", flat + 2400*0.9, nothing},
		"a hospital outranks it": {tables{"buses": "bus,base_kv,load_kw,voll_per_kwh | S,10,100,2 | A,10,100,50"}, "import_max_kw=150 weight_unserved=2",
			1.5*idle + 8760*50*2, nothing},
		"a depot arrives": {tables{"buses": "bus,base_kv,load_kw,extra_load_kw | S,10,0, | A,10,100,0 50", "lines": candidates + " | L,S,A,1,1,120,,, | U,S,A,1,1,200,candidate,L,1000"},
			"years=3 discount_rate=1", idle*(0.5+1.5*0.25+1.5*0.125) + 500, "line L in year 2"},
		"it has a profile, and no growth": {tables{"buses": "bus,base_kv,load_kw,extra_load_kw,extra_load_profile | S,10,0,, | A,10,100,50,sun", "profiles": sunAtNoon},
			"years=2 load_growth=1", 3*idle + 2*hours*50*0.3, nothing},
		"a bus has its own growth": {tables{"buses": "bus,base_kv,load_kw,load_growth | S,10,100, | A,10,100,0.5"}, "years=2 load_growth=-0.5", 4 * idle, nothing},

		"an earliest year": {tables{"storage": shifter + ",earliest_year | B,A,candidate,10,120,1,1,1,5000,2"}, "years=2", 2*idle - shift + 5000, "in year 2"},
		"an upgrade's earliest year": {tables{"lines": candidates + ",earliest_year | L,S,A,1,1,90,,,, | U,S,A,1,1,200,candidate,L,1000,2"}, "years=2",
			1.9*idle + 8760*10*10 + 1000, "line L in year 2"},
		"a budget for one unit a year": {tables{"storage": shifter + " | B,A,candidate,10,120,1,1,2,5000"}, "years=2 capital_budget=6000 weight_investment=0.5",
			2*idle - 3*shift + 10000, "in year 1 and 10 kW / 120 kWh at bus A in year 2"},
		"one site": {tables{"storage": shifter + " | B,S,candidate,10,120,1,1,1,5000 | C,A,candidate,10,120,1,1,2,6000"}, "max_sites=1", idle - 2*shift + 12000, "20 kW / 240 kWh at bus A"},
		"a forced battery": {tables{"storage": shifter + " | B,S A,candidate,10,120,1,1,2,18000", "decisions": "decision,asset,bus,year | force,B,A,2"}, "years=2 discount_rate=1",
			0.75*idle - shift/4 + 9000, "at bus A in year 2"},
		"a forced size": {tables{"storage": lossless + ",sizing,cost_per_kwh | B,A,candidate,50,600,1,1,continuous,100", "decisions": "decision,asset,energy_kwh | force,B,120"}, "",
			idle - shift + 12000, "120 kWh"},
		"a forced generator":  {standby.With(tables{"decisions": "decision,asset | force,G"}), "", idle + 5000, "1 unit of G"},
		"a forced upgrade":    {weak.With(tables{"decisions": "decision,asset | force,U"}), "tap_max_pu=1.05", idle + 50000, "Upgrade line L"},
		"a forced connection": {twoWays.With(tables{"decisions": "decision,asset | force,far"}), "", idle + 300, "line far"},
		"a forbidden one":     {twoWays.With(tables{"decisions": "decision,asset | forbid,near"}), "", idle + 300, "line far"},
		"a forbidden bus":     {tables{"storage": shifter + " | B,S A,candidate,10,120,1,1,1,5000", "decisions": "decision,bus | forbid,A"}, "", idle - shift + 5000, "at bus S"},

		"a falling price is worth a wait": {tables{"storage": shifter + ",cost_growth | B,A,candidate,10,120,1,1,1,20000,-0.5"}, "years=3", 3*idle - 2*shift + 10000, "in year 2"},
		"it is renewed and salvaged at the later price": {tables{"storage": shifter + ",cost_growth,lifetime_years | B,A,candidate,10,120,1,1,1,8000,-0.5,2"},
			"years=3 end_of_horizon=salvage", 3*idle - 3*shift + 8000 + 2000 - 1000, "in year 1"},
		"fade spoils a battery":     {tables{"storage": shifter + ",fade_per_year | B,A,candidate,10,120,1,1,1,15000,0.5"}, "years=2", 2 * idle, nothing},
		"renewal restores it":       {tables{"storage": shifter + ",fade_per_year,lifetime_years | B,A,candidate,10,120,1,1,1,3000,0.5,2"}, "years=3", 3*idle - 2.5*shift + 6000, "in year 1"},
		"an existing one fades too": {tables{"storage": lossless + ",fade_per_year | B,A,existing,10,120,1,1,0.5"}, "years=2", 2*idle - 1.5*shift, nothing},
	} {
		t.Run(name, func(t *testing.T) {
			for _, method := range []string{"method=benders", "method=direct"} {
				output := planFiles(t, fixture.TwoBuses.With(c.tables).Files(), append(strings.Fields(c.settings), method, "gap=0")...)
				r := output.Result
				if r.Status != report.Optimal {
					t.Fatal(method, describe(r), r.Explanation)
				}
				fixture.Near(t, method, *r.TotalCost, c.want, 0.1)
				fixture.Contains(t, r.Summary, c.summary)
				if _, err := report.Open(output.Files); err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func TestTheResultTellsOfTiesTapsAndCustomers(t *testing.T) {
	// Half of bus A's customers are off for 24 hours a year, and they are three in four of all.
	r := planFiles(t, fixture.TwoBuses.With(neighbour).With(tables{"lines": tieColumn + "T,A,B,1,1,50,open,0"}).Files()).Result
	fixture.Contains(t, strings.Join(r.ChecksInWords(), " "), "for 9 h a year (SAIDI)", "Tie T back-feeds for 24 h a year.")
	fixture.Near(t, "bus A's hours", r.Reliability[0].SAIDIHours[0], 12, 1e-4)
	fixture.Near(t, "bus A's energy", r.Reliability[0].UnservedKWh[0], 1200, 1e-2)

	// With losses to save, the tap goes to the top.
	output := planFiles(t, fixture.TwoBuses.With(tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,A,50,0"}).Files(), "network_model=ac", "tap_max_pu=1.04")
	fixture.Contains(t, output.Result.TapChanger.InWords(), "holds the substation at 1.040")
	fixture.Contains(t, string(output.Files[report.DispatchFile]), "energy_kwh,v_pu", ",1.04\n")
}

func withFurtherSolves(t *testing.T, changes tables, settings ...string) *report.Result {
	t.Helper()
	s := &planner.Study{Given: loadFiles(t, fixture.TwoBuses.With(changes).Files(), settings...), Solver: highs.Solver{}}
	output, err := s.Plan(planner.Hooks{})
	if err != nil || !s.WantsAlternatives(output.Result) {
		t.Fatal("no further solves are wanted", err)
	}
	if output, err = s.AddAlternatives(output.Files, nil); err != nil {
		t.Fatal(err)
	}
	return output.Result
}

func TestWhatForesightHidesIsReported(t *testing.T) {
	f := withFurtherSolves(t, lateOutage, "outage_foresight=no", "alternatives=no").Foresight
	fixture.Near(t, "foreseen", f.ForeseenKWh[0], 0, 0.01)
	fixture.Near(t, "unannounced", f.UnannouncedKWh[0], 2400, 0.01)
}

func TestNearOptimalPlansUseOtherSites(t *testing.T) {
	sites := tables{"buses": "bus,base_kv,load_kw | S,10,0 | A,10,100 | B,10,0", "lines": "line,from,to,r_ohm,x_ohm | L,S,A,1,1 | M,S,B,1,1",
		"storage": shifter + " | X,S,candidate,10,120,1,1,1,5500 | Y,A,candidate,10,120,1,1,1,5000 | Z,B,candidate,10,120,1,1,1,8000"}
	// The best costs 171,440. The others cost 500, 3,000 and, with no battery, 3,760 more.
	for share, want := range map[string][]string{"0.001": {"A"}, "0.01": {"A", "S"}, "0.5": {"A", "S", "B", ""}} {
		near := withFurtherSolves(t, sites, "max_sites=1", "near_optimal_share="+share).NearOptimal
		var got []string
		for _, p := range near.Plans {
			got = append(got, strings.Join(p.Sites, " "))
		}
		if !slices.Equal(got, want) || !near.Complete {
			t.Errorf("within %s the sites are %q, want %q; complete: %v", share, got, want, near.Complete)
		}
	}
	near := withFurtherSolves(t, sites, "near_optimal_share=0.5").NearOptimal // of the eight subsets
	if len(near.Plans) != 5 || near.Complete {
		t.Fatal(near)
	}
	fixture.Near(t, "the second plan's share", near.Plans[1].Above, (shift-8000)/(idle-3*shift+18500), 1e-6)
}

func TestRulesThatLeaveNoPlanAreNamed(t *testing.T) {
	for setting, c := range map[string]tables{
		"capital_budget=100": blackout.With(tables{"decisions": "decision,asset | force,B"}),
		"capital_budget=50":  twoWays,
		"max_sites=0":        blackout.With(tables{"settings": fixture.TwoBuses["settings"] + " | eens_max_kwh,0"}),
	} {
		r := planFiles(t, fixture.TwoBuses.With(c).Files(), setting).Result
		if r.Status != report.Infeasible {
			t.Fatal(setting, describe(r))
		}
		fixture.Contains(t, r.Explanation[0].Message, strings.Split(setting, "=")[0])
	}
}
