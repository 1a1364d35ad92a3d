package switching

import (
	"slices"

	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
)

// Reconfiguration is the tree of least loss that was found at nominal load.
type Reconfiguration struct {
	Opened []string `json:"opened"`
	Closed []string `json:"closed"`
	// Before is nil if the lines as they stand have no power flow.
	Before       *powerflow.Summary `json:"before"`
	After        powerflow.Summary  `json:"after"`
	WithinLimits bool               `json:"within_limits"`
	TreesTried   int                `json:"trees_tried"`
	// Exhaustive means that those are all the trees there are. Otherwise a better one may exist.
	Exhaustive bool `json:"exhaustive"`
}

// LeastLoss looks for the tree that keeps the limits, or breaks them least, with the least loss in the exact power flow
// at nominal load. If no line is marked switchable, all are taken to be. No candidate is built.
func LeastLoss(given *study.Case) (*Reconfiguration, error) {
	c := *given
	c.AC, c.OffersUpgrades, c.PeakPerKW, c.VoltageWeight, c.Lines = true, false, 0, 0, slices.Clone(c.Lines)
	if !slices.ContainsFunc(c.Lines, func(l study.Line) bool { return l.Switchable }) {
		for i := range c.Lines {
			l := &c.Lines[i]
			l.Switchable = c.Buses[l.From].ConnectYear+c.Buses[l.To].ConnectYear == 0
		}
	}
	m := moment{hours: 1, buy: 1, sell: 1}
	for _, bus := range c.Buses {
		m.loads = append(m.loads, complex(bus.LoadKW, bus.LoadKvar))
	}
	const dear = 1e6
	e, s := newExplorer(&c, func() bool { return false }), newScorer(&c, nil, []situation{{moments: []moment{m}}})
	ranked := e.explore([]topology{nil}, func(t topology) float64 { return s.score(t).at(prices{dear, dear, dear}) + reluctance*float64(len(t)) },
		func() bool { return s.work < 5*restartWork })
	best := ranked[0]
	r := &Reconfiguration{Opened: []string{}, Closed: []string{}, TreesTried: len(ranked), Exhaustive: e.all != nil,
		WithinLimits: s.score(best).reliefKWh+s.score(best).breachKWh == 0}
	for _, i := range best {
		if l := &c.Lines[i]; l.Open {
			r.Closed = append(r.Closed, l.Name)
		} else {
			r.Opened = append(r.Opened, l.Name)
		}
	}
	if before, err := powerflow.Nominal(&c); err == nil {
		r.Before = &before
	}
	var err error
	r.After, err = powerflow.Nominal(c.WithSwitching([][]int{best}).InYear(1))
	return r, err
}
