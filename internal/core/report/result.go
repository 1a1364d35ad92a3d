// Package report puts a solve and its audit into words and into the files of a result.
package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"gridwright/internal/core/appraisal"
	"gridwright/internal/core/audit"
	"gridwright/internal/core/operators"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Format is the version of result.json.
const Format = 1

// The statuses of a result.
const (
	Optimal    = "optimal"
	Stopped    = "stopped"
	Infeasible = "infeasible"
)

// The files of a result.
const (
	ResultFile   = "result.json"
	DispatchFile = "dispatch.csv"
	CaseFolder   = "case/"
)

// Result is result.json. A figure that does not exist is null.
type Result struct {
	Format    int      `json:"format"`
	Status    string   `json:"status"`
	Summary   string   `json:"summary"`
	TotalCost *float64 `json:"total_cost"`
	// Objective is given where what was minimised is not the total cost. The bound is then on it.
	Objective   *float64           `json:"objective,omitempty"`
	LowerBound  *float64           `json:"lower_bound"`
	BoundKind   solve.BoundKind    `json:"bound_kind"`
	Costs       map[string]float64 `json:"costs,omitzero"`
	Builds      []Build            `json:"builds,omitzero"`
	UnservedKWh []float64          `json:"eens_kwh,omitzero"`
	PeakKW      []float64          `json:"peak_kw,omitzero"`
	Topology    []Topology         `json:"topology,omitzero"`
	// Screened means that sites were dropped by screening_threshold.
	Screened        bool             `json:"screened,omitempty"`
	Baseline        Baseline         `json:"baseline"`
	ACCheck         *ACCheck         `json:"ac_check,omitzero"`
	Dispatchability *Dispatchability `json:"dispatchability,omitzero"`
	BusinessCase    *BusinessCase    `json:"business_case,omitzero"`
	Formulation     *Formulation     `json:"formulation,omitzero"`
	Checks
	AuditFaults    []string          `json:"audit_faults,omitzero"`
	OperatorRounds []operators.Round `json:"operator_rounds,omitzero"`
	Explanation    []solve.Reason    `json:"explanation,omitzero"`
	Outages        []Outage          `json:"outages,omitzero"`
	Warnings       table.Problems    `json:"warnings,omitempty"`
	Convergence    []Round           `json:"convergence"`
}

// Baseline is the study with nothing built.
type Baseline struct {
	TotalCost   *float64           `json:"total_cost"`
	Costs       map[string]float64 `json:"costs,omitzero"`
	UnservedKWh []float64          `json:"eens_kwh,omitzero"`
	Builds      []Build            `json:"builds,omitempty"` // the new buses' connections
	SAIDIHours  []float64          `json:"saidi_hours,omitzero"`
	// LimitsBroken lists the settings that a plan must meet and that the baseline, being free of them, does not.
	LimitsBroken []string `json:"limits_broken,omitzero"`
}

// ACCheck is the plan in an exact power flow of every step.
type ACCheck struct {
	VMin       *float64 `json:"v_min_pu"`
	VMax       float64  `json:"v_max_pu"`
	MaxLoading float64  `json:"max_loading"`
	Violations int      `json:"violations"`
	Worst      []string `json:"worst,omitzero"`
}

// Outage is a row of outages.csv, and the expected hours out that it implies in each year.
type Outage struct {
	Asset        string    `json:"asset"`
	Hours        float64   `json:"hours"`
	HoursPerYear []float64 `json:"hours_per_year"`
}

// Round is the bounds at one point of the search.
type Round struct {
	Lower     *float64        `json:"lower_bound"`
	Upper     *float64        `json:"total_cost"`
	BoundKind solve.BoundKind `json:"bound_kind"`
}

// NewRound converts the search's bounds.
func NewRound(r solve.Round) Round { return Round{finite(r.Lower), finite(r.Upper), r.Kind} }

func finite(v float64) *float64 {
	if math.IsInf(v, 0) {
		return nil
	}
	return &v
}

// New audits what a search found. Every cost in the result is the audit's, not the solver's.
func New(c *study.Case, found *solve.Result, warnings table.Problems) *Result {
	r := &Result{Format: Format, Status: Stopped, LowerBound: finite(found.Lower), BoundKind: found.Kind,
		Explanation: found.Reasons, Warnings: warnings, Convergence: []Round{}}
	for _, round := range found.History {
		r.Convergence = append(r.Convergence, NewRound(round))
	}
	for _, o := range c.Outages {
		r.Outages = append(r.Outages, Outage{o.Asset, o.Hours, o.HoursPerYear})
	}
	var nothing *appraisal.Side
	if found.Baseline != nil {
		nothing = appraisal.NewSide(c, found.Baseline)
		r.Baseline = newBaseline(c, found.Baseline, nothing.Audit)
	}
	if found.Impossible {
		r.Status = Infeasible
	} else if found.Plan != nil {
		replay := audit.Replay(c, found.Plan)
		r.addPlan(c, found, replay)
		r.addClaims(c, found, replay)
		r.addBusinessCase(c, &appraisal.Side{Plan: found.Plan, Audit: replay}, nothing)
	}
	r.Summary = r.summary()
	r.qualify(c)
	return r
}

func newBaseline(c *study.Case, p *plan.Plan, replay *audit.Report) Baseline {
	b := Baseline{Builds: listBuilds(c, p), TotalCost: finite(replay.Costs.Total()), Costs: costsByName(replay.Costs), UnservedKWh: roundAll(replay.UnservedKWh)}
	b.SAIDIHours = saidiHours(c, replay)
	for _, limit := range []string{"eens_max_kwh", "grid_min_power_factor", "grid_q_min_kvar", "grid_q_max_kvar", "decisions.csv"} {
		if replay.Faults.Breaks(limit) {
			b.LimitsBroken = append(b.LimitsBroken, limit)
		}
	}
	return b
}

