package investor

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// window is a run of years, as one program. Where it is given nothing about the years on one side, the relaxation's
// multipliers stand in for them, so that the optima of windows that cover the horizon add up to a lower bound.
type window struct {
	first, end int
	fractional bool
	before     Stock // what stood in the year before
	// atLeast is what the last year must match, in servers by site and fibres by route, so that later purchases still do.
	atLeast Stock
	// glimpses are later years with fractional stocks. Each stands for all years up to the next.
	glimpses []int
	allowed  []bool // by purchase; nil for all
}

type program struct {
	*lp.Model
	stockAt []lp.Var   // by year of the window: its first item
	ties    [][]lp.Row // by year of the window but the first, and purchase
}

// The groups by which a basis carries over from one relaxation to the next.
const (
	stockGroup uint8 = iota
	tieGroup
	stepGroup
	cutGroup
	othersGroup
	floorGroup
)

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
	var years []int
	for y := w.first; y < w.end; y++ {
		years = append(years, y)
	}
	years = append(years, w.glimpses...)
	for k, y := range years {
		stock := inv.addStock(p.Model, y, y < w.end && !w.fractional)
		for item, allowed := range w.allowed {
			if !allowed {
				p.Upper[stock+lp.Var(item)] = 0
			}
		}
		until := y + 1
		if k+1 < len(years) {
			until = years[k+1]
		} else if w.glimpses != nil {
			until = inv.Years
		}
		p.stockAt = append(p.stockAt, stock)
		p.Pay(inv.addYear(p.Model, stock, y), inv.hours(y, until)/inv.hours(y, y+1)/inv.money)
		if k+1 == len(years) && w.atLeast != nil {
			until = inv.Years
		}
		p.Pay(shifted(inv.holding(y, until), stock), 1/inv.money)
		if k > 0 {
			inv.tie(p, years[k-1], y)
		}
	}
	inv.addEdges(p, w)
	return p
}

// hours is what a run of years counts for, and never 0.
func (inv *Investor) hours(first, end int) float64 {
	total := 1e-9
	for _, yr := range inv.years[first:end] {
		for _, step := range yr.steps {
			total += inv.Steps[step].Hours
		}
	}
	return total
}

// tie joins the program's last two stocks, which are of these years:
//
//	0 ≤ stock[later] - stock[earlier] ≤ the most that may be added between
func (inv *Investor) tie(p *program, earlier, later int) {
	p.Group(lp.NewKey(tieGroup, later, 0))
	rows, stocks := make([]lp.Row, inv.purchases()), p.stockAt[len(p.stockAt)-2:]
	for item := range rows {
		added := (stocks[1] + lp.Var(item)).Expr().Minus((stocks[0] + lp.Var(item)).Expr())
		rows[item] = p.AtMost(added, lp.Constant(sum(inv.purchase(item).Most[earlier+1:later+1])))
		p.RowLower[rows[item]] = 0
	}
	p.ties = append(p.ties, rows)
}

// addEdges ties a window to the years on either side of it.
func (inv *Investor) addEdges(p *program, w window) {
	first, last := p.stockAt[0], p.stockAt[len(p.stockAt)-1]
	for item := range inv.purchases() {
		v, most := first+lp.Var(item), inv.purchase(item).Most[w.first]
		if w.before != nil {
			p.Lower[v], p.Upper[v] = w.before[item], min(p.Upper[v], w.before[item]+most)
		} else if w.first > 0 {
			price := inv.years[w.first].multipliers[item]
			p.Pay(v.Times(-price).Plus(lp.Constant(min(0, price*most))), 1/inv.money)
		}
		if v = last + lp.Var(item); w.atLeast != nil && item >= inv.RouteItem(0) {
			p.Lower[v] = max(p.Lower[v], w.atLeast[item])
		} else if w.atLeast == nil && w.glimpses == nil && w.end < inv.Years {
			p.Pay(v.Times(inv.years[w.end].multipliers[item]), 1/inv.money)
		}
	}
	for site := 0; site < inv.Sites && w.atLeast != nil; site++ {
		room := inv.siteRoom(site).Times(1 / inv.bundle)
		p.AtMost(lp.Constant(room.At(w.atLeast)), shifted(room, last))
	}
}

// addStock adds a year's items, and returns the first. A site is open exactly if it has a module.
func (inv *Investor) addStock(m *lp.Model, y int, whole bool) lp.Var {
	m.Group(lp.NewKey(stockGroup, y, 0))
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

// addYear adds the held steps, and returns the year's bill.
func (inv *Investor) addYear(m *lp.Model, stock lp.Var, y int) lp.Expr {
	yr := &inv.years[y]
	cost := shifted(inv.leastBill(y), stock)
	for _, step := range yr.held {
		if _, premium := inv.addStep(m, stock, step); slices.Contains(yr.priced, step) {
			cost.Add(premium, 1)
		}
	}
	if len(yr.floors) > 0 {
		m.Group(lp.NewKey(othersGroup, y, 0))
		others := m.Variable(0, lp.Infinity)
		for k, floor := range yr.floors {
			m.Group(lp.NewKey(floorGroup, y, k))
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
	m.Group(lp.NewKey(stepGroup, step, 0))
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
		inv.roundSite(m, stock, site, bundles)
		premium.Add(bundles, s.Hours*bundleKW*(prices[site]-lowest))
	}
	for k, cut := range inv.cuts[step] {
		m.Group(lp.NewKey(cutGroup, step, k))
		var kw lp.Expr
		for site, weight := range cut.PerKW {
			kw.Add(arriving[site], weight*bundleKW)
			kw.Add((stock + lp.Var(inv.openItem(site))).Expr(), weight*inv.spareKW())
		}
		m.AtMost(kw, lp.Constant(cut.MostKW))
	}
	return flows, premium
}

// roundSite says that a site's first module takes a whole fibre, where fibres of width w outdo modules of room a:
//
//	what reaches it ≤ a fibres + (w - a) (modules - open)
func (inv *Investor) roundSite(m *lp.Model, stock lp.Var, site int, bundles lp.Expr) {
	var fibres lp.Expr
	modules, room, width := lp.Var(inv.openItem(site)).Times(-1), 0.0, 0.0
	for k, module := range inv.Modules {
		modules.Add(lp.Var(inv.ModuleItem(site, k)).Expr(), 1)
		room = max(room, module.Servers*inv.RequestsPerServer)
	}
	for i, r := range inv.Routes {
		if !r.BetweenGroups && r.To == site {
			fibres.Add(lp.Var(inv.RouteItem(i)).Expr(), 1)
			width = max(width, r.Requests)
		}
	}
	if width > room {
		m.AtMost(bundles, shifted(fibres.Times(room).Plus(modules.Times(width-room)), stock).Times(1/inv.bundle))
	}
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
