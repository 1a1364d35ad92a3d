package report

import (
	"fmt"
	"slices"

	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

func (s *Siting) summary(builds []Build) string {
	if len(builds) == 0 {
		return "Build nothing: there are no requests to serve."
	}
	count := func(y SitingYear) string {
		modules, fibres := 0, 0
		var buses []string
		for _, site := range y.Sites {
			modules, buses = modules+site.Modules, append(buses, site.Bus)
		}
		for _, route := range y.Routes {
			fibres += route.Fibres
		}
		return fmt.Sprintf("%s at %s, and %s", study.Count(modules, "module", "modules"), study.ListBuses(buses), study.Count(fibres, "fibre", "fibres"))
	}
	first, last := builds[0].Year, builds[len(builds)-1].Year
	text := fmt.Sprintf("In year %d, build %s.", first, count(s.Years[first-1]))
	if last > first {
		text += fmt.Sprintf(" By year %d, have %s.", last, count(s.Years[last-1]))
	}
	return text
}

// InWords says what the bound means, how the prices settled, what the routes between groups saved, and what the audit found.
func (s *Siting) InWords(r *Result) []string {
	sentences := []string{"No bound has been proved, so a cheaper plan may exist.", s.roundsInWords()}
	if r.LowerBound != nil {
		sentences[0] = fmt.Sprintf("At the prices that this plan causes, no plan costs less than %s (a gap of %s). Another plan would cause other prices, so this is no proof that none is cheaper.",
			study.Figure(*r.LowerBound), Percent(solve.Gap(*r.LowerBound, *r.TotalCost)))
	}
	if s.GroupRoutes != nil {
		sentences = append(sentences, s.GroupRoutes.InWords())
	}
	if r.AuditFaults == nil {
		return append(sentences, "A replay of every step finds all requests served within the response time, the fibres, the servers and the lines' ratings, at the prices of a least-cost dispatch.")
	}
	for _, fault := range r.AuditFaults {
		sentences = append(sentences, fmt.Sprintf("Do not rely on this plan; its audit failed: %s.", fault))
	}
	return sentences
}

func (s *Siting) roundsInWords() string {
	cuts := 0
	for _, check := range s.Checks {
		cuts += check.Cuts
	}
	text := fmt.Sprintf("The market priced %s, and the grid's owner sent %s.", study.Count(len(s.Rounds), "plan", "plans"), study.Count(cuts, "cut", "cuts"))
	switch {
	case s.Cycled:
		text += " The prices cycled, even when damped: each plan makes another look better. This one is the cheapest at its own prices."
	case s.Damped:
		text += " Requests and prices swung back and forth, so their moves were damped."
	}
	return text
}

// InWords says what the routes between groups saved.
func (g *GroupRoutes) InWords() string {
	switch {
	case g.Needed:
		return "Without the routes between user groups there is no plan."
	case g.Saving == nil:
		return "The search without routes between user groups stopped before it found a plan."
	case *g.Saving <= 0:
		return fmt.Sprintf("The routes between user groups save nothing that this gap can show: a plan without them costs %s.", study.Figure(*g.TotalWithout))
	}
	return fmt.Sprintf("The routes between user groups save %s: the best plan found without them costs %s.", study.Figure(*g.Saving), study.Figure(*g.TotalWithout))
}

// LaysGroupRoutes reports whether a data-centre plan has a fibre between two user groups.
func (r *Result) LaysGroupRoutes(c *study.Case) bool {
	return slices.ContainsFunc(c.Siting.Routes, func(route study.Route) bool {
		return route.BetweenGroups && slices.ContainsFunc(r.Builds, func(b Build) bool { return b.Asset == route.Name })
	})
}
