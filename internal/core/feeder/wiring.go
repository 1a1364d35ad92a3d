package feeder

import (
	"cmp"
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// wiring lays out the choices among candidate lines: first whether each upgrade stands, then each route.
type wiring struct {
	c        *study.Case
	upgrades []int
	routes   []route
	newBuses int
}

// route is the choice that a new bus's power passes through a connection. For the bus that the connection feeds, that
// is the choice to build it. The routes of the buses beyond keep the network radial, and tell a cut what it carries.
type route struct {
	study.Connection
	bus int
	// building is the route that builds the connection.
	building int
}

func (r route) builds() bool { return r.bus == r.To }

func newWiring(c *study.Case) *wiring {
	w := &wiring{c: c}
	for i := range c.Lines {
		if c.Lines[i].Replaces >= 0 && c.OffersLine(&c.Lines[i]) {
			w.upgrades = append(w.upgrades, i)
		}
	}
	connections := c.Connections()
	for bus := range c.Buses {
		w.newBuses += min(c.Buses[bus].ConnectYear, 1)
		for passed := []int{bus}; len(passed) > 0; passed = passed[1:] {
			for _, way := range connections {
				if r := (route{Connection: way, bus: bus}); way.To == passed[0] && way.From != bus && !slices.Contains(w.routes, r) {
					w.routes, passed = append(w.routes, r), append(passed, way.From)
				}
			}
		}
	}
	for i, r := range w.routes {
		w.routes[i].building = slices.IndexFunc(w.routes, func(other route) bool { return other.Connection == r.Connection && other.builds() })
	}
	return w
}

// built lists the candidate lines that stand under these choices.
func (w *wiring) built(choices []float64) []int {
	var lines []int
	for i, chosen := range choices {
		if r := i - len(w.upgrades); chosen > 0.5 && r < 0 {
			lines = append(lines, w.upgrades[i])
		} else if chosen > 0.5 && w.routes[r].builds() {
			lines = append(lines, w.routes[r].Line)
		}
	}
	return lines
}

// addLines adds the choices among candidate lines, and their cost.
func (inv *Investment) addLines(m *lp.Model) {
	c := inv.c
	inv.lines = make([][]lp.Expr, c.Years)
	choose := func(most float64) lp.Expr {
		v := m.Whole(0, most)
		inv.Choices, inv.LineChoices = append(inv.Choices, Choice{Var: v, Price: 0}), append(inv.LineChoices, v)
		return v.Expr()
	}
	pay := func(line, year int, added lp.Expr) {
		l := &c.Lines[line]
		inv.Cost.Add(added, l.Cost*c.Buy(year, l.LifetimeYears).Total()+l.UpkeepPerYear*c.Upkeep(year))
		inv.spent[year-1].Add(added, l.Cost)
	}
	upgradesOfLine := make([]lp.Expr, len(c.Lines))
	for _, line := range inv.wiring.upgrades {
		var stands lp.Expr
		for y := range c.Years {
			if before := stands; y == 0 || !c.BuildFirstYearOnly {
				if stands = choose(from(c.Lines[line].EarliestYear, y+1, 1)); y > 0 {
					m.AtMost(before, stands)
				}
				pay(line, y+1, stands.Minus(before))
			}
			inv.lines[y] = append(inv.lines[y], stands)
		}
		upgradesOfLine[c.Lines[line].Replaces].Add(stands, 1)
	}
	for _, upgrades := range upgradesOfLine {
		if len(upgrades.Terms) > 1 {
			m.AtMost(upgrades, lp.Constant(1))
		}
	}
	for _, tie := range ties(c) {
		pay(tie.Line, tie.Year, lp.Constant(1))
	}
	taken := make([]lp.Expr, len(inv.wiring.routes))
	for i, r := range inv.wiring.routes {
		due := c.Buses[r.bus].ConnectYear
		if taken[i] = choose(1); r.builds() {
			pay(r.Line, due, taken[i])
		}
		for y := range c.Years {
			if inv.lines[y] = append(inv.lines[y], taken[i]); y+1 < due {
				inv.lines[y][len(inv.lines[y])-1] = lp.Expr{}
			}
		}
	}
	inv.wiring.keepRadial(m, taken)
}

// keepRadial leads one unit of flow to each new bus from the existing network, through connections that are built:
//
//	Σ into the bus = 1      Σ into another new bus = Σ out of it      route ≤ built
func (w *wiring) keepRadial(m *lp.Model, taken []lp.Expr) {
	for bus := range w.c.Buses {
		arriving := make([]lp.Expr, len(w.c.Buses))
		for i, r := range w.routes {
			if r.bus != bus {
				continue
			}
			arriving[r.To].Add(taken[i], 1)
			arriving[r.From].Add(taken[i], -1)
			if !r.builds() {
				m.AtMost(taken[i], taken[r.building])
			}
		}
		for at, flow := range arriving {
			if len(flow.Terms) > 0 && at == bus {
				m.Equal(flow, lp.Constant(1))
			} else if len(flow.Terms) > 0 && w.c.Buses[at].ConnectYear > 0 {
				m.Equal(flow, lp.Expr{})
			}
		}
	}
}

// Lines lists the lines that a plan builds, by year.
func (inv *Investment) Lines(values []float64) []plan.LineBuild {
	var builds []plan.LineBuild
	var before []int
	for y, expressions := range inv.lines {
		choices := make([]float64, len(expressions))
		for i, e := range expressions {
			choices[i] = e.At(values)
		}
		standing := inv.wiring.built(choices)
		for _, line := range standing {
			if !slices.Contains(before, line) {
				builds = append(builds, plan.LineBuild{Line: line, Year: y + 1})
			}
		}
		before = standing
	}
	builds = append(builds, ties(inv.c)...)
	slices.SortStableFunc(builds, func(a, b plan.LineBuild) int { return cmp.Compare(a.Year, b.Year) })
	return builds
}

// ties lists the candidate ties that the case's switching closes, each bought as late as it may be.
func ties(c *study.Case) (builds []plan.LineBuild) {
	for i := range c.Lines {
		first := slices.IndexFunc(c.Switched, func(switched []int) bool { return slices.Contains(switched, i) })
		if first >= 0 && c.Lines[i].Candidate {
			if c.BuildFirstYearOnly {
				first = 0
			}
			builds = append(builds, plan.LineBuild{Line: i, Year: first + 1})
		}
	}
	return builds
}
