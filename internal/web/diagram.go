package web

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/web/layout"
)

// diagram is the one-line diagram, in pixels.
type diagram struct {
	width, height float64
	buses         []busMark
	lines         []lineMark
	symbols       []string // those in use, for the key
}

type busMark struct {
	x, y        float64
	label, hint string
	symbols     []string
	size        string // of the batteries that the plan has built here
}

type lineMark struct{ path, class, hint string }

// symbolLabels names the symbols that diagram.templ defines, in the order of the key.
var symbolLabels = [][2]string{
	{"grid", "Substation"}, {"new", "Battery built this year"}, {"built", "Battery built earlier"}, {"existing", "Existing battery"},
	{"candidate", "Candidate site"}, {"solar", "Solar"}, {"generator", "Other generator"}, {"datacentre", "Data centre"},
}

const (
	rowHeight   = 84
	symbolWidth = 24
	letterWidth = 6.6
	longestName = 14
)

// newDiagram draws the feeder as it stands in a year.
func newDiagram(c *study.Case, builds []report.Build, year int) *diagram {
	d := &diagram{buses: make([]busMark, len(c.Buses))}
	for i := range c.Buses {
		d.buses[i] = describeBus(c, i, builds, year)
	}
	columnWidth := 46.0
	if slices.ContainsFunc(builds, func(b report.Build) bool { return b.Units > 0 }) {
		columnWidth = 56
	}
	for _, b := range d.buses {
		columnWidth = max(columnWidth, letterWidth*float64(len([]rune(b.label)))+24, symbolWidth*float64(len(b.symbols))+6)
		d.symbols = append(d.symbols, b.symbols...)
	}
	places := layout.New(c)
	for i, p := range places.Buses {
		d.buses[i].x, d.buses[i].y = math.Round((p.X+0.6)*columnWidth), math.Round(p.Y*rowHeight+32)
	}
	d.width, d.height = math.Ceil((places.Width+1.2)*columnWidth), math.Ceil(places.Height*rowHeight+rowHeight+6)
	for i := range c.Lines {
		d.lines = append(d.lines, d.drawLine(c, i, year, places.Automatic))
	}
	return d
}

func describeBus(c *study.Case, bus int, builds []report.Build, year int) busMark {
	b := &c.Buses[bus]
	mark, hints := busMark{label: b.Name}, []string{fmt.Sprintf("Bus %s: load %s kW", b.Name, study.Figure(b.LoadKW))}
	if letters := []rune(b.Name); len(letters) > longestName {
		mark.label = string(letters[:longestName-1]) + "…"
	}
	add := func(symbol, hint string) {
		if hints = append(hints, hint); !slices.Contains(mark.symbols, symbol) {
			mark.symbols = append(mark.symbols, symbol)
		}
	}
	if bus == c.Slack {
		add("grid", "Substation")
	}
	siteSymbol, energy := "candidate", 0.0
	for _, build := range builds {
		if build.Bus == b.Name && build.Year <= year {
			if siteSymbol, energy = "built", energy+build.EnergyKWh; build.Year == year {
				siteSymbol = "new"
			}
			mark.size = study.Figure(energy) + " kWh"
			hints = append(hints, fmt.Sprintf("%s, built in year %d: %s kW / %s kWh", build.Asset, build.Year, study.Figure(build.PowerKW), study.Figure(build.EnergyKWh)))
		}
	}
	for _, s := range c.Storage {
		if s.Bus == bus && s.Candidate {
			add(siteSymbol, "Candidate: "+s.Name)
		} else if s.Bus == bus {
			add("existing", fmt.Sprintf("%s: %s kW / %s kWh", s.Name, study.Figure(s.PowerKW), study.Figure(s.EnergyKWh)))
		}
	}
	for _, g := range c.Generators {
		symbol := "generator"
		if g.Type == "solar" {
			symbol = "solar"
		}
		if g.Bus == bus {
			add(symbol, fmt.Sprintf("%s: %s kW", g.Name, study.Figure(g.MaxKW)))
		}
	}
	for _, centre := range c.DataCentres {
		if centre.Bus == bus {
			add("datacentre", fmt.Sprintf("%s: %s kW", centre.Name, study.Figure(centre.MaxKW)))
		}
	}
	mark.hint = strings.Join(hints, "\n")
	return mark
}

// drawLine marks a line that has an outage in the year, or with year 0 in any year.
func (d *diagram) drawLine(c *study.Case, index, year int, alongGrid bool) lineMark {
	line := &c.Lines[index]
	from, to := d.buses[line.From], d.buses[line.To]
	mark := lineMark{class: "line", hint: "Line " + line.Name, path: fmt.Sprintf("M%g %gL%g %g", from.x, from.y, to.x, to.y)}
	if !math.IsInf(line.RatingKVA, 1) {
		mark.hint += ": " + study.Figure(line.RatingKVA) + " kVA"
	}
	if line.Open {
		mark.class, mark.hint = "line open", mark.hint+" (open)"
	} else if alongGrid {
		mark.path = fmt.Sprintf("M%g %gH%gV%gH%g", from.x, from.y, (from.x+to.x)/2, to.y, to.x)
	}
	for _, o := range c.Outages {
		if o.Line == index && (year == 0 || o.HoursPerYear[year-1] > 0) {
			mark.class, mark.hint = "line outage", mark.hint+"\nOut for "+o.Implied()
		}
	}
	return mark
}

func (d *diagram) hasLine(class string) bool {
	return slices.ContainsFunc(d.lines, func(l lineMark) bool { return l.class == "line "+class })
}

// style lets the diagram shrink to fit, but only as far as it stays readable. Beyond that it scrolls.
func (d *diagram) style() string {
	return fmt.Sprintf("min-width:%.0fpx;max-width:%.0fpx", 0.7*d.width, 1.3*d.width)
}

func (b busMark) symbolX(i int) float64 {
	return symbolWidth * (float64(i) - float64(len(b.symbols)-1)/2)
}
