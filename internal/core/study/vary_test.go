package study_test

import (
	"testing"

	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

var sunny = fixture.TwoBuses.With(fixture.Tables{
	"generators": "generator,bus,type,p_max_kw | Roof,A,solar,10 | Field,A,Solar,30 | Engine,A,thermal,50",
	"storage":    "storage,bus,status,power_kw,energy_kwh,cost | Box,A,candidate,10,20,1000",
})

func TestAVariationSetsOrMultipliesTheRowsThatItNames(t *testing.T) {
	for variation, want := range map[[2]string][3]float64{
		{"generators.p_max_kw", "x2"}:                {20, 60, 100},
		{"generators.p_max_kw@solar", "500%"}:        {50, 150, 50},
		{"generators.csv.p_max_kw@Roof@Engine", "7"}: {7, 30, 7},
	} {
		c, err := sunny.Case(t).With(variation[0], variation[1])
		if err != nil {
			t.Fatal(err)
		}
		if got := [3]float64{c.Generators[0].MaxKW, c.Generators[1].MaxKW, c.Generators[2].MaxKW}; got != want {
			t.Errorf("%v gives %v", variation, got)
		}
	}
	if c, err := sunny.Case(t).With("voll_per_kwh", "150%"); err != nil || c.LostLoadPerKWh != 15 {
		t.Error("a default is not multiplied", err)
	}
}

func TestAWrongVariationSaysWhatToDo(t *testing.T) {
	for variation, want := range map[[2]string]string{
		{"generator.p_max_kw", "1"}:        `Did you mean "generators.csv"`,
		{"generators.pmax_kw", "1"}:        `Did you mean "p_max_kw"`,
		{"generators.p_max_kw@Rooof", "1"}: `Did you mean "Roof"`,
		{"generators.type", "x2"}:          "cannot multiply",
		{"lines.rating_kva", "x2"}:         "no number",
		{"eens_max_kwh", "x2"}:             "no number",
		{"load_growth", "3%"}:              "Write 0.03 for the one, or x0.03 for the other",
		{"storage.power_kw", "-1"}:         "out of range",
	} {
		if _, err := sunny.Case(t).With(variation[0], variation[1]); err == nil {
			t.Errorf("%v is accepted", variation)
		} else {
			fixture.Contains(t, err.Error(), want)
		}
	}
}

func TestOnlyWhatADayCannotSeeLeavesItTheSame(t *testing.T) {
	for variation, want := range map[[2]string]study.Likeness{
		{"storage.cost", "5"}: study.Same, {"storage.cost_per_kwh", "5"}: study.Same, {"discount_rate", "0.1"}: study.Same,
		{"voll_per_kwh", "20"}: study.NoCheaper, {"voll_per_kwh", "5"}: study.Unlike,
		{"generators.cost_per_kwh", "5"}: study.Unlike, {"profiles.price", "x2"}: study.Unlike, {"load_growth", "0.1"}: study.Unlike,
	} {
		c := sunny.Case(t)
		if varied, err := c.With(variation[0], variation[1]); err != nil || varied.DaysAgainst(c) != want {
			t.Errorf("%v is not likeness %d: %v", variation, want, err)
		}
	}
}
