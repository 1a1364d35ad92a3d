// Package siting holds the page's views of a data-centre study.
package siting

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/web/chart"
)

// Outcome is a plan of a data-centre study, with the details of siting.json.
type Outcome struct {
	*report.Opened
	*report.Siting
}

func (o Outcome) byYear(id, title, note, unit string, decimals int) *chart.Chart {
	c := &chart.Chart{ID: id, Title: title, Note: note, Unit: unit, Axis: "Year", Decimals: decimals}
	for _, y := range o.Years {
		c.Categories = append(c.Categories, strconv.Itoa(y.Year))
	}
	return c
}

// collect makes a series for each name that any year gives a value for, in the order of their first values.
// Past the colours that can be told apart, lines are drawn thin.
func (o Outcome) collect(c *chart.Chart, style chart.Style, each func(y *report.SitingYear, add func(name string, value float64))) *chart.Chart {
	for y := range o.Years {
		each(&o.Years[y], func(name string, value float64) {
			i := slices.IndexFunc(c.Series, func(s chart.Series) bool { return s.Name == name })
			if i < 0 {
				i = len(c.Series)
				c.Series = append(c.Series, chart.Series{Name: name, Style: style, Colour: chart.Colour(i), Values: make([]float64, len(o.Years))})
			}
			c.Series[i].Values[y] += value
		})
	}
	for i := range c.Series {
		if style == chart.Line && len(c.Series) > 8 {
			c.Series[i].Style = chart.Thin
		}
	}
	return c
}

func (o Outcome) serverChart() *chart.Chart {
	return o.collect(o.byYear("servers", "Servers by site", "Installed by the start of each year.", "servers", 0), chart.StackedBars,
		func(y *report.SitingYear, add func(string, float64)) {
			for _, site := range y.Sites {
				add("Bus "+site.Bus, site.Servers)
			}
		})
}

func (o Outcome) powerChart() *chart.Chart {
	return o.collect(o.byYear("site-power", "Power by site", "The mean draw, with cooling.", "kW", 0), chart.StackedBars,
		func(y *report.SitingYear, add func(string, float64)) {
			for _, site := range y.Sites {
				add("Bus "+site.Bus, site.MeanKW)
			}
		})
}

func (o Outcome) priceChart(id, title, note string, of func(report.BusPrice) float64) *chart.Chart {
	c := o.byYear(id, title, note, chart.Money+"/MWh", 2)
	c.FitRange = true
	return o.collect(c, chart.Line, func(y *report.SitingYear, add func(string, float64)) {
		for _, bus := range o.Case.Siting.Sites {
			add("Bus "+y.Prices[bus].Bus, 1000*of(y.Prices[bus]))
		}
	})
}

func (o Outcome) priceCharts() []*chart.Chart {
	return []*chart.Chart{
		o.priceChart("mean-prices", "Mean price by site", "With this plan's own draw. Without congestion all buses have one price, and the lines coincide.", func(p report.BusPrice) float64 { return p.Mean }),
		o.priceChart("peak-prices", "Highest price by site", "In any step of any scenario.", func(p report.BusPrice) float64 { return p.Peak }),
	}
}

func (o Outcome) priceRows() [][]string {
	rows := [][]string{{"Bus"}}
	for _, bus := range o.Case.Buses {
		rows = append(rows, []string{bus.Name})
	}
	for _, y := range o.Years {
		rows[0] = append(rows[0], fmt.Sprint("Year ", y.Year))
		for bus, price := range y.Prices {
			rows[bus+1] = append(rows[bus+1], fmt.Sprintf("%.2f", 1000*price.Mean))
		}
	}
	return rows
}

func (o Outcome) congestionChart() *chart.Chart {
	return o.collect(o.byYear("congestion", "Congested lines", "The expected time in which a line's rating sets prices apart.", "h a year", 1), chart.Bars,
		func(y *report.SitingYear, add func(string, float64)) {
			for _, line := range y.Lines {
				if line.CongestedHours > 0 {
					add(line.Line, line.CongestedHours)
				}
			}
		})
}

func (o Outcome) loadingChart(year int) *chart.Chart {
	const shown = 12
	c := &chart.Chart{ID: "loading", Title: fmt.Sprint("The fullest lines in year ", year), Note: "The highest flow in any step, against the rating.", Unit: "%", Axis: "Line", Decimals: 1, Sideways: true}
	lines, order := o.Years[year-1].Lines, []int{}
	loading := func(i int) float64 { return 100 * lines[i].PeakKW / o.Case.Lines[i].RatingKVA }
	for i, line := range o.Case.Lines {
		if !math.IsInf(line.RatingKVA, 1) {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return int(math.Round(1000 * (loading(b) - loading(a)))) })
	series := chart.Series{Name: "Loading", Style: chart.Bars, Colour: chart.Blue}
	for _, i := range order[:min(len(order), shown)] {
		c.Categories, series.Values = append(c.Categories, lines[i].Line), append(series.Values, loading(i))
	}
	c.Add(series)
	return c
}

