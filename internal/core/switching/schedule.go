package switching

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// schedule is a topology for each year, as in study.Case.Switched.
type schedule [][]int

func (s schedule) key() string { return fmt.Sprint([][]int(s)) }

// tieBuilds lists the ties that a schedule buys, each as late as it may be.
func (s schedule) tieBuilds(c *study.Case) (builds []plan.LineBuild) {
	for y, t := range s {
		for _, tie := range tiesIn(c, t) {
			if !slices.ContainsFunc(builds, func(b plan.LineBuild) bool { return b.Line == tie }) {
				builds = append(builds, tieBuild(c, tie, y+1))
			}
		}
	}
	return builds
}

func tieBuild(c *study.Case, tie, firstClosed int) plan.LineBuild {
	if c.BuildFirstYearOnly {
		firstClosed = 1
	}
	return plan.LineBuild{Line: tie, Year: firstClosed}
}

// tieCost is the present value of having a tie from this year on.
func tieCost(c *study.Case, tie, year int) float64 {
	return audit.InvestmentCosts(c, &plan.Plan{Lines: []plan.LineBuild{tieBuild(c, tie, year)}}).Total()
}

// choice is a tree that a year may take, and the present value of running the year on it.
type choice struct {
	topology
	cost float64
}

// route is a schedule up to some year.
type route struct {
	schedule
	bought topology
	cost   float64
	// outlook adds the later years, as they would be with no further tie.
	outlook float64
}

const (
	// mostRoutes is exceeded only where many ties are each worth buying.
	mostRoutes = 400
	// reluctance is the share of a year's cost that moving a switch must save, so that equal trees do not alternate.
	// A tenth of it is charged for each year away from lines.csv, so that nothing is switched before its time.
	reluctance = 2e-6
)

// cheapestSchedule picks a tree for each year by dynamic programming over the ties bought and the last tree, since a
// tie is paid for once and then serves every later year.
func cheapestSchedule(c *study.Case, years [][]choice) schedule {
	routes := []route{{}}
	for y, choices := range years {
		var next []route
		place := map[string]int{}
		for _, choice := range choices {
			ties, costs := tiesIn(c, choice.topology), []float64(nil)
			for _, tie := range ties {
				costs = append(costs, tieCost(c, tie, y+1))
			}
			for _, before := range routes {
				r := route{schedule: append(slices.Clip(before.schedule), choice.topology), bought: before.bought, cost: before.cost + choice.cost}
				for i, tie := range ties {
					if !slices.Contains(r.bought, tie) {
						r.bought, r.cost = r.bought.toggled(tie), r.cost+costs[i]
					}
				}
				var last topology
				if y > 0 {
					last = before.schedule[y-1]
				}
				r.cost += reluctance * (1 + math.Abs(choice.cost)) * (float64(choice.distance(last)) + float64(len(choice.topology))/10)
				key := r.bought.key() + choice.key()
				if at, known := place[key]; !known {
					place[key], next = len(next), append(next, r)
				} else if r.cost < next[at].cost {
					next[at] = r
				}
			}
		}
		routes = promising(c, next, years[y+1:])
	}
	return slices.MinFunc(routes, func(a, b route) int { return cmp.Compare(a.cost, b.cost) }).schedule
}

func promising(c *study.Case, routes []route, later [][]choice) []route {
	if len(routes) <= mostRoutes {
		return routes
	}
	for i := range routes {
		r := &routes[i]
		r.outlook = r.cost
		for _, choices := range later {
			least := math.Inf(1)
			for _, choice := range choices {
				if !slices.ContainsFunc(choice.topology, func(line int) bool { return c.Lines[line].Candidate && !slices.Contains(r.bought, line) }) {
					least = min(least, choice.cost)
				}
			}
			r.outlook += least
		}
	}
	slices.SortStableFunc(routes, func(a, b route) int { return cmp.Compare(a.outlook, b.outlook) })
	return routes[:mostRoutes]
}
