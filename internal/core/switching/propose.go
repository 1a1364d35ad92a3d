package switching

import (
	"math"
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

const (
	// restartWork is how many buses of power flow a view may spend, over all years, before it stops restarting.
	restartWork = 4e6
	// shortlisted is how many trees of each search go on to be scored on every step.
	shortlisted = 3
)

// view is the study as one plan loads it. The search runs on condensed steps, and what it finds is scored on all.
type view struct {
	*explorer
	held         schedule
	rough, exact []*scorer // by year
}

func newView(e *explorer, p *plan.Plan, held schedule) *view {
	v := &view{explorer: e, held: held}
	for year := 1; year <= e.c.Years; year++ {
		var built []int
		for _, b := range p.Lines {
			if b.Year <= year {
				built = append(built, b.Line)
			}
		}
		all := situations(e.c, p, year)
		v.rough, v.exact = append(v.rough, newScorer(e.c, built, condensed(all))), append(v.exact, newScorer(e.c, built, all))
	}
	return v
}

// shortlist searches a year's trees. What a tie is worth depends on the other years too, so it looks once for each
// share of a tie's cost that the year might bear: its even share, none, and so much that no tie is bought.
func (v *view) shortlist(year int, p prices, starts []topology) (best []topology) {
	c, rough := v.c, v.rough[year-1]
	shares := []float64{1, 0, 1e9}
	if !slices.ContainsFunc(c.Lines, func(l study.Line) bool { return l.Candidate && isSwitch(c, &l) }) {
		shares = shares[:1]
	}
	for _, share := range shares {
		ranked := v.explore(slices.Concat(starts, best), func(t topology) float64 {
			cost := rough.score(t).at(p)
			cost += reluctance / 10 * (1 + math.Abs(cost)) * float64(len(t))
			for _, tie := range tiesIn(c, t) {
				cost += share * tieCost(c, tie, year) / c.Upkeep(year)
			}
			return cost
		}, func() bool { return rough.work < restartWork/c.Years })
		best = append(best, ranked[:min(shortlisted, len(ranked))]...)
	}
	return best
}

// propose returns the cheapest schedule at these prices, and then the cheapest with other trees, up to a count.
func (v *view) propose(p prices, count int) (proposals []schedule) {
	c := v.c
	var pool []topology
	for year := 1; year <= c.Years; year++ {
		pool = distinct(append(pool, v.shortlist(year, p, append([]topology{v.held[year-1], nil}, pool...))...))
	}
	years := make([][]choice, c.Years)
	for y := range years {
		trees, withTies := []topology{v.held[y], nil}, map[string]int{}
		for _, t := range rank(pool, func(t topology) float64 { return v.rough[y].score(t).at(p) }) {
			key := topology(tiesIn(c, t)).key()
			if withTies[key]++; withTies[key] <= shortlisted {
				trees = append(trees, t)
			}
		}
		for _, t := range distinct(trees) {
			if v.expired() {
				return nil
			}
			years[y] = append(years[y], choice{t, c.Running(y+1) * v.exact[y].score(t).at(p)})
		}
	}
	for range count {
		s := cheapestSchedule(c, years)
		proposals = append(proposals, s)
		for y, t := range s {
			if len(years[y]) > 1 {
				years[y] = slices.DeleteFunc(years[y], func(o choice) bool { return slices.Equal(o.topology, t) })
			}
		}
	}
	return proposals
}

// nothingBuilt is the baseline's connections or, where there is no baseline, the cheapest that reach each new bus in turn.
func nothingBuilt(c *study.Case, baseline *plan.Plan) *plan.Plan {
	if baseline != nil {
		return &plan.Plan{Lines: baseline.Lines}
	}
	p, reached, ways := &plan.Plan{}, map[int]bool{}, c.Connections()
	for {
		best := -1
		for i, way := range ways {
			open := !reached[way.To] && (reached[way.From] || c.Buses[way.From].ConnectYear == 0)
			if open && (best < 0 || c.Lines[way.Line].Cost < c.Lines[ways[best].Line].Cost) {
				best = i
			}
		}
		if best < 0 {
			return p
		}
		way := ways[best]
		reached[way.To], p.Lines = true, append(p.Lines, plan.LineBuild{Line: way.Line, Year: c.Buses[way.To].ConnectYear})
	}
}
