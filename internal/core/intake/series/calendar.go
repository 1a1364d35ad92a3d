package series

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
)

// summerRule is when a region's clocks go forward and back, on its winter clock.
type summerRule struct {
	forward, back changeover
	offset        int // from UTC in winter, where the rule gives it away
	zoned         bool
}

// changeover is an hour on the first Sunday from a date on.
type changeover struct {
	month      time.Month
	from, hour int
}

func (c changeover) in(year int) int64 {
	first := time.Date(year, c.month, c.from, c.hour, 0, 0, 0, time.UTC)
	return first.Unix() + int64(7-first.Weekday())%7*day
}

// europe changes at 01:00 UTC, whatever the zone.
func europe(hours int) summerRule {
	return summerRule{changeover{time.March, 25, 1 + hours}, changeover{time.October, 25, 1 + hours}, hours * hour, true}
}

var summerRules = []summerRule{europe(1), europe(0), europe(2),
	{forward: changeover{time.March, 8, 2}, back: changeover{time.November, 1, 1}},   // North America
	{forward: changeover{time.October, 1, 2}, back: changeover{time.April, 1, 2}},    // Australia
	{forward: changeover{time.September, 24, 2}, back: changeover{time.April, 1, 2}}, // New Zealand
}

// follow goes through local times, and gives each one's lead over the winter clock. It counts the changes that the
// rows show: an hour that is there twice in autumn, and one that is not there in spring.
func (rule summerRule) follow(readings []reading, lead func(r *reading, seconds int64)) (repeated, skipped int, contradicted bool) {
	var yearFrom, yearTo, forward, back int64
	seen := map[int64]bool{}
	for i := range readings {
		r := &readings[i]
		if r.at < yearFrom || r.at >= yearTo {
			year := utc(r.at).Year()
			yearFrom, yearTo, forward, back = yearStart(year), yearStart(year+1), rule.forward.in(year), rule.back.in(year)
		}
		at, isSummer := r.at, r.at >= forward && r.at < back || forward > back && (r.at >= forward || r.at < back)
		switch {
		case at >= forward && at < forward+hour:
			if !r.blank {
				return 0, 0, true
			}
			skipped++
			lead(r, -1)
			continue
		case at >= back && at < back+hour:
			if isSummer = !seen[at]; seen[at] {
				repeated++
			}
			seen[at] = true
		case at == forward+hour && i > 0 && readings[i-1].at < forward && readings[i-1].at >= forward-hour:
			skipped++
		}
		lead(r, int64(count(isSummer)*hour))
	}
	return repeated, skipped, false
}

var zoneInHeader = regexp.MustCompile(`(?i)(?:^|[^a-z])(utc|gmt|cet|cest|mez|eet|eest|wet|bst)([-+]\d\d?(?::\d\d)?)?(?:$|[^a-z])`)

// fixClock puts all readings on one clock that is never changed.
func (t *timer) fixClock() bool {
	if t.readings[0].at > t.readings[len(t.readings)-1].at && t.layout.across == nil { // so that the first of two equal hours is the summer's
		t.reverse()
	}
	if slices.ContainsFunc(t.readings, func(r reading) bool { return r.zoned }) {
		return t.useOffsets()
	}
	header := t.stream.Columns[max(t.layout.date, t.layout.count, 0)] + " " + t.stream.Columns[max(t.layout.clock, 0)]
	zone := zoneInHeader.FindStringSubmatch(header)
	if zone != nil {
		s := stamp{hasDate: true}
		(&cursor{zone[1] + zone[2]}).zone(&s)
		t.Offset, t.Zoned, t.Repaired = s.offset, true, true
	}
	if t.Undated || zone != nil && (strings.EqualFold(zone[1], "utc") || zone[2] != "") || t.undoSummer(header, zone != nil) {
		return true
	}
	// The end of a step may be written on the clock of its start.
	step := t.readings[1].at - t.readings[0].at
	if t.layout.marksEnd || t.readings[0].at%day == step {
		move := func(by int64) {
			for i := range t.readings {
				t.readings[i].at += by
			}
		}
		move(-step)
		t.undoSummer(header, zone != nil)
		move(step)
	}
	return true
}

