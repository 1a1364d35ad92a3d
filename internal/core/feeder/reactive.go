package feeder

import (
	"math"
	"slices"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/plan"
)

// Reactive power is free, so a linear program throws it from limit to limit while tangents close in on the least loss.
// Where no network limit binds it is quicker to find that least loss directly, and take the tangent there: it is flat
// in whatever reactive power is not at a limit, so the program gets the cost right whichever it chooses.

// mostTunedRounds leaves a step that tuning has not settled to plain tangents, which always converge.
const mostTunedRounds = 8

// source is an asset's reactive power in one step, and its range at the active power that it has.
type source struct {
	*injection
	least, most, now float64
}

func (r *refinement) sources(step int) []source {
	var sources []source
	for i := range r.injections[step] {
		in := &r.injections[step][i]
		if len(in.kvar.Terms) == 0 || in.Kind == plan.Shed || in.Kind == plan.Generator && r.c.Generators[in.Index].FixedRatio {
			continue
		}
		s := source{injection: in, least: r.m.Lower[in.kvar.Terms[0].Var], most: r.m.Upper[in.kvar.Terms[0].Var]}
		if len(in.kvar.Terms) == 2 {
			s.least = -r.m.Upper[in.kvar.Terms[1].Var]
		}
		if in.Kind == plan.Storage && r.c.Storage[in.Index].Circle {
			s.most = math.Sqrt(max(0, square(s.most)-square(in.kw.At(r.values))))
			s.least = -s.most
		}
		s.now = min(max(r.tuned[tunedKey{step, in.Asset}], s.least), s.most)
		sources = append(sources, s)
	}
	return sources
}

type tunedKey struct {
	step int
	plan.Asset
}

func (s source) set(values []float64) {
	if terms := s.kvar.Terms; len(terms) == 2 {
		values[terms[0].Var], values[terms[1].Var] = max(s.now, 0), max(-s.now, 0)
	} else {
		values[terms[0].Var] = s.now
	}
}

// tunable tells for each step whether loss is all that its reactive power bears on.
func (r *refinement) tunable() []bool {
	steps := make([]bool, r.steps)
	for t := range steps {
		steps[t] = r.c.AC && r.aim == leastCost && r.deviations == nil && (r.tunedInVain[t] < mostTunedRounds || r.corrections > 0) && len(r.circuits[t]) == 1
	}
	for _, placed := range r.rows {
		if row := placed.limitRow; row != nil && !placed.dropped && row.kind != meteredP && (row.equal || !row.isBalance() && priced(r.solution, placed.row)) {
			steps[row.step] = false
		}
	}
	return steps
}

// tune sets a step's reactive power for the least loss, by one Newton step from where it was last round. It reports
// false, with the values as they were, if there is nothing to tune or a limit stands in the way.
func (r *refinement) tune(step int) bool {
	k, sources := r.circuits[step][0], r.sources(step)
	if len(sources) == 0 {
		return false
	}
	solve := func(by func(branchflow.Loads, float64) *branchflow.Flow) *branchflow.Flow {
		for _, s := range sources {
			s.set(r.values)
		}
		return by(r.netLoads(step, r.values), r.rootV[step][0].At(r.values))
	}
	k.lessenLoss(sources, solve(k.Estimate))
	flow := solve(k.Solve)
	broken := slices.ContainsFunc(k.limits, func(l limit) bool {
		return !k.plainlyInside(l, flow) && flow.Value(k.side(l, flow).Quantity) > k.side(l, flow).most+r.limitKW()
	})
	for _, s := range sources {
		r.tuned[tunedKey{step, s.Asset}] = s.now
	}
	if broken || flow.Collapsed {
		restore(r.values, r.solution.Values, sources)
		return false
	}
	r.flows[step] = []*branchflow.Flow{flow}
	return true
}

func (k *circuit) lessenLoss(sources []source, flow *branchflow.Flow) {
	perKvar := flow.Tangent(branchflow.Quantity{P: 1}, len(k.c.Buses)).PerKvar
	curvature, n := 4/(flow.V[0]+flow.V[len(flow.V)-1]), len(sources)
	lessLoss, coupling := make([]float64, n), grid[float64](n, n)
	for i := range sources {
		shared := k.sharedResistance(sources[i].bus)
		for j := range sources {
			coupling[i][j] = curvature * shared[sources[j].bus]
		}
		lessLoss[i] = perKvar[sources[i].bus]
	}
	for sweep, moved := 0, 1.0; sweep < 60 && moved > 0.01; sweep++ {
		moved = 0
		for i, row := range coupling {
			s := &sources[i]
			if row[i] == 0 {
				continue
			}
			// The built-in min and max are calls here, and this loop is hot.
			next := s.now + lessLoss[i]/row[i]
			if next < s.least {
				next = s.least
			} else if next > s.most {
				next = s.most
			}
			if change := next - s.now; change != 0 {
				s.now, moved = next, moved+math.Abs(change)
				for j, shared := range row {
					lessLoss[j] -= shared * change
				}
			}
		}
	}
}

func restore(values, from []float64, sources []source) {
	for _, s := range sources {
		for _, term := range s.kvar.Terms {
			values[term.Var] = from[term.Var]
		}
	}
}

// sharedResistance returns, by bus, the resistance that its path from the root has in common with this bus's.
func (k *circuit) sharedResistance(bus int) []float64 {
	if k.shared[bus] == nil {
		onPath := make([]bool, len(k.Nodes))
		for node := k.Find(bus); node > 0; node = k.Nodes[node].Parent {
			onPath[node] = true
		}
		k.shared[bus] = make([]float64, len(k.c.Buses))
		for i, node := range k.Nodes[1:] {
			if k.shared[bus][node.Bus] = k.shared[bus][k.Nodes[node.Parent].Bus]; onPath[i+1] {
				k.shared[bus][node.Bus] += k.c.Lines[node.Line].R
			}
		}
	}
	return k.shared[bus]
}
