package investor

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// near lists the purchases that a good plan is first sought among: those of a stock, any module at its sites, the cheapest
// route to each of them, and the routes between groups. Where there are few routes it lists all.
func (inv *Investor) near(stock Stock) []bool {
	const few, some = 30, 1e-6
	near := make([]bool, inv.purchases())
	cheapest := slices.Repeat([]float64{math.Inf(1)}, inv.Sites)
	for _, r := range inv.Routes {
		if !r.BetweenGroups {
			cheapest[r.To] = min(cheapest[r.To], r.Cost[0]/r.Requests)
		}
	}
	used := func(site int) bool { return len(inv.Routes) <= few || stock[inv.openItem(site)] > some }
	for item := range inv.RouteItem(0) {
		near[item] = used(item / len(inv.Modules))
	}
	for i, r := range inv.Routes {
		item := inv.RouteItem(i)
		near[item] = len(inv.Routes) <= few || r.BetweenGroups || stock[item] > some || used(r.To) && r.Cost[0]/r.Requests == cheapest[r.To]
	}
	return near
}

// sketch makes a first plan without waiting for the relaxation: that of a few years stands in for it.
func (inv *Investor) sketch() error {
	const stride = 6
	w := window{end: 1, fractional: true}
	for y := 1 + (inv.Years-2)%stride; y > 0 && y < inv.Years; y += stride {
		w.glimpses = append(w.glimpses, y)
	}
	p := inv.newProgram(w)
	inv.promising = make([]bool, inv.purchases())
	solution, err := inv.session.Solve(p.Model, nil, inv.secondsLeft())
	if err != nil || solution.Status != lp.Optimal { // the relaxation then says why
		return err
	}
	stocks := inv.stocks(p, solution.Values, len(p.stockAt))
	inv.promising = inv.near(stocks[len(stocks)-1])
	inv.aim(1, inv.money*solution.Objective)
	_, err = inv.roll(true)
	return err
}

// firstPlan rolls narrowly and, if that leads to a dead end, widely.
func (inv *Investor) firstPlan() error {
	if found, err := inv.roll(true); found || err != nil {
		return err
	}
	_, err := inv.roll(false)
	return err
}

// roll makes a plan one year at a time. Narrowly, it has the promising purchases and a glimpse of a few later years;
// otherwise every purchase and every year.
func (inv *Investor) roll(narrow bool) (found bool, err error) {
	const nodes = 100
	var plan []*operation
	before := make(Stock, inv.items())
	for y := range inv.Years {
		w := window{first: y, end: y + 1, before: before}
		for later := y + 1; later < inv.Years; later++ {
			if !narrow || slices.Contains([]int{1, 3, 8}, later-y) {
				w.glimpses = append(w.glimpses, later)
			}
		}
		if narrow {
			w.allowed = inv.promising
		}
		o, err := inv.solve(w, inv.perYear(0.5, 1), nodes, nil)
		if err != nil || o.operations == nil {
			return false, err
		}
		plan, before = append(plan, o.operations[0]), o.operations[0].stock
	}
	inv.offer(plan)
	return true, nil
}

// polish plans overlapping runs of years anew. The purchases of the years after them stay as they are.
func (inv *Investor) polish(length int) error {
	const nodes = 50
	for first := 0; inv.best != nil && !inv.proved() && length < inv.Years; first += (length + 1) / 2 {
		w := window{first: first, end: min(first+length, inv.Years), before: make(Stock, inv.items()), allowed: slices.Clone(inv.promising)}
		for item := range w.allowed {
			w.allowed[item] = w.allowed[item] || inv.best[inv.Years-1].stock[item] > 0
		}
		if first > 0 {
			w.before = inv.best[first-1].stock
		}
		if w.end < inv.Years {
			w.atLeast = inv.best[w.end-1].stock
		}
		o, err := inv.solve(w, inv.perYear(0.2, length), nodes, inv.best[first:w.end])
		if err == nil && o.operations != nil {
			var later []*operation
			later, err = inv.operate(w.end, inv.followOn(w.end, o.operations[len(o.operations)-1].stock))
			if err == nil {
				inv.offer(slices.Concat(inv.best[:first], o.operations, later))
			}
		}
		if err != nil || w.end == inv.Years {
			return err
		}
	}
	return nil
}

// followOn returns the stocks from a year on, if the best plan's purchases were added to another stock of the year before.
func (inv *Investor) followOn(first int, before Stock) (stocks []Stock) {
	for _, o := range inv.best[first:] {
		stock := slices.Clone(o.stock)
		for item := range inv.purchases() {
			stock[item] += before[item] - inv.best[first-1].stock[item]
		}
		for site := range inv.Sites {
			stock[inv.openItem(site)] = min(1, sum(stock[inv.ModuleItem(site, 0):inv.ModuleItem(site+1, 0)]))
		}
		stocks = append(stocks, stock)
	}
	return stocks
}
