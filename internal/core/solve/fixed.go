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

// fixedRun operates days under builds that are given.
type fixedRun struct {
	*plan.Plan
	c       *study.Case
	solver  lp.Solver
	giveWay bool
	share   float64 // as fixedShare

	feeder *feeder.Feeder
	year   int // of the feeder's lines
	failed bool
}

// rewires reports whether a year's lines differ from those of an earlier one.
func (r *fixedRun) rewires(from, to int) bool {
	return slices.ContainsFunc(r.Lines, func(l plan.LineBuild) bool { return l.Year > from && l.Year <= to }) ||
		r.Switched != nil && !slices.Equal(r.Switched[from-1], r.Switched[to-1])
}

func (r *fixedRun) capacity(year int) feeder.Capacity {
	peakKW := lp.Infinity
	if r.c.PeakPerKW > 0 && year <= len(r.PeakKW) {
		peakKW = r.PeakKW[year-1]
	}
	return feeder.NewCapacity(plan.Sizes(r.c, r.Builds, year), plan.Units(r.c, r.Units, year), peakKW)
}

// operate returns a bundle's dispatch, or nil if it cannot be run. It repeats last year's if nothing has changed since.
func (r *fixedRun) operate(b study.Bundle) ([]plan.Dispatch, error) {
	c, year := r.c, b.Year()
	capacity, before := r.capacity(year), b.First-len(c.Days)/c.Years
	alike := before >= 0 && year > 1 && !r.failed && !r.rewires(year-1, year) && slices.Equal(capacity, r.capacity(year-1))
	for k := range b.Days {
		alike = alike && c.OperateAlike(&b.Days[k], &c.Days[before+k])
	}
	if alike {
		return r.Dispatch[before:][:len(b.Days)], nil
	}
	out, err := r.feederIn(year).RunOnce(b, capacity, r.share*loadCost(c, b), r.giveWay)
	if err != nil {
		return nil, err
	}
	return out.Dispatch(out.Capacity), nil
}

func (r *fixedRun) feederIn(year int) *feeder.Feeder {
	if r.feeder == nil || r.rewires(r.year, year) {
		r.close()
		r.feeder, r.year = feeder.New(plan.Network(r.c.WithSwitching(r.Switched), r.Lines, year), r.solver), year
	}
	return r.feeder
}

func (r *fixedRun) add(dispatch []plan.Dispatch) {
	r.Dispatch, r.failed = append(r.Dispatch, dispatch...), r.failed || dispatch == nil
}

func (r *fixedRun) ifComplete() *plan.Plan {
	if r.failed {
		return nil
	}
	return r.Plan
}

func (r *fixedRun) close() {
	if r.feeder != nil {
		r.feeder.Close()
	}
}

// RunFixed operates every day with a plan's builds, and with a baseline's. Each day is run at least cost, with no cap
// on unserved energy; where the builds cannot keep a limit, they break it as little as they can. Either plan is nil if
// some day cannot be run at all. Progress, if not nil, is told the share that is done.
func RunFixed(c *study.Case, builds, connections plan.Plan, solver lp.Solver, progress func(share float64)) (built, baseline *plan.Plan, err error) {
	c = c.Weighted()
	own := &fixedRun{Plan: &builds, c: c, solver: solver, giveWay: true, share: fixedShare}
	free := &fixedRun{Plan: &connections, c: c.Baseline(), solver: solver, share: fixedShare}
	defer own.close()
	defer free.close()
	for _, b := range c.Bundles() {
		dispatch, err := free.operate(b)
		free.add(dispatch)
		same := slices.Equal(own.capacity(b.Year()), free.capacity(b.Year())) && slices.Equal(builds.Lines, connections.Lines) && builds.Switched == nil
		if err == nil && (dispatch == nil || c.LimitsReactivePower() || !same) {
			dispatch, err = own.operate(b)
		}
		if own.add(dispatch); err != nil {
			return nil, nil, err
		}
		if progress != nil {
			progress(float64(b.First+len(b.Days)) / float64(len(c.Days)))
		}
	}
	return own.ifComplete(), free.ifComplete(), nil
}

// loadCost is the size of a day's cost, before anything is solved.
func loadCost(c *study.Case, b study.Bundle) float64 {
	cost := 0.0
	for step := range b.Steps() {
		day, t := b.At(step)
		cost += b.Share(day) * day.StepHours() * math.Abs(day.Price(t)*c.TotalLoadKW(day, t))
	}
	return cost
}
