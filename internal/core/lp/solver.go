package lp

// Status is how a solve ended.
type Status int

// The ends of a solve.
const (
	Optimal Status = iota
	Infeasible
	OutOfTime // or of nodes; an integer solve may still have Values and a Bound
)

// Solution is a solver's answer. Duals are given for linear programs only, Bound for integer ones only.
type Solution struct {
	Status                      Status
	Objective, Bound            float64
	Values, ReducedCosts, Duals []float64
}

// IntegerOptions says when an integer solve may stop.
type IntegerOptions struct {
	AbsoluteGap float64
	Seconds     float64 // may be infinite
	Nodes       int     // the most to search; 0 for no limit
	// Cutoff, if not nil, makes a program count as infeasible unless it has a solution that costs less.
	Cutoff *float64
	Start  []Term // the values of some variables in a known solution
}

// Solver solves programs. An error means that it failed, not that a program has no solution.
type Solver interface {
	// Open returns a simplex solver that stays warm from one solve to the next.
	Open() (Simplex, error)
	SolveInteger(m *Matrix, options IntegerOptions) (*Solution, error)
}

// Changes says how a matrix differs from the one that a Simplex solved last.
type Changes struct {
	All                      bool     // it is another matrix
	Start                    Statuses // with All: a basis to start from, if any; it may need repair
	Interior                 bool     // with All and no Start: an interior-point method should reach a basis sooner
	OldColumns, OldRows      int      // the rest are new, and new columns stand in new rows only
	Costs, Bounds, RowBounds bool
}

// Simplex solves the relaxation of a matrix.
type Simplex interface {
	Solve(m *Matrix, changes Changes, seconds float64) (*Solution, error)
	Statuses() (Statuses, error)
	Close()
}

// Session solves one model again and again, telling the solver only what has changed. It opens on first use.
type Session struct {
	Solver Solver
	// Interior asks for an interior-point method wherever there is no basis to start from.
	Interior bool

	simplex       Simplex
	model         *Model
	columns, rows int
	revision      revision
}

// Solve solves the model's relaxation. The basis is used if the model is not the one that was solved last.
func (s *Session) Solve(m *Model, basis Basis, seconds float64) (*Solution, error) {
	if s.simplex == nil {
		var err error
		if s.simplex, err = s.Solver.Open(); err != nil {
			return nil, err
		}
	}
	changes := Changes{All: m != s.model, OldColumns: s.columns, OldRows: s.rows, Costs: m.revision.costs != s.revision.costs,
		Bounds: m.revision.bounds != s.revision.bounds, RowBounds: m.revision.rowBounds != s.revision.rowBounds}
	if changes.All && basis != nil {
		changes.Start = m.statusesFrom(basis)
	}
	changes.Interior = s.Interior && changes.All && basis == nil
	s.model, s.columns, s.rows, s.revision = m, len(m.Cost), len(m.RowLower), m.revision
	return s.simplex.Solve(&m.Matrix, changes, seconds)
}

// Basis returns the basis of the last solve.
func (s *Session) Basis() (Basis, error) {
	all, err := s.simplex.Statuses()
	return s.model.basisFrom(all), err
}

// Close frees the solver's memory.
func (s *Session) Close() {
	if s.simplex != nil {
		s.simplex.Close()
	}
	s.simplex, s.model = nil, nil
}
