package methods

import (
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// siteThenSize parts the choice of places from the choice of sizes. In siting, each kind of day has sizes of its own and
// bears its share of their cost. Sizing then plans for all days, at the places that any of them chose.
func (s *stages) siteThenSize(c *study.Case) (*solve.Result, error) {
	c, err := s.fixLeftover(c)
	if err != nil {
		return unplanned(), err
	}
	var chosen plan.Plan
	for _, day := range dayNames(c) {
		found, err := s.solve(onlyDay(c, day))
		if err != nil {
			return unplanned(), err
		}
		if found.Plan == nil { // with no places to go by, all stay open
			return s.finish(c)
		}
		chosen.Builds, chosen.Units = append(chosen.Builds, found.Plan.Builds...), append(chosen.Units, found.Plan.Units...)
		chosen.Lines = append(chosen.Lines, found.Plan.Lines...)
	}
	found, err := s.finish(atPlaces(c, &chosen))
	if err == nil && found.Impossible {
		return s.finish(c)
	}
	return found, err
}

func dayNames(c *study.Case) (names []string) {
	for i := range c.Days {
		if d := &c.Days[i]; d.Year == 1 && !slices.Contains(names, d.Name) {
			names = append(names, d.Name)
		}
	}
	return names
}

// onlyDay returns the case with one kind of day standing for the whole year.
func onlyDay(c *study.Case, name string) *study.Case {
	all, own := make([]float64, c.Years+1), make([]float64, c.Years+1)
	one := *c
	one.Days = nil
	for _, d := range c.Days {
		if all[d.Year] += d.Weight(); d.Name == name {
			own[d.Year], one.Days = own[d.Year]+d.Weight(), append(one.Days, d)
		}
	}
	for i := range one.Days {
		if d := &one.Days[i]; own[d.Year] > 0 {
			d.DaysPerYear *= all[d.Year] / own[d.Year]
		}
	}
	return &one
}

// atPlaces returns the case with only the sites and routes that a plan uses, in all their sizes.
func atPlaces(c *study.Case, p *plan.Plan) *study.Case {
	less := withdrawLines(c, func(l *study.Line) bool {
		return !slices.ContainsFunc(p.Lines, func(b plan.LineBuild) bool { return sameEnds(l, &c.Lines[b.Line]) })
	})
	less.Storage, less.Generators = slices.Clone(c.Storage), slices.Clone(c.Generators)
	for i := range less.Storage {
		site := &less.Storage[i]
		if site.Candidate && !slices.ContainsFunc(p.Builds, func(b plan.Build) bool { return c.Storage[b.Site].Bus == site.Bus }) {
			site.MaxUnits = 0
		}
	}
	for i := range less.Generators {
		if g := &less.Generators[i]; g.Candidate && !slices.ContainsFunc(p.Units, func(b plan.UnitBuild) bool { return b.Generator == i }) {
			g.MaxUnits = 0
		}
	}
	return less
}
