package intake

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// conversion is a column, the field that it is, and the unit that it is in.
type conversion struct {
	target
	column  int
	header  string
	from    unit.Unit // with no Text if it is the field's own
	baseMVA float64
}

// scale returns the factor from a unit to the field's own, if that is all there is to it.
func (t *target) scale(u unit.Unit) (float64, bool) {
	own := t.unit
	isShare := own.Of == unit.Plain && t.Range.Max <= 100 && t.Kind != study.Whole
	switch {
	case u.Text == "" || strings.EqualFold(u.Text, own.Text):
		return 1, true
	case u.Of == own.Of && u.Per == own.Per, isShare && u.Is(unit.PerUnit), own.Of == unit.Plain && !isShare && u.Is(unit.Money),
		t.Name == "p_max_kw" && u.Is(unit.Apparent), t.Name == "rating_kva" && u.Is(unit.Active), own.Is(unit.Reactive) && t.Name == "shunt_kvar" && u.Is(unit.Apparent):
		return u.Factor / own.Factor, true
	}
	return 0, false
}

// needsMore reports whether a unit gives the field only with other data: a length, a voltage, a base or a frequency.
func (t *target) needsMore(u unit.Unit) bool {
	whole := u.Per == unit.Plain || u.Per == unit.Length
	switch t.Name {
	case "r_ohm":
		return whole && (u.Of == unit.Impedance || u.Of == unit.PerUnit)
	case "x_ohm":
		return whole && (u.Of == unit.Impedance || u.Of == unit.PerUnit || u.Of == unit.Inductance)
	case "b_us":
		return whole && (u.Of == unit.Admittance || u.Of == unit.PerUnit || u.Of == unit.Capacitance)
	case "rating_kva":
		return u.Is(unit.Current, unit.PerUnit)
	case "load_kw":
		return u.Is(unit.Apparent, unit.PerUnit)
	case "load_kvar", "shunt_kvar":
		return u.Is(unit.PerUnit)
	case "v_min_pu", "v_max_pu":
		return u.Is(unit.Voltage)
	}
	return false
}

func (t *target) takes(u unit.Unit) bool {
	_, scales := t.scale(u)
	return scales || t.needsMore(u)
}

// usualUnits are offered where a header states none.
var usualUnits = map[string]string{"Ω": "ohm ohm/km ohm/mile pu %", "µS": "uS uS/km nF/km S pu", "kW": "kW MW W kVA MVA pu", "kvar": "kvar Mvar var pu", "kVA": "kVA MVA A kA",
	"kV": "kV V", "km": "km m mile ft", "kWh": "kWh MWh", "A": "A kA", "Ω/km": "ohm/km ohm/mile", "µS/km": "uS/km", "per kWh": "/kWh /MWh", "per kW": "/kW /MW"}

// matchColumns gives the columns the format's names. Those that have them already go first.
func (r *Result) matchColumns(s *sheet) (columns []conversion) {
	targets, taken, byName := s.targets(), map[string]string{}, map[string]bool{}
	for _, t := range targets {
		if i := s.Column(t.Name); i >= 0 {
			columns, taken[t.Name], byName[t.Name] = append(columns, conversion{target: t, column: i, header: s.Columns[i]}), s.Columns[i], true
			s.changed = s.changed || t.Name == powerFactor
		}
	}
	if s.file == profilesFile || s.file == "correlations.csv" {
		defer func() { columns = append(columns, seriesColumns(s, columns)...) }()
	}
	var renamed []string
	for i, header := range s.Columns {
		if header == "" || byName[table.Key(header)] || s.file == "correlations.csv" {
			continue
		}
		h := unit.Split(header)
		named := slices.DeleteFunc(slices.Clone(targets), func(t target) bool { return !t.isNamed(header, h) })
		if len(named) == 0 || !slices.ContainsFunc(s.Rows, func(row table.Row) bool { return row.Cells[i] != "" }) && !named[0].Required {
			continue
		}
		c, ok := r.matchColumn(s, i, h, named, byName)
		if !ok || byName[c.Name] {
			continue
		}
		if first, twice := taken[c.Name]; twice {
			if c.isNumeric() || c.Name != s.spec.Fields[0].Name {
				r.Fail(s.File, s.HeaderRow, header, "Remove or rename one.", "this column and %q are both %s.", first, c.Name)
			}
			continue
		}
		s.Columns[i], s.headers[c.Name], taken[c.Name], s.changed = c.Name, header, header, true
		columns, renamed = append(columns, c), append(renamed, fmt.Sprintf("%q is %s", header, c.Name))
	}
	if renamed != nil {
		r.Converted(s.File, "%s.", study.ListNames(renamed, 30))
	}
	return columns
}

