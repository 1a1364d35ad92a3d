package series

import (
	"slices"
	"strings"
	"time"
)

const minute, hour, day = 60, 3600, 86400

// stamp is a cell with a date, a time of day or both, before it is known which number is the month.
type stamp struct {
	year, first, second int // the last two as written; month and day unless the order is open
	seconds, offset     int
	orderOpen, dotted   bool
	hasDate, hasClock   bool
	zoned               bool
}

// cursor reads a cell from the left.
type cursor struct{ rest string }

func (c *cursor) skip(characters string) { c.rest = strings.TrimLeft(c.rest, characters) }

func (c *cursor) accept(characters string) bool {
	found := c.rest != "" && strings.IndexByte(characters, c.rest[0]) >= 0
	if found {
		c.rest = c.rest[1:]
	}
	return found
}

// number reads up to this many digits, and says how many there were.
func (c *cursor) number(most int) (value, digits int) {
	for ; digits < min(most, len(c.rest)) && c.rest[digits]-'0' <= 9; digits++ {
		value = 10*value + int(c.rest[digits]-'0')
	}
	c.rest = c.rest[digits:]
	return value, digits
}

func (c *cursor) word() string {
	n := 0
	for n < len(c.rest) && (c.rest[n]|0x20-'a' < 26 || c.rest[n] >= 0x80) {
		n++
	}
	word := strings.ToLower(c.rest[:n])
	c.rest = c.rest[n:]
	return word
}

var (
	monthNames = [][]string{{"jan"}, {"feb"}, {"mar", "mär", "mrz"}, {"apr"}, {"may", "mai"}, {"jun"}, {"jul"}, {"aug"}, {"sep"}, {"oct", "okt"}, {"nov"}, {"dec", "dez"}}
	weekdays   = []string{"mon", "tue", "wed", "thu", "fri", "sat", "sun"}
	// zoneHours leaves out the names, such as CST and IST, that mean different zones in different places.
	zoneHours = map[string]int{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3,
		"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "aest": 10, "aedt": 11, "jst": 9}
)

// datePart reads a number or a month's name, which counts as -1 digits.
func (c *cursor) datePart() (value, digits int) {
	if value, digits = c.number(4); digits > 0 {
		return value, digits
	}
	word := c.word()
	for i, names := range monthNames {
		if slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(word, name) }) {
			return i + 1, -1
		}
	}
	return 0, 0
}

// parseStamp reads a time, or the start of an interval.
func parseStamp(text string) (s stamp, ok bool) {
	for _, between := range []string{" - ", " – ", "–", " to ", " bis "} {
		if start, _, isInterval := strings.Cut(text, between); isInterval && strings.Contains(start, ":") {
			text = start
		}
	}
	c := &cursor{text}
	if word := c.word(); len(word) < 3 || !slices.Contains(weekdays, word[:3]) {
		c.rest = text
	}
	c.skip(" ,.")
	if colon := strings.IndexByte(c.rest, ':'); colon != 1 && colon != 2 {
		if !c.date(&s) {
			return s, false
		}
		if c.skip("Tt _,:-"); c.rest == "" {
			return s, true
		}
	}
	return s, c.clock(&s) && c.zone(&s)
}

func (c *cursor) date(s *stamp) bool {
	s.hasDate = true
	a, aDigits := c.datePart()
	if aDigits == 4 && c.rest != "" && c.rest[0]-'0' <= 9 {
		monthDay, digits := c.number(4)
		s.year, s.first, s.second = a, monthDay/100, monthDay%100
		return digits == 4 && a >= 1900 && a < 2200 && s.first >= 1 && s.first <= 12
	}
	between := c.rest[:min(1, len(c.rest))]
	c.skip("-/. ")
	b, bDigits := c.datePart()
	if aDigits > 0 && bDigits > 0 && (between == " " || !strings.HasPrefix(c.rest, between)) {
		return false
	}
	c.skip("-/., ")
	last, lastDigits := c.number(4)
	c.accept(".")
	switch {
	case aDigits == 0 || bDigits == 0 || bDigits > 2 || aDigits == 3 || lastDigits == 0 || aDigits+bDigits == -2:
		return false
	case aDigits == 4:
		s.year, s.first, s.second = a, b, last
		return lastDigits <= 2
	case lastDigits == 2 && last < 70:
		last += 2000
	case lastDigits == 2:
		last += 1900
	case lastDigits != 4:
		return false
	}
	if s.year, s.first, s.second = last, a, b; bDigits < 0 {
		s.first, s.second = b, a
	}
	s.orderOpen, s.dotted = aDigits > 0 && bDigits > 0, between == "."
	return true
}

func (c *cursor) clock(s *stamp) bool {
	hours, digits := c.number(2)
	c.accept(":.h")
	minutes, minuteDigits := c.number(2)
	c.accept(":.")
	seconds, _ := c.number(2)
	if c.accept(".,") {
		if fraction := c.rest; fraction != "" && fraction[0] >= '5' && fraction[0] <= '9' {
			seconds++
		}
		c.skip("0123456789")
	}
	c.skip(" \u202f\u00a0")
	after := *c
	switch half := strings.ToLower(strings.ReplaceAll(c.rest[:min(4, len(c.rest))], ".", "")); {
	case (strings.HasPrefix(half, "am") || strings.HasPrefix(half, "pm")) && hours <= 12:
		if hours %= 12; half[0] == 'p' {
			hours += 12
		}
		c.skip("apAP.")
		c.skip("mM.")
	case after.word() == "uhr":
		*c = after
	}
	s.hasClock, s.seconds = true, hours*hour+minutes*minute+seconds
	return digits > 0 && minuteDigits != 1 && minutes < 60 && seconds <= 60 && s.seconds <= day
}

func (c *cursor) zone(s *stamp) bool {
	if c.skip(" ("); c.rest == "" || !s.hasDate && c.rest[0] == '-' { // the latter is an interval, as in 00:00-00:15
		return true
	}
	if name := c.word(); name != "" {
		hours, known := zoneHours[name]
		if s.offset, s.zoned = hours*hour, true; !known {
			return false
		}
	}
	if sign := c.rest[:min(1, len(c.rest))]; c.accept("+-") {
		hours, digits := c.number(2)
		c.accept(":")
		minutes, _ := c.number(2)
		if s.offset, s.zoned = hours*hour+minutes*minute, true; sign == "-" {
			s.offset = -s.offset
		}
		if digits == 0 || hours > 14 || minutes >= 60 {
			return false
		}
	}
	c.skip(" )")
	return c.rest == "" || c.rest[0] == '/' // ISO's interval
}

// wall returns the seconds since 1970 on the stamp's own clock, and whether the date exists.
func (s stamp) wall(dayFirst bool) (int64, bool) {
	month, date := s.first, s.second
	if s.orderOpen && dayFirst {
		month, date = date, month
	}
	at := time.Date(s.year, time.Month(month), date, 0, 0, 0, 0, time.UTC)
	return at.Unix() + int64(s.seconds), month >= 1 && month <= 12 && at.Day() == date && s.year >= 1900 && s.year < 2200
}

func utc(seconds int64) time.Time { return time.Unix(seconds, 0).UTC() }

// Moment writes seconds since 1970 as a date and a time.
func Moment(seconds int64) string { return utc(seconds).Format("2006-01-02 15:04") }

// Offset writes an offset from UTC as +01:00.
func Offset(seconds int) string {
	return time.Unix(0, 0).In(time.FixedZone("", seconds)).Format("-07:00")
}
