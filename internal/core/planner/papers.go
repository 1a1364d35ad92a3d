package planner

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// UsualTrials lists every network model, and the heuristics that have something to decide in this case.
func UsualTrials(c *study.Case) []string {
	names := slices.Clone(study.NetworkModels)
	if c.ImbalancePerKWh > 0 {
		names = append(names, study.TwoBlock)
	}
	if names = append(names, study.SiteThenSize); len(c.Connections()) > 0 {
		names = append(names, study.Sequential)
	}
	return names
}

// trialSettings reads a trial's name: a network model, a method, or the two with + between.
func trialSettings(name string) (model, method string, err error) {
	for part := range strings.SplitSeq(name, "+") {
		switch {
		case slices.Contains(study.NetworkModels, part) && model == "":
			model = part
		case slices.Contains(study.Methods, part) && method == "":
			method = part
		case slices.Contains(study.NetworkModels, part), slices.Contains(study.Methods, part):
			return "", "", fmt.Errorf("%q names two models or two methods. Put a comma between them", name)
		default:
			known := slices.Concat(study.NetworkModels, study.Methods)
			return "", "", fmt.Errorf("there is no model or method %q. %s", part, strings.TrimSuffix(table.Suggest(part, known, "Choose from "+strings.Join(known, ", ")), "."))
		}
	}
	if method == study.TwoBlock {
		if model = cmp.Or(model, study.AugmentedCone); model != study.AugmentedCone {
			return "", "", fmt.Errorf("two-block plans on ar-opf, and not on %s. Name it alone", model)
		}
	}
	return cmp.Or(model, study.ExactAC), cmp.Or(method, study.Benders), nil
}

// CheckTrials reports the first name that is no trial.
func CheckTrials(names []string) error {
	for _, name := range names {
		if _, _, err := trialSettings(name); err != nil {
			return err
		}
	}
	return nil
}

// Try plans the same days and scenarios by each of these models and methods. Done, if not nil, is given the trials so
// far after each one.
func (s *Study) Try(names []string, done func(*report.Trials)) (*report.Trials, error) {
	if err := cmp.Or(CheckTrials(names), s.Prepare()); err != nil {
		return nil, err
	}
	trials := &report.Trials{Format: report.Format}
	for _, name := range names {
		model, method, _ := trialSettings(name)
		started := time.Now()
		if opened, err := s.try(model, method); err != nil {
			trials.Trials = append(trials.Trials, report.Trial{Name: name, Formulation: report.Formulation{NetworkModel: model, Method: method},
				Status: report.Failed, Summary: "It could not be planned: " + strings.TrimSuffix(err.Error(), ".") + ".", BoundKind: solve.NoBound})
		} else {
			trials.Trials = append(trials.Trials, report.NewTrial(name, opened, time.Since(started).Seconds()))
		}
		if done != nil {
			done(trials)
		}
	}
	return trials, nil
}

func (s *Study) try(model, method string) (*report.Opened, error) {
	c, problems := study.Read(s.Planned.Files, study.Override{Key: "network_model", Value: model}, study.Override{Key: "method", Value: method})
	if c == nil {
		p := problems[slices.IndexFunc(problems, func(p table.Problem) bool { return !p.Warning })]
		return nil, fmt.Errorf("%s %s", p.Message, p.Remedy)
	}
	output, err := (&Study{Given: c, Solver: s.Solver, Pool: s.Pool}).Plan(Hooks{})
	if err != nil {
		return nil, err
	}
	return report.Open(output.Files)
}
