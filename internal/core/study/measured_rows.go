package study

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gridwright/internal/core/table"
)

var timeLayouts = []string{time.RFC3339, "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly}

// measuredRows reads the times, which are the sheet's first field, and each other field's values, with NaN for none.
// It holds no cells, since there may be tens of millions. The timeline is nil if the table cannot be used.
func (r *reader) measuredRows(s *table.Stream, sheet *Sheet) (*timeline, [][]float64) {
	columns, complete := r.findColumns(&s.Table, sheet)
	if !complete {
		return nil, nil
	}
	lines := s.Lines()
	if lines*len(columns) > MostMeasuredValues {
		r.problems.Add(TooManyValues(s.File, lines, len(columns)-1))
		return nil, nil
	}
	var clean *table.Writer // nil if the rows are clean as they are
	mark := s.Mark
	if !s.Plain() {
		clean = table.NewWriter(s.Columns...)
		for row := range s.All(new(table.Problems)) {
			for _, column := range columns[1:] {
				if column >= 0 {
					mark.Observe(row.Cells[column])
				}
			}
		}
	} else {
		mark = table.DecimalPoint
	}
	l, values := &timeline{problems: &r.problems}, make([][]float64, len(columns))
	for i := 1; i < len(values); i++ {
		values[i] = make([]float64, 0, lines)
	}
	for row := range s.All(&r.problems) {
		l.rows, l.texts = append(l.rows, row.Number), append(l.texts, strings.Clone(row.Cells[columns[0]]))
		for i := 1; i < len(columns); i++ {
			if columns[i] < 0 {
				continue
			}
			cell, field := &row.Cells[columns[i]], &sheet.Fields[i]
			v, err := mark.Parse(*cell)
			if err != nil || !field.Range.holds(v) {
				if _, wrong := field.clean(*cell, mark); wrong != nil && !table.IsMissing(*cell) {
					l.at(len(l.rows)-1).fail(field.Name, wrong.message, wrong.remedy)
				}
				v, *cell = math.NaN(), ""
			} else if clean != nil {
				*cell = table.Number(v)
			}
			values[i] = append(values[i], v)
		}
		if clean != nil {
			clean.Row(row.Cells...)
		}
	}
	if clean != nil {
		r.clean[sheet.File] = clean.Bytes()
	} else {
		r.clean[sheet.File] = s.Verbatim()
	}
	return l, values
}

func (l *timeline) parseTimes() (times []time.Time, ok bool) {
	layouts, faults := slices.Clone(timeLayouts), 0
	for k := 0; k < len(l.texts) && faults < table.MostFaults; k++ {
		text, found := strings.Replace(l.texts[k], " ", "T", 1), false
		for i := 0; i < len(layouts) && !found; i++ {
			if at, err := time.Parse(layouts[i], text); err == nil {
				times, found = append(times, at), true
				layouts[0], layouts[i] = layouts[i], layouts[0] // the next row is most likely the same
			}
		}
		if found {
			continue
		}
		if faults++; text == "" {
			l.at(k).fail("time", "the cell is empty.", "Fill it in. "+timeField.Help)
		} else {
			l.at(k).fail("time", fmt.Sprintf("%q is not a time that can be read.", l.texts[k]), "Write it as 2024-01-17 18:30, with an offset such as +01:00 if you have one.")
		}
	}
	return times, faults == 0
}
