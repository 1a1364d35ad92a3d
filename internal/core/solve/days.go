package solve

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gridwright/internal/core/feeder"
)

// day is what the search knows about one of the case's bundles.
type day struct {
	index, year, steps int
	weight             float64 // of one occurrence's cost in the total
	leeway             float64 // its tolerance, as a multiple of an average day's
	inMaster           bool
	baselineCost       float64 // of one occurrence
	cuts               []feeder.Cut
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

func (d *day) rulesOut(capacity feeder.Capacity) bool {
	const noticeable = 0.01
	return slices.ContainsFunc(d.cuts, func(cut feeder.Cut) bool { return cut.Reliability && cut.At(capacity) > noticeable })
}

// worth weighs a day's cost. A day of no weight must still keep its limits.
func (d *day) worth(cost float64) float64 {
	if math.IsInf(cost, 1) {
		return cost
	}
	return d.weight * max(cost, -math.MaxFloat32)
}

// tolerance is the error allowed in one occurrence of a day, when the search is this far from its end.
func (s *search) tolerance(distance float64) float64 {
	if distance == 0 && s.best != nil && s.spreads() {
		return 0.06 * s.slack() / s.totalWeight // with many sites, what the days leave of the gap is slow to close
	}
	return 0.15 * max(s.slack(), distance/2) / s.totalWeight
}

// shareTolerance lets rare days, which are often the hard ones, err more than common ones. The weighted sum stays.
func shareTolerance(days []*day) {
	const mostLeeway = 10
	var weights, roots float64
	for _, d := range days {
		weights, roots = weights+d.weight, roots+math.Sqrt(d.weight)
	}
	for _, d := range days {
		if d.leeway = 1; d.weight > 0 {
			d.leeway = min(weights/roots/math.Sqrt(d.weight), mostLeeway)
		}
	}
}

// orders gives every day the same order, with its own capacity under the master's values, if there are any.
func (s *search) orders(o order, values []float64) []order {
	orders := make([]order, len(s.days))
	for i, d := range s.days {
		if o.Day, o.InMaster = i, d.inMaster; values != nil {
			o.Capacity = s.investment.CapacityAt(i, values)
			if o.Least = d.estimate(o.Capacity); s.uncut {
				o.Least = math.Inf(1)
			}
		}
		orders[i] = o
		orders[i].Tolerance *= d.leeway
	}
	return orders
}

func (s *search) ask(orders []order) ([]answer, error) {
	return s.crew.do(orders, s.clock.secondsLeft())
}

// evaluate operates every day under the master's values, adds the cuts, and returns the cost, which is infinite if a
// limit cannot be kept. Values that are whole become the best plan if they are. Fractional ones are operated only as
// exactly as the distance, in money, from the bound calls for.
func (s *search) evaluate(values []float64, whole bool, distance float64) (float64, error) {
	relaxed, answers, err := s.operate(s.days, values, whole, distance)
	if err == nil && whole && relaxed < s.worthKeeping() {
		err = s.realise(values, answers, relaxed)
	}
	return relaxed, err
}

// operate is the part of evaluate that some days can do alone. The cost leaves out the others.
func (s *search) operate(days []*day, values []float64, whole bool, distance float64) (float64, []answer, error) {
	if whole {
		s.master.makeWhole(values)
		distance = 0
	}
	for _, v := range s.investment.LineChoices {
		values[v] = math.Round(values[v])
	}
	s.tried = values
	all, orders := s.orders(order{Verb: operate, Tolerance: s.tolerance(distance), Rough: !whole}, values), make([]order, len(days))
	for i, d := range days {
		orders[i] = all[d.index]
	}
	answers, err := s.ask(orders)
	if err != nil {
		return 0, nil, err
	}
	relaxed := s.investment.Cost.At(values)
	proved := relaxed
	for i, d := range days {
		relaxed, proved = relaxed+d.worth(answers[i].Relaxed), proved+d.worth(answers[i].Proved)
	}
	// Local cuts cost the proof, so they are kept back where the proved ones rule these values out, or say as much.
	provedSuffice := math.IsInf(proved, 1) || relaxed-proved <= s.slack()/4 || whole && s.excludes(proved-s.slack()/2)
	local := trial{values: values, cuts: make([][]feeder.Cut, len(s.days))}
	for i, d := range days {
		if known := len(d.cuts); answers[i].Solved {
			s.learn(d, &answers[i], orders[i].Capacity, provedSuffice)
			local.cuts[d.index] = slices.DeleteFunc(slices.Clone(d.cuts[known:]), func(cut feeder.Cut) bool { return !cut.Local })
		}
	}
	if len(slices.Concat(local.cuts...)) > 0 {
		s.trials = append(s.trials, local)
	}
	return relaxed, answers, nil
}

// learn keeps those of an answer's cuts that say something new at the capacity which it is for.
func (s *search) learn(d *day, a *answer, capacity feeder.Capacity, provedSuffice bool) {
	if d.inMaster {
		s.noteNewRows(a)
		return
	}
	before := len(d.cuts)
	for i, cut := range a.Cuts {
		if i > 0 && cut.Local != a.Cuts[i-1].Local { // cuts of one solve agree here, and differ elsewhere
			before = len(d.cuts)
		}
		value := cut.At(capacity)
		known := slices.ContainsFunc(d.cuts[:before], func(old feeder.Cut) bool {
			return old.Reliability == cut.Reliability && (cut.Local || !old.Local) && old.At(capacity) >= value-s.newsworthy(cut)
		})
		// A day that has only a local cut to give will need it sooner or later.
		if known || cut.Local && provedSuffice && !a.Cuts[0].Local {
			continue
		}
		d.cuts = append(d.cuts, cut)
		s.cutsMade++
		if s.master != nil && !s.stale {
			s.master.addCut(d, &cut, s.likely > 0)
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
func (s *search) noteNewRows(a *answer) {
	if a.Outgrown {
		s.stale = true
		s.cutsMade++
	}
}

// worthKeeping is the cost that a new plan must beat. Under an anchor, one that is barely better is not worth proving
// all over again.
func (s *search) worthKeeping() float64 {
	if s.anchor == nil {
		return s.upper()
	}
	return s.upper() - s.slack()/2
}

// realise finds a dispatch that can be run for each day of a promising plan, and keeps the plan if it is the best.
func (s *search) realise(values []float64, operated []answer, relaxed float64) error {
	answers, err := s.ask(s.orders(order{Verb: realise, Thorough: s.thorough}, nil))
	if err != nil {
		return err
	}
	cost, excess := s.investment.Cost.At(values), make([]float64, len(s.days))
	for i, d := range s.days {
		if operated[i].Conflicted {
			excess[i] = d.worth(answers[i].Cost - answers[i].Relaxed)
		}
		s.noteNewRows(&answers[i])
		cost += d.worth(answers[i].Cost)
	}
	if cost < s.worthKeeping() {
		if _, err := s.ask(s.orders(order{Verb: keep}, nil)); err != nil {
			return err
		}
		s.best = &incumbent{values: values, cost: cost}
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
	for left := 0.0; len(outside) > 0 && left+max(excess[outside[0].index], 0) <= s.slack()/4; outside = outside[1:] {
		left += max(excess[outside[0].index], 0)
	}
	steps := 0
	for _, d := range s.days {
		if d.inMaster || slices.Contains(outside, d) {
			steps += d.steps
		}
	}
	if rationsSwitches(s.c) && steps > mostStepsInMaster {
		return
	}
	for _, d := range outside {
		d.inMaster, s.stale = true, true
		s.cutsMade++
	}
}
