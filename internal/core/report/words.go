package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// summary is the plan in a sentence for each kind of build.
func (r *Result) summary() string {
	switch {
	case r.Status == Infeasible:
		return "No plan keeps every limit."
	case !r.HasPlan():
		return "The search stopped before it found a plan."
	case len(r.Builds) == 0 && r.switchingInWords() != "":
		return "Build nothing. " + r.switchingInWords()
	case len(r.Builds) == 0 && r.Status == Optimal:
		return "Build nothing: no candidate pays for itself, and no limit calls for one."
	case len(r.Builds) == 0:
		return "The best plan so far is to build nothing."
	}
	var batteries, units, upgrades, ties, connections []Build
	for _, b := range r.Builds {
		switch {
		case b.Generator:
			units = append(units, b)
		case !b.IsLine():
			batteries = append(batteries, b)
		case b.Replaces != "":
			upgrades = append(upgrades, b)
		case r.closes(b.Asset):
			ties = append(ties, b)
		default:
			connections = append(connections, b)
		}
	}
	sentences := []string{batteriesInWords(batteries), unitsInWords(units), linesInWords("Upgrade %s.", upgrades),
		linesInWords("Connect the new buses by %s.", connections), linesInWords("For switching, build %s.", ties), r.switchingInWords()}
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

const mostSpeltOut = 4

func linesInWords(sentence string, builds []Build) string {
	if builds == nil {
		return ""
	}
	var phrases []string
	for _, b := range builds {
		phrases = append(phrases, fmt.Sprintf("line %s in year %d", cmp.Or(b.Replaces, b.Asset), b.Year))
	}
	if len(builds) > mostSpeltOut {
		phrases = []string{fmt.Sprintf("%d lines, the first in year %d", len(builds), builds[0].Year)}
	}
	return fmt.Sprintf(sentence, study.ListNames(phrases, mostSpeltOut))
}

// unitsInWords has a phrase for each kind of generator or capacitor.
func unitsInWords(builds []Build) string {
	var kinds, phrases []string
	for _, b := range builds {
		if !slices.Contains(kinds, b.Asset) {
			kinds = append(kinds, b.Asset)
		}
	}
	for _, kind := range kinds {
		var buses []string
		units, first, last := 0, math.MaxInt, 0
		for _, b := range builds {
			if b.Asset != kind {
				continue
			}
			if units, first, last = units+b.Units, min(first, b.Year), max(last, b.Year); !slices.Contains(buses, b.Bus) {
				buses = append(buses, b.Bus)
			}
		}
		when := fmt.Sprintf("in year %d", first)
		if last > first {
			when = fmt.Sprintf("between years %d and %d", first, last)
		}
		phrases = append(phrases, fmt.Sprintf("%s of %s at %s %s", study.Count(units, "unit", "units"), kind, study.ListBuses(buses), when))
	}
	if phrases == nil {
		return ""
	}
	return "Install " + strings.Join(phrases, "; ") + "."
}

func batteriesInWords(builds []Build) string {
	if builds == nil {
		return ""
	}
	var phrases, buses []string
	var power, energy float64
	for _, b := range builds {
		phrases = append(phrases, fmt.Sprintf("%s kW / %s kWh at bus %s in year %d", study.Figure(b.PowerKW), study.Figure(b.EnergyKWh), b.Bus, b.Year))
		if power, energy = power+b.PowerKW, energy+b.EnergyKWh; !slices.Contains(buses, b.Bus) {
			buses = append(buses, b.Bus)
		}
	}
	switch first, last := builds[0].Year, builds[len(builds)-1].Year; {
	case len(phrases) == 1:
		return "Build a battery of " + phrases[0] + "."
	case len(phrases) <= mostSpeltOut:
		return "Build batteries of " + study.ListNames(phrases, mostSpeltOut) + "."
	case first == last:
		return fmt.Sprintf("Build %s kW / %s kWh of batteries at %s in year %d.", study.Figure(power), study.Figure(energy), study.ListBuses(buses), first)
	default:
		return fmt.Sprintf("Build %s kW / %s kWh of batteries at %s, between years %d and %d.", study.Figure(power), study.Figure(energy), study.ListBuses(buses), first, last)
	}
}

// Saving compares a plan with doing nothing.
type Saving struct {
	// Total is the baseline's cost less the plan's. Shedding is the part of it that is avoided shedding.
	Total, Shedding float64
	// Limits names what a negative saving is the cost of meeting; empty if it is not that.
	Limits string
}

var limitLabels = map[string]string{"eens_max_kwh": "the cap on unserved energy", "grid_min_power_factor": "the power-factor limit",
	"decisions.csv": "the forced builds", "grid_q_min_kvar": "the least reactive import", "grid_q_max_kvar": "the most reactive import"}

// Saving returns false if there is no plan or no baseline.
func (r *Result) Saving() (Saving, bool) {
	if !r.HasPlan() || r.Baseline.TotalCost == nil {
		return Saving{}, false
	}
	unserved := audit.ItemNames[audit.Unserved].Key
	s := Saving{Total: *r.Baseline.TotalCost - *r.TotalCost, Shedding: r.Baseline.Costs[unserved] - r.Costs[unserved]}
	if slices.Equal(r.Builds, r.Baseline.Builds) && r.switchingInWords() == "" && len(r.Baseline.LimitsBroken) == 0 {
		return Saving{}, true // the plan is the baseline, but for the solver's tolerance
	}
	if s.Total < 0 {
		var labels []string
		for _, limit := range r.Baseline.LimitsBroken {
			labels = append(labels, limitLabels[limit])
		}
		s.Limits = study.ListNames(labels, len(labels))
	}
	return s, true
}

// SavingInWords says how the plan compares with doing nothing.
func (r *Result) SavingInWords() string {
	s, compared := r.Saving()
	var text string
	switch {
	case !compared:
		return "With nothing built the feeder cannot be operated at all, so there is no saving to state."
	case s.Limits != "":
		text = fmt.Sprintf("Meeting %s costs %s more than doing nothing, which does not meet it.", s.Limits, study.Figure(-s.Total))
	case s.Total < 0 && r.Objective != nil:
		text = fmt.Sprintf("It costs %s more than doing nothing; it was chosen by the weighted objective, and not by cost alone.", study.Figure(-s.Total))
	case s.Total < 0:
		text = fmt.Sprintf("It costs %s more than doing nothing.", study.Figure(-s.Total))
	case s.Total == 0:
		return "That is the cost of doing nothing."
	default:
		text = fmt.Sprintf("It saves %s against doing nothing.", study.Figure(s.Total))
	}
	if math.Abs(s.Shedding) >= 0.5 {
		text += fmt.Sprintf(" Avoided shedding is worth %s, and all else comes to %s.", study.Figure(s.Shedding), study.Figure(s.Total-s.Shedding))
	}
	return text
}

// Percent writes a share, with as many digits as a small one needs.
func Percent(share float64) string { return study.Figure(100*share) + "%" }

// ProofInWords says what is known about how good the plan is.
func (r *Result) ProofInWords() string {
	sentences := r.claimInWords()
	less := "costs less than"
	if r.Objective != nil {
		less = "has an objective below"
		sentences = append(sentences, fmt.Sprintf("With its weights and steering terms, the plan's objective is %s.", study.Figure(*r.Objective)))
	}
	if r.LowerBound == nil {
		sentences = append(sentences, "No bound has been proved, so a cheaper plan may exist.")
	} else {
		bound := fmt.Sprintf("%s %s (a gap of %s)", less, study.Figure(*r.LowerBound), Percent(solve.Gap(*r.LowerBound, r.minimised())))
		switch {
		case r.Topology != nil:
			sentences = append(sentences, "The topology comes from a search that proves nothing, so another may be better. With it held, the solver's local bound is that no plan "+bound+".")
		case r.BoundKind == solve.Local:
			sentences = append(sentences, "With losses linearised at this plan, none "+bound+". That is not a proof for the exact AC model.")
		default:
			sentences = append(sentences, "Proved: no plan "+bound+".")
		}
	}
	if r.BackFeeding != nil {
		sentences = append(sentences, "Ties close by a fixed rule, which is part of the model: the bound does not cover other ways to switch them.")
	}
	if r.Screened {
		sentences = append(sentences, "Sites were screened by a heuristic, which may have dropped the best ones.")
	}
	return strings.Join(sentences, " ")
}

// CheckInWords says how the plan fares in the exact power flow.
func (r *Result) CheckInWords() string {
	check := r.ACCheck
	if check.Violations > 0 {
		return fmt.Sprintf("In the exact power flow this plan breaks a limit %s times: %s. Plan with network_model ac to keep them there.",
			study.Figure(float64(check.Violations)), strings.Join(check.Worst, "; "))
	}
	text := fmt.Sprintf("It keeps every limit in an exact power flow of every step: voltages from %.3f to %.3f p.u.", *check.VMin, check.VMax)
	if check.MaxLoading > 0 {
		text += fmt.Sprintf(", and lines up to %.0f%% of their rating.", 100*check.MaxLoading)
	}
	return text
}
