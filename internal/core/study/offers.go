package study

import (
	"fmt"
	"math"
	"strconv"

	"gridwright/internal/core/table"
)

// offers makes candidate lines from the catalogue. Each is written as a row of lines.csv and read from that row, so the
// clean case, which has the rows and not the catalogue, reads back as exactly the same case.
type offers struct {
	*reader
	*catalogue
	names map[string]bool
	rows  []record
}

// makeCandidates adds the upgrades and connections that the tables ask for. It returns false if a problem that it has
// reported may leave a new bus unreached.
func (r *reader) makeCandidates(cat *catalogue, lines, buses []record) bool {
	o := &offers{reader: r, catalogue: cat, names: map[string]bool{}}
	for _, l := range r.c.Lines {
		o.names[l.Name] = true
	}
	for i, rec := range lines {
		if rec.given("upgrade_to") && !rec.damaged {
			o.offerUpgrades(rec, i)
		}
	}
	proposed := o.proposeConnections(buses)
	if len(o.conductors) > 0 && len(o.chosen) == 0 && !r.problems.Blocking() {
		r.problems.Add(table.Problem{File: conductorSheet.File, Warning: true, Message: "no line or new bus uses these conductors, so the file has no effect.",
			Remedy: "Fill in upgrade_to in lines.csv, or connect_with in buses.csv."})
	}
	r.rewrite(&lineSheet, "upgrade_to", o.rows)
	r.rewrite(&busSheet, "connect_with", nil)
	return proposed
}

func (o *offers) offerUpgrades(rec record, line int) {
	old := o.c.Lines[line]
	kv := o.c.Buses[old.From].BaseKV
	switch {
	case old.Open:
		rec.fail("upgrade_to", "only a closed line can be upgraded.", "Close the line, or empty this cell.")
		return
	case kv != o.c.Buses[old.To].BaseKV:
		rec.fail("upgrade_to", "its ends differ in base_kv, so this is a transformer, and has no conductor to change.",
			"Empty this cell. To offer a larger transformer, add a candidate that replaces it.")
		return
	}
	km, offered := rec.number("length_km"), len(o.rows)
	choice := o.choose(rec, "upgrade_to", rec.text("upgrade_to"))
	if km == 0 {
		rec.fail("length_km", "an upgrade's impedance and cost go by the km, but this line has no length.", "Fill it in, or empty upgrade_to.")
		return
	}
	for _, k := range choice {
		if improves(k.ratingKVA(kv), km*k.ohmR, old.RatingKVA, rec.number("r_ohm")) {
			o.add(old.Name, old.From, old.To, km, k, line)
		}
	}
	if choice != nil && len(o.rows) == offered {
		message := fmt.Sprintf("none of these conductors improves on the line's %s kVA, so it gets no upgrade.", Figure(old.RatingKVA))
		if math.IsInf(old.RatingKVA, 1) {
			message = "the line has no rating, and none of these conductors has less resistance, so it gets no upgrade."
		}
		rec.warn("upgrade_to", message, "Name a thicker conductor, or check rating_kva, r_ohm and length_km.")
	}
}

func (k conductor) ratingKVA(kv float64) float64 { return math.Sqrt(3) * kv * k.amperes }

// improves reports whether a line would carry more, or as much with less resistance. The margin keeps a line whose
// figures were rounded from being offered the conductor that it has.
func improves(kva, ohms, oldKVA, oldOhms float64) bool {
	const margin = 1.01
	return kva > margin*oldKVA || margin*ohms < oldOhms && (margin*kva >= oldKVA || math.IsInf(oldKVA, 1))
}

// add offers one conductor on one route. It is a connection if replaces is -1.
func (o *offers) add(route string, from, to int, km float64, k conductor, replaces int) {
	name := fmt.Sprintf("%s (%s)", route, k.name)
	for n := 2; o.names[name]; n++ {
		name = fmt.Sprintf("%s (%s) %d", route, k.name, n)
	}
	o.names[name] = true
	rec := record{sheet: &lineSheet, cells: make([]string, len(lineSheet.Fields))}
	set := func(column, cell string) { rec.cells[lineSheet.index(column)] = cell }
	setNumber := func(column string, v float64) {
		if field := lineSheet.Fields[lineSheet.index(column)]; v > huge {
			o.problems.Add(table.Problem{File: conductorSheet.File, Message: fmt.Sprintf("the %s of candidate %s would be too large.", column, name),
				Remedy: "Check the units of this file, of length_km and of the setting km_per_xy."})
		} else if cell := table.Number(significant(v)); field.Required || v != 0 && cell != field.Default {
			set(column, cell)
		}
	}
	set("line", name)
	set("from", o.c.Buses[from].Name)
	set("to", o.c.Buses[to].Name)
	set("status", "candidate")
	setNumber("length_km", km)
	setNumber("r_ohm", km*k.ohmR)
	setNumber("x_ohm", km*k.ohmX)
	setNumber("b_us", km*k.microS)
	setNumber("rating_kva", k.ratingKVA(o.c.Buses[from].BaseKV))
	setNumber("cost", k.fixedCost+km*k.cost)
	setNumber("om_per_year", km*k.upkeep)
	setNumber("lifetime_years", float64(k.lifetimeYears))
	if replaces >= 0 {
		set("replaces", o.c.Lines[replaces].Name)
		setNumber("earliest_year", float64(o.c.Lines[replaces].EarliestYear))
		setNumber("tap", o.c.Lines[replaces].Tap)
	}
	line, _ := o.lineFrom(rec)
	line.Replaces = replaces
	o.c.Lines, o.rows = append(o.c.Lines, line), append(o.rows, rec)
}

// significant keeps seven digits, which drops the noise of a fit and keeps the rows readable.
func significant(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 7, 64), 64)
	return v
}

// rewrite takes a column that has been used up out of a sheet's clean copy, and adds these rows.
func (r *reader) rewrite(sheet *Sheet, usedUp string, rows []record) {
	t := table.Read(sheet.File, r.clean[sheet.File], sheet.names(), new(table.Problems))
	if t == nil {
		return
	}
	t.Remove(usedUp)
	for _, rec := range rows {
		t.Rows = append(t.Rows, table.Row{Cells: make([]string, len(t.Columns))})
		for i, cell := range rec.cells {
			if cell == "" {
				continue
			}
			column := t.Column(sheet.Fields[i].Name)
			if column < 0 {
				column, t.Columns = len(t.Columns), append(t.Columns, sheet.Fields[i].Name)
				for k := range t.Rows {
					t.Rows[k].Cells = append(t.Rows[k].Cells, "")
				}
			}
			t.Rows[len(t.Rows)-1].Cells[column] = cell
		}
	}
	r.clean[sheet.File] = t.Bytes()
}
