//go:build js && wasm

// Package highs implements lp.Solver on the C API of HiGHS, compiled to WebAssembly.
package highs

import (
	"cmp"
	"fmt"
	"math"

	"gridwright/internal/core/lp"
)

// Solver is the HiGHS module that the host has loaded.
type Solver struct{}

// Values of the C API.
const (
	rowWise  = 2
	minimise = 1

	statusEmpty                 = 6
	statusOptimal               = 7
	statusInfeasible            = 8
	statusUnboundedOrInfeasible = 9
	statusTimeLimit             = 13
	statusNodeLimit             = 16

	solutionFeasible = 2
	devexWeights     = 1
)

type instance struct {
	handle        float64
	columns, rows int
}

func open(a *arena) *instance {
	h := &instance{handle: invoke("Highs_create")}
	h.set(a, "output_flag", false)
	h.set(a, "small_matrix_value", 1e-11)
	return h
}

// Open implements lp.Solver.
func (Solver) Open() (lp.Simplex, error) {
	var a arena
	h := open(&a)
	// Our programs are small and solved warm: presolve and exact edge weights cost more than they save.
	h.set(&a, "presolve", "off")
	h.set(&a, "simplex_dual_edge_weight_strategy", devexWeights)
	return h, a.close()
}

func (h *instance) Close() { invoke("Highs_destroy", h.handle) }

func (h *instance) set(a *arena, option string, value any) {
	switch v := value.(type) {
	case bool:
		flag := 0.0
		if v {
			flag = 1
		}
		a.do("Highs_setBoolOptionValue", h.handle, a.text(option), flag)
	case int:
		a.do("Highs_setIntOptionValue", h.handle, a.text(option), float64(v))
	case float64:
		a.do("Highs_setDoubleOptionValue", h.handle, a.text(option), v)
	case string:
		a.do("Highs_setStringOptionValue", h.handle, a.text(option), a.text(v))
	}
}

func (h *instance) load(a *arena, m *lp.Matrix, integer bool) {
	arguments := []float64{h.handle, float64(len(m.Cost)), float64(len(m.RowLower)), float64(len(m.Value)), rowWise, minimise, 0,
		put(a, m.Cost), put(a, m.Lower), put(a, m.Upper), put(a, m.RowLower), put(a, m.RowUpper),
		put(a, m.RowStart), put(a, m.Column), put(a, m.Value)}
	if integer {
		arguments[6] = m.Offset
		a.do("Highs_passMip", append(arguments, put(a, m.Integer))...)
	} else {
		a.do("Highs_passLp", arguments...)
	}
}

func (h *instance) update(a *arena, m *lp.Matrix, c lp.Changes) {
	if added := len(m.Cost) - c.OldColumns; added > 0 {
		a.do("Highs_addVars", h.handle, float64(added), put(a, m.Lower[c.OldColumns:]), put(a, m.Upper[c.OldColumns:]))
	}
	if added := len(m.RowLower) - c.OldRows; added > 0 {
		first := m.RowStart[c.OldRows]
		starts := make([]int32, added)
		for r := range starts {
			starts[r] = m.RowStart[c.OldRows+r] - first
		}
		a.do("Highs_addRows", h.handle, float64(added), put(a, m.RowLower[c.OldRows:]), put(a, m.RowUpper[c.OldRows:]),
			float64(len(m.Value[first:])), put(a, starts), put(a, m.Column[first:]), put(a, m.Value[first:]))
	}
	lastColumn, lastRow := float64(len(m.Cost)-1), float64(len(m.RowLower)-1)
	if c.Costs {
		a.do("Highs_changeColsCostByRange", h.handle, 0, lastColumn, put(a, m.Cost))
	}
	if c.Bounds {
		a.do("Highs_changeColsBoundsByRange", h.handle, 0, lastColumn, put(a, m.Lower), put(a, m.Upper))
	}
	if c.RowBounds {
		a.do("Highs_changeRowsBoundsByRange", h.handle, 0, lastRow, put(a, m.RowLower), put(a, m.RowUpper))
	}
}

// run returns the model's status. A failed run shows in that, so its own return value is not an error here.
func (h *instance) run(a *arena) (lp.Status, error) {
	if a.err != nil {
		return 0, a.err
	}
	invoke("Highs_run", h.handle)
	switch status := invoke("Highs_getModelStatus", h.handle); status {
	case statusOptimal, statusEmpty:
		return lp.Optimal, nil
	case statusInfeasible, statusUnboundedOrInfeasible: // our programs are bounded by construction
		return lp.Infeasible, nil
	case statusTimeLimit, statusNodeLimit:
		return lp.OutOfTime, nil
	default:
		return 0, fmt.Errorf("the solver could not finish (HiGHS model status %v); very large or very small numbers in the case can cause this", status)
	}
}

