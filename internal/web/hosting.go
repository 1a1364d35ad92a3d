package web

import (
	"fmt"
	"math"
	"strconv"

	"gridwright/internal/core/hosting"
	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
)

const hostingAnswerFile = "hosting.json"

// hostingYear is what the page shows of one year's hosting capacities.
type hostingYear struct {
	Year  int
	Words string
	Rows  [][]string
	Rooms map[string]map[int]room // by layer, then bus
}

// room is what one bus can take.
type room struct {
	Figure, Limit string
	Share         float64 // of the most that any bus can take
}

func (w *worker) hosting() (table.Files, error) {
	year, err := strconv.Atoi(w.ask)
	if err != nil {
		return nil, err
	}
	planned, err := w.opened()
	if err != nil {
		return nil, err
	}
	found := hosting.Capacities(planned.Case, &planned.Plan, year)
	h := hostingYear{year, found.InWords(), found.Rows(), map[string]map[int]room{
		generationLayer: rooms(found.Buses, func(b hosting.Bus) hosting.Capacity { return b.Generation }),
		loadLayer:       rooms(found.Buses, func(b hosting.Bus) hosting.Capacity { return b.Load }),
	}}
	text, err := report.JSON(h)
	return table.Files{hostingAnswerFile: text, hostingCSV(year): found.CSV()}, err
}

func hostingCSV(year int) string { return fmt.Sprintf("year-%d/%s", year, hosting.File) }

func rooms(buses []hosting.Bus, of func(hosting.Bus) hosting.Capacity) map[int]room {
	all, most := map[int]room{}, hosting.ResolutionKW
	for _, b := range buses {
		if kw := of(b).KW; !math.IsInf(kw, 1) {
			most = max(most, kw)
		}
	}
	for _, b := range buses {
		all[b.Index] = room{of(b).Figure(), of(b).InWords(), min(of(b).KW/most, 1)}
	}
	return all
}

func (a *App) showsHosting() bool { return a.layer == generationLayer || a.layer == loadLayer }

func takeHosting(_ *App, r *run) error {
	h, o := &hostingYear{}, r.outcome
	if err := decode(r.best[hostingAnswerFile], &h); err != nil {
		return err
	}
	o.hosting[h.Year], o.files[hostingCSV(h.Year)] = h, r.best[hostingCSV(h.Year)]
	return nil
}

// roomMark stands in place of a bus's bar.
type roomMark struct{ figure, class string }

func (r roomMark) width() float64 { return math.Round(letterWidth*float64(len(r.figure)) + 10) }

// withHosting lays the capacities over the buses, once they are known.
func (d *diagram) withHosting(h *hostingYear, layer string) *diagram {
	if h == nil || h.Rooms[layer] == nil {
		return d
	}
	kind := map[string]string{generationLayer: "generation", loadLayer: "load"}[layer]
	d.roomLabel = "kW of further " + kind + "; amber is under a quarter of the most, and red is none"
	for bus, r := range h.Rooms[layer] {
		mark := &d.buses[bus]
		mark.room, mark.hint = roomMark{r.Figure, "ample"}, fmt.Sprintf("%s\nFurther %s, in kW: %s\n%s", mark.hint, kind, r.Figure, r.Limit)
		if r.Share == 0 {
			mark.room.class = "full"
		} else if r.Share < 0.25 {
			mark.room.class = "scarce"
		}
	}
	return d
}
