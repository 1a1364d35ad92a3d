package study

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gridwright/internal/core/table"
)

var timeField = Field{Name: "time", Required: true, Help: "Each row needs the time at which its step starts."}

const (
	shortestStep, longestStep = 5 * time.Minute, time.Hour
	// longestFilledGap is short enough for a straight line to pass for the day's shape.
	longestFilledGap = 3 * time.Hour
	longestRecord    = 30 * 366 * 24 * time.Hour
	mostDaysLost     = 0.1
)

// timeline places a measured table's rows on an even grid that starts at a midnight.
type timeline struct {
	rows     []int    // as the file numbers them
	texts    []string // their times, as written
	slots    []int
	start    time.Time
	step     time.Duration
	problems *table.Problems
}

func (l *timeline) perDay() int { return int(24 * time.Hour / l.step) }

// at is the place of messages about a row.
func (l *timeline) at(i int) record {
	return record{sheet: &profileSheet, row: l.rows[i], problems: l.problems}
}

// readMeasured makes a Day of each whole measured date. Days are cut in the first row's offset from UTC.
func (r *reader) readMeasured(s *table.Stream, settings record) bool {
	r.c.Measured = true
	settings.require(!r.c.Sampling.SyntheticYear, "synthetic_year", "profiles.csv is measured already.", "Set synthetic_year to no.")
	before := len(r.problems)
	sheet := r.withSeries(&s.Table, []Field{timeField}, false)
	line, values := r.measuredRows(s, sheet)
	if line == nil || !line.place() || r.problems[before:].Blocking() {
		return false
	}
	if steps := line.slots[len(line.slots)-1] + 1; steps*len(values) > MostMeasuredValues {
		r.problems.Add(TooManyValues(s.File, steps, len(values)-1))
		return false
	}
	line.warnOfMissingRows()
	columns := make([][]float64, len(r.series))
	for i, use := range r.series {
		if r.fromTariff(i) {
			columns[i] = slices.Repeat(r.c.tariff.over(line.perDay()), line.slots[len(line.slots)-1]/line.perDay()+1)
		} else if use.name != "" && !use.drawn {
			columns[i] = line.column(use.name, values[sheet.index(use.name)])
		}
	}
	days := line.wholeDays(columns)
	for year := 1; year <= r.c.Years; year++ {
		r.c.addYear(year, days)
	}
	return !r.problems[before:].Blocking()
}

// place returns false if the times are not in order on one grid.
func (l *timeline) place() bool {
	if len(l.rows) < 2 {
		l.problems.Add(table.Problem{File: profileSheet.File, Message: "there is less than a day of measurements.", Remedy: "Add a row for each step."})
		return false
	}
	times, ok := l.parseTimes()
	if !ok {
		return false
	}
	counts, firstAt := map[time.Duration]int{}, map[int64]int{times[0].Unix(): l.rows[0]}
	for i := 1; i < len(times); i++ {
		apart := times[i].Sub(times[i-1])
		if first, seen := firstAt[times[i].Unix()]; seen {
			l.at(i).fail("time", fmt.Sprintf("%s is already in row %d.", l.texts[i], first), "Remove one row. If the clocks went back here, write the times with their offsets, or in UTC.")
			ok = false
		} else if apart < 0 {
			l.at(i).fail("time", fmt.Sprintf("%s comes before the %s in row %d.", l.texts[i], l.texts[i-1], l.rows[i-1]), "Sort the rows by time.")
			ok = false
		} else if counts[apart]++; counts[apart] > counts[l.step] {
			l.step = apart
		}
		firstAt[times[i].Unix()] = l.rows[i]
	}
	switch last := len(times) - 1; {
	case !ok:
		return false
	case l.step < shortestStep || l.step > longestStep || 24*time.Hour%l.step != 0:
		l.at(1).fail("time", fmt.Sprintf("the rows are %s minutes apart.", Figure(l.step.Minutes())), "Measured steps last from 5 to 60 minutes, and divide a day evenly.")
		return false
	case times[last].Sub(times[0]) > longestRecord:
		l.at(last).fail("time", "this is more than 30 years after the first row.", "Check the year of the first and the last row.")
		return false
	}
	_, offset := times[0].Zone()
	year, month, day := times[0].Date()
	l.start = time.Date(year, month, day, 0, 0, 0, 0, time.FixedZone("", offset))
	for i, at := range times {
		if at.Sub(times[0])%l.step != 0 {
			l.at(i).fail("time", fmt.Sprintf("%s is not on the %s-minute steps of the other rows.", l.texts[i], Figure(l.step.Minutes())), "Use one step throughout.")
			return false
		}
		l.slots = append(l.slots, int(at.Sub(l.start)/l.step))
	}
	return true
}