func (h *instance) Solve(m *lp.Matrix, c lp.Changes, seconds float64) (*lp.Solution, error) {
	var a arena
	if !c.All {
		h.update(&a, m, c)
	} else if h.load(&a, m, false); c.Start.Columns != nil {
		a.do("Highs_setBasis", h.handle, put(&a, c.Start.Columns), put(&a, c.Start.Rows))
	}
	h.columns, h.rows = len(m.Cost), len(m.RowLower)
	// On badly scaled rows the simplex method can cycle. The limit turns that into a retry.
	h.set(&a, "simplex_iteration_limit", 10000+20*(h.columns+h.rows))
	if !math.IsInf(seconds, 1) {
		h.set(&a, "time_limit", invoke("Highs_getRunTime", h.handle)+max(seconds, 0))
	}
	var status lp.Status
	var err error
	if c.Interior {
		status, err = h.runCold(&a, m, "ipm")
	} else {
		status, err = h.run(&a)
	}
	// A warm basis can be too ill-conditioned to finish from.
	for _, method := range []string{"simplex", "ipm"} {
		if err != nil {
			status, err = h.runCold(&a, m, method)
		}
	}
	s := &lp.Solution{Status: status}
	if err == nil && status == lp.Optimal {
		values, reduced, duals := a.allocate(8*h.columns), a.allocate(8*h.columns), a.allocate(8*h.rows)
		a.do("Highs_getSolution", h.handle, values, reduced, 0, duals)
		s.Values, s.ReducedCosts, s.Duals = get[float64](&a, values, h.columns), get[float64](&a, reduced, h.columns), get[float64](&a, duals, h.rows)
		s.Objective = invoke("Highs_getObjectiveValue", h.handle) + m.Offset
	}
	return s, cmp.Or(a.close(), err)
}

// runCold starts from no basis, with presolve. Either method ends on a basis.
func (h *instance) runCold(a *arena, m *lp.Matrix, method string) (lp.Status, error) {
	h.load(a, m, false)
	h.set(a, "presolve", "on")
	defer h.set(a, "presolve", "off")
	h.set(a, "solver", method)
	defer h.set(a, "solver", "simplex")
	return h.run(a)
}

func (h *instance) Statuses() (lp.Statuses, error) {
	var a arena
	columns, rows := a.allocate(4*h.columns), a.allocate(4*h.rows)
	a.do("Highs_getBasis", h.handle, columns, rows)
	statuses := lp.Statuses{Columns: get[int32](&a, columns, h.columns), Rows: get[int32](&a, rows, h.rows)}
	return statuses, a.close()
}

// SolveInteger implements lp.Solver.
func (Solver) SolveInteger(m *lp.Matrix, options lp.IntegerOptions) (*lp.Solution, error) {
	var a arena
	h := open(&a)
	defer h.Close()
	h.set(&a, "mip_rel_gap", 0.0)
	h.set(&a, "mip_abs_gap", options.AbsoluteGap)
	h.set(&a, "time_limit", max(options.Seconds, 0))
	if options.Nodes > 0 {
		h.set(&a, "mip_max_nodes", options.Nodes)
	}
	if options.Cutoff != nil {
		h.set(&a, "objective_bound", *options.Cutoff)
	}
	// These heuristics take most of the time on small programs, and branching finds the same solutions sooner.
	for _, heuristic := range []string{"feasibility_jump", "rins", "rens", "root_reduced_cost"} {
		h.set(&a, "mip_heuristic_run_"+heuristic, false)
	}
	h.load(&a, m, true)
	if len(options.Start) > 0 {
		columns, values := make([]int32, len(options.Start)), make([]float64, len(options.Start))
		for i, term := range options.Start {
			columns[i], values[i] = int32(term.Var), term.Coefficient
		}
		a.do("Highs_setSparseSolution", h.handle, float64(len(columns)), put(&a, columns), put(&a, values))
	}
	status, err := h.run(&a)
	if err != nil && a.err == nil {
		// Undoing the presolve can leave a solution a hair outside its rows, which HiGHS then disowns.
		h.set(&a, "presolve", "off")
		h.load(&a, m, true)
		status, err = h.run(&a)
	}
	s := &lp.Solution{Status: status}
	if err == nil && status != lp.Infeasible {
		h.readInteger(&a, m, s)
	}
	return s, cmp.Or(a.close(), err)
}

func (h *instance) readInteger(a *arena, m *lp.Matrix, s *lp.Solution) {
	info := a.allocate(8)
	a.do("Highs_getIntInfoValue", h.handle, a.text("primal_solution_status"), info)
	if get[int32](a, info, 1)[0] == solutionFeasible {
		values := a.allocate(8 * len(m.Cost))
		a.do("Highs_getSolution", h.handle, values, 0, 0, 0)
		s.Values, s.Objective = get[float64](a, values, len(m.Cost)), invoke("Highs_getObjectiveValue", h.handle)
	}
	switch {
	case m.HasIntegers():
		a.do("Highs_getDoubleInfoValue", h.handle, a.text("mip_dual_bound"), info)
		s.Bound = get[float64](a, info, 1)[0]
	case s.Status == lp.Optimal:
		s.Bound = s.Objective
	default:
		s.Bound = math.Inf(-1)
	}
}
