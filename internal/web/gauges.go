package web

import (
	"fmt"
	"math"
	"strings"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
)

// reading is what a gauge shows at one moment. Its level is a letter, which the style sheet colours.
type reading struct {
	level  byte
	figure string
}

var noReading = reading{'x', "–"}

// grade is one entry of a layer's key.
type grade struct {
	level byte
	label string
}

var (
	voltageScale = []grade{{'f', "Too low"}, {'d', "Near the lower limit"}, {'a', "Well within limits"}, {'h', "Near the upper limit"}, {'i', "Too high"}}
	loadingScale = []grade{{'a', "Under 50%"}, {'b', "50 to 75%"}, {'c', "75 to 90%"}, {'d', "90 to 100%"}, {'f', "Overloaded"}}
)

// pastLimit is how far past a limit a figure must be to count as breaking it, as a share.
const pastLimit = 1e-3

func voltageReading(b *study.Bus, v float64) reading {
	near, r := (b.VMax-b.VMin)/5, reading{'a', fmt.Sprintf("%.3f", v)}
	switch {
	case v == 0:
		return noReading
	case v < b.VMin-pastLimit/2:
		r.level = 'f'
	case v > b.VMax+pastLimit/2:
		r.level = 'i'
	case v < b.VMin+near:
		r.level = 'd'
	case v > b.VMax-near:
		r.level = 'h'
	}
	return r
}

func loadingReading(l *study.Line, share float64) reading {
	if math.IsInf(l.RatingKVA, 1) {
		return noReading
	}
	r := reading{'a', fmt.Sprintf("%.0f%%", 100*share)}
	for i, from := range []float64{0.5, 0.75, 0.9, 1 + 5*pastLimit} {
		if share >= from {
			r.level = loadingScale[i+1].level
		}
	}
	return r
}

// gauge is a bus's or a line's readings, one for each moment. wasm/js/diagram.mjs plays through them.
type gauge []reading

func (g gauge) level() string { return string(g[0].level) }

func (g gauge) frames() string {
	var text strings.Builder
	for _, r := range g {
		text.WriteString(" " + string(r.level) + r.figure)
	}
	return text.String()[1:]
}

func (g gauge) width() float64 {
	letters := 0
	for _, r := range g {
		letters = max(letters, len([]rune(r.figure)))
	}
	return math.Round(letterWidth*float64(letters) + 10)
}

type washMark struct {
	path string
	gauge
}

// withGauges puts a gauge on each bus that the network feeds, and washes the line that feeds it in the same colour.
// That line is -1 for the substation. A bus with no readings keeps its bar.
func (d *diagram) withGauges(network *study.Case, caption string, scale []grade, read func(bus, line int) gauge) *diagram {
	d.gaugeLabel, d.scale = caption, scale
	for _, branch := range network.Trees(nil)[0] {
		if network.Buses[branch.Bus].Inner {
			continue
		} else if network.Supplies(branch) {
			branch.Line = -1
		}
		if g := read(branch.Bus, branch.Line); g != nil {
			if d.buses[branch.Bus].gauge = g; branch.Line >= 0 {
				d.washes = append(d.washes, washMark{d.washPath(&network.Lines[branch.Line], branch.Bus), g})
			}
		}
	}
	return d
}

// washPath leaves out the stretch that a lateral shares with the line that runs straight on.
func (d *diagram) washPath(l *study.Line, fed int) string {
	parent := l.From + l.To - fed
	if from, to := d.buses[parent], d.buses[fed]; d.places.Automatic && d.places.Parent[fed] == parent && from.y != to.y {
		return fmt.Sprintf("M%g %gV%gH%g", (from.x+to.x)/2, from.y, to.y, to.x)
	}
	return d.path(l, d.places)
}

// withDay shows the voltages or the loading in each step of a day, from the exact power flow.
func (d *diagram) withDay(o *outcome, index int, layer string) *diagram {
	day := &o.Case.Days[index]
	c, network := plan.Network(o.Case, o.Plan.Lines, day.Year), audit.Networks(o.Case, o.Plan.Lines)[day.Year-1]
	var steps []*audit.Step
	for t, injections := range o.dispatchOf(index) {
		steps, d.moments = append(steps, network.Solve(powerflow.Exact, day, t, injections)), append(d.moments, study.Clock(day.Hour(t)))
		if c.TotalLoadKW(day, t) > c.TotalLoadKW(day, d.peak) {
			d.peak = t
		}
	}
	if layer == voltageLayer {
		return d.withGauges(c, "Voltage, p.u.", voltageScale, func(bus, _ int) (g gauge) {
			for _, s := range steps {
				if g = append(g, noReading); s.Energised(bus) {
					g[len(g)-1] = voltageReading(&c.Buses[bus], s.Voltage[bus])
				}
			}
			return g
		})
	}
	return d.withGauges(c, loadingCaption, loadingScale, func(_, line int) (g gauge) {
		if line < 0 || math.IsInf(c.Lines[line].RatingKVA, 1) {
			return nil
		}
		for _, s := range steps {
			g = append(g, loadingReading(&c.Lines[line], s.LoadKVA[line]/c.Lines[line].RatingKVA))
		}
		return g
	})
}

const loadingCaption = "Loading of the line into each bus"

func (d *diagram) withoutWashes() *diagram {
	d.washes = nil
	return d
}

// withShedding marks the buses that lose load.
func (d *diagram) withShedding(network *study.Case, caption string, kWh []float64) *diagram {
	return d.withGauges(network, caption, []grade{{'f', "Loses load"}}, func(bus, _ int) gauge {
		if bus >= len(kWh) || kWh[bus] < 0.5 {
			return nil
		}
		return gauge{{'f', study.Figure(math.Round(kWh[bus]))}}
	}).withoutWashes()
}
