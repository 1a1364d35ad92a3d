package series

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// reading is one step's row, while its time is worked out.
type reading struct {
	stamp
	number float64 // of the period, or the count
	at     int64
	row    int
	blank  bool // it has no value at all
	drop   bool
}

type timer struct {
	*Source
	log          *dialog.Log
	readings     []reading
	reversed     bool
	zoneInferred bool // from the hour at which the clocks change
}

const timeExample = "Write it as 2024-01-17 18:30, with an offset such as +01:00 if you have one."

// ReadTimes works out when each row is. It returns false if a problem or a question stands in the way.
func (s *Source) ReadTimes(log *dialog.Log) bool {
	if s.Times != nil {
		return true
	}
	const mostSteps = 6_000_000 // ten years of minutes
	if steps := s.Lines() * max(len(s.layout.across), 1); steps > mostSteps {
		log.Fail(s.File, 0, "", "Use fewer years, or longer steps.", "the file has more than %s steps.", study.Figure(mostSteps))
		return false
	}
	t, before := &timer{Source: s, log: log}, len(log.Problems)
	log.Problems = append(log.Problems, s.faults...)
	t.scan()
	if log.Problems[before:].Blocking() {
		return false
	}
	if len(t.readings) < 2 {
		log.Fail(s.File, 0, "", "Add a row for each step.", "there is less than a day of measurements.")
		return false
	}
	asked, settled := s.numbers.Settle(log, s.File, s.stream.Delimiter())
	s.Repaired = s.Repaired || asked
	return t.place() && t.order() && settled
}

func (t *timer) scan() {
	l, plain := &t.layout, t.stream.Plain()
	t.numbers.Mark, t.skipped, t.readings = t.stream.Mark, map[int]bool{}, make([]reading, 0, t.Lines())
	var unread table.Problems // the rows without a time since the last one with a time
	var footer []string
	for row := range t.stream.All(&t.log.Problems) {
		r, column := t.timeOf(row.Cells)
		if column >= 0 || !t.Dated() && l.day < 0 && shapeOf(row.Cells[:1]).words > 0 && shapeOf(row.Cells).numbers == 0 {
			column = max(column, 0)
			t.skipped[row.Number] = true
			p := table.Problem{File: t.File, Row: row.Number, Column: t.stream.Columns[column], Remedy: timeExample, Message: fmt.Sprintf("%q is not a time that can be read.", row.Cells[column])}
			// Words at the end of a file are a footer, but what starts as a time does is a damaged time.
			if p.Warning = row.Cells[column] == "" || row.Cells[column][0]-'0' > 9; len(unread) < 25 {
				unread, footer = append(unread, p), append(footer, strings.Clone(cmp.Or(row.Cells...)))
			}
			continue
		}
		for _, p := range unread {
			if p.Warning = false; len(t.log.Problems) < 50 {
				t.log.Problems.Add(p)
			}
		}
		unread, footer, r.row, r.blank = nil, nil, row.Number, true
		for i := 0; i < len(t.Columns) && (r.blank || !plain); i++ {
			for _, cell := range t.Columns[i].cells {
				if r.blank = r.blank && table.IsMissing(row.Cells[cell]); !plain {
					t.observe(row.Number, row.Cells[cell])
				}
			}
		}
		for k := range max(len(l.across), 1) {
			if l.across != nil {
				r.number = float64(k)
			}
			t.readings = append(t.readings, r)
		}
	}
	if unread.Blocking() {
		t.log.Problems = append(t.log.Problems, slices.DeleteFunc(unread, func(p table.Problem) bool { return p.Warning })...)
	} else if unread != nil {
		t.log.Converted(t.File, "the rows from %d on have no time, and are taken as a footer: %q.", unread[0].Row, footer[0])
	}
}

func (t *timer) observe(row int, cell string) {
	if t.layout.unitCells {
		cell, _ = unit.InCell(cell)
	}
	t.numbers.Observe(row, cell)
}

