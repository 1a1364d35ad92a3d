package study

import (
	"fmt"
	"slices"

	"gridwright/internal/core/table"
)

// Connection is a candidate line, seen as one way to feed a new bus.
type Connection struct{ Line, From, To int }

// Connections lists the ways to feed each new bus that is due within the horizon: from a bus that is due no later.
func (c *Case) Connections() []Connection {
	var all []Connection
	for i := range c.Lines {
		l := &c.Lines[i]
		for _, way := range []Connection{{i, l.From, l.To}, {i, l.To, l.From}} {
			due := c.Buses[way.To].ConnectYear
			if l.Candidate && l.Replaces < 0 && l.From != l.To && due > 0 && due <= c.Years && c.Buses[way.From].ConnectYear <= due && l.EarliestYear <= due {
				all = append(all, way)
			}
		}
	}
	return all
}

// Upgrades lists the candidates that could take a line's place.
func (c *Case) Upgrades(line int) []int {
	var upgrades []int
	for i := range c.Lines {
		if c.Lines[i].Replaces == line {
			upgrades = append(upgrades, i)
		}
	}
	return upgrades
}

// IsTie reports a candidate between two existing buses. Once it is built it may be closed or open.
func (c *Case) IsTie(l *Line) bool {
	return l.Candidate && l.Replaces < 0 && c.Buses[l.From].ConnectYear+c.Buses[l.To].ConnectYear == 0
}

// WithSwitching returns the case with these lines switched, by year.
func (c *Case) WithSwitching(switched [][]int) *Case {
	other := *c
	other.Switched = switched
	return &other
}

// InYear returns the case with its lines open and closed as they are in this year.
func (c *Case) InYear(year int) *Case {
	if c.Switched == nil {
		return c
	}
	other := c.WithSwitching(nil)
	other.Lines = slices.Clone(c.Lines)
	for _, i := range c.Switched[year-1] {
		other.Lines[i].Open = !c.Lines[i].Open
	}
	return other
}

// WithLines returns the case with these candidate lines built. An upgrade is open if the line that it replaces is, and
// a tie stays as it is switched.
func (c *Case) WithLines(built []int) *Case {
	if len(built) == 0 {
		return c
	}
	wired := *c
	wired.Lines = slices.Clone(c.Lines)
	for _, i := range built {
		if l := &c.Lines[i]; l.Replaces >= 0 {
			wired.Lines[i].Open, wired.Lines[l.Replaces].Open = c.Lines[l.Replaces].Open, true
		} else if !c.IsTie(l) {
			wired.Lines[i].Open = false
		}
	}
	return &wired
}

// IsCapacitor reports a generator that gives reactive power only.
func (g *Generator) IsCapacitor() bool { return g.MaxKW == 0 }

// MostUnits is how many units of a generator can stand.
func (c *Case) MostUnits(g *Generator) int {
	switch {
	case !g.Candidate:
		return 1
	case !c.InTime(g.EarliestYear):
		return 0
	case g.IsCapacitor() && c.OffersCapacitors, !g.IsCapacitor() && c.OffersGenerators:
		return g.MaxUnits
	}
	return 0
}

// Offers reports whether the plan may build at a site.
func (c *Case) Offers(s *Storage) bool {
	return s.Candidate && c.OffersStorage && s.MaxUnits > 0 && c.InTime(s.EarliestYear)
}

// OffersLine reports whether the plan may build an upgrade or a tie.
func (c *Case) OffersLine(l *Line) bool { return c.OffersUpgrades && c.InTime(l.EarliestYear) }

// InTime reports whether something that cannot be built before this year can be built at all.
func (s *Settings) InTime(earliestYear int) bool {
	return earliestYear <= 1 || earliestYear <= s.Years && !s.BuildFirstYearOnly
}

// HasBothKinds reports whether there are both batteries and upgrades to choose from, whatever the setting candidates says.
func (c *Case) HasBothKinds() bool {
	return slices.ContainsFunc(c.Storage, func(s Storage) bool { return s.Candidate && s.MaxUnits > 0 }) &&
		slices.ContainsFunc(c.Lines, func(l Line) bool { return l.Replaces >= 0 })
}

