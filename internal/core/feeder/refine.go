package feeder

import (
	"math"
	"slices"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/lp"
)

// reach says which tangents a solve may use.
type reach int

const (
	provedOnly  reach = iota // those that hold everywhere: the program is a relaxation
	followFlows              // also local ones, taken afresh until they fit the solution
	aroundPlan               // also local ones, all taken at one plan's flows
)

// mostRefreshes limits how often local tangents are retaken merely to gain a little more.
const mostRefreshes = 12

// refinement is one round of checking a solution against the true flows.
type refinement struct {
	*program
	Request
	reach    reach
	solution *lp.Solution
	prices   *nodalPrices
	round    int

	rebuild bool      // the program must be written afresh
	added   bool      // rows came in: solve again
	exact   bool      // the solution keeps every limit in the true flows
	values  []float64 // the solution's, with reactive power tuned
	flows   [][]*branchflow.Flow
}

// netLoads returns what each bus draws once the assets have injected.
func (p *program) netLoads(step int, values []float64) branchflow.Loads {
	loads := branchflow.Loads{KW: slices.Clone(p.loads[step].KW), Kvar: slices.Clone(p.loads[step].Kvar)}
	for i := range p.injections[step][1:] {
		in := &p.injections[step][i+1]
		loads.KW[in.bus] -= in.kw.At(values)
		loads.Kvar[in.bus] -= in.kvar.At(values)
	}
	return loads
}

func (r *refinement) run() {
	r.exact, r.flows, r.values = true, make([][]*branchflow.Flow, r.steps), slices.Clone(r.solution.Values)
	if r.networks != nil {
		r.runFormulation()
		return
	}
	tuned := r.tunable()
	for t := range tuned {
		if tuned[t] = tuned[t] && r.tune(t); !tuned[t] {
			r.checkStep(t)
			r.added = r.cutCorners(t, r.solution.Values, r.values, r.converterShare()) || r.added
		}
	}
	if r.meterRows != nil {
		r.checkMeteredLosses(tuned)
	} else if r.c.AC && r.aim != leastBreach {
		for t := range tuned {
			r.checkLoss(t, tuned[t])
		}
	}
	if r.checkVoltageTerm(); r.round < mostRefreshes && r.reach == followFlows {
		r.retakeSlackRows()
	}
}

// trueCost is the cost of the solution's dispatch in the true flows.
func (r *refinement) trueCost() float64 {
	if r.networks != nil {
		return r.claimedCost()
	}
	cost := r.solution.Objective - r.trade.At(r.solution.Values) + r.trueImbalanceCost() + r.trueVoltageTerm()
	peak := 0.0
	for t, flows := range r.flows {
		cost, peak = cost+r.stepHours(t)*r.exchangeCost(t, flows[0].P[0]), max(peak, r.abovePeak(t))
	}
	return cost + peak
}

// checkLoss takes a tangent if the program has a step's import wrong. A tuned step that costs what the program thinks
// has its converters within their ratings.
func (r *refinement) checkLoss(step int, tuned bool) {
	if r.checkBalance(step, 0, limit{kind: drawP}, r.flows[step][0]) && tuned {
		r.tunedInVain[step]++
		r.added = r.cutCorners(step, r.solution.Values, r.values, r.converterShare()) || r.added
	}
}

func (r *refinement) checkStep(step int) {
	loads := r.netLoads(step, r.values)
	for k, circuit := range r.circuits[step] {
		flow := circuit.Solve(loads, r.rootV[step][k].At(r.values))
		r.flows[step] = append(r.flows[step], flow)
		r.exact = r.exact && !flow.Collapsed
		r.checkLimits(step, k, flow)
		if r.c.AC && circuit.Island {
			r.checkBalance(step, k, limit{kind: drawP}, flow)
			r.checkBalance(step, k, limit{kind: drawQ}, flow)
		}
	}
}

// limitKW is how far outside a limit a flow may be.
func (r *refinement) limitKW() float64 {
	if r.Rough && r.aim == leastCost {
		return 10 * breachTolerance
	}
	return breachTolerance
}

func (r *refinement) converterShare() float64 {
	switch {
	case !r.c.AC:
		return 0
	case r.Rough:
		return 1e-3
	}
	return 2e-5
}

// lossKW is how far the program may misjudge a step's import, given what a kWh costs in it.
func (r *refinement) lossKW(step int) float64 {
	buying, selling := r.tariff(step)
	perKW := 24 * (max(math.Abs(buying), math.Abs(selling), 1e-12) + r.c.ImbalancePerKWh)
	if r.abovePeak(step) > 0 {
		perKW += r.peakPrice()
	}
	return max(1e-5, r.Tolerance/perKW)
}

// allowed is what the solution lets one side of a limit reach.
func (r *refinement) allowed(step, circuit int, l limit, most float64) float64 {
	values := r.solution.Values
	if l.isBalance() || l.kind == voltageTerm {
		return r.right(step, circuit, l, most).At(values)
	}
	if v, gives := r.breaches[breachKey{step, circuit, l}]; gives && int(v) < len(values) {
		return most + values[v]
	}
	return most
}

// excess is how far the true flow is beyond what the program allows for one side of a limit.
func (r *refinement) excess(step, circuit int, l limit, s side, flow *branchflow.Flow) float64 {
	return flow.Value(s.Quantity) - r.allowed(step, circuit, l, s.most)
}

