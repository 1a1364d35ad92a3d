package web

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
	"gridwright/internal/web/layout"
)

// diagram is the one-line diagram, in pixels.
type diagram struct {
	width, height float64
	buses         []busMark
	lines         []lineMark
	symbols       []string // those in use, for the key
	roomLabel     string   // what the hosting layer shows, if there is one
	places        layout.Layout

	// A layer of gauges has a key. If it plays through a day, it names the moments, and starts at the peak.
	gaugeLabel string
	scale      []grade
	washes     []washMark
	moments    []string
	peak       int

	// action is what a click on a bus does, if anything; doing says so, to go before the bus's name.
	action, doing string
}

type busMark struct {
	x, y              float64
	name, label, hint string
	gauge             gauge
	symbols           []string
	sizes             []string // of what the plan has built here
	offered           []string // those of symbols that stand for candidates of which none is built
	room              roomMark
	due               int // the year in which it will be connected; 0 if it is
}

// symbolLabels names the symbols that diagram.templ defines, in the order of the key.
var symbolLabels = [][2]string{
	{"grid", "Substation"}, {"new", "Battery built this year"}, {"built", "Battery built earlier"}, {"existing", "Existing battery"},
	{"placed", "Your battery"},
	{"candidate", "Candidate battery"}, {"solar", "Solar"}, {"wind", "Wind"}, {"capacitor", "Capacitor"}, {"generator", "Other generator"},
	{"datacentre", "Data centre"},
}

const (
	leastRowHeight = 84.0
	textHeight     = 12
	symbolWidth    = 24
	letterWidth    = 6.6
	longestName    = 14
)

// newDiagram draws the feeder as it stands in a year, or with year 0 before any plan.
func newDiagram(c *study.Case, p plan.Plan, year int) *diagram {
	d := &diagram{}
	for i := range c.Buses {
		if !c.Buses[i].Inner { // those come last, so the others keep their indices
			d.buses = append(d.buses, describeBus(c, i, p, year))
		}
	}
	columnWidth := 54.0
	if len(p.Builds)+len(p.Units) > 0 {
		columnWidth = 60
	}
	// The last year has the most to say under each bus.
	rowHeight := leastRowHeight
	for i := range d.buses {
		rowHeight = max(rowHeight, leastRowHeight+textHeight*float64(len(describeBus(c, i, p, c.Years).sizes)-1))
	}
	for _, b := range d.buses {
		columnWidth = max(columnWidth, letterWidth*float64(len([]rune(b.label)))+24, symbolWidth*float64(len(b.symbols))+6)
		d.symbols = append(d.symbols, b.symbols...)
	}
	// The last year's network is laid out, as it is before any switching, so that no bus moves from year to year.
	places := layout.New(plan.Network(c.WithSwitching(nil), p.Lines, c.Years))
	d.places = places
	for i, p := range places.Buses {
		d.buses[i].x, d.buses[i].y = math.Round((p.X+0.6)*columnWidth), math.Round(p.Y*rowHeight+32)
	}
	d.width, d.height = math.Ceil((places.Width+1.2)*columnWidth), math.Ceil(places.Height*rowHeight+rowHeight+6)
	for _, route := range routes(c) {
		d.drawRoute(c, route, p.Lines, year, places)
	}
	slices.SortStableFunc(d.lines, func(a, b lineMark) int { return slices.Index(layers, a.class) - slices.Index(layers, b.class) })
	return d
}

