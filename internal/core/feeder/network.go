package feeder

import (
	"slices"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/formulation"
	"gridwright/internal/core/lp"
)

// limitRow is one side of a limit as a row in the injections:
//
//	tangent(loads - injections, root voltage) ≤ most + perImport × import
type limitRow struct {
	branchflow.Tangent
	usage
	limit
	step, circuit int
	most          float64
	// perImport is above 0 where the limit's own tangent would be local, and a multiple of the balance has been added
	// to make it hold everywhere. Such a row can be met by importing power and wasting it, which rarely pays.
	perImport float64
	// equal makes a balance an equation. On the linear model that is exact. On the AC model it pins the losses to one
	// tangent, where bounding them from below would let the program waste power in losses that do not exist.
	equal bool
	// first marks the balance that a circuit starts with, which is never forgotten.
	first bool
	// cut stands in the place of the tangent on a published formulation.
	cut *formulation.Cut
}

// placedRow is a row that came in on demand, and its place in the model. For a converter's facet, limitRow is nil.
type placedRow struct {
	*limitRow
	usage   *usage
	row     lp.Row
	dropped bool
}

// usage lets rows that no longer bind be forgotten.
type usage struct {
	id       int
	lastUsed int // the visit in which it last had a price; 0 for never
}

func (o *Operator) newUsage() usage {
	o.feeder.rowsMade++
	return usage{id: o.feeder.rowsMade}
}

func (o *Operator) newRow(step, circuit int, l limit, s side, at *branchflow.Flow) *limitRow {
	return &limitRow{Tangent: at.Tangent(s.Quantity, len(o.c.Buses)), usage: o.newUsage(), limit: l, step: step, circuit: circuit,
		most: s.most, equal: l.isBalance() && !o.c.AC}
}

func (o *Operator) slackV() float64 { return square(o.c.SlackVoltage) }

// startBalances gives each circuit its first rows. The grid's circuit starts from the flow of its loads and its last
// dispatch, and an island from no flow at all.
func (o *Operator) startBalances() {
	if o.c.Published() {
		return
	}
	none := branchflow.Loads{KW: make([]float64, len(o.c.Buses)), Kvar: make([]float64, len(o.c.Buses))}
	for t, circuits := range o.circuits {
		for k, circuit := range circuits {
			loads, balances := o.loads[t], []limit{{kind: drawP}}
			if circuit.Island {
				loads, balances = none, append(balances, limit{kind: drawQ})
			} else if o.last != nil {
				loads = o.last.netLoads(t)
			}
			flow := circuit.Solve(loads, o.slackV())
			if k == 0 && o.c.AC && o.day.Tied {
				o.meters = append(o.meters, o.newMeter(t, flow, loads))
			}
			for _, l := range balances {
				row := o.newRow(t, k, l, circuit.side(l, flow), flow)
				if !row.Everywhere || flow.Collapsed {
					row = o.newRow(t, k, l, circuit.side(l, flow), circuit.Solve(none, o.slackV()))
				}
				row.first = true
				o.pool = append(o.pool, row)
				if k == 0 && (o.wastePays(t) || !row.Everywhere) {
					pin := *row
					pin.usage, pin.first, pin.equal = o.newUsage(), false, true
					o.pins = append(o.pins, &pin)
				}
			}
		}
	}
}

// pinned reports whether a balance is held to one tangent.
func (s *shape) pinned(step, circuit int, kind LimitKind) bool {
	return slices.ContainsFunc(s.local, func(r *limitRow) bool {
		return r.equal && r.step == step && r.circuit == circuit && r.kind == kind
	})
}

// addNetwork adds the voltages of the tap changer and the islands, and the rows that earlier solves found to matter.
func (p *program) addNetwork() {
	p.m.Group(lp.NewKey(groupIslands, 0, 0))
	p.rootV = make([][]lp.Expr, p.steps)
	for t, circuits := range p.circuits {
		p.rootV[t] = append(p.rootV[t], p.addTap(t))
		for _, island := range circuits[1:] {
			root := &p.c.Buses[island.Nodes[0].Bus]
			rise := p.m.Variable(0, island.kwPerV*(square(root.VMax)-square(root.VMin)))
			p.rootV[t] = append(p.rootV[t], lp.Constant(square(root.VMax)).Minus(rise.Times(1/island.kwPerV)))
		}
	}
	if p.c.Published() {
		p.addFormulation()
		return
	}
	for _, r := range p.pool {
		superseded := r.isBalance() && p.pinned(r.step, r.circuit, r.kind) || r.perImport > 0 && p.pinned(r.step, 0, drawP)
		if !superseded {
			p.place(r)
		}
	}
	for _, r := range p.local {
		p.place(r)
	}
	for t := 0; t < len(p.metered) && p.c.AC; t++ {
		p.place(p.shape.meters[t])
		p.meterRows = append(p.meterRows, p.rows[len(p.rows)-1])
	}
}

