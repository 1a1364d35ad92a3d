package study

import (
	"fmt"
	"slices"

	"gridwright/internal/core/table"
)

// readSiting reads the tables of a data-centre study, once the grid is read.
func (r *reader) readSiting(settings record) {
	s := r.c.Siting
	for _, name := range []string{"requests_per_server", "response_time_ms", "server_idle_w", "server_peak_w"} {
		wrong := slices.ContainsFunc(r.problems, func(p table.Problem) bool {
			at := settings.problem(name, "", "")
			return p.File == at.File && p.Row == at.Row && p.Column == at.Column
		})
		if !settings.given(name) && !wrong {
			settings.fail(name, fmt.Sprintf("a data-centre study needs the setting %s.", name), "Add it to settings.csv.")
		}
	}
	s.RequestsPerServer, s.ResponseSeconds = settings.number("requests_per_server"), settings.number("response_time_ms")/1000
	s.IdleKW, s.PeakKW, s.PUE = settings.number("server_idle_w")/1000, settings.number("server_peak_w")/1000, settings.number("pue")
	settings.require(s.IdleKW <= s.PeakKW || !settings.given("server_peak_w"), "server_idle_w", "server_idle_w is above server_peak_w.", "Are the two swapped?")

	r.checkMeshedGrid()
	names := r.readModules()
	if groups := r.readUserGroups(); groups != nil {
		r.readFibreRoutes(groups, names)
	}
}

// sitingRecords returns nil, having said why, unless the table has rows.
func (r *reader) sitingRecords(sheet *Sheet, what string) []record {
	records, ok := r.records(sheet)
	if ok && len(records) == 0 {
		r.problems.Add(table.Problem{File: sheet.File, Message: fmt.Sprintf("a data-centre study needs at least one %s.", what),
			Remedy: "Add the file, with a row for each. The data-centre example shows its columns."})
		return nil
	}
	return records
}

func purchaseFrom(rec record, nameColumn string) Purchase {
	if !rec.damaged && !rec.given("cost") {
		rec.warn("cost", fmt.Sprintf("this %s costs nothing to buy.", nameColumn), "Give it a cost.")
	}
	return Purchase{Name: rec.text(nameColumn), MaxPerYear: rec.whole("max_per_year"),
		Cost: rec.number("cost"), UpkeepPerYear: rec.number("om_per_year"), LifetimeYears: rec.whole("lifetime_years")}
}

func (r *reader) readModules() uniqueNames {
	names := uniqueNames{}
	for _, rec := range r.sitingRecords(&moduleSheet, "module") {
		if rec.given("module") && names.claim(rec, "module", rec.text("module")) {
			r.c.Siting.Modules = append(r.c.Siting.Modules, Module{purchaseFrom(rec, "module"), rec.number("servers")})
		}
	}
	return names
}

// readUserGroups returns the record of each group.
func (r *reader) readUserGroups() (kept []record) {
	names := uniqueNames{}
	for _, rec := range r.sitingRecords(&userGroupSheet, "user group") {
		g := UserGroup{Name: rec.text("group"), RequestsPerS: rec.number("requests_per_s"), series: noSeries}
		if g.Name == "" || !names.claim(rec, "group", g.Name) {
			continue
		}
		if _, isBus := r.busIndex[g.Name]; isBus {
			rec.fail("group", fmt.Sprintf("%q is also a bus, so a route to it could mean either.", g.Name), "Rename the group.")
		}
		if rec.given("profile") {
			g.series = r.useSeries(rec, "profile", true)
		}
		r.c.Siting.Groups, kept = append(r.c.Siting.Groups, g), append(kept, rec)
	}
	return kept
}

