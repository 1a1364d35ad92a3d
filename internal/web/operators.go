package web

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/a-h/templ"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
	"gridwright/internal/web/chart"
	"gridwright/internal/web/parts"
)

// operatorsView shows how the feeder's planner and the data centres' operator came to agree.
func operatorsView(o *outcome) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		plots := []templ.Component{parts.Plot(o.mismatchByRound())}
		for _, day := range o.outageDays() {
			plots = append(plots, parts.Plot(o.workBySite(day)))
		}
		return templ.Join(plots...).Render(ctx, w)
	})
}

func (o *outcome) mismatchByRound() *chart.Chart {
	c := &chart.Chart{ID: "mismatch", Title: "Mismatch by round", Unit: "kWh", Axis: "Round", Wide: true,
		Note: "The feeder's planner does not see the workload. In each round the data centres' operator says by how much the power misses the work, and answers with cuts."}
	mismatch := chart.Series{Name: "Mismatch", Style: chart.Bars, Colour: chart.Vermillion}
	for i, round := range o.OperatorRounds {
		c.Categories, mismatch.Values = append(c.Categories, strconv.Itoa(i+1)), append(mismatch.Values, round.MismatchKWh)
	}
	c.Series = []chart.Series{mismatch}
	return c
}

// outageDays picks a day for each of the first few different outages.
func (o *outcome) outageDays() (days []int) {
	const most = 6
	for i := range o.Case.Days {
		outages := o.Case.Days[i].Outages()
		if outages != nil && len(days) < most && !slices.ContainsFunc(days, func(k int) bool { return slices.Equal(o.Case.Days[k].Outages(), outages) }) {
			days = append(days, i)
		}
	}
	return days
}

func (o *outcome) workBySite(index int) *chart.Chart {
	day, dispatch := &o.Case.Days[index], o.dispatchOf(index)
	var names, times []string
	for _, outage := range day.Outages() {
		names = append(names, outage.Asset)
		times = append(times, fmt.Sprintf("%s h from %s", study.Figure(outage.Hours), study.Clock(outage.Hour)))
	}
	c := overDay(day, "work"+strconv.Itoa(index), "Work by site, with "+study.ListNames(names, 3)+" out", "units of work", 1)
	c.Note = fmt.Sprintf("In %s, for %s.", day.Label(), study.ListNames(times, 3))
	for i, centre := range o.Case.DataCentres {
		work := chart.Series{Name: centre.Name, Style: chart.StackedBars, Colour: chart.Colour(i)}
		for step := range day.Steps {
			work.Values = append(work.Values, -dispatch.Find(step, plan.Asset{Kind: plan.DataCentre, Index: i}).KW*centre.WorkloadMax/centre.MaxKW)
		}
		c.Add(work)
	}
	return c
}
