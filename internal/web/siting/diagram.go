package siting

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
)

// diagram is the grid and the data network in one picture.
type diagram struct {
	width, height float64
	wires         []wire
	buses, groups []node
}

type wire struct {
	class, path, hint string
	thickness         float64 // 0 for that of its class
	label             string
	labelAt           point
}

type node struct {
	point
	label, hint, size string
	symbols           []symbol
}

type symbol struct {
	name    string
	offered bool
}

func (n node) at() string { return fmt.Sprintf("translate(%.1f %.1f)", n.x, n.y) }

func (n node) symbolX(i int) string { return fmt.Sprint(24*i - 12*(len(n.symbols)-1)) }

func (n node) pillWidth() int { return 16 + 7*len([]rune(n.label)) }

// newDiagram draws a study as it stands in one year, with that year's builds. Without a year it draws what is on offer.
func newDiagram(c *study.Case, year *report.SitingYear, builds []report.Build) *diagram {
	const margin = 60
	buses := placeBuses(c)
	places, d := slices.Concat(buses, placeGroups(c, buses)), &diagram{}
	least, scale := places[0], max(62, 480/math.Sqrt(float64(len(buses))))
	for _, p := range places {
		least = point{min(least.x, p.x), min(least.y, p.y)}
	}
	for i, p := range places {
		places[i] = point{margin + scale*(p.x-least.x), margin/2 + scale*(p.y-least.y)}
		d.width, d.height = max(d.width, places[i].x+margin), max(d.height, places[i].y+margin+10)
	}
	fresh := func(is func(report.Build) bool) bool {
		return slices.ContainsFunc(builds, func(b report.Build) bool { return b.Year == year.Year && is(b) })
	}
	d.addLines(c, places, year)
	d.addRoutes(c, places, year, func(name string) bool { return fresh(func(b report.Build) bool { return b.Asset == name }) })
	for bus := range c.Buses {
		d.buses = append(d.buses, busNode(c, bus, places[bus], year))
		if n := &d.buses[bus]; fresh(func(b report.Build) bool { return b.Bus == n.label }) {
			n.size += " ▲"
		}
	}
	for g, group := range c.Siting.Groups {
		d.groups = append(d.groups, node{point: places[len(buses)+g], label: group.Name, hint: "User group " + group.Name})
	}
	return d
}

func (d *diagram) addLines(c *study.Case, places []point, year *report.SitingYear) {
	for i, l := range c.Lines {
		from, to := places[l.From], places[l.To]
		w := wire{path: fmt.Sprintf("M%.1f %.1fL%.1f %.1f", from.x, from.y, to.x, to.y), hint: "Line " + l.Name}
		if !math.IsInf(l.RatingKVA, 1) {
			w.hint += fmt.Sprintf(", rated %s kW", study.Figure(l.RatingKVA))
		}
		if l.Open {
			w.class = "open"
		} else if year != nil {
			w.hint += fmt.Sprintf(", carries up to %s kW", study.Figure(year.Lines[i].PeakKW))
			if hours := year.Lines[i].CongestedHours; hours > 0 {
				w.class, w.hint = "outage", fmt.Sprintf("%s, and is congested for %s h", w.hint, study.Figure(hours))
			}
		}
		d.wires = append(d.wires, w)
	}
}

func (d *diagram) addRoutes(c *study.Case, places []point, year *report.SitingYear, fresh func(route string) bool) {
	for _, r := range c.Siting.Routes {
		from, to := places[len(c.Buses)+r.From], point{}
		if r.BetweenGroups {
			to = places[len(c.Buses)+r.To]
		} else {
			to = places[c.Siting.Sites[r.To]]
		}
		// Fibres bow, which tells them from power lines even without colour.
		middle, bow := point{(from.x + to.x) / 2, (from.y + to.y) / 2}, point{(to.y - from.y) / 8, (from.x - to.x) / 8}
		w := wire{class: "proposed", hint: "Route " + r.Name, labelAt: point{middle.x + bow.x/2, middle.y + bow.y/2 + 4},
			path: fmt.Sprintf("M%.1f %.1fQ%.1f %.1f %.1f %.1f", from.x, from.y, middle.x+bow.x, middle.y+bow.y, to.x, to.y)}
		if year != nil {
			i := slices.IndexFunc(year.Routes, func(laid report.RouteYear) bool { return laid.Route == r.Name })
			if i < 0 {
				continue
			}
			laid := year.Routes[i]
			if fresh(r.Name) {
				d.wires = append(d.wires, wire{class: "fresh", path: w.path, hint: w.hint + " gains a fibre in this year"})
			}
			w.class, w.thickness, w.label = "connection", 1+math.Sqrt(float64(laid.Fibres)), fmt.Sprint("×", laid.Fibres)
			w.hint += fmt.Sprintf(": %s, carrying %s requests/s on average", study.Count(laid.Fibres, "fibre", "fibres"), study.Figure(laid.Mean+laid.MeanBack))
		}
		d.wires = append(d.wires, w)
	}
}

func busNode(c *study.Case, bus int, at point, year *report.SitingYear) node {
	n, facts := node{point: at, label: c.Buses[bus].Name}, []string{"Bus " + c.Buses[bus].Name}
	for _, g := range c.Generators {
		s := symbol{name: "generator"}
		if g.Type == "wind" || g.Type == "solar" {
			s.name = g.Type
		}
		if g.Bus == bus {
			if facts = append(facts, fmt.Sprintf("%s, %s kW", g.Name, study.Figure(g.MaxKW))); !slices.Contains(n.symbols, s) {
				n.symbols = append(n.symbols, s)
			}
		}
	}
	built := -1
	if year != nil {
		facts = append(facts, fmt.Sprintf("mean price %s a MWh", study.Figure(1000*year.Prices[bus].Mean)))
		built = slices.IndexFunc(year.Sites, func(s report.SiteYear) bool { return s.Bus == n.label })
	}
	if slices.Contains(c.Siting.Sites, bus) {
		n.symbols = append(n.symbols, symbol{name: "datacentre", offered: built < 0})
	}
	if built >= 0 {
		site := year.Sites[built]
		n.size = study.Count(site.Modules, "module", "modules")
		facts = append(facts, fmt.Sprintf("%s servers, drawing up to %s kW", study.Figure(site.Servers), study.Figure(site.PeakKW)))
	}
	n.hint = strings.Join(facts, "; ")
	return n
}