func (r *Result) matchColumn(s *sheet, i int, h unit.Header, named []target, byName map[string]bool) (conversion, bool) {
	header := s.Columns[i]
	c := conversion{target: named[0], column: i, header: header, from: h.Unit, baseMVA: h.BaseMVA}
	if at := slices.IndexFunc(named, func(t target) bool { return spells(header, t.Name) }); at >= 0 {
		c.target, c.from = named[at], unit.Unit{}
		return c, true
	}
	if !c.isNumeric() {
		c.from = unit.Unit{}
		return c, true
	}
	if !slices.ContainsFunc(named, func(t target) bool { return !byName[t.Name] }) {
		return c, false
	}
	key := dialog.Key{Choice: dialog.Unit, Of: s.File + ":" + header}
	if c.from.Text == "" && len(s.Rows) > 0 { // the cells may state it
		if _, u := unit.InCell(s.Rows[0].Cells[i]); u.Text != "" {
			c.from = u
		}
	}
	switch at := slices.IndexFunc(named, func(t target) bool { return unit.Stem(t.Name) == h.Stem }); {
	case c.from.Text != "":
	case h.Unknown != "" && r.Chosen(key) == "" && !strings.EqualFold(h.Unknown, c.Unit):
		r.Fail(s.File, s.HeaderRow, header, fmt.Sprintf("Name the column %s if it is in that unit, or state a unit from docs/import.md.", c.Name), "%q is not a unit that is known.", h.Unknown)
		return c, false
	case at >= 0 && h.Unknown == "":
		c.target = named[at]
	case usualUnits[c.Unit] != "":
		if byName[c.Name] {
			return c, false
		}
		q := dialog.Question{Key: key, File: s.File, Row: s.HeaderRow, Text: fmt.Sprintf("the column %q states no unit. Which is it in?", header)}
		for name := range strings.FieldsSeq(usualUnits[c.Unit]) {
			if u, _ := unit.Parse(name); c.takes(u) {
				q.Options = append(q.Options, dialog.Option{Value: name, Label: name})
			}
		}
		if q.Options = append(q.Options, dialog.Option{Value: "none", Label: "Leave the column out"}); r.Chosen(key) == "" {
			q.Answer = r.Chosen(dialog.Key{Choice: dialog.Unit, Of: header})
		}
		answer := r.Ask(q)
		if answer == "none" || answer == "" {
			return c, false
		}
		c.from, _ = unit.Parse(answer)
	}
	if at := slices.IndexFunc(named, func(t target) bool { return t.takes(c.from) }); at >= 0 && c.from.Text != "" {
		c.target = named[at]
	} else if c.from.Text != "" {
		if !byName[c.Name] && (c.Required || unit.Split(c.Name).Stem == h.Stem && s.file != linesFile) {
			r.Fail(s.File, s.HeaderRow, header, "Convert it, or rename the column if it is only a note.", "%s cannot be in %s.", c.Name, c.from.Text)
		}
		return c, false
	}
	return c, true
}

// spells reports whether a header is a name with other spaces and brackets, and no sign of a unit besides.
func spells(header, name string) bool {
	return unit.Stem(header) == unit.Stem(name) && !strings.ContainsAny(header, "%¢")
}

// seriesColumns returns the columns that hold series, which keep their names.
func seriesColumns(s *sheet, fields []conversion) (columns []conversion) {
	for i, header := range s.Columns {
		if header != "" && !study.IsNoteColumn(header) && !slices.ContainsFunc(fields, func(c conversion) bool { return c.column == i }) {
			columns = append(columns, conversion{target: target{Field: study.Field{Name: header, Kind: study.Number, Range: study.Range{Max: 1}}, unit: unit.Unit{Factor: 1}}, column: i, header: header})
			if table.Key(header) == "price" {
				columns[len(columns)-1].Range.Max = math.Inf(1)
			}
		}
	}
	return columns
}

var statusWords = map[string]string{"1": "closed", "true": "closed", "yes": "closed", "on": "closed", "in_service": "closed", "nc": "closed",
	"0": "open", "false": "open", "no": "open", "off": "open", "out_of_service": "open", "normally_open": "open", "normally_closed": "closed"}

var yesNoWords = map[string]string{"1": "yes", "y": "yes", "ja": "yes", "wahr": "yes", "0": "no", "n": "no", "nein": "no", "falsch": "no"}

// convertCells writes a column in the field's unit and with a decimal point, as far as that needs no other table.
// A cell that is no number stays as it is, for the study to name.
func (r *Result) convertCells(s *sheet, c conversion) {
	factor, scales := c.scale(c.from)
	if !scales {
		factor, s.pending = 1, append(s.pending, c)
	} else if factor != 1 {
		r.Converted(s.File, "%q is in %s, and is multiplied by %s.", c.header, c.from.Text, table.Converted(factor))
	} else if c.from.Is(unit.Apparent, unit.Active) && c.from.Of != c.unit.Of {
		r.Converted(s.File, "%q is in %s, which is taken as %s.", c.header, c.from.Text, c.Unit)
	}
	for _, row := range s.Rows {
		cell := &row.Cells[c.column]
		was := *cell
		switch {
		case was == "":
			continue
		case c.Kind == study.Choice && s.file == linesFile && c.Name == "status":
			*cell = cmp.Or(statusWords[table.Key(was)], was)
		case c.Kind == study.Choice && slices.Contains(c.Choices, "yes"):
			*cell = cmp.Or(yesNoWords[table.Key(was)], was)
		case !c.isNumeric():
		case table.IsNumber(was) && factor == 1: // another spelling is no change, but must match the cells that are
			v, _ := s.numbers.Mark.Parse(was)
			*cell = table.Number(v)
			continue
		default:
			*cell = c.converted(was, factor, scales, s.numbers.Mark)
		}
		s.changed = s.changed || *cell != was
	}
}

func (c *conversion) converted(cell string, factor float64, scales bool, mark table.DecimalMark) string {
	if c.Name == "hour" {
		var hours, minutes int
		if n, _ := fmt.Sscanf(cell, "%d:%2d", &hours, &minutes); n == 2 && minutes < 60 {
			return table.Converted(float64(hours) + float64(minutes)/60)
		}
	}
	number, u := unit.InCell(cell)
	v, err := mark.Parse(number)
	switch own, ownScales := c.scale(u); {
	case err != nil:
		return cell
	case u.Text == "" || u.Text == c.from.Text:
	case u.Is(unit.Money) && (c.unit.Of == unit.Money || ownScales) && c.from.Text == "":
		factor = u.Factor
	case u.Is(unit.Money) && u.Factor == 1 && c.from.Of == unit.Money:
	case ownScales && scales:
		factor = own
	default:
		return cell
	}
	return table.Converted(v * factor)
}
