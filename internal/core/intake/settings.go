package intake

import (
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// settingFor finds a setting by its key, by the page's label for it, or by either with a unit.
func settingFor(key string) (c conversion, found bool) {
	fields := study.SettingsSheet.Fields
	if i := slices.IndexFunc(fields, func(f study.Field) bool { return f.Name == table.Key(key) }); i >= 0 {
		return conversion{target: targetOf(fields[i], "")}, true
	}
	h := unit.Split(key)
	for _, f := range fields {
		t := targetOf(f, unit.Stem(f.Label))
		_, scales := t.scale(h.Unit)
		switch {
		case spells(key, f.Name), spells(key, f.Label) && f.Label != "" && usualUnits[f.Unit] == "":
			return conversion{target: t}, true
		case h.Unit.Text != "" && scales && t.isNumeric() && t.isNamed(key, h):
			return conversion{target: t, from: h.Unit}, true
		}
	}
	return c, false
}

func (r *Result) convertSettings(s *sheet) {
	key, value := s.Column("key"), s.Column("value")
	if key < 0 || value < 0 {
		return
	}
	s.Rows = slices.DeleteFunc(s.Rows, func(row table.Row) bool {
		isBase := unit.Stem(row.Cells[key]) == "basemva"
		if isBase {
			r.baseMVA, _ = table.UnknownMark.Parse(row.Cells[value])
			s.changed = true
		}
		return isBase
	})
	conversions := make([]conversion, len(s.Rows))
	s.numbers = dialog.Numbers{Mark: s.Mark}
	for k, row := range s.Rows {
		c, found := settingFor(row.Cells[key])
		if found && c.Name != table.Key(row.Cells[key]) {
			r.Converted(s.File, "%q is %s.", row.Cells[key], c.Name)
			row.Cells[key], s.changed = c.Name, true
		}
		if stated := s.Cell(row, "unit"); c.isNumeric() && c.from.Text == "" && !table.IsMissing(stated) {
			if u, known := unit.Parse(stated); known {
				if _, scales := c.scale(u); scales {
					c.from = u
				} else if c.Unit != "" {
					r.Fail(s.File, row.Number, "unit", "Convert the value to "+c.Unit+".", "%s cannot be in %s.", c.Name, stated)
				}
			}
		}
		for _, part := range c.parts(row.Cells[value]) {
			number, _ := unit.InCell(part)
			s.numbers.Observe(row.Number, number)
		}
		conversions[k] = c
	}
	asked, settled := s.numbers.Settle(&r.Log, s.File, s.delimiter)
	if s.changed = s.changed || asked; !settled {
		return
	}
	for k, c := range conversions {
		factor, _ := c.scale(c.from)
		cell := &s.Rows[k].Cells[value]
		parts, isConverted := c.parts(*cell), false
		for i, part := range parts {
			if v, err := s.numbers.Mark.Parse(part); err == nil && factor == 1 {
				parts[i] = table.Number(v)
			} else if parts[i] = c.converted(part, factor, true, s.numbers.Mark); parts[i] != part {
				isConverted = true
			}
		}
		if isConverted {
			r.Converted(s.File, "%s of %s is %s.", c.Name, strings.TrimSpace(*cell+" "+c.from.Text), strings.Join(parts, " "))
		}
		if s.changed = s.changed || isConverted; parts != nil {
			*cell = strings.Join(parts, " ")
		}
	}
}

// parts returns the numbers of a setting's cell.
func (c *conversion) parts(cell string) []string {
	switch _, u := unit.InCell(cell); {
	case !c.isNumeric() || cell == "":
		return nil
	case c.Kind == study.Numbers && u.Text == "":
		return strings.Fields(strings.ReplaceAll(cell, " %", "%"))
	}
	return []string{cell}
}
