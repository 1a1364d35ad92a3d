package lp

import "slices"

// Var is a column of a Model.
type Var int32

// Term is a variable times a coefficient.
type Term struct {
	Var         Var
	Coefficient float64
}

// Expr is a sum of terms and a constant. Its zero value is 0.
type Expr struct {
	Terms    []Term
	Constant float64
}

// Constant is an expression with no variables.
func Constant(v float64) Expr { return Expr{Constant: v} }

// Times returns k times the variable.
func (v Var) Times(k float64) Expr { return Expr{Terms: []Term{{v, k}}} }

// Expr returns the variable alone.
func (v Var) Expr() Expr { return v.Times(1) }

// Times returns k times the expression.
func (e Expr) Times(k float64) Expr {
	var scaled Expr
	scaled.Add(e, k)
	return scaled
}

// Plus returns e + other.
func (e Expr) Plus(other Expr) Expr { return Sum(e, other) }

// Minus returns e - other.
func (e Expr) Minus(other Expr) Expr {
	e.Terms = slices.Clip(e.Terms)
	e.Add(other, -1)
	return e
}

// Sum adds expressions up.
func Sum(parts ...Expr) Expr {
	count := 0
	for _, part := range parts {
		count += len(part.Terms)
	}
	total := Expr{Terms: make([]Term, 0, count)}
	for _, part := range parts {
		total.Add(part, 1)
	}
	return total
}

// Add adds k times other in place. It is for an expression that is being collected, and that nothing shares yet.
func (e *Expr) Add(other Expr, k float64) {
	if k == 0 {
		return
	}
	e.Terms = slices.Grow(e.Terms, len(other.Terms))
	for _, term := range other.Terms {
		e.Terms = append(e.Terms, Term{term.Var, k * term.Coefficient})
	}
	e.Constant += k * other.Constant
}

// At evaluates the expression.
func (e Expr) At(values []float64) float64 {
	total := e.Constant
	for _, term := range e.Terms {
		total += term.Coefficient * values[term.Var]
	}
	return total
}
