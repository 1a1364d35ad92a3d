package report

import (
	"slices"

	"gridwright/internal/core/appraisal"
	"gridwright/internal/core/study"
)

// BusinessCase says whether a plan pays.
type BusinessCase struct {
	// AgainstNothing is null if doing nothing cannot be operated.
	AgainstNothing *appraisal.Appraisal `json:"against_nothing"`
	// These two take further solves, and are there once those have been made.
	WiresAlone *WiresAlone `json:"wires_alone,omitzero"`
	BreakEven  *BreakEven  `json:"break_even,omitzero"`
}

// WiresAlone is the cheapest plan that builds lines only.
type WiresAlone struct {
	Status    string   `json:"status"`
	Summary   string   `json:"summary"`
	TotalCost *float64 `json:"total_cost"`
	Builds    []Build  `json:"builds,omitzero"`
	// Against appraises the plan against it. It is null if there is no such plan.
	Against *appraisal.Appraisal `json:"against"`
}

// BreakEven is the price below which a battery joins a plan that has none.
type BreakEven struct {
	// Share is of the case's purchase prices. It is null if not even a free battery pays.
	Share *float64 `json:"price_share"`
	// PerKWh is the whole purchase price of Builds at that share, for each kWh of them.
	PerKWh *float64 `json:"price_per_kwh"`
	Builds []Build  `json:"builds,omitzero"`
}

func (r *Result) addBusinessCase(c *study.Case, own, nothing *appraisal.Side) {
	r.BusinessCase = &BusinessCase{}
	if saving, compared := r.Saving(); compared {
		if saving == (Saving{}) { // the plan is the baseline, but for the solver's tolerance
			own = nothing
		}
		r.BusinessCase.AgainstNothing = appraisal.New(c, own, nothing)
	}
}

// NewWiresAlone sets a plan against the result of candidates=lines.
func NewWiresAlone(own, wires *Opened) *WiresAlone {
	w := &WiresAlone{Status: wires.Status, Summary: wires.Summary, TotalCost: wires.TotalCost, Builds: wires.Builds}
	if wires.HasPlan() {
		w.Against = appraisal.New(own.Case, appraisal.NewSide(own.Case, &own.Plan), appraisal.NewSide(wires.Case, &wires.Plan))
	}
	return w
}

// LacksWiresAlone reports whether a plan of wires alone is a rival that has not been planned yet.
func (r *Result) LacksWiresAlone(c *study.Case) bool {
	return r.BusinessCase != nil && r.BusinessCase.WiresAlone == nil && slices.ContainsFunc(r.Builds, func(b Build) bool { return !b.IsLine() }) &&
		slices.ContainsFunc(c.Lines, func(l study.Line) bool { return l.Replaces >= 0 })
}

// LacksBreakEven reports whether the plan turns down every battery, and the price that would change that is not known yet.
func (r *Result) LacksBreakEven(c *study.Case) bool {
	return r.BusinessCase != nil && r.BusinessCase.BreakEven == nil && r.Status == Optimal && !slices.ContainsFunc(r.Builds, Build.isStorage) &&
		slices.ContainsFunc(c.Storage, func(s study.Storage) bool { return c.Offers(&s) })
}

func (b Build) isStorage() bool { return !b.IsLine() && !b.Generator }
