package intake

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// completeNetwork does the conversions that take more than one table.
func (r *Result) completeNetwork() {
	lines := r.sheets[linesFile]
	if r.sheets[busesFile] == nil && lines != nil && lines.changed && lines.Column("from") >= 0 && lines.Column("to") >= 0 {
		r.busesFromLines(lines)
	}
	buses := r.sheets[busesFile]
	if buses == nil || buses.Column("bus") < 0 {
		r.addExtras(nil)
		return
	}
	if len(buses.Rows) > study.MostBuses {
		r.Fail(buses.File, 0, "", "Plan one substation at a time, or merge buses that have no load.", "%s buses are more than the %s that a case may have.",
			study.Figure(float64(len(buses.Rows))), study.Figure(study.MostBuses))
		return
	}
	if buses.changed && buses.Column("base_kv") < 0 {
		kv := r.AskNumber(dialog.Question{Key: dialog.Key{Choice: dialog.BaseKV}, File: buses.File, Text: "no table gives the buses' voltage. What is it, in kV between lines?"})
		for k := range buses.Rows {
			buses.Set(k, "base_kv", table.Number(kv))
		}
	}
	kv := map[string]float64{}
	for _, row := range buses.Rows {
		kv[buses.Cell(row, "bus")] = buses.number(row, "base_kv")
	}
	for _, s := range append([]*sheet{buses, lines}, r.extras...) {
		if s != nil {
			r.finishColumns(s, kv)
		}
	}
	if r.addExtras(buses); lines != nil && !r.Blocked() {
		r.makeRadial(buses, lines)
	}
}

func (r *Result) busesFromLines(lines *sheet) {
	buses, seen := r.own(busesFile), map[string]bool{}
	buses.File, buses.isMade = lines.File, true
	var names []string
	for _, row := range lines.Rows {
		for _, name := range []string{lines.Cell(row, "from"), lines.Cell(row, "to")} {
			if !seen[name] && name != "" {
				names, seen[name] = append(names, name), true
			}
		}
	}
	if !slices.ContainsFunc(names, func(name string) bool { return !table.IsNumber(name) }) {
		slices.SortStableFunc(names, func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) })
	}
	for _, name := range names {
		buses.Append("bus", name)
	}
	if r.Converted(lines.File, "there is no table of buses, so they are the ends of the lines."); r.setting("slack_bus") == "" && names != nil {
		r.Assumed(lines.File, "If it is not, set slack_bus.", "bus %s is taken as the substation.", names[0])
	}
}

func (r *Result) finishColumns(s *sheet, kv map[string]float64) {
	busColumn := "bus"
	if s.file == linesFile {
		busColumn = "from"
	}
	isApparent := false
	for _, c := range s.pending {
		isApparent = isApparent || c.Name == "load_kw" && c.from.Is(unit.Apparent)
		factorAt, how := r.factorOf(s, c)
		if c.from.Per == unit.Length && s.Column("length_km") < 0 {
			r.Fail(s.File, s.HeaderRow, c.header, "Add a column length_km.", "this is per length, but no column gives the lengths.")
			continue
		}
		for _, row := range s.Rows {
			v, err := table.DecimalPoint.Parse(row.Cells[c.column])
			if err != nil {
				continue
			}
			if c.from.Per == unit.Length {
				if !table.IsNumber(s.Cell(row, "length_km")) {
					r.Fail(s.File, row.Number, cmp.Or(s.headers["length_km"], "length_km"), "Fill it in.", "%q is per length, so this line needs its length.", c.header)
				}
				v *= s.number(row, "length_km")
			}
			row.Cells[c.column] = table.Converted(v * c.from.Factor * factorAt(cmp.Or(kv[s.Cell(row, busColumn)], 1))) // the study names an unknown bus
		}
		r.Converted(s.File, "%q is in %s, and is converted%s.", c.header, c.from.Text, how)
	}
	if s.file == linesFile && s.headers["rating_kva"] != "" {
		r.clearZeros(s, "rating_kva")
	}
	if s.file == linesFile && s.headers["tap"] != "" {
		r.clearZeros(s, "tap")
	}
	r.applyPowerFactor(s, isApparent)
}

// clearZeros follows other programs, which write 0 for "none".
func (r *Result) clearZeros(s *sheet, column string) {
	for k, row := range s.Rows {
		if s.Cell(row, column) == "0" {
			s.Set(k, column, "")
			r.Converted(s.File, "a 0 under %q is taken as none.", s.headers[column])
		}
	}
}

// factorOf returns what a column is multiplied by at a bus of some voltage, besides its unit's factor and its length.
func (r *Result) factorOf(s *sheet, c conversion) (factorAt func(kv float64) float64, how string) {
	if c.from.Per == unit.Length {
		how = " with each line's length"
	}
	switch c.from.Of {
	case unit.PerUnit:
		base := cmp.Or(c.baseMVA, unit.BaseIn(s.title), r.baseMVA)
		for _, other := range s.pending {
			base = cmp.Or(base, other.baseMVA)
		}
		if base == 0 {
			base = cmp.Or(r.AskNumber(dialog.Question{Key: dialog.Key{Choice: dialog.BaseMVA, Of: s.File}, File: s.File, Text: fmt.Sprintf("%q is per unit. What is the base power, in MVA?", c.header)}), 1)
		}
		return func(kv float64) float64 {
			switch c.unit.Of {
			case unit.Impedance:
				return kv * kv / base
			case unit.Admittance:
				return 1e6 * base / (kv * kv)
			}
			return 1000 * base
		}, fmt.Sprintf("%s on a base of %v MVA", how, base)
	case unit.Capacitance, unit.Inductance:
		q := dialog.Question{Key: dialog.Key{Choice: dialog.Frequency}, File: s.File, Default: "50", Text: fmt.Sprintf("%q needs the grid's frequency.", c.header),
			Options: []dialog.Option{{Value: "50", Label: "50 Hz"}, {Value: "60", Label: "60 Hz"}}}
		hertz := r.AskNumber(q)
		if r.Answer(q.Key) == "" {
			r.Assumed(s.File, "For 60 Hz, answer with --frequency 60.", "the frequency is taken as 50 Hz.")
		}
		return func(float64) float64 { return 2 * math.Pi * hertz }, fmt.Sprintf("%s at %v Hz", how, hertz)
	case unit.Current:
		return func(kv float64) float64 { return math.Sqrt(3) * kv }, " as √3 × base_kv × current"
	case unit.Voltage:
		return func(kv float64) float64 { return 1 / kv }, " as a share of base_kv"
	}
	return func(float64) float64 { return 1 }, how
}

