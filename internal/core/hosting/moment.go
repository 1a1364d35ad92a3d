package hosting

import (
	"fmt"
	"maps"
	"slices"

	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
)

// feeder gathers the steps of a year.
type feeder struct {
	c       *study.Case
	steps   int
	moments []*moment
	parts   map[string]*part // by the lines that are out
}

// part is what the substation feeds while some lines are out.
type part struct {
	*powerflow.Circuit
	c      *study.Case
	limits []powerflow.Limit
	fed    []bool // by bus
}

// moment is a step, and its power flow before anything is added.
type moment struct {
	*part
	day   *study.Day // nil at nominal load
	step  int
	loads []complex128

	rootVoltage float64
	voltage     []complex128 // nil if there is no power flow
	excess      []float64    // by limit
	importKW    float64
	grossKVA    float64 // of all loads and generators, whatever their sign
}

const converged = 1e-12

func newFeeder(c *study.Case) *feeder { return &feeder{c: c, parts: map[string]*part{}} }

func (f *feeder) without(linesOut []int) *part {
	key := fmt.Sprint(linesOut)
	if f.parts[key] == nil {
		tree := f.c.Trees(linesOut)[0]
		p := &part{powerflow.NewCircuit(f.c, tree), f.c, powerflow.Limits(f.c, tree), make([]bool, len(f.c.Buses))}
		for _, branch := range tree {
			p.fed[branch.Bus] = true
		}
		f.parts[key] = p
	}
	return f.parts[key]
}

// add takes a step in, unless it repeats an earlier one, as most steps of an outage's scenario do.
func (f *feeder) add(day *study.Day, step int, loads []complex128, rootVoltage float64) {
	var linesOut []int
	if f.steps++; day != nil {
		linesOut = day.LinesOut(step)
	}
	m := &moment{part: f.without(linesOut), day: day, step: step, loads: loads, rootVoltage: rootVoltage}
	if slices.ContainsFunc(f.moments, func(o *moment) bool {
		return o.step == step && o.part == m.part && o.rootVoltage == rootVoltage && slices.Equal(o.loads, loads)
	}) {
		return
	}
	for _, load := range loads {
		m.grossKVA += powerflow.Size(load)
	}
	if m.Flatten(rootVoltage); m.Solve(loads, converged) == nil {
		m.voltage, m.importKW = slices.Clone(m.Voltage), real(m.Import())
		for _, l := range m.limits {
			m.excess = append(m.excess, m.Excess(l))
		}
	}
	f.moments = append(f.moments, m)
}

// isBroken allows what the audit allows, so that a plan which stands at a limit is not said to break it.
func (m *moment) isBroken(limit int) bool {
	if m.limits[limit].OnVoltage() {
		return m.excess[limit] > 2e-5
	}
	return m.excess[limit] > 0.02
}

func (f *feeder) broken() (limits []Limit) {
	worst, found := map[string]float64{}, map[string]Limit{}
	for _, m := range f.moments {
		if m.voltage == nil {
			found[Collapse] = m.describe(collapse)
		}
		for j, excess := range m.excess {
			if rule := m.limits[j].String(); m.isBroken(j) && excess > worst[rule] {
				worst[rule], found[rule] = excess, m.describe(j)
			}
		}
	}
	for _, rule := range slices.Sorted(maps.Keys(found)) {
		limits = append(limits, found[rule])
	}
	return limits
}
