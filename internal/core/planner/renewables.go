package planner

import (
	"fmt"
	"slices"

	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
)

// Renewables plans the study with all its candidates, and again without batteries and capacitors. The study's own
// result, if it is not nil, stands for whichever of the two the study is set to. Progress may be nil.
func (s *Study) Renewables(planned *report.Opened, progress func(share float64)) (*report.Integration, error) {
	n := &report.Integration{Format: report.Format}
	plannedFor := s.Given
	for i, side := range []*report.IntegrationPlan{&n.With, &n.Without} {
		candidates := []string{"all", "generation"}[i]
		c, problems := study.Read(s.Given.Files, study.Override{Key: "candidates", Value: candidates})
		if c == nil {
			return nil, fmt.Errorf("with candidates=%s the case cannot be planned: %s", candidates, problems)
		}
		opened := planned
		if planned == nil || !offerAlike(c, plannedFor) {
			variant := *s
			variant.Given, variant.Planned, variant.Summary = c, nil, nil
			output, err := variant.Plan(Hooks{})
			if err == nil {
				opened, err = report.Open(output.Files)
			}
			if err != nil {
				return nil, fmt.Errorf("with candidates=%s: %w", candidates, err)
			}
			if planned == nil {
				planned, plannedFor = opened, c
			}
		}
		if side.Option = report.NewOption(candidates, opened.Result); opened.HasPlan() {
			side.Years = report.NewRenewables(opened.Case, &opened.Plan)
		}
		if progress != nil {
			progress(float64(i+1) / 2)
		}
	}
	return n, nil
}

// offerAlike reports whether two readings of a case leave the plan the same things to build.
func offerAlike(a, b *study.Case) bool {
	return !slices.ContainsFunc(a.Storage, func(s study.Storage) bool { return a.Offers(&s) != b.Offers(&s) }) &&
		!slices.ContainsFunc(a.Generators, func(g study.Generator) bool { return a.MostUnits(&g) != b.MostUnits(&g) }) &&
		(a.OffersUpgrades == b.OffersUpgrades || !slices.ContainsFunc(a.Lines, func(l study.Line) bool { return l.Replaces >= 0 || a.IsTie(&l) }))
}
