//go:build js && wasm

package highs

import (
	"testing"

	"gridwright/internal/core/lp"
	"gridwright/internal/fixture"
)

func TestASessionFollowsAModelAsItChanges(t *testing.T) {
	session := lp.Session{Solver: Solver{}}
	defer session.Close()
	m := lp.NewModel()
	size := m.Parameter(2)
	x, y := m.Between(lp.Expr{}, size.Times(3)), m.Variable(0, 10)
	m.Pay(lp.Sum(x.Times(-5), y.Times(-1), lp.Constant(100)), 1)
	shared := m.AtMost(x.Expr().Plus(y.Expr()), size.Times(4))
	solve := func(want float64) *lp.Solution {
		t.Helper()
		s, err := session.Solve(m, nil, lp.Infinity)
		if err != nil || s.Status != lp.Optimal {
			t.Fatal(s, err)
		}
		fixture.Near(t, "the optimum", s.Objective, want, 1e-9)
		return s
	}
	// x = 3 size and y = size, so the optimum falls by 16 with each unit of size.
	fixture.Near(t, "the slope", m.Slopes(solve(68))[size], -16, 1e-9)

	m.Drop(shared)
	solve(60)
	z := m.Variable(0, 4)
	m.AtMost(y.Expr(), z.Expr())
	m.Pay(z.Expr(), 0.5)
	solve(68)
	m.SetBounds(y, 5, 10)
	if s, err := session.Solve(m, nil, lp.Infinity); err != nil || s.Status != lp.Infeasible {
		t.Fatal(s, err)
	}
}

func TestAnIntegerSolveGivesItsBound(t *testing.T) {
	m := lp.NewModel()
	x := m.Whole(0, 10)
	m.AtMost(x.Times(2), lp.Constant(7))
	m.Pay(lp.Constant(10).Minus(x.Expr()), 1)
	s, err := Solver{}.SolveInteger(&m.Matrix, lp.IntegerOptions{Seconds: lp.Infinity})
	if err != nil || s.Values[x] != 3 || s.Objective != 7 || s.Bound != 7 {
		t.Fatal(s, err)
	}
}
