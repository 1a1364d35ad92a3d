package planner

import (
	"cmp"
	"math"
	"slices"

	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
)

// addChecks adds to a result of the planned case what takes further solves, and calls solved after each.
func (s *Study) addChecks(own *report.Opened, solved func()) (err error) {
	if own.LacksForesight(own.Case) {
		if own.Foresight, err = s.foresight(own); err != nil {
			return err
		}
		solved()
	}
	if own.LacksNearOptimal(own.Case) {
		own.NearOptimal, err = s.nearOptimal(own, solved)
	}
	return err
}

// foresight runs the builds both ways. It returns nil if they cannot be run.
func (s *Study) foresight(own *report.Opened) (*report.Foresight, error) {
	builds, warned := own.Plan, *own.Case
	builds.Dispatch, builds.PeakKW, warned.Unannounced = nil, own.PeakKW, false
	// The builds stand in for the baseline too, so that each day is run once.
	foreseen, _, err := solve.RunFixed(&warned, builds, builds, s.Solver, nil)
	if err != nil || foreseen == nil {
		return nil, err
	}
	unannounced, _, err := solve.RunFixed(own.Case, builds, builds, s.Solver, nil)
	if err != nil || unannounced == nil {
		return nil, err
	}
	return report.NewForesight(own.Case, foreseen, unannounced), nil
}

const mostNearOptimal = 5

// nearOptimal plans again and again, each time ruling out the sites of the last plan and all that hold them.
func (s *Study) nearOptimal(own *report.Opened, solved func()) (*report.NearOptimal, error) {
	c, best := *own.Case.WithSwitching(nil), *cmp.Or(own.Objective, own.TotalCost)
	most := best + c.NearOptimalShare*math.Abs(best)
	found := &report.NearOptimal{Share: c.NearOptimalShare, Plans: []report.SitedPlan{report.NewSitedPlan(own, own)}}
	for last := own; len(found.Plans) < mostNearOptimal; {
		sites := last.Plan.Sites(&c)
		if len(sites) == 0 {
			break
		}
		c.Avoided = append(slices.Clip(c.Avoided), sites)
		output, err := (&Study{Given: &c, Solver: s.Solver, Pool: s.Pool}).Plan(Hooks{})
		if err != nil {
			return nil, err
		}
		solved()
		if r := output.Result; !r.HasPlan() || r.AuditFaults != nil || *cmp.Or(r.Objective, r.TotalCost) > most {
			found.Complete = r.Status == report.Infeasible || r.BoundKind == solve.Global && *r.LowerBound > most
			return found, nil
		}
		if last, err = report.Open(output.Files); err != nil {
			return nil, err
		}
		found.Plans = append(found.Plans, report.NewSitedPlan(last, own))
	}
	found.Complete = len(found.Plans[len(found.Plans)-1].Sites) == 0
	return found, nil
}
