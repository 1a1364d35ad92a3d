package report

import (
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// Formulation is what a published model or method says of its own plan. The rest of the result is the exact flow's.
type Formulation struct {
	NetworkModel string `json:"network_model"`
	Method       string `json:"method"`
	// ClaimedCost is the model's own figure for what is minimised.
	ClaimedCost *float64     `json:"claimed_cost"`
	Errors      *ModelErrors `json:"errors,omitzero"`
}

// ModelErrors is how far a model's network lies from the exact flow of the same dispatch. Means are over the hours of
// the horizon, and over the buses or lines that the grid feeds.
type ModelErrors struct {
	MeanVoltagePU float64 `json:"mean_voltage_pu"`
	MaxVoltagePU  float64 `json:"max_voltage_pu"`
	MeanCurrentA  float64 `json:"mean_current_a"`
	MaxCurrentA   float64 `json:"max_current_a"`
	// LossShare is the error in each step's losses, summed, over the true losses.
	LossShare float64 `json:"loss_share"`
}

// addClaims judges the plan of a published model or method. A limit that breaks in the exact flow, or a cost that
// differs there, is the price of the approximation and no fault of the plan's.
func (r *Result) addClaims(c *study.Case, found *solve.Result, replay *audit.Report) {
	if !c.Published() && !c.Heuristic() {
		return
	}
	r.Formulation = &Formulation{ClaimedCost: finite(found.Upper), Errors: modelErrors(c, found.Plan)}
	if c.Published() {
		r.AuditFaults = messages(slices.DeleteFunc(slices.Clone(replay.Faults), func(f audit.Finding) bool { return replay.Exact.Violations.Breaks(f.Rule) }))
	}
	upper := r.minimised()
	if c.Unbounded() {
		upper = found.Upper
	}
	if r.Status = Stopped; r.AuditFaults == nil && !c.Heuristic() && solve.Reached(c, found.Lower, upper) {
		r.Status = Optimal
	}
}

// qualify names a published model or method, and takes back the bounds that hold for it alone.
func (r *Result) qualify(c *study.Case) {
	if !c.Published() && !c.Heuristic() {
		return
	}
	if r.Formulation == nil {
		r.Formulation = &Formulation{}
	}
	r.Formulation.NetworkModel, r.Formulation.Method = c.Model, c.Method
	if c.Unbounded() {
		r.LowerBound, r.BoundKind = nil, solve.NoBound
		for i := range r.Convergence {
			r.Convergence[i].Lower, r.Convergence[i].BoundKind = nil, solve.NoBound
		}
		r.Convergence = slices.CompactFunc(r.Convergence, func(a, b Round) bool { return FigureOf(a.Upper) == FigureOf(b.Upper) })
	}
	switch {
	case r.Status == Infeasible && c.Published() && c.Model != study.Cone:
		r.Summary = fmt.Sprintf("No plan keeps every limit on the %s model. One may exist with network_model ac.", c.Model)
	case r.Status == Stopped && !r.HasPlan() && c.Heuristic():
		r.Summary = fmt.Sprintf("The %s method ended without a plan. One may exist with method benders.", c.Method)
	}
}

// claimInWords is empty but for a published model or method.
func (r *Result) claimInWords() (sentences []string) {
	f := r.Formulation
	if f == nil || f.ClaimedCost == nil {
		return nil
	}
	asked := study.Formulation{Model: f.NetworkModel, Method: f.Method}
	if asked.Published() {
		sentences = append(sentences, fmt.Sprintf("The %s model puts this plan at %s; in the exact power flow it comes to %s.",
			f.NetworkModel, study.Figure(*f.ClaimedCost), study.Figure(r.minimised())))
	}
	if asked.Heuristic() {
		sentences = append(sentences, fmt.Sprintf("The %s method is a heuristic.", f.Method))
	}
	return sentences
}

// modelErrors sets the network that the case's model has for a dispatch against the exact one.
func modelErrors(c *study.Case, p *plan.Plan) *ModelErrors {
	c = c.WithSwitching(p.Switched)
	var voltage, current spread
	var lossErrorKWh, lossKWh float64
	networks := audit.Networks(c, p.Lines)
	for i := range c.Days {
		day := &c.Days[i]
		network, hours := networks[day.Year-1], day.Weight()*day.StepHours()
		for t, injections := range p.Dispatch[i] {
			exact, claim := network.Solve(powerflow.Exact, day, t, injections), injections[0].Claim
			if !exact.Solved {
				continue
			}
			if !c.AC {
				claim = asClaim(network.Solve(powerflow.Lossless, day, t, injections))
			} else if claim == nil {
				claim = asClaim(exact)
			}
			lossErrorKWh, lossKWh = lossErrorKWh+hours*math.Abs(claim.LossKW-exact.Grid.LossKW), lossKWh+hours*exact.Grid.LossKW
			counted := func(bus int) bool { return claim.Voltage[bus] > 0 && !c.Buses[bus].Inner }
			for bus := range c.Buses {
				if counted(bus) {
					voltage.add(claim.Voltage[bus], exact.Voltage[bus], 1, hours)
				}
			}
			for k := range c.Lines {
				if l := &c.Lines[k]; counted(l.From) && counted(l.To) && float64(claim.CurrentKVA[k])+exact.LoadKVA[k] > 0 {
					current.add(claim.CurrentKVA[k], exact.LoadKVA[k], 1/(math.Sqrt(3)*c.Buses[l.From].BaseKV), hours)
				}
			}
		}
	}
	return &ModelErrors{voltage.mean(), voltage.most, current.mean(), current.most, lossErrorKWh / max(lossKWh, 1e-9)}
}

func asClaim(s *audit.Step) *plan.Claim {
	claim := &plan.Claim{LossKW: s.Grid.LossKW}
	for _, v := range s.Voltage {
		claim.Voltage = append(claim.Voltage, float32(v))
	}
	for _, kva := range s.LoadKVA {
		claim.CurrentKVA = append(claim.CurrentKVA, float32(kva))
	}
	for _, island := range s.Islands {
		for _, branch := range island.Tree {
			claim.Voltage[branch.Bus] = 0
		}
	}
	return claim
}

// spread gathers the sizes of errors.
type spread struct{ sum, hours, most float64 }

func (s *spread) add(claimed float32, exact, unit, hours float64) {
	size := unit * math.Abs(float64(claimed-float32(exact)))
	s.sum, s.hours, s.most = s.sum+hours*size, s.hours+hours, max(s.most, size)
}

func (s *spread) mean() float64 { return s.sum / max(s.hours, 1e-9) }
