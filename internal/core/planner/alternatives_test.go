//go:build js && wasm

package planner_test

import (
	"fmt"
	"strings"
	"testing"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

func withAlternatives(t *testing.T, files table.Files, settings ...string) *report.Result {
	t.Helper()
	s := &planner.Study{Given: loadFiles(t, files, settings...), Solver: highs.Solver{}}
	output, err := s.Plan(planner.Hooks{})
	if err == nil && s.WantsAlternatives(output.Result) {
		output, err = s.AddAlternatives(output.Files, nil)
	}
	if err != nil {
		t.Fatal(err)
	}
	r, err := report.Parse(output.Files[report.ResultFile])
	if err != nil {
		t.Fatal(err)
	}
	return r
}

const losslessBatteries = "storage,bus,status,power_kw,energy_kwh,charge_efficiency,discharge_efficiency,cost,om_per_year"

func TestTheBreakEvenPriceIsWhereThePlanChanges(t *testing.T) {
	// Each kWh of capacity earns 73 a year. At half price both kinds pay, but the small one bears the higher share.
	files := fixture.TwoBuses.With(fixture.Tables{"storage": losslessBatteries +
		" | Small,A,candidate,10,100,1,1,8000,100 | Large,A,candidate,50,500,1,1,60000,0"}).Files()
	for _, test := range []struct {
		factor, want float64
	}{{1, 0.9}, {3, 0.3}} {
		r := withAlternatives(t, files, fmt.Sprint("battery_price_factor=", test.factor))
		even := r.BusinessCase.BreakEven
		fixture.Near(t, "the share", *even.Share, test.want, 1e-6)
		fixture.Near(t, "the price", *even.PerKWh, 72, 1e-4)
		fixture.Contains(t, strings.Join(r.BusinessCase.InWords(), " "), "10 kW / 100 kWh would pay at 72 per kWh")
		for change, builds := range map[float64]int{0.99: 1, 1.01: 0} {
			if r := planFiles(t, files, fmt.Sprint("battery_price_factor=", change*test.factor**even.Share)).Result; len(r.Builds) != builds {
				t.Errorf("at %v of that price: %s", change, r.Summary)
			}
		}
	}
	if even := withAlternatives(t, files, "tariff=0.2").BusinessCase.BreakEven; even == nil || even.Share != nil {
		t.Errorf("at a flat price the break-even is %+v", even)
	}
	if withAlternatives(t, files, "alternatives=no").BusinessCase.BreakEven != nil {
		t.Error("alternatives=no was not heeded")
	}
}

func TestWiresAloneLeadTheBusinessCase(t *testing.T) {
	// The evening is 10 kW over the rating. A battery for 20,000 earns 8,760 besides; a thicker line costs 15,000.
	files := fixture.TwoBuses.With(fixture.Tables{"storage": losslessBatteries + " | B,A,candidate,10,120,1,1,20000,0",
		"lines":    "line,from,to,r_ohm,x_ohm,rating_kva,status,replaces,cost | L,S,A,1,1,90 | U,S,A,1,1,200,candidate,L,15000",
		"profiles": "day,days_per_year,hour,price,load | d,365,0,0.1,0.5 | d,365,12,0.3,1"}).Files()
	r := withAlternatives(t, files, "feeder_upgrade_cost=15000")
	fixture.Contains(t, r.SavingsInWords(), "It saves 3,760 against wires alone. It saves 413,620 against doing nothing.")
	b := r.BusinessCase
	fixture.Near(t, "against wires", b.WiresAlone.Against.NPV, 15000-20000+8760, 0.01)
	fixture.Near(t, "against nothing", b.AgainstNothing.NPV, 43800*(10-0.3)-20000+8760, 0.01)
	if b.Rivals()[0].Name != "wires alone" || b.WiresAlone.Against.Upgrades[0].CreditedAs != "upgrade" || b.AgainstNothing.Upgrades[0].CreditedAs != "shedding" {
		t.Error(b.InWords())
	}
}

func TestALargeCaseHasItsAlternativesOnRequestOnly(t *testing.T) {
	files := fixture.TwoBuses.With(fixture.Tables{"storage": losslessBatteries + " | B,A,candidate,10,100,1,1,8000,0"}).Files()
	r, profiles := planFiles(t, files).Result, "day,days_per_year,hour,price,load"
	for hour := range 48 {
		profiles += fmt.Sprintf("\nd,365,%v,0.1,1", float64(hour)/2)
	}
	files["profiles.csv"] = []byte(profiles)
	for settings, want := range map[string]bool{"years=10": true, "years=100": false, "years=100 alternatives=yes": true} {
		if s := (planner.Study{Planned: loadFiles(t, files, strings.Fields(settings)...)}); s.WantsAlternatives(r) != want {
			t.Errorf("with %s it is not %v", settings, want)
		}
	}
}
