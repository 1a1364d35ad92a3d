//go:build js && wasm

package planner_test

import (
	"testing"

	"gridwright/internal/core/hosting"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/fixture"
)

// twoSubstations is fixture.TwoBuses, beside a second substation that feeds 200 kW.
var twoSubstations = fixture.TwoBuses.With(tables{
	"settings": fixture.TwoBuses["settings"] + " | slack_bus,S T",
	"buses":    "bus,base_kv,load_kw | S,10,0 | A,10,100 | T,10,0 | B,10,200",
	"lines":    "line,from,to,r_ohm,x_ohm,status | L,S,A,1,1, | M,T,B,2,1, | tie,A,B,1,1,open",
})

func TestTwoSubstationsCostWhatEachDoesAlone(t *testing.T) {
	battery := lossless + ",sizing,cost_per_kw,cost_per_kwh | X,all,candidate,50,600,0.9,0.9,continuous,100,60"
	second := tables{"storage": battery, "buses": "bus,base_kv,load_kw | T,10,0 | B,10,200", "lines": "line,from,to,r_ohm,x_ohm | M,T,B,2,1"}
	for _, model := range []string{"network_model=linear", "network_model=ac"} {
		one := planFiles(t, fixture.TwoBuses.With(tables{"storage": battery}).Files(), model, "slack_voltage_pu=1.04", "import_max_kw=120").Result
		other := planFiles(t, fixture.TwoBuses.With(second).Files(), model, "slack_voltage_pu=0.97", "import_max_kw=190").Result
		both := planFiles(t, twoSubstations.With(tables{"storage": battery}).Files(), model, "slack_voltage_pu=1.04 0.97", "import_max_kw=120 190")
		want := *one.TotalCost + *other.TotalCost
		fixture.Near(t, model, *both.Result.TotalCost, want, 1e-4*want)
		fixture.Contains(t, string(both.Files[report.DispatchFile]), "grid,grid,S,", "grid,grid,T,")
	}
}

func TestEachSubstationHasItsOwnLimits(t *testing.T) {
	// Together they could take 300 kW, but T sheds 50.
	r := planFiles(t, twoSubstations.Files(), "import_max_kw=150", "voll_per_kwh=2").Result
	fixture.Near(t, "the total", *r.TotalCost, 2.5*idle+8760*50*2, 0.01)

	c := loadFiles(t, twoSubstations.Files(), "import_max_kw=400 250")
	for _, bus := range hosting.Nominal(c).Buses {
		want := map[string]float64{"S": 300, "A": 300, "T": 50, "B": 50}[bus.Name]
		fixture.Near(t, "the room at "+bus.Name, bus.Load.KW, want, 2) // less the losses
		fixture.Contains(t, bus.Load.What(), "import limit at bus "+map[float64]string{300: "S", 50: "T"}[want])
	}

	sunny := twoSubstations.With(tables{"generators": "generator,bus,p_max_kw,curtailable | G,B,260,no"})
	fixture.Contains(t, planFiles(t, sunny.Files(), "export_max_kw=0").Result.Explanation[0].Message, "export within 0 kW at bus T", "60 kW too much")
}

func TestWhatSeveralSubstationsRuleOutIsRefused(t *testing.T) {
	for setting, want := range map[string]string{
		"slack_bus=S S":       "bus S is listed twice",
		"slack_bus=S A":       "joins the substations at buses S and A, through L",
		"slack_bus=S X":       `there is no bus "X"`,
		"import_max_kw=1 2 3": "has 3 values, but there are 2 substations",
		"tap_max_pu=1.05":     "tap_max_pu is for one substation",
	} {
		c, problems := planner.Load(twoSubstations.Files(), fixture.Overrides(setting)...)
		if fixture.Contains(t, problems.String(), want); c != nil {
			t.Error(setting, "is accepted")
		}
	}
}
