package siting

import (
	"fmt"
	"slices"

	"gridwright/internal/core/siting/investor"
	"gridwright/internal/core/study"
)

// Reason is one thing that rules out every plan.
type Reason struct {
	Message       string
	Limit         string // the column that states it
	Assets, Buses []string
	Step          *Step // nil if no one step is to blame
}

func (b *bargain) explain() ([]Reason, error) {
	const mostReasons = 4
	obstacles, err := b.investor.Obstacles()
	steps := emptySteps(b.c)
	var reasons []Reason
	for _, o := range obstacles[:min(len(obstacles), mostReasons)] {
		s := &steps[o.Step]
		when := fmt.Sprintf("%s, %s-%s", s.Day.Label(), study.Clock(s.Day.Hour(s.Index)), study.Clock(s.Day.Hour(s.Index+1)))
		if o.Unserved == 0 {
			reasons = append(reasons, b.blameGrid(o, s, when))
			continue
		}
		remedy := "Raise max_per_year in modules.csv or routes.csv, or add routes."
		if b.c.BuildFirstYearOnly && s.Day.Year > 1 {
			remedy += " Or set build_years to any."
		}
		reasons = append(reasons, Reason{Limit: "max_per_year", Step: s, Message: fmt.Sprintf(
			"No plan serves all requests. In %s, %s requests a second are left over with every module and fibre that may be built by then. %s", when, study.Figure(o.Unserved), remedy)})
	}
	if reasons == nil && err == nil {
		reasons = []Reason{{Limit: "rating_kva", Message: "Each step could be served by some plan, but no one plan serves them all within the grid's limits. Add routes to further buses, or raise the ratings."}}
	}
	return reasons, err
}

func (b *bargain) blameGrid(o investor.Obstacle, s *Step, when string) Reason {
	var lines, buses []int
	surplus := false
	for _, cut := range o.Cuts {
		behind := b.owner.Obstacles(o.Step)[cut]
		lines, buses, surplus = append(lines, behind.Lines...), append(buses, behind.Buses...), surplus || behind.Surplus
	}
	slices.Sort(lines)
	slices.Sort(buses)
	r := Reason{Step: s, Limit: "rating_kva"}
	for _, line := range slices.Compact(lines) {
		r.Assets = append(r.Assets, b.c.Lines[line].Name)
	}
	for _, bus := range slices.Compact(buses) {
		r.Buses = append(r.Buses, b.c.Buses[bus].Name)
	}
	cause, remedy := "", "Raise rating_kva there, add generation or a site behind the congestion, or lower the growth."
	switch {
	case len(r.Assets) == 1:
		cause = fmt.Sprintf("line %s is at its rating", r.Assets[0])
	case len(r.Assets) > 1:
		cause = fmt.Sprintf("lines %s are at their ratings", study.ListNames(r.Assets, 8))
	case surplus:
		r.Limit, cause, remedy = "p_min_kw", "generators must give more than can be used", "Lower p_min_kw, or make them curtailable."
	default:
		r.Limit, cause, remedy = "p_max_kw", "the generators within reach cannot give enough", "Add generation, or lower the growth."
		if grid := b.grid[o.Step]; grid.Islands > 1 && len(r.Buses) > 0 {
			cause = fmt.Sprintf("the grid falls apart, and the generators in the part with %s cannot give enough", study.ListBuses(r.Buses))
		}
	}
	var out []string
	for _, line := range s.Day.LinesOut(s.Index) {
		out = append(out, b.c.Lines[line].Name)
	}
	for i := range b.c.Generators {
		if g := &b.c.Generators[i]; s.Day.IsOut(g, s.Index) && !slices.Contains(out, g.Name) {
			out = append(out, g.Name)
		}
	}
	if out != nil {
		when, r.Assets = fmt.Sprintf("%s, with %s out", when, study.ListNames(out, 6)), append(r.Assets, out...)
	}
	r.Message = fmt.Sprintf("The grid cannot carry the demand. In %s, %s: wherever the requests go, the mismatch is at least %s kW. %s", when, cause, study.Figure(o.ExcessKW), remedy)
	return r
}