// undoSummer puts local times on the winter clock, if they follow a known rule or the header names one.
func (t *timer) undoSummer(header string, namesZone bool) bool {
	for _, rule := range summerRules {
		repeated, skipped, contradicted := rule.follow(t.readings, func(*reading, int64) {})
		isNamed := namesZone && rule.zoned && strings.Contains(strings.ToLower(header), []string{"bst", "cest", "eest"}[rule.offset/hour])
		if contradicted || repeated+skipped == 0 && !isNamed {
			continue
		}
		rule.follow(t.readings, func(r *reading, lead int64) { r.at, r.drop = r.at-max(lead, 0), lead < 0 })
		if t.Repaired = true; rule.zoned && (!namesZone || isNamed) {
			t.Offset, t.Zoned, t.zoneInferred = rule.offset, true, !namesZone
		}
		if repeated == 0 && !isNamed {
			t.log.Assumed(t.File, "If the hour is just missing, write the times with their offsets.", "an hour is missing just when clocks go forward, so the times are taken as local, and put on the winter clock.")
		} else {
			t.log.Converted(t.File, "the local times change for summer; all are put on the winter clock, so that each day has 24 hours.")
		}
		return true
	}
	return false
}

func (t *timer) reverse() {
	slices.Reverse(t.readings)
	t.reversed, t.Repaired = true, true
}

func (t *timer) useOffsets() bool {
	offsets := map[int]bool{}
	for _, r := range t.readings {
		if offsets[r.offset] = true; !r.zoned || len(offsets) > 3 {
			t.log.Fail(t.File, r.row, "", "Give every time its offset from UTC, or none. Write an interval as 00:00 - 00:15, with spaces.", "the offset of this time does not fit those of the others.")
			return false
		}
	}
	t.Offset, t.Zoned = slices.Min(slices.Collect(maps.Keys(offsets))), true
	for i := range t.readings {
		t.readings[i].at += int64(t.Offset - t.readings[i].offset)
	}
	return true
}

// addPeriods adds the time of day that is given as an hour, or as the number of a step. Either may count from 0 or 1.
func (t *timer) addPeriods() {
	lowest, highest := math.Inf(1), map[int64]float64{}
	for _, r := range t.readings {
		date := r.at - int64(r.seconds)
		lowest, highest[date] = min(lowest, r.number), max(highest[date], r.number)
	}
	usual := slices.Sorted(maps.Values(highest))[len(highest)/2]
	first, length := float64(count(lowest >= 1)), float64(hour)
	if usual > 25 {
		length = day / (usual + 1 - first)
	}
	// Periods are numbered on through a change of clocks, so such a day has more or fewer of them.
	lead, leads := int64(0), map[int64]int64{}
	for _, date := range slices.Sorted(maps.Keys(highest)) {
		leads[date] = lead
		if extra := int64((highest[date] - usual) * length); (extra == hour || extra == -hour) && utc(date).Weekday() == time.Sunday && !t.Undated {
			lead -= extra
		}
	}
	winter := slices.Min(slices.Collect(maps.Values(leads)))
	if winter != slices.Max(slices.Collect(maps.Values(leads))) {
		t.log.Converted(t.File, "the days of 23 and 25 hours are put on the winter clock.")
	}
	for i := range t.readings {
		r := &t.readings[i]
		r.at += int64(math.Round((r.number-first)*length/minute))*minute - (leads[r.at-int64(r.seconds)] - winter)
	}
	if t.layout.period >= 0 {
		t.log.Converted(t.File, "%s %v is the %s from midnight.", t.stream.Columns[t.layout.period], first, Duration(int64(length)))
	}
}

// joinTypicalMonths makes one year of twelve months that are each from a year of their own.
func (t *timer) joinTypicalMonths() {
	months, leaps, year := 1, 0, undatedYear
	for i := 1; i < len(t.readings); i++ {
		this, last := &t.readings[i], &t.readings[i-1]
		if this.year == last.year && this.first == last.first && this.second == last.second {
			continue
		}
		// A step that ends at 24:00 is still its own day's.
		a, b := utc(last.at-int64(count(last.seconds == day))), utc(this.at-int64(count(this.seconds == day)))
		if b.Month() == time.February && b.Day() == 29 {
			year = undatedLeapYear
		}
		switch {
		case a.Month() == b.Month() && a.Year() == b.Year():
		case b.Month() != a.Month()+1:
			return
		default:
			months, leaps = months+1, leaps+count(a.Year() != b.Year())
		}
	}
	if months != 12 || leaps == 0 {
		return
	}
	for i := range t.readings {
		r := &t.readings[i]
		late := int64(count(r.seconds == day))
		at := utc(r.at - late)
		r.at = at.AddDate(year-at.Year(), 0, 0).Unix() + late
	}
	t.Undated, t.Repaired = true, true
	t.log.Converted(t.File, "the months are from different years, and are joined as one typical year.")
}
