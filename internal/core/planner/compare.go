package planner

import (
	"fmt"

	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
)

// Compare plans the study with storage only, with lines only and with both. The study's own result, if it is not nil,
// stands for the option that the study is set to. Progress may be nil.
func (s *Study) Compare(planned *report.Result, progress func(share float64)) (*report.Comparison, error) {
	comparison := &report.Comparison{Format: report.Format}
	for i, candidates := range report.ComparedCandidates {
		c, problems := study.Read(s.Given.Files, study.Override{Key: "candidates", Value: candidates})
		if c == nil {
			return nil, fmt.Errorf("with candidates=%s the case cannot be planned: %s", candidates, problems)
		}
		result := planned
		if planned == nil || !offerAlike(c, s.Given) {
			variant := *s
			variant.Given, variant.Planned, variant.Summary = c, nil, nil
			output, err := variant.Plan(Hooks{})
			if err != nil {
				return nil, fmt.Errorf("with candidates=%s: %w", candidates, err)
			}
			result = output.Result
		}
		if comparison.Options = append(comparison.Options, report.NewOption(candidates, result)); progress != nil {
			progress(float64(i+1) / float64(len(report.ComparedCandidates)))
		}
	}
	return comparison, nil
}
