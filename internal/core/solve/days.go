package solve

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gridwright/internal/core/feeder"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
)

// day is what the search knows about one of the case's days.
type day struct {
	index    int
	operator *feeder.Operator
	weight   float64 // of one occurrence's cost in the total
	inMaster bool

	cuts []feeder.Cut
	// runs holds outcomes that have a dispatch: the first, and the last few.
	runs []*feeder.Outcome
	// latest is the last outcome, and latestRequest what was asked.
	latest        *feeder.Outcome
	latestRequest feeder.Request
}

// estimate is the day's cost as far as its cuts know it.
func (d *day) estimate(capacity feeder.Capacity) float64 {
	cost := math.Inf(-1)
	for i := range d.cuts {
		if !d.cuts[i].Reliability {
			cost = max(cost, d.cuts[i].At(capacity))
		}
	}
	return cost
}

const runsRemembered = 4

func (d *day) remember(out *feeder.Outcome) {
	if out.Dispatch == nil || slices.Contains(d.runs, out) {
		return
	}
	if d.runs = append(d.runs, out); len(d.runs) > runsRemembered {
		d.runs = slices.Delete(d.runs, 1, 2)
	}
}

// operate returns the day's outcome, and whether it had to be solved. It need not be if a dispatch with less
// capacity is known to cost as little as the cuts allow: so a day on which batteries do not pay is solved once.
func (d *day) operate(request feeder.Request) (out *feeder.Outcome, solved bool, err error) {
	if last := d.latestRequest; d.latest != nil && last.Around == request.Around && last.Tolerance <= 2*request.Tolerance &&
		(request.Rough || !last.Rough) && slices.Equal(last.Capacity, request.Capacity) {
		return d.latest, false, nil
	}
	least := d.estimate(request.Capacity)
	for _, run := range d.runs {
		if !d.inMaster && run.Cost <= least+request.Tolerance && run.Serves(request.Capacity) {
			return run, false, nil
		}
	}
	if out, err = d.operator.Operate(request); err != nil {
		return nil, false, err
	}
	if d.latest, d.latestRequest = out, request; !request.Rough {
		d.remember(out)
	}
	return out, true, nil
}

// tolerance is the error allowed in one occurrence of a day, when the search is this far from its end.
func (s *search) tolerance(distance float64) float64 {
	return 0.15 * max(s.slack(), distance/2) / s.totalWeight
}

// evaluate operates every day under the master's values, adds the cuts, and returns the cost, which is infinite if a
// limit cannot be kept. Values that are whole become the best plan if they are. Fractional ones are operated only as
// exactly as the distance, in money, from the bound calls for.
func (s *search) evaluate(values []float64, whole bool, distance float64) (float64, error) {
	if whole {
		s.master.makeWhole(values)
		distance = 0
	}
	requests, outcomes := s.requests(values, !whole, distance), make([]*feeder.Outcome, len(s.days))
	investment := s.master.investment.Cost.At(values)
	relaxed, proved := investment, investment
	var fresh []*day
	for i, d := range s.days {
		if s.clock.secondsLeft() <= 0 {
			return 0, errOutOfTime
		}
		out, solved, err := d.operate(requests[i])
		if err != nil {
			return 0, err
		}
		if outcomes[i] = out; solved {
			fresh = append(fresh, d)
		}
		relaxed, proved = relaxed+d.worth(out.Relaxed), proved+d.worth(out.Proved())
	}
	// Local cuts cost the proof, so they are kept back where the proved ones rule these values out, or say as much.
	provedSuffice := math.IsInf(proved, 1) || relaxed-proved <= s.slack()/4 || whole && s.excludes(proved-s.slack()/2)
	for _, d := range fresh {
		s.learn(d, outcomes[d.index], provedSuffice)
	}
	if whole && relaxed < s.upper() {
		return relaxed, s.realise(values, requests, outcomes, relaxed)
	}
	return relaxed, nil
}

// worth weighs a day's cost. A day of no weight must still keep its limits.
func (d *day) worth(cost float64) float64 {
	if math.IsInf(cost, 1) {
		return cost
	}
	return d.weight * max(cost, -math.MaxFloat32)
}

func (s *search) requests(values []float64, rough bool, distance float64) []feeder.Request {
	requests := make([]feeder.Request, len(s.days))
	for i := range requests {
		requests[i] = feeder.Request{Capacity: s.master.investment.CapacityAt(i, values), Tolerance: s.tolerance(distance), Rough: rough}
		if s.anchor != nil {
			requests[i].Around = s.anchor.outcomes[i]
		}
	}
	return requests
}

