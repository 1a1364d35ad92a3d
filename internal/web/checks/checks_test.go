package checks_test

import (
	"context"
	"strings"
	"testing"

	"gridwright/internal/core/report"
	"gridwright/internal/fixture"
	"gridwright/internal/web/checks"
)

func TestEveryCheckIsShownAndNamesStayText(t *testing.T) {
	o := &report.Opened{Case: fixture.TwoBuses.Case(t, "years=2", "tap_max_pu=1.05", "capital_budget=700"), Result: &report.Result{Checks: report.Checks{
		SAIDIHours:  []float64{1, 3},
		Reliability: []report.BusReliability{{Bus: "<b>", Customers: 7, UnservedKWh: []float64{100, 900}, SAIDIHours: []float64{1, 3}}},
		TapChanger:  &report.TapRange{Lowest: []float64{1, 1.01}, Highest: []float64{1.02, 1.05}},
		BackFeeding: []report.ClosedTie{{Line: "T", Hours: []float64{4, 8}}},
		Spending:    []float64{650, 0},
		Foresight:   &report.Foresight{ForeseenKWh: []float64{25, 225}, UnannouncedKWh: []float64{100, 900}},
		NearOptimal: &report.NearOptimal{Share: 0.1, Complete: true, Plans: []report.SitedPlan{{TotalCost: 1000, Sites: []string{"<b>"}}, {TotalCost: 1050, Above: 0.05}}},
	}}}
	var page strings.Builder
	if err := checks.Reliability(o).Render(context.Background(), &page); err != nil {
		t.Fatal(err)
	}
	if err := checks.View(o).Render(context.Background(), &page); err != nil {
		t.Fatal(err)
	}
	fixture.Contains(t, page.String(), "for 2 h a year (SAIDI)", "&lt;b&gt;</th><td>7</td><td>500</td><td>2</td><td>3</td>", "between 1.000 and 1.050",
		"Tie T back-feeds for 6 h", "foresight hides 75%", "1 other plan comes within 10%", "50 (5%)", "No site", "<td>650</td><td>700</td>")
	if strings.Contains(page.String(), "<b>") {
		t.Error("a bus's name has become markup")
	}
}
