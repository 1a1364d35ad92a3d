package appraisal_test

import (
	"cmp"
	"fmt"
	"testing"

	"gridwright/internal/core/appraisal"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

type tables = fixture.Tables

func in(kind plan.Kind, index int, kw float64) plan.Injection {
	return plan.Injection{Asset: plan.Asset{Kind: kind, Index: index}, KW: kw}
}

// side runs every day of a case alike.
func side(c *study.Case, p plan.Plan, dispatch plan.Dispatch) *appraisal.Side {
	for range c.Days {
		p.Dispatch = append(p.Dispatch, dispatch)
	}
	return appraisal.NewSide(c, &p)
}

var (
	idle       = plan.Dispatch{nil, nil}
	oneBattery = plan.Plan{Builds: []plan.Build{{Year: 1, Units: 1, Size: plan.Size{PowerKW: 10, EnergyKWh: 120}}}}
	battery    = "storage,bus,status,power_kw,energy_kwh,charge_efficiency,discharge_efficiency,cost,om_per_year,wear_per_kwh | B,A,candidate,10,120,1,1,5000,100,0.01"
)

func cycle(kw float64) plan.Dispatch {
	charge := in(plan.Storage, 0, -kw)
	charge.EnergyKWh = 12 * kw
	return plan.Dispatch{{charge}, {in(plan.Storage, 0, kw)}}
}

func requireSplit(t *testing.T, a *appraisal.Appraisal, want map[string]float64, tolerance float64) {
	t.Helper()
	sum := 0.0
	for _, part := range appraisal.Parts {
		fixture.Near(t, part.Key, a.Split[part.Key], want[part.Key], tolerance)
		sum += a.Split[part.Key]
	}
	fixture.Near(t, "the sum of the parts", sum, a.Saving, 1e-6)
}

const halfYear = 365 * 12 // hours in each of the two steps

func TestTheSavingOfABatteryByHand(t *testing.T) {
	c := fixture.TwoBuses.With(tables{"storage": battery}).Case(t, "peak_price_per_kw=7", "interruptions_per_year=3", "years=2")
	a := appraisal.New(c, side(c, oneBattery, cycle(10)), side(c, plan.Plan{}, idle))
	requireSplit(t, a, map[string]float64{"arbitrage": 2 * halfYear * 10 * 0.2, "wear": -2 * halfYear * 20 * 0.01, "peak": -2 * 70,
		"resilience": 2 * 20 * 10 * 3 / 2, "purchases": -5000, "upkeep": -200}, 1e-6)
	const yearly = 8760 - 876 - 70 + 300 - 100
	fixture.Near(t, "the cash of year 2", a.CashFlow[2].Net, yearly, 1e-6)
	rate := 1 + *a.IRR
	fixture.Near(t, "the value at the rate of return", yearly/rate+yearly/rate/rate, 5000, 1e-6)
	if *a.Payback != 1 {
		t.Errorf("it pays back in %d years", *a.Payback)
	}
}

func TestLossesAreValuedAtThePriceOfTheirStep(t *testing.T) {
	c := fixture.TwoBuses.With(tables{"storage": battery}).Case(t, "network_model=ac")
	a := appraisal.New(c, side(c, oneBattery, cycle(10)), side(c, plan.Plan{}, idle))
	// 1 Ω at 10 kV loses about P² / 100,000.
	fixture.Near(t, "the losses", a.Split["losses"], halfYear*(0.1*(100*100-110*110)+0.3*(100*100-90*90))/1e5, 0.1)
}

func TestTheSavingOfGeneratorsByHand(t *testing.T) {
	c := fixture.TwoBuses.With(tables{"generators": "generator,bus,status,p_max_kw,profile,cost_per_kwh,co2_kg_per_kwh,cost | " +
		"Old,A,existing,50,load,0,0,0 | New,A,candidate,80,load,0.02,0,900 | Diesel,A,existing,30,,0.5,1,0"}).Case(t, "export_price_share=0.25", "co2_price_per_kg=0.1")
	with := side(c, plan.Plan{Units: []plan.UnitBuild{{Generator: 1, Year: 1, Units: 1}}}, plan.Dispatch{{in(plan.Generator, 0, 50), in(plan.Generator, 1, 80)}, nil})
	without := side(c, plan.Plan{}, plan.Dispatch{{in(plan.Generator, 0, 40)}, {in(plan.Generator, 2, 30), in(plan.Shed, 1, 2)}})
	requireSplit(t, appraisal.New(c, with, without), map[string]float64{"curtailment": halfYear * 10 * 0.1, "new_generation": halfYear * 80 * (0.1 - 0.02),
		"export_discount": -halfYear * 30 * 0.1 * 0.75, "redispatch": halfYear * 30 * (0.5 - 0.3), "emissions": halfYear * 30 * 0.1,
		"unserved": halfYear * 2 * (10 - 0.3), "purchases": -900}, 1e-6)
}

// peaky draws 50 kW, and then 100, through a line that loses next to nothing.
var peaky = fixture.TwoBuses.With(tables{"storage": battery, "lines": "line,from,to,r_ohm,x_ohm,rating_kva,status,replaces | L,S,A,0.001,0,102 | U,S,A,0.001,0,200,candidate,L",
	"profiles": "day,days_per_year,hour,price,load,sun | d,365,0,0.1,0.5,1 | d,365,12,0.3,1,0"})

func years(u appraisal.Upgrade) string {
	return fmt.Sprint(*cmp.Or(u.YearWithout, new(0)), " to ", *cmp.Or(u.YearWith, new(0)), " as ", u.CreditedAs)
}

// Damavandi et al., section V-B: at λ = 1.01/1.05, feeder works wait from one year to three, the substation's from
// none to one, and the transmission line's from two to three. The paper rounds λ. The network here is our own.
func TestDeferralsOfDamavandi(t *testing.T) {
	// The peak is 100, 105, 110.25 and 115.76 kW. The battery takes 5 off it, and gives 15 kvar, which
	// eases its own feeder more than the substation.
	c := peaky.With(tables{"buses": "bus,base_kv,load_kw,load_kvar | S,10,0,0 | A,10,100,30 | Z,10,0,-30",
		"lines":   "line,from,to,r_ohm,x_ohm,rating_kva | L,S,A,0.001,0,109 | M,S,Z,0.001,0,",
		"storage": "storage,bus,status,power_kw,energy_kwh,charge_efficiency,discharge_efficiency | B,A,candidate,40,120,1,1"}).Case(t,
		"years=6", "load_growth=0.05", "discount_rate=0.05", "inflation_rate=0.01", "feeder_upgrade_cost=336000 0",
		"substation_upgrade_cost=516500", "substation_firm_kva=99", "upstream_upgrade_cost=3750000", "upstream_firm_kva=108")
	dispatch := cycle(5)
	dispatch[1][0].Kvar = 15
	a := appraisal.New(c, side(c, oneBattery, dispatch), side(c, plan.Plan{}, idle))
	for i, want := range []struct {
		years string
		value float64
	}{{"2 to 4 as deferral", 24159}, {"1 to 2 as deferral", 19679}, {"3 to 4 as deferral", 132200}} {
		u := a.Upgrades[i]
		if fixture.Near(t, u.Label(), u.Value, want.value, 2e-4*want.value); years(u) != want.years {
			t.Errorf("%s moves from %s", u.Label(), years(u))
		}
	}
	fixture.Near(t, "the deferral", a.Deferral, 176038, 2e-4*176038)
	worth := 0.0
	for _, cash := range a.CashFlow {
		worth += cash.PresentValue
	}
	fixture.Near(t, "the cash flow's worth", worth, a.Saving+a.Deferral, 1e-6)
}

func TestAnOverloadIsCreditedOnce(t *testing.T) {
	sunny := peaky.With(tables{"generators": "generator,bus,p_max_kw,profile | PV,A,160,sun"})
	sun := func(kw float64, more ...plan.Injection) plan.Dispatch {
		return plan.Dispatch{append(more, in(plan.Generator, 0, kw)), nil}
	}
	// With the margin the peak is 105 kW, against a rating of 102.
	for want, test := range map[string]struct {
		tables        tables
		setting       string
		builds        plan.Plan
		with, without plan.Dispatch
		deferral      float64
	}{
		"1 to 0 as deferral":    {peaky, "extreme_load_margin=0.05", oneBattery, cycle(10), idle, 500},
		"0 to 0 as deferral":    {peaky, "extreme_load_margin=0.01", oneBattery, cycle(10), idle, 0},
		"0 to 1 as deferral":    {peaky, "", oneBattery, cycle(-10), idle, -500},
		"1 to 0 as upgrade":     {peaky, "extreme_load_margin=0.05", plan.Plan{Lines: []plan.LineBuild{{Line: 1, Year: 1}}}, idle, idle, 0},
		"1 to 0 as shedding":    {peaky.With(tables{"buses": "bus,base_kv,load_kw | S,10,0 | A,10,105"}), "", oneBattery, cycle(10), plan.Dispatch{nil, {in(plan.Shed, 1, 3)}}, 0},
		"1 to 0 as curtailment": {sunny, "", oneBattery, sun(160, in(plan.Storage, 0, -10)), sun(152), 0},
	} {
		c := test.tables.Case(t, "discount_rate=1", "feeder_upgrade_cost=1000", cmp.Or(test.setting, "seed=1"))
		a := appraisal.New(c, side(c, test.builds, test.with), side(c, plan.Plan{}, test.without))
		if got := years(a.Upgrades[0]); got != want || a.Deferral != test.deferral || a.NPV != a.Saving+test.deferral {
			t.Errorf("got %s worth %v, want %s worth %v", got, a.Deferral, want, test.deferral)
		}
	}
}

func TestTheHighestLoadMeetsTheLeastSunOfItsHour(t *testing.T) {
	// No day draws more than 80 kW, but the load of one with the sun of the other draws 90.
	c := fixture.TwoBuses.With(tables{"generators": "generator,bus,p_max_kw,profile | PV,A,40,sun",
		"profiles": "day,days_per_year,hour,price,load,sun | hot,200,0,0.1,1,0.5 | dull,165,0,0.1,0.7,0.25"})
	for firm, want := range map[string]string{"89": "1 to 1 as deferral", "91": "0 to 0 as deferral"} {
		c := c.Case(t, "substation_upgrade_cost=1", "substation_firm_kva="+firm)
		s := side(c, plan.Plan{}, plan.Dispatch{{in(plan.Generator, 0, 10)}})
		if got := years(appraisal.New(c, s, s).Upgrades[0]); got != want {
			t.Errorf("at %s kVA: %s", firm, got)
		}
	}
}

func TestCurtailmentAtNoonDoesNotStandForAnOverloadInTheEvening(t *testing.T) {
	c := peaky.With(tables{"generators": "generator,bus,p_max_kw,profile | PV,A,70,sun"}).Case(t, "export_max_kw=0", "substation_upgrade_cost=1", "substation_firm_kva=95")
	with := cycle(10)
	with[0] = append(with[0], in(plan.Generator, 0, 60))
	a := appraisal.New(c, side(c, oneBattery, with), side(c, plan.Plan{}, plan.Dispatch{{in(plan.Generator, 0, 50)}, nil}))
	if got := years(a.Upgrades[0]); got != "1 to 0 as deferral" || a.Split["curtailment"] <= 0 {
		t.Error(got, a.Split)
	}
}
