package solve

import (
	"math"

	"gridwright/internal/core/feeder"
	"gridwright/internal/core/lp"
)

// projection finds the plan nearest to a centre that the master's cuts expect to cost no more than a level:
//
//	minimise Σ price |x - centre| + bent   subject to the master's rows, and its objective ≤ level
//
// The first term has a step change few sites, which keeps the days' programs narrow. The second is the loss that the
// step would cause beyond what cuts foresee. Among many like sites it makes the step much like Newton's.
type projection struct {
	m          *lp.Model
	session    lp.Session
	level      lp.Row
	offset     float64
	cost, bent lp.Expr
	centres    []lp.Row
	steps      []lp.Expr // by choice: |x - centre|
	copied     int       // rows of the master
}

// costWeight breaks ties between plans that are equally near, such as in how they share the cap on unserved energy.
const costWeight = 0.01

// openingWeight makes a step at a new site longer than one at a site that is already open.
const openingWeight = 5

// The weights of the first term, where there is a second.
const (
	sparseSteps = 0.03
	smoothSteps = 0.0003
)

func (ms *master) newProjection() *projection {
	p := &projection{m: lp.NewModel(), session: lp.Session{Solver: ms.session.Solver}, offset: ms.m.Offset}
	for _, price := range ms.m.Cost {
		p.cost.Add(p.m.Variable(0, 0).Expr(), price)
	}
	p.level = p.m.AtMost(p.cost, lp.Expr{})
	var moves []lp.Expr
	for _, choice := range ms.investment.Choices {
		above, below := p.m.Variable(0, lp.Infinity).Expr(), p.m.Variable(0, lp.Infinity).Expr()
		p.centres = append(p.centres, p.m.Equal(choice.Var.Expr().Minus(above).Plus(below), lp.Expr{}))
		p.steps, moves = append(p.steps, above.Plus(below)), append(moves, above.Minus(below))
	}
	for _, bend := range ms.investment.Bends() {
		p.addBend(ms, bend, moves)
	}
	return p
}

// addBend adds a square for each line. Along a run of lines with little resistance, it adds one for them all.
func (p *projection) addBend(ms *master, bend feeder.Bend, moves []lp.Expr) {
	const mostSquares = 100
	tree, resistance := ms.c.Trees(nil)[0], 0.0
	own := make([]float64, len(tree))
	for k, branch := range tree {
		if branch.Line >= 0 {
			own[k] = ms.c.Lines[branch.Line].R
			resistance += own[k]
		}
	}
	least := 0.0
	if len(tree) > mostSquares {
		least = resistance / mostSquares
	}
	beyond, passed := make([]lp.Expr, len(tree)), make([]float64, len(tree))
	for k := len(tree) - 1; k > 0; k-- {
		for _, term := range bend.AtBus[tree[k].Bus].Terms {
			beyond[k].Add(moves[term.Var], term.Coefficient)
		}
		parent, r := tree[k].Parent, own[k]+passed[k]
		if len(beyond[k].Terms) > 0 && r*bend.PerResistance > 0 && (r >= least || parent == 0) {
			beyond[k], r = p.addSquare(beyond[k], r*bend.PerResistance/ms.unit), 0
		}
		beyond[parent].Add(beyond[k], 1)
		passed[parent] = max(passed[parent], r)
	}
}

// addSquare pays for about the square of a change, in straight pieces, and returns a variable that equals the change.
func (p *projection) addSquare(change lp.Expr, price float64) lp.Expr {
	const pieces, widening, finestCost = 6, 3, 0.002 // in the master's unit of money
	var sum lp.Expr
	for _, sign := range []float64{1, -1} {
		from, to := 0.0, math.Sqrt(finestCost/price)
		for piece := range pieces {
			v := p.m.Variable(0, to-from)
			if piece == pieces-1 {
				p.m.SetBounds(v, 0, lp.Infinity)
			}
			sum.Add(v.Expr(), sign)
			p.bent.Add(v.Expr(), price*(from+to))
			from, to = to, widening*to
		}
	}
	whole := p.m.Variable(-lp.Infinity, lp.Infinity).Expr()
	p.m.Equal(sum, change)
	p.m.Equal(whole, sum)
	return whole
}

// bends reports whether steps are measured by the losses that they cause.
func (ms *master) bends() bool {
	if ms.projection == nil {
		ms.projection = ms.newProjection()
	}
	return len(ms.projection.bent.Terms) > 0
}

// centreOn brings the projection up to date, and makes its objective the distance from a centre.
func (ms *master) centreOn(centre []float64, lengthWeight float64) *projection {
	if !ms.bends() {
		lengthWeight = 1
	}
	p := ms.projection
	for v := range ms.m.Cost {
		p.m.SetBounds(lp.Var(v), ms.m.Lower[v], ms.m.Upper[v])
	}
	for ; p.copied < len(ms.m.RowLower); p.copied++ {
		p.m.CopyRow(ms.m, lp.Row(p.copied))
	}
	p.m.ClearObjective()
	p.m.Pay(p.bent, 1)
	for v, row := range p.centres {
		p.m.SetRowBounds(row, centre[v], centre[v])
		price := lengthWeight * ms.investment.Choices[v].Price / ms.unit / float64(ms.c.Years)
		if centre[v] < dust {
			price *= openingWeight
		}
		p.m.Pay(p.steps[v], price)
	}
	return p
}

// nearest returns the projection of the centre onto a level, or nil if the solver finds none. Costs below the floor
// break no ties, or cuts that promise far too much would pull the step with them.
func (ms *master) nearest(centre []float64, floor, level, lengthWeight float64) ([]float64, error) {
	p := ms.centreOn(centre, lengthWeight)
	p.m.Pay(p.cost, costWeight)
	p.m.SetRowBounds(p.level, floor/ms.unit-p.offset, level/ms.unit-p.offset)
	s, err := p.session.Solve(p.m, nil, lp.Infinity)
	if err != nil {
		return nil, err
	}
	return ms.read(s, 0).values, nil
}
