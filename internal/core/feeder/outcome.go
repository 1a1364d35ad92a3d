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
	// Cuts holds proved cuts, local ones, or both in that order.
	Cuts []Cut
	// Relaxed is the cost that the last cut gives at this capacity; infinite if the limits cannot be kept.
	Relaxed float64
	// Breaches lists the limits that cannot be kept.
	Breaches []Breach

	// Cost is that of a dispatch which keeps every rule in the true flows. With no such dispatch it is infinite.
	Cost        float64
	UnservedKWh float64 // expected, a year

	unfinished    []func() error
	operator      *Operator
	dispatch      plan.Dispatch // without the generators that have no choice
	built         []int
	circuits      [][]*circuit
	local, meters []*limitRow
	// ownMeters are taken at the dispatch itself, on the lines of ownMetersBuilt.
	ownMeters      []*limitRow
	ownMetersBuilt []int
	restsOnLocal   bool
	conflicts      map[toggle]bool // switches that were both ways, and the way that each leans
	rootV          [][]float64     // by step, then circuit
}

// Runs reports whether the outcome has a dispatch.
func (out *Outcome) Runs() bool { return out.dispatch != nil }

// Conflicted reports whether the relaxed solution has a switch both ways.
func (out *Outcome) Conflicted() bool { return len(out.conflicts) > 0 }

// addCuts adds what the solve proves about every capacity. Where nothing hints at the best shape of a battery, a cut for
// a short one would set no price on power, so there is one for a long battery too.
func (out *Outcome) addCuts(r *refinement) {
	stretches := []float64{1}
	if slices.ContainsFunc(r.c.Storage, func(s study.Storage) bool {
		return s.Continuous && r.c.Offers(&s) && r.builtAlike(&s, out.Capacity) == plan.Size{}
	}) {
		stretches = []float64{12, 1}
	}
	common, appraiser := r.cut(out.Capacity), r.appraiser()
	for _, stretch := range stretches {
		cut := common
		cut.Slopes = slices.Clone(common.Slopes)
		out.Cuts = append(out.Cuts, cut)
		out.unfinished = append(out.unfinished, func() error { return appraiser.valueEmptySites(out.Capacity, cut.Slopes, stretch) })
	}
}

// FinishCuts values the empty sites. Until then the cuts hold only at the outcome's own capacity.
func (out *Outcome) FinishCuts() error {
	for ; len(out.unfinished) > 0; out.unfinished = out.unfinished[1:] {
		if err := out.unfinished[0](); err != nil {
			return err
		}
	}
	out.unfinished = nil // frees the prices
	return nil
}

func (r *refinement) cut(capacity Capacity) Cut {
	cut := Cut{Reliability: r.aim == leastBreach, Local: r.restsOnLocalRows(), Slopes: make(Capacity, len(capacity))}
	slopes := r.m.Slopes(r.solution)
	for i, parameter := range r.capacity {
		if len(parameter.Terms) > 0 {
			cut.Slopes[i] = slopes[parameter.Terms[0].Var]
		}
	}
	r.valueUnbuiltGenerators(capacity, cut.Slopes)
	r.valueUnbuiltFormers(cut.Slopes)
	r.valueLines(capacity.lines(r.c), cut.Slopes.lines(r.c), cut.Local)
	cut.Constant = r.solution.Objective - cut.At(capacity)
	return cut
}

func (r *refinement) restsOnLocalRows() bool {
	return slices.ContainsFunc(r.rows, func(placed placedRow) bool {
		return placed.limitRow != nil && priced(r.solution, placed.row) && (!placed.Everywhere || placed.equal && r.c.AC)
	})
}