// learn keeps those of an outcome's cuts that say something new.
func (s *search) learn(d *day, out *feeder.Outcome, provedOnly bool) {
	if d.inMaster {
		s.noteNewRows(d)
		return
	}
	for _, cut := range out.Cuts {
		value := cut.At(out.Capacity)
		known := slices.ContainsFunc(d.cuts, func(old feeder.Cut) bool {
			return old.Reliability == cut.Reliability && (cut.Local || !old.Local) && old.At(out.Capacity) >= value-s.newsworthy(cut)
		})
		if known || cut.Local && provedOnly {
			continue
		}
		d.cuts = append(d.cuts, cut)
		s.cutsMade++
		if s.master != nil && !s.stale {
			s.master.addCut(d, &cut)
		}
	}
}

func (s *search) newsworthy(cut feeder.Cut) float64 {
	if cut.Reliability {
		return 1e-6
	}
	return s.tolerance(0) / 20
}

// noteNewRows has the master written afresh if a day in it has learnt anything.
func (s *search) noteNewRows(d *day) {
	if d.operator.Outgrown(d.latest) {
		s.stale = true
		s.cutsMade++
	}
}

// realise finds a dispatch that can be run for each day of a promising plan, and keeps the plan if it is the best.
func (s *search) realise(values []float64, requests []feeder.Request, outcomes []*feeder.Outcome, relaxed float64) error {
	cost, excess := s.master.investment.Cost.At(values), make([]float64, len(s.days))
	for i, d := range s.days {
		if s.clock.secondsLeft() <= 0 {
			return errOutOfTime
		}
		out, err := d.operator.Realise(requests[i], outcomes[i], s.thorough)
		if err != nil {
			return err
		}
		if outcomes[i].Conflicted() {
			excess[i] = d.worth(out.Cost - out.Relaxed)
		}
		if d.inMaster {
			s.noteNewRows(d)
		}
		outcomes[i], cost = out, cost+d.worth(out.Cost)
		d.remember(out)
	}
	// Under an anchor, a plan that is barely better is not worth proving all over again.
	if cost < s.upper() && (s.anchor == nil || cost < s.upper()-s.slack()/10) {
		s.best = &incumbent{values: values, outcomes: outcomes, cost: cost}
		if s.report(); time.Now().After(s.quietUntil) {
			s.announce()
		}
	}
	if s.thorough && !s.excludes(relaxed-s.slack()/2) {
		s.moveIntoMaster(excess)
	}
	return nil
}

// moveIntoMaster moves in the days whose switches cost the most beyond their cuts, until the rest is within the gap.
func (s *search) moveIntoMaster(excess []float64) {
	outside := slices.DeleteFunc(slices.Clone(s.days), func(d *day) bool { return d.inMaster })
	slices.SortStableFunc(outside, func(a, b *day) int { return cmp.Compare(excess[a.index], excess[b.index]) })
	left := 0.0
	for _, d := range outside {
		if left += max(excess[d.index], 0); left > s.slack()/4 {
			d.inMaster, s.stale = true, true
			s.cutsMade++
		}
	}
}

// runBaseline operates the feeder with nothing built. Its cuts hold for the study too, since it has fewer limits.
func (s *search) runBaseline() error {
	own := s.feeder
	if s.c.MinPowerFactor > 0 {
		own = feeder.New(s.c.Baseline(), s.solver)
		own.SecondsLeft = s.clock.secondsLeft
		defer own.Close()
	}
	for {
		guess := s.scale
		if err := s.operateBaseline(own); err != nil || s.baseline == nil {
			return err
		}
		size := math.Abs(s.baselineCost)
		s.scale = max(min(size, 10*guess), size/1000, 1)
		// Where earnings cancel most of the costs, the total was not found exactly enough.
		if !s.c.AC || s.scale > guess/2 {
			return nil
		}
	}
}

func (s *search) operateBaseline(own *feeder.Feeder) error {
	baseline, cost := &plan.Plan{}, 0.0
	// The baseline is reported, so it is not solved roughly just because the gap is wide.
	tolerance := s.tolerance(0) * min(1, 1e-4/max(s.c.Gap, leastGap))
	request := feeder.Request{Capacity: feeder.NewCapacity(plan.Sizes(s.c, nil, 1), lp.Infinity), Tolerance: tolerance}
	for _, d := range s.days {
		if s.clock.secondsLeft() <= 0 {
			return errOutOfTime
		}
		operator := d.operator
		if own != s.feeder {
			operator = own.Operator(&s.c.Days[d.index])
		}
		out, err := operator.Operate(request)
		if err == nil {
			out, err = operator.Realise(request, out, true)
		}
		if err != nil {
			return err
		}
		s.learn(d, out, true)
		if own == s.feeder && !slices.ContainsFunc(out.Cuts, func(cut feeder.Cut) bool { return cut.Local }) {
			d.remember(out)
		}
		baseline.Dispatch, cost = append(baseline.Dispatch, out.Dispatch), cost+d.worth(out.Cost)
	}
	if !math.IsInf(cost, 1) {
		s.baseline, s.baselineCost = baseline, cost
	}
	return nil
}