// applyPowerFactor gives loads their reactive part, and takes the active part of those in kVA.
func (r *Result) applyPowerFactor(s *sheet, isApparent bool) {
	hasColumn := s.Column(powerFactor) >= 0
	if !isApparent && (!hasColumn || s.Column("load_kvar") >= 0) {
		return
	}
	shared := 0.0
	if !hasColumn {
		shared = r.AskNumber(dialog.Question{Key: dialog.Key{Choice: dialog.PowerFactor, Of: s.File}, File: s.File, Text: "the loads are apparent power. What is their power factor?"})
	}
	hadKvar := s.Column("load_kvar") >= 0
	for k, row := range s.Rows {
		factor, load := cmp.Or(shared, s.number(row, powerFactor)), s.number(row, "load_kw")
		if load == 0 || !hasColumn && shared == 0 {
			continue
		}
		if !(factor > 0 && factor <= 1) {
			r.Fail(s.File, row.Number, cmp.Or(s.headers[powerFactor], powerFactor), "Give one above 0, up to 1.", "this load has no power factor that can be used.")
			continue
		}
		if isApparent {
			load *= factor
			s.Set(k, "load_kw", table.Converted(load))
		}
		if !hadKvar {
			s.Set(k, "load_kvar", table.Converted(load*math.Tan(math.Acos(factor))))
		}
	}
	s.Remove(powerFactor)
	r.Converted(s.File, "the reactive loads follow from the power factor, which is taken as lagging.")
}

func (r *Result) addExtras(buses *sheet) {
	hasLoads := buses != nil && buses.Column("load_kw") >= 0
	for _, s := range r.extras {
		switch {
		case s.generatorType != "":
			r.addGenerators(s)
		case buses == nil:
		case hasLoads && !buses.isMade:
			r.LeftOut(s.File, "Keep the loads in one of the two.", "%s has loads too, so this table has no effect.", buses.File)
		default:
			r.addLoads(buses, s)
		}
	}
}

func (r *Result) addLoads(buses, loads *sheet) {
	place := map[string]int{}
	for k, row := range buses.Rows {
		place[buses.Cell(row, "bus")] = k
	}
	r.own(busesFile)
	for _, row := range loads.Rows {
		name := loads.Cell(row, "bus")
		k, found := place[name]
		if !found {
			r.Fail(loads.File, row.Number, cmp.Or(loads.headers["bus"], "bus"), "Add it there, or correct the name.", "there is no bus %q in %s.", name, buses.File)
			continue
		}
		for _, column := range []string{"load_kw", "load_kvar"} {
			if cell := loads.Cell(row, column); cell != "" && !table.IsNumber(cell) {
				r.Fail(loads.File, row.Number, cmp.Or(loads.headers[column], column), "Write digits only, such as 12.5.", "%q is not a number.", cell)
			}
			buses.Set(k, column, table.Converted(buses.number(buses.Rows[k], column)+loads.number(row, column)))
		}
		if profile, first := loads.Cell(row, "load_profile"), buses.Cell(buses.Rows[k], "load_profile"); first != "" && profile != "" && profile != first {
			r.Fail(loads.File, row.Number, "", "Give it a bus of its own, behind a line with no impedance.", "bus %s has another load, which follows the series %q.", name, first)
		} else if profile != "" {
			buses.Set(k, "load_profile", profile)
		}
	}
	r.Converted(loads.File, "its loads are added to those of their buses.")
	r.noteOtherColumns(loads)
}

func (r *Result) noteOtherColumns(s *sheet) {
	others := slices.DeleteFunc(slices.Clone(s.Columns), func(column string) bool {
		return column == "" || study.IsNoteColumn(column) || slices.ContainsFunc(s.targets(), func(t target) bool { return t.Name == table.Key(column) })
	})
	if len(others) > 0 {
		r.LeftOut(s.File, "If they matter, apply them to the values.", "these columns have no effect: %s.", study.ListNames(others, 8))
	}
}

func (r *Result) addGenerators(s *sheet) {
	generators := r.own(generatorsFile)
	if len(generators.Rows) == 0 {
		generators.File, generators.isMade = s.File, true
	}
	for _, row := range s.Rows {
		pairs := []string{"generator", "", "type", s.generatorType}
		if s.generatorType != "hydro" {
			pairs = append(pairs, "profile", s.generatorType)
		}
		for i, column := range s.Columns {
			if column != "" && row.Cells[i] != "" {
				pairs = append(pairs, column, row.Cells[i])
			}
		}
		generators.Append(pairs...)
	}
}
