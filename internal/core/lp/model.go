// Package lp builds linear and mixed-integer programs, and hands them to a Solver.
//
// Two things make it fit for decomposition. A Parameter is a fixed quantity, such as a battery's size, whose effect
// on the optimum Model.Slopes reports; a limit that depends on parameters alone becomes a bound, not a row. And
// variables and rows belong to keyed groups, so that a Basis carries over to a model that was built afresh.
package lp

import (
	"math"
	"slices"
)

// Infinity is no bound.
var Infinity = math.Inf(1)

// Row is a constraint of a Model.
type Row int32

// Matrix is a program as a solver takes it: minimise Cost·x + Offset, with the rows in compressed form.
type Matrix struct {
	Offset             float64
	Cost, Lower, Upper []float64
	Integer            []int32 // 1 where a variable must be whole
	RowLower, RowUpper []float64
	RowStart           []int32 // one more than there are rows
	Column             []int32
	Value              []float64
}

// HasIntegers reports whether any variable must be whole.
func (m *Matrix) HasIntegers() bool { return slices.Contains(m.Integer, 1) }

// Model is a program under construction. It may still grow and change after it has been solved.
type Model struct {
	Matrix
	isParameter []bool
	linked      []linkedBounds
	groups      []group
	position    []int32 // scratch: where a variable stands in the row being added, plus 1
	revision    revision
}

// revision counts the changes to what a solver may already hold.
type revision struct{ costs, bounds, rowBounds int }

// linkedBounds remembers how a variable's bounds follow the parameters.
type linkedBounds struct {
	v            Var
	lower, upper []Term
}

// NewModel returns an empty model.
func NewModel() *Model { return &Model{Matrix: Matrix{RowStart: []int32{0}}} }

// NewModelLike returns an empty model with room for a little more than another holds, which spares it from growing.
func NewModelLike(other *Model) *Model {
	m := NewModel()
	if other != nil {
		m.Cost, m.Lower, m.Upper, m.Integer = roomFor(other.Cost), roomFor(other.Cost), roomFor(other.Cost), roomFor(other.Integer)
		m.isParameter, m.position, m.linked, m.groups = roomFor(other.isParameter), roomFor(other.position), roomFor(other.linked), roomFor(other.groups)
		m.RowLower, m.RowUpper, m.Column, m.Value = roomFor(other.RowLower), roomFor(other.RowLower), roomFor(other.Column), roomFor(other.Value)
	}
	return m
}

func roomFor[T any](like []T) []T { return make([]T, 0, len(like)+len(like)/8) }

// Variable adds a continuous variable.
func (m *Model) Variable(lower, upper float64) Var {
	m.Cost, m.Lower, m.Upper = append(m.Cost, 0), append(m.Lower, lower), append(m.Upper, upper)
	m.Integer, m.isParameter, m.position = append(m.Integer, 0), append(m.isParameter, false), append(m.position, 0)
	return Var(len(m.Cost) - 1)
}

// Whole adds an integer variable.
func (m *Model) Whole(lower, upper float64) Var {
	v := m.Variable(lower, upper)
	m.Integer[v] = 1
	return v
}

// Parameter adds a fixed quantity.
func (m *Model) Parameter(value float64) Var {
	v := m.Variable(value, value)
	m.isParameter[v] = true
	return v
}

// Between adds a variable that lies between two expressions.
func (m *Model) Between(lower, upper Expr) Var {
	v := m.Variable(-Infinity, Infinity)
	link := linkedBounds{v: v}
	if m.isFixed(lower) {
		m.Lower[v], link.lower = lower.At(m.Lower), lower.Terms
	} else {
		m.AtMost(lower, v.Expr())
	}
	if m.isFixed(upper) {
		m.Upper[v], link.upper = upper.At(m.Lower), upper.Terms
	} else {
		m.AtMost(v.Expr(), upper)
	}
	if len(link.lower)+len(link.upper) > 0 {
		m.linked = append(m.linked, link)
	}
	return v
}

func (m *Model) isFixed(e Expr) bool {
	for _, term := range e.Terms {
		if !m.isParameter[term.Var] {
			return false
		}
	}
	return true
}

// Slopes returns, for each parameter, how fast the optimum rises with it. It is indexed by variable.
func (m *Model) Slopes(s *Solution) []float64 {
	slopes := slices.Clone(s.ReducedCosts)
	for _, link := range m.linked {
		reduced, active := s.ReducedCosts[link.v], link.lower
		if reduced < 0 {
			active = link.upper
		}
		for _, term := range active {
			slopes[term.Var] += reduced * term.Coefficient
		}
	}
	return slopes
}

// Pay adds price times the expression to the objective.
func (m *Model) Pay(e Expr, price float64) {
	for _, term := range e.Terms {
		m.Cost[term.Var] += price * term.Coefficient
	}
	m.Offset += price * e.Constant
	m.revision.costs++
}

