package investor

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// describeYears finds what holds at any prices: each year's busiest steps, its covers, and the most that could stand.
func (inv *Investor) describeYears() {
	inv.years = make([]year, inv.Years)
	busiestEver := 0.0
	for step, s := range inv.Steps {
		inv.years[s.Year].steps = append(inv.years[s.Year].steps, step)
		busiestEver = max(busiestEver, sum(s.Requests))
	}
	possible := make(Stock, inv.items())
	for y := range inv.years {
		yr := &inv.years[y]
		yr.most = slices.Repeat(Stock{1}, inv.items())
		for item := range inv.purchases() {
			possible[item] += inv.purchase(item).Most[y]
			yr.most[item] = min(possible[item], inv.mostUseful(item, busiestEver))
		}
		for _, groups := range inv.groupSets() {
			step, requests := inv.busiest(y, groups)
			if !slices.Contains(yr.held, step) && len(yr.held) < 3 {
				yr.held = append(yr.held, step)
			}
			yr.covers = append(yr.covers, roundUp(inv.fibresLeaving(groups), requests)...)
		}
		if _, requests := inv.busiest(y, inv.groupSets()[0]); requests > 0 {
			var servers, open lp.Expr
			for site := range inv.Sites {
				open.Add(lp.Var(inv.openItem(site)).Expr(), 1)
				for k, module := range inv.Modules {
					servers.Add(lp.Var(inv.ModuleItem(site, k)).Expr(), module.Servers)
				}
			}
			largest := 0.0
			for k, module := range inv.Modules {
				largest += module.Servers * yr.most[inv.ModuleItem(0, k)]
			}
			sites := math.Ceil(requests/inv.RequestsPerServer/max(largest-inv.spareServers(), 1e-9) - 1e-9)
			yr.covers = append(yr.covers, open.Minus(lp.Constant(min(sites, float64(inv.Sites+1)))))
			yr.covers = append(yr.covers, roundUp(servers, requests/inv.RequestsPerServer+min(sites, float64(inv.Sites))*inv.spareServers())...)
		}
	}
}

// mostUseful is the count that would serve all requests alone. More are only bought where buying pays.
func (inv *Investor) mostUseful(item int, requests float64) float64 {
	if slices.Min(inv.purchase(item).Cost) < 0 {
		return math.Inf(1)
	}
	if route := item - inv.RouteItem(0); route >= 0 {
		return math.Ceil(requests / inv.Routes[route].Requests)
	}
	return math.Ceil((requests/inv.RequestsPerServer + inv.spareServers()) / inv.Modules[item%len(inv.Modules)].Servers)
}

// groupSets lists all groups together, then each alone, and then, if the groups are few, every other set.
func (p *Problem) groupSets() [][]bool {
	const few = 5
	sets := [][]bool{slices.Repeat([]bool{true}, p.Groups)}
	add := func(has func(group int) bool) {
		set := make([]bool, p.Groups)
		for g := range set {
			set[g] = has(g)
		}
		if !slices.ContainsFunc(sets, func(other []bool) bool { return slices.Equal(set, other) }) {
			sets = append(sets, set)
		}
	}
	for alone := range p.Groups {
		add(func(g int) bool { return g == alone })
	}
	for mask := 1; p.Groups <= few && mask < 1<<p.Groups; mask++ {
		add(func(g int) bool { return mask>>g&1 == 1 })
	}
	return sets
}

func (inv *Investor) busiest(y int, groups []bool) (busiest int, most float64) {
	most = -1
	for _, step := range inv.years[y].steps {
		requests := 0.0
		for g, in := range groups {
			if in {
				requests += inv.Steps[step].Requests[g]
			}
		}
		if requests > most {
			busiest, most = step, requests
		}
	}
	return busiest, most
}

// fibresLeaving is the requests that can leave a set of groups, over the stock.
func (p *Problem) fibresLeaving(groups []bool) (width lp.Expr) {
	for i, r := range p.Routes {
		if groups[r.From] != (r.BetweenGroups && groups[r.To]) {
			width.Add(lp.Var(p.RouteItem(i)).Expr(), r.Requests)
		}
	}
	return width
}

// roundUp strengthens Σ size n ≥ needed for whole n. In units of any one size, with f the fraction of needed,
//
//	Σ (⌊size⌋ + min(1, frac(size) / f)) n ≥ ⌈needed⌉
func roundUp(capacity lp.Expr, needed float64) (covers []lp.Expr) {
	const mostUnits, rounding = 6, 1e-9
	var units []float64
	for _, term := range capacity.Terms {
		if !slices.Contains(units, term.Coefficient) && len(units) < mostUnits {
			units = append(units, term.Coefficient)
		}
	}
	for _, unit := range units {
		whole, f := math.Modf(needed/unit - rounding)
		if f <= rounding {
			continue
		}
		cover := lp.Constant(-whole - 1)
		for _, term := range capacity.Terms {
			size, part := math.Modf(term.Coefficient / unit)
			cover.Add(term.Var.Expr(), size+min(1, part/f))
		}
		covers = append(covers, cover)
	}
	return covers
}
