//go:build js && wasm

package planner_test

import (
	"fmt"
	"math"
	"testing"

	"gridwright/internal/core/solve"
	"gridwright/internal/fixture"
)

// The work needs 40 kW at the better site or 80 at the other. By day the feeder first gives none, and by night, when
// power is paid for, all 150 kW, which would do 100 kW's worth.
func TestSeparateOperatorsAgreeInRounds(t *testing.T) {
	tables := fixture.TwoBuses.With(fixture.Tables{
		"profiles":    "day,days_per_year,hour,price,load,workload | d,365,0,-0.1,1,1 | d,365,12,0.3,1,1",
		"datacenters": "datacenter,bus,p_max_kw,workload_max | New,A,50,100 | Old,A,100,100",
	})
	r := planFiles(t, tables.Files(), "workload_peak=80", "operators=separate").Result
	fixture.Near(t, "total", *r.TotalCost, 365*12*(-0.1*180+0.3*140), 0.01)
	fixture.Near(t, "baseline", *r.Baseline.TotalCost, *r.TotalCost, 0.01)
	if len(r.OperatorRounds) != 2 || r.OperatorRounds[0].Cuts != 2 || r.OperatorRounds[1].MismatchKWh != 0 {
		t.Fatal(r.OperatorRounds)
	}
	fixture.Near(t, "first mismatch", r.OperatorRounds[0].MismatchKWh, 365*12*(60+40), 0.01)
}

func TestSeparateOperatorsReachTheJointOptimum(t *testing.T) {
	for seed, compared := *firstSeed+3000, uint64(0); compared < *randomCases/10; seed++ {
		files := randomCase(seed)
		if files["datacenters.csv"] == nil {
			continue
		}
		compared++
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			joint, separate := planFiles(t, files).Result, planFiles(t, files, "operators=separate").Result
			tolerance := 1.01e-4
			if joint.BoundKind == solve.Local || separate.BoundKind == solve.Local {
				tolerance = 5e-3
			}
			if joint.HasPlan() != separate.HasPlan() || joint.HasPlan() && math.Abs(minimised(joint)-minimised(separate)) > tolerance*math.Abs(minimised(joint)) {
				t.Errorf("joint is %s, separate is %s", describe(joint), describe(separate))
			}
		})
	}
}
