//go:build js && wasm

package planner_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

func TestASweepFindsThePriceAtWhichABatteryPays(t *testing.T) {
	s := &planner.Study{Given: forked.Case(t), Solver: highs.Solver{}}
	sweep, err := s.Sweep(study.Variation{Key: "storage.cost", Values: []string{"50%", "100%", "20000"}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for i, saving := range []float64{4*8760 + 2*1164 - 18000, 2*(8760+1164) - 18000, 0} {
		p := sweep.Points[i]
		fixture.Near(t, p.Value, *p.BaselineCost-*p.TotalCost, saving, 0.01)
		fixture.Near(t, p.Value, p.StorageKWh, float64(120*(2-i)), 0)
	}
	if _, err = s.Sweep(study.Variation{Key: "years", Values: []string{"2", "0"}}, nil); !errors.Is(err, planner.ErrWrongVariation) {
		t.Error("a value out of range gives", err)
	}
}

// What a sweep carries from one value to the next must change neither a total nor the truth of a bound.
func TestASweepAgreesWithPlansMadeAfresh(t *testing.T) {
	variations := []string{"battery_price_factor=1,0.3,2", "eens_max_kwh=0,,200,5000", "voll_per_kwh=0.5,20,2", "discount_rate=0.12,0.05",
		"load_growth=0,0.08", "profiles.price=100%,150%", "buses.load_kw=120%,60%"}
	compared := 0
	for seed := *firstSeed + 2000; seed < *firstSeed+2000+*randomCases/4; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			v, _ := study.ParseVariation(variations[seed%uint64(len(variations))])
			c := loadFiles(t, randomCase(seed))
			_, err := (&planner.Study{Given: c, Solver: highs.Solver{}}).Sweep(v, func(sweep *report.Sweep, output *planner.Output) {
				varied, _ := c.With(v.Key, v.Values[len(sweep.Points)-1])
				swept, fresh := output.Result, planFiles(t, varied.Files).Result
				differs := swept.HasPlan() != fresh.HasPlan() || swept.AuditFaults != nil
				if compared++; !differs && swept.HasPlan() && swept.BoundKind == solve.Global && fresh.Status == report.Optimal {
					size := math.Abs(minimised(fresh))
					differs = *swept.LowerBound > minimised(fresh)+1e-5*size || minimised(swept) > minimised(fresh)+1.01e-4*size
				}
				if a, b := swept.Baseline.TotalCost, fresh.Baseline.TotalCost; differs || (a == nil) != (b == nil) || a != nil && math.Abs(*a-*b) > 5e-4*math.Abs(*b) {
					t.Errorf("%v, value %d: swept it is %s %q, afresh %s", v, len(sweep.Points), describe(swept), swept.AuditFaults, describe(fresh))
				}
			})
			if err != nil && !errors.Is(err, planner.ErrWrongVariation) {
				t.Error(err)
			}
		})
	}
	if compared == 0 {
		t.Error("no sweep was accepted")
	}
}
