package series

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/table"
)

// layout says which columns give the time. One that the file lacks is -1.
type layout struct {
	date, clock           int   // cells of text
	year, month, day      int   // or the date in numbers; a day alone counts the days
	period, minute        int   // the hour, or the number of the step within its day
	count                 int   // or one number for all of it
	across                []int // or, where each row is a day, the column of each step
	twoHeaders, unitCells bool
	marksEnd              bool // the header says that times are the ends of steps
}

var (
	endWords   = regexp.MustCompile(`(?i)(^|[^a-z])(end|ending|to|bis|ende|fin|until)($|[^a-z])|[a-z]End|^endtime`)
	stepHeader = regexp.MustCompile(`(?i)^(?:h|he|hr|hour|hh|p|q)?[ _]?(\d{1,3})$`)

	periodNames = []string{"hour", "hr", "he", "hourending", "hourofday", "stunde", "heure", "period", "settlementperiod", "interval", "step", "slot", "quarter"}
	countNames  = []string{"time", "timestamp", "datetime", "date", "epoch", "unixtime", "seconds", "minutes", "hours", "hourofyear", "zeit", "datum", "timestep", "index"}
)

func (s *Source) classify(sample [][]string) {
	names := s.stream.Columns
	l := &s.layout
	l.date, l.clock, l.year, l.month, l.day, l.period, l.minute, l.count = -1, -1, -1, -1, -1, -1, -1, -1
	var dateHasClock bool
	numbered := map[string]int{}
	isEnd := func(i int) bool { return i < 0 || endWords.MatchString(names[i]) }
	for i, name := range names {
		c := Column{Header: unit.Split(name), Name: cmp.Or(name, fmt.Sprintf("column %d", i+1)), cells: []int{i}}
		var numbers, dates, clocks, words int
		for k, cells := range sample {
			if k >= 30 && numbers == k { // a wide file is not sampled to its end
				break
			}
			number, u := unit.InCell(cells[i])
			at, isStamp := stamp{}, false
			if !table.IsNumber(number) || len(number) >= 8 && len(number) != 10 && len(number) != 13 && slices.Contains(countNames, c.Stem) && !strings.ContainsAny(number, ".,") {
				at, isStamp = parseStamp(cells[i])
			}
			switch {
			case isStamp:
				dates, clocks = dates+count(at.hasDate), clocks+count(at.hasClock && (at.seconds > 0 || !at.hasDate))
			case table.IsNumber(number):
				if numbers++; u.Text != "" {
					if l.unitCells = true; !u.Is(unit.Money) || c.Unit.Text == "" && u.Factor != 1 {
						c.Unit = u
					}
				}
			case !table.IsMissing(cells[i]):
				words++
			}
		}
		switch {
		case dates > numbers+words:
			if isEnd(l.date) && (l.date < 0 || !isEnd(i)) || table.Key(name) == "time" && clocks > 0 || !dateHasClock && clocks > 0 && !isEnd(i) {
				l.date, dateHasClock = i, clocks > 0
			}
		case clocks > numbers+words:
			if isEnd(l.clock) && (l.clock < 0 || !isEnd(i)) {
				l.clock = i
			}
		case numbers > 0 || words == 0 && name != "":
			c.Empty = numbers == 0
			s.Columns = append(s.Columns, c)
			if _, taken := numbered[c.Stem]; !taken && !c.Empty {
				numbered[c.Stem] = i
			}
		}
	}
	l.findNumberedTimes(numbered, dateHasClock)
	if l.count < 0 && !s.Dated() && l.day < 0 && len(names) > 1 && names[0] == "" && len(sample) > 1 && sample[0][0] == "0" && sample[1][0] == "1" {
		l.count = 0 // the row numbers that pandas writes
	}
	if l.clock >= 0 {
		l.marksEnd = isEnd(l.clock)
	} else if l.date >= 0 && l.period < 0 {
		l.marksEnd = isEnd(l.date)
	}
	s.Columns = slices.DeleteFunc(s.Columns, func(c Column) bool {
		return slices.Contains([]int{l.year, l.month, l.day, l.period, l.minute, l.count}, c.cells[0])
	})
	if l.date >= 0 && !dateHasClock && l.clock < 0 && l.period < 0 {
		s.findStepsAcross()
	}
	if len(s.Columns) == 1 && s.Columns[0].Name == "column 1" {
		s.Columns[0].Name = stem(s.File)
		s.Columns[0].Header = unit.Split(stem(s.File))
	}
}

func stem(file string) string { return strings.TrimSuffix(path.Base(file), path.Ext(path.Base(file))) }

func count(is bool) int {
	if is {
		return 1
	}
	return 0
}

func (l *layout) findNumberedTimes(numbered map[string]int, dateHasClock bool) {
	named := func(stems ...string) int {
		for _, stem := range stems {
			if i, found := numbered[stem]; found {
				return i
			}
		}
		return -1
	}
	if dateHasClock {
		l.clock = -1
		return
	}
	if l.date < 0 {
		if l.day = named("day", "dy", "tag", "dayofyear", "doy"); l.day >= 0 {
			if l.month = named("month", "mo", "monat"); l.month >= 0 {
				l.year = named("year", "jahr")
			}
		}
	}
	switch {
	case l.clock >= 0:
	case l.date >= 0 || l.day >= 0:
		if l.period = named(append(periodNames, "time")...); l.period >= 0 {
			l.minute = named("minute", "min")
		}
	default:
		l.count = named(slices.Concat(countNames, periodNames)...)
	}
}

// findStepsAcross makes one series of a table with a row for each day and a column for each step.
func (s *Source) findStepsAcross() {
	var across []int
	for _, c := range s.Columns {
		if at, ok := parseStamp(c.Name); ok && !at.hasDate || stepHeader.MatchString(c.Name) {
			across = append(across, c.cells[0])
		}
	}
	if slices.Contains([]int{24, 48, 96, 144, 288}, len(across)) {
		s.layout.across = across
		s.Columns = []Column{{Header: unit.Split(stem(s.File)), Name: stem(s.File), cells: across}}
	}
}
