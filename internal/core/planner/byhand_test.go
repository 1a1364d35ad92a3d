//go:build js && wasm

package planner_test

import (
	"math"
	"strings"
	"testing"

	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/fixture"
)

type tables = fixture.Tables

// In fixture.TwoBuses each of the two steps stands for this many hours a year, and doing nothing costs idle.
const (
	hours = 365 * 12.0
	idle  = hours * 100 * (0.1 + 0.3)

	lossless = "storage,bus,status,power_kw,energy_kwh,charge_efficiency,discharge_efficiency"
	// uncertain is 100 kW all day, or one time in four 140 kW.
	uncertain  = "day,days_per_year,scenario,probability,hour,price,load | d,365,a,0.75,0,0.1,1 | d,365,b,0.25,0,0.1,1.4"
	sunAtNoon  = "day,days_per_year,hour,price,load,sun | d,365,0,0.1,1,0 | d,365,12,0.3,1,1"
	candidates = "line,from,to,r_ohm,x_ohm,rating_kva,status,replaces,cost"
	units      = "generator,bus,status,p_max_kw,profile,max_units,cost"
	rareDay    = "day,days_per_year,hour,price,load | d,363,0,0.1,1 | e,2,0,0.1,1 | e,2,12,0.1,1"
)

func TestTotalsWorkedOutByHand(t *testing.T) {
	for name, c := range map[string]struct {
		tables   tables
		settings string
		want     float64
	}{
		"nothing to build":         {nil, "", idle},
		"growth and discount":      {nil, "years=2 load_growth=0.5 discount_rate=1", idle * (0.5 + 1.5*0.25)},
		"CO2 by year":              {nil, "years=2 grid_co2_kg_per_kwh=0.5 co2_price_per_kg=0.1", 2 * (idle + 8760*100*0.05)},
		"days that differ by year": {tables{"profiles": "year,day,days_per_year,hour,price,load | 1,d,365,0,0.1,1 | 2,d,365,0,0.2,2"}, "years=2", 8760 * (10 + 40)},
		"scenarios":                {tables{"profiles": "day,days_per_year,scenario,probability,hour,price,load | d,365,a,0.25,0,0.1,1 | d,365,b,0.75,0,0.2,1"}, "", 8760 * 17.5},
		"two units shift 20 kW":    {tables{"storage": lossless + ",max_units,cost | B,A,candidate,10,120,1,1,2,5000"}, "", idle - hours*20*0.2 + 10000},
		"a unit that does not pay": {tables{"storage": lossless + ",cost | B,A,candidate,10,120,1,1,9000"}, "", idle},
		"wear and efficiency":      {tables{"storage": lossless + ",wear_per_kwh | B,A,existing,10,120,0.8,1,0.01"}, "", idle + hours*(10*0.1-8*0.3+18*0.01)},
		"a limit on cycles":        {tables{"storage": lossless + ",max_cycles_per_day | B,A,existing,10,120,1,1,0.25"}, "", idle - hours*2.5*0.2},
		"a continuous site stops at the load": {tables{"storage": lossless + ",sizing,cost_per_kw,cost_per_kwh | B,A,candidate,500,9000,1,1,continuous,100,10"},
			"export_price_share=0", idle - hours*100*0.2 + 100*100 + 1200*10},
		"a continuous site in steps": {tables{"storage": lossless + ",sizing,cost_per_kw,step_kw | B,A,candidate,500,9000,1,1,continuous,100,30"},
			"export_price_share=0", idle - hours*100*0.2 + 120*100},
		"backup of 2 h at 10 kW": {tables{"storage": lossless + ",soc_start,max_cycles_per_day | B,A,existing,10,120,1,1,0.5,0"}, "interruptions_per_year=3", idle - 20*10*3},
		"a generator's chords": {tables{"generators": "generator,bus,p_max_kw,cost_per_kwh2 | G,A,100,0.0016"}, "cost_segments=2", // 0.08, then 0.24
			hours * (50*0.08 + 50*0.1 + 50*0.08 + 50*0.24)},
		"export at a share":     {tables{"generators": "generator,bus,p_max_kw | G,A,300"}, "export_price_share=0.5 export_max_kw=150", -hours * 150 * 0.5 * 0.4},
		"an import limit sheds": {nil, "import_max_kw=90 voll_per_kwh=2", 0.9*idle + 8760*10*2},
		"a voltage limit sheds": {tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,A,97.5,0"}, "voll_per_kwh=2", 0.5*idle + 8760*50*2}, // 1 - 2rP = 0.95²
		"an island lives on its generator": {tables{"profiles": rareDay, "outages": "asset,day,hour,hours | L,e,0,12", "generators": "generator,bus,p_max_kw,cost_per_kwh | G,A,60,0.5"},
			"", (8760-24)*10 + 24*(60*0.5+40*10)},
		"the cap buys just enough": {tables{"profiles": rareDay, "outages": "asset,day,hour,hours | L,e,0,12", "storage": lossless + ",max_units,cost | B,A,candidate,25,300,1,1,4,9000"},
			"eens_max_kwh=1300", 2*9000 + 8760*10 + 1200*(10-0.1)},
		"work moves to the frugal site": {tables{"datacenters": "datacenter,bus,p_max_kw,workload_max | D,A,10,20 | E,S,30,30",
			"profiles": "day,days_per_year,hour,price,load,workload | d,365,0,0.1,1,1"}, "workload_peak=35", 8760 * 0.1 * (100 + 10 + 15)},
		"no burning at a negative price": {tables{"profiles": "day,days_per_year,hour,price,load | d,365,0,-0.1,1 | d,365,12,-0.1,1", "storage": lossless + ",cost | B,A,candidate,10,500,0.5,1,1"},
			"", 1 - hours*0.1*(110+95)},
		"a site of at least 150 kW": {tables{"storage": lossless + ",sizing,cost_per_kw,min_power_kw | B,A,candidate,500,9000,1,1,continuous,100,150"},
			"export_price_share=0", idle - hours*100*0.2 + 150*100},
		"a site of at least 2000 kWh": {tables{"storage": lossless + ",sizing,cost_per_kwh,min_energy_kwh | B,A,candidate,500,9000,1,1,continuous,10,2000"},
			"export_price_share=0", idle - hours*100*0.2 + 2000*10},
		"windows that forbid arbitrage": {tables{"storage": lossless + ",charge_hours | B,A,existing,10,120,1,1,11-23"}, "", idle},
		"windows that allow it":         {tables{"storage": lossless + ",charge_hours,discharge_hours | B,A,existing,10,120,1,1,22-6,12-13"}, "", idle - hours*10*0.2},
		"backup only when it is at risk": {tables{"storage": lossless + ",soc_start,max_cycles_per_day | B,A,existing,10,120,1,1,0.5,0",
			"profiles": "day,days_per_year,hour,price,load,risk | d,365,0,0.1,1,0 | d,365,12,0.3,1,0.5"}, "interruptions_per_year=3 interruption_profile=risk", idle - 20*10*3/4},
		"a peak that is shaved": {tables{"storage": lossless + " | B,A,existing,10,120,1,1", "profiles": "day,days_per_year,hour,price,load | d,365,0,0.1,1 | d,365,12,0.1,1.5"},
			"peak_price_per_kw=50", hours*25 + 140*50},

		"the plan lies at the likelier scenario": {tables{"profiles": uncertain}, "imbalance_price_per_kwh=0.5", 8760 * (0.1*110 + 0.5*0.25*40)},
		"the plan is the forecast":               {tables{"profiles": uncertain}, "imbalance_price_per_kwh=0.5 dispatch_plan=forecast", 8760 * (0.1*110 + 0.5*(0.75*10+0.25*30))},
		"a cheap offset":                         {tables{"profiles": uncertain}, "imbalance_price_per_kwh=0.5 offset_price_per_kwh=0.1", 8760 * (0.1*110 + 0.5*0.25*40 + 0.1*10)},
		"a dear offset":                          {tables{"profiles": uncertain}, "imbalance_price_per_kwh=0.5 offset_price_per_kwh=0.3", 8760 * (0.1*110 + 0.5*(0.75*10+0.25*30))},
		"a battery takes 5 kW each way": {tables{"profiles": uncertain, "storage": lossless + ",soc_start,soc_end_tolerance | B,A,existing,5,500,1,1,0.5,0.5"},
			"imbalance_price_per_kwh=0.5", 8760 * (0.1*110 + 0.5*0.25*30)},

		"an upgrade waits until it is needed": {tables{"lines": candidates + " | L,S,A,1,1,120,,, | U,S,A,1,1,500,candidate,L,1000"},
			"years=2 load_growth=0.5 discount_rate=1", idle*(0.5+1.5*0.25) + 1000*0.5},
		"a new bus is fed through another": {tables{"buses": "bus,base_kv,load_kw,connect_year | S,10,0, | A,10,100, | B,10,10,1 | C,10,10,2",
			"lines": candidates + " | L,S,A,1,1,,,, | AB,A,B,1,1,,candidate,,300 | BC,B,C,1,1,,candidate,,50 | AC,A,C,1,1,,candidate,,100"}, "years=2", idle*(1.1+1.2) + 350},
		"a dearer connection avoids a full line": {tables{"buses": "bus,base_kv,load_kw,connect_year | S,10,0, | A,10,100, | B,10,10,1",
			"lines": candidates + " | L,S,A,1,1,105,,, | AB,A,B,1,1,,candidate,,300 | SB,B,S,1,1,,candidate,,900"}, "", idle*1.1 + 900},

		"sun up to the load": {tables{"generators": units + " | PV,A,candidate,30,sun,9,5000", "profiles": sunAtNoon}, "export_max_kw=0", idle - hours*100*0.3 + 4*5000},
		"weights steer, and are not paid": {tables{"generators": units + " | PV,A,candidate,30,sun,9,5000", "profiles": sunAtNoon},
			"export_max_kw=0 weight_investment=3", idle - hours*90*0.3 + 3*5000},
		"capacitors meet a reactive limit": {tables{"buses": "bus,base_kv,load_kw,load_kvar | S,10,0,0 | A,10,100,70",
			"generators": "generator,bus,status,q_min_kvar,q_max_kvar,max_units,cost | C,A,candidate,0,20,9,100"}, "grid_q_max_kvar=15", idle + 3*100},
		"no buying to sell at a negative price": {tables{"profiles": "day,days_per_year,hour,price,load | d,365,0,-0.1,1", "generators": "generator,bus,p_max_kw,p_min_kw | G,A,300,40"},
			"export_price_share=0.2", -8760 * 0.1 * 60},
		"exact losses": {nil, "network_model=ac", idle * (1 + 1e-3/((0.998+math.Sqrt(0.998*0.998-8e-6))/2))},
	} {
		for _, method := range []string{"benders", "direct"} {
			r := planFiles(t, fixture.TwoBuses.With(c.tables).Files(), strings.Fields(c.settings+" gap=0.000001 method="+method)...).Result
			if r.Status != report.Optimal || r.BoundKind != solve.Global {
				t.Errorf("%s by %s is %s", name, method, describe(r))
				continue
			}
			fixture.Near(t, name+" by "+method, *r.TotalCost, c.want, 2e-6*math.Abs(c.want))
		}
	}
}

func TestABatteryIsBoughtInTheYearThatItIsNeeded(t *testing.T) {
	r := planFiles(t, fixture.TwoBuses.With(tables{"profiles": rareDay, "outages": "asset,year,day,hour,hours | L,3,e,0,12",
		"storage": lossless + ",cost | B,A,candidate,100,1200,1,1,90000"}).Files(), "years=4", "discount_rate=1", "eens_max_kwh=0").Result
	fixture.Contains(t, r.Summary, "100 kW / 1,200 kWh at bus A in year 3")
	saving, _ := r.Saving()
	fixture.Near(t, "avoided shedding", saving.Shedding, 2400*10.0/8, 1e-6)
	fixture.Near(t, "the saving", saving.Total, 2400*9.9/8-90000.0/4, 1e-6)
	fixture.Contains(t, r.SavingInWords(), "Meeting the cap on unserved energy costs 19,530 more")
}

func TestALinearPlanSaysWhenItBreaksALimitInTheExactFlow(t *testing.T) {
	files := fixture.TwoBuses.With(tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,A,97.5,0"}).Files()
	fixture.Contains(t, planFiles(t, files).Result.CheckInWords(), "breaks a limit 2 times", "the voltage at bus A is 0.9486")
	exact := planFiles(t, files, "network_model=ac").Result
	fixture.Near(t, "unserved energy", exact.UnservedKWh[0], 8760*(100-0.95*0.05*1e5/97.5), 20) // V (E - V) / r
}

func TestOverVoltageIsCurtailedNotBurntInLosses(t *testing.T) {
	r := planFiles(t, fixture.TwoBuses.With(tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,A,10,0", "generators": "generator,bus,p_max_kw | G,A,2000"}).Files(), "network_model=ac").Result
	// At 1.05 p.u. the line carries (10.5 - 10) kV / 10 Ω, and so delivers 500 kW at 10 kV.
	fixture.Near(t, "the total", *r.TotalCost, -5*idle, 1e-4*5*idle)
	fixture.Near(t, "the highest voltage", r.ACCheck.VMax, 1.05, 1e-5)
}

func TestWithNoPlanTheLimitIsNamed(t *testing.T) {
	mustRun := "generator,bus,p_max_kw,curtailable | G,A,900,no"
	for _, c := range []struct {
		tables   tables
		settings string
		want     []string
	}{
		{tables{"outages": "asset,hour,hours | L,12,12"}, "eens_max_kwh=0",
			[]string{"In year 1, day d, 12:00-24:00, the outage of L cuts off bus A, which has no generator and no candidate battery", "438,000 kWh"}},
		{tables{"outages": "asset,hour,hours | L,12,12", "storage": lossless + ",cost | B,A,candidate,60,900,1,1,1 | C,A,candidate,60,900,1,1,1"}, "eens_max_kwh=0 one_storage_per_bus=yes",
			[]string{"even the largest batteries", "one_storage_per_bus to no"}},
		{tables{"lines": "line,from,to,r_ohm,x_ohm,rating_kva | L,S,A,1,1,80"}, "eens_max_kwh=10", []string{"shed at bus A", "line L within rating_kva"}},
		{tables{"generators": mustRun}, "export_max_kw=300", []string{"keeps export within 300 kW", "export_max_kw"}},
		{tables{"generators": mustRun}, "grid_min_power_factor=0.9", []string{"rules out export"}},
		{tables{"generators": mustRun, "lines": "line,from,to,r_ohm,x_ohm | L,S,A,10,0"}, "", []string{"keeps bus A at 1.05 p.u. or less", "it rises to 1.07"}},
		{tables{"generators": mustRun, "lines": "line,from,to,r_ohm,x_ohm,rating_kva | L,S,A,1,1,500"}, "", []string{"keeps line L within 500 kVA"}},
		{tables{"datacenters": "datacenter,bus,p_max_kw,workload_max | D,A,50,50", "outages": "asset,hour,hours | L,0,24",
			"profiles": "day,days_per_year,hour,price,load,workload | d,365,0,0.1,1,1"}, "workload_peak=30", []string{"with L out, they lack 30 kW"}},
	} {
		for _, model := range []string{"linear", "ac"} {
			r := planFiles(t, fixture.TwoBuses.With(c.tables).Files(), strings.Fields(c.settings+" network_model="+model)...).Result
			if r.Status != report.Infeasible {
				t.Fatalf("%v on the %s model is %s", c.want, model, describe(r))
			}
			fixture.Contains(t, r.Explanation[0].Message, c.want...)
		}
	}
}

func TestAVeryWeakFeederKeepsItsVoltage(t *testing.T) {
	// At 0.95 p.u. a resistance delivers V (1 - V) / r, and takes in (1 - V) / r.
	files := fixture.TwoBuses.With(tables{"buses": "bus,base_kv,load_kw | S,0.4,0 | A,0.4,1", "lines": "line,from,to,r_ohm,x_ohm | L,S,A,80,0"}).Files()
	const takenKW = 0.05 * 160 / 80
	want := hours*0.4*takenKW + 8760*10*(1-0.95*takenKW)
	fixture.Near(t, "the total", *planFiles(t, files, "network_model=ac").Result.TotalCost, want, 1e-4*want)
}

func TestABaselinesConnectionHoldsInEveryYear(t *testing.T) {
	// The cheap line to B carries 40 kW of sun less B's 10 kW, but not 80 kW, whether that comes last or first.
	for growth, firstKW := range map[string]string{"1": "40", "-0.5": "80"} {
		r := planFiles(t, fixture.TwoBuses.With(tables{
			"buses":      "bus,base_kv,load_kw,connect_year | S,10,0, | A,10,100, | B,10,10,1",
			"lines":      candidates + " | L,S,A,1,1,,,, | thin,A,B,1,1,50,candidate,,300 | thick,A,B,1,1,,candidate,,900",
			"generators": "generator,bus,p_max_kw,profile,curtailable | PV,B," + firstKW + ",sun,no",
			"profiles":   sunAtNoon,
		}).Files(), "years=2", "generation_growth="+growth).Result
		fixture.Near(t, "the baseline at a growth of "+growth, *r.Baseline.TotalCost, 2*1.1*idle-hours*0.3*(40+80)+900, 0.01)
	}
}
