package feeder

import (
	"math"
	"slices"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/study"
)

// A day is only ever solved with whole lines, and its cut must hold for all other choices too. The solution's prices of
// power (λ) and of voltage (ν) at each bus part the lines from one another. At those prices a line from bus i to bus k,
// which takes in S, adds to the objective
//
//	(λ_i - λ_k - 2ν_k z)·S + μ ℓ + terms in the voltages      μ = λ_k·z + ν_k |z|²      z = (r, x)
//
// The line that stands makes this as small as it can be. No other line in its place can lower the day's cost by more
// than it could lower this term, over all that it might carry.

// market is one step's prices.
type market struct {
	*refinement
	step   int
	local  bool
	power  []pair             // λ, by bus
	perV   []float64          // ν
	feedV  []float64          // the part of the parent's ν that passes through the bus's line
	rent   []float64          // what the rating of the bus's line earns
	points []*branchflow.Flow // by circuit: where ℓ is linearised
	extent []extent
}

// valueLines fills in the slopes of the choices among lines.
func (r *refinement) valueLines(chosen, slopes []float64, local bool) {
	if len(slopes) == 0 {
		return
	}
	w, rows := r.feeder.wiring, make([][]placedRow, r.steps)
	for _, placed := range r.rows {
		if placed.limitRow != nil && priced(r.solution, placed.row) {
			rows[placed.step] = append(rows[placed.step], placed)
		}
	}
	for t := range r.steps {
		m := r.newMarket(t, rows[t], local)
		for i, line := range w.upgrades {
			// An upgrade's slope is measured from the old line, which stands when none of its upgrades does.
			if old := r.c.Lines[line].Replaces; !r.base.Lines[old].Open && !slices.Contains(r.linesOut[t], old) {
				slopes[i] += m.upgradeTerm(line) - m.upgradeTerm(old)
			}
		}
		for i, route := range w.routes {
			if r.c.Buses[route.bus].ConnectYear <= r.day.Year() && chosen[len(w.upgrades)+route.building] == 0 {
				slopes[len(w.upgrades)+i] += m.routeTerm(route)
			}
		}
	}
}

func (r *refinement) newMarket(step int, rows []placedRow, local bool) *market {
	buses := len(r.c.Buses)
	m := &market{refinement: r, step: step, local: local, extent: r.extentsIn(step), power: make([]pair, buses),
		perV: make([]float64, buses), feedV: make([]float64, buses), rent: make([]float64, buses)}
	m.readFormulation()
	for _, placed := range rows {
		price := -r.solution.Duals[placed.row]
		for bus := range buses {
			m.power[bus] = m.power[bus].plus(pair{placed.PerKW[bus], placed.PerKvar[bus]}, price)
			m.perV[bus] += price * placed.PerV[bus]
			m.feedV[bus] += price * placed.PerFeedingV[bus]
		}
		if placed.kind == LineRating {
			m.rent[r.circuits[step][placed.circuit].Nodes[placed.node].Bus] += price * placed.most
		}
	}
	for k, circuit := range r.circuits[step] {
		switch {
		case r.reach == aroundPlan && r.c.AC:
			m.points = append(m.points, r.Around.flow(r.Operator, step, k))
		case r.flows != nil:
			m.points = append(m.points, r.flows[step][k])
		default:
			m.points = append(m.points, circuit.Adopt(nil))
		}
	}
	return m
}

// find returns where a bus stands.
func (m *market) find(bus int) (k *circuit, node int, flow *branchflow.Flow) {
	at := slices.IndexFunc(m.circuits[m.step], func(k *circuit) bool { return k.Holds(bus) })
	k = m.circuits[m.step][at]
	return k, k.Find(bus), m.points[at]
}

// voltages is a sum of prices times squared voltages, for the few buses at the ends of two lines.
type voltages struct {
	buses  [3]int
	prices [3]float64
	count  int
}