func (l *timeline) fills(steps int) bool { return time.Duration(steps)*l.step <= longestFilledGap }

func (l *timeline) warnOfGap(rec record, column, what string, steps int, filled bool) {
	if len(*l.problems) > table.MostFaults {
		return
	}
	message := fmt.Sprintf("%s, %s h in all", what, Figure(float64(steps)*l.step.Hours()))
	if filled {
		rec.warn(column, message+"; the gap is filled with a straight line.", "Add the values if you have them.")
	} else {
		rec.warn(column, message+"; that cannot be filled, so the days that it touches are left out.", "Add the values if those days matter.")
	}
}

func (l *timeline) warnOfMissingRows() {
	for i := 1; i < len(l.slots); i++ {
		if missing := l.slots[i] - l.slots[i-1] - 1; missing > 0 {
			what := fmt.Sprintf("%s between row %d and this one", Count(missing, "step is missing", "steps are missing"), l.rows[i-1])
			l.warnOfGap(l.at(i), "time", what, missing, l.fills(missing))
		}
	}
}

// column returns a series on the grid, with short gaps filled and NaN in the others. It may reuse the values by row.
func (l *timeline) column(name string, byRow []float64) []float64 {
	size := (l.slots[len(l.slots)-1]/l.perDay() + 1) * l.perDay()
	if size == len(byRow) && !slices.ContainsFunc(byRow, math.IsNaN) {
		return byRow
	}
	values := slices.Repeat([]float64{math.NaN()}, size)
	last := -1 // the last row that has a value
	warnOfEmptyCells := func(upTo, steps int, filled bool) {
		if upTo > last+1 {
			what := fmt.Sprintf("%s from here to row %d", Count(upTo-last-1, "cell is empty", "cells are empty"), l.rows[upTo-1])
			l.warnOfGap(l.at(last+1), name, what, steps, filled)
		}
	}
	for i, v := range byRow {
		if math.IsNaN(v) {
			continue
		}
		if values[l.slots[i]] = v; last < 0 {
			warnOfEmptyCells(i, i, false)
		} else {
			from, missing := l.slots[last], l.slots[i]-l.slots[last]-1
			warnOfEmptyCells(i, missing, l.fills(missing))
			for k := 1; k <= missing && l.fills(missing); k++ {
				values[from+k] = values[from] + (v-values[from])*float64(k)/float64(missing+1)
			}
		}
		last = i
	}
	warnOfEmptyCells(len(l.rows), len(l.rows)-last-1, false)
	return values
}

func (l *timeline) wholeDays(columns [][]float64) []Day {
	steps, first, last := l.perDay(), l.at(0), len(l.slots)-1
	var days []Day
	for d := range l.slots[last]/steps + 1 {
		day := Day{Name: l.start.AddDate(0, 0, d).Format(time.DateOnly), Scenario: "1", Probability: 1, Steps: steps, Values: make([][]float64, len(columns))}
		for i, column := range columns {
			if column != nil {
				day.Values[i] = column[d*steps : (d+1)*steps]
			}
		}
		if !slices.ContainsFunc(day.Values, func(values []float64) bool { return slices.ContainsFunc(values, math.IsNaN) }) {
			days = append(days, day)
		}
	}
	if l.slots[0] != 0 {
		first.warn("time", "the first day does not start at midnight, so it is left out.", "Each time should be the start of its step.")
	}
	if (l.slots[last]+1)%steps != 0 {
		l.at(last).warn("time", "the last day is not complete, so it is left out.", "Add its other steps if it matters.")
	}
	spanned := (l.slots[last]+1)/steps - (l.slots[0]+steps-1)/steps
	switch {
	case len(days) == 0 || float64(spanned-len(days)) > mostDaysLost*float64(spanned)+1:
		first.fail("time", fmt.Sprintf("only %d of %d days are complete, too few to stand for the rest.", len(days), max(spanned, 0)), "Fill the gaps, or cut the file to a stretch without them.")
	case len(days) < 330:
		first.warn("time", fmt.Sprintf("%s stand for the whole year.", Count(len(days), "measured day has to", "measured days have to")), "Give a full year, so that every season counts.")
	}
	for i := range days {
		days[i].DaysPerYear = 365 / float64(len(days))
	}
	return days
}
