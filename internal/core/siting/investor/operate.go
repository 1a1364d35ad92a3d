package investor

import (
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/siting/terms"
)

// year is what the programs hold of one year.
type year struct {
	steps  []int
	held   []int     // those whose flows are in the programs
	priced []int     // those of the held whose premium is, too
	floors []lp.Expr // over the stock: each is at most the premium of all other steps

	covers      []lp.Expr // over the stock: each is at least 0
	most        Stock
	cheapest    float64   // the requests at each step's lowest price
	spareCost   []float64 // by site
	multipliers []float64 // by purchase: the relaxation's price on adding it in this year
}

// operation is a year's stock, run securely.
type operation struct {
	stock Stock
	flows [][]float64 // by the year's step
	cost  float64     // of holding the stock, and of energy
}

// operate runs the stocks of consecutive years, and has the grid check every step. A year that cannot be served is nil.
// What the programs did not know of, they are taught.
func (inv *Investor) operate(first int, stocks []Stock) ([]*operation, error) {
	operations := make([]*operation, len(stocks))
	var steps []int
	for k, stock := range stocks {
		if inv.best != nil && slices.Equal(stock, inv.best[first+k].stock) {
			operations[k] = inv.best[first+k]
		} else {
			steps = append(steps, inv.years[first+k].steps...)
		}
	}
	routed, err := inv.routeSecurely(first, stocks, steps)
	if err != nil {
		return nil, err
	}
	for k, stock := range stocks {
		if operations[k] == nil {
			operations[k] = inv.collect(first+k, stock, routed)
		}
	}
	return operations, nil
}

// routeSecurely routes steps, and routes again those that the grid cuts, until it cuts none.
func (inv *Investor) routeSecurely(first int, stocks []Stock, steps []int) (map[int]routing, error) {
	routed, routers := map[int]routing{}, make([]*router, len(stocks))
	for k, stock := range stocks {
		routers[k] = inv.newRouter(stock)
	}
	for len(steps) > 0 {
		var draws []terms.Draw
		for _, step := range steps {
			r := routers[inv.Steps[step].Year-first]
			result, err := inv.route(r, step)
			if err != nil {
				return nil, err
			}
			if routed[step] = result; result.unserved <= fewRequests {
				draws = append(draws, terms.Draw{Step: step, KW: inv.DrawKW(r.stock, result.flows)})
			}
		}
		var err error
		if steps, err = inv.submit(draws); err != nil {
			return nil, err
		}
	}
	return routed, nil
}

// submit returns the steps that the grid has cut.
func (inv *Investor) submit(draws []terms.Draw) (steps []int, err error) {
	if inv.secondsLeft() <= 0 {
		return nil, ErrOutOfTime
	}
	cuts, err := inv.security(draws)
	for _, cut := range cuts {
		if len(inv.cuts[cut.Step]) == mostCuts {
			return nil, errEndlessCuts
		}
		inv.cuts[cut.Step], steps = append(inv.cuts[cut.Step], cut), append(steps, cut.Step)
		if slices.Contains(inv.years[inv.Steps[cut.Step].Year].held, cut.Step) {
			inv.lessons++
		}
	}
	return steps, err
}

// route needs a program only where the cheapest routing breaks a cut.
func (inv *Investor) route(r *router, step int) (routing, error) {
	result := r.route(&inv.Steps[step], inv.prices[step])
	if result.unserved > fewRequests || len(inv.cuts[step]) == 0 {
		return result, nil
	}
	kw, excess := inv.DrawKW(r.stock, result.flows), 0.0
	for _, cut := range inv.cuts[step] {
		excess = max(excess, cut.ExcessKW(kw))
	}
	if excess <= terms.ToleranceKW/2 {
		return result, nil
	}
	m := lp.NewModel()
	for _, units := range r.stock {
		m.Variable(units, units)
	}
	flows, premium := inv.addStep(m, 0, step)
	// A step's premium is too small a number to be solved for in the programs' unit of money.
	scale := max(inv.mostPremium(step), 1e-9) / 1000
	m.Pay(premium, 1/scale)
	solution, err := inv.session.Solve(m, nil, lp.Infinity)
	if err != nil || solution.Status != lp.Optimal {
		return routing{unserved: max(excess/inv.kwPerRequest(), 2*fewRequests)}, err
	}
	result = routing{flows: result.flows, premium: premium.At(solution.Values), slopes: make([]float64, inv.items())}
	for i, flow := range flows {
		result.flows[i] = inv.bundle * solution.Values[flow]
	}
	for item := range result.slopes {
		result.slopes[item] = scale * solution.ReducedCosts[item]
	}
	return result, nil
}

// collect adds up a year's steps. If some are not served, the worst of them joins the programs.
func (inv *Investor) collect(y int, stock Stock, routed map[int]routing) *operation {
	yr, worst := &inv.years[y], -1
	o := &operation{stock: stock, cost: inv.holding(y, y+1).At(stock) + inv.leastBill(y).At(stock)}
	others, slopes, served := 0.0, make([]float64, inv.items()), true
	for _, step := range yr.steps {
		r := routed[step]
		if r.unserved > fewRequests {
			if served = false; !slices.Contains(yr.held, step) && (worst < 0 || r.unserved > routed[worst].unserved) {
				worst = step
			}
			continue
		}
		o.flows, o.cost = append(o.flows, r.flows), o.cost+r.premium
		if !slices.Contains(yr.priced, step) {
			others += r.premium
			for item, slope := range r.slopes {
				slopes[item] += slope
			}
		}
	}
	known := 0.0
	for _, floor := range yr.floors {
		known = max(known, floor.At(stock))
	}
	if others > known+inv.tolerance/float64(20*inv.Years) {
		floor := lp.Constant(others)
		for item, slope := range slopes {
			floor.Add(lp.Var(item).Expr().Minus(lp.Constant(stock[item])), slope)
		}
		yr.floors, inv.lessons = append(yr.floors, floor), inv.lessons+1
	}
	if worst >= 0 {
		yr.held, inv.lessons = append(yr.held, worst), inv.lessons+1
	}
	if !served {
		return nil
	}
	return o
}

// leastBill is the part of a year's bill that no routing changes, over the stock.
func (inv *Investor) leastBill(y int) lp.Expr {
	cost := lp.Constant(inv.years[y].cheapest)
	for site, spare := range inv.years[y].spareCost {
		cost.Add(lp.Var(inv.openItem(site)).Expr(), spare)
	}
	return cost
}

// mostPremium is a step's premium if all its requests went to the dearest site.
func (inv *Investor) mostPremium(step int) float64 {
	s, prices := &inv.Steps[step], inv.prices[step]
	return s.Hours * inv.kwPerRequest() * sum(s.Requests) * (slices.Max(prices) - slices.Min(prices))
}

// Reroute returns the cheapest secure flows of some steps on given stocks, at other prices than the search's own.
// The stocks must be able to serve them; flows are nil where rounding says otherwise.
func (inv *Investor) Reroute(stocks []Stock, prices terms.Prices, steps []int) (map[int][]float64, error) {
	own := inv.prices
	inv.prices = prices
	defer func() { inv.prices = own }()
	routed, err := inv.routeSecurely(0, stocks, steps)
	flows := map[int][]float64{}
	for step, r := range routed {
		if r.unserved <= fewRequests {
			flows[step] = r.flows
		}
	}
	return flows, err
}
