package planner

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/scenario"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// DefaultFreshSamples is how many samples of each day are replayed where there is no year to replay.
const DefaultFreshSamples = 20

// Replayed is a replay, with the case and the dispatch behind it. Plan is nil if the builds cannot be run.
type Replayed struct {
	*report.Replay
	Case *study.Case
	Plan *plan.Plan
}

// ErrWrongPlan marks a plan that does not belong to the case.
var ErrWrongPlan = errors.New("the plan does not fit this case")

// Replay runs a result's builds over every date of the study's year or, if it has none or fresh is above 0, over new
// samples of its days. An ordinary case is run over its own days. Progress may be nil.
func (s *Study) Replay(planned *report.Result, fresh int, progress func(share float64)) (*Replayed, error) {
	c, over, isNew := s.Given, "the case's own days", func(string) bool { return false }
	var err error
	switch {
	case !c.NeedsScenarios():
	case c.HasYear() && fresh == 0 && c.ImbalancePerKWh == 0: // a date alone has no forecast to depart from
		over = "every day of the synthetic year"
		if c.Measured {
			over = fmt.Sprintf("all %s", study.Count(len(c.Days)/c.Years, "measured day", "measured days"))
		}
		kept := scenario.KeptDates(c)
		isNew = func(day string) bool { return !slices.Contains(kept, day) }
		c, err = readMade(scenario.EveryDate(c))
	default:
		if fresh == 0 {
			fresh = DefaultFreshSamples
		}
		over = study.Count(fresh, "fresh sample", "fresh samples") + " of each day"
		c, err = readMade(scenario.FreshSamples(c, fresh))
	}
	if err != nil {
		return nil, err
	}
	return s.runBuilds(c, planned, over, isNew, progress)
}

func (s *Study) runBuilds(c *study.Case, planned *report.Result, over string, isNew func(string) bool, progress func(float64)) (*Replayed, error) {
	builds, err := planned.PlannedBuilds(c)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrWrongPlan, err)
	}
	connections, err := planned.BaselineBuilds(c)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrWrongPlan, err)
	}
	builds.PeakKW = planned.PeakKW
	built, baseline, err := solve.RunFixed(c, builds, connections, s.Solver, progress)
	if err != nil {
		return nil, err
	}
	return &Replayed{report.NewReplay(c, planned, built, baseline, over, isNew), c, built}, nil
}

// DefaultSeeds is how many seeds an assessment plans with.
const DefaultSeeds = 3

// varied returns the setting that sizes what is drawn, and some counts around its value.
func (s *Study) varied() (setting string, counts []int) {
	sampling, least, count := s.Given.Sampling, 1, 0
	switch method := sampling.DayMethod; {
	case s.Given.DrawsScenarios():
		if s.Given.ImbalancePerKWh > 0 {
			least = 2
		}
		if setting, count = "scenarios", sampling.Scenarios; count == 0 {
			count = 5
		}
	case s.Given.HasYear() && method != study.Monthly && method != study.AllDays:
		setting, least, count = "days", 3, sampling.Days
	case len(s.Given.Failures) > 0:
		setting, count = "outage_scenarios", sampling.OutageScenarios
	default:
		return "", nil
	}
	return setting, slices.Compact([]int{max(least, count/2), count, 2 * count})
}

// Assess plans the study on its mean, and again with other seeds and counts. With no counts it picks some.
func (s *Study) Assess(seeds int, counts []int, progress func(share float64)) (*report.Assessment, error) {
	setting, usual := s.varied()
	if counts == nil || setting == "" {
		counts = usual
	}
	done := 0
	planOf := func(other *Study) (*report.Result, error) {
		output, err := other.Plan(Hooks{})
		if err != nil {
			return nil, err
		}
		if done++; progress != nil {
			progress(float64(done) / float64(2+seeds*len(counts)))
		}
		return output.Result, nil
	}
	// Every variant is read first, so that a count out of range costs no time.
	variants := make([][]*Study, len(counts))
	for i, count := range counts {
		for k := range uint64(seeds) {
			c, problems := study.Read(s.Given.Files, study.Override{Key: setting, Value: strconv.Itoa(count)},
				study.Override{Key: "seed", Value: strconv.FormatUint(s.Given.Sampling.Seed+k, 10)})
			if c == nil {
				return nil, fmt.Errorf("%d %s cannot be planned: %s", count, setting, problems)
			}
			variants[i] = append(variants[i], &Study{Given: c, Solver: s.Solver, Pool: s.Pool})
		}
	}
	a, err := s.compareWithMean(planOf)
	if err != nil {
		return nil, err
	}
	a.Varied = setting
	for i, count := range counts {
		results := make([]*report.Result, seeds)
		for k, variant := range variants[i] {
			if results[k], err = planOf(variant); err != nil {
				return nil, err
			}
		}
		a.Spread, variants[i] = append(a.Spread, report.NewSpread(count, results)), nil
	}
	return a, nil
}

func (s *Study) compareWithMean(planOf func(*Study) (*report.Result, error)) (*report.Assessment, error) {
	planned, err := planOf(s)
	if err != nil {
		return nil, err
	}
	// Where each day is certain, the days themselves are the scenarios.
	oneDay := !slices.ContainsFunc(s.Planned.Days, func(d study.Day) bool { return d.Probability < 1 })
	mean, err := readMade(scenario.OnTheMean(s.Planned, oneDay), study.Override{Key: "imbalance_price_per_kwh"})
	if err != nil {
		return nil, err
	}
	onTheMean, err := planOf(&Study{Given: mean, Solver: s.Solver, Pool: s.Pool})
	if err != nil || !onTheMean.HasPlan() {
		return report.NewAssessment(planned, nil), err
	}
	replayed, err := s.runBuilds(s.Planned, onTheMean, "the study's days", func(string) bool { return false }, nil)
	if err != nil {
		return nil, err
	}
	return report.NewAssessment(planned, replayed.Replay), nil
}
