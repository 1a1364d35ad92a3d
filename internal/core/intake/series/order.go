package series

import (
	"cmp"
	"fmt"
	"slices"

	"gridwright/internal/core/intake/dialog"
)

// order sorts the readings onto steps, and fills in the source's Times.
func (t *timer) order() bool {
	var sorted []int
	for i, r := range t.readings {
		if !r.drop {
			sorted = append(sorted, i)
		}
	}
	byTime := func(a, b int) int { return cmp.Compare(t.readings[a].at, t.readings[b].at) }
	if !slices.IsSortedFunc(sorted, byTime) || t.reversed {
		slices.SortStableFunc(sorted, byTime)
		t.Repaired = true
		t.log.Converted(t.File, "the rows are put in the order of time.")
	}
	times, rows := make([]int64, len(sorted)), make([]int, len(sorted))
	t.places = slices.Repeat([]int{-1}, len(t.readings))
	for place, i := range sorted {
		times[place], rows[place], t.places[i] = t.readings[i].at, t.readings[i].row, place
	}
	if t.reversed {
		slices.Reverse(t.places)
	}
	if !t.findSteps(times, rows) {
		return false
	}
	shift, settled := t.toStarts(times)
	for i := range times {
		times[i] -= shift
	}
	if settled {
		t.Times = times
	}
	return settled
}

// steadyRows is how many rows at one distance show a step, and not gaps.
const steadyRows = 48

func (t *timer) findSteps(times []int64, rows []int) bool {
	if len(times) < 2 {
		t.log.Fail(t.File, 0, "", "Add a row for each step.", "there is less than a day of measurements.")
		return false
	}
	counts, repeats := map[int64]int{}, 0
	for i := 1; i < len(times) && repeats < 25; i++ {
		apart := times[i] - times[i-1]
		if apart == 0 {
			repeats++
			t.log.Fail(t.File, rows[i], t.TimeColumn(), "Remove one row. Each series needs a column of its own. If the clocks went back here, write the times with their offsets, or in UTC.",
				"%s is already in row %d.", Moment(times[i]), rows[i-1])
		} else if counts[apart]++; counts[apart] > counts[t.Step] || counts[apart] == counts[t.Step] && apart < t.Step {
			t.Step = apart
		}
	}
	last := len(times) - 1
	switch {
	case repeats > 0:
		return false
	case times[last]-times[0] > 30*366*day:
		t.log.Fail(t.File, rows[last], t.TimeColumn(), "Check the year of the first and the last row.", "this is more than 30 years after the first row.")
		return false
	case t.Step > day:
		t.log.Fail(t.File, rows[1], t.TimeColumn(), "Give a value for each day at least, and better for each hour.", "the rows are %s apart.", Duration(t.Step))
		return false
	}
	t.findLengths(times)
	for i, at := range times {
		if (at-times[0])%t.Step != 0 {
			t.log.Fail(t.File, rows[i], t.TimeColumn(), "Use one step throughout.", "%s is not on the %v-minute steps of the other rows.", Moment(at), float64(t.Step)/minute)
			return false
		}
	}
	t.Repaired = t.Repaired || t.Step < shortestStep || t.Step > hour || day%t.Step != 0
	return true
}

// findLengths follows a file whose step changes, as a market's does when it moves from hours to quarters.
func (t *timer) findLengths(times []int64) {
	t.lengths = make([]int64, len(times))
	usual := t.Step
	for from, to := 0, 1; to < len(times); from, to = to, to+1 {
		apart := times[to] - times[from]
		for to+1 < len(times) && times[to+1]-times[to] == apart {
			to++
		}
		if to-from >= steadyRows && apart <= hour {
			for i := from; i <= to; i++ {
				t.lengths[i] = apart
			}
			if t.Step = min(t.Step, apart); apart != usual {
				t.Repaired = true
				t.log.Converted(t.File, "from %s the steps are of %s.", Moment(times[from]), Duration(apart))
			}
		}
	}
	for i := range t.lengths {
		if t.lengths[i] = cmp.Or(t.lengths[i], usual); i+1 < len(times) {
			t.lengths[i] = min(t.lengths[i], times[i+1]-times[i])
		}
	}
}

// toStarts returns how far the written times lie after the starts of their steps.
func (t *timer) toStarts(times []int64) (shift int64, settled bool) {
	sinceMidnight := func(at int64) int64 { return (at%day + day) % day }
	if within := sinceMidnight(times[0]) % t.Step; within != 0 && day%t.Step == 0 {
		t.log.Converted(t.File, "the times lie %s into their steps, so %s stands for the step from %s.", Duration(within), Moment(times[0]), Moment(times[0]-within))
		return within, true
	}
	q := dialog.Question{Key: dialog.Key{Choice: dialog.Stamps, Of: t.File}, File: t.File, Default: "start",
		Text:    fmt.Sprintf("is %s the start of the first step, or its end?", Moment(times[0])),
		Options: []dialog.Option{{Value: "start", Label: "Each time starts its step"}, {Value: "end", Label: "Each time ends its step"}}}
	chosen := t.log.Answer(q.Key) != ""
	switch {
	case t.Step == day && !chosen:
		return 0, true
	case t.layout.marksEnd || slices.ContainsFunc(t.readings, func(r reading) bool { return r.seconds == day }):
		q.Default = "end"
	case sinceMidnight(times[0]) == t.Step && sinceMidnight(times[len(times)-1]) == 0 && (!t.Zoned || t.zoneInferred):
		// The format's own times are starts, and the study says what it leaves out.
		if t.TimeColumn() != "time" || t.Repaired {
			q.Default = ""
		}
	case !chosen:
		return 0, true
	}
	answer := t.log.Ask(q)
	if answer != "end" {
		return 0, answer != ""
	}
	if t.Repaired = true; t.zoneInferred { // an end may be written on either clock, which makes it look like a neighbour's
		t.Offset, t.Zoned = 0, false
	}
	t.log.Converted(t.File, "each time is the end of its step, and is moved to its start.")
	return t.Step, true
}
