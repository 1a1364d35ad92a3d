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
	"gridwright/internal/core/plan"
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
		wiring: newWiring(c), networks: map[string][]*circuit{}, probes: map[probeKey]*probe{}, lastRun: map[string]*Operator{}}
}

// Close frees the solver's memory.
func (f *Feeder) Close() {
	f.session.Close()
	for _, p := range f.probes {
		p.session.Close()
	}
}

// network returns the circuits that stand with these candidates built and these lines out: the grid's, then the islands.
func (f *Feeder) network(built, linesOut []int) []*circuit {
	key := ""
	if len(built)+len(linesOut) > 0 {
		key = fmt.Sprint(built, linesOut)
	}
	if f.networks[key] == nil {
		for _, tree := range f.c.WithLines(built).Trees(linesOut) {
			f.networks[key] = append(f.networks[key], newCircuit(f.c, branchflow.New(f.c, tree)))
		}
	}
	return f.networks[key]
}

// Capacity is all that a day takes from the plan: each site's power and energy; the choices among candidate lines, each
// 0 or 1; and last the day's allowance, which is its part of the year's cap on unserved energy. More storage or
// allowance never makes a day cost more.
type Capacity []float64

// NewCapacity packs the sizes and an allowance, which may be infinite, for the lines as they stand in the case.
func NewCapacity(sizes []plan.Size, allowanceKWh float64) Capacity {
	capacity := make(Capacity, 0, 2*len(sizes)+1)
	for _, size := range sizes {
		capacity = append(capacity, size.PowerKW, size.EnergyKWh)
	}
	return append(capacity, allowanceKWh)
}

func (c Capacity) size(site int) plan.Size {
	return plan.Size{PowerKW: c[2*site], EnergyKWh: c[2*site+1]}
}

func (c Capacity) built(site int) bool { return c[2*site] > 0 || c[2*site+1] > 0 }

func (c Capacity) lines(sites int) []float64 { return c[2*sites : len(c)-1] }

// Uncapped returns the capacity with no limit on unserved energy.
func (c Capacity) Uncapped() Capacity { return append(c[:len(c)-1:len(c)-1], lp.Infinity) }

// AllowanceKWh is the expected energy a year that may go unserved on this day.
func (c Capacity) AllowanceKWh() float64 { return c[len(c)-1] }

func (c Capacity) covers(other Capacity) bool {
	const rounding = 1e-6
	for i, have := range c {
		if have < other[i]-rounding {
			return false
		}
	}
	return true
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
