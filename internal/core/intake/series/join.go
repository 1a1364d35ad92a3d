package series

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

const shortestStep = 5 * minute

// Part is a series as one file has it.
type Part struct {
	Source *Source
	Values []float64 // at the source's Times
}

// Track is one series. It has several parts where its files follow one another in time.
type Track struct {
	Name  string
	Parts []Part
}

// Grid is series on common steps, with NaN where one has no value.
type Grid struct {
	Start, Step int64
	Offset      int
	Zoned       bool
	Names       []string
	Values      [][]float64
}

// Time is the start of a step.
func (g *Grid) Time(step int) time.Time {
	return time.Unix(g.Start+int64(step)*g.Step-int64(g.Offset), 0).In(time.FixedZone("", g.Offset))
}

// Bytes writes the grid as a measured profiles.csv.
func (g *Grid) Bytes() []byte {
	out, layout := table.NewWriter(append([]string{"time"}, g.Names...)...).Bytes(), "2006-01-02T15:04"
	if g.Zoned {
		layout += ":05Z07:00"
	}
	out = slices.Grow(out, len(g.Values[0])*(len(layout)+6*len(g.Values)))
	zone := time.FixedZone("", g.Offset)
	for step := range g.Values[0] {
		out = time.Unix(g.Start+int64(step)*g.Step-int64(g.Offset), 0).In(zone).AppendFormat(out, layout)
		for _, values := range g.Values {
			if out = append(out, ','); !math.IsNaN(values[step]) {
				out = appendValue(out, values[step])
			}
		}
		out = append(out, '\n')
	}
	return out
}

// appendValue is quick for the few decimals that most measurements have.
func appendValue(out []byte, v float64) []byte {
	millionths := math.Round(math.Abs(v) * 1e6)
	if millionths/1e6 != math.Abs(v) || millionths > 1e15 {
		return strconv.AppendFloat(out, v, 'g', 12, 64)
	}
	if v < 0 {
		out = append(out, '-')
	}
	out = strconv.AppendInt(out, int64(millionths)/1e6, 10)
	for rest, digit := int64(millionths)%1e6, int64(1e5); rest > 0; rest, digit = rest%digit, digit/10 {
		if digit == 1e5 {
			out = append(out, '.')
		}
		out = append(out, byte('0'+rest/digit))
	}
	return out
}

type joiner struct {
	*Grid
	log     *dialog.Log
	sources []*Source
	shift   map[*Source]int64 // to the grid's clock
	// byCalendar holds the sources whose years are not the grid's.
	byCalendar map[*Source]bool
}

// Join puts tracks on the shortest of their steps, over the time that they share. With trim, that leaves out the rows
// at either end that have no value. It returns nil if a problem or a question stands in the way.
func Join(tracks []Track, trim bool, log *dialog.Log) *Grid {
	j := &joiner{Grid: &Grid{Step: hour}, log: log, shift: map[*Source]int64{}, byCalendar: map[*Source]bool{}}
	for _, track := range tracks {
		for _, p := range track.Parts {
			if !slices.Contains(j.sources, p.Source) {
				j.sources, j.Step = append(j.sources, p.Source), min(j.Step, max(p.Source.Step, shortestStep))
			}
		}
	}
	if day%j.Step != 0 || j.Step%minute != 0 {
		j.Step = shortestStep
	}
	if !j.agreeOnClock() {
		return nil
	}
	from, to, ok := j.window(tracks, trim)
	if !ok {
		return nil
	}
	j.Start = from + (j.Step-from%j.Step)%j.Step
	steps := int((to - j.Start) / j.Step)
	if steps*len(tracks) > study.MostMeasuredValues {
		log.Problems.Add(study.TooManyValues(j.sources[0].File, steps, len(tracks)))
		return nil
	} else if steps < 1 {
		log.Fail(j.sources[0].File, 0, "", "Add a row for each step.", "there is less than a day of measurements.")
		return nil
	}
	for _, s := range j.sources {
		if s.Step > j.Step {
			log.Converted(s.File, "each value of %s holds for its steps of %s.", Duration(s.Step), Duration(j.Step))
		} else if s.Step < j.Step {
			log.Converted(s.File, "the values of %s are averaged over steps of %s.", Duration(s.Step), Duration(j.Step))
		}
	}
	for _, track := range tracks {
		j.Names, j.Values = append(j.Names, track.Name), append(j.Values, j.resample(track, steps))
	}
	return j.Grid
}