func (r *reader) readCandidateLines(records []record) {
	c := r.c
	for i, rec := range records {
		l := &c.Lines[i]
		rec.require(!l.Switchable || !rec.given("replaces") && c.Buses[l.From].ConnectYear+c.Buses[l.To].ConnectYear == 0, "switchable",
			"only a line between existing buses is switched; an upgrade follows the line that it replaces.", "Empty the cell.")
		switch {
		case !l.Candidate:
			rec.require(!rec.given("replaces") || l.Open, "replaces", "only a candidate can replace a line.", "Set status to candidate, or empty this cell.")
			continue
		case rec.given("replaces"):
			r.readUpgrade(rec, l)
		case l.From == l.To:
			rec.fail("to", "the line starts and ends at the same bus.", "Correct one end.")
		case c.IsTie(l) && !slices.ContainsFunc(c.Lines, func(other Line) bool { return other.Switchable && !other.Open }):
			rec.fail("replaces", "this candidate neither upgrades a line nor connects a new bus, so it would close a loop.",
				"Name the line that it replaces, give one of its buses a connect_year, or mark as switchable a line that could be opened for it.")
		}
		rec.require(!c.IsTie(l) || l.EarliestYear <= 1, "earliest_year", "the search for topologies decides when a tie is built, and cannot be held to a year.", "Empty the cell.")
		if !rec.damaged && !rec.given("cost") {
			rec.warn("cost", "this candidate costs nothing to build.", "Give it a cost.")
		}
	}
}

func (r *reader) readUpgrade(rec record, l *Line) {
	c, name := r.c, rec.text("replaces")
	old := slices.IndexFunc(c.Lines, func(other Line) bool { return other.Name == name })
	if old < 0 {
		var closed []string
		for _, other := range c.Lines {
			if !other.Open {
				closed = append(closed, other.Name)
			}
		}
		rec.fail("replaces", fmt.Sprintf("there is no line %q in lines.csv to upgrade.", name),
			table.Suggest(name, closed, "Name a closed line, or empty the cell if this candidate connects a new bus."))
		return
	}
	switch o := &c.Lines[old]; {
	case o.Candidate || o.Open && !o.Switchable:
		rec.fail("replaces", fmt.Sprintf("line %s is not closed, so it cannot be upgraded.", name), "Name a closed line. To offer a thicker connection, add it as a candidate of its own.")
	case min(o.From, o.To) != min(l.From, l.To) || max(o.From, o.To) != max(l.From, l.To):
		rec.fail("replaces", fmt.Sprintf("line %s joins buses %s and %s, and this upgrade does not.", name, c.Buses[o.From].Name, c.Buses[o.To].Name),
			"Give it the same ends, or name another line.")
	default:
		l.Replaces = old
	}
	for _, column := range []string{mttfField.Name, outageRateField.Name, "peak_outage_hours"} {
		rec.require(!rec.given(column), column, "an upgrade is out whenever the line that it replaces is.", fmt.Sprintf("Move this value to the row of %s.", name))
	}
}

// reachedByCandidates tells by bus whether it is a new one that candidate lines can connect when it is due.
func (c *Case) reachedByCandidates() []bool {
	reached, ways := make([]bool, len(c.Buses)), c.Connections()
	for grew := true; grew; {
		grew = false
		for _, way := range ways {
			if !reached[way.To] && (reached[way.From] || c.Buses[way.From].ConnectYear == 0) {
				reached[way.To], grew = true, true
			}
		}
	}
	return reached
}

func (r *reader) checkNewBuses(records []record) {
	c, reached := r.c, r.c.reachedByCandidates()
	for i, b := range c.Buses {
		switch {
		case b.ConnectYear == 0:
		case c.IsSubstation(i):
			records[i].fail("connect_year", "the substation cannot be a new bus.", "Empty the cell, or name another slack_bus.")
		case b.ConnectYear > c.Years:
			records[i].warn("connect_year", fmt.Sprintf("year %d is beyond the horizon of %s, so this bus is never connected.", b.ConnectYear, Count(c.Years, "year", "years")),
				"Raise the setting years to include it.")
		case !reached[i]:
			records[i].fail("connect_year", fmt.Sprintf("no candidate line reaches new bus %s from the network as it stands in year %d.", b.Name, b.ConnectYear),
				"In lines.csv, add a line with status candidate to it, from an existing bus or from a new one that is due no later. "+
					"Or, to have the nearest connections proposed, list conductors in conductors.csv and give this bus and those near it an x and a y.")
		}
	}
}
