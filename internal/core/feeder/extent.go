package feeder

import (
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/study"
)

// pair is an active and a reactive quantity, or the prices of the two.
type pair struct{ p, q float64 }

func (a pair) plus(b pair, k float64) pair { return pair{a.p + k*b.p, a.q + k*b.q} }
func (a pair) dot(b pair) float64          { return a.p*b.p + a.q*b.q }

// box is a range of active and of reactive power.
type box struct{ low, high pair }

func (b box) plus(other box) box { return box{b.low.plus(other.low, 1), b.high.plus(other.high, 1)} }

// widened adds anything between from and to times a direction.
func (b box) widened(direction pair, from, to float64) box {
	x, y := pair{}.plus(direction, from), pair{}.plus(direction, to)
	return b.plus(box{pair{min(x.p, y.p), min(x.q, y.q)}, pair{max(x.p, y.p), max(x.q, y.q)}})
}

func (b box) orNothing() box {
	return box{pair{min(b.low.p, 0), min(b.low.q, 0)}, pair{max(b.high.p, 0), max(b.high.q, 0)}}
}

func (b box) size() float64 { return math.Hypot(max(-b.low.p, b.high.p), max(-b.low.q, b.high.q)) }

// least minimises price·S + curvature |S|² over the box.
func (b box) least(price pair, curvature float64) float64 {
	along := func(price, low, high float64) float64 {
		at := func(x float64) float64 { return (price + curvature*x) * x }
		if curvature > 0 {
			return at(min(max(-price/(2*curvature), low), high))
		}
		return min(at(low), at(high))
	}
	return along(price.p, b.low.p, b.high.p) + along(price.q, b.low.q, b.high.q)
}

// lever is something that can inject between from and to times a direction at a bus.
type lever struct {
	direction pair
	from, to  float64
	kind      leverKind
	perKWh    float64
}

type leverKind int

const (
	unpriced leverKind = iota // its cost is not one price
	running
	shedding
)

// extent bounds the power at a bus in one step, under any plan.
type extent struct {
	levers  []lever // kept for new buses only
	passive box     // its load, its shunts, and the charging and losses of its line
	through box     // all that its line can carry
	current float64 // the most ℓ on that line
}

// levers lists them by bus.
func (o *Operator) levers(step int) [][]lever {
	c, all := o.c, make([][]lever, len(o.c.Buses))
	add := func(bus int, l lever) { all[bus] = append(all[bus], l) }
	for bus := range c.Buses {
		if kw, kvar := o.demand(step, bus); kw > 0 {
			add(bus, lever{direction: pair{1, kvar / kw}, to: kw, kind: shedding})
		}
	}
	for i := range c.Generators {
		g := &c.Generators[i]
		if o.isFixed(g, step) {
			continue
		}
		limits := o.outputOnGrid(g, step)
		if len(o.linesOut[step]) > 0 {
			limits = limits.stoppable(g)
		}
		if g.Candidate {
			most := float64(c.MostUnits(g))
			limits = output{0, most * limits.mostKW, min(most*limits.leastKvar, 0), max(most*limits.mostKvar, 0)}
		}
		l := lever{pair{p: 1}, limits.leastKW, limits.mostKW, running, o.runningCost(g)}
		if len(o.linesOut[step]) > 0 || g.CostPerKWh2 > 0 || g.Candidate {
			l.from, l.kind = 0, unpriced
		}
		if g.FixedRatio {
			l.direction.q = g.KvarPerKW
		} else {
			add(g.Bus, lever{pair{q: 1}, limits.leastKvar, limits.mostKvar, l.kind, 0})
		}
		add(g.Bus, l)
	}
	for i := range c.Storage {
		s := &c.Storage[i]
		kw := LargestSize(c, s).PowerKW
		kvar, lossKW := kw*s.KvarPerKW, 0.0
		if s.Circle {
			kvar = kw
		}
		if s.Terminal != s.Bus {
			lossKW = math.Hypot(kw, kvar)
		}
		add(s.Bus, lever{direction: pair{p: 1}, from: -kw - lossKW, to: kw})
		add(s.Bus, lever{direction: pair{q: 1}, from: -kvar, to: kvar})
	}
	for _, centre := range c.DataCentres {
		add(centre.Bus, lever{direction: pair{p: 1}, from: -centre.MaxKW})
	}
	return all
}

