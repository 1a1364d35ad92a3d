package investor

import (
	"cmp"
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// Obstacle is a step that no plan can serve.
type Obstacle struct {
	Step int
	// Unserved is the requests that are left over with everything built, before the grid has any say.
	Unserved float64
	// Cuts lists, by their order on the step, the cuts that cannot all be kept. ExcessKW is by how much.
	Cuts     []int
	ExcessKW float64
}

// Obstacles explains a search that found no plan: it returns the first year's steps that even the largest stock cannot
// serve, worst first. There are none if each could be served by some stock, but no one plan serves them all.
func (inv *Investor) Obstacles() ([]Obstacle, error) {
	// Idle sites draw a little. That is blamed only if nothing else is.
	for _, idleDraw := range []bool{false, true} {
		for y := range inv.years {
			found, err := inv.obstaclesIn(y, idleDraw)
			if err != nil || found != nil {
				slices.SortStableFunc(found, func(a, b Obstacle) int {
					return cmp.Compare(b.Unserved+b.ExcessKW, a.Unserved+a.ExcessKW)
				})
				return found, err
			}
		}
	}
	return nil, nil
}

func (inv *Investor) obstaclesIn(y int, idleDraw bool) (found []Obstacle, err error) {
	yr := &inv.years[y]
	largest := slices.Clone(yr.most)
	for site := range inv.Sites {
		if !idleDraw || inv.siteRoom(site).At(largest) < 0 {
			largest[inv.openItem(site)] = 0
		}
	}
	routed, err := inv.routeSecurely(y, []Stock{largest}, yr.steps)
	if err != nil {
		return nil, err
	}
	for _, step := range yr.steps {
		if routed[step].unserved <= fewRequests {
			continue
		}
		o := Obstacle{Step: step}
		if free := inv.newRouter(largest).route(&inv.Steps[step], inv.prices[step]); free.unserved > fewRequests {
			o.Unserved = free.unserved
		} else if err = inv.blameCuts(&o, largest); err != nil {
			return nil, err
		}
		found = append(found, o)
	}
	return found, nil
}

// blameCuts minimises the largest excess over a step's cuts. Those that hold it up are to blame.
func (inv *Investor) blameCuts(o *Obstacle, stock Stock) error {
	strict, m := lp.NewModel(), lp.NewModel()
	for _, units := range stock {
		strict.Variable(units, units)
	}
	inv.addStep(strict, 0, o.Step)
	for v := range strict.Cost {
		m.Variable(strict.Lower[v], strict.Upper[v])
	}
	excess, firstCut := m.Variable(0, lp.Infinity), len(strict.RowLower)-len(inv.cuts[o.Step])
	m.Pay(excess.Expr(), 1)
	for row := range strict.RowLower {
		if m.CopyRow(strict, lp.Row(row)); row >= firstCut {
			m.Column, m.Value = append(m.Column, int32(excess)), append(m.Value, -1)
			m.RowStart[row+1]++
		}
	}
	solution, err := inv.session.Solve(m, nil, lp.Infinity)
	if err != nil || solution.Status != lp.Optimal {
		return err
	}
	o.ExcessKW = solution.Objective
	for k, dual := range solution.Duals[firstCut:] {
		if math.Abs(dual) > 1e-9 {
			o.Cuts = append(o.Cuts, k)
		}
	}
	return nil
}
