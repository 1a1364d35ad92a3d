// Package feeder is the planning model: what may be built (Investment), and how one day runs with it (Operator).
//
// A day's linear program holds only the assets' variables. Each kind of asset adds its own in its own file. The
// network stays outside: after each solve a sweep finds the true flows, and the limits that they break, and the
// losses, come in as tangent rows. Sites with no battery and buses that shed nothing stay outside too, and are
// valued at the program's nodal prices, which keeps every cut true for them as well. So are the lines that are not built.
//
// Where a dispatch plan ties a day's scenarios, "the day" is their study.Bundle: its steps run through them all.
package feeder

import (
	"fmt"
	"math"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/study"
)

// Feeder holds what the days of one case share. Close it to free the solver's memory.
type Feeder struct {
	// SecondsLeft limits an integer solve.
	SecondsLeft func() float64

	c        *study.Case
	solver   lp.Solver
	session  lp.Session
	wiring   *wiring
	layouts  map[string]*layout
	networks map[string][]*circuit // by the candidates that are built and the lines that are out
	probes   map[probeKey]*probe
	// lastRun holds, for each day's name, the year and scenario of it that was operated last.
	lastRun   map[string]*Operator
	rowsMade  int
	lastModel *lp.Model
}

// New prepares a case's model.
func New(c *study.Case, solver lp.Solver) *Feeder {
	return &Feeder{SecondsLeft: func() float64 { return lp.Infinity }, c: c, solver: solver, session: lp.Session{Solver: solver},
		wiring: newWiring(c), layouts: map[string]*layout{}, networks: map[string][]*circuit{}, probes: map[probeKey]*probe{}, lastRun: map[string]*Operator{}}
}

// Close frees the solver's memory.
func (f *Feeder) Close() {
	f.session.Close()
	for _, p := range f.probes {
		p.session.Close()
	}
}

// layout is the case with its lines switched as they are in some years.
type layout struct {
	*study.Case
	key    string
	around map[string][]surroundings // by the lines that are out, then bus; made on first use
}

func (f *Feeder) layoutIn(year int) *layout {
	key := ""
	if f.c.Switched != nil {
		key = fmt.Sprint(f.c.Switched[year-1])
	}
	if f.layouts[key] == nil {
		f.layouts[key] = &layout{Case: f.c.InYear(year), key: key, around: map[string][]surroundings{}}
	}
	return f.layouts[key]
}

// network returns the circuits that stand with these candidates built and these lines out: the grid's, then the islands.
func (f *Feeder) network(base *layout, built, linesOut []int) []*circuit {
	key := base.key
	if len(built)+len(linesOut) > 0 {
		key += fmt.Sprint(built, linesOut)
	}
	if f.networks[key] == nil {
		for _, tree := range base.WithLines(built).Trees(linesOut) {
			f.networks[key] = append(f.networks[key], newCircuit(f.c, branchflow.New(f.c, tree)))
		}
	}
	return f.networks[key]
}

// Cut is what one solve proves about a day at every capacity. An optimality cut is a lower bound on its cost;
// a reliability cut is a lower bound on how far it breaks its limits, and so must be at most 0.
type Cut struct {
	Reliability bool
	// Local means that it rests on a tangent which holds only near the flow at which it was taken.
	Local    bool
	Constant float64
	Slopes   Capacity
}

// At evaluates the cut.
func (cut *Cut) At(capacity Capacity) float64 {
	value := cut.Constant
	for i, slope := range cut.Slopes {
		if slope != 0 {
			value += slope * capacity[i]
		}
	}
	return value
}

func limited(limit float64) bool { return !math.IsInf(limit, 1) }
