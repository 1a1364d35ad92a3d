package feeder

import (
	"cmp"
	"math"
	"slices"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
)

// On the AC model a scenario that imports less than planned would gain from losses that do not exist. So the import,
// which tangents bound from below, only measures an excess over the plan. A shortfall is measured by the step's floor,
// which is one tangent of the draw, and so lies below the true draw. Neither error can lower the cost, and both
// vanish where the tangents are taken.

// schedule is a program's dispatch plan.
type schedule struct {
	// floor holds by step what may not exceed the floor's tangent. It is empty on the linear model.
	floor []lp.Expr
	// forecastRows holds by step of the day the rows in which the losses enter the forecast.
	forecastRows [][]lp.Row
}

// bracket is a quantity that depends on the losses, at its least and its most.
type bracket struct{ low, high lp.Expr }

func (o *Operator) usesForecast() bool { return o.c.PlanIsForecast || o.c.OffsetPerKWh > 0 }

func (o *Operator) newFloor(step int, flow *branchflow.Flow) *limitRow {
	l := limit{kind: drawFloor}
	return o.newRow(step, 0, l, o.circuits[step][0].side(l, flow), flow)
}

// addImbalance pays for each scenario's distance from the day's plan, and for the plan's from the forecast:
//
//	imbalance_price Σ p Δt |import - plan| + offset_price Σ Δt |plan - forecast|
func (p *program) addImbalance() {
	if !p.day.Tied || p.aim == leastBreach {
		return
	}
	steps := p.day.Days[0].Steps
	if p.c.AC {
		p.schedule = schedule{floor: make([]lp.Expr, p.steps), forecastRows: make([][]lp.Row, steps)}
	}
	for hour := range steps {
		p.m.Group(lp.NewKey(groupImbalance, hour, 0))
		var planned bracket
		if p.usesForecast() {
			planned = p.addForecast(hour)
		}
		if forecast := planned; !p.c.PlanIsForecast {
			planned.low = p.free()
			if planned.high = planned.low; p.usesForecast() {
				p.trade.Add(p.distance(planned, forecast), p.hours*p.c.OffsetPerKWh)
			}
		}
		for t := hour; t < p.steps; t += steps {
			p.trade.Add(p.departure(t, planned), p.stepHours(t)*p.c.ImbalancePerKWh)
		}
	}
}

func (p *program) free() lp.Expr { return p.m.Variable(-lp.Infinity, lp.Infinity).Expr() }

// distance adds the most by which two quantities can differ.
func (p *program) distance(a, b bracket) lp.Expr {
	if !p.c.AC {
		above, below := p.m.Variable(0, lp.Infinity).Expr(), p.m.Variable(0, lp.Infinity).Expr()
		p.m.Equal(a.high.Minus(b.high), above.Minus(below))
		return above.Plus(below)
	}
	distance := p.m.Variable(0, lp.Infinity).Expr()
	p.m.AtMost(a.high.Minus(b.low), distance)
	p.m.AtMost(b.high.Minus(a.low), distance)
	return distance
}

func (p *program) departure(step int, planned bracket) lp.Expr {
	imported := p.injections[step][0].kw
	switch {
	case !p.c.AC:
		return p.distance(bracket{imported, imported}, planned)
	case p.usesForecast():
		return p.distance(bracket{p.schedule.floor[step], imported}, planned)
	}
	// With no forecast to enter, the floor needs no variable of its own.
	distance := p.m.Variable(0, lp.Infinity).Expr()
	p.m.AtMost(imported.Minus(planned.low), distance)
	p.schedule.floor[step] = planned.high.Minus(distance)
	return distance
}

// addForecast adds the expected load and losses, less the output that is expected to be available.
func (p *program) addForecast(hour int) bracket {
	var sum bracket
	for t := hour; t < p.steps; t += p.day.Days[0].Steps {
		d, _ := p.day.At(t)
		rest := p.forecastLessDraw(t)
		sum.low.Add(rest, d.Probability)
		if sum.high.Add(rest, d.Probability); p.c.AC {
			p.schedule.floor[t] = p.free()
			sum.low.Add(p.schedule.floor[t], d.Probability)
			sum.high.Add(p.injections[t][0].kw, d.Probability)
		}
	}
	if !p.c.AC {
		return sum
	}
	forecast := bracket{p.free(), p.free()}
	p.schedule.forecastRows[hour] = []lp.Row{p.m.Equal(forecast.low, sum.low), p.m.Equal(forecast.high, sum.high)}
	return forecast
}

// forecastLessDraw is a step's part in the forecast. On the AC model its losses are the feeder's draw less the net load
// on the grid, and the draw is left for the caller to add.
func (p *program) forecastLessDraw(step int) lp.Expr {
	d, t := p.day.At(step)
	kw := lp.Constant(p.c.TotalLoadKW(d, t))
	for i := range p.c.Generators {
		if g := &p.c.Generators[i]; g.Forecast() {
			kw.Constant -= p.outputOnGrid(g, step).mostKW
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

// forecastPrice is what a kW into any bus on the grid lowers the objective by through the forecast.
func (p *program) forecastPrice(s *lp.Solution, step int) (price float64) {
	if p.schedule.forecastRows != nil {
		d, t := p.day.At(step)
		for _, row := range p.schedule.forecastRows[t] {
			price -= d.Probability * s.Duals[row]
		}
	}
	return price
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
			if pulls, total = append(pulls, pull{draw, price}), total+price; !r.usesForecast() {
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

// floorRoom is how far a step's true draw is above its floor's tangent.
func (r *refinement) floorRoom(step int) float64 {
	return r.flows[step][0].P[0] + r.left(r.shape.floors[step]).At(r.solution.Values)
}

// floorsCost is roughly what the solution pays because its floors were taken at other flows than its own.
func (r *refinement) floorsCost() (cost float64) {
	for _, placed := range r.rows {
		if placed.limitRow != nil && placed.kind == drawFloor {
			cost += math.Abs(r.solution.Duals[placed.row] * r.floorRoom(placed.step))
		}
	}
	return cost
}

// retakeFloors takes anew those that do not fit the true flows. They keep their places in the basis.
func (r *refinement) retakeFloors() {
	floors := slices.Clone(r.shape.floors)
	for t := range r.schedule.floor {
		if math.Abs(r.floorRoom(t)) > r.lossKW(t)/2 {
			floors[t], r.rebuild = r.newFloor(t, r.flows[t][0]), true
		}
	}
	r.shape.floors = floors
}
