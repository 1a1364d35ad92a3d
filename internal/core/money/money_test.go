package money

import (
	"math"
	"testing"
)

func TestWeightsByHand(t *testing.T) {
	// At 100% a year, λ is 1/2.
	for _, c := range []struct {
		name           string
		horizon        Horizon
		year, lifetime int
		want           Weights
	}{
		{"bought again in years 3 and 5", Horizon{Years: 5, Discount: 1, Ending: None}, 1, 2, Weights{1, 0.25 + 0.0625, 0}},
		{"half of the last purchase is left", Horizon{Years: 5, Discount: 1, Ending: Salvage}, 1, 2, Weights{1, 0.3125, -0.5 / 32}},
		{"never wears out", Horizon{Years: 3, Discount: 1, Ending: Salvage}, 2, 0, Weights{0.5, 0, -0.125}},
		{"renewed for ever", Horizon{Years: 3, Discount: 1, Ending: Perpetual, InvestAtEnd: true}, 1, 1, Weights{0.5, 0.5, 0}},
		{"inflation cancels the discount", Horizon{Years: 4, Discount: 0.1, Inflation: 0.1, Ending: None}, 3, 1, Weights{1, 1, 0}},
	} {
		if got := c.horizon.Buy(c.year, c.lifetime); got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
	forEver := Horizon{Years: 2, Discount: 1, Ending: Perpetual, OperateAtEnd: true}
	if got := forEver.Upkeep(1); math.Abs(got-1) > 1e-15 { // 1/2 + 1/4 + 1/8 + ...
		t.Errorf("upkeep for ever weighs %v, want 1", got)
	}
}
