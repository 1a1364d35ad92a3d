package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gridwright/internal/core/table"
)

// record is one row with its cells cleaned, in the order of its sheet's fields.
// A cell that was wrong is empty, so that reading goes on and finds the other problems too.
type record struct {
	sheet    *Sheet
	row      int
	cells    []string
	damaged  bool            // a cell was wrong, so checks across cells would only mislead
	places   []table.Problem // settings only: each key has a row of its own
	problems *table.Problems
}

func (r record) given(name string) bool { return r.cells[r.sheet.index(name)] != "" }

// firstGiven picks which of two conflicting fields to blame.
func (r record) firstGiven(name, other string) string {
	if r.given(name) {
		return name
	}
	return other
}

func (r record) text(name string) string {
	i := r.sheet.index(name)
	if r.cells[i] == "" {
		return r.sheet.Fields[i].Default
	}
	return r.cells[i]
}

func (r record) numberOr(name string, unset float64) float64 {
	if v, err := strconv.ParseFloat(r.text(name), 64); err == nil {
		return v
	}
	return unset
}

func (r record) number(name string) float64 { return r.numberOr(name, 0) }
func (r record) whole(name string) int      { return int(r.number(name)) }

// numbers reads a field of the kind Numbers.
func (r record) numbers(name string) (values []float64) {
	for text := range strings.FieldsSeq(r.text(name)) {
		v, _ := strconv.ParseFloat(text, 64) // cleaned already
		values = append(values, v)
	}
	return values
}

func (r record) problem(name, message, remedy string) table.Problem {
	p := table.Problem{File: r.sheet.File, Row: r.row, Column: name}
	if r.places != nil && r.places[r.sheet.index(name)].File != "" {
		p = r.places[r.sheet.index(name)]
	}
	p.Message, p.Remedy = message, remedy
	return p
}

func (r record) fail(name, message, remedy string) { r.problems.Add(r.problem(name, message, remedy)) }

func (r record) warn(name, message, remedy string) {
	p := r.problem(name, message, remedy)
	p.Warning = true
	r.problems.Add(p)
}

// require reports a conflict between a row's cells.
func (r record) require(ok bool, name, message, remedy string) {
	if !ok && !r.damaged {
		r.fail(name, message, remedy)
	}
}

// open reads a sheet's file. It returns nil if the file is absent or has no header.
func (r *reader) open(sheet *Sheet) *table.Table {
	if s := r.stream(sheet); s != nil {
		return s.Collect(&r.problems)
	}
	return nil
}

func (r *reader) stream(sheet *Sheet) *table.Stream {
	data, present := r.files[sheet.File]
	if !present {
		if sheet.Required {
			r.problems.Add(table.Problem{File: sheet.File, Message: "the file is missing.", Remedy: "Add it; the template shows its columns."})
		}
		return nil
	}
	known := sheet.names()
	if sheet == &profileSheet {
		known = append(known, timeField.Name)
	}
	return table.Open(sheet.File, data, known, &r.problems)
}

// records reads and cleans a sheet's rows. It returns false if a file that is there, or should be, cannot be used.
func (r *reader) records(sheet *Sheet) ([]record, bool) {
	t := r.open(sheet)
	if t == nil {
		_, present := r.files[sheet.File]
		return nil, !present && !sheet.Required
	}
	r.warnOfUnknownColumns(t, sheet)
	return r.cleanRows(t, sheet)
}

// IsNoteColumn reports whether a header says that its column is for people to read.
func IsNoteColumn(column string) bool {
	return slices.Contains([]string{"note", "comment", "remark", "description"}, strings.TrimSuffix(table.Key(column), "s"))
}

func (r *reader) warnOfUnknownColumns(t *table.Table, sheet *Sheet) {
	absent := slices.DeleteFunc(sheet.names(), func(name string) bool { return t.Column(name) >= 0 })
	for _, column := range t.Columns {
		if column != "" && !IsNoteColumn(column) && !slices.ContainsFunc(sheet.Fields, func(f Field) bool { return table.Key(f.Name) == table.Key(column) }) {
			r.problems.Add(table.Problem{File: t.File, Row: t.HeaderRow, Column: column, Warning: true,
				Message: "this column is not part of the format, so it has no effect.",
				Remedy:  table.Suggest(column, absent, "If it is more than a note, give it a name from docs/format.md.")})
		}
	}
}

// findColumns returns each field's position, or -1, and gives those columns their standard names.
func (r *reader) findColumns(t *table.Table, sheet *Sheet) (columns []int, complete bool) {
	columns, complete = make([]int, len(sheet.Fields)), true
	for i, field := range sheet.Fields {
		if columns[i] = t.Column(field.Name); columns[i] >= 0 {
			t.Columns[columns[i]] = field.Name
		} else if field.Required {
			complete = false
			r.problems.Add(table.Problem{File: t.File, Row: t.HeaderRow, Column: field.Name, Message: "the column is missing.", Remedy: "Add it. " + field.Help})
		}
	}
	return columns, complete
}

// cleanRows checks every cell, and rewrites the table in its standard spelling as the case's clean copy.
func (r *reader) cleanRows(t *table.Table, sheet *Sheet) ([]record, bool) {
	columns, complete := r.findColumns(t, sheet)
	if !complete {
		return nil, false
	}
	mark := t.Mark
	for i, field := range sheet.Fields {
		for k := 0; k < len(t.Rows) && columns[i] >= 0 && field.numeric(); k++ {
			mark.Observe(t.Rows[k].Cells[columns[i]])
		}
	}
	records := make([]record, len(t.Rows))
	for k, row := range t.Rows {
		rec := record{sheet: sheet, row: row.Number, cells: make([]string, len(columns)), problems: &r.problems}
		for i, column := range columns {
			if column < 0 {
				continue
			}
			var wrong *fault
			if rec.cells[i], wrong = sheet.Fields[i].clean(row.Cells[column], mark); wrong != nil {
				rec.damaged = true
				rec.fail(sheet.Fields[i].Name, wrong.message, wrong.remedy)
			}
			row.Cells[column] = rec.cells[i]
		}
		records[k] = rec
	}
	r.clean[sheet.File] = t.Bytes()
	return records, true
}

// uniqueNames remembers the row in which each name first stood.
type uniqueNames map[string]int

// claim reports a name that an earlier row already has.
func (u uniqueNames) claim(r record, column, name string) bool {
	if first, taken := u[name]; taken {
		r.fail(column, fmt.Sprintf("%q is already in row %d.", r.text(column), first), "Give each its own name, or remove one row.")
		return false
	}
	u[name] = r.row
	return true
}
