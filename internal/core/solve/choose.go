package solve

import (
	"math"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/study"
)

// mostEntries is the size from which a master's cuts, which are dense, make it too slow to be solved with them all.
const mostEntries = 20000

// Against a dispatch plan, a lossy battery gains from charging and discharging at once in a great many steps, and
// ruling all that out can take for ever. With no time limit to end it, the effort has limits of its own.
const (
	mostNodes         = 200
	mostStepsInMaster = 150
)

func rationsSwitches(c *study.Case) bool {
	return c.ImbalancePerKWh > 0 && !c.Direct && math.IsInf(c.TimeLimitSeconds, 1)
}

func (ms *master) isLarge() bool { return len(ms.m.Value) > mostEntries && !ms.holdsDays }

// choice says how to solve the master. Sums are in money.
type choice struct {
	within, cutoff, seconds float64
	start                   []float64 // a known plan, if there is one
	hasty                   bool      // a good plan is wanted, and no bound
	spread                  bool      // see spread.go
}

// choose solves the master with whole numbers. A large master looks only for plans below the cutoff, and leaves out the
// cuts that have not mattered.
func (ms *master) choose(how choice) (proposal, error) {
	cutoff, start := how.cutoff, how.start
	options, matrix := lp.IntegerOptions{AbsoluteGap: how.within / ms.unit, Seconds: how.seconds}, &ms.m.Matrix
	if how.hasty || ms.holdsDays && rationsSwitches(ms.c) {
		options.Nodes = mostNodes
	}
	large := ms.isLarge()
	if large {
		relaxed, err := ms.session.Solve(ms.m, nil, how.seconds)
		if err != nil {
			return proposal{}, err
		}
		ms.wake(relaxed.Values)
		matrix = ms.m.Without(func(r lp.Row) bool { return ms.dormant[r] })
	}
	if large && !math.IsInf(cutoff, 1) {
		options.Cutoff, start = new(cutoff/ms.unit), nil
	}
	if how.spread {
		matrix = ms.spreadOut(*matrix)
	}
	for v, value := range start {
		if ms.m.Integer[v] == 1 && ms.m.Lower[v] < ms.m.Upper[v] {
			options.Start = append(options.Start, lp.Term{Var: lp.Var(v), Coefficient: value})
		}
	}
	s, err := ms.session.Solver.SolveInteger(matrix, options)
	if err != nil {
		return proposal{}, err
	}
	p := ms.read(s, s.Bound)
	p.exhausted = s.Status == lp.OutOfTime && !how.hasty
	if options.Cutoff != nil {
		p.bound = min(p.bound, cutoff)
	}
	if large {
		p.woke = ms.wake(s.Values)
	}
	if !how.spread {
		ms.makeWhole(p.values)
	}
	return p, nil
}

// wake brings back the dormant cuts that bind or are broken at these values, and reports whether there were any.
func (ms *master) wake(values []float64) (woke bool) {
	const binding = 1e-3
	for r := range ms.dormant {
		if values != nil && ms.m.Room(r, values) < binding {
			delete(ms.dormant, r)
			woke = true
		}
	}
	return woke
}
