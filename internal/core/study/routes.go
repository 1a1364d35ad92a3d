package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Placed reports whether the bus has an x and a y.
func (b *Bus) Placed() bool { return !math.IsNaN(b.X) && !math.IsNaN(b.Y) }

// proposeConnections offers routes to each new bus that asks for them, or that the user's own candidates do not reach.
// It returns false if one of them could not be served.
func (o *offers) proposeConnections(buses []record) bool {
	c, served := o.c, true
	for i, b := range c.Buses {
		buses[i].require(b.ConnectYear > 0 || !buses[i].given("connect_with"), "connect_with", "only a new bus gets connections.", "Give it a connect_year, or empty this cell.")
	}
	type offer struct {
		low, high int
		conductor string
	}
	offered := map[offer]bool{} // two new buses may each be among the other's nearest
	for year := 1; year <= c.Years; year++ {
		reached := c.reachedByCandidates()
		for to, b := range c.Buses {
			rec := buses[to]
			byDefault := !reached[to] && b.Placed() && (len(o.conductors) > 0 || o.unusable)
			if b.ConnectYear != year || c.IsSubstation(to) || !rec.given("connect_with") && !byDefault {
				continue
			}
			choice, sources := o.choose(rec, "connect_with", cmp.Or(rec.text("connect_with"), allConductors)), o.nearest(rec, to, reached)
			served = served && choice != nil && sources != nil
			for _, from := range sources {
				km := o.settings.number("km_per_xy") * distance(&c.Buses[from], &b)
				for _, k := range choice {
					if key := (offer{min(from, to), max(from, to), k.name}); !offered[key] {
						offered[key] = true
						o.add(c.Buses[from].Name+"-"+b.Name, from, to, km, k, -1)
					}
				}
			}
		}
	}
	return served
}

func distance(a, b *Bus) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }

// nearest lists the buses from which to offer a new one its connections. New buses of one year could be nearest only
// to each other, so the list always has one that is sure to be fed.
func (o *offers) nearest(rec record, to int, reached []bool) []int {
	c, b := o.c, &o.c.Buses[to]
	if !b.Placed() {
		rec.require(false, map[bool]string{true: "x", false: "y"}[math.IsNaN(b.X)], "connections are proposed by distance, but this bus has no position.",
			"Fill in x and y, or empty connect_with and list its candidates in lines.csv.")
		return nil
	}
	var sources []int
	for i := range c.Buses {
		if other := &c.Buses[i]; i != to && other.Placed() && other.BaseKV == b.BaseKV && other.ConnectYear <= b.ConnectYear {
			sources = append(sources, i)
		}
	}
	slices.SortStableFunc(sources, func(i, j int) int { return cmp.Compare(distance(&c.Buses[i], b), distance(&c.Buses[j], b)) })
	fed := slices.IndexFunc(sources, func(i int) bool { return c.Buses[i].ConnectYear < b.ConnectYear || reached[i] || reached[to] })
	if fed < 0 {
		rec.require(false, "connect_year", fmt.Sprintf("no connection can be proposed for new bus %s: no bus of %s kV that is connected before it has an x and a y.", b.Name, Figure(b.BaseKV)),
			"Give the buses near it their x and y, check base_kv, or add a candidate line to it in lines.csv.")
		return nil
	}
	count := min(max(o.settings.whole("connections_per_bus"), 1), len(sources))
	if fed >= count {
		return append(sources[:count], sources[fed])
	}
	return sources[:count]
}