// surroundings is what may stand around a bus, whatever is built.
type surroundings struct {
	feeders      []*study.Line // the lines that may feed it
	sure, unsure []int         // the buses that are beyond it, itself among them; and the new ones that may be
}

// surroundings are those of the whole network, unless ties turn its flows round.
func (o *Operator) surroundings(step int) []surroundings {
	var linesOut []int
	key := ""
	if d, t := o.day.At(step); d.BackFed(t) {
		linesOut, key = o.linesOut[step], fmt.Sprint(o.linesOut[step])
	}
	if o.base.around[key] == nil {
		o.base.around[key] = o.survey(o.base.Trees(linesOut))
	}
	return o.base.around[key]
}

func (o *Operator) survey(trees []study.Tree) []surroundings {
	c := o.base.Case
	around := make([]surroundings, len(c.Buses))
	trees = slices.DeleteFunc(trees, func(tree study.Tree) bool { return c.Buses[tree[0].Bus].ConnectYear > 0 })
	upwards := func(bus int, visit func(*surroundings)) {
		for _, tree := range trees {
			for at := slices.IndexFunc(tree, func(b study.Branch) bool { return b.Bus == bus }); at > 0; at = tree[at].Parent {
				visit(&around[tree[at].Bus])
			}
		}
	}
	for _, branch := range slices.Concat(trees...) {
		if branch.Line < 0 {
			continue
		}
		for _, line := range append(c.Upgrades(branch.Line), branch.Line) {
			around[branch.Bus].feeders = append(around[branch.Bus].feeders, &c.Lines[line])
		}
		if !c.Buses[branch.Bus].Inner {
			upwards(branch.Bus, func(s *surroundings) { s.sure = append(s.sure, branch.Bus) })
		}
	}
	for _, r := range o.feeder.wiring.routes {
		mayHold := func(s *surroundings) {
			if !slices.Contains(s.unsure, r.bus) {
				s.unsure = append(s.unsure, r.bus)
			}
		}
		upwards(r.From, mayHold)
		if s := &around[r.To]; r.builds() {
			s.feeders, s.sure = append(s.feeders, &c.Lines[r.Line]), []int{r.To}
		} else {
			mayHold(s)
		}
	}
	return around
}

func (s *surroundings) total(own []box) (sum box) {
	for _, bus := range s.sure {
		sum = sum.plus(own[bus])
	}
	for _, bus := range s.unsure {
		sum = sum.plus(own[bus].orNothing())
	}
	return sum
}

func (o *Operator) extentsIn(step int) []extent {
	if o.extents == nil {
		o.extents = make([][]extent, o.steps)
	}
	if o.extents[step] != nil {
		return o.extents[step]
	}
	c, around, levers := o.c, o.surroundings(step), o.levers(step)
	extents, own := make([]extent, len(c.Buses)), make([]box, len(c.Buses))
	widen := func(bus int, direction pair, most float64) {
		extents[bus].passive, own[bus] = extents[bus].passive.widened(direction, 0, most), own[bus].widened(direction, 0, most)
	}
	const highestV = 1.5 * 1.5
	for bus := range c.Buses {
		load := pair{o.loads[step].KW[bus], o.loads[step].Kvar[bus]}
		extents[bus].passive, own[bus] = box{load, load}, box{load, load}
		for _, l := range levers[bus] {
			own[bus] = own[bus].widened(l.direction, -l.from, -l.to)
		}
		widen(bus, pair{q: -c.Buses[bus].ShuntKvar}, highestV)
		for _, line := range around[bus].feeders {
			widen(bus, pair{q: -line.ChargingKvar}, highestV)
		}
		if c.Buses[bus].ConnectYear > 0 {
			extents[bus].levers = levers[bus]
		}
	}
	lossless := slices.Clone(own)
	for bus := 0; bus < len(c.Buses) && c.AC; bus++ {
		var rating, r, lowX, highX float64
		for _, line := range around[bus].feeders {
			rating, r, lowX, highX = max(rating, line.RatingKVA), max(r, line.R), min(lowX, line.X), max(highX, line.X)
		}
		// Short of voltage collapse, lines lose less than they carry.
		extents[bus].current = square(min(rating, 2*around[bus].total(lossless).size()/c.Buses[bus].VMin))
		widen(bus, pair{r, highX}, extents[bus].current)
		widen(bus, pair{q: lowX}, extents[bus].current)
	}
	for bus := range extents {
		extents[bus].through = around[bus].total(own)
	}
	o.extents[step] = extents
	return extents
}
