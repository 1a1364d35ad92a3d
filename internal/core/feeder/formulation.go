package feeder

import (
	"math"

	"gridwright/internal/core/formulation"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
)

// With a published formulation the network stands inside the program, and its rows take the place of the sweep's
// tangents. Its cuts are kept in the pool like any other row. The true flows then only tell the import of the dispatch.

// formulated is what a program holds of a published formulation.
type formulated struct {
	networks       [][]*formulation.Network // by step, then circuit; nil on the product's own models
	states         [][]*formulation.State   // likewise, in the latest solution
	placedCuts     []placedCut
	lossRows       []lp.Row // by step; see formulation_plan.go
	unrealisedCost float64
}

type placedCut struct {
	*limitRow
	row lp.Row
}

// The formulation's groups lie clear of the program's own.
const (
	groupFormulation uint8 = 128 + iota
	groupFormulationTies
)

func (p *program) addFormulation() {
	model := formulation.New(p.c.Formulation)
	p.networks = make([][]*formulation.Network, p.steps)
	for t, circuits := range p.circuits {
		for k, circuit := range circuits {
			step := p.stepOf(t, circuit)
			step.RootV = p.rootV[t][k]
			step.Group = func(part int) { p.m.Group(lp.NewKey(groupFormulation, t, k*formulation.Parts+part)) }
			p.networks[t] = append(p.networks[t], model.Write(p.m, circuit.formulationTree(), step))
			p.m.Group(lp.NewKey(groupFormulationTies, t, k))
			p.supply(t, k)
		}
	}
	p.meterFormulation()
	for _, row := range p.pool {
		p.placeCut(row)
	}
}

// stepOf returns the net load of each node of a circuit.
func (p *program) stepOf(step int, circuit *circuit) (s formulation.Step) {
	for _, node := range circuit.Nodes {
		s.KW, s.Kvar = append(s.KW, lp.Constant(p.loads[step].KW[node.Bus])), append(s.Kvar, lp.Constant(p.loads[step].Kvar[node.Bus]))
	}
	for _, in := range p.injections[step] {
		if node := circuit.Find(in.bus); node >= 0 && in.Kind != plan.Grid {
			s.KW[node].Add(in.kw, -1)
			s.Kvar[node].Add(in.kvar, -1)
		}
	}
	return s
}

// supply has the grid give what its circuit draws, and an island draw nothing.
func (p *program) supply(step, circuit int) {
	kw, kvar := p.networks[step][circuit].Draw()
	if p.circuits[step][circuit].Island {
		p.m.Equal(kvar, p.right(step, circuit, limit{kind: drawQ}, 0))
	} else if limited(p.m.Upper[p.exchanges[step].sell]) { // that bound must give way with its limit
		kw = kw.Plus(p.breach(breachKey{step, circuit, limit{kind: ExportLimit}}))
	}
	p.m.Equal(kw, p.right(step, circuit, limit{kind: drawP}, 0))
}

func (p *program) placeCut(row *limitRow) {
	if row.kind == voltageTerm && p.deviations == nil {
		return
	}
	left, right := p.networks[row.step][row.circuit].Left(*row.cut), lp.Constant(row.most)
	if p.m.Group(lp.NewKey(groupRow, row.id, 0)); row.cut.IsLimit() {
		right = p.right(row.step, row.circuit, row.limit, row.most)
	}
	placed := p.m.AtMost(left, right)
	p.rows, p.placedCuts = append(p.rows, placedRow{usage: &row.usage, row: placed}), append(p.placedCuts, placedCut{row, placed})
}

func (r *refinement) addCut(step, circuit int, l limit, cut formulation.Cut) {
	row := &limitRow{usage: r.newUsage(), limit: l, step: step, circuit: circuit, most: cut.Most, cut: &cut}
	r.pool, r.added = append(r.pool, row), true
	r.placeCut(row)
}

// runFormulation brings in the cuts that the solution breaks.
func (r *refinement) runFormulation() {
	r.states = make([][]*formulation.State, r.steps)
	for t, circuits := range r.circuits {
		loads := r.netLoads(t, r.values)
		for k, circuit := range circuits {
			r.flows[t] = append(r.flows[t], circuit.Solve(loads, r.rootV[t][k].At(r.values)))
			r.states[t] = append(r.states[t], r.networks[t][k].At(r.values))
			r.cutLosses(t, k)
			r.cutLimits(t, k)
		}
		if cut, short := r.deviationCut(t); short > r.limitKW() && short*r.deviationPrice(t) > r.Tolerance/float64(r.steps) {
			r.addCut(t, 0, limit{kind: voltageTerm}, cut)
		}
		r.added = r.cutCorners(t, r.values, r.values, r.converterShare()) || r.added
	}
	if !r.added {
		r.iterateLosses()
	}
	r.exact = !r.added
}