func (v *voltages) add(bus int, price float64) {
	at := slices.Index(v.buses[:v.count], bus)
	if at < 0 {
		at, v.buses[v.count] = v.count, bus
		v.count++
	}
	v.prices[at] += price
}

func (m *market) voltageRange(bus int) (low, high float64) {
	for _, s := range m.c.Substations {
		if s.Bus == bus && !slices.Contains(m.linesOut[m.step], s.Link) {
			low, high = m.c.SupplyRange(s)
			return square(low), square(high)
		}
	}
	return square(m.c.Buses[bus].VMin), square(m.c.Buses[bus].VMax)
}

func (m *market) least(v voltages) (total float64) {
	for i, bus := range v.buses[:v.count] {
		low, high := m.voltageRange(bus)
		total += min(v.prices[i]*low, v.prices[i]*high)
	}
	return total
}

// taps returns what a line multiplies v by, on the way in and on the way out to the bus that it feeds.
func taps(line *study.Line, to int) (near, far float64) {
	if line.From == to {
		return 1, square(line.Tap)
	}
	return 1 / square(line.Tap), 1
}

func (m *market) addCharging(v *voltages, line *study.Line, to int, times float64) {
	from, half := line.OtherEnd(to), times*line.ChargingKvar/2
	near, far := taps(line, to)
	v.add(from, -half*near*m.power[from].q)
	v.add(to, -half/far*m.power[to].q)
}

// without returns the terms that come of taking away the line that feeds a bus.
func (m *market) without(bus int) (v voltages, constant float64) {
	k, node, _ := m.find(bus)
	if node == 0 { // that line is out, and the island has chosen its own voltage
		v.add(bus, m.perV[bus])
		return voltages{}, -m.least(v)
	}
	line := &m.c.Lines[k.Nodes[node].Line]
	if v.add(line.OtherEnd(bus), -m.feedV[bus]); !k.Island {
		m.addCharging(&v, line, bus, -1)
	}
	return v, m.rent[bus]
}

// carriage is a line's term: price·S + perCurrent ℓ, and the voltages'.
type carriage struct {
	price      pair
	perCurrent float64
	voltages
	from, to int
	near     float64
}

func (m *market) carriage(line *study.Line, to int, v voltages) carriage {
	from, z := line.OtherEnd(to), pair{line.R, line.X}
	near, far := taps(line, to)
	perV := far * m.perV[to]
	c := carriage{price: m.power[from].plus(m.power[to], -1).plus(z, -2*perV), voltages: v, from: from, to: to, near: near}
	if c.add(from, near*perV); m.c.AC {
		c.perCurrent = m.formulationLossPrice(line, to, m.power[to].dot(z)+perV*z.dot(z))
	}
	return c
}

// linearise replaces ℓ by its tangent at the flow which now feeds the bus.
func (m *market) linearise(c *carriage) {
	if _, node, flow := m.find(c.to); node > 0 {
		s, sending := pair{flow.P[node], flow.Q[node]}, flow.SendingV(node)
		c.price = c.price.plus(s, 2*c.perCurrent/sending)
		c.add(c.from, -c.perCurrent*c.near*s.dot(s)/square(sending))
	}
	c.perCurrent = 0
}

// upgradeTerm is the least that a line could add in the place of the one that stands between its buses.
func (m *market) upgradeTerm(index int) float64 {
	line := &m.c.Lines[index]
	k, node, _ := m.find(line.To)
	if node = max(node, k.Find(line.From)); k.Nodes[node].Line == index {
		return 0
	}
	bus := k.Nodes[node].Bus
	v, constant := m.without(bus)
	if !k.Island {
		m.addCharging(&v, line, bus, 1)
	}
	c := m.carriage(line, bus, v)
	if c.perCurrent < 0 && m.local {
		m.linearise(&c)
	}
	low, high := m.voltageRange(c.from)
	curvature := min(c.perCurrent/(c.near*low), c.perCurrent/(c.near*high))
	least := m.extent[bus].through.least(c.price, curvature)
	if most := line.RatingKVA; limited(most) {
		if m.c.AC {
			most *= math.Sqrt(c.near * high)
		}
		least = max(least, box{high: pair{p: most}}.least(pair{p: -math.Hypot(c.price.p, c.price.q)}, curvature))
	}
	return constant + least + m.least(c.voltages)
}

