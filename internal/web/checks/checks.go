// Package checks shows how a plan leans on the equipment that is there, whom it leaves without supply, and which
// other plans come near it.
package checks

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/web/chart"
	"gridwright/internal/web/parts"
)

// Offered reports whether View has anything to show.
func Offered(o *report.Opened) bool {
	return o.TapChanger != nil || o.Spending != nil || o.Case.NearOptimalShare > 0
}

func yearNames(count int) (names []string) {
	for y := range count {
		names = append(names, fmt.Sprint(y+1))
	}
	return names
}

// busRows lists the buses, the worst served first.
func busRows(o *report.Opened) [][]string {
	buses := slices.Clone(o.Reliability)
	slices.SortStableFunc(buses, func(a, b report.BusReliability) int {
		return cmp.Compare(report.YearlyMean(b.SAIDIHours), report.YearlyMean(a.SAIDIHours))
	})
	rows := [][]string{{"Bus", "Customers", "Unserved, kWh a year", "SAIDI, h a year", "In its worst year, h"}}
	for _, b := range buses {
		customers := report.NoFigure
		if b.Customers > 0 {
			customers = study.Figure(float64(b.Customers))
		}
		rows = append(rows, []string{b.Bus, customers, study.Figure(report.YearlyMean(b.UnservedKWh)), study.Figure(report.YearlyMean(b.SAIDIHours)), study.Figure(slices.Max(b.SAIDIHours))})
	}
	return rows
}

func saidiChart(o *report.Opened) *chart.Chart {
	c := &chart.Chart{ID: "saidi", Title: "Time without supply", Note: o.SAIDIInWords(), Unit: "h a year", Axis: "Year", Categories: yearNames(len(o.SAIDIHours)), Decimals: 2}
	if o.Baseline.SAIDIHours != nil {
		c.Series = append(c.Series, chart.Series{Name: "Doing nothing", Style: chart.Bars, Colour: chart.Grey, Values: o.Baseline.SAIDIHours})
	}
	c.Series = append(c.Series, chart.Series{Name: "This plan", Style: chart.Bars, Colour: chart.Green, Values: o.SAIDIHours})
	return c
}

func tieChart(o *report.Opened) *chart.Chart {
	c := &chart.Chart{ID: "ties", Title: "Ties closed in outages", Unit: "h a year", Axis: "Year", Categories: yearNames(o.Case.Years), Decimals: 2}
	var sentences []string
	for i, tie := range o.BackFeeding {
		sentences = append(sentences, tie.InWords())
		c.Series = append(c.Series, chart.Series{Name: tie.Line, Style: chart.Bars, Colour: chart.Colour(i), Values: tie.Hours})
	}
	c.Note = strings.Join(sentences, " ")
	return c
}

func foresightChart(f *report.Foresight) *chart.Chart {
	return &chart.Chart{ID: "foresight", Title: "What foresight hides", Note: f.InWords(), Unit: "kWh a year", Axis: "Year", Categories: yearNames(len(f.ForeseenKWh)), Decimals: 1,
		Series: []chart.Series{
			{Name: "Outages foreseen", Style: chart.Bars, Colour: chart.Grey, Values: f.ForeseenKWh},
			{Name: "Unannounced", Style: chart.Bars, Colour: chart.Blue, Values: f.UnannouncedKWh},
		}}
}

func tapChart(o *report.Opened) *chart.Chart {
	years := o.Case.Years
	return &chart.Chart{ID: "tap", Title: "Tap changer", Note: o.TapChanger.InWords(), Unit: "p.u.", Axis: "Year", Categories: yearNames(years), Decimals: 4, FitRange: true,
		Series: []chart.Series{
			{Name: "Highest used", Style: chart.Line, Colour: chart.Blue, Values: o.TapChanger.Highest},
			{Name: "Lowest used", Style: chart.Line, Colour: chart.Orange, Values: o.TapChanger.Lowest},
			{Name: "Top of its range", Style: chart.Limit, Colour: chart.Grey, Values: slices.Repeat([]float64{o.Case.TapMax}, years)},
			{Name: "Bottom of its range", Style: chart.Limit, Colour: chart.Grey, Values: slices.Repeat([]float64{o.Case.TapMin}, years)},
		}}
}

func budgetChart(o *report.Opened) *chart.Chart {
	var budgets []float64
	for y := range o.Spending {
		budgets = append(budgets, o.Case.Budget(y+1))
	}
	return &chart.Chart{ID: "budget", Title: "Capital budget", Note: "What each year's new builds cost, in today's money.", Unit: chart.Money, Axis: "Year", Categories: yearNames(len(budgets)),
		Series: []chart.Series{{Name: "Spent", Style: chart.Bars, Colour: chart.Blue, Values: o.Spending}, {Name: "Budget", Style: chart.Limit, Colour: chart.Vermillion, Values: budgets}}}
}

func sitesInWords(p report.SitedPlan) string {
	return cmp.Or(study.ListNames(p.Sites, 12), "No site")
}

func extraInWords(ctx context.Context, p, best report.SitedPlan) string {
	return fmt.Sprintf("%s (%s)", parts.Money(ctx, p.TotalCost-best.TotalCost), report.Percent(p.Above))
}
