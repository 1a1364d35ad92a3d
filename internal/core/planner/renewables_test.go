//go:build js && wasm

package planner_test

import (
	"testing"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

// sunny offers 100 kW units of solar, which shine for twelve hours, to a load of 100 kW that may not export. A second
// unit is of use only with the battery, which carries half of its output into the night.
var sunny = fixture.TwoBuses.With(fixture.Tables{
	"profiles":   "day,days_per_year,hour,price,load,sun | d,365,0,0.2,1,0 | d,365,12,0.2,1,1",
	"generators": "generator,bus,type,status,p_max_kw,profile,max_units,cost | PV,A,solar,candidate,100,sun,3,10000",
	"storage":    "storage,bus,status,power_kw,energy_kwh,cost,charge_efficiency,discharge_efficiency,q_max_kvar | B,A,candidate,50,600,9000,1,1,0",
})

func TestRenewablesWithAndWithoutStorage(t *testing.T) {
	s := &planner.Study{Given: sunny.Case(t, "export_max_kw=0", "grid_co2_kg_per_kwh=0.5"), Solver: highs.Solver{}}
	n, err := s.Renewables(nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []report.RenewableYear{
		{CapacityKW: 200, Share: 0.75, CurtailedKWh: 50 * 4380, EmissionsKg: 25 * 4380, LossKWh: 50 * 50 * 1e-5 * 4380, VMin: 0.9995},
		{CapacityKW: 100, Share: 0.5, EmissionsKg: 50 * 4380, LossKWh: 100 * 100 * 1e-5 * 4380, VMin: 0.999},
	} {
		got := []report.Renewables{n.With.Years, n.Without.Years}[i][0]
		fixture.Near(t, "the capacity", got.CapacityKW, want.CapacityKW, 0)
		fixture.Near(t, "the share", got.Share, want.Share, 1e-5)
		fixture.Near(t, "the curtailment", got.CurtailedKWh, want.CurtailedKWh, 1)
		fixture.Near(t, "the emissions", got.EmissionsKg, want.EmissionsKg, 1)
		fixture.Near(t, "the losses", got.LossKWh, want.LossKWh, 0.005*want.LossKWh)
		fixture.Near(t, "the lowest voltage", got.VMin, want.VMin, 1e-5)
	}
	fixture.Contains(t, n.With.Summary, "Install 2 units of PV at bus A in year 1.")
	fixture.Contains(t, n.InWords(), "200 kW of renewables in year 1, which give 75% of its supply; without them, 100 kW and 50%. They lower the total cost by 24,800.")
}

func TestWeightsAndScreeningAreSaidInWords(t *testing.T) {
	r := planFiles(t, sunny.Files(), "export_max_kw=0", "weight_investment=2", "screening_threshold=0.01").Result
	fixture.Contains(t, r.ProofInWords(), "the plan's objective is 101,800", "has an objective below", "screened by a heuristic")
}