func describeBus(c *study.Case, bus int, p plan.Plan, year int) busMark {
	b := &c.Buses[bus]
	mark, hints := busMark{name: b.Name, label: b.Name}, []string{fmt.Sprintf("Bus %s: load %s kW", b.Name, study.Figure(b.LoadKW))}
	if letters := []rune(b.Name); len(letters) > longestName {
		mark.label = string(letters[:longestName-1]) + "…"
	}
	if b.ConnectYear > 0 {
		hints = append(hints, fmt.Sprintf("New in year %d", b.ConnectYear))
	}
	if b.ConnectYear > year {
		mark.due = b.ConnectYear
	}
	add := func(symbol, hint string) {
		if hints = append(hints, hint); !slices.Contains(mark.symbols, symbol) {
			mark.symbols = append(mark.symbols, symbol)
		}
	}
	if c.IsSubstation(bus) {
		add("grid", "Substation")
	}
	siteSymbol, energy := "candidate", 0.0
	for _, build := range p.Builds {
		if site := &c.Storage[build.Site]; site.Bus == bus && build.Year <= year {
			if siteSymbol, energy = "built", energy+build.EnergyKWh; build.Year == year {
				siteSymbol = "new"
			}
			mark.sizes = []string{study.Figure(energy) + " kWh"}
			hints = append(hints, fmt.Sprintf("%s, built in year %d: %s kW / %s kWh", site.Name, build.Year, study.Figure(build.PowerKW), study.Figure(build.EnergyKWh)))
		}
	}
	for _, s := range c.Storage {
		if s.Bus == bus && c.Offers(&s) {
			add(siteSymbol, "Candidate: "+s.Name)
		} else if s.Bus == bus && !s.Candidate {
			add("existing", fmt.Sprintf("%s: %s kW / %s kWh", s.Name, study.Figure(s.PowerKW), study.Figure(s.EnergyKWh)))
		}
	}
	var standing []string
	for i, units := range plan.Units(c, p.Units, year) {
		g := &c.Generators[i]
		switch symbol := symbolOf(g); {
		case g.Bus != bus:
		case units > 0:
			add(symbol, g.Name+": "+sizeOf(g, int(units)))
			if standing = append(standing, symbol); g.Candidate {
				mark.sizes = append(mark.sizes, sizeOf(g, int(units)))
			}
		case c.MostUnits(g) > 0:
			add(symbol, "Candidate: "+g.Name)
			mark.offered = append(mark.offered, symbol)
		}
	}
	mark.offered = slices.DeleteFunc(mark.offered, func(symbol string) bool { return slices.Contains(standing, symbol) })
	for _, build := range p.Units {
		if g := &c.Generators[build.Generator]; g.Bus == bus && build.Year <= year {
			hints = append(hints, fmt.Sprintf("%s, built in year %d: %s", g.Name, build.Year, sizeOf(g, build.Units)))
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

func symbolOf(g *study.Generator) string {
	switch {
	case g.IsCapacitor():
		return "capacitor"
	case g.Type == "solar" || g.Type == "wind":
		return g.Type
	}
	return "generator"
}

func (d *diagram) offersUnits() bool {
	return slices.ContainsFunc(d.buses, func(b busMark) bool { return len(b.offered) > 0 })
}

// style lets the diagram shrink to fit, but only as far as it stays readable. Beyond that it scrolls.
func (d *diagram) style() string {
	least := 0.7
	if len(d.buses) > 50 { // it scrolls in any case
		least = 0.9
	}
	return fmt.Sprintf("--least:%.0fpx;--most:%.2frem", least*d.width, 1.35*d.width/16)
}

func (d *diagram) viewBox() string { return fmt.Sprintf("0 0 %g %g", d.width, d.height) }

// clickable has a click on a bus carry out an action, with the bus's name as its value.
func (d *diagram) clickable(action, doing string) *diagram {
	d.action, d.doing = action, doing
	return d
}

// isLarge reports whether the diagram needs a search.
func (d *diagram) isLarge() bool { return len(d.buses) > 12 }

func (b busMark) symbolX(i int) float64 {
	return symbolWidth * (float64(i) - float64(len(b.symbols)-1)/2)
}

// dueY puts the year in which a bus is due under whatever else it shows.
func (b busMark) dueY() int {
	switch {
	case b.sizes != nil:
		return 49 + textHeight*len(b.sizes)
	case b.symbols != nil:
		return 49
	}
	return 23
}
