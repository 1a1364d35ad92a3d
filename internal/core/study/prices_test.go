package study_test

import (
	"fmt"
	"strings"
	"testing"

	"gridwright/internal/core/scenario"
	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

var unpriced = fixture.TwoBuses.With(tables{"profiles": "day,days_per_year,hour,load | d,365,0,1 | d,365,12,1"})

func TestATariffGivesEachStepItsTimeWeightedMean(t *testing.T) {
	for _, tariff := range []string{"0.12 22-6=0.06 17:30-20:30=0.36", "22:00 – 06:00: 0,06; 17.5-20.5 = 0,36; 0,12", "6-17:30=0.12, 17:30-20:30=0.36, 20:30-22=0.12, 22-6=0.06"} {
		for _, given := range []tables{unpriced, fixture.TwoBuses} {
			first := given.Case(t, "tariff="+tariff)
			again, problems := study.Read(first.Files)
			if again == nil {
				t.Fatal(problems)
			}
			for _, c := range []*study.Case{first, again} {
				fixture.Near(t, "the morning", c.Days[0].Price(0), (6*0.06+6*0.12)/12, 1e-12)
				fixture.Near(t, "the evening", c.Days[0].Price(1), (7*0.12+3*0.36+2*0.06)/12, 1e-12)
			}
		}
	}
}

func reduced(t *testing.T, c *study.Case) *study.Case {
	t.Helper()
	files, _ := scenario.Reduce(c)
	made, problems := study.Read(files)
	if made == nil {
		t.Fatal(problems)
	}
	return made
}

func TestATariffAndItsGrowthSurviveTheMakingOfDays(t *testing.T) {
	measured := "time,load"
	for hour := range 5 * 24 {
		measured += fmt.Sprintf(" | 2024-01-%02d %02d:00,%d", 1+hour/24, hour%24, 1+hour%7)
	}
	settings := []string{"tariff=0.1 0-0:30=0.5", "years=2", "price_growth=0.5"}
	c := reduced(t, unpriced.With(tables{"profiles": measured}).Case(t, append(settings, "days=3", "steps_per_day=12")...))
	last := c.Days[len(c.Days)-1]
	fixture.Near(t, "the first two hours of year 2", last.Price(0), 1.5*0.2, 1e-9)
	fixture.Near(t, "the mean of year 2", last.MeanPrice(), 1.5*(0.2+11*0.1)/12, 1e-9)

	c = reduced(t, unpriced.With(tables{"uncertainty": "series,deviation | price,0.1"}).Case(t, settings...))
	if a, b := c.Days[0].Price(1), c.Days[1].Price(1); a == b || a < 0.05 || a > 0.15 {
		t.Errorf("scenarios around a tariff of 0.1 have prices of %v and %v", a, b)
	}
}

func TestGrowthMayDifferByYear(t *testing.T) {
	c := fixture.TwoBuses.With(tables{"generators": "generator,bus,p_max_kw,profile | G,A,10,load"}).Case(t,
		"years=4", "load_growth=0.5 -0.2", "generation_growth=0 1 0 0.7", "eens_max_kwh=10")
	for y, want := range [][2]float64{{100, 10}, {150, 10}, {120, 20}, {96, 20}} {
		fixture.Near(t, "the load", c.TotalLoadKW(&c.Days[y], 0), want[0], 1e-9)
		fixture.Near(t, "the cap", c.UnservedCapKWh(y+1), want[0]/10, 1e-9)
		fixture.Near(t, "the generator", c.Days[y].Available(&c.Generators[0], 0), want[1], 1e-9)
	}
	if c := fixture.TwoBuses.Case(t, "years=3", "price_growth=0.1 0"); c.OperateAlike(&c.Days[0], &c.Days[1]) || !c.OperateAlike(&c.Days[1], &c.Days[2]) {
		t.Error("years are alike just where their prices are")
	}
}

func TestWindowsHoldTheStepsThatStartWithinThem(t *testing.T) {
	for cell, want := range map[string]string{"": "111111", "22-6": "110001", "22:00 – 06:00; 12-17:30": "110101", "0-24": "111111", "6-12": "001000"} {
		c := fixture.TwoBuses.With(tables{"storage": storage + ",charge_hours | B,A,1,1," + cell}).Case(t)
		got := ""
		for _, hour := range []float64{0, 5.75, 6, 12, 17.5, 22} {
			got += map[bool]string{true: "1", false: "0"}[c.Storage[0].ChargeHours.Hold(hour)]
		}
		if got != want {
			t.Errorf("%q holds %s, want %s", cell, got, want)
		}
	}
}

func TestProblemsWithPricesWindowsAndSwitches(t *testing.T) {
	const lines = "line,from,to,r_ohm,x_ohm,status,switchable,replaces,cost | L,S,A,1,1"
	for want, test := range map[string]struct {
		setting string
		change  tables
	}{
		`tariff: 06:00 has no price.`:                          {"tariff=22-6=0.1", unpriced},
		`tariff: 05:00 has two prices.`:                        {"tariff=0.2 22-6=0.1 5-7=0.3", nil},
		`"0.3" is a second price with no hours.`:               {"tariff=0.2 0.3", nil},
		`"22-25=0.1" is neither a price nor hours with a pric`: {"tariff=0.2 22-25=0.1", nil},
		`"22-6" is neither`:                                    {"tariff=22-6 0.1", nil},
		`Every step needs its price. Or set a tariff.`:         {"", unpriced},
		`the tariff gives the price`:                           {"tariff=1", unpriced.With(tables{"uncertainty": "series,distribution | price,beta"})},
		`load_growth: 4 is out of range.`:                      {"load_growth=0.02 4", nil},
		`Set substation_firm_kva.`:                             {"substation_upgrade_cost=5", nil},
		`Set upstream_firm_kva.`:                               {"upstream_upgrade_cost=5", nil},
		`there are 2 costs, but 1 line leaves the substation`:  {"feeder_upgrade_cost=180 000", nil},
		`"06-Jan" is not a span of hours.`:                     {"", tables{"storage": storage + ",discharge_hours | B,A,1,1,06-Jan"}},
		`"7:60-9" is not a span of hours.`:                     {"", tables{"storage": storage + ",charge_hours | B,A,1,1,7:60-9"}},
		`"24-0" is not a span of hours.`:                       {"", tables{"storage": storage + ",charge_hours | B,A,1,1,24-0"}},
		`grid_q_min_kvar is above grid_q_max_kvar.`:            {"", tables{"settings": "key,value | grid_q_min_kvar,5 | grid_q_max_kvar,1"}},
		`there is no series "storms" in profiles.csv.`:         {"interruption_profile=storms", nil},
		`weight_energy: 0 is out of range.`:                    {"weight_energy=0", nil},
		`only a line between existing buses is switched`:       {"", tables{"lines": lines + " | U,S,A,1,1,candidate,yes,L,1"}},
		`mark as switchable a line that could be opened`:       {"", tables{"lines": lines + " | T,S,A,1,1,candidate,,,1"}},
	} {
		var settings []string
		if test.setting != "" {
			settings = append(settings, test.setting)
		}
		c, problems := study.Read(fixture.TwoBuses.With(test.change).Files(), fixture.Overrides(settings...)...)
		if fixture.Contains(t, problems.String(), want); c != nil || strings.Count(problems.String(), "\n") != 1 {
			t.Errorf("want just %s, but got %s", want, problems)
		}
	}
}