func offsetOptions() (options []dialog.Option) {
	for _, hours := range []float64{0, 1, 2, -5, -6, -7, -8, 3, 3.5, 4, 4.5, 5, 5.5, 5.75, 6, 6.5, 7, 8, 9, 9.5, 10, 10.5, 11, 12, 13, -1, -2, -3, -3.5, -4, -9, -10, -11} {
		options = append(options, dialog.Option{Value: Offset(int(hours * hour)), Label: "UTC" + Offset(int(hours*hour))})
	}
	return options
}

// agreeOnClock takes the first local clock, since a tariff's hours and a day's ends are local.
func (j *joiner) agreeOnClock() bool {
	ask := func(q dialog.Question) (offset int, settled bool) {
		q.Options = offsetOptions()
		answer := j.log.Ask(q)
		s := stamp{hasDate: true}
		(&cursor{answer}).zone(&s)
		return s.offset, answer != ""
	}
	j.Zoned = slices.ContainsFunc(j.sources, func(s *Source) bool { return s.Zoned })
	if !j.Zoned {
		return true
	}
	offsets, all := map[*Source]int{}, true
	for _, s := range j.sources {
		offset, settled := s.Offset, s.Zoned
		if !s.Zoned && s.Undated {
			continue
		} else if !s.Zoned {
			offset, settled = ask(dialog.Question{Key: dialog.Key{Choice: dialog.Clock, Of: s.File}, File: s.File,
				Text: "the times have no offset from UTC, but those of another file do. Which is theirs? If they change for summer, give the winter's."})
		}
		offsets[s], all, j.Offset = offset, all && settled, cmp.Or(j.Offset, offset)
	}
	if key := (dialog.Key{Choice: dialog.Clock}); j.Offset == 0 || j.log.Chosen(key) != "" {
		offset, settled := ask(dialog.Question{Key: key, Default: Offset(j.Offset), Text: "on which clock do days begin, and the hours of a tariff count?"})
		j.Offset, all = offset, all && settled
	}
	for s, offset := range offsets {
		j.shift[s] = int64(j.Offset - offset)
	}
	return all
}

func (j *joiner) span(track Track, trim bool) (from, to int64) {
	from, to = math.MaxInt64, math.MinInt64
	for _, p := range track.Parts {
		first, last := 0, len(p.Values)-1
		for trim && first < last && math.IsNaN(p.Values[first]) {
			first++
		}
		for trim && last > first && math.IsNaN(p.Values[last]) {
			last--
		}
		shift := j.shift[p.Source]
		if p.Source.Undated { // it wraps round
			shift = 0
		}
		from, to = min(from, p.Source.Times[first]+shift), max(to, p.Source.Times[last]+p.Source.lengths[last]+shift)
	}
	return from, to
}

