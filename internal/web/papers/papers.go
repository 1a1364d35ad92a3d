// Package papers is the page's view of the published models and methods: their presets, and their plans side by side.
package papers

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/chart"
)

// State is what the view remembers.
type State struct {
	flipped map[string]bool // the models and methods that are ticked, or not, against the usual choice
	trials  *report.Trials
	tables  table.Files // of the case that the trials answer
	// File is the trials as the command line writes them.
	File []byte
}

// Flip ticks or unticks a model or method.
func (s *State) Flip(name string) {
	if s.flipped == nil {
		s.flipped = map[string]bool{}
	}
	s.flipped[name] = !s.flipped[name]
}

func (s *State) chosen(c *study.Case) []string {
	return slices.DeleteFunc(planner.UsualTrials(c), func(name string) bool { return s.flipped[name] })
}

// Take keeps the answer of Work, whole or partial, for the case that was asked about.
func (s *State) Take(answer table.Files, c *study.Case) error {
	trials := new(report.Trials)
	if err := json.Unmarshal(answer[report.TrialsFile], trials); err != nil {
		return err
	}
	s.trials, s.tables, s.File = trials, c.Files, answer[report.TrialsFile]
	return nil
}

// outdated reports whether the case has changed since it was compared.
func (s *State) outdated(c *study.Case) bool { return !maps.EqualFunc(s.tables, c.Files, slices.Equal) }

// Work plans by the models and methods that the view's button names. It posts the trials so far after each one.
func Work(s *planner.Study, ask string, post func(table.Files), progress func(share float64)) (answer table.Files, err error) {
	names := strings.Fields(ask)
	_, failure := s.Try(names, func(trials *report.Trials) {
		var text []byte
		if text, err = report.JSON(trials); err == nil {
			answer = table.Files{report.TrialsFile: text}
			post(answer)
			progress(float64(len(trials.Trials)) / float64(len(names)))
		}
	})
	if failure != nil {
		return nil, failure
	}
	return answer, err
}

var descriptions = map[string]string{
	study.ExactAC:         "The exact power flow: our default.",
	study.Lossless:        "Branch flow with no losses.",
	study.PiecewiseLinear: "Branch flow with piecewise-linear losses (Yi).",
	study.VoltageAngle:    "Linear in voltage deviations and angles (Santos et al.).",
	study.Rectangular:     "Linear in rectangular coordinates, with quadratic losses (Damavandi et al.).",
	study.Cone:            "The cone relaxation. It proves a bound, but may invent losses.",
	study.AugmentedCone:   "The cone relaxation, with limits that invented losses cannot ease (Yi).",
	study.TwoBlock:        "Fixes the dispatch error without losses, then meets it on ar-opf (Yi).",
	study.SiteThenSize:    "Chooses places day by day, then sizes (Yi).",
	study.Sequential:      "Connects the new buses one at a time (Yi).",
}

func rows(trials *report.Trials) [][]string {
	all := [][]string{report.TrialColumns}
	for _, t := range trials.Trials {
		all = append(all, t.Cells())
	}
	return all
}

// costChart sets each cost against the cheapest sound plan's, since the totals differ by too little to see. It is nil
// if there is nothing to compare.
func costChart(trials *report.Trials) *chart.Chart {
	cheapest, _ := trials.Best()
	if cheapest == nil || len(trials.Trials) < 2 {
		return nil
	}
	c := &chart.Chart{ID: "trials", Title: "Claimed and replayed cost", Unit: chart.Money, Axis: "Model or method", Wide: true,
		Note: "Against the plan of " + cheapest.Name + ", the cheapest that keeps every limit. A star marks a plan that breaks one."}
	claimed, replayed := chart.Series{Name: "Claimed", Style: chart.Bars, Colour: chart.Orange}, chart.Series{Name: "Replayed", Style: chart.Bars, Colour: chart.Blue}
	for _, t := range trials.Trials {
		if t.ReplayedCost == nil {
			continue
		}
		if c.Categories = append(c.Categories, t.Name); !t.Sound() {
			c.Categories[len(c.Categories)-1] += " *"
		}
		claimed.Values = append(claimed.Values, *t.ClaimedCost-*cheapest.ReplayedCost)
		replayed.Values = append(replayed.Values, *t.ReplayedCost-*cheapest.ReplayedCost)
	}
	c.Series = []chart.Series{claimed, replayed}
	return c
}

func settingsOf(p study.Preset) string {
	var all []string
	for _, setting := range p.Settings {
		all = append(all, setting.Key+"="+setting.Value)
	}
	return strings.Join(all, ", ")
}

func forFeeders(p study.Preset) bool {
	return !slices.Contains(p.Settings, study.Override{Key: "study", Value: "datacenter"})
}

func inUse(p study.Preset, c *study.Case) bool {
	return study.WrittenSettings(c.Files)["preset"] == p.Name
}
