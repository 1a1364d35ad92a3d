package core

import (
	"errors"
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// Solver solves linear and mixed-integer programs. An error means that it failed, not that a program has no solution.
type Solver interface {
	Solve(*Program) (*Solution, error)
}

// Program is to minimise the sum of each variable times its cost. It is never unbounded. A bound may be infinite.
type Program struct {
	Variables []Variable
	Rows      []Row
	// Gap is how far above its bound a solution with whole numbers may be, in the objective's own unit.
	Gap float64
	// Seconds, which may be infinite, and Nodes, if above 0, say when the solver may give up.
	Seconds float64
	Nodes   int
}

// Variable is one column of a Program.
type Variable struct {
	Cost, Lower, Upper float64
	Whole              bool
}

// Row keeps the sum of its terms within its bounds.
type Row struct {
	Lower, Upper float64
	Terms        []Term
}

// Term is a variable, by its place, times a coefficient. No row has a variable twice.
type Term struct {
	Variable    int
	Coefficient float64
}

// Status is how a solve ended.
type Status int

// The ends of a solve.
const (
	Optimal Status = iota
	Infeasible
	GaveUp
)

// Solution is a solver's answer.
type Solution struct {
	Status Status
	// Values is by variable. It is needed where the status is Optimal, and welcome where the solver gave up.
	Values []float64
	// Duals is by row: how fast the optimum rises with the row's bounds. It is needed where no variable is whole.
	Duals []float64
	// Bound is a value that the objective is proved not to fall below, or -Inf. It is needed where some variable is whole.
	Bound float64
}

// supplied makes an lp.Solver of a Solver. It keeps no basis, so every solve starts cold.
type supplied struct{ Solver }

func (s supplied) Open() (lp.Simplex, error) { return cold{s}, nil }

type cold struct{ supplied }

func (cold) Statuses() (lp.Statuses, error) { return lp.Statuses{}, nil }
func (cold) Close()                         {}

func (c cold) Solve(m *lp.Matrix, _ lp.Changes, seconds float64) (*lp.Solution, error) {
	return c.solve(m, &Program{Seconds: seconds}, false)
}

func (s supplied) SolveInteger(m *lp.Matrix, options lp.IntegerOptions) (*lp.Solution, error) {
	return s.solve(m, &Program{Gap: options.AbsoluteGap, Seconds: options.Seconds, Nodes: options.Nodes}, m.HasIntegers())
}

func (s supplied) solve(m *lp.Matrix, p *Program, whole bool) (*lp.Solution, error) {
	for v, cost := range m.Cost {
		p.Variables = append(p.Variables, Variable{cost, m.Lower[v], m.Upper[v], whole && m.Integer[v] == 1})
	}
	for r := range m.RowLower {
		row := Row{Lower: m.RowLower[r], Upper: m.RowUpper[r]}
		for k := m.RowStart[r]; k < m.RowStart[r+1]; k++ {
			row.Terms = append(row.Terms, Term{int(m.Column[k]), m.Value[k]})
		}
		p.Rows = append(p.Rows, row)
	}
	got, err := s.Solver.Solve(p)
	switch {
	case err != nil:
		return nil, err
	case got == nil:
		return nil, errors.New("the solver gave neither a solution nor an error")
	case got.Status == Infeasible:
		return &lp.Solution{Status: lp.Infeasible}, nil
	case got.Status == GaveUp && !whole:
		return &lp.Solution{Status: lp.OutOfTime, Bound: math.Inf(-1)}, nil
	case got.Status == GaveUp && got.Values == nil:
		return &lp.Solution{Status: lp.OutOfTime, Bound: got.Bound + m.Offset}, nil
	case len(got.Values) != len(m.Cost) || !whole && len(got.Duals) != len(m.RowLower):
		return nil, errors.New("the solver must give a value for each variable and, where none is whole, a dual for each row")
	}
	return complete(m, got, whole), nil
}

// complete works out what follows from the values and the duals.
func complete(m *lp.Matrix, got *Solution, whole bool) *lp.Solution {
	s := &lp.Solution{Values: slices.Clone(got.Values), Objective: m.Offset, Bound: got.Bound + m.Offset}
	for v, value := range got.Values {
		s.Objective += m.Cost[v] * value
	}
	if got.Status == GaveUp {
		s.Status = lp.OutOfTime
	}
	if whole {
		return s
	}
	s.Bound, s.Duals, s.ReducedCosts = s.Objective, slices.Clone(got.Duals), slices.Clone(m.Cost)
	for r, dual := range got.Duals {
		for k := m.RowStart[r]; k < m.RowStart[r+1]; k++ {
			s.ReducedCosts[m.Column[k]] -= dual * m.Value[k]
		}
	}
	return s
}
