package methods

import (
	"slices"

	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// sequential connects the new buses one at a time, each by the route that is best while those after it are unknown.
// On those routes it then sites and sizes everything.
func (s *stages) sequential(c *study.Case) (*solve.Result, error) {
	waiting := newBuses(c)
	for len(waiting) > 0 {
		// The order is that of their years and then of buses.csv, but a bus waits until there is one to feed it.
		next := max(0, slices.IndexFunc(waiting, func(bus int) bool {
			return slices.ContainsFunc(c.Connections(), func(way study.Connection) bool { return way.To == bus && !slices.Contains(waiting, way.From) })
		}))
		bus := waiting[next]
		waiting = slices.Delete(waiting, next, next+1)
		route, err := s.chooseRoute(c, bus, waiting)
		if err != nil {
			return unplanned(), err
		}
		if route != nil { // a bus that cannot do without the later ones keeps all its routes
			c = withdrawLines(c, func(l *study.Line) bool { return reaches(l, bus, waiting) && !sameEnds(l, route) })
		}
	}
	found, err := s.siteThenSize(c)
	if found.Impossible && len(newBuses(c)) > 0 { // other routes may do
		return unplanned(), err
	}
	return found, err
}

func newBuses(c *study.Case) (buses []int) {
	for year := 1; year <= c.Years; year++ {
		for i := range c.Buses {
			if c.Buses[i].ConnectYear == year && !c.Buses[i].Inner {
				buses = append(buses, i)
			}
		}
	}
	return buses
}

// reaches reports a line between a bus and those that are connected before it.
func reaches(l *study.Line, bus int, waiting []int) bool {
	return (l.From == bus || l.To == bus) && !slices.Contains(waiting, l.OtherEnd(bus))
}

// chooseRoute returns the line that feeds a bus in the best plan without those that wait, or nil if there is no plan.
func (s *stages) chooseRoute(c *study.Case, bus int, waiting []int) (*study.Line, error) {
	known := withdrawLines(c.WithoutBuses(waiting), func(l *study.Line) bool {
		return slices.Contains(waiting, l.From) || slices.Contains(waiting, l.To)
	})
	known, err := s.fixLeftover(known)
	if err != nil {
		return nil, err
	}
	found, err := s.solve(known)
	if err != nil || found.Plan == nil {
		return nil, err
	}
	for _, built := range found.Plan.Lines {
		if l := &c.Lines[built.Line]; reaches(l, bus, waiting) {
			return l, nil
		}
	}
	return nil, nil
}