// routeTerm is the least that one bus's power could add by passing through a connection that does not stand. The route
// that builds the connection also bears the terms that do not depend on its load.
func (m *market) routeTerm(r route) float64 {
	line, outage := &m.c.Lines[r.Line], len(m.linesOut[m.step]) > 0
	v, constant := m.without(r.To)
	if outage && r.builds() {
		constant -= m.gainFromIslanding(r.To)
	}
	if slices.Contains(m.linesOut[m.step], r.Line) {
		if v.add(r.To, m.perV[r.To]); r.builds() {
			return constant + m.least(v)
		}
		return 0
	}
	c := m.carriage(line, r.To, v)
	if c.perCurrent > 0 || m.local {
		m.linearise(&c)
	}
	term := m.leastLoadTerm(r.bus, c.price)
	if !r.builds() {
		return term
	}
	uncharged := m.least(c.voltages)
	m.addCharging(&c.voltages, line, r.To, 1)
	voltageTerm := m.least(c.voltages)
	if outage { // it may lie in an island
		voltageTerm = min(voltageTerm, uncharged)
	}
	return term + constant + voltageTerm + c.perCurrent*m.extent[r.To].current
}

// leastLoadTerm minimises price × a new bus's net load. Moving a lever from where the solution has it has a cost of its
// own, which is shared among the connections that the bus's power may pass through.
func (m *market) leastLoadTerm(bus int, price pair) float64 {
	e, longestPath := &m.extent[bus], float64(m.feeder.wiring.newBuses)
	term := e.passive.least(price, 0)
	for _, l := range e.levers {
		worth := l.direction.dot(pair{m.prices.kw[m.step][bus], m.prices.kvar[m.step][bus]})
		var reduced float64
		switch l.kind {
		case running:
			reduced = (m.stepWeight(m.step)*l.perKWh - worth) / longestPath
		case shedding:
			reduced = (m.sheddingCost(m.solution, m.step, bus) - worth) / longestPath
		}
		slope := reduced - price.dot(l.direction)
		term += min(slope*l.from, slope*l.to) - min(reduced*l.from, reduced*l.to)
	}
	return term
}

// gainFromIslanding bounds what the buses beyond a connection could gain by passing between the grid and an island,
// where generators may stop and there is no charging.
func (m *market) gainFromIslanding(head int) (gain float64) {
	around := m.surroundings(m.step)
	for _, bus := range slices.Concat(around[head].sure, around[head].unsure) {
		if m.c.Buses[bus].ConnectYear > m.day.Year() {
			continue
		}
		var v voltages
		v.add(bus, -m.c.Buses[bus].ShuntKvar*m.power[bus].q)
		k, node, _ := m.find(bus)
		if node > 0 && bus != head {
			m.addCharging(&v, &m.c.Lines[k.Nodes[node].Line], bus, 1)
		}
		for i, end := range v.buses[:v.count] {
			_, high := m.voltageRange(end)
			gain += math.Abs(v.prices[i]) * high
		}
		for i := range m.c.Generators {
			if g := &m.c.Generators[i]; g.Bus == bus && !k.Island {
				worth := m.prices.kw[m.step][bus] + g.KvarPerKW*m.prices.kvar[m.step][bus]
				gain += max(0, m.stepWeight(m.step)*(m.runningCost(g)+2*g.CostPerKWh2*g.MaxKW)-worth) * m.outputOnGrid(g, m.step).leastKW * float64(m.c.MostUnits(g))
			}
		}
	}
	return gain
}
