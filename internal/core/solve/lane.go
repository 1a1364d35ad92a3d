package solve

import (
	"math"
	"slices"

	"gridwright/internal/core/feeder"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// verb is what an order asks of a day.
type verb uint8

const (
	operateBaseline verb = iota // run it with nothing built, and keep that as the baseline
	tellBaselineCuts
	operate     // solve it at a capacity
	realise     // turn the last outcome into one that can be run
	keep        // the last outcome is part of the best plan
	anchor      // take local tangents at the best plan from now on
	forgetPlans // a new search begins
	writeWhole  // return it as a program for the master
	tellBest    // return the best plan's dispatch
	tellBaseline
)

// order is a task for one day. It may cross to another worker, as may its answer.
type order struct {
	Verb      verb
	Day       int
	Capacity  feeder.Capacity
	Tolerance float64
	// Least is the day's cost as far as its cuts know it.
	Least                     float64
	Rough, Thorough, InMaster bool
}

// answer is what the search needs of an outcome.
type answer struct {
	Solved, Conflicted    bool
	Cuts                  []feeder.Cut
	Relaxed, Proved, Cost float64
	// Outgrown means that a day in the master has learnt rows since it was written there.
	Outgrown bool

	Whole    *lp.Matrix
	Local    bool // Whole has local rows
	Dispatch []plan.Dispatch
}

// lane runs some of the days, always in the same order and with a solver's state of its own. So a day's answers do
// not depend on which worker has its lane, or on what else that worker does.
type lane struct {
	c      *study.Case
	feeder *feeder.Feeder
	// free runs the baseline, which has no limit on reactive power. It is feeder itself if the case has none either.
	free    *feeder.Feeder
	keepers map[int]*keeper
}

func newLane(c *study.Case, solver lp.Solver, secondsLeft func() float64) *lane {
	l := &lane{c: c, feeder: feeder.New(c, solver), keepers: map[int]*keeper{}}
	if l.free = l.feeder; c.LimitsReactivePower() {
		l.free = feeder.New(c.Baseline(), solver)
	}
	l.feeder.SecondsLeft, l.free.SecondsLeft = secondsLeft, secondsLeft
	return l
}

func (l *lane) close() {
	l.feeder.Close()
	l.free.Close()
}

// keeper holds one day's outcomes, which never leave its lane.
type keeper struct {
	operator *feeder.Operator
	// runs holds outcomes that have a dispatch: the first, and the last few.
	runs []*feeder.Outcome
	// latest is the last outcome that was solved, and latestOrder what was asked.
	latest      *feeder.Outcome
	latestOrder order

	request                   feeder.Request
	current, best, anchor     *feeder.Outcome
	baseline, relaxedBaseline *feeder.Outcome
}

func (l *lane) carryOut(o order, day study.Bundle) (a answer, err error) {
	k := l.keepers[o.Day]
	if k == nil {
		k = &keeper{operator: l.feeder.Operator(day)}
		l.keepers[o.Day] = k
	}
	switch o.Verb {
	case operateBaseline:
		return l.operateBaseline(k, o, day)
	case tellBaselineCuts:
		return answer{Cuts: k.relaxedBaseline.Cuts}, k.relaxedBaseline.FinishCuts()
	case operate:
		a.Solved, err = k.operate(o)
	case realise:
		if k.current, err = k.operator.Realise(k.request, k.current, o.Thorough); err == nil {
			k.remember(k.current)
		}
	case keep:
		k.best = k.current
		return a, nil
	case anchor:
		k.anchor, k.current, k.latest = k.best, k.best, nil
	case forgetPlans:
		k.anchor, k.best, k.latest = nil, nil, nil
		return a, nil
	case writeWhole:
		a.Whole, a.Local = k.operator.Whole(o.Capacity, k.linearisedAt(), k.anchor)
		return a, nil
	case tellBest:
		return answer{Dispatch: k.best.Dispatch(o.Capacity)}, nil
	case tellBaseline:
		return answer{Dispatch: k.baseline.Dispatch(k.baseline.Capacity)}, nil
	}
	if err != nil {
		return a, err
	}
	out := k.current
	a.Cuts, a.Relaxed, a.Proved, a.Cost, a.Conflicted = out.Cuts, out.Relaxed, proved(out), out.Cost, out.Conflicted()
	a.Outgrown = o.InMaster && k.operator.Outgrown(k.latest, k.anchor)
	return a, nil
}

// proved is the cost that an outcome's proved cut gives: -Inf with none, +Inf if the limits cannot be kept.
func proved(out *feeder.Outcome) float64 {
	cost := math.Inf(-1)
	for i := range out.Cuts {
		if cut := &out.Cuts[i]; cut.Reliability && !cut.Local {
			return math.Inf(1)
		} else if !cut.Local {
			cost = max(cost, cut.At(out.Capacity))
		}
	}
	return cost
}

// linearisedAt returns the outcome whose local rows a day in the master uses.
func (k *keeper) linearisedAt() *feeder.Outcome {
	if k.latest == nil {
		return k.anchor
	}
	return k.latest
}

const runsRemembered = 3

func (k *keeper) remember(out *feeder.Outcome) {
	if !out.Runs() || slices.Contains(k.runs, out) {
		return
	}
	if k.runs = append(k.runs, out); len(k.runs) > runsRemembered {
		k.runs = slices.Delete(k.runs, 1, 2)
	}
}

// operate finds the day's outcome, and reports whether it had to be solved. It need not be if a dispatch with less
// capacity is known to cost as little as the cuts allow: so a day on which batteries do not pay is solved once.
func (k *keeper) operate(o order) (solved bool, err error) {
	k.request = feeder.Request{Capacity: o.Capacity, Tolerance: o.Tolerance, Rough: o.Rough, Around: k.anchor}
	if last := k.latestOrder; k.latest != nil && last.Tolerance <= 2*o.Tolerance && (o.Rough || !last.Rough) &&
		(o.InMaster || !last.InMaster) && slices.Equal(last.Capacity, o.Capacity) {
		k.current = k.latest
		return false, nil
	}
	for _, run := range k.runs {
		if !o.InMaster && run.Cost <= o.Least+o.Tolerance && run.Serves(o.Capacity) {
			k.current = run
			return false, nil
		}
	}
	if k.current, err = k.operator.Operate(k.request); err != nil {
		return false, err
	}
	if k.latest, k.latestOrder = k.current, o; !o.Rough {
		k.remember(k.current)
	}
	return true, nil
}

func (l *lane) operateBaseline(k *keeper, o order, day study.Bundle) (a answer, err error) {
	operator, request := k.operator, feeder.Request{Capacity: o.Capacity, Tolerance: o.Tolerance, CutsLater: true}
	if l.free != l.feeder {
		operator = l.free.Operator(day)
	}
	if k.relaxedBaseline, err = operator.Operate(request); err != nil {
		return a, err
	}
	if k.baseline, err = operator.Realise(request, k.relaxedBaseline, true); err != nil {
		return a, err
	}
	if l.free == l.feeder {
		k.remember(k.baseline)
	}
	return answer{Cost: k.baseline.Cost}, nil
}