// window starts from the first track with dates, or else from the longest.
func (j *joiner) window(tracks []Track, trim bool) (from, to int64, ok bool) {
	sourceOf := func(t Track) *Source { return t.Parts[0].Source }
	leader := slices.MaxFunc(tracks, func(a, b Track) int {
		x, y := sourceOf(a), sourceOf(b)
		return cmp.Or(count(y.Undated)-count(x.Undated), count(x.Undated)*cmp.Compare(x.End()-x.Times[0], y.End()-y.Times[0]))
	})
	from, to = j.span(leader, trim)
	for _, track := range tracks {
		s := sourceOf(track)
		first, last := j.span(track, trim)
		switch {
		case s.Undated && (s != sourceOf(leader) || j.shift[s] != 0):
			if j.byCalendar[s] = true; s.End()-s.Times[0] < 365*day {
				j.log.Assumed(s.File, "Give a whole year, if the seasons matter.", "its %s are repeated over the time of the other series.", Duration(s.End()-s.Times[0]))
			} else if s != sourceOf(leader) {
				j.log.Converted(s.File, "its year is laid over the dates of %s.", sourceOf(leader).File)
			}
		case s != sourceOf(leader) && (min(to, last)-max(from, first) < day || j.log.Answer(dialog.Key{Choice: dialog.Align, Of: s.File}) != ""):
			if j.log.Ask(dialog.Question{Key: dialog.Key{Choice: dialog.Align, Of: s.File}, File: s.File,
				Text:    fmt.Sprintf("it runs from %s to %s, and the other series from %s to %s. Shall they be matched all the same?", Moment(first), Moment(last), Moment(from), Moment(to)),
				Options: []dialog.Option{{Value: "calendar", Label: "Match the same day and hour of the year"}}}) == "" {
				return 0, 0, false
			}
			j.byCalendar[s] = true
			j.log.Assumed(s.File, "Use series of the same year if you can.", "its values are moved to the same dates of another year, so weekdays and weather do not match those of the other series.")
		default:
			from, to = max(from, first), min(to, last)
		}
	}
	for _, s := range j.sources {
		if lost := max(from-s.Times[0]-j.shift[s], 0) + max(s.End()+j.shift[s]-to, 0); lost >= day && !j.byCalendar[s] {
			j.log.LeftOut(s.File, "Add the missing values if that time matters.", "%s days lie outside %s to %s, when all series have values.", study.Figure(float64(lost)/day), Moment(from), Moment(to))
		}
	}
	return from, to, true
}

// resample gives each step the time-weighted mean of the values within it.
func (j *joiner) resample(track Track, steps int) []float64 {
	p := track.Parts[0]
	if s := p.Source; len(track.Parts) == 1 && !j.byCalendar[s] && s.Step == j.Step && len(s.Times) == steps && s.Times[0]+j.shift[s] == j.Start && s.End()-s.Times[0] == int64(steps)*j.Step {
		return p.Values
	}
	values := slices.Repeat([]float64{math.NaN()}, steps)
	for _, p := range track.Parts {
		s, i, byCalendar, shift := p.Source, 0, j.byCalendar[p.Source], j.shift[p.Source]
		for step := range values {
			from := j.Start + int64(step)*j.Step - shift
			if byCalendar {
				from = s.sameTimeOfYear(from)
			}
			if s.Times[i] > from || byCalendar {
				i, _ = slices.BinarySearch(s.Times, from)
				i = max(i-1, 0)
			}
			for i+1 < len(s.Times) && s.Times[i+1] <= from {
				i++
			}
			sum, covered := 0.0, int64(0)
			for k := i; k < len(s.Times) && s.Times[k] < from+j.Step; k++ {
				if overlap := min(s.Times[k]+s.lengths[k], from+j.Step) - max(s.Times[k], from); overlap > 0 && !math.IsNaN(p.Values[k]) {
					sum, covered = sum+p.Values[k]*(float64(overlap)/float64(j.Step)), covered+overlap
				}
			}
			if covered > 0 {
				values[step] = sum * (float64(j.Step) / float64(covered))
			}
		}
	}
	return values
}

// sameTimeOfYear finds a time's like in the source. A missing 29 February is the 28th again.
func (s *Source) sameTimeOfYear(seconds int64) int64 {
	if length := (s.End() - s.Times[0] + day - 1) / day * day; s.Undated && length < 365*day {
		return s.Times[0] + ((seconds-s.Times[0])%length+length)%length
	}
	at := utc(seconds)
	for year := utc(s.Times[0]).Year(); ; year++ {
		moved := at.AddDate(year-at.Year(), 0, 0)
		if moved.Month() != at.Month() {
			moved = moved.AddDate(0, 0, -1)
		}
		if moved.Unix() >= s.Times[0] {
			return moved.Unix()
		}
	}
}
