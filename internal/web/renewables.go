package web

import (
	"gridwright/internal/core/report"
	"gridwright/internal/web/chart"
)

// renewableYears takes a power flow of every step, so it waits until it is first shown.
func (o *outcome) renewableYears() report.Renewables {
	if o.renewables == nil {
		o.renewables = report.NewRenewables(o.Case, &o.Plan)
	}
	return o.renewables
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
		} else {
			add("This plan", chart.Green, o.renewableYears())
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
