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

// lineMark is one stroke of the diagram. A route may have several, one over the other.
type lineMark struct{ path, class, hint string }

// lineLabels names the classes of stroke, in the order of the key.
var lineLabels = [][2]string{
	{"upgraded", "Upgraded line"}, {"connection", "New line"}, {"fresh", "Line built this year"},
	{"upgradable", "Line that may be upgraded"}, {"proposed", "Candidate connection"}, {"outage", "Line with an outage"}, {"open", "Open line"},
	{"switched", "Line switched from how it stood"},
}

// layers orders the strokes from the bottom, so that none hides a line whose path it shares.
var layers = []string{"upgradable", "switched", "fresh", "proposed", "open", "connection", "closed", "upgraded", "outage"}

// routes groups the lines that are drawn as one: a line and its upgrades, or the connections between two buses.
func routes(c *study.Case) [][]int {
	var all [][]int
	byEnds := map[[2]int]int{}
	for i, l := range c.Lines {
		ends := [2]int{min(l.From, l.To), max(l.From, l.To)}
		switch route, known := byEnds[ends]; {
		case l.Inner || l.Replaces >= 0:
		case !l.Candidate:
			all = append(all, append([]int{i}, c.Upgrades(i)...))
		case known:
			all[route] = append(all[route], i)
		default:
			byEnds[ends], all = len(all), append(all, []int{i})
		}
	}
	return all
}

// drawRoute draws a route as it stands in a year. With year 0 nothing is built, and an outage of any year is marked.
func (d *diagram) drawRoute(c *study.Case, route []int, builds []plan.LineBuild, year int, places layout.Layout) {
	first := &c.Lines[route[0]]
	classes, hints, standing := []string{"closed"}, []string{"Line " + describeLine(first)}, route[0]
	built := slices.IndexFunc(builds, func(b plan.LineBuild) bool { return b.Year <= year && slices.Contains(route, b.Line) })
	switch {
	case built >= 0:
		b := builds[built]
		classes[0], hints = "upgraded", append(hints, fmt.Sprintf("Upgraded in year %d to %s", b.Year, describeLine(&c.Lines[b.Line])))
		if first.Candidate {
			classes[0], hints, standing = "connection", []string{fmt.Sprintf("Built in year %d: %s", b.Year, describeLine(&c.Lines[b.Line]))}, b.Line
		}
		if b.Year == year {
			classes = append([]string{"fresh"}, classes...)
		}
	case first.Candidate && !c.IsTie(first) && max(c.Buses[first.From].ConnectYear, c.Buses[first.To].ConnectYear) <= year:
		return // its bus is connected another way
	case first.Candidate:
		classes[0], hints, standing = "proposed", []string{"Candidate: " + listLines(c, route)}, -1
	case first.Open:
		classes[0], hints[0] = "open", hints[0]+" (open)"
	case len(route) > 1 && c.OffersUpgrades:
		classes, hints = []string{"upgradable", "closed"}, append(hints, "May be upgraded to "+listLines(c, route[1:]))
	}
	if standing >= 0 && year > 0 {
		switched, open := c.Switched != nil && slices.Contains(c.Switched[year-1], standing), c.InYear(year).Lines[standing].Open
		if first.Candidate && !c.IsTie(first) {
			open = false // a new bus's connection
		}
		if switched || open && built >= 0 {
			classes, hints = withSwitch(classes, hints, switched, open)
		}
	}
	for _, o := range c.Outages {
		if standing >= 0 && o.Line == standing && (year == 0 || o.HoursPerYear[year-1] > 0) {
			classes = append(slices.DeleteFunc(classes, func(class string) bool { return class == "closed" || class == "outage" }), "outage")
			hints = append(hints, "Out for "+o.Implied())
		}
	}
	for _, class := range classes {
		d.lines = append(d.lines, lineMark{d.path(first, places), class, strings.Join(hints, "\n")})
	}
}

// withSwitch redraws a route that the plan has switched, or has built and left open.
func withSwitch(classes, hints []string, switched, open bool) (_, _ []string) {
	hints[0] = strings.TrimSuffix(hints[0], " (open)")
	stroke, state := &classes[len(classes)-1], "Closed in this year"
	if open {
		*stroke, state = "open", "Open in this year"
	} else if *stroke == "open" {
		*stroke = "closed"
	}
	if switched {
		classes = append(classes, "switched")
	}
	return classes, append(hints, state)
}

func describeLine(l *study.Line) string {
	if math.IsInf(l.RatingKVA, 1) {
		return l.Name
	}
	return l.Name + ": " + study.Figure(l.RatingKVA) + " kVA"
}

func listLines(c *study.Case, lines []int) string {
	var names []string
	for _, i := range lines {
		names = append(names, c.Lines[i].Name)
	}
	return study.ListNames(names, 4)
}

func (d *diagram) path(l *study.Line, places layout.Layout) string {
	from, to := d.buses[l.From], d.buses[l.To]
	switch {
	case !places.Automatic:
		return fmt.Sprintf("M%g %gL%g %g", from.x, from.y, to.x, to.y)
	case places.Parent[l.To] == l.From || places.Parent[l.From] == l.To:
		return fmt.Sprintf("M%g %gH%gV%gH%g", from.x, from.y, (from.x+to.x)/2, to.y, to.x)
	}
	// Any other line bows, or it would hide behind those of its row or column.
	const bow = 40
	length := math.Hypot(to.x-from.x, to.y-from.y)
	if from.x > to.x {
		from, to = to, from
	}
	return fmt.Sprintf("M%g %gQ%.0f %.0f %g %g", from.x, from.y,
		(from.x+to.x)/2-bow*(to.y-from.y)/max(length, 1), (from.y+to.y)/2+bow*(to.x-from.x)/max(length, 1), to.x, to.y)
}

func (d *diagram) hasLine(class string) bool {
	return slices.ContainsFunc(d.lines, func(l lineMark) bool { return l.class == class })
}
