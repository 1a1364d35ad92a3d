package feeder

import (
	"math"
	"slices"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Outcome is how a day went at one capacity. Costs are for one occurrence of the day.
type Outcome struct {
	Capacity Capacity
	// Cuts holds a proved cut, a local one, or both in that order.
	Cuts []Cut
	// Relaxed is the cost that the last cut gives at this capacity; infinite if the limits cannot be kept.
	Relaxed float64
	// Breaches lists the limits that cannot be kept.
	Breaches []Breach

	// Dispatch keeps every rule in the true flows, and Cost is its cost. With no such dispatch, Cost is infinite.
	Dispatch    plan.Dispatch
	Cost        float64
	UnservedKWh float64 // expected, a year

	local        []*limitRow
	restsOnLocal bool
	conflicts    map[toggle]bool // switches that were both ways, and the way that each leans
	rootV        [][]float64     // by step, then circuit
}

// Proved is the cost that the proved cut gives at this capacity: -Inf with none, +Inf if the limits cannot be kept.
func (out *Outcome) Proved() float64 {
	proved := math.Inf(-1)
	for i := range out.Cuts {
		if cut := &out.Cuts[i]; cut.Reliability && !cut.Local {
			return math.Inf(1)
		} else if !cut.Local {
			proved = max(proved, cut.At(out.Capacity))
		}
	}
	return proved
}

// Conflicted reports whether the relaxed solution has a switch both ways.
func (out *Outcome) Conflicted() bool { return len(out.conflicts) > 0 }

// cut returns what the solve proves about every capacity.
func (r *refinement) cut(capacity Capacity) (Cut, error) {
	cut := Cut{Reliability: r.aim == leastBreach, Local: r.restsOnLocalRows(), Slopes: make(Capacity, len(capacity))}
	slopes := r.m.Slopes(r.solution)
	for i, parameter := range r.capacity {
		if len(parameter.Terms) > 0 {
			cut.Slopes[i] = slopes[parameter.Terms[0].Var]
		}
	}
	if err := r.valueEmptySites(capacity, cut.Slopes); err != nil {
		return cut, err
	}
	cut.Constant = r.solution.Objective - cut.At(capacity)
	return cut, nil
}

func (r *refinement) restsOnLocalRows() bool {
	return slices.ContainsFunc(r.rows, func(placed placedRow) bool {
		return placed.limitRow != nil && priced(r.solution, placed.row) && (!placed.Everywhere || placed.equal && r.c.AC)
	})
}

// take records a solve's result.
func (out *Outcome) take(r *refinement) {
	out.local, out.restsOnLocal = r.local, r.restsOnLocalRows()
	out.Relaxed, out.Cost, out.Dispatch, out.conflicts = math.Inf(1), math.Inf(1), nil, nil
	if r.aim == leastBreach {
		out.Breaches = r.listBreaches(r.solution.Values)
		return
	}
	out.Relaxed, out.conflicts = r.solution.Objective, r.conflicts(r.solution.Values)
	if r.exact && len(out.conflicts) == 0 {
		out.readDispatch(r)
	}
}

// readDispatch takes the assets' output from the solution, and the grid's from the true flows.
func (out *Outcome) readDispatch(r *refinement) {
	values, hours := r.values, r.day.StepHours()
	out.Cost, out.UnservedKWh = r.solution.Objective, 0
	out.Dispatch, out.rootV = make(plan.Dispatch, r.day.Steps), make([][]float64, r.day.Steps)
	for t, injections := range r.injections {
		flow, x := r.flows[t][0], r.exchanges[t]
		buying, selling := r.prices(t)
		out.Cost += hours * (r.exchangeCost(t, flow.P[0]) - buying*values[x.buy] + selling*values[x.sell])
		step := append(make([]plan.Injection, 0, len(injections)), plan.Injection{Asset: injections[0].Asset, KW: flow.P[0], Kvar: flow.Q[0]})
		for _, in := range injections[1:] {
			got := plan.Injection{Asset: in.Asset, KW: in.kw.At(values), Kvar: in.kvar.At(values), EnergyKWh: in.energyKWh.At(values)}
			if in.Kind == plan.Shed {
				out.UnservedKWh += r.day.Weight() * hours * got.KW
			}
			if got != (plan.Injection{Asset: in.Asset}) {
				step = append(step, got)
			}
		}
		out.Dispatch[t] = step
		for _, f := range r.flows[t] {
			out.rootV[t] = append(out.rootV[t], f.V[0])
		}
	}
}

// flow returns a circuit's flow under the outcome's dispatch.
func (out *Outcome) flow(o *Operator, step, circuit int) *branchflow.Flow {
	loads := branchflow.Loads{KW: slices.Clone(o.loads[step].KW), Kvar: slices.Clone(o.loads[step].Kvar)}
	for _, in := range out.Dispatch[step][1:] {
		_, bus := in.Describe(o.c)
		loads.KW[bus] -= in.KW
		loads.Kvar[bus] -= in.Kvar
	}
	return o.circuits[step][circuit].Solve(loads, out.rootV[step][circuit])
}

// Serves reports whether the outcome's dispatch would also do at this capacity.
func (out *Outcome) Serves(capacity Capacity) bool {
	const allowanceRoundingKWh = 0.01
	sites := len(capacity) - 1
	return out.Dispatch != nil && capacity[:sites].Covers(out.Capacity[:sites]) &&
		(out.UnservedKWh <= capacity.AllowanceKWh()+allowanceRoundingKWh || out.Capacity.AllowanceKWh() <= capacity.AllowanceKWh())
}

// DispatchWith returns the dispatch for a capacity that the outcome serves: what is added stands idle.
func (out *Outcome) DispatchWith(c *study.Case, capacity Capacity) plan.Dispatch {
	dispatch := make(plan.Dispatch, len(out.Dispatch))
	for t := range dispatch {
		dispatch[t] = slices.Clone(out.Dispatch[t])
	}
	for site := range c.Storage {
		s, asset := &c.Storage[site], plan.Asset{Kind: plan.Storage, Index: site}
		restingSoc := s.SocStart
		if s.Cyclic {
			restingSoc = s.SocMin
		}
		idleKWh := restingSoc * (capacity.size(site).EnergyKWh - out.Capacity.size(site).EnergyKWh)
		for t := 0; t < len(dispatch) && idleKWh != 0; t++ {
			if i := slices.IndexFunc(dispatch[t], func(in plan.Injection) bool { return in.Asset == asset }); i >= 0 {
				dispatch[t][i].EnergyKWh += idleKWh
			} else {
				dispatch[t] = append(dispatch[t], plan.Injection{Asset: asset, EnergyKWh: idleKWh})
			}
		}
	}
	return dispatch
}
