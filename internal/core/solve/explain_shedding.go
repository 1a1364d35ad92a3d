package solve

import (
	"fmt"
	"slices"
	"strings"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// island is what an outage cuts off around one bus. It is empty for a bus that is on the grid.
type island struct {
	holds        map[int]bool
	buses, lines []string
}

func islandAround(c *study.Case, day *study.Day, step, bus int) island {
	linesOut := day.LinesOut(step)
	for _, tree := range c.Trees(linesOut)[1:] {
		if !slices.ContainsFunc(tree, func(b study.Branch) bool { return b.Bus == bus }) {
			continue
		}
		found := island{holds: map[int]bool{}}
		for _, branch := range tree {
			found.holds[branch.Bus], found.buses = true, append(found.buses, c.Buses[branch.Bus].Name)
		}
		found.lines = lineNames(c, slices.DeleteFunc(linesOut, func(l int) bool { return !found.holds[c.Lines[l].From] && !found.holds[c.Lines[l].To] }))
		return found
	}
	return island{}
}

func (i island) cutOff() string {
	return fmt.Sprintf("the outage of %s cuts off %s", study.ListNames(i.lines, 6), study.ListBuses(i.buses))
}

func lineNames(c *study.Case, lines []int) []string {
	names := []string{}
	for _, line := range lines {
		if !c.Lines[line].Open {
			names = append(names, c.Lines[line].Name)
		}
	}
	return names
}

// describeShedding explains the largest shedding of a day that has been run to shed as little as it can.
func describeShedding(c *study.Case, day *study.Day, dispatch plan.Dispatch, leastKWh float64) Reason {
	const noticeableKW = 1e-5
	shedAt := func(step int) []plan.Injection {
		if step < 0 || step >= day.Steps {
			return nil
		}
		return slices.DeleteFunc(slices.Clone(dispatch[step]), func(in plan.Injection) bool { return in.Kind != plan.Shed || in.KW < noticeableKW })
	}
	var worst plan.Injection
	worstStep := 0
	for step := range day.Steps {
		for _, in := range shedAt(step) {
			if in.KW > worst.KW {
				worst, worstStep = in, step
			}
		}
	}
	first, last := stepsAround(worstStep, func(step int) bool { return len(shedAt(step)) > 0 })
	r, when := newReason(day, first, last)
	r.Limit = "eens_max_kwh"
	var cause string
	if cut := islandAround(c, day, worstStep, worst.Index); cut.holds != nil {
		r.Assets, r.Buses, cause = cut.lines, cut.buses, cut.cutOff()+", "+cut.lacks(c)
	} else {
		for _, in := range shedAt(worstStep) {
			r.Buses = append(r.Buses, c.Buses[in.Index].Name)
		}
		var limits []string
		limits, r.Assets = audit.Binding(c, day, worstStep, dispatch[worstStep])
		cause = fmt.Sprintf("even with every candidate built, load must be shed at %s to keep %s. Allow more storage there, ease that limit,",
			study.ListBuses(r.Buses), study.ListNames(limits, 4))
	}
	r.Message = fmt.Sprintf("No plan keeps unserved energy at %s kWh. %s %s or raise eens_max_kwh: at least %s kWh go unserved in that year.",
		study.Figure(c.UnservedCapKWh(day.Year)), when, cause, study.Figure(leastKWh))
	return r
}

// lacks says why an island cannot serve its load, and starts the remedy.
func (i island) lacks(c *study.Case) string {
	hasGenerator := slices.ContainsFunc(c.Generators, func(g study.Generator) bool { return i.holds[g.Bus] && g.MaxKW > 0 })
	hasStorage := slices.ContainsFunc(c.Storage, func(s study.Storage) bool { return i.holds[s.Bus] && (!s.Candidate || c.Offers(&s)) })
	switch {
	case hasStorage:
		return "where even the largest batteries allowed cannot carry the load. Allow more or larger batteries there,"
	case hasGenerator:
		return "where the generators cannot carry the load and there is no candidate battery. Allow a battery there,"
	}
	lacking := "which have no generator and no candidate battery. Allow a battery there,"
	if len(i.buses) == 1 {
		return strings.Replace(lacking, "have", "has", 1)
	}
	return lacking
}
