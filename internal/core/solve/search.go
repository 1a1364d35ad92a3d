package solve

import (
	"math"
	"slices"
	"time"

	"gridwright/internal/core/feeder"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

type search struct {
	Options
	c      *study.Case
	solver lp.Solver
	clock  clock
	crew   *crew
	days   []*day
	// isBaseline marks the search for a baseline's connections, which has no baseline of its own.
	isBaseline bool

	investment    *feeder.Investment
	tried         []float64 // the values that were evaluated last
	held          *settled  // see hold.go
	settled       []settled
	screened      []lp.Var // sites that a heuristic has dropped; the master's bound then proves nothing
	proposedLines []string

	master *master
	stale  bool // the master must be written afresh

	scale       float64 // the size of the total cost
	likely      float64 // during the relaxed descent: the size of its centre's cost
	totalWeight float64
	cutsMade    int
	// thorough is set once cuts have nothing more to give: from then on a plan's switches are solved with binaries.
	thorough bool
	// uncut is set while the days have no cuts to judge a known dispatch by, so that any will do.
	uncut bool

	baseline     *plan.Plan
	baselineCost float64
	best         *incumbent
	// anchor is the plan at which local tangents are taken. While it is nil they follow each plan in turn, and a
	// bound that rests on them only steers the search.
	anchor *incumbent
	// trials holds the points that gave local cuts since the anchor was set, and hints those from before.
	trials, hints []trial

	working    float64 // the master's bound, whatever it rests on
	proved     float64 // a global bound
	anchored   float64 // a bound on the model linearised at the anchor
	history    []Round
	impossible bool

	announced  *incumbent
	quietUntil time.Time
}

// incumbent is a plan that can be run.
type incumbent struct {
	values []float64
	cost   float64
	plan   *plan.Plan // nil until its dispatch has been fetched
}

func newSearch(c *study.Case, isBaseline bool, solver lp.Solver, options Options) *search {
	s := &search{Options: options, c: c, isBaseline: isBaseline, solver: solver, clock: clock{time.Now(), c.TimeLimitSeconds},
		investment:   feeder.NewInvestment(lp.NewModel(), c),
		baselineCost: math.Inf(1), working: math.Inf(-1), proved: math.Inf(-1), anchored: math.Inf(-1)}
	for i, bundle := range c.Bundles() {
		weight := bundle.Weight() * c.Running(bundle.Year())
		s.days = append(s.days, &day{index: i, steps: bundle.Steps(), weight: weight, inMaster: c.Direct && !s.choosesLines()})
		s.totalWeight, s.scale = s.totalWeight+weight, s.scale+weight*loadCost(c, bundle)
	}
	shareTolerance(s.days)
	s.scale, s.totalWeight = max(s.scale, 1), max(s.totalWeight, 1e-9)
	return s
}

func (s *search) close() {
	if s.crew != nil {
		s.crew.close()
	}
	if s.master != nil {
		s.master.close()
	}
}

// refreshMaster writes the master afresh if it is out of date.
func (s *search) refreshMaster() error {
	if s.master != nil && !s.stale {
		return nil
	}
	fresh, err := s.newMaster()
	if err != nil {
		return err
	}
	if s.master != nil {
		s.master.close()
	}
	if s.master, s.stale = fresh, false; s.c.Direct && s.WriteMPS != nil {
		s.WriteMPS(s.master.m.MPS(s.master.unit))
	}
	return nil
}

func (s *search) upper() float64 {
	if s.best == nil {
		return math.Inf(1)
	}
	return s.best.cost
}

// slack is the gap in money.
func (s *search) slack() float64 {
	size := s.scale
	if s.best != nil {
		size = max(math.Abs(s.best.cost), 1)
	}
	if s.likely > 0 {
		size = min(size, s.likely)
	}
	return max(s.c.Gap, leastGap) * size
}

// cutoff is a bound that would just do.
func (s *search) cutoff() float64 { return s.upper() - 0.99*s.slack() }

// excludes reports whether plans that cost this much or more are no longer of interest.
func (s *search) excludes(cost float64) bool { return s.best != nil && cost >= s.best.cost-s.slack() }

// start finds the baseline, and returns the plan that builds the least.
func (s *search) start() (least []float64, err error) {
	connects := len(s.c.Connections()) > 0
	plain := s.hasPlainBaseline()
	if err := s.recallCrew(); err != nil {
		return nil, err
	}
	if earlier := s.Options.Baseline; !plain && earlier != nil && earlier.Baseline != nil {
		s.baseline = earlier.Baseline
		s.setBaseline(earlier.baselineCost)
	} else if !plain && earlier == nil && !s.isBaseline {
		if err := s.searchBaseline(); err != nil {
			return nil, err
		}
	}
	if s.crew == nil {
		s.crew = newCrew(s.c, s.isBaseline, s.solver, s.Pool)
	}
	if plain && !s.recallBaseline() {
		if err := s.startFromNothing(); err != nil {
			return nil, err
		}
	}
	if err := s.refreshMaster(); err != nil || !connects && !s.c.RestrictsBuilds() {
		return make([]float64, len(s.investment.Choices)), err
	}
	return s.master.cheapest(lp.Infinity)
}

// firstLines evaluates the cheapest plans that may keep the limits until one does, so that the descent has lines to hold.
func (s *search) firstLines(values []float64) ([]float64, float64, error) {
	const mostTries = 20
	for tries := 1; ; tries++ {
		cuts := s.cutsMade
		cost, err := s.evaluate(values, true, 0)
		if err != nil || !math.IsInf(cost, 1) || !s.choosesLines() || s.cutsMade == cuts || tries == mostTries {
			return values, cost, err
		}
		next, err := s.master.cheapest(s.clock.secondsLeft())
		if next == nil {
			return values, cost, err
		}
		values = next
	}
}

func (s *search) run() error {
	least, err := s.start()
	if s.impossible = err == nil && least == nil; err != nil || s.impossible { // the rules on builds contradict each other
		return err
	}
	first, cost, err := s.resume()
	if first == nil && err == nil {
		first, cost, err = s.firstLines(least)
	}
	if err != nil {
		return err
	}
	if s.c.AC || !s.c.Direct {
		centre, err := s.descend(first, cost, false)
		if err == nil && !s.c.Direct {
			err = s.tryNear(centre)
		}
		if err != nil {
			return err
		}
		s.screen(centre, s.c.ScreeningThreshold)
	}
	s.thorough = s.c.Direct
	if err := s.closeGap(); err != nil {
		return err
	}
	if s.screened != nil && s.best == nil { // the sites that were kept cannot do
		s.screen(least, 0)
		if err := s.closeGap(); err != nil {
			return err
		}
	}
	// A bound that rests on tangents from many plans proves nothing: take them all at the best plan, and prove it again.
	for s.best != nil && s.anchor != s.best && !s.excludes(s.proved) && (s.master.local || s.anchor != nil) && s.screened == nil {
		if err := s.linearise(); err != nil {
			return err
		}
		if err := s.closeGap(); err != nil {
			return err
		}
	}
	s.impossible = s.best == nil && math.IsInf(s.working, 1)
	return nil
}

// screen drops the sites at which a relaxed plan builds fewer than these units. With 0 it brings all back.
func (s *search) screen(relaxed []float64, units float64) {
	if units > 0 || s.screened != nil {
		s.screened, s.working = s.investment.Scant(relaxed, units), max(s.proved, s.anchored)
		s.master.drop(s.screened)
	}
}

// closeGap asks the master for whole plans until its bound meets the best one, or it has nothing new to offer.
func (s *search) closeGap() error {
	if s.screened == nil && s.held == nil {
		if err := s.closeGapBySpreading(); err != nil {
			return err
		}
	}
	return s.tryPlans(math.MaxInt)
}

// tryPlans is closeGap, but gives up after this many plans in a row that are no better.
func (s *search) tryPlans(patience int) error {
	precise, best := false, s.best
	for failed := 0; !s.excludes(s.working) && !math.IsInf(s.working, 1) && (s.anchor == nil || s.anchor == s.best); failed++ {
		if s.best != best {
			best, failed = s.best, 0
		} else if failed > patience {
			break
		}
		within := 0.5 * s.slack()
		if rough := min(s.upper()-s.working, firstStride*s.scale) / 20; !precise && rough > within && !(s.c.Direct && s.master.holdsDays) {
			within = rough
		} else {
			precise = true
		}
		var start []float64
		if s.best != nil {
			start = s.best.values
		}
		s.announce()
		if err := s.refreshMaster(); err != nil {
			return err
		}
		p, err := s.master.choose(choice{within: within, cutoff: s.cutoff(), seconds: s.clock.secondsLeft(), start: start, hasty: patience < math.MaxInt})
		if err != nil {
			return err
		}
		if s.raiseBound(p.bound); p.values == nil || s.excludes(s.working) {
			break
		}
		if hinted, err := s.followHint(p.values); err != nil {
			return err
		} else if hinted {
			continue
		}
		cuts, upper := s.cutsMade, s.upper()
		if err := s.tryPlan(p.values); err != nil {
			return err
		}
		if s.cutsMade == cuts && !p.woke && precise && !s.thorough {
			s.thorough = true
			if _, err := s.evaluate(p.values, true, 0); err != nil {
				return err
			}
		}
		if s.noteLines(p.values); s.mustHold() {
			if err := s.settleLines(p.values); err != nil {
				return err
			}
		}
		learnt := p.woke || s.cutsMade > cuts || s.upper() < upper
		if !learnt && precise || p.exhausted {
			break
		}
		precise = !learnt
	}
	return nil
}

// tryPlan evaluates a whole plan, and then tunes its sizes and allowances, which is cheaper than asking the master again.
func (s *search) tryPlan(values []float64) error {
	cost, err := s.evaluate(values, true, 0)
	if err != nil || s.master.holdsDays || s.stale || s.mustHold() || len(s.master.wholeChoices()) == len(values) {
		return err
	}
	_, err = s.descend(values, cost, true)
	return err
}

// tryNear looks for a whole plan at a relaxed one's sites. With that known, the master's bolder proposals are soon
// ruled out.
func (s *search) tryNear(relaxed []float64) error {
	const manySites, patience = 40, 5
	if s.master.bends() && !s.stale && s.c.ScreeningThreshold == 0 {
		return s.roundNear(relaxed, false)
	}
	if len(s.investment.Scant(relaxed, dust)) >= manySites && s.c.ScreeningThreshold == 0 {
		s.screen(relaxed, dust)
		defer s.screen(relaxed, 0)
		return s.tryPlans(patience)
	}
	closed := s.investment.ClosedSites(relaxed)
	if closed == nil || s.stale {
		return nil
	}
	s.master.fix(slices.Concat(s.investment.LineChoices, closed), relaxed)
	p, err := s.master.choose(choice{within: s.slack() / 2, cutoff: lp.Infinity, seconds: s.clock.secondsLeft()})
	if s.master.fix(nil, nil); p.values == nil {
		return err
	}
	return s.tryPlan(p.values)
}

func (s *search) raiseBound(bound float64) {
	s.working = max(s.working, bound)
	switch all := min(bound, s.settledBound()); {
	case s.held != nil:
		s.held.bound, s.held.local = s.working, s.held.local || s.master.local
	case s.screened != nil:
	case !s.master.local:
		s.proved = max(s.proved, all)
	case s.anchor != nil:
		s.anchored = max(s.anchored, all)
	}
	s.report()
}

// round picks the bound to show: the proved one, unless only the anchored one says much.
func (s *search) round() Round {
	r := Round{Lower: s.proved, Upper: s.upper(), Kind: Global}
	if s.anchor == s.best && s.anchored > s.proved && !s.excludes(s.proved) {
		r.Lower, r.Kind = s.anchored, Local
	}
	if r.Lower = min(r.Lower, r.Upper); math.IsInf(r.Lower, 0) {
		r.Lower, r.Kind = math.Inf(-1), NoBound
	}
	return r
}

func (s *search) report() {
	r := s.round()
	if n := len(s.history); n == 0 || s.history[n-1] != r {
		s.history = append(s.history, r)
	}
	if s.Progress != nil {
		s.Progress(r)
	}
}

func (s *search) announce() {
	if s.Improved == nil || s.announced == s.best {
		return
	}
	started := time.Now()
	if r, err := s.result(); err == nil { // the next order meets the same error
		s.Improved(r)
		s.announced, s.quietUntil = s.best, time.Now().Add(4*time.Since(started))
	}
}

// result returns the best plan or, if a worker that holds part of it is lost, the last that was announced.
func (s *search) result() (r *Result, err error) {
	r = &Result{Round: s.round(), Baseline: s.baseline, baselineCost: s.baselineCost, History: slices.Clone(s.history)}
	if s.best != nil {
		if r.Plan, err = s.bestPlan(); err != nil && s.announced != nil {
			r.Plan, r.Upper = s.announced.plan, s.announced.cost
		}
	}
	return r, err
}

func (s *search) bestPlan() (*plan.Plan, error) {
	if values := s.best.values; s.best.plan == nil {
		p := &plan.Plan{Builds: s.investment.Builds(values), Lines: s.investment.Lines(values), Units: s.investment.Units(values), Switched: s.c.Switched}
		if err := s.fetchDispatch(p, s.orders(order{Verb: tellBest}, values)); err != nil {
			return nil, err
		}
		s.best.plan = p
	}
	return s.best.plan, nil
}

func (s *search) fetchDispatch(p *plan.Plan, orders []order) error {
	answers, err := s.ask(orders)
	for _, a := range answers {
		p.Dispatch = append(p.Dispatch, a.Dispatch...)
	}
	return err
}
