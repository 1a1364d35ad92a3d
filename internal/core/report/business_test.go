package report

import (
	"slices"
	"testing"

	"gridwright/internal/core/appraisal"
)

func TestRoundedSharesAddUpAndLeaveAWholePriceAlone(t *testing.T) {
	a := &appraisal.Appraisal{Split: map[string]float64{"arbitrage": 10.4, "losses": 5.45, "peak": 0.3, "purchases": -1000}, Deferral: 20, NPV: -963.85}
	want := []Share{{"Arbitrage", 10}, {"Losses", 6}, {"Deferred upgrades", 20}, {"Purchases", -1000}}
	if got := (Rival{Appraisal: a}).Shares(); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