// timeOf returns what a row says of its time, or else the column that cannot be read.
func (t *timer) timeOf(cells []string) (r reading, wrong int) {
	l, ok := &t.layout, true
	if l.date >= 0 {
		if r.stamp, ok = parseStamp(cells[l.date]); !ok || !r.hasDate {
			return r, l.date
		}
		t.Repaired = t.Repaired || !isISO(cells[l.date])
	}
	if l.clock >= 0 {
		clock, ok := parseStamp(cells[l.clock])
		if !ok || clock.hasDate {
			return r, l.clock
		}
		r.seconds, r.offset, r.zoned = clock.seconds, clock.offset, clock.zoned
	}
	for _, part := range [...]int{l.year, l.month, l.day, l.period, l.minute, l.count} {
		if part < 0 {
			continue
		}
		v, err := table.DecimalPoint.Parse(strings.Replace(cells[part], ",", ".", 1))
		if err != nil || v < 0 || v > 1e14 || v > 1e5 && part != l.count {
			return r, part
		}
		switch part {
		case l.year:
			r.year = int(v)
		case l.month:
			r.first = int(v)
		case l.day:
			r.second = int(v)
		case l.minute:
			r.seconds = int(v) * minute
		default:
			r.number = v
		}
	}
	return r, -1
}

func isISO(cell string) bool {
	if len(cell) < 10 || cell[4] != '-' || cell[7] != '-' {
		return false
	}
	cell = strings.Replace(cell, " ", "T", 1)
	return slices.ContainsFunc([]string{time.RFC3339, "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", "2006-01-02T15:04:05Z0700", time.DateOnly}, func(layout string) bool {
		if zoned := len(cell) > 16 && strings.ContainsAny(cell[16:], "Z+-"); zoned != strings.Contains(layout, "Z") {
			return false
		}
		_, err := time.Parse(layout, cell)
		return err == nil
	})
}

// undatedYear starts on a Monday and is no leap year.
const undatedYear, undatedLeapYear = 2001, 2004

func yearStart(year int) int64 { return time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).Unix() }

// place gives each reading its time.
func (t *timer) place() bool {
	l := &t.layout
	t.Repaired = t.Repaired || t.TimeColumn() == ""
	switch {
	case l.date >= 0 || l.month >= 0:
		if !t.placeDates() {
			return false
		}
	case l.day >= 0 || l.clock >= 0:
		t.Undated = true
		days := int64(0)
		for i := range t.readings {
			if r := &t.readings[i]; l.day >= 0 {
				days = int64(r.second - t.readings[0].second)
			} else if i > 0 && r.seconds < t.readings[i-1].seconds-2*hour {
				days++
			}
			t.readings[i].at = yearStart(undatedYear) + days*day + int64(t.readings[i].seconds)
		}
	default:
		return t.placeCounts()
	}
	if l.period >= 0 || l.across != nil {
		t.addPeriods()
	}
	t.joinTypicalMonths()
	return t.fixClock()
}

func (t *timer) placeDates() bool {
	dayFirst, settled := t.dayFirst()
	if !settled {
		return false
	}
	year := 0
	if t.layout.date < 0 && t.layout.year < 0 {
		if t.Undated, year = true, undatedYear; slices.ContainsFunc(t.readings, func(r reading) bool { return r.first == 2 && r.second == 29 }) {
			year = undatedLeapYear
		}
	}
	for i := range t.readings {
		r, exists := &t.readings[i], false
		r.year = cmp.Or(year, r.year)
		if r.at, exists = r.wall(dayFirst); !exists {
			t.log.Fail(t.File, r.row, "", "Write all dates in one way, such as 2024-01-17.", "there is no date with the numbers %d, %d and %d.", r.first, r.second, r.year)
			return false
		}
	}
	return true
}

