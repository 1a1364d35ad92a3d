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
	case len(r.Builds) == 0 && r.Status == Optimal:
		return "Build nothing: no candidate pays for itself, and no limit calls for one."
	case len(r.Builds) == 0:
		return "The best plan so far is to build nothing."
	}
	var batteries, upgrades, connections []Build
	for _, b := range r.Builds {
		switch {
		case !b.IsLine():
			batteries = append(batteries, b)
		case b.Replaces != "":
			upgrades = append(upgrades, b)
		default:
			connections = append(connections, b)
		}
	}
	sentences := []string{batteriesInWords(batteries), linesInWords("Upgrade %s.", upgrades), linesInWords("Connect the new buses by %s.", connections)}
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
	"grid_q_min_kvar": "the least reactive import", "grid_q_max_kvar": "the most reactive import"}

// Saving returns false if there is no plan or no baseline.
func (r *Result) Saving() (Saving, bool) {
	if !r.HasPlan() || r.Baseline.TotalCost == nil {
		return Saving{}, false
	}
	unserved := audit.ItemNames[audit.Unserved].Key
	s := Saving{Total: *r.Baseline.TotalCost - *r.TotalCost, Shedding: r.Baseline.Costs[unserved] - r.Costs[unserved]}
	if slices.Equal(r.Builds, r.Baseline.Builds) && r.Topology == nil && len(r.Baseline.LimitsBroken) == 0 {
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
	if r.LowerBound == nil {
		return "No bound has been proved, so a cheaper plan may exist."
	}
	gap := solve.Gap(*r.LowerBound, r.minimised())
	if r.BoundKind == solve.Local {
		return fmt.Sprintf("With losses linearised at this plan, none costs less than %s (a gap of %s). That is not a proof for the exact AC model.",
			study.Figure(*r.LowerBound), Percent(gap))
	}
	return fmt.Sprintf("Proved: no plan costs less than %s (a gap of %s).", study.Figure(*r.LowerBound), Percent(gap))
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
