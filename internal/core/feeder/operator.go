package feeder

import (
	"errors"
	"math"
	"slices"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/study"
)

// Operator runs one day at any capacity. It keeps what it learns, so that the next solve starts warm:
// the rows that mattered, the buses that shed, and the basis.
type Operator struct {
	feeder *Feeder
	c      *study.Case
	day    study.Bundle
	steps  int
	hours  float64 // of a step

	linesOut  [][]int            // by step
	loads     []branchflow.Loads // by step: demand, less the output of the generators that have no choice
	fixedCost float64            // of that output

	base     *layout
	built    []int        // the candidate lines that stand
	circuits [][]*circuit // by step
	extents  [][]extent   // by step, then bus; see linevalue.go

	pool        []*limitRow // rows that hold everywhere
	pins        []*limitRow // the balances of the steps in which waste pays
	meters      []*limitRow // by step; see meter.go
	facets      [][]*facet  // by site
	sheds       [][]bool    // by step, then bus
	exclusive   []bool      // by step: a battery once charged and discharged together
	betweenTaps []bool      // by step: the tap changer once stood between two positions
	bases       map[aim]lp.Basis
	last        *Outcome // that had a dispatch

	iteratedLossKW []float64 // by step; see formulation_plan.go

	family    string // the days whose rows it borrows
	visits    int
	keepsRows bool
	written   summary // what Whole last wrote
}

// Operator returns a new operator for one of the case's days.
func (f *Feeder) Operator(day study.Bundle) *Operator {
	buses, steps := len(f.c.Buses), day.Steps()
	o := &Operator{feeder: f, c: f.c, base: f.layoutIn(day.Year()), day: day, steps: steps, hours: day.Days[0].StepHours(), family: day.Days[0].Name,
		facets: make([][]*facet, len(f.c.Storage)), sheds: grid[bool](steps, buses), exclusive: make([]bool, steps), betweenTaps: make([]bool, steps), bases: map[aim]lp.Basis{}}
	kw, kvar := grid[float64](steps, buses), grid[float64](steps, buses)
	for t := range steps {
		d, step := day.At(t)
		o.linesOut, o.loads = append(o.linesOut, d.LinesOut(step)), append(o.loads, branchflow.Loads{KW: kw[t], Kvar: kvar[t]})
		for bus := range f.c.Buses {
			kw[t][bus], kvar[t][bus] = d.Load(&f.c.Buses[bus], step)
		}
		for in := range o.fixedOutputs(t) {
			g := &f.c.Generators[in.Index]
			kw[t][g.Bus], kvar[t][g.Bus] = kw[t][g.Bus]-in.KW, kvar[t][g.Bus]-in.Kvar
			o.fixedCost += o.stepHours(t) * o.runningCost(g) * in.KW
		}
	}
	return o
}

// stepHours is how long a step counts for in one occurrence of the day.
func (o *Operator) stepHours(step int) float64 {
	d, _ := o.day.At(step)
	return o.hours * o.day.Share(d)
}

// demand is a bus's load before any shedding.
func (o *Operator) demand(step, bus int) (kw, kvar float64) {
	d, t := o.day.At(step)
	return d.Load(&o.c.Buses[bus], t)
}

// wire sets up the network with the lines that a capacity chooses. Rows of another network do not hold in it.
func (o *Operator) wire(capacity Capacity) {
	built := o.feeder.wiring.built(capacity.lines(o.c))
	if o.circuits != nil && slices.Equal(built, o.built) {
		return
	}
	o.built, o.circuits, o.pool, o.pins, o.meters = built, make([][]*circuit, o.steps), nil, nil, nil
	for t := range o.steps {
		if t > 0 && slices.Equal(o.linesOut[t], o.linesOut[t-1]) {
			o.circuits[t] = o.circuits[t-1]
		} else {
			o.circuits[t] = o.feeder.network(o.base, built, o.linesOut[t])
		}
		for bus := range o.c.Buses {
			o.sheds[t][bus] = o.sheds[t][bus] || !o.circuits[t][0].Holds(bus)
		}
	}
	o.startBalances()
}

// Request asks for a day at one capacity.
type Request struct {
	Capacity Capacity
	// Tolerance is the error that the day's cost may have.
	Tolerance float64
	// Rough allows small breaches of the limits too, for a capacity that is no plan.
	Rough bool
	// Around, if set, has all local tangents taken at that outcome's flows, so that the cuts belong to one model.
	Around *Outcome
	// CutsLater leaves Outcome.FinishCuts, which with many sites is most of the work, to the caller.
	CutsLater bool

	once, giveWay bool // see Feeder.RunOnce
	toRun         bool // a dispatch is wanted, and no cut
}

