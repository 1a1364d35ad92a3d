package study_test

import (
	"slices"
	"testing"

	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

// requireOneProblem requires each change to give the one problem that it is listed under, and no other to distract from it.
func requireOneProblem(t *testing.T, base tables, warning bool, changes map[string]tables) {
	t.Helper()
	for want, change := range changes {
		c, problems := study.Read(base.With(change).Files())
		if fixture.Contains(t, problems.String(), want); len(problems) != 1 || problems[0].Remedy == "" || (c != nil) != warning {
			t.Errorf("for %q, got:\n%s", want, problems)
		}
	}
}

const (
	candidateLines = "line,from,to,r_ohm,x_ohm,status,replaces,cost,forced_outage_rate | Main,S,A,1,1"
	newBuses       = "bus,base_kv,connect_year | S,10 | A,10"
)

func TestProblemsWithCandidateLinesAndNewBuses(t *testing.T) {
	lines := func(rows string) tables { return tables{"lines": candidateLines + rows} }
	withBuses := func(buses, rows string) tables { return lines(rows).With(tables{"buses": newBuses + buses}) }
	base := fixture.TwoBuses.With(tables{"settings": "key,value | years,2"})
	requireOneProblem(t, base, false, map[string]tables{
		`buses.csv, row 4, column "connect_year": no candidate line reaches new bus N from the network as it stands in year 2.`: withBuses(" | N,10,2", ""),
		`to have the nearest connections proposed, list conductors in conductors.csv and give this bus`:                         withBuses(" | N,10,2", ""),
		// Its only line comes from a bus that is due a year later.
		`no candidate line reaches new bus M`: withBuses(" | N,10,2 | M,10,1", " | a,A,N,1,1,candidate,,5 | b,N,M,1,1,candidate,,5"),

		`lines.csv, row 3, column "replaces": there is no line "Mian" in lines.csv to upgrade. Did you mean "Main"?`: lines(" | U,S,A,1,1,candidate,Mian,5"),
		`row 4, column "replaces": line U is not closed, so it cannot be upgraded.`:                                  lines(" | U,S,A,1,1,candidate,Main,5 | V,S,A,1,1,candidate,U,5"),
		`row 4, column "replaces": line Main joins buses S and A, and this upgrade`:                                  withBuses(" | B,10", " | M,A,B,1,1 | U,A,B,1,1,candidate,Main,5"),
		`row 3, column "replaces": only a candidate can replace a line.`:                                             withBuses(" | B,10", " | M,A,B,1,1,closed,Main"),
		`row 3, column "replaces": this candidate neither upgrades a line nor`:                                       lines(" | U,S,A,1,1,candidate,,5"),
		`row 3, column "to": the line starts and ends at the same bus.`:                                              lines(" | U,A,A,1,1,candidate,,5"),
		`row 3, column "forced_outage_rate": an upgrade is out whenever the line`:                                    lines(" | U,S,A,1,1,candidate,Main,5,0.01"),
		`row 3, column "status": this line is closed, but ends at a new bus`:                                         withBuses(" | N,10,1", " | a,A,N,1,1 | b,A,N,1,1,candidate,,5"),
		`outages.csv, row 2, column "asset": "U" is an upgrade, which is out when`:                                   lines(" | U,S,A,1,1,candidate,Main,5").With(tables{"outages": outages + " | U,d,0,12"}),
		`buses.csv, row 2, column "connect_year": the substation cannot be a new bus`:                                {"buses": "bus,base_kv,connect_year | S,10,1", "lines": "line,from,to,r_ohm,x_ohm"},
	})
	requireOneProblem(t, base, true, map[string]tables{
		`row 3, column "cost": this candidate costs nothing to build.`:            lines(" | U,A,S,1,1,candidate,Main"),
		`year 3 is beyond the horizon of 2 years, so this bus is never connected`: withBuses(" | N,10,3", ""),
	})
}

const twoScenarios = profiles + " | d,300,a,0.25,0,1,1 | d,300,b,0.75,0,1,2 | e,65,a,1,0,1,1"

func TestProblemsWithDispatchPlans(t *testing.T) {
	const priced = "key,value | imbalance_price_per_kwh,1"
	requireOneProblem(t, fixture.TwoBuses, false, map[string]tables{
		`settings.csv, row 2, column "value": an imbalance price needs several scenarios a day, but each day has only one`: {"settings": priced},
		`with one, there is no forecast error. Raise the setting scenarios`:                                                {"settings": priced + " | scenarios,1", "uncertainty": "series | load"},
	})
	requireOneProblem(t, fixture.TwoBuses, true, map[string]tables{
		`there is no dispatch plan without an imbalance price`: {"settings": "key,value | offset_price_per_kwh,1", "profiles": twoScenarios},
	})
}

func TestAnImbalancePriceTiesEachDaysScenarios(t *testing.T) {
	for price, want := range map[string][]float64{"0": {75, 225, 65, 75, 225, 65}, "1": {300, 65, 300, 65}} {
		var weights []float64
		for _, b := range fixture.TwoBuses.With(tables{"profiles": twoScenarios}).Case(t, "years=2", "imbalance_price_per_kwh="+price).Bundles() {
			weights = append(weights, b.Weight())
		}
		if !slices.Equal(weights, want) {
			t.Errorf("at a price of %s, got bundles of %v days", price, weights)
		}
	}
}
