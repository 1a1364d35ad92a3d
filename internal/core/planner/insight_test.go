//go:build js && wasm

package planner_test

import (
	"errors"
	"testing"

	"gridwright/internal/core/insight"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

// A lossless battery of 120 kWh earns 0.2 × 120 × 365 = 8760 a year at any bus. At B, it also serves its 120 kWh of an
// outage on one day: the load's 10 less the 0.3 that it would have earned, or 1164 more.
var forked = fixture.TwoBuses.With(fixture.Tables{
	"settings": "key,value | years,2 | discount_rate,0 | end_of_horizon,none | network_model,linear",
	"buses":    "bus,base_kv,load_kw | S,10,0 | A,10,100 | B,10,50",
	"lines":    "line,from,to,r_ohm,x_ohm | LA,S,A,1,1 | LB,S,B,1,1",
	"profiles": "day,days_per_year,hour,price,load | d,364,0,0.1,1 | d,364,12,0.3,1 | storm,1,0,0.1,1 | storm,1,12,0.3,1",
	"outages":  "asset,day,hour,hours | LB,storm,12,12",
	"storage":  "storage,bus,status,power_kw,energy_kwh,cost,charge_efficiency,discharge_efficiency | Box,A B,candidate,10,120,18000,1,1",
})

func opened(t *testing.T, tables fixture.Tables) *report.Opened {
	t.Helper()
	planned, err := report.Open(planFiles(t, tables.Files()).Files)
	if err != nil {
		t.Fatal(err)
	}
	return planned
}

func TestWhyABuildStandsWhereAndWhenItDoes(t *testing.T) {
	whys, err := insight.Explain(opened(t, forked), highs.Solver{}, nil)
	if err != nil || len(whys) != 1 || whys[0].Build.Bus != "B" || whys[0].Earlier != nil || whys[0].OtherBus != "A" {
		t.Fatalf("%+v %v", whys, err)
	}
	why := whys[0]
	fixture.Near(t, "without", *why.Without.ExtraCost, 2*(8760+1164)-18000, 0.01)
	fixture.Near(t, "unserved without", why.Without.UnservedKWh, 240, 0.01)
	fixture.Near(t, "later", *why.Later.ExtraCost, 8760+1164, 0.01)
	fixture.Near(t, "elsewhere", *why.Elsewhere.ExtraCost, 2*1164, 0.01)
	parts := 0.0
	for _, part := range why.Without.Parts {
		parts += part.Cost
	}
	fixture.Near(t, "the parts", parts, *why.Without.ExtraCost, 0.01)
	fixture.Contains(t, why.InWords()[0], "energy bought at dearer hours (17,520)", "unserved energy (2,328)")
}

func TestABuildThatKeepsALimitSaysWhich(t *testing.T) {
	capped := forked.With(fixture.Tables{"settings": forked["settings"] + " | eens_max_kwh,500"})
	whys, err := insight.Explain(opened(t, capped), highs.Solver{}, nil)
	if err != nil || len(whys[0].Without.LimitsBroken) != 1 {
		t.Fatalf("%+v %v", whys, err)
	}
	fixture.Contains(t, whys[0].Without.LimitsBroken[0], "600 kWh go unserved", "cap of 500")
}

func TestWhatOneMoreKWhIsWorth(t *testing.T) {
	worth, err := insight.FindWorth(opened(t, forked), highs.Solver{}, nil)
	if err != nil || len(worth.Buses) != 2 {
		t.Fatal(worth, err)
	}
	fixture.Near(t, "at A", worth.Buses[0].PerKWh, 2*8760.0/120, 1e-3)
	fixture.Near(t, "at B", worth.Buses[1].PerKWh, 2*(8760.0+1164)/120, 1e-3)
	fixture.Near(t, "its cost", worth.CostPerKWh, 150, 1e-9)

	// With no candidate, a standard battery of 95% each way stands in.
	worth, err = insight.FindWorth(opened(t, fixture.TwoBuses), highs.Solver{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	fixture.Near(t, "standard", worth.Buses[0].PerKWh, 365*(0.3*0.95-0.1/0.95), 1e-3)
}

func TestBatteriesPlacedByHand(t *testing.T) {
	onlyAtB := forked.With(fixture.Tables{"storage": "storage,bus,status,power_kw,energy_kwh,cost,charge_efficiency,discharge_efficiency | Box,B,candidate,10,120,18000,1,1"})
	s := &planner.Study{Given: onlyAtB.Case(t), Solver: highs.Solver{}}
	placed, err := s.Place([]report.Build{{Asset: "Box", Bus: "A", Year: 1, Units: 2}}, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	fixture.Near(t, "saving", *placed.Saving, 2*(2*8760-18000), 0.01)
	if _, err = s.Place([]report.Build{{Asset: "Crate", Bus: "A", Year: 1, Units: 1}}, nil, nil); !errors.Is(err, planner.ErrWrongPlan) {
		t.Error("an unknown battery gives", err)
	}
}

func TestStressNamesTheYearInWhichALineOverloads(t *testing.T) {
	growing := forked.With(fixture.Tables{"lines": "line,from,to,r_ohm,x_ohm,rating_kva | LA,S,A,1,1,115 | LB,S,B,1,1,"})
	stress, err := (&planner.Study{Given: growing.Case(t, "years=4", "load_growth=0.1")}).Stress(nil)
	if err != nil || len(stress.Breaches) != 1 || stress.Breaches[0].Line != "LA" || stress.Breaches[0].FirstYear != 3 {
		t.Fatal(stress, err)
	}
	fixture.Near(t, "hours", stress.Breaches[0].Hours[2], 8760, 1e-6)
	fixture.Near(t, "loading", stress.Years[3].Loading[0], 133.1/115, 0.005)
	fixture.Near(t, "cut off", stress.Years[0].CutOffKWh[2], 600, 1e-6)
	fixture.Contains(t, stress.InWords(), "year 3", "line LA is 133 kVA")
}
