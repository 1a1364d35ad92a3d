package report

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"

	"gridwright/internal/core/study"
)

// AssessmentFile is where an Assessment is written.
const AssessmentFile = "assessment.json"

// Assessment says what planning with scenarios gained, and how much the total depends on the draw.
type Assessment struct {
	Format    int      `json:"format"`
	TotalCost *float64 `json:"total_cost"`
	// OnTheMean is the plan made on the mean, run on the study's own days; nil if there is no such plan.
	OnTheMean *Replay  `json:"on_the_mean"`
	Gain      *float64 `json:"gain"`
	// Varied is the setting that Spread varies: scenarios, days or outage_scenarios. It is empty if nothing is drawn.
	Varied string   `json:"varied,omitempty"`
	Spread []Spread `json:"spread,omitempty"`
}

// Spread is the totals of one count, over the seeds.
type Spread struct {
	Count int `json:"count"`
	// Totals has one entry a seed, which is null where no plan was found.
	Totals        []*float64 `json:"totals"`
	Mean          *float64   `json:"mean"`
	Deviation     *float64   `json:"deviation"` // standard, as a share of the mean
	DistinctPlans int        `json:"distinct_plans"`
}

// NewAssessment compares a plan with the one made on the mean.
func NewAssessment(planned *Result, onTheMean *Replay) *Assessment {
	a := &Assessment{Format: Format, TotalCost: planned.TotalCost, OnTheMean: onTheMean}
	if onTheMean != nil {
		a.Gain = difference(onTheMean.TotalCost, planned.TotalCost)
	}
	return a
}

// NewSpread sums up the results of one count.
func NewSpread(count int, results []*Result) Spread {
	s, plans := Spread{Count: count}, map[string]bool{}
	var totals []float64
	for _, r := range results {
		if s.Totals = append(s.Totals, r.TotalCost); r.HasPlan() {
			totals, plans[fmt.Sprint(r.Builds)] = append(totals, *r.TotalCost), true
		}
	}
	s.DistinctPlans = len(plans)
	if len(totals) > 0 {
		s.Mean = finite(stat.Mean(totals, nil))
	}
	if len(totals) > 1 {
		s.Deviation = finite(stat.StdDev(totals, nil) / max(math.Abs(*s.Mean), 1))
	}
	return s
}

// GainInWords says what the plan gained over planning on the mean.
func (a *Assessment) GainInWords() string {
	switch {
	case a.TotalCost == nil:
		return "The study has no plan to compare."
	case a.OnTheMean == nil:
		return "Planning on the mean finds no plan."
	case len(a.OnTheMean.LimitsBroken) > 0:
		return fmt.Sprintf("A plan made on the mean fails on this study's days: %s. It would cost %s, against %s.",
			strings.Join(a.OnTheMean.LimitsBroken, "; "), FigureOf(a.OnTheMean.TotalCost), FigureOf(a.TotalCost))
	case *a.Gain <= 1e-3*math.Abs(*a.TotalCost):
		return "A plan made on the mean does as well on this study's days, within the precision of the solve."
	}
	return fmt.Sprintf("Planning with scenarios gained %s: a plan made on the mean would cost %s on this study's days, against %s.",
		study.Figure(*a.Gain), FigureOf(a.OnTheMean.TotalCost), FigureOf(a.TotalCost))
}

// Cells returns a row of the spread: the count, the mean, the deviation and the number of different plans.
func (s Spread) Cells() [4]string {
	deviation := NoFigure
	if s.Deviation != nil {
		deviation = Percent(*s.Deviation)
	}
	return [4]string{fmt.Sprint(s.Count), FigureOf(s.Mean), deviation, fmt.Sprintf("%d in %d seeds", s.DistinctPlans, len(s.Totals))}
}
