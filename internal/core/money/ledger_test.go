package money

import (
	"math"
	"slices"
	"testing"
)

func TestFlowsByHand(t *testing.T) {
	// Prices double each year. The cells of year 1 are bought again in year 3, and half of their life is then left.
	h := Horizon{Years: 3, Discount: 3, Inflation: 1, OperateAtEnd: true, Ending: Salvage}
	l := Ledger{Gains: []float64{60, 70, 80}, Purchases: []Purchase{{Price: 100, Upkeep: 10, Year: 1, Lifetime: 2}}, Payments: []Payment{{-50, 2}, {30, 4}}}
	want := []Flow{{Investment: -100}, {Operation: 100, Deferral: 100}, {Investment: -400, Operation: 240}, {Operation: 560, Residual: 8 * (50 - 30)}}
	if got := l.Flows(h); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheFlowsAreWorthTheValueUnderEveryConvention(t *testing.T) {
	l := Ledger{Gains: []float64{5, -3, 40, 22, 31}, Payments: []Payment{{-70, 1}, {70, 6}, {9, 5}},
		Purchases: []Purchase{{100, 4, 1, 2, nil}, {30, 1, 5, 7, nil}, {-55, -2, 3, 0, nil}, {12, 0, 2, 1, nil}, {70, 3, 2, 2, Trend{1, 0.9, 0.7, 0.6}}}}
	for _, ending := range []Ending{None, Salvage, Perpetual} {
		for timing := range 4 {
			h := Horizon{Years: 5, Discount: 0.08, Inflation: 0.03, InvestAtEnd: timing&1 > 0, OperateAtEnd: timing&2 > 0, Ending: ending}
			sum := 0.0
			for year, f := range l.Flows(h) {
				sum += f.Net() / math.Pow(1.08, float64(year))
			}
			if math.Abs(sum-l.Value(h)) > 1e-9 {
				t.Errorf("%+v: the flows are worth %v, and the ledger %v", h, sum, l.Value(h))
			}
		}
	}
}

func TestReturnByHand(t *testing.T) {
	for name, c := range map[string]struct {
		gains     []float64
		inflation float64
		ending    Ending
		want      float64
	}{
		"121 after two years":        {[]float64{0, 121}, 0, None, 0.1},
		"a loss":                     {[]float64{0, 81}, 0, None, -0.1},
		"inflation adds to the rate": {[]float64{110}, 0.02, None, 0.122},
		"the price comes back":       {[]float64{30, 30}, 0, Salvage, 0.3},
		"20 a year for ever":         {[]float64{20}, 0, Perpetual, 0.2},
		"2 a year for ever":          {[]float64{2}, 0, Perpetual, 0.02},
		"nothing comes back":         {[]float64{-1}, 0, None, math.NaN()},
	} {
		l := Ledger{Gains: c.gains, Purchases: []Purchase{{Price: 100, Year: 1}}}
		got, exists := l.Return(Horizon{Years: len(c.gains), Discount: 0.05, Inflation: c.inflation, OperateAtEnd: true, Ending: c.ending})
		if exists == math.IsNaN(c.want) || math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: got %v, %v, want %v", name, got, exists, c.want)
		}
	}
}

func TestPaybackWaitsForReplacementsAndIgnoresTheResidual(t *testing.T) {
	flows := []Flow{{Investment: -100}, {Operation: 110}, {Investment: -100, Operation: 50}, {Operation: 45, Residual: 1000}}
	if year, reached := Payback(flows, 0); year != 3 || !reached {
		t.Errorf("got %d, %v", year, reached)
	}
	if _, reached := Payback(flows, 0.1); reached {
		t.Error("it pays back at 10%")
	}
}
