package web

import (
	"fmt"
	"strconv"

	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/web/chart"
)

func waterfallChart(id string, r report.Rival) *chart.Chart {
	c := &chart.Chart{ID: "waterfall-" + id, Title: "Where the value comes from, against " + r.Name, Note: "Present values. Gains go right, and costs go left.",
		Axis: "Part", Unit: chart.Money, Sideways: true, Wide: true}
	s, total := chart.Series{Name: "Present value", Style: chart.Waterfall}, 0.0
	for _, share := range r.Shares() {
		c.Categories, total = append(c.Categories, share.Label), total+share.Value
		s.Values, s.Labels = append(s.Values, share.Value), append(s.Labels, report.Signed(share.Value))
	}
	s.Values, s.Labels = append(s.Values, total), append(s.Labels, study.Figure(total))
	c.Categories, c.Series = append(c.Categories, "Net present value"), []chart.Series{s}
	return c
}

func cashFlowChart(id string, r report.Rival) *chart.Chart {
	c := &chart.Chart{ID: "cash-" + id, Title: "Cash flow against " + r.Name, Axis: "End of year", Unit: chart.Money, Wide: true,
		Note: "In the money of each year. Year 0 is the start, and the line ends at the net present value."}
	var investment, operation, deferral, residual, cumulative []float64
	sum := 0.0
	for _, cash := range r.CashFlow {
		c.Categories, sum = append(c.Categories, strconv.Itoa(cash.Year)), sum+cash.PresentValue
		investment, operation, deferral = append(investment, cash.Investment), append(operation, cash.Operation), append(deferral, cash.Deferral)
		residual, cumulative = append(residual, cash.Residual), append(cumulative, sum)
	}
	c.Add(chart.Series{Name: "Investment", Style: chart.StackedBars, Colour: chart.Vermillion, Values: investment})
	c.Add(chart.Series{Name: "Gains less upkeep", Style: chart.StackedBars, Colour: chart.Green, Values: operation})
	c.Add(chart.Series{Name: "Deferred upgrades", Style: chart.StackedBars, Colour: chart.Sky, Values: deferral})
	c.Add(chart.Series{Name: "After the horizon", Style: chart.StackedBars, Colour: chart.Grey, Values: residual})
	c.Add(chart.Series{Name: "Present value so far", Colour: chart.Ink, Values: cumulative})
	return c
}

func returnOf(r report.Rival) string {
	if r.IRR == nil {
		return report.NoFigure
	}
	return report.Percent(*r.IRR)
}

func paybackOf(years *int) string {
	switch {
	case years == nil:
		return "not within the horizon"
	case *years == 0:
		return "at once"
	}
	return study.Count(*years, "year", "years")
}

func npvNote(r report.Rival) string {
	if r.Deferral == 0 {
		return "the saving in total cost"
	}
	return fmt.Sprintf("a saving of %s, and %s of deferral", study.Figure(r.Saving), study.Figure(r.Deferral))
}

func upgradeRows(r report.Rival) [][]string {
	rows := [][]string{{"Upgrade of", "Cost", "Due otherwise", "Due with this plan", "Worth of the delay", "Counted as"}}
	for _, u := range r.Upgrades {
		rows = append(rows, []string{capitalised(u.Label()), study.Figure(u.Cost), report.DueInWords(u.YearWithout), report.DueInWords(u.YearWith), study.Figure(u.Value), report.CreditInWords(u)})
	}
	return rows
}
