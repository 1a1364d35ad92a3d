package feeder

import (
	"errors"
	"math"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Operator runs one day at any capacity. It keeps what it learns, so that the next solve starts warm:
// the rows that mattered, the buses that shed, and the basis.
type Operator struct {
	feeder   *Feeder
	c        *study.Case
	day      *study.Day
	circuits [][]*circuit       // by step
	loads    []branchflow.Loads // by step

	pool      []*limitRow // rows that hold everywhere
	pins      []*limitRow // the balances of the steps in which waste pays
	facets    [][]*facet  // by site
	sheds     [][]bool    // by step, then bus
	exclusive []bool      // by step: a battery once charged and discharged together
	bases     map[aim]lp.Basis

	family    string // the days whose rows it borrows
	visits    int
	keepsRows bool
	written   summary // what WriteInto last wrote
}

// Operator returns a new operator for one of the case's days.
func (f *Feeder) Operator(day *study.Day) *Operator {
	buses := len(f.c.Buses)
	o := &Operator{feeder: f, c: f.c, day: day, family: day.Name, facets: make([][]*facet, len(f.c.Storage)), sheds: grid[bool](day.Steps, buses),
		exclusive: make([]bool, day.Steps), bases: map[aim]lp.Basis{}}
	kw, kvar := grid[float64](day.Steps, buses), grid[float64](day.Steps, buses)
	for t := range day.Steps {
		o.circuits = append(o.circuits, f.network(day, t))
		o.loads = append(o.loads, branchflow.Loads{KW: kw[t], Kvar: kvar[t]})
		for bus := range f.c.Buses {
			kw[t][bus], kvar[t][bus] = day.Load(&f.c.Buses[bus], t)
			o.sheds[t][bus] = !o.circuits[t][0].holds[bus]
		}
	}
	o.startBalances()
	return o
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

	once, giveWay bool // see Feeder.RunOnce
}

// Operate solves the day with its switches relaxed. It solves first with tangents that hold everywhere, which gives a
// cut that is proved. Only if that solution fails in the true flows does it go on with local ones.
func (o *Operator) Operate(request Request) (*Outcome, error) {
	o.visits++
	o.dropUnusedRows()
	o.borrowRows()
	out := &Outcome{Capacity: request.Capacity, Cost: math.Inf(1)}
	for _, reach := range o.stages(request) {
		s := shape{}
		if reach == aroundPlan {
			s.local = request.Around.local
		}
		if reach != provedOnly && len(s.local) == 0 {
			s.local = o.pins
		}
		result, err := o.settle(request, s, reach)
		if err != nil {
			return nil, err
		}
		if !request.once {
			cut, err := result.cut(request.Capacity)
			if err != nil {
				return nil, err
			}
			out.Cuts = append(out.Cuts, cut)
		}
		if out.take(result); result.aim == leastBreach || result.exact {
			break
		}
	}
	return out, nil
}

// RunOnce finds a day's dispatch at fixed sizes, with no cap on unserved energy, and keeps nothing but its rows for
// the next day. With giveWay, limits that cannot be kept are broken as little as they can be.
func (f *Feeder) RunOnce(day *study.Day, sizes []plan.Size, tolerance float64, giveWay bool) (*Outcome, error) {
	o, request := f.Operator(day), Request{Capacity: NewCapacity(sizes, lp.Infinity), Tolerance: tolerance, once: true, giveWay: giveWay}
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
	if len(o.pins) > 0 {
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

// refine solves a program again and again, until the true flows call for no more rows and no bus wants to shed.
func (o *Operator) refine(request Request, s shape, reach reach) (*refinement, error) {
	session := &o.feeder.session
	p := o.buildAlone(s, request.Capacity)
	basis := o.bases[s.aim]
	for round := 0; ; round++ {
		solution, err := session.Solve(p.m, basis, lp.Infinity)
		r := &refinement{program: p, Request: request, reach: reach, solution: solution, round: round}
		if err != nil || solution.Status != lp.Optimal {
			return r, err
		}
		rebuild := p.admitShedding(solution, p.nodalPrices(solution))
		if !rebuild && round < mostRounds {
			if r.run(); r.added {
				continue
			}
		}
		if basis, err = session.Basis(); err != nil {
			return nil, err
		}
		if rebuild {
			p = o.buildAlone(p.shape, request.Capacity)
			continue
		}
		o.bases[s.aim] = basis
		r.markUsedRows()
		return r, nil
	}
}
