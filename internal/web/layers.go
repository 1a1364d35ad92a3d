package web

import (
	"strconv"

	"gridwright/internal/web/parts"
)

// The layers over a result's diagram.
const (
	noLayer         = ""
	voltageLayer    = "voltage"
	loadingLayer    = "loading"
	generationLayer = "generation"
	loadLayer       = "load"
)

func (a *App) layerOptions() (options []parts.Option) {
	for _, layer := range [][2]string{{noLayer, "The builds"}, {voltageLayer, "Voltage, through a day"}, {loadingLayer, "Loading, through a day"},
		{generationLayer, "Room for generation"}, {loadLayer, "Room for load"}} {
		options = append(options, parts.Option{Value: layer[0], Label: layer[1], Chosen: layer[0] == a.layer})
	}
	return options
}

func (a *App) showsDay() bool { return a.layer == voltageLayer || a.layer == loadingLayer }

func (a *App) resultDiagram() *diagram {
	o := a.outcome
	d := newDiagram(o.Case, o.Plan, a.year)
	if a.showsDay() && o.hasDispatch() {
		return d.withDay(o, a.day, a.layer)
	}
	return d.withHosting(o.hosting[a.year], a.layer)
}

// overviewQuestion asks for what the layer shows in this year.
func (a *App) overviewQuestion() *question {
	if a.planned() && a.showsHosting() && a.outcome.hosting[a.year] == nil {
		return &question{job: HostingJob, ask: strconv.Itoa(a.year), outcome: a.outcome}
	} else if a.showsDay() {
		return a.dispatchQuestion()
	}
	return nil
}
