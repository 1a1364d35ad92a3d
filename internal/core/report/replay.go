package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Replay is the result.json of fixed builds run over other days than they were planned for.
type Replay struct {
	Format int    `json:"format"`
	Status string `json:"status"`
	Over   string `json:"over"`
	Figures
	Costs    map[string]float64 `json:"costs,omitzero"`
	Builds   []Build            `json:"builds"`
	Baseline Baseline           `json:"baseline"`
	ACCheck  *ACCheck           `json:"ac_check,omitzero"`
	// WorstDays lists the dates that went worst, of those that the study does not already keep.
	WorstDays []WorstDay `json:"worst_days,omitzero"`
	Planned   Figures    `json:"planned"`
}

// Figures is what a replay sets beside the plan.
type Figures struct {
	TotalCost    *float64  `json:"total_cost"`
	Saving       *float64  `json:"saving"`
	UnservedKWh  []float64 `json:"eens_kwh"`
	LimitsBroken []string  `json:"limits_broken"` // the worst of each kind, in the case's own model
}

// WorstDay is a date's worst year.
type WorstDay struct {
	Day         string  `json:"day"`
	Year        int     `json:"year"`
	UnservedKWh float64 `json:"unserved_kwh"`
	Breaches    int     `json:"breaches"`
}

func difference(a, b *float64) *float64 {
	if a == nil || b == nil {
		return nil
	}
	return finite(*a - *b)
}

// NewReplay audits the run of a result's builds. Dates for which isNew holds may be among the worst days.
func NewReplay(c *study.Case, planned *Result, built, baseline *plan.Plan, over string, isNew func(day string) bool) *Replay {
	r := &Replay{Format: Format, Status: "replayed", Over: over, Builds: planned.Builds, Planned: Figures{planned.TotalCost,
		difference(planned.Baseline.TotalCost, planned.TotalCost), planned.UnservedKWh, append([]string{}, planned.AuditFaults...)}}
	if baseline != nil {
		r.Baseline = newBaseline(c, baseline, audit.ReplayInOwnModel(c, baseline))
	}
	if built == nil {
		r.LimitsBroken = []string{"on some day the network cannot carry the power at any voltage"}
		return r
	}
	replay := audit.Replay(c, built)
	total := finite(replay.Costs.Total())
	r.Figures = Figures{total, difference(r.Baseline.TotalCost, total), roundAll(replay.UnservedKWh), append([]string{}, messages(replay.Faults)...)}
	r.Costs, r.ACCheck, r.WorstDays = costsByName(replay.Costs), newACCheck(replay.Exact), worstDays(c, replay.Days, isNew)
	return r
}

// worstDays ranks by limits broken, then by load shed. Shedding in an outage is the outage's doing, and not the date's.
func worstDays(c *study.Case, days []audit.DayReport, isNew func(day string) bool) []WorstDay {
	const most, noticeableKWh = 3, 0.01
	var all, worst []WorstDay
	for i, d := range days {
		if day := &c.Days[i]; isNew(day.Name) && day.Outages() == nil && (d.Breaches > 0 || d.UnservedKWh > noticeableKWh) {
			all = append(all, WorstDay{day.Name, day.Year, round(d.UnservedKWh), d.Breaches})
		}
	}
	slices.SortStableFunc(all, func(a, b WorstDay) int {
		return cmp.Or(cmp.Compare(b.Breaches, a.Breaches), cmp.Compare(b.UnservedKWh, a.UnservedKWh))
	})
	for _, d := range all {
		if len(worst) < most && !slices.ContainsFunc(worst, func(w WorstDay) bool { return w.Day == d.Day }) {
			worst = append(worst, d)
		}
	}
	return worst
}

// KeepDays returns the setting keep_days with the worst days added to it.
func (r *Replay) KeepDays(c *study.Case) string {
	dates := slices.Clone(c.Sampling.KeepDays)
	for _, d := range r.WorstDays {
		dates = append(dates, d.Day)
	}
	return strings.Join(dates, " ")
}

// InWords says how the replay compares with the plan.
func (r *Replay) InWords() string {
	if r.TotalCost == nil {
		return fmt.Sprintf("Over %s these builds cannot be run.", r.Over)
	}
	text := fmt.Sprintf("Over %s these builds cost %s", r.Over, study.Figure(*r.TotalCost))
	if planned := r.Planned.TotalCost; planned != nil {
		direction := "more"
		if *r.TotalCost < *planned {
			direction = "less"
		}
		text += fmt.Sprintf(", %s %s than planned", Percent(math.Abs(*r.TotalCost-*planned)/max(math.Abs(*planned), 1)), direction)
	}
	if len(r.LimitsBroken) > 0 {
		return text + ", and break " + study.Count(len(r.LimitsBroken), "limit", "limits") + "."
	}
	return text + ", and keep every limit."
}

// Beside lists the replay's figures beside the plan's: a label, what was planned, and what was replayed.
func (r *Replay) Beside() [][3]string {
	unserved := func(f Figures) string {
		if f.UnservedKWh == nil {
			return NoFigure
		}
		return study.Figure(math.Round(10*sum(f.UnservedKWh)) / 10)
	}
	return [][3]string{
		{"Total cost", FigureOf(r.Planned.TotalCost), FigureOf(r.TotalCost)},
		{"Saving", FigureOf(r.Planned.Saving), FigureOf(r.Saving)},
		{"Unserved energy, kWh", unserved(r.Planned), unserved(r.Figures)},
		{"Limits broken", fmt.Sprint(len(r.Planned.LimitsBroken)), fmt.Sprint(len(r.LimitsBroken))},
	}
}

// NoFigure stands where there is no figure to show.
const NoFigure = "–"

// FigureOf writes a figure that may not exist.
func FigureOf(v *float64) string {
	if v == nil {
		return NoFigure
	}
	return study.Figure(*v)
}
