package insight

import (
	"cmp"
	"errors"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// Why is what one build of a plan is for. Each change leaves all other builds as they are, and is nil where the case's
// rules do not allow it.
type Why struct {
	Build report.Build `json:"build"`
	// Without is nil for a line that the network cannot do without, such as a new bus's connection.
	Without *Change `json:"without"`
	Later   *Change `json:"a_year_later"`
	Earlier *Change `json:"a_year_earlier"`
	// Elsewhere moves it to OtherBus, the most promising of its other sites.
	Elsewhere *Change `json:"elsewhere"`
	OtherBus  string  `json:"other_bus,omitempty"`
}

// Change is how a changed plan compares with the plan itself. Money is in present values.
type Change struct {
	// ExtraCost is nil if the network could not be run at all.
	ExtraCost *float64 `json:"extra_cost"`
	// Parts adds up to ExtraCost, the largest first.
	Parts        []Part   `json:"parts"`
	UnservedKWh  float64  `json:"extra_unserved_kwh"`
	LimitsBroken []string `json:"limits_broken"`
}

// Part is one cause of a change in cost.
type Part struct {
	Label string  `json:"label"`
	Cost  float64 `json:"cost"`
}

var causeLabels = map[audit.Cause]string{
	audit.ForArbitrage: "energy bought at dearer hours", audit.ForLosses: "losses", audit.ForCurtailment: "curtailment",
	audit.ForNewGeneration: "energy bought in place of new generation", audit.ForRedispatch: "running other generators",
	audit.ForExportDiscount: "exports sold below the price", audit.ForDataCentres: "data centres' power", audit.ForUnserved: "unserved energy",
	audit.ForResilience: "backup", audit.ForImbalance: "imbalance", audit.ForEmissions: "emissions", audit.ForPeak: "the peak charge",
	audit.ForWear: "battery wear",
}

const investmentLabel = "purchases and upkeep"

type inquiry struct {
	c      *study.Case
	solver lp.Solver
	own    *plan.Plan
	audit  *audit.Report
}

// Explain operates the plan again without each build, with it a year later and earlier, and with it at another site.
// All runs, the plan's own too, are at least cost with no cap on unserved energy. Progress may be nil.
func Explain(planned *report.Opened, solver lp.Solver, progress func(share float64)) ([]Why, error) {
	if !planned.HasPlan() {
		return nil, errors.New("there is no plan to explain")
	}
	builds := planned.Plan
	builds.PeakKW = planned.PeakKW
	own, err := solve.Rerun(planned.Case, builds, solver)
	if own == nil {
		return nil, cmp.Or(err, errors.New("the plan's builds cannot be run"))
	}
	q := &inquiry{planned.Case, solver, own, audit.ReplayInOwnModel(planned.Case, own)}
	whys := make([]Why, len(planned.Builds))
	for i, b := range planned.Builds {
		if whys[i], err = q.explain(purchase(i), b); err != nil {
			return nil, err
		}
		if progress != nil {
			progress(float64(i+1) / float64(len(whys)))
		}
	}
	return whys, nil
}

func (q *inquiry) explain(p purchase, b report.Build) (why Why, err error) {
	why.Build = b
	if line, isLine := p.line(q.own); isLine && q.c.Lines[line].Replaces < 0 {
		return why, nil
	}
	var without *plan.Plan
	try := func(changed plan.Plan) (run *plan.Plan, change *Change) {
		if err != nil || audit.CheckBuilds(q.c, &changed) != nil {
			return nil, nil
		}
		run, err = solve.Rerun(q.c, changed, q.solver, q.own, without)
		return run, q.compare(run)
	}
	without, why.Without = try(p.leftOut(q.own))
	if b.Year < q.c.Years {
		_, why.Later = try(p.inYear(q.own, b.Year+1))
	}
	if b.Year > 1 {
		_, why.Earlier = try(p.inYear(q.own, b.Year-1))
	}
	moves := slices.DeleteFunc(p.moves(q.c, q.own), func(m move) bool { return audit.CheckBuilds(q.c, &m.Plan) != nil })
	if err != nil || len(moves) == 0 {
		return why, err
	}
	best, err := q.mostPromising(p.leftOut(q.own), moves)
	_, why.Elsewhere = try(best.Plan)
	why.OtherBus = q.c.Buses[best.bus].Name
	return why, err
}

// mostPromising picks the move that would most relieve the limits which break without the build, and else save most.
func (q *inquiry) mostPromising(without plan.Plan, moves []move) (move, error) {
	if len(moves) == 1 {
		return moves[0], nil
	}
	margin, err := solve.NewMargin(q.c, without, q.solver, nil)
	if err != nil {
		return moves[0], err
	}
	for i := range moves {
		for year := 1; year <= q.c.Years; year++ {
			saving, relief := margin.Gain(&moves[i].Plan, year)
			moves[i].saving, moves[i].relief = moves[i].saving+saving*q.c.Running(year), moves[i].relief+relief
		}
	}
	return slices.MaxFunc(moves, func(a, b move) int { return cmp.Or(cmp.Compare(a.relief, b.relief), cmp.Compare(a.saving, b.saving)) }), nil
}

func (q *inquiry) compare(run *plan.Plan) *Change {
	if run == nil {
		return &Change{LimitsBroken: []string{"the network cannot carry the power at any voltage"}}
	}
	other := audit.ReplayInOwnModel(q.c, run)
	change := &Change{ExtraCost: new(other.Costs.Total() - q.audit.Costs.Total()), LimitsBroken: []string{}}
	var running audit.ByCause
	for y := range other.Years {
		change.UnservedKWh += other.UnservedKWh[y] - q.audit.UnservedKWh[y]
		for cause := range running {
			running[cause] += (other.Years[y][cause] - q.audit.Years[y][cause]) * q.c.Running(y+1)
		}
	}
	change.Parts = []Part{{investmentLabel, audit.InvestmentCosts(q.c, run).Total() - audit.InvestmentCosts(q.c, q.own).Total()}}
	for cause, cost := range running {
		change.Parts = append(change.Parts, Part{cmp.Or(causeLabels[audit.Cause(cause)], "other running costs"), cost})
	}
	const rounding, noticeableKWh = 1e-3, 0.5
	change.Parts = slices.DeleteFunc(change.Parts, func(p Part) bool { return p.Cost > -rounding && p.Cost < rounding })
	slices.SortStableFunc(change.Parts, func(a, b Part) int { return cmp.Compare(b.Cost, a.Cost) })
	for _, fault := range other.Faults {
		// Free of the cap, the plan's own run may break that too.
		if !q.audit.Faults.Breaks(fault.Rule) || fault.Rule == "eens_max_kwh" && change.UnservedKWh > noticeableKWh {
			change.LimitsBroken = append(change.LimitsBroken, fault.Message)
		}
	}
	return change
}
