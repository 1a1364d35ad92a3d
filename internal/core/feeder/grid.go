package feeder

import (
	"math"
	"slices"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
)

// exchange is one step's trade with the grid.
type exchange struct{ buy, sell lp.Var }

// tariff returns what a kWh of import costs, with its CO₂, and what a kWh of export earns.
func (o *Operator) tariff(step int) (buying, selling float64) {
	d, t := o.day.At(step)
	price := d.Price(t)
	return price + o.c.CO2Price(d.Year)*o.c.GridCO2PerKWh, price * o.c.ExportPriceShare
}

// exchangeCost is the cost an hour of a net import.
func (o *Operator) exchangeCost(step int, importKW float64) float64 {
	buying, selling := o.tariff(step)
	if importKW > 0 {
		return buying * importKW
	}
	return selling * importKW
}

func (o *Operator) mayExport() bool { return o.c.ExportMaxKW > 0 && o.c.MinPowerFactor == 0 }

// wastePays reports a step in which more loss means less cost, so that losses cannot be bounded from below alone.
func (o *Operator) wastePays(step int) bool {
	buying, selling := o.tariff(step)
	return o.c.AC && (buying < 0 || selling < 0 && o.mayExport())
}

// tradesBothWays reports a step in which buying and selling at once would earn money, if it were allowed.
func (o *Operator) tradesBothWays(step int) bool {
	buying, selling := o.tariff(step)
	return selling > buying
}

// addGrid adds each step's import and export. The row that ties them to the feeder's draw is the network's.
func (p *program) addGrid() {
	p.m.Group(lp.NewKey(groupGrid, 0, 0))
	for t := range p.steps {
		mostIn, mostOut := lp.Infinity, lp.Infinity
		if p.aim == leastCost {
			mostIn = min(p.c.ImportMaxKW, p.c.GridRatingKVA)
		}
		// Where the losses may be overstated, this bound cannot make the program infeasible, and it tightens the cut.
		if p.aim == leastCost || p.c.AC && !p.pinned(t, 0, drawP) {
			if mostOut = min(p.c.ExportMaxKW, p.c.GridRatingKVA); !p.mayExport() {
				mostOut = 0
			}
		}
		if p.tradesBothWays(t) {
			reachIn, reachOut := p.reach(t)
			mostIn, mostOut = min(mostIn, reachIn), min(mostOut, reachOut)
		}
		x := exchange{p.m.Variable(0, mostIn), p.m.Variable(0, mostOut)}
		if p.tradesBothWays(t) && mostIn > 0 && mostOut > 0 {
			p.m.AtMost(x.buy.Expr().Plus(x.sell.Times(mostIn/mostOut)), lp.Constant(mostIn))
			p.exclude(toggle{gridToggle, t}, x.buy, x.sell, mostIn, mostOut)
		}
		buying, selling := p.tariff(t)
		p.trade.Add(x.buy.Expr(), p.stepHours(t)*buying)
		p.trade.Add(x.sell.Expr(), -p.stepHours(t)*selling)
		p.exchanges = append(p.exchanges, x)
		p.inject(t, injection{Asset: plan.Asset{Kind: plan.Grid, Index: p.c.Slack}, bus: p.c.Slack, kw: x.buy.Expr().Minus(x.sell.Expr())})
	}
}

// reach bounds a step's import and export under any plan.
func (o *Operator) reach(step int) (inKW, outKW float64) {
	kvar := 0.0
	d, t := o.day.At(step)
	for bus := range o.c.Buses {
		kw, loadKvar := o.demand(step, bus)
		inKW, outKW = inKW+max(kw, 0), outKW+max(-kw, 0)
		kvar += math.Abs(loadKvar) + math.Abs(o.c.Buses[bus].ShuntKvar)
	}
	for i := range o.c.Generators {
		g := &o.c.Generators[i]
		units := float64(o.c.MostUnits(g))
		outKW += units * d.Available(g, t)
		kvar += units * max(g.MaxKvar, -g.MinKvar, math.Abs(g.KvarPerKW)*d.Available(g, t))
	}
	for _, centre := range o.c.DataCentres {
		inKW += centre.MaxKW
	}
	for i := range o.c.Storage {
		power := LargestSize(o.c, &o.c.Storage[i]).PowerKW
		inKW, outKW, kvar = inKW+power, outKW+power, kvar+power*max(1, o.c.Storage[i].KvarPerKW)
	}
	if o.c.AC {
		for _, line := range o.c.Lines {
			kvar += math.Abs(line.ChargingKvar)
		}
		// Short of voltage collapse, a feeder loses less than it carries.
		inKW += inKW + outKW + kvar
	}
	return inKW, outKW
}

// supplied returns what each substation takes from the grid in a flow.
func (k *circuit) supplied(flow *branchflow.Flow) []plan.Injection {
	all := make([]plan.Injection, len(k.c.Substations))
	for i, s := range k.c.Substations {
		all[i].Asset = plan.Asset{Kind: plan.Grid, Index: s.Bus}
		if node := k.Find(s.Bus); slices.Contains(k.supplies, node) {
			all[i].KW, all[i].Kvar = flow.P[node], flow.Q[node]
		}
		if k.c.HasTapChanger() {
			all[i].VoltagePU = math.Sqrt(flow.V[0])
		}
	}
	return all
}