// take records a solve's result.
func (out *Outcome) take(r *refinement) {
	out.operator, out.built, out.circuits = r.Operator, r.built, r.circuits
	out.local, out.meters, out.restsOnLocal = r.local, r.shape.meters, r.restsOnLocalRows()
	out.Relaxed, out.Cost, out.dispatch, out.conflicts = math.Inf(1), math.Inf(1), nil, nil
	if r.aim == leastBreach {
		out.Breaches = r.listBreaches(r.solution.Values)
		return
	}
	out.Relaxed, out.conflicts = r.solution.Objective, r.conflicts(r.solution.Values)
	if r.addTapConflicts(out.conflicts); r.exact && len(out.conflicts) == 0 {
		out.readDispatch(r)
	}
}

// readDispatch takes the assets' output from the solution, and the grid's from the true flows.
func (out *Outcome) readDispatch(r *refinement) {
	values := r.values
	out.Cost, out.UnservedKWh = r.trueCost(), 0
	out.dispatch, out.rootV = make(plan.Dispatch, r.steps), make([][]float64, r.steps)
	for t, injections := range r.injections {
		step := slices.Grow(r.circuits[t][0].supplied(r.flows[t][0]), len(injections)-1)
		for _, in := range injections[1:] {
			got := plan.Injection{Asset: in.Asset, KW: in.kw.At(values), Kvar: in.kvar.At(values), EnergyKWh: in.energyKWh.At(values)}
			if in.Kind == plan.Shed {
				out.UnservedKWh += r.day.Weight() * r.stepHours(t) * got.KW
			}
			if got != (plan.Injection{Asset: in.Asset}) {
				step = append(step, got)
			}
		}
		step[0].Claim = r.claim(t)
		out.dispatch[t] = step
		for _, f := range r.flows[t] {
			out.rootV[t] = append(out.rootV[t], f.V[0])
		}
	}
	r.last = &Outcome{operator: r.Operator, dispatch: out.dispatch}
}

func (out *Outcome) netLoads(step int) branchflow.Loads {
	o := out.operator
	loads := branchflow.Loads{KW: slices.Clone(o.loads[step].KW), Kvar: slices.Clone(o.loads[step].Kvar)}
	for _, in := range out.dispatch[step][len(o.c.Substations):] {
		loads.KW[in.Terminal(o.c)] -= in.KW
		loads.Kvar[in.Terminal(o.c)] -= in.Kvar
	}
	return loads
}

// flow returns the point in one of the operator's circuits at which the outcome's dispatch has tangents taken.
func (out *Outcome) flow(o *Operator, step, circuit int) *branchflow.Flow {
	loads := out.netLoads(step)
	if slices.Equal(out.built, o.built) {
		return o.circuits[step][circuit].Solve(loads, out.rootV[step][circuit])
	}
	var flows []*branchflow.Flow
	for k, own := range out.circuits[step] {
		flows = append(flows, own.Solve(loads, out.rootV[step][k]))
	}
	return o.circuits[step][circuit].Adopt(flows)
}

// Serves reports whether the outcome's dispatch would also do at this capacity.
func (out *Outcome) Serves(capacity Capacity) bool {
	const allowanceRoundingKWh = 0.01
	return out.Runs() && capacity.covers(out.Capacity, out.operator.c) &&
		(out.UnservedKWh <= capacity.AllowanceKWh()+allowanceRoundingKWh || out.Capacity.AllowanceKWh() <= capacity.AllowanceKWh())
}

// Dispatch returns each scenario's dispatch for a capacity that the outcome serves: what is added stands idle.
// It returns nil if there is none.
func (out *Outcome) Dispatch(capacity Capacity) []plan.Dispatch {
	if !out.Runs() {
		return nil
	}
	o, c := out.operator, out.operator.c
	dispatch := make(plan.Dispatch, o.steps)
	for t, injections := range out.dispatch {
		dispatch[t] = slices.Concat(injections[:len(c.Substations)], slices.Collect(o.fixedOutputs(t)), injections[len(c.Substations):])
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
	return slices.Collect(slices.Chunk(dispatch, o.day.Days[0].Steps))
}
