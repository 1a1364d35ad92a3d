package web

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/money"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/web/chart"
)

func gapOf(r report.Round) string {
	if r.Lower == nil || r.Upper == nil {
		return report.NoFigure
	}
	return report.Percent(solve.Gap(*r.Lower, *r.Upper))
}

// span is the time that the totals cover.
func (o *outcome) span() string {
	if o.Case.Ending == money.Perpetual {
		return "with year " + strconv.Itoa(o.Case.Years) + " repeated for ever"
	}
	return study.Count(o.Case.Years, "year", "years")
}

// gap is on what was minimised.
func (o *outcome) gap() string {
	return gapOf(report.Round{Lower: o.LowerBound, Upper: cmp.Or(o.Objective, o.TotalCost)})
}

func (o *outcome) gapNote() string {
	note := fmt.Sprintf("%s after %.1f s", o.Status, o.seconds)
	if o.Screened {
		note += "; sites screened by a heuristic"
	}
	return note
}

func boundLabel(kind solve.BoundKind) string {
	if kind == solve.Local {
		return "Local bound"
	} else if kind == report.LastPrices {
		return "Bound at its prices"
	}
	return "Proved bound"
}

// costRow is one item of the breakdown, in whole money.
type costRow struct {
	label          string
	plan, baseline float64
}

// costRows lists the items that are not 0.
func (o *outcome) costRows() []costRow {
	var rows []costRow
	plan, baseline := wholeMoney(o.Costs), wholeMoney(o.Baseline.Costs)
	for i, item := range audit.ItemNames {
		if plan[i] != 0 || baseline[i] != 0 {
			rows = append(rows, costRow{item.Label, plan[i], baseline[i]})
		}
	}
	return rows
}

// wholeMoney rounds the items. The largest takes what is left over, so that they add up to the rounded total.
func wholeMoney(named map[string]float64) audit.Costs {
	var exact, whole audit.Costs
	largest := 0
	for i, item := range audit.ItemNames {
		exact[i] = named[item.Key]
		if whole[i] = math.Round(exact[i]); math.Abs(exact[i]) > math.Abs(exact[largest]) {
			largest = i
		}
	}
	whole[largest] += math.Round(exact.Total()) - whole.Total()
	return whole
}

func (o *outcome) costTotal() costRow {
	total := costRow{label: "Total"}
	for _, row := range o.costRows() {
		total.plan, total.baseline = total.plan+row.plan, total.baseline+row.baseline
	}
	return total
}

func (o *outcome) costChart() *chart.Chart {
	c := &chart.Chart{ID: "costs", Title: "Present value by item", Axis: "Item", Unit: chart.Money, Sideways: true, Wide: true}
	var plan, baseline []float64
	for _, row := range o.costRows() {
		c.Categories, plan, baseline = append(c.Categories, row.label), append(plan, row.plan), append(baseline, row.baseline)
	}
	c.Add(chart.Series{Name: "Doing nothing", Style: chart.Bars, Colour: chart.Grey, Values: baseline})
	c.Add(chart.Series{Name: "This plan", Style: chart.Bars, Colour: chart.Green, Values: plan})
	return c
}

func counting(n int) []string {
	numbers := make([]string, n)
	for i := range numbers {
		numbers[i] = strconv.Itoa(i + 1)
	}
	return numbers
}

// unservedChart returns nil if no load is lost, with or without the plan.
func (o *outcome) unservedChart() *chart.Chart {
	c := &chart.Chart{ID: "unserved", Title: "Expected unserved energy", Unit: "kWh", Axis: "Year", Categories: counting(o.Case.Years), Decimals: 1, Wide: true}
	c.Add(chart.Series{Name: "Doing nothing", Style: chart.Bars, Colour: chart.Grey, Values: o.Baseline.UnservedKWh})
	if c.Series == nil && c.Round(slices.Max(o.UnservedKWh)) == 0 {
		return nil
	}
	c.Series = append(c.Series, chart.Series{Name: "This plan", Style: chart.Bars, Colour: chart.Green, Values: o.UnservedKWh})
	var planned, baseline float64
	caps := make([]float64, o.Case.Years)
	for y := range caps {
		caps[y], planned = o.Case.UnservedCapKWh(y+1), planned+o.UnservedKWh[y]
	}
	c.Note = fmt.Sprintf("%s kWh over the horizon with this plan.", study.Figure(c.Round(planned)))
	for _, kWh := range o.Baseline.UnservedKWh {
		baseline += kWh
	}
	if o.Baseline.TotalCost != nil {
		c.Note += fmt.Sprintf(" %s kWh with nothing built.", study.Figure(c.Round(baseline)))
	}
	if !math.IsInf(caps[0], 1) {
		c.Series = append(c.Series, chart.Series{Name: "Cap", Style: chart.Limit, Colour: chart.Vermillion, Values: caps})
	}
	return c
}

func convergenceChart(rounds []report.Round, steered bool) *chart.Chart {
	c := &chart.Chart{ID: "convergence", Title: "Bounds by round", Note: "The cheapest plan lies between the two.",
		Axis: "Round", Unit: chart.Money, Categories: counting(len(rounds)), FitRange: true, Wide: true}
	if steered {
		c.Note = "The least objective, with its weights and steering terms, lies between the two."
	}
	orGap := func(v *float64) float64 {
		if v == nil {
			return math.NaN()
		}
		return *v
	}
	var upper, lower []float64
	for _, r := range rounds {
		upper, lower = append(upper, orGap(r.Upper)), append(lower, orGap(r.Lower))
	}
	c.Series = []chart.Series{{Name: "Best plan", Colour: chart.Green, Values: upper}, {Name: "Lower bound", Colour: chart.Blue, Values: lower}}
	return c
}
