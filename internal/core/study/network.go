package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/table"
)

// readBuses returns the record of each bus, for messages about it.
func (r *reader) readBuses(settings record) []record {
	records, ok := r.records(&busSheet)
	if !ok {
		return nil
	}
	if len(records) == 0 {
		r.problems.Add(table.Problem{File: busSheet.File, Message: "there are no buses.", Remedy: "Add a row for each bus."})
		return nil
	}
	r.busIndex = map[string]int{}
	names := uniqueNames{}
	var kept []record
	for _, rec := range records {
		if !rec.given("bus") || !names.claim(rec, "bus", rec.text("bus")) {
			continue
		}
		r.busIndex[rec.text("bus")] = len(kept)
		kept = append(kept, rec)
		r.c.Buses = append(r.c.Buses, r.busFrom(rec, settings))
	}
	if kept != nil {
		r.readLostLoad(kept)
		r.readSubstations(settings)
	}
	return kept
}

func (r *reader) busFrom(rec, settings record) Bus {
	b := Bus{
		Name: rec.text("bus"), BaseKV: rec.numberOr("base_kv", 1),
		LoadKW: rec.number("load_kw"), LoadKvar: rec.number("load_kvar"), ShuntKvar: rec.number("shunt_kvar"),
		VMin: rec.numberOr("v_min_pu", settings.number("v_min_pu")), VMax: rec.numberOr("v_max_pu", settings.number("v_max_pu")),
		X: rec.numberOr("x", math.NaN()), Y: rec.numberOr("y", math.NaN()),
		ConnectYear: rec.whole("connect_year"), loadSeries: noSeries, kvarSeries: noSeries,
	}
	if b.LoadKW != 0 {
		b.loadSeries = r.useSeries(rec, "load_profile", false)
	}
	if b.LoadKvar != 0 {
		b.kvarSeries = r.useSeries(rec, rec.firstGiven("load_kvar_profile", "load_profile"), false)
	}
	b.Customers, b.schedule = rec.whole("customers"), r.scheduleFrom(rec)
	rec.require(b.VMin < b.VMax || !rec.given("v_min_pu") && !rec.given("v_max_pu"), rec.firstGiven("v_min_pu", "v_max_pu"),
		"v_min_pu is not below v_max_pu.", "Leave room between them.")
	return b
}

func (b *Bus) baseOhm() float64 { return 1000 * b.BaseKV * b.BaseKV }

func (r *reader) findBus(rec record, column, name string) (int, bool) {
	i, found := r.busIndex[name]
	if !found && name != "" && r.busIndex != nil {
		names := make([]string, len(r.c.Buses))
		for k, b := range r.c.Buses {
			names[k] = b.Name
		}
		rec.fail(column, fmt.Sprintf("there is no bus %q in buses.csv.", name), table.Suggest(name, names, "Add it there, or correct the name."))
	}
	return i, found
}

// readLines leaves Lines nil if lines.csv cannot be used.
func (r *reader) readLines(buses []record, conductors *catalogue) {
	records, ok := r.records(&lineSheet)
	if !ok {
		return
	}
	r.c.Lines = []Line{}
	names, whole := uniqueNames{}, r.busIndex != nil
	for _, rec := range records {
		if rec.given("line") {
			names.claim(rec, "line", rec.text("line"))
		}
		line, placed := r.lineFrom(rec)
		whole = whole && placed
		r.c.Lines = append(r.c.Lines, line)
		if r.readFailure(rec, line.Name); rec.given("peak_outage_hours") {
			r.c.PeakOutages = append(r.c.PeakOutages, PeakOutage{line.Name, rec.number("peak_outage_hours")})
		}
	}
	if len(buses) > 0 && r.c.Siting == nil {
		r.checkTree(records, buses, whole)
	}
	if len(buses) > 0 && whole {
		r.readCandidateLines(records)
		r.checkTies(records)
		if r.makeCandidates(conductors, records, buses) {
			r.checkNewBuses(buses)
		}
	}
	if len(r.c.Substations) > 1 && r.c.Siting == nil {
		r.c.linkSubstations()
	}
}