func (r *Result) addPlan(c *study.Case, found *solve.Result, replay *audit.Report) {
	r.TotalCost, r.Costs, r.UnservedKWh, r.Builds = finite(replay.Costs.Total()), costsByName(replay.Costs), roundAll(replay.UnservedKWh), listBuilds(c, found.Plan)
	r.ACCheck, r.Dispatchability = newACCheck(replay.Exact), newDispatchability(c, replay.Schedules)
	r.AuditFaults, r.Checks = messages(replay.Faults), newChecks(c, found.Plan, replay)
	r.PeakKW, r.Topology, r.Screened = roundAll(replay.PeakKW), listTopologies(c, found.Plan.Switched), c.ScreeningThreshold > 0
	if c.Steers() {
		r.Objective = finite(replay.Objective(c))
	}
	// The model may have bought a higher peak than the plan turned out to need.
	total := r.minimised()
	if !solve.Reached(c, found.Upper, total) || c.PeakPerKW == 0 && !solve.Reached(c, total, found.Upper) {
		r.AuditFaults = append(r.AuditFaults, fmt.Sprintf("the model put the total at %s, but the replay gives %s", study.Figure(found.Upper), study.Figure(total)))
	}
	if r.LowerBound != nil {
		*r.LowerBound = min(*r.LowerBound, total)
	}
	if r.AuditFaults == nil && solve.Reached(c, found.Lower, total) {
		r.Status = Optimal
	}
}

// minimised is what the bound is on.
func (r *Result) minimised() float64 { return *cmp.Or(r.Objective, r.TotalCost) }

func newACCheck(exact audit.NetworkCheck) *ACCheck {
	return &ACCheck{VMin: finite(round(exact.VMin)), VMax: round(exact.VMax), MaxLoading: round(exact.MaxLoading),
		Violations: exact.Violations.Count(), Worst: messages(exact.Violations)}
}

func messages(findings audit.Findings) []string {
	var texts []string
	for _, f := range findings {
		texts = append(texts, f.Message)
	}
	return texts
}

func costsByName(costs audit.Costs) map[string]float64 {
	named := map[string]float64{}
	for item, cost := range costs {
		named[audit.ItemNames[item].Key] = cost
	}
	return named
}

const decimals = 6

// round also turns -0 into 0.
func round(v float64) float64 {
	scale := math.Pow10(decimals)
	if v = math.Round(v*scale) / scale; v == 0 {
		return 0
	}
	return v
}

func roundAll(values []float64) []float64 {
	for i, v := range values {
		values[i] = round(v)
	}
	return values
}

// HasPlan reports whether the result has builds and a dispatch.
func (r *Result) HasPlan() bool { return r.TotalCost != nil }

// CatchUp brings the result of a plan up to date with the rounds of a search that was stopped some time after finding it.
func (r *Result) CatchUp(rounds []Round) {
	for _, round := range rounds {
		if round.BoundKind == solve.Global && r.HasPlan() && (r.LowerBound == nil || *round.Lower > *r.LowerBound) {
			r.LowerBound, r.BoundKind = finite(min(*round.Lower, r.minimised())), solve.Global
			r.Convergence = append(r.Convergence, Round{r.LowerBound, finite(r.minimised()), solve.Global})
		}
	}
}

// JSON writes one of a result's documents.
func JSON(document any) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(document)
	return text.Bytes(), err
}

// Files returns a Result or a Replay as result.json, with the case that was run and, if there is a plan, dispatch.csv.
func Files(result any, c *study.Case, p *plan.Plan) (table.Files, error) {
	text, err := JSON(result)
	if err != nil {
		return nil, err
	}
	files := table.Files{ResultFile: text}
	if p != nil {
		files[DispatchFile] = writeDispatch(c, p)
	}
	for name, data := range c.Files {
		files[CaseFolder+name] = data
	}
	return files, nil
}

// Parse reads result.json.
func Parse(text []byte) (*Result, error) {
	r := &Result{}
	if err := json.Unmarshal(text, r); err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w", ResultFile, err)
	}
	// A plan written by hand, as a list of builds alone, states no format.
	if r.Format > Format {
		return nil, fmt.Errorf("%s is in format %d, and this version reads format %d", ResultFile, r.Format, Format)
	}
	return r, nil
}

// Opened is a result with its case and plan.
type Opened struct {
	*Result
	Case *study.Case
	Plan plan.Plan // empty if the result has none
}

// Open reads the files of a result.
func Open(files table.Files) (*Opened, error) {
	tables := table.Files{}
	for name, data := range files {
		if name, inCase := strings.CutPrefix(name, CaseFolder); inCase {
			tables[name] = data
		}
	}
	c, problems := study.Read(tables)
	if c == nil {
		return nil, fmt.Errorf("its case cannot be read: %s", problems)
	}
	r, err := Parse(files[ResultFile])
	o := &Opened{Result: r, Case: c}
	if err == nil && r.HasPlan() && c.Siting == nil {
		if o.Plan, err = r.PlannedBuilds(c); err == nil {
			o.Case = c.WithSwitching(o.Plan.Switched)
			o.Plan.Dispatch, err = ReadDispatch(c, files[DispatchFile])
		}
	}
	return o, err
}
