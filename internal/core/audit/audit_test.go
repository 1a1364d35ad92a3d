package audit_test

import (
	"strings"
	"testing"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/fixture"
)

// Alobaidi et al., tables 3 and 5 to 11: four plans of three batteries, discounted at 10% from the end of each year.
func TestInvestmentTotalsOfAlobaidi(t *testing.T) {
	c := fixture.TwoBuses.With(fixture.Tables{"storage": "storage,bus,status,power_kw,energy_kwh,cost_per_kwh | " +
		"K1,A,candidate,100,400,450 | K2,A,candidate,50,200,420 | K3,A,candidate,25,100,380"}).Case(t, "years=10", "discount_rate=0.1", "invest_at=end")
	for total, typesAndYears := range map[float64][3][2]int{
		163588.86: {{2, 7}, {2, 3}, {2, 4}},
		176186.68: {{3, 7}, {1, 3}, {3, 6}},
		214286.43: {{2, 8}, {1, 4}, {2, 5}},
		139983.58: {{3, 7}, {2, 3}, {2, 4}},
	} {
		var builds []plan.Build
		for _, b := range typesAndYears {
			s := c.Storage[b[0]-1]
			builds = append(builds, plan.Build{Site: b[0] - 1, Year: b[1], Units: 1, Size: plan.Size{PowerKW: s.PowerKW, EnergyKWh: s.EnergyKWh}})
		}
		fixture.Near(t, "the investment", audit.InvestmentCosts(c, &plan.Plan{Builds: builds}).Total(), total, 0.011)
	}
}

// Damavandi et al.: 100 kVA and 200 kWh, with cells that last 9 of 18 years. The paper rounds its discount factor.
func TestOwnershipCostsOfDamavandi(t *testing.T) {
	c := fixture.TwoBuses.With(fixture.Tables{"storage": "storage,bus,status,power_kw,energy_kwh,cost_per_kw,cost_per_kwh,om_per_kw_year,lifetime_years,power_lifetime_years | " +
		"B,A,candidate,100,200,175,305,15,9,18"}).Case(t, "years=18", "discount_rate=0.05", "inflation_rate=0.01", "operate_at=start")
	costs := audit.InvestmentCosts(c, &plan.Plan{Builds: []plan.Build{{Year: 1, Units: 1, Size: plan.Size{PowerKW: 100, EnergyKWh: 200}}}})
	for item, want := range map[audit.Item]float64{audit.Purchases: 78500, audit.Replacements: 43006, audit.Upkeep: 19804} {
		fixture.Near(t, audit.ItemNames[item].Label, costs[item], want, 2e-4*want)
	}
}

var (
	grid    = plan.Asset{Kind: plan.Grid}
	battery = plan.Asset{Kind: plan.Storage}
	shed    = plan.Asset{Kind: plan.Shed, Index: 1}
)

// soundPlan charges 10 kW for twelve hours at 80%, and gives the 96 kWh back.
func soundPlan() *plan.Plan {
	return &plan.Plan{
		Builds: []plan.Build{{Year: 1, Units: 1, Size: plan.Size{PowerKW: 10, EnergyKWh: 100}}},
		Dispatch: []plan.Dispatch{{
			{{Asset: grid, KW: 110}, {Asset: battery, KW: -10, EnergyKWh: 96}},
			{{Asset: grid, KW: 92}, {Asset: battery, KW: 8}},
		}},
	}
}

var withBattery = fixture.TwoBuses.With(fixture.Tables{
	"storage": "storage,bus,status,power_kw,energy_kwh,charge_efficiency,discharge_efficiency,cost,wear_per_kwh | B,A,candidate,10,100,0.8,1,500,0.01"})

func TestReplayCostsASoundPlan(t *testing.T) {
	r := audit.Replay(withBattery.Case(t), soundPlan())
	if r.Faults != nil {
		t.Errorf("faults: %v", r.Faults)
	}
	fixture.Near(t, "the total", r.Costs.Total(), 500+365*12*(110*0.1+92*0.3+18*0.01), 1e-6)
}

func TestReplayFindsEachKindOfFault(t *testing.T) {
	for rule, c := range map[string]struct {
		setting string
		tamper  func(p *plan.Plan)
	}{
		"max_units":            {"", func(p *plan.Plan) { p.Builds = append(p.Builds, p.Builds[0]) }},
		"the power":            {"", func(p *plan.Plan) { p.Builds = nil }},
		"the energy balance":   {"", func(p *plan.Plan) { p.Dispatch[0][0][1].EnergyKWh = 90 }},
		"the converter's load": {"", func(p *plan.Plan) { p.Dispatch[0][1][1].Kvar = 7 }},
		"import":               {"", func(p *plan.Plan) { p.Dispatch[0][0][0].KW = 100 }},
		"the shedding":         {"", func(p *plan.Plan) { p.Dispatch[0][1] = append(p.Dispatch[0][1], plan.Injection{Asset: shed, KW: 101}) }},
		"eens_max_kwh":         {"eens_max_kwh=5", func(p *plan.Plan) { p.Dispatch[0][1] = append(p.Dispatch[0][1], plan.Injection{Asset: shed, KW: 1}) }},
		"import_max_kw":        {"import_max_kw=105", nil},
		"grid_rating_kva":      {"grid_rating_kva=105", nil},
		"v_min_pu":             {"v_min_pu=0.999", nil},
	} {
		p := soundPlan()
		if c.tamper != nil {
			c.tamper(p)
		}
		if r := audit.Replay(withBattery.Case(t, strings.Fields(c.setting)...), p); !r.Faults.Breaks(rule) {
			t.Errorf("%s was not found: %v", rule, r.Faults)
		}
	}
	islanded := withBattery.With(fixture.Tables{"outages": "asset,hour,hours | L,12,12"})
	if r := audit.Replay(islanded.Case(t), soundPlan()); !r.Faults.Breaks("island_balance") {
		t.Errorf("an island that lacks 92 kW was not found: %v", r.Faults)
	}
}

func TestALinearPlanCanBreakALimitInTheExactFlowAlone(t *testing.T) {
	r := audit.Replay(withBattery.Case(t, "import_max_kw=110"), soundPlan()) // the line loses 0.12 kW more
	if r.Faults != nil || !r.Exact.Violations.Breaks("import_max_kw") {
		t.Errorf("faults %v, exact %v", r.Faults, r.Exact.Violations)
	}
}
