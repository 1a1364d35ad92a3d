package solve

import (
	"math"

	"gridwright/internal/core/lp"
)

// projection finds the plan nearest to a centre that the master's cuts expect to cost no more than a level:
//
//	minimise Σ price |x - centre|   subject to the master's rows, and its objective ≤ level
//
// Measured so, a step changes few sites, which keeps the days' programs narrow.
type projection struct {
	m       *lp.Model
	session lp.Session
	level   lp.Row
	offset  float64
	centres []lp.Row
	copied  int // rows of the master
}

// costWeight breaks ties between plans that are equally near, such as in how they share the cap on unserved energy.
const costWeight = 0.01

func (ms *master) newProjection() *projection {
	p := &projection{m: lp.NewModel(), session: lp.Session{Solver: ms.session.Solver}, offset: ms.m.Offset}
	var cost lp.Expr
	for _, price := range ms.m.Cost {
		cost.Add(p.m.Variable(0, 0).Expr(), price)
	}
	p.level = p.m.AtMost(cost, lp.Expr{})
	p.m.Pay(cost, costWeight)
	for _, choice := range ms.investment.Choices {
		above, below := p.m.Variable(0, lp.Infinity).Expr(), p.m.Variable(0, lp.Infinity).Expr()
		p.centres = append(p.centres, p.m.Equal(choice.Var.Expr().Minus(above).Plus(below), lp.Expr{}))
		p.m.Pay(above.Plus(below), choice.Price/ms.unit/float64(ms.c.Years))
	}
	return p
}

// nearest returns the projection of the centre onto a level, or nil if the solver finds none.
func (ms *master) nearest(centre []float64, level float64) ([]float64, error) {
	if ms.projection == nil {
		ms.projection = ms.newProjection()
	}
	p := ms.projection
	for v := range ms.m.Cost {
		p.m.SetBounds(lp.Var(v), ms.m.Lower[v], ms.m.Upper[v])
	}
	for ; p.copied < len(ms.m.RowLower); p.copied++ {
		p.m.CopyRow(ms.m, lp.Row(p.copied))
	}
	p.m.SetRowBounds(p.level, -lp.Infinity, level/ms.unit-p.offset)
	for v, row := range p.centres {
		p.m.SetRowBounds(row, centre[v], centre[v])
	}
	s, err := p.session.Solve(p.m, nil, lp.Infinity)
	if err != nil {
		return nil, err
	}
	return ms.read(s, 0).values, nil
}

const (
	mostDescents = 60
	// firstStride is the saving that the first step aims for, as a share of the cost. Cuts taken with nothing built
	// promise far too much from building everything.
	firstStride = 0.02
)

// descend minimises over the continuous choices by the level method, starting from a centre of known cost, which
// may be infinite. With whole, the master's whole numbers are fixed, so every point is a plan. Otherwise only its
// lines are; and where it has none to choose, its bound is the search's.
func (s *search) descend(centre []float64, cost float64, whole bool) error {
	stride, enough := firstStride*s.scale, s.slack()/2
	fixed, start := s.master.wholeChoices(), centre
	if !whole {
		enough, fixed = 2*s.slack(), s.investment.LineChoices
	}
	defer func() { s.master.fix(nil, nil) }()
	for range mostDescents {
		if err := s.refreshMaster(); err != nil {
			return err
		}
		s.master.fix(fixed, start)
		lowest, err := s.master.relax(s.clock.secondsLeft())
		if err != nil {
			return err
		}
		if len(fixed) == 0 {
			s.raiseBound(lowest.bound)
		}
		if lowest.values == nil || cost-lowest.bound <= enough || s.excludes(lowest.bound) {
			return nil
		}
		next, aim := lowest.values, cost
		if math.IsInf(cost, 1) {
			aim = s.baselineCost
		}
		gap := aim - lowest.bound
		promised := min(0.7*gap, stride)
		if !math.IsInf(gap, 0) && gap > 3*enough && !s.master.holdsDays {
			near, err := s.master.nearest(centre, aim-promised)
			if err != nil {
				return err
			} else if near != nil {
				next = near
			}
		}
		cuts := s.cutsMade
		got, err := s.evaluate(next, whole, min(cost-lowest.bound, firstStride*s.scale))
		if err != nil {
			return err
		}
		if got < aim-promised/2 {
			stride *= 2
		}
		if got >= cost && cuts == s.cutsMade || whole && s.mustHold() {
			return nil
		}
		if got < cost || math.IsInf(cost, 1) {
			centre, cost = next, got
		}
	}
	return nil
}
