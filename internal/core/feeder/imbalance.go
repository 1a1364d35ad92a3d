package feeder

import (
	"cmp"
	"math"
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

func usesForecast(c *study.Case) bool { return c.PlanIsForecast || c.OffsetPerKWh > 0 }

// addImbalance pays for each scenario's distance from the day's plan, and for the plan's from the forecast:
//
//	imbalance_price Σ p Δt |import - plan| + offset_price Σ Δt |plan - forecast|
func (p *program) addImbalance() {
	if !p.day.Tied || p.aim == leastBreach {
		return
	}
	steps := p.day.Days[0].Steps
	p.metered = make([]lp.Expr, p.steps)
	for hour := range steps {
		p.m.Group(lp.NewKey(groupImbalance, hour, 0))
		forecast := p.m.Variable(-lp.Infinity, lp.Infinity).Expr()
		planned := forecast
		if !p.c.PlanIsForecast && usesForecast(p.c) {
			offset, _ := p.departure(p.hours * p.c.OffsetPerKWh)
			planned = forecast.Plus(offset)
		}
		var expected lp.Expr
		for t := hour; t < p.steps; t += steps {
			departure, size := p.departure(p.stepHours(t) * p.c.ImbalancePerKWh)
			p.holdToLeftover(t, size)
			if p.metered[t] = planned.Plus(departure); p.c.AC {
				p.m.AtMost(p.injections[t][0].kw, planned.Plus(size))
			} else {
				p.m.Equal(p.injections[t][0].kw, p.metered[t])
			}
			if d, _ := p.day.At(t); usesForecast(p.c) {
				if expected.Add(p.forecastLessDraw(t), d.Probability); p.c.AC {
					expected.Add(p.metered[t], d.Probability)
				}
			}
		}
		if usesForecast(p.c) {
			p.forecastRows = append(p.forecastRows, p.m.Equal(forecast, expected))
		}
	}
}

// departure adds a quantity that costs this much a kW, either way.
func (p *program) departure(price float64) (signed, size lp.Expr) {
	above, below := p.m.Variable(0, lp.Infinity).Expr(), p.m.Variable(0, lp.Infinity).Expr()
	p.trade.Add(above.Plus(below), price)
	return above.Minus(below), above.Plus(below)
}

// forecastLessDraw is a step's part in the forecast. On the AC model its losses are the feeder's draw less the net load
// on the grid, and the draw is left for the caller to add.
func (p *program) forecastLessDraw(step int) lp.Expr {
	d, t := p.day.At(step)
	kw := lp.Constant(p.c.TotalLoadKW(d, t))
	for i := range p.c.Generators {
		if g := &p.c.Generators[i]; g.Forecast() {
			kw.Add(p.capacity[unitsAt(p.c, i)], -p.outputOnGrid(g, step).mostKW)
		}
	}
	onGrid := p.circuits[step][0]
	for _, in := range p.injections[step][1:] {
		if in.Kind == plan.DataCentre {
			kw.Add(in.kw, -1)
		}
		if p.c.AC && onGrid.Holds(in.bus) {
			kw.Add(in.kw, 1)
		}
	}
	for k := 0; k < len(onGrid.Nodes) && p.c.AC; k++ {
		kw.Constant -= p.loads[step].KW[onGrid.Nodes[k].Bus]
	}
	return kw
}

// forecastPrice is what a kW less in a step's part of the forecast adds to the objective.
func (p *program) forecastPrice(s *lp.Solution, step int) float64 {
	if p.forecastRows == nil {
		return 0
	}
	d, t := p.day.At(step)
	return -d.Probability * s.Duals[p.forecastRows[t]]
}

// trueImbalanceCost is what the imbalance and the offset cost in the true flows, with the plan that is best for them.
func (r *refinement) trueImbalanceCost() (cost float64) {
	type pull struct{ kw, price float64 }
	steps := r.day.Days[0].Steps
	for hour := 0; hour < steps && r.day.Tied; hour++ {
		pulls, total := []pull{{price: r.hours * r.c.OffsetPerKWh}}, r.hours*r.c.OffsetPerKWh
		for t := hour; t < r.steps; t += steps {
			d, _ := r.day.At(t)
			draw, price := r.flows[t][0].P[0], r.stepHours(t)*r.c.ImbalancePerKWh
			if pulls, total = append(pulls, pull{draw, price}), total+price; !usesForecast(r.c) {
				continue
			}
			if pulls[0].kw += d.Probability * r.forecastLessDraw(t).At(r.values); r.c.AC {
				pulls[0].kw += d.Probability * draw
			}
		}
		planKW := pulls[0].kw
		if !r.c.PlanIsForecast { // the weighted median
			slices.SortFunc(pulls, func(a, b pull) int { return cmp.Compare(a.kw, b.kw) })
			for k, below := 0, 0.0; below < total/2; k++ {
				planKW, below = pulls[k].kw, below+pulls[k].price
			}
		}
		for _, p := range pulls {
			cost += p.price * math.Abs(p.kw-planKW)
		}
	}
	return cost
}