// cutLosses asks more of the losses wherever a limit may depend on them.
func (r *refinement) cutLosses(step, circuit int) {
	const leastKVA = 1e-4 // well clear of the solver's own tolerance
	k, flow, tolerance := r.circuits[step][circuit], r.flows[step][circuit], 4*r.limitKW()
	pressed := k.Island || r.aim == leastBreach
	for i := 0; i < len(k.limits) && !pressed; i++ {
		if l := k.limits[i]; !k.plainlyInside(l, flow) {
			s := k.side(l, flow)
			pressed = flow.Value(s.Quantity) > s.most+tolerance
		}
	}
	if !pressed {
		tolerance = math.Inf(1)
	}
	for _, cut := range r.states[step][circuit].LossCuts(max(min(tolerance, r.lossKW(step)), leastKVA)) {
		r.addCut(step, circuit, limit{}, cut)
	}
}

var limitOfCut = map[formulation.Kind]LimitKind{formulation.LowVoltage: LowVoltage, formulation.HighVoltage: HighVoltage, formulation.Rating: LineRating}

// cutLimits brings in the worst broken limit of each kind.
func (r *refinement) cutLimits(step, circuit int) {
	k, state := r.circuits[step][circuit], r.states[step][circuit]
	var worst [limitKinds]struct {
		limit
		cut    formulation.Cut
		excess float64
	}
	weigh := func(l limit, cut formulation.Cut) {
		if w, excess := &worst[l.kind], cut.Value-r.allowed(step, circuit, l, cut.Most); excess > w.excess {
			w.limit, w.cut, w.excess = l, cut, excess
		}
	}
	for _, cut := range state.BrokenLimits() {
		weigh(limit{limitOfCut[cut.Kind], cut.Node}, cut)
	}
	for _, l := range k.limits {
		if l.kind >= GridRating { // the rest are a substation's
			weigh(l, state.SupplyLimit(l.node, func(kw, kvar float64) (float64, float64, float64) {
				s := k.sideFacing(l, kw, kvar, 1)
				return s.P, s.Q, s.most
			}))
		}
	}
	for _, w := range worst {
		if w.excess > r.limitKW() {
			for _, cut := range state.UpperLossCuts(w.cut) {
				r.addCut(step, circuit, limit{}, cut)
			}
			r.addCut(step, circuit, w.limit, w.cut)
		}
	}
}

// deviationCut returns the tangent to a step's voltage term, and how far the solution falls short of it.
func (r *refinement) deviationCut(step int) (cut formulation.Cut, short float64) {
	if r.deviations == nil {
		return cut, 0
	}
	nodes := r.circuits[step][0].Nodes
	cut = r.states[step][0].Deviation(deviationScale, func(node int) bool { return !r.c.Buses[nodes[node].Bus].Inner })
	return cut, cut.Value - r.allowed(step, 0, limit{kind: voltageTerm}, cut.Most)
}

// claimedCost is the cost of the solution's dispatch in the formulation itself, and not only in its cuts.
func (r *refinement) claimedCost() float64 {
	cost := r.solution.Objective + r.unrealisedCost
	for t, states := range r.states {
		importKW := r.injections[t][0].kw.At(r.values)
		_, short := r.deviationCut(t)
		cost += r.stepHours(t)*(r.exchangeCost(t, importKW+states[0].UnderstatedKW())-r.exchangeCost(t, importKW)) + short*r.deviationPrice(t)
	}
	return cost
}

// addFormulationPrices reads the nodal prices from the balances.
func (p *program) addFormulationPrices(s *lp.Solution, prices *nodalPrices) {
	for t, networks := range p.networks {
		for k, network := range networks {
			for i, node := range p.circuits[t][k].Nodes {
				prices.kw[t][node.Bus], prices.kvar[t][node.Bus], _ = network.Prices(s, i)
			}
		}
	}
}

// claim returns the network as a published formulation has it in one step, and nil on any other model.
func (r *refinement) claim(step int) *plan.Claim {
	if r.networks == nil {
		return nil
	}
	claim := &plan.Claim{Voltage: make([]float32, len(r.c.Buses)), CurrentKVA: make([]float32, len(r.c.Lines))}
	for k, state := range r.states[step] {
		if circuit := r.circuits[step][k]; !circuit.Island {
			claim.LossKW += state.LossKW().At(r.values)
			for i, node := range circuit.Nodes {
				if claim.Voltage[node.Bus] = float32(state.Voltage(i)); i > 0 {
					claim.CurrentKVA[node.Line] = float32(state.CurrentKVA(i))
				}
			}
		}
	}
	return claim
}
