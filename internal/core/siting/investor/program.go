package investor

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// window is a run of years, as one program. Where no stock is given beside it, the relaxation's multipliers stand
// in for the years beyond, so that the optima of windows that cover the horizon add up to a lower bound.
type window struct {
	first, end    int
	whole         int // the years before this one have whole stocks
	before, after Stock
}

type program struct {
	*lp.Model
	stockAt []lp.Var   // by year of the window: its first item
	added   [][]lp.Row // by year of the window, and purchase
}

// shifted moves an expression over a stock to that stock's variables.
func shifted(e lp.Expr, stock lp.Var) lp.Expr {
	e.Terms = slices.Clone(e.Terms)
	for i := range e.Terms {
		e.Terms[i].Var += stock
	}
	return e
}

func (inv *Investor) newProgram(w window) *program {
	p := &program{Model: lp.NewModel()}
	for y := w.first; y < w.end; y++ {
		stock := inv.addStock(p.Model, y, y < w.whole)
		p.stockAt = append(p.stockAt, stock)
		p.Pay(inv.addYear(p.Model, stock, y), 1/inv.money)
		var added []lp.Row
		for item := range inv.purchases() {
			now, most := stock+lp.Var(item), inv.purchase(item).Most[y]
			switch {
			case y > w.first: // 0 ≤ stock[y] - stock[y-1] ≤ most
				added = append(added, p.AtMost(now.Expr().Minus((p.stockAt[y-1-w.first] + lp.Var(item)).Expr()), lp.Constant(most)))
				p.RowLower[added[item]] = 0
			case w.before != nil:
				p.Lower[now], p.Upper[now] = w.before[item], min(p.Upper[now], w.before[item]+most)
			case y > 0:
				price := inv.years[y].multipliers[item]
				p.Pay(now.Times(-price).Plus(lp.Constant(min(0, price*most))), 1/inv.money)
			}
			switch {
			case y+1 < w.end || w.end == inv.Years:
			case w.after != nil:
				p.Lower[now], p.Upper[now] = max(p.Lower[now], w.after[item]-inv.purchase(item).Most[y+1]), min(p.Upper[now], w.after[item])
			default:
				p.Pay(now.Times(inv.years[y+1].multipliers[item]), 1/inv.money)
			}
		}
		p.added = append(p.added, added)
	}
	return p
}

// addStock adds a year's items, and returns the first. A site is open exactly if it has a module.
func (inv *Investor) addStock(m *lp.Model, y int, whole bool) lp.Var {
	first, most := lp.Var(len(m.Cost)), inv.years[y].most
	for _, units := range most {
		if v := m.Variable(0, units); whole {
			m.Integer[v] = 1
		}
	}
	for site := range inv.Sites {
		open := first + lp.Var(inv.openItem(site))
		var modules lp.Expr
		for k := range inv.Modules {
			item := inv.ModuleItem(site, k)
			m.AtMost((first + lp.Var(item)).Expr(), open.Times(most[item]))
			modules.Add((first + lp.Var(item)).Expr(), 1)
		}
		m.AtMost(open.Expr(), modules)
	}
	for _, cover := range inv.years[y].covers {
		m.AtMost(lp.Expr{}, shifted(cover, first))
	}
	return first
}

// addYear adds the held steps, and returns the year's cost.
func (inv *Investor) addYear(m *lp.Model, stock lp.Var, y int) lp.Expr {
	yr := &inv.years[y]
	cost := shifted(inv.fixedCost(y), stock)
	for _, step := range yr.held {
		if _, premium := inv.addStep(m, stock, step); slices.Contains(yr.priced, step) {
			cost.Add(premium, 1)
		}
	}
	if len(yr.floors) > 0 {
		others := m.Variable(0, lp.Infinity)
		for _, floor := range yr.floors {
			m.AtMost(shifted(floor, stock).Times(1/inv.money), others.Expr())
		}
		cost.Add(others.Expr(), inv.money)
	}
	return cost
}

// addStep adds a step's flows, in bundles of requests, and returns them with their premium:
//
//	|flow| ≤ width fibres
//	what leaves a group = its requests
//	what reaches a site ≤ its room
//	each cut on the sites' draws
func (inv *Investor) addStep(m *lp.Model, stock lp.Var, step int) (flows []lp.Var, premium lp.Expr) {
	s, prices := &inv.Steps[step], inv.prices[step]
	leaving, arriving, rooms := make([]lp.Expr, inv.Groups), make([]lp.Expr, inv.Sites), make([]lp.Expr, inv.Sites)
	for site := range rooms {
		rooms[site] = inv.siteRoom(site)
	}
	for i, r := range inv.Routes {
		flow, width := m.Variable(0, lp.Infinity), min(r.Requests, sum(s.Requests))
		if !r.BetweenGroups { // no fibre is of more use than its site could be
			width = min(width, max(0, rooms[r.To].At(inv.years[s.Year].most)))
		}
		fibres := (stock + lp.Var(inv.RouteItem(i))).Times(width / inv.bundle)
		m.AtMost(flow.Expr(), fibres)
		leaving[r.From].Add(flow.Expr(), 1)
		if flows = append(flows, flow); r.BetweenGroups {
			m.Lower[flow] = -lp.Infinity
			m.AtMost(flow.Times(-1), fibres)
			leaving[r.To].Add(flow.Expr(), -1)
		} else {
			arriving[r.To].Add(flow.Expr(), 1)
		}
	}
	for g, requests := range s.Requests {
		m.Equal(leaving[g], lp.Constant(requests/inv.bundle))
	}
	bundleKW, lowest := inv.bundle*inv.kwPerRequest(), slices.Min(prices)
	for site, bundles := range arriving {
		m.AtMost(bundles, shifted(rooms[site], stock).Times(1/inv.bundle))
		premium.Add(bundles, s.Hours*bundleKW*(prices[site]-lowest))
	}
	for _, cut := range inv.cuts[step] {
		var kw lp.Expr
		for site, weight := range cut.PerKW {
			kw.Add(arriving[site], weight*bundleKW)
			kw.Add((stock + lp.Var(inv.openItem(site))).Expr(), weight*inv.spareKW())
		}
		m.AtMost(kw, lp.Constant(cut.MostKW))
	}
	return flows, premium
}

// stocks reads the first few years' stocks from a solution.
func (inv *Investor) stocks(p *program, values []float64, years int) []Stock {
	stocks := make([]Stock, years)
	for k := range stocks {
		stocks[k] = slices.Clone(values[p.stockAt[k]:][:inv.items()])
		for item, units := range stocks[k] {
			if stocks[k][item] = max(0, units); p.Integer[p.stockAt[k]] == 1 {
				stocks[k][item] = math.Abs(math.Round(units))
			}
		}
	}
	return stocks
}