// ClearObjective leaves the model with none.
func (m *Model) ClearObjective() {
	clear(m.Cost)
	m.Offset = 0
	m.revision.costs++
}

// AtMost adds the row a ≤ b.
func (m *Model) AtMost(a, b Expr) Row { return m.addRow(a, b, -Infinity) }

// Equal adds the row a = b.
func (m *Model) Equal(a, b Expr) Row { return m.addRow(a, b, 0) }

// negligible is the size below which solvers ignore a coefficient.
const negligible = 1e-11

func (m *Model) addRow(a, b Expr, lower float64) Row {
	start := len(m.Column)
	collect := func(terms []Term, sign float64) {
		for _, term := range terms {
			if at := m.position[term.Var]; at > 0 {
				m.Value[at-1] += sign * term.Coefficient
			} else {
				m.Column, m.Value = append(m.Column, int32(term.Var)), append(m.Value, sign*term.Coefficient)
				m.position[term.Var] = int32(len(m.Column))
			}
		}
	}
	collect(a.Terms, 1)
	collect(b.Terms, -1)
	end := start
	for k := start; k < len(m.Column); k++ {
		m.position[m.Column[k]] = 0
		if math.Abs(m.Value[k]) > negligible {
			m.Column[end], m.Value[end] = m.Column[k], m.Value[k]
			end++
		}
	}
	m.Column, m.Value, m.RowStart = m.Column[:end], m.Value[:end], append(m.RowStart, int32(end))
	constant := b.Constant - a.Constant
	m.RowLower, m.RowUpper = append(m.RowLower, lower+constant), append(m.RowUpper, constant)
	return Row(len(m.RowLower) - 1)
}

// SetBounds changes a variable's bounds.
func (m *Model) SetBounds(v Var, lower, upper float64) {
	m.Lower[v], m.Upper[v] = lower, upper
	m.revision.bounds++
}

// SetRowBounds changes the range of a row's terms, which are all on its left side.
func (m *Model) SetRowBounds(r Row, lower, upper float64) {
	m.RowLower[r], m.RowUpper[r] = lower, upper
	m.revision.rowBounds++
}

// Drop makes a row always hold.
func (m *Model) Drop(r Row) { m.SetRowBounds(r, -Infinity, Infinity) }

// CopyRow adds a row of another model, whose variables have the same numbers here.
func (m *Model) CopyRow(from *Model, r Row) {
	start, end := from.RowStart[r], from.RowStart[r+1]
	m.Column, m.Value = append(m.Column, from.Column[start:end]...), append(m.Value, from.Value[start:end]...)
	m.RowStart = append(m.RowStart, int32(len(m.Column)))
	m.RowLower, m.RowUpper = append(m.RowLower, from.RowLower[r]), append(m.RowUpper, from.RowUpper[r])
}

// Append adds another program, with its objective times a weight. Its first variables stand for these expressions.
func (m *Model) Append(other *Matrix, given []Expr, weight float64) {
	variables := slices.Clone(given)
	for v := len(given); v < len(other.Cost); v++ {
		own := m.Variable(other.Lower[v], other.Upper[v])
		m.Integer[own], variables = other.Integer[v], append(variables, own.Expr())
	}
	for v, cost := range other.Cost {
		if cost != 0 { // what is given may be infinite
			m.Pay(variables[v], weight*cost)
		}
	}
	m.Offset += weight * other.Offset
	var row Expr
	for r, upper := range other.RowUpper {
		row = Expr{Terms: row.Terms[:0]}
		for k := other.RowStart[r]; k < other.RowStart[r+1]; k++ {
			row.Add(variables[other.Column[k]], other.Value[k])
		}
		added := m.AtMost(row, Expr{})
		m.RowLower[added], m.RowUpper[added] = other.RowLower[r]-row.Constant, upper-row.Constant
	}
}

// Room is how far a row is below its upper bound at these values.
func (m *Matrix) Room(r Row, values []float64) float64 { return m.RowUpper[r] - m.activity(r, values) }

// Holds reports whether a row is within its bounds at these values, give or take the slack.
func (m *Matrix) Holds(r Row, values []float64, slack float64) bool {
	activity := m.activity(r, values)
	return activity >= m.RowLower[r]-slack && activity <= m.RowUpper[r]+slack
}

func (m *Matrix) activity(r Row, values []float64) (sum float64) {
	for k := m.RowStart[r]; k < m.RowStart[r+1]; k++ {
		sum += m.Value[k] * values[m.Column[k]]
	}
	return sum
}

// Without returns the program less some of its rows.
func (m *Model) Without(unwanted func(Row) bool) *Matrix {
	less := Model{Matrix: Matrix{Offset: m.Offset, Cost: m.Cost, Lower: m.Lower, Upper: m.Upper, Integer: m.Integer, RowStart: []int32{0}}}
	for r := range m.RowLower {
		if !unwanted(Row(r)) {
			less.CopyRow(m, Row(r))
		}
	}
	return &less.Matrix
}
