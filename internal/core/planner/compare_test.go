//go:build js && wasm

package planner_test

import (
	"testing"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

// tooThin has 150 kW for twelve hours behind a line of 100 kVA, and no load for the other twelve. A year's energy costs
// 150 × 12 × 365 × 0.1 = 65,700. Either a battery for 9,000 or an upgrade for 4,000 lets all of it be served.
var tooThin = fixture.TwoBuses.With(fixture.Tables{
	"lines":    "line,from,to,r_ohm,x_ohm,rating_kva,status,replaces,cost | L,S,A,1,1,100 | U,S,A,1,1,200,candidate,L,4000",
	"profiles": "day,days_per_year,hour,price,load | d,365,0,0.1,0 | d,365,12,0.1,1.5",
	"storage":  "storage,bus,status,power_kw,energy_kwh,cost,charge_efficiency,discharge_efficiency | B,A,candidate,50,600,9000,1,1",
})

func compare(t *testing.T, tables fixture.Tables, planned *report.Result, settings ...string) *report.Comparison {
	t.Helper()
	s := &planner.Study{Given: tables.Case(t, settings...), Solver: highs.Solver{}}
	if err := s.Prepare(); err != nil { // what is prepared for one option must not serve the others
		t.Fatal(err)
	}
	c, err := s.Compare(planned, nil)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestEachOptionIsPlannedWithItsOwnCandidates(t *testing.T) {
	c := compare(t, tooThin, nil)
	const nothing = 100*12*365*0.1 + 50*12*365*10
	for i, want := range []float64{74700, 69700, 69700} {
		o := c.Options[i]
		fixture.Near(t, o.Label(), *o.TotalCost, want, 10)
		fixture.Near(t, "its saving", *o.Saving, nothing-want, 300)
	}
	fixture.Contains(t, c.InWords(), "Storage only costs 5,000 more than both. Lines only does as well as both.")
}

func TestAnOptionWithNoPlanSaysWhy(t *testing.T) {
	small := tooThin.With(fixture.Tables{"storage": "storage,bus,status,power_kw,energy_kwh,cost | B,A,candidate,10,100,9000"})
	c := compare(t, small, nil, "eens_max_kwh=0")
	if o := c.Options[0]; o.Status != report.Infeasible || o.TotalCost != nil || o.Explanation == nil || c.Options[1].Status != report.Optimal {
		t.Errorf("got %+v", c)
	}
}

func TestTheStudysOwnResultIsNotPlannedAgain(t *testing.T) {
	c := compare(t, tooThin, &report.Result{Summary: "known"}, "candidates=lines")
	if c.Options[1].Summary != "known" || c.Options[0].TotalCost == nil || c.Options[2].TotalCost == nil {
		t.Errorf("got %+v", c)
	}
}