// Operate solves the day with its switches relaxed. It solves first with tangents that hold everywhere, which gives a
// cut that is proved. Only if that solution fails in the true flows does it go on with local ones.
func (o *Operator) Operate(request Request) (*Outcome, error) {
	o.visits++
	o.wire(request.Capacity)
	o.dropUnusedRows()
	o.borrowRows()
	out := &Outcome{Capacity: request.Capacity}
	for _, reach := range o.stages(request) {
		s := shape{meters: o.meters}
		if reach == aroundPlan {
			s.local, s.meters = o.rowsAround(request.Around), o.metersAt(request.Around)
		}
		if reach != provedOnly && len(s.local) == 0 {
			s.local = o.pins
		}
		result, err := o.settle(request, s, reach)
		if err != nil {
			return nil, err
		}
		if !request.once {
			out.addCuts(result)
		}
		if out.take(result); result.aim == leastBreach || result.exact {
			break
		}
	}
	if request.CutsLater {
		return out, nil
	}
	return out, out.FinishCuts()
}

// RunOnce finds a day's dispatch at a fixed capacity, and keeps nothing but its rows for
// the next day. With giveWay, limits that cannot be kept are broken as little as they can be.
func (f *Feeder) RunOnce(day study.Bundle, capacity Capacity, tolerance float64, giveWay bool) (*Outcome, error) {
	o, request := f.Operator(day), Request{Capacity: capacity, Tolerance: tolerance, once: true, giveWay: giveWay}
	o.family = ""
	out, err := o.Operate(request)
	if err != nil {
		return nil, err
	}
	return o.Realise(request, out, true)
}

func (o *Operator) stages(request Request) []reach {
	stages := []reach{provedOnly, followFlows}
	if request.Around != nil {
		stages[1] = aroundPlan
	}
	if len(o.pins)+len(o.meters) > 0 {
		return stages[1:]
	}
	return stages
}

var errUnsettled = errors.New("the solver cannot tell whether a day keeps its limits; very large or very small numbers in the case can cause this")

// settle finds the least cost or, if the limits cannot be kept, the least breach of them.
func (o *Operator) settle(request Request, s shape, reach reach) (*refinement, error) {
	var least *refinement
	for attempt := range 6 {
		if s.aim = leastCost; attempt > 1 {
			s.aim = leastCostNearly
		}
		if request.giveWay && attempt > 0 {
			s.aim = leastBreachThenCost
		}
		result, err := o.refine(request, s, reach)
		if err != nil || result.solution.Status == lp.Optimal {
			return result, err
		}
		s.aim, s.local = leastBreach, result.local
		if least, err = o.refine(request, s, reach); err != nil {
			return nil, err
		}
		if least.solution.Status != lp.Optimal {
			return nil, errUnsettled
		}
		if s.local = least.local; least.solution.Objective > breachTolerance/2 && !request.giveWay {
			break
		}
	}
	return least, nil
}

// mostRounds ends a refinement that does not converge. Its cut still holds, but its dispatch is not exact.
const mostRounds = 200

// stalled reports that further rounds would only chase small breaches, which a rough request allows, or the last
// digits of a large one.
func (r *refinement) stalled(objectives []float64) bool {
	gain := func(rounds int) float64 {
		if last := len(objectives) - 1; last >= rounds {
			return math.Abs(objectives[last] - objectives[last-rounds])
		}
		return math.Inf(1)
	}
	if breach := r.solution.Objective; r.aim == leastBreach {
		return !r.once && breach > 1000*breachTolerance && gain(1) < 1e-3*breach
	}
	return r.Rough && r.aim == leastCost && gain(3) < r.Tolerance/4
}

// refine solves a program again and again, until the true flows call for no more rows and no bus wants to shed.
func (o *Operator) refine(request Request, s shape, reach reach) (*refinement, error) {
	session := &o.feeder.session
	p := o.buildAlone(s, request.Capacity)
	basis := o.bases[s.aim]
	var objectives []float64
	for round := 0; ; round++ {
		solution, err := session.Solve(p.m, basis, lp.Infinity)
		r := &refinement{program: p, Request: request, reach: reach, solution: solution, round: round}
		if err != nil || solution.Status != lp.Optimal {
			return r, err
		}
		r.prices = p.nodalPrices(solution)
		r.rebuild = p.admitShedding(solution, r.prices)
		if !r.rebuild && round < mostRounds {
			objectives = append(objectives, solution.Objective)
			if r.run(); r.added && !r.rebuild && !r.stalled(objectives) {
				continue
			}
		}
		if basis, err = session.Basis(); err != nil {
			return nil, err
		}
		if r.rebuild {
			old := p
			p = o.buildAlone(p.shape, request.Capacity)
			p.tuned, p.tunedInVain = old.tuned, old.tunedInVain
			continue
		}
		o.bases[s.aim] = basis
		r.markUsedRows()
		return r, nil
	}
}
