package web

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gridwright/internal/core/insight"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/chart"
	"gridwright/internal/web/parts"
)

const stressFile = "stress.json"

// stressView is the layer and the year in which the feeder is shown before planning. Empty, the worst is shown.
type stressView struct {
	layer string
	year  int
}

// The layers of that diagram, besides loadingLayer and voltageLayer.
const (
	assetsLayer = "assets"
	cutOffLayer = "cut-off"
)

func (w *worker) stress() (table.Files, error) {
	stress, err := w.study.Stress(w.progress)
	return asFile(stressFile, stress, err)
}

func takeStress(_ *App, r *run) error { return decode(r.best[stressFile], &r.input.stress) }

// stressQuestion answers a small case on the spot, so that the diagram does not flicker with each edit.
func (a *App) stressQuestion() *question {
	const mostBusSteps = 40000
	in, steps := a.input, 0
	if in.stress != nil || in.c.Siting != nil {
		return nil
	}
	for i := range in.c.Days {
		steps += in.c.Days[i].Steps
	}
	if in.c.NeedsScenarios() || steps*len(in.c.Buses) > mostBusSteps {
		return &question{job: StressJob, input: in}
	}
	in.stress = insight.FindStress(in.c, nil)
	return nil
}

func (a *App) stressYear() int { return min(cmp.Or(a.stressed.year, a.input.c.Years), a.input.c.Years) }

func hasRatings(c *study.Case) bool {
	return slices.ContainsFunc(c.Lines, func(l study.Line) bool { return !l.Open && !math.IsInf(l.RatingKVA, 1) })
}

func (a *App) stressLayer() string {
	switch s := a.input.stress; {
	case a.stressed.layer != "":
		return a.stressed.layer
	case s != nil && len(s.Breaches) == 0 && cutOffKWh(s) != nil:
		return cutOffLayer
	case s != nil && len(s.Breaches) > 0 && s.Breaches[0].Bus != "", !hasRatings(a.input.c):
		return voltageLayer
	}
	return loadingLayer
}

// cutOffKWh is by bus, over the horizon. It is nil if outages cut nothing off.
func cutOffKWh(s *insight.Stress) []float64 {
	total := make([]float64, len(s.Years[0].CutOffKWh))
	for _, year := range s.Years {
		for bus, kWh := range year.CutOffKWh {
			total[bus] += kWh
		}
	}
	if sum(total) == 0 {
		return nil
	}
	return total
}

func (a *App) stressOptions() (options []parts.Option) {
	layers := [][2]string{{loadingLayer, "Highest loading"}, {voltageLayer, "Worst voltage"}, {cutOffLayer, "Load cut off by outages"}, {assetsLayer, "The assets alone"}}
	for _, layer := range layers {
		options = append(options, parts.Option{Value: layer[0], Label: layer[1], Chosen: layer[0] == a.stressLayer()})
	}
	return options
}

func (a *App) stressDiagram() *diagram {
	c := a.input.c
	d := newDiagram(c, plan.Plan{}, 0).clickable("site", "Allow or forbid a battery at")
	if a.input.stress == nil {
		return d
	}
	year := &a.input.stress.Years[a.stressYear()-1]
	switch a.stressLayer() {
	case cutOffLayer:
		return d.withShedding(c, "kWh cut off by outages, over the horizon", cutOffKWh(a.input.stress))
	case voltageLayer:
		return d.withGauges(c, "Voltage nearest to a limit, p.u.", voltageScale, func(bus, _ int) gauge {
			if b := &c.Buses[bus]; bus < len(year.VMin) && year.VMin[bus]-b.VMin < b.VMax-year.VMax[bus] {
				return gauge{voltageReading(b, year.VMin[bus])}
			}
			return gauge{voltageReading(&c.Buses[bus], year.VMax[bus])}
		})
	case loadingLayer:
		return d.withGauges(c, loadingCaption, loadingScale, func(_, line int) gauge {
			if line < 0 || math.IsInf(c.Lines[line].RatingKVA, 1) {
				return nil
			}
			return gauge{loadingReading(&c.Lines[line], year.Loading[line])}
		})
	}
	return d
}

// stressCharts plots each year's extremes against the limits.
func stressCharts(c *study.Case, s *insight.Stress) (charts []*chart.Chart) {
	const mostLines = 4
	level := func(name string, v float64) chart.Series {
		return chart.Series{Name: name, Style: chart.Limit, Colour: chart.Grey, Values: slices.Repeat([]float64{v}, c.Years)}
	}
	loading := &chart.Chart{ID: "stress-loading", Title: "Highest loading by year", Note: "The lines nearest to their ratings.", Unit: "%", Axis: "Year", Categories: counting(c.Years), Decimals: 1}
	for i, line := range c.Lines {
		series := chart.Series{Name: line.Name}
		for _, year := range s.Years {
			series.Values = append(series.Values, 100*year.Loading[i])
		}
		loading.Add(series)
	}
	if loading.Series != nil {
		loading.KeepHighest(mostLines)
		loading.Series, charts = append(loading.Series, level("Rating", 100)), append(charts, loading)
	}

	voltage := &chart.Chart{ID: "stress-voltage", Title: "Voltages by year", Note: "The extremes over all buses and hours.", Unit: "p.u.", Axis: "Year",
		Categories: counting(c.Years), Decimals: 4, FitRange: true, Wide: charts == nil}
	lowest, highest := chart.Series{Name: "Lowest", Colour: chart.Blue}, chart.Series{Name: "Highest", Colour: chart.Orange}
	for _, year := range s.Years {
		least, most := math.NaN(), math.NaN()
		if live := slices.DeleteFunc(slices.Clone(year.VMin), func(v float64) bool { return v == 0 }); len(live) > 0 {
			least, most = slices.Min(live), slices.Max(year.VMax)
		}
		lowest.Values, highest.Values = append(lowest.Values, least), append(highest.Values, most)
	}
	floor, ceiling := math.Inf(1), 0.0
	for bus, b := range c.Buses {
		if !b.Inner && (!c.IsSubstation(bus) || len(c.Buses) == 1) {
			floor, ceiling = min(floor, b.VMin), max(ceiling, b.VMax)
		}
	}
	voltage.Series = []chart.Series{highest, lowest, level("Upper limit", ceiling), level("Lower limit", floor)}
	return append(charts, voltage)
}

func breachRows(s *insight.Stress) [][]string {
	const most = 50
	rows := [][]string{{"Where", "From year", "Hours in the last year", "At its worst"}}
	for _, b := range s.Breaches[:min(len(s.Breaches), most)] {
		where := "The substation, or the whole feeder"
		if b.Line != "" {
			where = "Line " + b.Line
		} else if b.Bus != "" {
			where = "Bus " + b.Bus
		}
		rows = append(rows, []string{where, strconv.Itoa(b.FirstYear), study.Figure(b.Hours[len(b.Hours)-1]), capitalised(b.Worst)})
	}
	return rows
}
