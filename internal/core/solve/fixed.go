package solve

import (
	"math"
	"slices"

	"gridwright/internal/core/feeder"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// fixedShare is the error allowed in a day's cost when builds are fixed, as a share of what its load costs.
const fixedShare = 1e-3

// RunFixed operates every day with these builds, and with nothing built. Each day is run at least cost, with no cap
// on unserved energy; where the builds cannot keep a limit, they break it as little as they can. Either plan is nil if
// some day cannot be run at all. Progress, if not nil, is told the share that is done.
func RunFixed(c *study.Case, builds plan.Plan, solver lp.Solver, progress func(share float64)) (built, baseline *plan.Plan, err error) {
	own, free := feeder.New(c, solver), feeder.New(c.Baseline(), solver)
	defer own.Close()
	defer free.Close()
	built, baseline = &builds, &plan.Plan{}
	perYear, nothing := len(c.Days)/c.Years, plan.Sizes(c, nil, 1)
	// run repeats last year's dispatch if nothing has changed since.
	run := func(f *feeder.Feeder, p *plan.Plan, i int) (plan.Dispatch, error) {
		day, sizes := &c.Days[i], plan.Sizes(c, p.Builds, c.Days[i].Year)
		if i >= perYear && c.OperateAlike(day, &c.Days[i-perYear]) && slices.Equal(sizes, plan.Sizes(c, p.Builds, day.Year-1)) {
			return p.Dispatch[i-perYear], nil
		}
		out, err := f.RunOnce(day, sizes, fixedShare*loadCost(c, day), p == built)
		if err != nil {
			return nil, err
		}
		return out.Dispatch, nil
	}
	for i := range c.Days {
		dispatch, err := run(free, baseline, i)
		baseline.Dispatch = append(baseline.Dispatch, dispatch)
		if err == nil && (dispatch == nil || c.MinPowerFactor > 0 || !slices.Equal(plan.Sizes(c, builds.Builds, c.Days[i].Year), nothing)) {
			dispatch, err = run(own, built, i)
		}
		if built.Dispatch = append(built.Dispatch, dispatch); err != nil {
			return nil, nil, err
		}
		if progress != nil {
			progress(float64(i+1) / float64(len(c.Days)))
		}
	}
	return ifComplete(built), ifComplete(baseline), nil
}

func ifComplete(p *plan.Plan) *plan.Plan {
	if slices.ContainsFunc(p.Dispatch, func(d plan.Dispatch) bool { return d == nil }) {
		return nil
	}
	return p
}

// loadCost is the size of a day's cost, before anything is solved.
func loadCost(c *study.Case, day *study.Day) float64 {
	cost := 0.0
	for step := range day.Steps {
		cost += day.StepHours() * math.Abs(day.Price(step)*c.TotalLoadKW(day, step))
	}
	return cost
}
