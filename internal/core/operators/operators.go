// Package operators plans a feeder whose data centres have an operator of their own (Alobaidi 2.4).
//
// The feeder's planner chooses each site's power without knowing the workload. The operator checks whether that power
// does just the work that is due and, where it does not, returns a feasibility cut. Every plan that does the work keeps
// every cut, so each round's bound holds for the joint study, and the first round with no mismatch has its optimum.
package operators

import (
	"errors"
	"math"
	"slices"
	"time"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// Round is the operator's answer to one plan and its baseline.
type Round struct {
	// MismatchKWh is the expected energy over the horizon by which the plan's power misses the work, either way, at the
	// site that does most with it.
	MismatchKWh float64 `json:"mismatch_kwh"`
	Cuts        int     `json:"cuts"`
}

// Search is the feeder's planner.
type Search func(*study.Case, solve.Options) (*solve.Result, error)

// Plan searches until the operator has nothing to add. If time runs out before that, the result has no plan.
func Plan(c *study.Case, search Search, options solve.Options) (*solve.Result, []Round, error) {
	o, cuts, started := operator{c}, make([][]study.PowerCut, len(c.Days)), time.Now()
	var rounds []Round
	for {
		known := c.WithPowerCuts(cuts)
		known.TimeLimitSeconds = max(c.TimeLimitSeconds-time.Since(started).Seconds(), 0)
		found, err := search(known, o.screen(options))
		own, round := o.check(found.Plan)
		ofBaseline, _ := o.check(found.Baseline)
		for day := range cuts {
			for _, cut := range slices.Concat(own[day], ofBaseline[day]) {
				if !slices.ContainsFunc(cuts[day], func(old study.PowerCut) bool { return old.Step == cut.Step && old.PerKW[0] == cut.PerKW[0] }) {
					cuts[day] = append(cuts[day], cut)
					round.Cuts++
				}
			}
		}
		if rounds = append(rounds, round); round.Cuts > 0 && err == nil {
			continue
		}
		if len(slices.Concat(own...)) > 0 && err == nil {
			err = errors.New("the feeder's plan breaks a cut of the data centres' operator; very large or very small numbers in datacenters.csv can cause this")
		}
		return o.accepted(found), rounds, err
	}
}

// operator knows the workload and the servers, and nothing of the feeder.
type operator struct{ c *study.Case }

// toleranceKW is within what the audit allows.
const toleranceKW = 0.01

// check returns, by day, a cut for each step in which the plan's power does too little work or too much. The mismatch is
//
//	| workload - Σ rate × draw | / highest rate
//
// and the cut is its tangent at the given draw, held to 0.
func (o operator) check(p *plan.Plan) (cuts [][]study.PowerCut, round Round) {
	cuts = make([][]study.PowerCut, len(o.c.Days))
	rates := make([]float64, len(o.c.DataCentres))
	for i, centre := range o.c.DataCentres {
		rates[i] = centre.WorkloadMax / centre.MaxKW
	}
	highest := slices.Max(rates)
	for i := 0; p != nil && i < len(o.c.Days); i++ {
		day := &o.c.Days[i]
		for step := range day.Steps {
			due := o.c.Workload(day, step) / highest
			short := due
			for k, rate := range rates {
				short += rate / highest * p.Dispatch[i].Find(step, plan.Asset{Kind: plan.DataCentre, Index: k}).KW
			}
			if math.Abs(short) <= toleranceKW {
				continue
			}
			sign := math.Copysign(1, short)
			cut := study.PowerCut{Step: step, LeastKW: sign * due}
			for _, rate := range rates {
				cut.PerKW = append(cut.PerKW, sign*rate/highest)
			}
			cuts[i], round.MismatchKWh = append(cuts[i], cut), round.MismatchKWh+math.Abs(short)*day.Weight()*day.StepHours()
		}
	}
	return cuts, round
}

// accepted returns a result without the plan or the baseline that does not do the work.
func (o operator) accepted(found *solve.Result) *solve.Result {
	r := *found
	if cuts, _ := o.check(r.Plan); len(slices.Concat(cuts...)) > 0 {
		r.Plan, r.Upper, r.History = nil, math.Inf(1), nil
	}
	if cuts, _ := o.check(r.Baseline); len(slices.Concat(cuts...)) > 0 {
		r.Baseline = nil
	}
	return &r
}

// screen lets a search show only the plans that the operator accepts.
func (o operator) screen(options solve.Options) solve.Options {
	screened, best := options, math.Inf(1)
	screened.Improved = func(found *solve.Result) {
		if r := o.accepted(found); r.Plan != nil {
			if best = r.Upper; options.Improved != nil {
				options.Improved(r)
			}
		}
	}
	if options.Progress != nil {
		screened.Progress = func(r solve.Round) { r.Upper = best; options.Progress(r) }
	}
	return screened
}
