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
		s.days = append(s.days, &day{index: i, year: bundle.Year(), steps: bundle.Steps(), weight: weight, inMaster: c.Direct && !s.choosesLines()})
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
		cost, err := s.evaluateLastYearFirst(values)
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

// evaluateLastYearFirst spares the earlier years where the last, which has every new bus, rules a choice of lines out.
// Only a baseline is searched so: a study's own search is slower without those years' cuts.
func (s *search) evaluateLastYearFirst(values []float64) (float64, error) {
	if s.isBaseline && s.choosesLines() && s.c.Years > 1 {
		last := slices.DeleteFunc(slices.Clone(s.days), func(d *day) bool { return d.year < s.c.Years })
		if cost, _, err := s.operate(last, values, true, 0); err != nil || math.IsInf(cost, 1) {
			return cost, err
		}
	}
	return s.evaluate(values, true, 0)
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
