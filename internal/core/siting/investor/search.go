package investor

import (
	"math"

	"gridwright/internal/core/lp"
)

// stages lists the search's work, cheapest first. After these, the whole horizon is one program.
var stages = []func(*Investor) error{
	(*Investor).firstPlan,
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
	if inv.promising == nil && inv.isLarge() {
		return true, inv.sketch()
	}
	if !inv.relaxed {
		inv.relaxed = true
		err = inv.relax()
		return !math.IsInf(inv.bound, 1), err
	}
	inv.aim(share, inv.bound)
	inv.stage++
	if inv.stage <= len(stages) {
		err = stages[inv.stage-1](inv)
		return !math.IsInf(inv.bound, 1), err
	}
	return inv.solveWhole(200 << min(20, 3*(inv.stage-len(stages)-1)))
}

// aim sets the tolerance from the best plan's cost or, until there is one, from an estimate.
func (inv *Investor) aim(share, size float64) {
	if inv.best != nil {
		size = inv.Cost()
	}
	inv.tolerance = share * inv.gap * max(math.Abs(size), 1)
}

func (inv *Investor) proved() bool { return inv.bound >= inv.Cost()-inv.tolerance }

// raise takes a bound, unless it says that there is no plan when there is one, which only rounding can cause.
func (inv *Investor) raise(bound float64) {
	if inv.best == nil || !math.IsInf(bound, 1) {
		inv.bound = max(inv.bound, bound)
	}
}

// isLarge reports a horizon whose relaxation takes the simplex method seconds.
func (inv *Investor) isLarge() bool {
	const manyPurchases = 1000
	return inv.Years*inv.purchases() > manyPurchases
}

// relax solves the whole horizon with fractional stocks. That gathers most cuts cheaply, and prices the years' ties.
func (inv *Investor) relax() error {
	const mostRounds = 30
	session := &lp.Session{Solver: inv.solver, Interior: inv.isLarge()}
	defer session.Close()
	for range mostRounds {
		p, lessons := inv.newProgram(window{end: inv.Years, fractional: true}), inv.lessons
		solution, err := session.Solve(p.Model, inv.basis, inv.secondsLeft())
		switch {
		case err != nil:
			return err
		case solution.Status == lp.OutOfTime:
			return ErrOutOfTime
		case solution.Status == lp.Infeasible:
			inv.raise(math.Inf(1))
			return nil
		}
		if inv.basis, err = session.Basis(); err != nil {
			return err
		}
		inv.raise(inv.money * solution.Objective)
		inv.aim(1, inv.bound)
		for y, rows := range p.ties {
			inv.years[y+1].multipliers = make([]float64, len(rows))
			for item, row := range rows {
				inv.years[y+1].multipliers[item] = inv.money * solution.Duals[row]
			}
		}
		stocks := inv.stocks(p, solution.Values, inv.Years)
		inv.promising = inv.near(stocks[inv.Years-1])
		if inv.proved() {
			return nil
		}
		operations, err := inv.operate(0, stocks)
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
		operations, err := inv.operate(w.first, inv.stocks(p, solution.Values, w.end-w.first))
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

// prove adds up the bounds of windows that cover the horizon.
func (inv *Investor) prove(length int) error {
	const small = 250 // whole numbers, which one program settles sooner than longer windows
	if length >= inv.Years || length > 1 && inv.Years*inv.purchases() <= small {
		return nil
	}
	total := 0.0
	for first := 0; first < inv.Years; first += length {
		end := min(first+length, inv.Years)
		var start []*operation
		if inv.best != nil {
			start = inv.best[first:end]
		}
		o, err := inv.solve(window{first: first, end: end}, inv.perYear(0.2, end-first), 100*length, start)
		if err != nil {
			return err
		}
		total += o.bound
	}
	inv.raise(total)
	return nil
}

func (inv *Investor) solveWhole(nodes int) (more bool, err error) {
	o, err := inv.solve(window{end: inv.Years}, 0.99*inv.tolerance, nodes, inv.best)
	inv.offer(o.operations)
	inv.raise(o.bound)
	return !o.finished, err
}
