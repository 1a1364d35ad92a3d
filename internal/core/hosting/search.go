package hosting

import (
	"math"
)

const (
	// mostSweeps are enough up to a few per cent short of voltage collapse, where sweeps slow down without end.
	mostSweeps = 100
	// collapse stands for a limit's index where the power flow has no solution.
	collapse = -1
)

// beyond is how far the present flow passes a limit or, if that was broken to begin with, passes what it was then.
// It forgives rounding, so that a limit which the addition does not touch never binds.
func (m *moment) beyond(limit int) float64 {
	l := m.limits[limit]
	excess := m.Excess(l)
	if before := m.excess[limit]; before > 0 {
		excess -= before
	}
	if l.OnVoltage() {
		return excess - 1e-10
	}
	return excess - 1e-10*(1+m.grossKVA)
}

// adding puts a load on a bus, and returns how to take it off.
func (m *moment) adding(bus int, kw float64) (undo func()) {
	own := m.loads[bus]
	m.loads[bus] += complex(kw, 0)
	copy(m.Voltage, m.voltage)
	return func() { m.loads[bus] = own }
}

// fits reports whether the moment takes a further load. Most have room to spare, and show it long before the
// flow has converged: once each sweep halves the change, all that follow add up to less than the last.
func (m *moment) fits(bus int, kw float64) bool {
	if m.voltage == nil {
		return false
	}
	defer m.adding(bus, kw)()
	for last, limit := m.Sweep(m.loads), 0; ; {
		change := m.Sweep(m.loads)
		if !(change <= last/2) && !(change < converged) {
			_, fits := m.solve(0)
			return fits
		}
		doubtPU := 2 * change
		doubtKVA := 2 * doubtPU * (m.grossKVA + math.Abs(kw))
		for ; limit < len(m.limits); limit++ {
			doubt := doubtKVA
			if m.limits[limit].OnVoltage() {
				doubt = doubtPU
			}
			if m.beyond(limit)+doubt > 0 {
				break
			}
		}
		if last = change; limit == len(m.limits) || change < converged {
			return limit == len(m.limits)
		}
	}
}

// trial is the exact flow with some power added.
type trial struct {
	steps  float64   // of ResolutionKW
	beyond []float64 // by limit; nil if there is no flow
}

func (m *moment) try(bus int, sign, steps float64) (t trial, fits bool) {
	defer m.adding(bus, sign*steps*ResolutionKW)()
	return m.solve(steps)
}

func (m *moment) solve(steps float64) (t trial, fits bool) {
	t.steps = steps
	for sweep := 0; !(m.Sweep(m.loads) < converged); sweep++ {
		if sweep == mostSweeps {
			return t, false
		}
	}
	t.beyond, fits = make([]float64, len(m.limits)), true
	for j := range t.beyond {
		t.beyond[j] = m.beyond(j)
		fits = fits && t.beyond[j] <= 0
	}
	return t, fits
}

// crossing draws a straight line through two trials for each limit, and returns the first to be met, and where.
func crossing(a, b trial) (limit int, steps float64) {
	limit, steps = collapse, math.Inf(1)
	for j := range b.beyond {
		if rise := b.beyond[j] - a.beyond[j]; rise > 0 {
			if at := a.steps - a.beyond[j]*(b.steps-a.steps)/rise; at < steps {
				limit, steps = j, at
			}
		}
	}
	return limit, steps
}

// search finds the moment's own capacity, or +Inf if that is mostKW or more.
// It climbs from below, and never far past where a limit is heading, because
// voltage rises with generation and then falls again: a bisection from above could step over the hump.
func (m *moment) search(bus int, sign, mostKW float64) Capacity {
	if m.voltage == nil {
		return Capacity{Limit: m.describe(collapse)}
	}
	most := math.Round(mostKW / ResolutionKW)
	low, _ := m.try(bus, sign, 0)
	high, fits := m.try(bus, sign, 1)
	for fits {
		if high.steps >= most {
			return Capacity{KW: math.Inf(1)}
		}
		_, next := crossing(low, high)
		low = high
		high, fits = m.try(bus, sign, min(math.Floor(max(next, low.steps))+1, 16*low.steps+1000, most))
	}
	for round := 1; high.steps-low.steps > 1; round++ {
		limit, next := crossing(low, high)
		if limit == collapse || round%3 == 0 { // false position alone can creep
			next = (low.steps + high.steps) / 2
		}
		if t, fits := m.try(bus, sign, min(max(math.Floor(next), low.steps+1), high.steps-1)); fits {
			low = t
		} else {
			high = t
		}
	}
	limit, _ := crossing(low, high)
	return Capacity{KW: low.steps / (1 / ResolutionKW), Limit: m.describe(limit)}
}
