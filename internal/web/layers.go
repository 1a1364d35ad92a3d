package web

import (
	"strconv"

	"gridwright/internal/web/parts"
)

// The layers over a result's diagram.
const (
	noLayer         = ""
	generationLayer = "generation"
	loadLayer       = "load"
)

func (a *App) layerOptions() (options []parts.Option) {
	for _, layer := range [][2]string{{noLayer, "The builds"}, {generationLayer, "Room for generation"}, {loadLayer, "Room for load"}} {
		options = append(options, parts.Option{Value: layer[0], Label: layer[1], Chosen: layer[0] == a.layer})
	}
	return options
}

// overviewQuestion asks for what the layer shows in this year.
func (a *App) overviewQuestion() *question {
	if a.planned() && a.showsHosting() && a.outcome.hosting[a.year] == nil {
		return &question{job: HostingJob, ask: strconv.Itoa(a.year), outcome: a.outcome}
	}
	return nil
}