func (r *reader) readFibreRoutes(groupRecords []record, modules uniqueNames) {
	s, before := r.c.Siting, len(r.problems)
	var groups, buses []string
	for _, g := range s.Groups {
		groups = append(groups, g.Name)
	}
	for _, b := range r.c.Buses {
		buses = append(buses, b.Name)
	}
	names := uniqueNames{}
	for _, rec := range r.sitingRecords(&routeSheet, "route") {
		from, to := rec.text("from"), rec.text("to")
		route := Route{Purchase: purchaseFrom(rec, "route"), From: slices.Index(groups, from), To: slices.Index(groups, to), RequestsPerS: rec.number("requests_per_s")}
		if _, taken := modules[route.Name]; route.Name != "" && names.claim(rec, "route", route.Name) && taken {
			rec.fail("route", fmt.Sprintf("%q is also a module, so a plan could mean either.", route.Name), "Rename one of them.")
		}
		if _, isBus := r.busIndex[from]; route.From < 0 && isBus {
			rec.fail("from", fmt.Sprintf("%q is a bus, but a route starts at a user group.", from), "Put the group in from, and the bus in to.")
		} else if route.From < 0 && from != "" {
			rec.fail("from", fmt.Sprintf("there is no group %q in user_groups.csv.", from), table.Suggest(from, groups, "Add it there, or correct the name."))
		}
		bus, isBus := r.busIndex[to]
		switch route.BetweenGroups = route.To >= 0; {
		case route.BetweenGroups:
			rec.require(from != to, "to", "the route starts and ends at the same group.", "Correct one end.")
		case isBus:
			route.To, s.Sites = bus, append(s.Sites, bus)
		case to != "" && r.busIndex != nil:
			rec.fail("to", fmt.Sprintf("there is no bus or user group %q.", to), table.Suggest(to, slices.Concat(buses, groups), "Use a name from buses.csv or user_groups.csv."))
		}
		s.Routes = append(s.Routes, route)
	}
	slices.Sort(s.Sites)
	s.Sites = slices.Compact(s.Sites)
	for i := range s.Routes {
		if route := &s.Routes[i]; !route.BetweenGroups {
			route.To = slices.Index(s.Sites, route.To)
		}
	}
	if r.busIndex != nil && !r.problems[before:].Blocking() {
		s.checkReach(groupRecords)
	}
}

// checkReach names each group from which no chain of routes leads to a bus.
func (s *Siting) checkReach(groups []record) {
	served := make([]bool, len(s.Groups))
	for range s.Groups {
		for _, route := range s.Routes {
			if !route.BetweenGroups {
				served[route.From] = true
			} else if served[route.From] || served[route.To] {
				served[route.From], served[route.To] = true, true
			}
		}
	}
	for i, g := range s.Groups {
		groups[i].require(served[i] || g.RequestsPerS == 0 && len(s.Sites) > 0, "group", fmt.Sprintf("no route leads from %s to a bus, directly or through other groups.", g.Name), "Add one to routes.csv.")
	}
}

// rowsAgain returns the sound rows of a table that has been read, without repeating its problems.
func (r *reader) rowsAgain(sheet *Sheet) []record {
	records, _ := (&reader{files: r.files, clean: table.Files{}}).records(sheet)
	for i := range records {
		records[i].problems = &r.problems
	}
	return slices.DeleteFunc(records, func(rec record) bool { return rec.damaged })
}

// checkMeshedGrid refuses what a DC power flow of a given grid cannot take.
func (r *reader) checkMeshedGrid() {
	const given = "a data-centre study takes the grid as given, so it builds no "
	for _, rec := range r.rowsAgain(&lineSheet) {
		rec.require(rec.text("status") != "candidate", "status", given+"lines.", "Make the line closed or open.")
		rec.require(!rec.given("upgrade_to"), "upgrade_to", given+"lines.", "Empty the cell.")
		if rec.text("status") == "closed" {
			rec.require(rec.text("from") != rec.text("to"), "to", "the line starts and ends at the same bus.", "Correct one end.")
			rec.require(rec.number("x_ohm") != 0, "x_ohm", "a DC power flow shares power among lines by their reactance, and this line has none.", "Give it its reactance, however small.")
		}
	}
	for _, rec := range r.rowsAgain(&busSheet) {
		rec.require(!rec.given("connect_year"), "connect_year", given+"connections.", "Empty the cell.")
	}
	generators := r.rowsAgain(&generatorSheet)
	for _, rec := range generators {
		rec.require(rec.text("status") != "candidate", "status", given+"generators.", "Make it existing, or remove the row.")
	}
	if len(r.c.Generators) == 0 && !slices.ContainsFunc(r.problems, func(p table.Problem) bool { return p.File == generatorSheet.File && !p.Warning }) {
		r.problems.Add(table.Problem{File: generatorSheet.File, Message: "in a data-centre study generators serve all load, and there are none.",
			Remedy: "Add them, with p_max_kw and cost_per_kwh. A link to a wider grid is a generator too."})
	}
}

// warnOfOtherStudy names the tables with rows that only the other kind of study reads.
func (r *reader) warnOfOtherStudy() {
	unread, message, remedy := sitingSheets, "only a data-centre study reads this table, so it has no effect.", "To site data centres, set study to datacenter."
	if r.c.Siting != nil {
		unread, message, remedy = []*Sheet{&storageSheet, &dataCentreSheet}, "only a feeder study reads this table, so it has no effect.", "Remove it, or set study to feeder."
	}
	for _, sheet := range unread {
		if data, present := r.files[sheet.File]; present {
			if t := table.Read(sheet.File, data, sheet.names(), new(table.Problems)); t != nil && len(t.Rows) > 0 {
				r.problems.Add(table.Problem{File: sheet.File, Warning: true, Message: message, Remedy: remedy})
			}
		}
	}
}
