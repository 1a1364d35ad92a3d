package intake

import (
	"math"
	"slices"

	"gridwright/internal/core/intake/series"
	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/table"
)

// completeDays converts the series of weighted days whose headers state units, and adds those that are assumed.
func (r *Result) completeDays(days *sheet) {
	if days.Columns == nil {
		return
	}
	for _, s := range r.needs() {
		if days.Column(s.Name) >= 0 {
			continue
		}
		days.readRows()
		i := slices.IndexFunc(days.Columns, func(header string) bool { return unit.Split(header).Stem == unit.Stem(s.Name) })
		if i < 0 {
			if r.assumes(&s, true) {
				r.assumeInDays(days, s)
			}
			continue
		}
		r.convertDayColumn(days, i, s)
	}
	if days.changed {
		r.Problems, days.faults = append(r.Problems, days.faults...), nil
	}
}

func (r *Result) convertDayColumn(days *sheet, column int, s Series) {
	header := days.Columns[column]
	steps, values := map[string]float64{}, make([]float64, len(days.Rows))
	dayOf := func(row table.Row) string {
		return days.Cell(row, "year") + "\n" + days.Cell(row, "day") + "\n" + days.Cell(row, "scenario")
	}
	for k, row := range days.Rows {
		steps[dayOf(row)]++
		var err error
		if values[k], err = table.DecimalPoint.Parse(row.Cells[column]); err != nil {
			values[k] = math.NaN()
		}
	}
	s.File, s.Column, s.from = days.File, header, &candidate{Column: series.Column{Header: unit.Split(header), Name: header}}
	parts := []series.Part{{Values: values}}
	factor, _, ok := r.scaleOf(&s, parts, func() {
		for k, row := range days.Rows {
			values[k] *= steps[dayOf(row)] / 24
		}
	})
	for k, row := range days.Rows {
		if ok && !math.IsNaN(values[k]) {
			row.Cells[column] = table.Converted(values[k] * factor)
		}
	}
	days.Columns[column], days.headers[s.Name], days.changed = s.Name, header, true
}