func (t *timer) dayFirst() (dayFirst, settled bool) {
	var example *reading
	for i := range t.readings {
		switch r := &t.readings[i]; {
		case !r.orderOpen:
		case r.first > 12 || r.second > 12:
			return r.first > 12, true
		case r.first != r.second && example == nil:
			example = r
		}
	}
	if example == nil {
		return true, true
	}
	q := dialog.Question{Key: dialog.Key{Choice: dialog.Dates, Of: t.File}, File: t.File, Row: example.row,
		Text: fmt.Sprintf("%02d/%02d/%d could be in %s or in %s, and no other date in the file settles it.", example.first, example.second, example.year, time.Month(example.second), time.Month(example.first)),
		Options: []dialog.Option{{Value: "day-first", Label: fmt.Sprintf("Day first: %d %s", example.first, time.Month(example.second))},
			{Value: "month-first", Label: fmt.Sprintf("Month first: %s %d", time.Month(example.first), example.second)}}}
	if example.dotted && t.log.Chosen(q.Key) == "" { // no country writes the month first with dots
		return true, true
	}
	answer := t.log.Ask(q)
	return answer == "day-first", answer != ""
}

var unitOfCount = regexp.MustCompile(`(?i)(^|[^a-z])(?:(h|he|hr|hours?|stunde)|(min|minutes?)|(s|sec|seconds?))($|[^a-z])`)

// placeCounts reads times that are one number, or are not there at all.
func (t *timer) placeCounts() bool {
	first, apart := t.readings[0].number, t.readings[1].number-t.readings[0].number
	var named []string
	if t.layout.count >= 0 {
		named = unitOfCount.FindStringSubmatch(t.stream.Columns[t.layout.count])
	}
	origin, scale := int64(0), 1.0
	switch {
	case first > 1e8:
		if t.Zoned = true; first > 1e11 {
			scale = 1e-3
		}
		t.log.Converted(t.File, "the times are Unix times, in UTC.")
		first = 0
	case first > 20000 && first < 80000 && math.Abs(apart) <= 1 && named == nil:
		origin, scale, first = table.ExcelTime(0).Unix(), day, 0
		t.log.Converted(t.File, "the times are a spreadsheet's serial numbers.")
	default:
		if t.Undated = true; t.layout.count < 0 {
			for i := range t.readings {
				t.readings[i].number = float64(i)
			}
			apart = 1
		}
		switch {
		case named != nil:
			scale = float64(hour*count(named[2] != "") + minute*count(named[3] != "") + count(named[4] != ""))
		case apart > 60:
			t.log.Assumed(t.File, "Give dates, if the seasons matter.", "the times are taken as seconds from 1 January.")
		default:
			if scale = t.stepByRows() / cmp.Or(math.Abs(apart), 1); scale == 0 {
				return false
			}
		}
		if origin = yearStart(undatedYear); math.Round(math.Abs(apart)*scale*float64(len(t.readings))) == 366*day {
			origin = yearStart(undatedLeapYear)
		}
		if first != apart { // counting from 1 is counting from 0
			first = 0
		}
	}
	for i := range t.readings {
		seconds := (t.readings[i].number - first) * scale
		if scale == day { // a serial number is often rounded
			seconds = math.Round(seconds/minute) * minute
		}
		t.readings[i].at = origin + int64(math.Round(min(seconds, 1e12)))
	}
	return t.Undated || t.Zoned || t.fixClock()
}

func (t *timer) stepByRows() float64 {
	q := dialog.Question{Key: dialog.Key{Choice: dialog.StepMinutes, Of: t.File}, File: t.File,
		Text: fmt.Sprintf("the file has %s and no dates. How many minutes is a row?", study.Count(len(t.readings), "row", "rows"))}
	for _, minutes := range []int{60, 30, 15, 10, 5, 1} {
		if days := float64(len(t.readings)*minutes) / (24 * 60); days == 365 || days == 366 || days == 1 && minutes >= 15 {
			q.Default = fmt.Sprint(minutes)
		}
	}
	minutes := t.log.AskNumber(q)
	if minutes > 0 {
		t.log.Assumed(t.File, "If they are not, add a time column.", "with no dates, the %s rows are taken as steps of %s from 1 January, 00:00.", study.Figure(float64(len(t.readings))), Duration(int64(minutes*minute)))
	}
	return minutes * minute
}
