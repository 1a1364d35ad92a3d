package web

import (
	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
	"gridwright/internal/web/chart"
)

const renewableYearsFile = "renewable-years.json"

// renewableYears takes a power flow of every step, so it waits until it is first shown.
func (w *worker) renewableYears() (table.Files, error) {
	planned, err := w.opened()
	if err != nil {
		return nil, err
	}
	return asFile(renewableYearsFile, report.NewRenewables(planned.Case, &planned.Plan), nil)
}

func takeRenewableYears(_ *App, r *run) error {
	return decode(r.best[renewableYearsFile], &r.outcome.renewables)
}

func (a *App) renewablesQuestion() *question {
	if a.outcome.hasDispatch() && a.outcome.renewables == nil {
		return &question{job: YearsJob, outcome: a.outcome}
	}
	return a.dispatchQuestion()
}

// renewableCharts shows the plan, or once they are known the plans with and without storage and capacitors.
func (o *outcome) renewableCharts() (charts []*chart.Chart) {
	plot := func(id, title, unit string, figure func(report.RenewableYear) float64) {
		c := &chart.Chart{ID: "renewable-" + id, Title: title, Unit: unit, Axis: "Year", Categories: counting(o.Case.Years), Decimals: 1}
		add := func(name, colour string, years report.Renewables) {
			s := chart.Series{Name: name, Style: chart.Bars, Colour: colour}
			for _, y := range years {
				s.Values = append(s.Values, figure(y))
			}
			c.Add(s)
		}
		if n := o.integration; n != nil {
			add(report.WithoutLabel, chart.Grey, n.Without.Years)
			add(report.WithLabel, chart.Green, n.With.Years)
		} else if o.renewables != nil {
			add("This plan", chart.Green, *o.renewables)
		}
		if c.Series != nil {
			charts = append(charts, c)
		}
	}
	plot("share", "Share of supply", "%", func(y report.RenewableYear) float64 { return 100 * y.Share })
	plot("curtailed", "Curtailment", "MWh", func(y report.RenewableYear) float64 { return y.CurtailedKWh / 1000 })
	plot("emissions", "Emissions", "t CO₂", func(y report.RenewableYear) float64 { return y.EmissionsKg / 1000 })
	plot("losses", "Losses", "MWh", func(y report.RenewableYear) float64 { return y.LossKWh / 1000 })
	return charts
}
