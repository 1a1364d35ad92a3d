package solve

import (
	"errors"
	"math"
	"slices"

	"gridwright/internal/core/feeder"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/study"
)

// master chooses the builds. It knows each day by its cuts, or holds the day whole.
type master struct {
	c          *study.Case
	m          *lp.Model
	session    lp.Session
	investment *feeder.Investment
	unit       float64 // of money, so that the objective is of a size that suits the solver

	capacities [][]lp.Expr // by day
	estimates  []lp.Var    // by day: its cost, as far as the cuts know it
	unknown    int         // days that have no optimality cut yet, and so no lower bound
	holdsDays  bool
	local      bool // some row holds only near a plan
	totals     []feeder.Total
	dropped    []lp.Var
	own        []span // of the investment's choices

	// dormant holds the cuts from fractional plans that have not bound since; see choose.
	dormant    map[lp.Row]bool
	projection *projection
}

// mostEntriesInMemory is more than the solver, which keeps several copies of a program, could hold.
const mostEntriesInMemory = 30_000_000

var errTooLarge = errors.New("the days do not fit into memory as one program. Use the default method, a wider gap, or fewer years, days or sites")

// span is a variable's range.
type span struct{ lower, upper float64 }

// newMaster writes the investment, and every day as it is known now.
func (s *search) newMaster() (*master, error) {
	ms := &master{c: s.c, m: lp.NewModel(), session: lp.Session{Solver: s.solver}, unit: s.scale / 1e4, dormant: map[lp.Row]bool{}}
	ms.investment = feeder.NewInvestment(ms.m, s.c)
	ms.m.Pay(ms.investment.Cost, 1/ms.unit)
	for _, choice := range ms.investment.Choices {
		ms.own = append(ms.own, span{ms.m.Lower[choice.Var], ms.m.Upper[choice.Var]})
	}
	ms.totals = ms.investment.AddTotals(ms.m)
	values := make([]float64, len(ms.own))
	if s.held != nil {
		values = s.held.values
	}
	orders := s.orders(order{Verb: writeWhole}, values)
	for _, d := range s.days {
		ms.capacities = append(ms.capacities, ms.investment.Capacity(d.index))
		estimate := ms.m.Variable(0, 0)
		ms.estimates = append(ms.estimates, estimate)
		if d.inMaster {
			written, err := s.ask(orders[d.index : d.index+1])
			if err == nil {
				err = ms.addWhole(d, &written[0])
			}
			if err != nil {
				return nil, err
			}
			continue
		}
		ms.m.Pay(estimate.Expr(), 1)
		ms.unknown++
		for i := range d.cuts {
			ms.addCut(d, &d.cuts[i], true)
		}
	}
	s.restrictLines(ms)
	ms.drop(s.screened)
	return ms, nil
}

// addWhole refuses a program that could only end in Go's running out of memory, which no plan would survive.
func (ms *master) addWhole(d *day, written *answer) error {
	if len(ms.m.Value)+len(written.Whole.Value) > mostEntriesInMemory {
		return errTooLarge
	}
	ms.m.Append(written.Whole, ms.capacities[d.index], d.weight/ms.unit)
	ms.holdsDays, ms.local = true, ms.local || written.Local
	return nil
}

func (ms *master) close() {
	ms.session.Close()
	if ms.projection != nil {
		ms.projection.session.Close()
	}
}

// addCut adds an optimality cut, estimate ≥ weight × cut, or a reliability cut, 0 ≥ cut.
func (ms *master) addCut(d *day, cut *feeder.Cut, dormant bool) {
	scale, above := 1.0, lp.Expr{}
	if !cut.Reliability {
		estimate := ms.estimates[d.index]
		scale, above = d.weight/ms.unit, estimate.Expr()
		if ms.m.Lower[estimate] == 0 {
			ms.m.SetBounds(estimate, -lp.Infinity, lp.Infinity)
			ms.unknown--
		}
	}
	bound := lp.Constant(scale * cut.Constant)
	for i, slope := range cut.Slopes {
		bound.Add(ms.capacities[d.index][i], scale*slope)
	}
	if row := ms.m.AtMost(ms.withoutNoise(bound), above); dormant && !cut.Reliability {
		ms.dormant[row] = true
	}
	ms.local = ms.local || cut.Local
}

// withoutNoise replaces each term that is too small to matter by the least that it can be.
func (ms *master) withoutNoise(e lp.Expr) lp.Expr {
	const noise = 1e-8
	clean := lp.Constant(e.Constant)
	for _, term := range e.Terms {
		if largest := term.Coefficient * ms.own[term.Var].upper; math.Abs(largest) < noise {
			clean.Constant += min(largest, 0)
		} else {
			clean.Terms = append(clean.Terms, term)
		}
	}
	return clean
}

// proposal is a plan from the master, and a bound on what the master could propose.
type proposal struct {
	values    []float64 // of the investment's choices; nil if there is no solution
	bound     float64
	exhausted bool // the solver reached a limit
	woke      bool // the plan breaks cuts that the master had left out
}

func (ms *master) read(s *lp.Solution, bound float64) proposal {
	p := proposal{bound: bound * ms.unit}
	if s.Status == lp.Infeasible {
		p.bound = math.Inf(1)
	} else if ms.unknown > 0 {
		p.bound = math.Inf(-1)
	}
	if s.Values != nil {
		p.values = s.Values[:len(ms.own):len(ms.own)]
	}
	return p
}

// relax solves the master with fractions allowed.
func (ms *master) relax(seconds float64) (proposal, error) {
	s, err := ms.session.Solve(ms.m, nil, seconds)
	if err != nil {
		return proposal{}, err
	}
	if s.Status == lp.OutOfTime {
		return proposal{}, errOutOfTime
	}
	return ms.read(s, s.Objective), nil
}

// cheapest returns the least investment that the reliability cuts allow, or nil if they allow none.
func (ms *master) cheapest(seconds float64) ([]float64, error) {
	matrix := ms.m.Matrix
	matrix.Cost = slices.Clone(matrix.Cost)
	clear(matrix.Cost[len(ms.own):])
	s, err := ms.session.Solver.SolveInteger(&matrix, lp.IntegerOptions{AbsoluteGap: 1, Seconds: seconds})
	if err != nil {
		return nil, err
	}
	values := ms.read(s, 0).values
	ms.makeWhole(values)
	return values, nil
}

func (ms *master) makeWhole(values []float64) {
	if values == nil {
		return
	}
	for v := range values {
		if values[v] = max(values[v], 0); ms.m.Integer[v] == 1 {
			values[v] = math.Round(values[v])
		}
	}
	ms.investment.Tidy(values)
}

// wholeChoices lists the choices that are whole numbers.
func (ms *master) wholeChoices() (choices []lp.Var) {
	for v := range ms.own {
		if ms.m.Integer[v] == 1 {
			choices = append(choices, lp.Var(v))
		}
	}
	return choices
}

// drop keeps these choices at 0 from now on, and no others.
func (ms *master) drop(choices []lp.Var) {
	ms.dropped = choices
	ms.fix(nil, nil)
}

// fix holds these choices at their values, and frees all others.
func (ms *master) fix(choices []lp.Var, values []float64) {
	for v, own := range ms.own {
		ms.m.SetBounds(lp.Var(v), own.lower, own.upper)
	}
	for _, total := range ms.totals {
		ms.m.SetBounds(total.Var, 0, lp.Infinity)
	}
	for _, v := range ms.dropped {
		ms.m.SetBounds(v, 0, 0)
	}
	for _, v := range choices {
		ms.m.SetBounds(v, math.Round(values[v]), math.Round(values[v]))
	}
}