// checkLimits brings in the worst broken limit of each kind.
func (r *refinement) checkLimits(step, circuit int, flow *branchflow.Flow) {
	k := r.circuits[step][circuit]
	var worst [limitKinds]struct {
		limit
		excess float64
	}
	for _, l := range k.limits {
		if k.plainlyInside(l, flow) {
			continue
		}
		if s := k.side(l, flow); flow.Value(s.Quantity) > s.most {
			if excess := r.excess(step, circuit, l, s, flow); excess > worst[l.kind].excess {
				worst[l.kind].limit, worst[l.kind].excess = l, excess
			}
		}
	}
	if flow.Collapsed && worst[LowVoltage].excess <= r.limitKW() {
		// The limit already gives way down to the point of collapse, but the loads lie beyond even that.
		lowest := limit{LowVoltage, max(1, slices.Index(flow.V, slices.Min(flow.V)))}
		r.admitIfBroken(r.newRow(step, circuit, lowest, k.side(lowest, flow), flow))
	}
	for _, w := range worst {
		if w.excess > r.limitKW() {
			r.exact = false
			r.admit(r.newRow(step, circuit, w.limit, k.side(w.limit, flow), flow), k.side(w.limit, flow))
		}
	}
}

// checkBalance compares what a circuit truly draws with what the program gave it, and reports whether they differ.
func (r *refinement) checkBalance(step, circuit int, l limit, flow *branchflow.Flow) bool {
	k := r.circuits[step][circuit]
	tolerance := r.limitKW()
	if !k.Island {
		tolerance = r.lossKW(step)
	}
	s := k.side(l, flow)
	excess, pinned := r.excess(step, circuit, l, s, flow), r.pinned(step, circuit, l.kind)
	// The grid gives whatever the feeder draws, so there a wrong balance misjudges the cost but breaks nothing.
	if math.Abs(excess) <= tolerance || !k.Island && (excess < 0 && !pinned || pinned && r.round >= mostRefreshes) {
		return false
	}
	r.exact = r.exact && !k.Island
	row := r.newRow(step, circuit, l, s, flow)
	if excess > 0 && !pinned && (row.Everywhere || !k.Island) {
		r.admit(row, s)
		return true
	}
	switch {
	case r.reach == provedOnly, r.reach == aroundPlan && pinned:
		return true
	case r.reach == aroundPlan:
		row = r.newRow(step, circuit, l, s, r.Around.flow(r.Operator, step, circuit))
	}
	r.dropRows(func(other *limitRow) bool { return other.step == step && other.circuit == circuit && other.limit == l })
	row.equal = true
	r.addLocal(row)
	return true
}

// admit adds the tangent of a side that the flow has crossed, if this solve may use it.
func (r *refinement) admit(row *limitRow, s side) {
	switch {
	case row.Everywhere:
		r.addProved(row)
	case r.reach == provedOnly:
		r.exact = false
		r.admitWithImport(row, s)
	case r.reach == followFlows:
		r.addLocal(row)
	default:
		r.admitIfBroken(r.newRow(row.step, row.circuit, row.limit, s, r.Around.flow(r.Operator, row.step, row.circuit)))
	}
}

// admitWithImport adds the form of a local row that holds everywhere; see limitRow.perImport.
func (r *refinement) admitWithImport(row *limitRow, s side) {
	const mostMultiple = 1e3 // beyond it the row says next to nothing
	if row.circuit == 0 && !row.isBalance() && r.aim != leastBreach {
		if row.Tangent, row.perImport = r.flows[row.step][0].TangentWithDraw(s.Quantity, len(r.c.Buses)); row.perImport < mostMultiple {
			r.admitIfBroken(row)
		}
	}
}

// admitIfBroken adds a tangent that was taken at another flow than the solution's, if the solution breaks it.
func (r *refinement) admitIfBroken(row *limitRow) {
	switch {
	case r.left(row).At(r.solution.Values) <= r.allowed(row.step, row.circuit, row.limit, row.most)+r.limitKW()/2:
	case row.Everywhere:
		r.addProved(row)
	case r.reach != provedOnly:
		r.addLocal(row)
	}
}

func (r *refinement) addProved(row *limitRow) {
	r.pool, r.added = append(r.pool, row), true
	r.place(row)
}

func (r *refinement) addLocal(row *limitRow) {
	r.local, r.added = append(r.local, row), true
	r.place(row)
}

func (r *refinement) dropRows(unwanted func(*limitRow) bool) {
	for i := range r.rows {
		if placed := &r.rows[i]; placed.limitRow != nil && !placed.dropped && unwanted(placed.limitRow) {
			r.m.Drop(placed.row)
			placed.dropped = true
		}
	}
	r.local = slices.DeleteFunc(slices.Clone(r.local), unwanted)
}

// retakeSlackRows replaces each local row that holds the solution back although the true flow has room to spare.
func (r *refinement) retakeSlackRows() {
	for _, placed := range r.rows {
		row := placed.limitRow
		if row == nil || row.Everywhere || row.equal || placed.dropped || !priced(r.solution, placed.row) {
			continue
		}
		flow := r.flows[row.step][row.circuit]
		s := r.circuits[row.step][row.circuit].side(row.limit, flow)
		if room := -r.excess(row.step, row.circuit, row.limit, s, flow); room > r.limitKW() && room*math.Abs(r.solution.Duals[placed.row]) > r.gainWorthHaving() {
			r.dropRows(func(other *limitRow) bool { return other == row })
			r.admit(r.newRow(row.step, row.circuit, row.limit, s, flow), s)
		}
	}
}

func (r *refinement) gainWorthHaving() float64 {
	if r.aim == leastBreach {
		return 0
	}
	return r.Tolerance / float64(2*r.steps)
}

// priced reports whether a row was part of the solve and shaped its optimum.
func priced(s *lp.Solution, row lp.Row) bool {
	return int(row) < len(s.Duals) && math.Abs(s.Duals[row]) > 1e-10
}
