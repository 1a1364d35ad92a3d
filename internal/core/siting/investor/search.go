package investor

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// stages lists the search's work, cheapest first. After these, the whole horizon is one program.
var stages = []func(*Investor) error{
	(*Investor).roll,
	func(inv *Investor) error { return inv.polish(3) },
	func(inv *Investor) error { return inv.prove(1) },
	func(inv *Investor) error { return inv.polish(6) },
	func(inv *Investor) error { return inv.prove(3) },
	func(inv *Investor) error { return inv.prove(7) },
}

// firstProof is the first stage that works on the bound.
const firstProof = 2

// Drafted reports whether the stages that only look for a plan are done.
func (inv *Investor) Drafted() bool { return inv.stage >= firstProof }

// Advance does the next stage of the search, which aims at a bound within this share of the gap from the plan's cost.
// It returns false if there is nothing more to try.
func (inv *Investor) Advance(share float64) (more bool, err error) {
	if !inv.relaxed {
		inv.relaxed = true
		err = inv.relax()
		return !math.IsInf(inv.bound, 1), err
	}
	inv.aim(share)
	inv.stage++
	if inv.stage <= len(stages) {
		return true, stages[inv.stage-1](inv)
	}
	return inv.solveWhole(200 << min(20, 3*(inv.stage-len(stages)-1)))
}

func (inv *Investor) aim(share float64) {
	size := inv.bound
	if inv.best != nil {
		size = inv.Cost()
	}
	inv.tolerance = share * inv.gap * max(math.Abs(size), 1)
}

func (inv *Investor) proved() bool { return inv.bound >= inv.Cost()-inv.tolerance }

// relax solves the whole horizon with fractional stocks. That gathers most cuts cheaply, and prices the years' ties.
func (inv *Investor) relax() error {
	const mostRounds = 30
	session := &lp.Session{Solver: inv.solver}
	defer session.Close()
	for range mostRounds {
		p, lessons := inv.newProgram(window{end: inv.Years}), inv.lessons
		solution, err := session.Solve(p.Model, nil, inv.secondsLeft())
		switch {
		case err != nil:
			return err
		case solution.Status == lp.OutOfTime:
			return ErrOutOfTime
		case solution.Status == lp.Infeasible:
			inv.bound = math.Inf(1)
			return nil
		}
		inv.bound = max(inv.bound, inv.money*solution.Objective)
		inv.aim(1)
		for y, rows := range p.added {
			inv.years[y].multipliers = make([]float64, len(rows))
			for item, row := range rows {
				inv.years[y].multipliers[item] = inv.money * solution.Duals[row]
			}
		}
		if inv.proved() {
			return nil
		}
		operations, err := inv.operate(0, inv.stocks(p, solution.Values, inv.Years))
		if err != nil || inv.lessons == lessons || costOf(operations) < inv.money*solution.Objective+inv.tolerance/10 {
			return err
		}
	}
	return nil
}

// outcome is what a window's program gave: its whole years in operation, if it found any that can be served.
type outcome struct {
	operations []*operation
	bound      float64
	finished   bool // within its gap, with nothing more to learn
}

// solve solves a window again for as long as operating its answer shows that the program was wrong about it.
func (inv *Investor) solve(w window, gap float64, nodes int, start []*operation) (outcome, error) {
	const mostRounds, mostForCost = 40, 3
	o := outcome{bound: math.Inf(-1)}
	for round := range mostRounds {
		p, lessons := inv.newProgram(w), inv.lessons
		options := lp.IntegerOptions{AbsoluteGap: gap / inv.money, Seconds: inv.secondsLeft(), Nodes: nodes}
		for k, known := range start {
			for item, units := range known.stock {
				options.Start = append(options.Start, lp.Term{Var: p.stockAt[k] + lp.Var(item), Coefficient: units})
			}
		}
		solution, err := inv.solver.SolveInteger(&p.Matrix, options)
		if err != nil {
			return o, err
		}
		if solution.Status == lp.Infeasible {
			return outcome{bound: math.Inf(1), finished: true}, nil
		}
		if o.bound = max(o.bound, inv.money*solution.Bound); solution.Values == nil {
			break
		}
		operations, err := inv.operate(w.first, inv.stocks(p, solution.Values, w.whole-w.first))
		if err != nil {
			return o, err
		}
		if costOf(operations) < costOf(o.operations) {
			o.operations = operations
		}
		if o.finished = inv.lessons == lessons && solution.Status == lp.Optimal; inv.lessons == lessons || o.operations != nil && round+1 >= mostForCost {
			break
		}
	}
	if inv.secondsLeft() <= 0 {
		return o, ErrOutOfTime
	}
	return o, nil
}

// perYear is a share of the tolerance, for each of some years.
func (inv *Investor) perYear(share float64, years int) float64 {
	return share * inv.tolerance * float64(years) / float64(inv.Years)
}

// roll makes a plan one year at a time, looking ahead at a few fractional years; or at all, if that leads to a dead end.
func (inv *Investor) roll() error {
	const nodes = 30
	for _, ahead := range []int{2, inv.Years} {
		var plan []*operation
		before := make(Stock, inv.items())
		for y := 0; y == len(plan) && y < inv.Years; y++ {
			w := window{first: y, whole: y + 1, end: min(y+1+ahead, inv.Years), before: before}
			o, err := inv.solve(w, inv.perYear(0.5, 1), nodes, nil)
			if err != nil {
				return err
			}
			if o.operations != nil {
				plan, before = append(plan, o.operations[0]), o.operations[0].stock
			}
		}
		if len(plan) == inv.Years {
			inv.offer(plan)
			return nil
		}
	}
	return nil
}

// polish plans overlapping runs of years anew, between the best plan's stocks on either side.
func (inv *Investor) polish(length int) error {
	const nodes = 30
	for first := 0; inv.best != nil && !inv.proved() && length < inv.Years; first += (length + 1) / 2 {
		w := window{first: first, end: min(first+length, inv.Years), before: make(Stock, inv.items())}
		if w.whole = w.end; first > 0 {
			w.before = inv.best[first-1].stock
		}
		if w.end < inv.Years {
			w.after = inv.best[w.end].stock
		}
		o, err := inv.solve(w, inv.perYear(0.2, length), nodes, inv.best[first:w.end])
		if o.operations != nil {
			inv.offer(slices.Concat(inv.best[:first], o.operations, inv.best[w.end:]))
		}
		if err != nil || w.end == inv.Years {
			return err
		}
	}
	return nil
}

// prove adds up the bounds of windows that cover the horizon.
func (inv *Investor) prove(length int) error {
	if length >= inv.Years {
		return nil
	}
	total := 0.0
	for first := 0; first < inv.Years; first += length {
		end := min(first+length, inv.Years)
		var start []*operation
		if inv.best != nil {
			start = inv.best[first:end]
		}
		o, err := inv.solve(window{first: first, whole: end, end: end}, inv.perYear(0.2, end-first), 100*length, start)
		if err != nil {
			return err
		}
		total += o.bound
	}
	inv.bound = max(inv.bound, total)
	return nil
}

func (inv *Investor) solveWhole(nodes int) (more bool, err error) {
	o, err := inv.solve(window{whole: inv.Years, end: inv.Years}, 0.99*inv.tolerance, nodes, inv.best)
	inv.offer(o.operations)
	if inv.best == nil || !math.IsInf(o.bound, 1) {
		inv.bound = max(inv.bound, o.bound)
	}
	return !o.finished, err
}
