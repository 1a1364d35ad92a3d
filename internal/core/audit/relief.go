package audit

import (
	"math"
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Substation stands in place of a feeder, for the grid's limits and for buses that no feeder reaches.
const Substation = -1

// Relief is the expected energy, over all years, that is given up while a limit binds.
type Relief struct{ ShedKWh, CurtailedKWh float64 }

func feeders(c *study.Case) []int {
	feeder, tree := slices.Repeat([]int{Substation}, len(c.Buses)), c.Trees(nil)[0]
	for _, branch := range tree[1:] {
		switch l := &c.Lines[branch.Line]; {
		case l.Link:
		case !c.Supplies(tree[branch.Parent]):
			feeder[branch.Bus] = feeder[tree[branch.Parent].Bus]
		case l.Replaces >= 0:
			feeder[branch.Bus] = l.Replaces
		default:
			feeder[branch.Bus] = branch.Line
		}
	}
	return feeder
}

// FeederOfLine returns the feeder that a line is part of.
func (n *Network) FeederOfLine(line int) int {
	l := &n.c.Lines[line]
	return max(n.Feeder[l.From], n.Feeder[l.To])
}

// strained returns the feeder whose limit a reading is of. It is false for a limit that no upgrade would ease.
func (n *Network) strained(r reading) (int, bool) {
	switch r.rule {
	case "v_min_pu", "v_max_pu":
		return n.Feeder[r.element], true
	case "rating_kva":
		return n.FeederOfLine(r.element), true
	}
	return Substation, r.rule == "grid_rating_kva" || r.rule == "import_max_kw" || r.rule == "export_max_kw"
}

// Overloaded lists the feeders that break a rating or a voltage limit in a step that has been solved exactly.
func (n *Network) Overloaded(s *Step) (overloaded []int) {
	s.readings(false, func(r reading) {
		if feeder, _ := n.strained(r); feeder != Substation && r.beyond() > r.slack && !slices.Contains(overloaded, feeder) {
			overloaded = append(overloaded, feeder)
		}
	})
	return overloaded
}

// noteRelief lays what a step sheds and curtails on each limit that binds and that it eases.
func (d *dayReplay) noteRelief(s *Step) {
	const near = 2e-3 // of a limit: a dispatch is only as tight as the gap
	binding := map[int]bool{}
	s.readings(!d.c.AC, func(r reading) {
		if feeder, eased := d.network.strained(r); eased && !math.IsInf(r.limit, 0) && r.beyond() > -r.slack-near*r.limit {
			binding[feeder] = true
		}
	})
	if len(binding) == 0 {
		return
	}
	onGrid, hours := d.busesOnGrid(s.step), d.day.Weight()*d.day.StepHours()
	note := func(bus int, shedKW, curtailedKW float64) {
		for feeder := range binding {
			if sum := d.Relief[feeder]; onGrid(bus) && (feeder == Substation || feeder == d.network.Feeder[bus]) {
				d.Relief[feeder] = Relief{sum.ShedKWh + hours*shedKW, sum.CurtailedKWh + hours*curtailedKW}
			}
		}
	}
	for _, in := range d.dispatch[s.step] {
		if in.Kind == plan.Shed {
			note(in.Index, in.KW, 0)
		}
	}
	for i := range d.c.Generators {
		if g := &d.c.Generators[i]; g.Forecast() && !d.day.IsOut(g, s.step) {
			note(g.Bus, 0, d.units[i]*d.day.Available(g, s.step)-d.dispatch.Find(s.step, plan.Asset{Kind: plan.Generator, Index: i}).KW)
		}
	}
}
