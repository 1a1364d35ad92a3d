package audit_test

import (
	"strings"
	"testing"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/fixture"
)

// Each plan is sound but for the one rule that its settings or tables add.
func TestThePlanningChecksCanFail(t *testing.T) {
	const battery = "storage,bus,status,power_kw,energy_kwh,charge_efficiency,discharge_efficiency,cost"
	sound := fixture.TwoBuses.With(fixture.Tables{"storage": battery + " | B,A,candidate,100,1200,1,1,50", "outages": "asset,hour,hours | L,12,12",
		"profiles": "day,days_per_year,hour,price,load | d,365,0,0.3,1 | d,365,12,0.1,1"})
	grid, store := plan.Asset{Kind: plan.Grid}, plan.Asset{Kind: plan.Storage}
	day := plan.Dispatch{
		{{Asset: grid, KW: 200, VoltagePU: 1.03}, {Asset: store, KW: -100, EnergyKWh: 1200}},
		{{Asset: grid, VoltagePU: 1}, {Asset: store, KW: 100}},
	}
	p := &plan.Plan{Builds: []plan.Build{{Year: 1, Units: 1, Size: plan.Size{PowerKW: 100, EnergyKWh: 1200}}}, Dispatch: []plan.Dispatch{day, day}}
	with := func(column, cell string) fixture.Tables {
		return fixture.Tables{"storage": battery + "," + column + " | B,A,candidate,100,1200,1,1,50," + cell}
	}
	for want, c := range map[string]struct {
		tables   fixture.Tables
		settings string
	}{
		"":                         {nil, "tap_max_pu=1.03 capital_budget=50 max_sites=1"},
		"cannot give 1.0300":       {nil, "tap_max_pu=1.02"},
		"cannot give 1.0300 p.u.":  {nil, "tap_max_pu=1.04 tap_step_pu=0.02"},
		"against a budget of 49":   {nil, "capital_budget=49"},
		"against a limit of 0":     {nil, "max_sites=0"},
		"without outage_foresight": {nil, "outage_foresight=no"},
		"nothing grid_forming":     {with("grid_forming", "no"), ""},
		"breaks earliest_year":     {with("earliest_year", "2"), ""},
		"outside 0 to 1,080":       {with("fade_per_year", "0.1"), ""},
		"row 2 of decisions.csv":   {with("max_units", "2").With(fixture.Tables{"decisions": "decision,asset,units | force,B,2"}), ""},
	} {
		faults := audit.Replay(sound.With(c.tables).Case(t, append(strings.Fields(c.settings), "years=2")...), p).Faults
		if want == "" && faults != nil || want != "" && (len(faults) != 1 || !strings.Contains(faults[0].Message, want)) {
			t.Errorf("want %q, got %v", want, faults)
		}
	}
}
