// Package series reads measured series from files as their publishers write them, and joins them in time.
package series

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Source is one file of series.
type Source struct {
	File    string
	Columns []Column // those of numbers, other than the time's

	// The rest is known after ReadTimes. Times are the starts of the steps in order, as seconds since 1970 on a clock
	// that is never changed for summer.
	Times   []int64
	Step    int64
	Offset  int  // of that clock from UTC
	Zoned   bool // the offset is known
	Undated bool // the year, if not the date, is made up
	// Repaired means that the times are more than ISO times in order, from 5 to 60 minutes apart.
	Repaired bool

	stream  *table.Stream
	faults  table.Problems // of the header
	layout  layout
	numbers dialog.Numbers
	places  []int   // for each reading in the file's order: its place in Times, or -1
	lengths []int64 // of each step
	skipped map[int]bool
}

// Column is one series of a source.
type Column struct {
	unit.Header
	Name  string
	Empty bool  // in the first rows, at least
	cells []int // one, unless each row is a day with a column for each step
}

// Dated reports whether the file has a column of dates or times.
func (s *Source) Dated() bool {
	return s.layout.date >= 0 || s.layout.clock >= 0 || s.layout.count >= 0
}

// TimeColumn is the header of the column with the dates, if that alone gives the time.
func (s *Source) TimeColumn() string {
	if s.layout.date < 0 || s.layout.clock >= 0 || s.layout.period >= 0 || s.layout.across != nil {
		return ""
	}
	return s.stream.Columns[s.layout.date]
}

// Lines is the most rows that the file can have.
func (s *Source) Lines() int { return s.stream.Lines() }

// Simple reports whether table.Open would find the same header, and the same numbers below it.
func (s *Source) Simple() bool {
	return !s.Repaired && !s.layout.twoHeaders && len(s.skipped) == 0 && !s.layout.unitCells && !slices.ContainsFunc(s.Columns, func(c Column) bool { return c.Name != s.stream.Columns[c.cells[0]] })
}

// sampleLines is how much of a file is looked at to tell its layout.
const sampleLines = 300

// Recognise finds the header and the columns of a decoded text. It returns nil if there is no block of numbers.
func Recognise(file string, text []byte) *Source {
	lines := table.Head(text, sampleLines)
	b, found := findBlock(lines)
	if !found {
		return nil
	}
	s := &Source{File: file}
	header, columns := b.header(lines)
	if s.stream = table.NewStream(file, text, header, b.delimiter, columns, &s.faults); s.stream == nil {
		return nil
	}
	s.layout.twoHeaders = columns != nil
	var sample [][]string
	for row := range s.stream.All(new(table.Problems)) {
		if sample = append(sample, slices.Clone(row.Cells)); len(sample) == sampleLines {
			break
		}
	}
	s.classify(sample)
	if len(s.Columns) == 0 {
		return nil
	}
	return s
}

// Values returns each column's values at Times, with NaN where there is none. It returns nil if a cell is wrong.
func (s *Source) Values(columns []Column, log *dialog.Log) [][]float64 {
	if len(columns)*len(s.Times) > study.MostMeasuredValues {
		log.Problems.Add(study.TooManyValues(s.File, len(s.Times), len(columns)))
		return nil
	}
	const mostFaults = 25
	values, faults, next := make([][]float64, len(columns)), 0, 0
	for i := range values {
		values[i] = make([]float64, len(s.Times))
	}
	for row := range s.stream.All(new(table.Problems)) {
		if s.skipped[row.Number] {
			continue
		}
		for i := range columns {
			for k, cell := range columns[i].cells {
				v, ok := s.value(row.Cells[cell], &columns[i])
				if place := s.places[next+k]; place >= 0 {
					values[i][place] = v
				}
				if !ok {
					log.Fail(s.File, row.Number, s.stream.Columns[cell], "Write digits only, such as 12.5, or leave the cell empty.", "%q is not a number.", row.Cells[cell])
					if faults++; faults == mostFaults {
						return nil
					}
				}
			}
		}
		next += max(len(s.layout.across), 1)
	}
	if faults > 0 {
		return nil
	}
	return values
}

func (s *Source) value(cell string, c *Column) (float64, bool) {
	v, err := s.numbers.Mark.Parse(cell)
	if err == nil {
		return v, true
	}
	if number, u := unit.InCell(cell); u.Text != "" && (u.Text == c.Unit.Text || u.Is(unit.Money) && u.Factor == 1 || u.Is(c.Unit.Of) && u.Factor == c.Unit.Factor) {
		v, err = s.numbers.Mark.Parse(number)
		return v, err == nil
	}
	return math.NaN(), table.IsMissing(cell)
}

// PerHour turns the energy of each step into its mean power.
func (s *Source) PerHour(values []float64) {
	for i := range values {
		values[i] *= hour / float64(s.lengths[i])
	}
}

// End is when the last step ends.
func (s *Source) End() int64 { return s.Times[len(s.Times)-1] + s.lengths[len(s.Times)-1] }

// Span says in words which times the source covers.
func (s *Source) Span() string {
	steps := fmt.Sprintf("%s of %s", study.Count(len(s.Times), "step", "steps"), Duration(s.Step))
	if s.Undated {
		return steps + ", of no particular year"
	}
	text := fmt.Sprintf("%s, from %s to %s", steps, Moment(s.Times[0]), Moment(s.Times[len(s.Times)-1]))
	if s.Zoned {
		text += " UTC" + strings.TrimPrefix(Offset(s.Offset), "+00:00")
	}
	return text
}

// Duration writes a step's length.
func Duration(seconds int64) string {
	if seconds >= hour {
		return study.Figure(float64(seconds)/hour) + " h"
	}
	return study.Figure(float64(seconds)/minute) + " min"
}
