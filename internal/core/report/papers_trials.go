package report

import (
	"fmt"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// TrialsFile holds Trials.
const TrialsFile = "formulations.json"

// Trials is one case, planned by several models and methods.
type Trials struct {
	Format int     `json:"format"`
	Trials []Trial `json:"trials"`
}

// Trial is the plan of one model and method. Where the case has weights, its costs are the weighted objective.
type Trial struct {
	Name string `json:"name"`
	Formulation
	// Status is a Result's, or Failed. Summary then says why.
	Status  string  `json:"status"`
	Summary string  `json:"summary"`
	Builds  []Build `json:"builds,omitzero"`
	// ReplayedCost is that of the same dispatch in the exact flow, with the grid making up the difference.
	ReplayedCost *float64 `json:"replayed_cost"`
	// LowerBound is given only where it is a bound on the exact model.
	LowerBound   *float64        `json:"lower_bound"`
	BoundKind    solve.BoundKind `json:"bound_kind"`
	Violations   int             `json:"violations"`
	LimitsBroken []string        `json:"limits_broken,omitzero"`
	AuditFaults  []string        `json:"audit_faults,omitzero"`
	Seconds      float64         `json:"seconds"`
}

// Failed is the status of a trial that was refused, or that the solver could not finish.
const Failed = "failed"

// NewTrial sums up a result.
func NewTrial(name string, o *Opened, seconds float64) Trial {
	c := o.Case
	t := Trial{Name: name, Formulation: Formulation{NetworkModel: c.Model, Method: c.Method}, Status: o.Status, Summary: o.Summary, Builds: o.Builds,
		LowerBound: o.LowerBound, BoundKind: o.BoundKind, AuditFaults: o.AuditFaults, Seconds: seconds}
	if !c.AC {
		t.LowerBound, t.BoundKind = nil, solve.NoBound
	}
	if !o.HasPlan() {
		return t
	}
	t.ReplayedCost, t.Violations, t.LimitsBroken = finite(o.minimised()), o.ACCheck.Violations, o.ACCheck.Worst
	if c.Published() {
		t.Formulation = *o.Formulation
	} else {
		t.ClaimedCost, t.Errors = finite(o.minimised()), modelErrors(c, &o.Plan)
	}
	if exact := *c; !c.AC {
		exact.AC = true
		t.ReplayedCost = finite(audit.ReplayInOwnModel(&exact, &o.Plan).Objective(c))
	}
	return t
}

// Sound reports a plan that keeps every limit in the exact flow.
func (t *Trial) Sound() bool {
	return t.ReplayedCost != nil && t.Violations == 0 && t.AuditFaults == nil
}

// Best returns the cheapest sound plan, and the highest global bound. Either may be nil.
func (ts *Trials) Best() (cheapest *Trial, bound *float64) {
	const tie = 0.5 // the figures are shown whole
	for i := range ts.Trials {
		t := &ts.Trials[i]
		if t.Sound() && (cheapest == nil || *t.ReplayedCost < *cheapest.ReplayedCost-tie) {
			cheapest = t
		}
		if t.BoundKind == solve.Global && (bound == nil || *t.LowerBound > *bound) {
			bound = t.LowerBound
		}
	}
	return cheapest, bound
}

// InWords says which plans can be run, and how good the best of them is.
func (ts *Trials) InWords() string {
	cheapest, bound := ts.Best()
	text := "None of these plans keeps every limit in the exact power flow."
	if cheapest != nil {
		text = fmt.Sprintf("Of the plans that keep every limit in the exact power flow, that of %s costs least: %s.", cheapest.Name, FigureOf(cheapest.ReplayedCost))
	}
	if bound != nil {
		text += fmt.Sprintf(" Proved: no such plan costs less than %s.", FigureOf(bound))
	}
	var unsound []string
	for _, t := range ts.Trials {
		if t.Violations > 0 {
			unsound = append(unsound, t.Name)
		}
	}
	if unsound != nil && cheapest != nil {
		text += fmt.Sprintf(" A limit breaks with %s; such a plan may look cheaper than it is.", study.ListNames(unsound, len(unsound)))
	}
	return text
}

// TrialColumns heads the cells of a Trial.
var TrialColumns = []string{"Model or method", "Claimed cost", "Replayed cost", "Claim is off by", "Voltage error, p.u.", "Current error, A", "Loss error", "Limits broken", "Bound", "Time, s"}

// Cells returns the trial's row. Errors are the largest.
func (t *Trial) Cells() []string {
	cells := slices.Repeat([]string{NoFigure}, len(TrialColumns))
	cells[0], cells[9] = t.Name, fmt.Sprintf("%.1f", t.Seconds)
	if t.ReplayedCost == nil {
		return cells
	}
	off := (*t.ClaimedCost - *t.ReplayedCost) / max(*t.ReplayedCost, -*t.ReplayedCost, 1)
	cells[1], cells[2], cells[3] = FigureOf(t.ClaimedCost), FigureOf(t.ReplayedCost), "0.00%"
	if max(off, -off) >= 0.00005 {
		cells[3] = fmt.Sprintf("%+.2f%%", 100*off)
	}
	cells[4], cells[5], cells[6] = fmt.Sprintf("%.5f", t.Errors.MaxVoltagePU), fmt.Sprintf("%.2f", t.Errors.MaxCurrentA), fmt.Sprintf("%.1f%%", 100*t.Errors.LossShare)
	if cells[7], cells[8] = study.Figure(float64(t.Violations)), string(t.BoundKind); t.LowerBound != nil {
		cells[8] = FigureOf(t.LowerBound) + " " + cells[8]
	}
	return cells
}

// Doubts lists in sentences what is wrong with the plan.
func (t *Trial) Doubts() (doubts []string) {
	for _, limit := range t.LimitsBroken {
		doubts = append(doubts, "In the exact power flow "+limit+".")
	}
	for _, fault := range t.AuditFaults {
		doubts = append(doubts, "Do not rely on this plan; its audit failed: "+fault+".")
	}
	return doubts
}