func (o Outcome) requestCharts() []*chart.Chart {
	served := o.collect(o.byYear("served", "Requests by site", "The mean that each site serves.", "requests/s", 0), chart.StackedBars,
		func(y *report.SitingYear, add func(string, float64)) {
			for _, site := range y.Sites {
				add("Bus "+site.Bus, site.MeanRequests)
			}
		})
	passed := o.collect(o.byYear("passed", "Requests passed between groups", "The mean in each direction.", "requests/s", 0), chart.StackedBars,
		func(y *report.SitingYear, add func(string, float64)) {
			for _, r := range y.Routes {
				if o.route(r.Route).BetweenGroups {
					add(r.From+" to "+r.To, r.Mean)
					add(r.To+" to "+r.From, r.MeanBack)
				}
			}
		})
	if passed.Series == nil {
		return []*chart.Chart{served}
	}
	return []*chart.Chart{served, passed}
}

func (o Outcome) route(name string) study.Route {
	routes := o.Case.Siting.Routes
	return routes[max(0, slices.IndexFunc(routes, func(r study.Route) bool { return r.Name == name }))]
}

func (o Outcome) flowRows(year int) [][]string {
	rows := [][]string{{"Route", "From", "To", "Fibres", "Capacity, requests/s", "Mean, requests/s", "Mean back, requests/s", "Peak, requests/s"}}
	for _, r := range o.Years[year-1].Routes {
		route, to := o.route(r.Route), r.To
		back := study.Figure(r.MeanBack)
		if !route.BetweenGroups {
			to, back = "Bus "+to, report.NoFigure
		}
		rows = append(rows, []string{r.Route, r.From, to, strconv.Itoa(r.Fibres), study.Figure(float64(r.Fibres) * route.RequestsPerS), study.Figure(r.Mean), back, study.Figure(r.Peak)})
	}
	return rows
}

// purchase is one year's builds, in words.
type purchase struct {
	year            int
	modules, fibres []string
}

func (o Outcome) purchases() (years []purchase) {
	for _, b := range o.Builds {
		if len(years) == 0 || years[len(years)-1].year != b.Year {
			years = append(years, purchase{year: b.Year})
		}
		p, what := &years[len(years)-1], b.Asset
		if b.Units > 1 {
			what = fmt.Sprintf("%d × %s", b.Units, what)
		}
		if b.Bus != "" {
			p.modules = append(p.modules, what+" at bus "+b.Bus)
		} else {
			p.fibres = append(p.fibres, what)
		}
	}
	return years
}

func (o Outcome) costCharts() []*chart.Chart {
	parts := &chart.Chart{ID: "siting-costs", Title: "Cost breakdown", Note: "Present values. Purchases include replacements, less salvage.", Unit: chart.Money, Axis: "Item",
		Categories: []string{"Modules", "Fibres", "Upkeep", "Energy"}, Sideways: true}
	parts.Add(chart.Series{Name: "Present value", Style: chart.Bars, Colour: chart.Blue, Values: []float64{o.Costs["modules"], o.Costs["fibres"], o.Costs["upkeep"], o.Costs["energy"]}})
	bills := o.collect(o.byYear("bills", "Energy bill by year", "Expected, at the prices that the plan causes, and not discounted.", chart.Money, 0), chart.Bars,
		func(y *report.SitingYear, add func(string, float64)) { add("Bill", y.Bill) })
	return []*chart.Chart{parts, bills}
}

func (o Outcome) bargainingCharts() []*chart.Chart {
	mismatch := &chart.Chart{ID: "mismatch", Title: "Mismatch in each security check", Unit: "kW", Axis: "Check (price round)", Decimals: 3,
		Note: "The power that the grid's owner could not deliver, over all steps shown to it. Each mismatch goes back as a cut. Checks that pass in a row count as one."}
	missed := chart.Series{Name: "Mismatch", Colour: chart.Vermillion}
	for i, check := range o.Checks {
		mismatch.Categories, missed.Values = append(mismatch.Categories, fmt.Sprintf("%d (%d)", i+1, check.Round)), append(missed.Values, check.MismatchKW)
	}
	mismatch.Series = append(mismatch.Series, missed)
	totals := &chart.Chart{ID: "price-rounds", Title: "Total cost in each price round", Unit: chart.Money, Axis: "Price round", FitRange: true,
		Note: "A plan is made at the last prices, and then causes its own. The first prices are those without data centres."}
	assumed, own := chart.Series{Name: "At assumed prices", Style: chart.Dots, Colour: chart.Orange}, chart.Series{Name: "At its own prices", Colour: chart.Blue}
	for i, round := range o.Rounds {
		label := strconv.Itoa(i + 1)
		if round.Damped {
			label += " (damped)"
		}
		totals.Categories, assumed.Values, own.Values = append(totals.Categories, label), append(assumed.Values, round.Assumed), append(own.Values, round.Total)
	}
	totals.Series = []chart.Series{assumed, own}
	return []*chart.Chart{mismatch, totals}
}