// left is the row's left side in the program's variables. It holds until the next call.
func (p *program) left(r *limitRow) lp.Expr {
	left := lp.Expr{Constant: r.At(p.loads[r.step], 0), Terms: p.scratch[:0]}
	left.Add(p.rootV[r.step][r.circuit], r.PerRootV)
	left.Add(p.injections[r.step][0].kw, -r.perImport)
	for i := range p.injections[r.step][1:] {
		in := &p.injections[r.step][i+1]
		if left.Add(in.kw, -r.PerKW[in.bus]); r.kind != meteredP {
			left.Add(in.kvar, -r.PerKvar[in.bus])
		}
	}
	p.scratch = left.Terms
	return left
}

func (p *program) place(r *limitRow) {
	if r.kind == voltageTerm && p.deviations == nil {
		return
	}
	switch {
	case r.first:
		p.m.Group(lp.NewKey(groupFirstRow, r.step, 2*r.circuit+int(r.kind)))
	case r.kind == meteredP:
		p.m.Group(lp.NewKey(groupMeter, r.step, 0))
	default:
		p.m.Group(lp.NewKey(groupRow, r.id, 0))
	}
	left, right := p.left(r), p.right(r.step, r.circuit, r.limit, r.most)
	placed := placedRow{limitRow: r, usage: &r.usage}
	if r.equal {
		placed.row = p.m.Equal(left, right)
	} else {
		placed.row = p.m.AtMost(left, right)
	}
	p.rows = append(p.rows, placed)
}

// right is what a limit's quantity may reach: its most, and whatever the program lets it give way by.
func (p *program) right(step, circuit int, l limit, most float64) lp.Expr {
	switch {
	case l.kind == meteredP:
		return p.metered[step].Plus(lp.Constant(most))
	case l.kind == voltageTerm:
		return p.deviations[step].Expr().Plus(lp.Constant(most))
	case l.isBalance() && circuit == 0:
		return p.injections[step][0].kw
	case l.isBalance():
		short := breachKey{step, circuit, limit{IslandShortfall, int(l.kind)}}
		over := breachKey{step, circuit, limit{IslandSurplus, int(l.kind)}}
		return p.breach(short).Minus(p.breach(over))
	}
	right := p.breach(breachKey{step, circuit, l})
	right.Constant = most
	return right
}

// addAllLimits writes out the linear model's limits, but for those that no dispatch within the assets' bounds can break.
func (p *program) addAllLimits(most []float64) {
	for t, circuits := range p.circuits {
		for k, circuit := range circuits {
			flow := circuit.Solve(p.loads[t], p.slackV())
			for _, l := range circuit.limits {
				for _, s := range circuit.allSides(l) {
					if row := p.newRow(t, k, l, s, flow); p.largest(p.left(row), most) > row.most {
						p.place(row)
					}
				}
			}
		}
	}
}

// largest bounds an expression from above. A variable that is not bounded on its own has its limit in most.
func (p *program) largest(e lp.Expr, most []float64) float64 {
	total := e.Constant
	for _, term := range e.Terms {
		total += max(term.Coefficient*p.m.Lower[term.Var], term.Coefficient*most[term.Var])
	}
	return total
}

// nodalPrices holds what one more kW or kvar into each bus would lower the objective by, by step and then bus.
type nodalPrices struct{ kw, kvar [][]float64 }

func (p *program) nodalPrices(s *lp.Solution) *nodalPrices {
	prices := &nodalPrices{kw: grid[float64](p.steps, len(p.c.Buses)), kvar: grid[float64](p.steps, len(p.c.Buses))}
	p.addFormulationPrices(s, prices)
	for _, placed := range p.rows {
		if placed.limitRow == nil || int(placed.row) >= len(s.Duals) || s.Duals[placed.row] == 0 {
			continue
		}
		dual, kw, kvar := s.Duals[placed.row], prices.kw[placed.step], prices.kvar[placed.step]
		for bus := range kw {
			if kw[bus] -= dual * placed.PerKW[bus]; placed.kind != meteredP {
				kvar[bus] -= dual * placed.PerKvar[bus]
			}
		}
	}
	for t := range p.steps {
		if shift := p.forecastPrice(s, t); shift != 0 && p.c.AC { // an injection counts towards the losses there
			for _, node := range p.circuits[t][0].Nodes {
				prices.kw[t][node.Bus] += shift
			}
		}
	}
	return prices
}

func grid[T any](rows, columns int) [][]T {
	cells, table := make([]T, rows*columns), make([][]T, rows)
	for r := range table {
		table[r] = cells[r*columns : (r+1)*columns]
	}
	return table
}