// lineFrom returns false, and an open line, unless both ends are buses.
func (r *reader) lineFrom(rec record) (Line, bool) {
	from, fromFound := r.findBus(rec, "from", rec.text("from"))
	to, toFound := r.findBus(rec, "to", rec.text("to"))
	line := Line{Name: rec.text("line"), From: from, To: to, Tap: rec.number("tap"),
		RatingKVA: rec.numberOr("rating_kva", math.Inf(1)), Open: rec.text("status") != "closed",
		Candidate: rec.text("status") == "candidate", Replaces: -1, Switchable: rec.text("switchable") == "yes",
		BackFeeds: rec.given("switching_hours"), SwitchingHours: rec.number("switching_hours"), EarliestYear: rec.whole("earliest_year"),
		Cost: rec.number("cost"), UpkeepPerYear: rec.number("om_per_year"), LifetimeYears: rec.whole("lifetime_years")}
	if fromFound && toFound {
		baseOhm := r.c.Buses[from].baseOhm()
		line.R, line.X = rec.number("r_ohm")/baseOhm, rec.number("x_ohm")/baseOhm
		line.ChargingKvar = rec.number("b_us") * 1e-6 * baseOhm
	} else {
		line.Open = true
	}
	return line, fromFound && toFound
}

// checkTree names each line that closes a loop and, if every line has both its ends, each part that nothing feeds.
func (r *reader) checkTree(lines, buses []record, whole bool) {
	c := r.c
	part := make([]int, len(c.Buses))
	for i := range part {
		part[i] = i
	}
	partOf := func(bus int) int {
		for part[bus] != bus {
			part[bus] = part[part[bus]]
			bus = part[bus]
		}
		return bus
	}
	touching := make([][]int, len(c.Buses))
	substationIn := func(bus int) int {
		return slices.IndexFunc(c.Substations, func(s Substation) bool { return partOf(s.Bus) == partOf(bus) })
	}
	for i, l := range c.Lines {
		switch {
		case l.Open:
		case l.From == l.To:
			lines[i].fail("to", "the line starts and ends at the same bus.", "Correct one end.")
		case c.Buses[l.From].ConnectYear+c.Buses[l.To].ConnectYear > 0:
			lines[i].fail("status", "this line is closed, but ends at a new bus, which only candidate lines connect.",
				"Make it a candidate, or empty the bus's connect_year.")
			whole = false
		case partOf(l.From) == partOf(l.To):
			loop := append(c.pathBetween(l.From, l.To, touching), l.Name)
			lines[i].fail("line", fmt.Sprintf("this line closes a loop: %s.", ListNames(loop, 12)),
				"A feeder is radial: set the status of one of these lines to open.")
		case substationIn(l.From) >= 0 && substationIn(l.To) >= 0:
			from, to := c.Substations[substationIn(l.From)].Bus, c.Substations[substationIn(l.To)].Bus
			path := slices.Concat(c.pathBetween(from, l.From, touching), []string{l.Name}, c.pathBetween(l.To, to, touching))
			lines[i].fail("line", fmt.Sprintf("this line joins the substations at buses %s and %s, through %s.", c.Buses[from].Name, c.Buses[to].Name, ListNames(path, 12)),
				"Each substation feeds a tree of its own: set the status of one of these lines to open.")
		default:
			part[partOf(l.From)] = partOf(l.To)
			touching[l.From], touching[l.To] = append(touching[l.From], i), append(touching[l.To], i)
		}
	}
	stranded := map[int][]string{}
	for i, b := range c.Buses {
		if whole && b.ConnectYear == 0 && substationIn(i) < 0 {
			stranded[partOf(i)] = append(stranded[partOf(i)], b.Name)
		}
	}
	for i, b := range c.Buses {
		if names := stranded[partOf(i)]; len(names) > 0 && names[0] == b.Name {
			buses[i].fail("bus", fmt.Sprintf("no closed lines lead from the substation, %s, to %s.", strings.Replace(ListBuses(c.substationNames()), " and ", " or ", 1), ListBuses(names)),
				"Add or close a line in lines.csv, or remove what is cut off.")
		}
	}
}

// pathBetween names the lines from one bus of a tree to another.
func (c *Case) pathBetween(from, to int, touching [][]int) []string {
	arrivedBy := map[int]int{to: -1}
	for queue := []int{to}; len(queue) > 0; queue = queue[1:] {
		for _, i := range touching[queue[0]] {
			next := c.Lines[i].OtherEnd(queue[0])
			if _, seen := arrivedBy[next]; !seen {
				arrivedBy[next] = i
				queue = append(queue, next)
			}
		}
	}
	var names []string
	for bus := from; bus != to; bus = c.Lines[arrivedBy[bus]].OtherEnd(bus) {
		names = append(names, c.Lines[arrivedBy[bus]].Name)
	}
	return names
}
