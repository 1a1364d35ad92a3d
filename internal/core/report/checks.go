package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Checks is the part of a result that tells how the plan leans on existing equipment, and what it leaves to choose.
// Each list of figures is by year.
type Checks struct {
	// SAIDIHours is the mean time that a customer is without supply. It needs customers in buses.csv.
	SAIDIHours []float64 `json:"saidi_hours,omitzero"`
	// Reliability lists the buses that shed or have customers.
	Reliability []BusReliability `json:"reliability,omitzero"`
	TapChanger  *TapRange        `json:"tap_changer,omitzero"`
	BackFeeding []ClosedTie      `json:"back_feeding,omitzero"`
	// Spending is what the capital budget limits, where there is one.
	Spending    []float64    `json:"capital_spent,omitzero"`
	Foresight   *Foresight   `json:"foresight,omitzero"`
	NearOptimal *NearOptimal `json:"near_optimal,omitzero"`
}

// BusReliability is what one bus is expected to go without.
type BusReliability struct {
	Bus         string    `json:"bus"`
	Customers   int       `json:"customers"`
	UnservedKWh []float64 `json:"eens_kwh"`
	SAIDIHours  []float64 `json:"saidi_hours"`
}

// TapRange is the span of the substation's voltage that the plan uses.
type TapRange struct {
	Lowest  []float64 `json:"lowest_pu"`
	Highest []float64 `json:"highest_pu"`
}

// ClosedTie is a tie that back-feeds, and for how long it is expected to.
type ClosedTie struct {
	Line  string    `json:"line"`
	Hours []float64 `json:"hours_per_year"`
}

// Foresight is the unserved energy of the plan's builds, run at least cost with outages foreseen and unannounced.
type Foresight struct {
	ForeseenKWh    []float64 `json:"foreseen_eens_kwh"`
	UnannouncedKWh []float64 `json:"unannounced_eens_kwh"`
}

// NearOptimal lists plans as they were found, from the result's own. Each does without a site of every plan before it.
type NearOptimal struct {
	Share float64     `json:"share"`
	Plans []SitedPlan `json:"plans"`
	// Complete means that the solver's bound shows there to be no further such plan within the share.
	Complete bool `json:"complete"`
}

// SitedPlan is one of several plans.
type SitedPlan struct {
	Summary   string   `json:"summary"`
	Status    string   `json:"status"`
	TotalCost float64  `json:"total_cost"`
	Above     float64  `json:"share_above_best"` // in what is minimised
	Sites     []string `json:"sites"`
	Builds    []Build  `json:"builds"`
}

func newChecks(c *study.Case, p *plan.Plan, replay *audit.Report) Checks {
	checks := Checks{SAIDIHours: saidiHours(c, replay)}
	for i := range c.Buses {
		const noticeableKWh = 0.01
		b := BusReliability{c.Buses[i].Name, c.Buses[i].Customers, make([]float64, c.Years), make([]float64, c.Years)}
		for y, year := range replay.Interrupted[i] {
			b.UnservedKWh[y], b.SAIDIHours[y] = round(year.KWh), round(year.Hours)
		}
		if b.Customers > 0 || sum(b.UnservedKWh) > noticeableKWh {
			checks.Reliability = append(checks.Reliability, b)
		}
	}
	for _, line := range slices.Sorted(maps.Keys(replay.TieHours)) {
		checks.BackFeeding = append(checks.BackFeeding, ClosedTie{c.Lines[line].Name, roundAll(replay.TieHours[line])})
	}
	if c.HasTapChanger() {
		checks.TapChanger = newTapRange(c, p)
	}
	if c.Budgets != nil {
		checks.Spending = roundAll(audit.Spending(c, p))
	}
	return checks
}

// saidiHours counts a new bus's customers from the year in which it is connected. It is nil if there are none at all.
func saidiHours(c *study.Case, replay *audit.Report) (hours []float64) {
	for y := 0; y < c.Years && slices.ContainsFunc(c.Buses, func(b study.Bus) bool { return b.Customers > 0 }); y++ {
		customers, customerHours := 0.0, 0.0
		for i := range c.Buses {
			if b := &c.Buses[i]; b.ConnectYear <= y+1 {
				if customers += float64(b.Customers); replay.Interrupted[i] != nil {
					customerHours += float64(b.Customers) * replay.Interrupted[i][y].Hours
				}
			}
		}
		hours = append(hours, round(customerHours/max(customers, 1)))
	}
	return hours
}

func newTapRange(c *study.Case, p *plan.Plan) *TapRange {
	r := &TapRange{slices.Repeat([]float64{math.Inf(1)}, c.Years), make([]float64, c.Years)}
	for i, dispatch := range p.Dispatch {
		for step, injections := range dispatch {
			if day := &c.Days[i]; !slices.Contains(day.LinesOut(step), c.Substations[0].Link) {
				y, v := day.Year-1, round(plan.RootVoltage(c, injections))
				r.Lowest[y], r.Highest[y] = min(r.Lowest[y], v), max(r.Highest[y], v)
			}
		}
	}
	for y, highest := range r.Highest {
		if highest == 0 { // the grid is out all year
			r.Lowest[y], r.Highest[y] = c.SlackVoltage, c.SlackVoltage
		}
	}
	return r
}

// YearlyMean is the mean of a list of figures by year.
func YearlyMean(years []float64) float64 { return sum(years) / float64(len(years)) }

// SAIDIInWords is empty if no bus has customers.
func (r *Result) SAIDIInWords() string {
	if r.SAIDIHours == nil {
		return ""
	}
	text := fmt.Sprintf("The mean customer is without supply for %s h a year (SAIDI)", study.Figure(YearlyMean(r.SAIDIHours)))
	if r.Baseline.SAIDIHours != nil {
		text += fmt.Sprintf(", against %s h with nothing built", study.Figure(YearlyMean(r.Baseline.SAIDIHours)))
	}
	return text + "."
}

// InWords says which voltages are used.
func (t *TapRange) InWords() string {
	low, high := fmt.Sprintf("%.3f", slices.Min(t.Lowest)), fmt.Sprintf("%.3f", slices.Max(t.Highest))
	if low == high {
		return fmt.Sprintf("The tap changer holds the substation at %s p.u.", low)
	}
	return fmt.Sprintf("The tap changer moves the substation between %s and %s p.u.", low, high)
}

// InWords says for how long it closes.
func (t ClosedTie) InWords() string {
	return fmt.Sprintf("Tie %s back-feeds for %s h a year.", t.Line, study.Figure(YearlyMean(t.Hours)))
}

// InWords says how far foresight flatters.
func (f *Foresight) InWords() string {
	foreseen, unannounced := YearlyMean(f.ForeseenKWh), YearlyMean(f.UnannouncedKWh)
	if unannounced-foreseen < 0.05 {
		return "Foreseeing the outages would not lower the unserved energy of these builds."
	}
	return fmt.Sprintf("With outages unannounced these builds leave %s kWh a year unserved, and with foresight %s kWh: foresight hides %s of it.",
		study.Figure(unannounced), study.Figure(foreseen), Percent(1-foreseen/unannounced))
}

// InWords says how many other plans there are.
func (n *NearOptimal) InWords() string {
	others, within := len(n.Plans)-1, Percent(n.Share)
	switch {
	case len(n.Plans[0].Sites) == 0:
		return "The plan needs no site, so there is none to do without."
	case others == 0 && n.Complete:
		return fmt.Sprintf("No plan that does without one of these sites comes within %s of this one.", within)
	case others == 0:
		return fmt.Sprintf("No plan at other sites was found within %s of this one, but one may exist.", within)
	}
	text := fmt.Sprintf("%d other plans come within %s of this one, each without a site of every plan before it.", others, within)
	if others == 1 {
		text = fmt.Sprintf("1 other plan comes within %s of this one, and does without a site of it.", within)
	}
	if !n.Complete {
		text += " There may be more."
	}
	return text
}

// ChecksInWords has a paragraph for each of the checks that the result has.
func (r *Result) ChecksInWords() (paragraphs []string) {
	if r.SAIDIHours != nil {
		paragraphs = append(paragraphs, r.SAIDIInWords())
	}
	if r.TapChanger != nil {
		paragraphs = append(paragraphs, r.TapChanger.InWords())
	}
	for _, tie := range r.BackFeeding {
		paragraphs = append(paragraphs, tie.InWords())
	}
	if r.Foresight != nil {
		paragraphs = append(paragraphs, r.Foresight.InWords())
	}
	if r.NearOptimal != nil {
		paragraphs = append(paragraphs, r.NearOptimal.InWords())
		for _, p := range r.NearOptimal.Plans[1:] {
			paragraphs = append(paragraphs, fmt.Sprintf("  For %s (%s more): %s", study.Figure(p.TotalCost), Percent(p.Above), p.Summary))
		}
	}
	return paragraphs
}

// LacksForesight reports whether outages are unannounced, and what foresight would change is not known yet.
func (r *Result) LacksForesight(c *study.Case) bool {
	return c.Unannounced && len(c.Outages) > 0 && r.HasPlan() && r.Foresight == nil
}

// LacksNearOptimal reports whether plans at other sites are wanted, and have not been sought yet.
func (r *Result) LacksNearOptimal(c *study.Case) bool {
	return c.NearOptimalShare > 0 && r.HasPlan() && r.NearOptimal == nil
}

// NewSitedPlan describes a result as one of several, of which best is the cheapest.
func NewSitedPlan(o, best *Opened) SitedPlan {
	p := SitedPlan{Summary: o.Summary, Status: o.Status, TotalCost: *o.TotalCost, Sites: []string{}, Builds: o.Builds,
		Above: round(max(0, o.minimised()-best.minimised()) / max(math.Abs(best.minimised()), 1))}
	for _, bus := range o.Plan.Sites(o.Case) {
		p.Sites = append(p.Sites, o.Case.Buses[bus].Name)
	}
	return p
}

// NewForesight audits two runs of the same builds.
func NewForesight(c *study.Case, foreseen, unannounced *plan.Plan) *Foresight {
	return &Foresight{roundAll(audit.ReplayInOwnModel(c, foreseen).UnservedKWh), roundAll(audit.ReplayInOwnModel(c, unannounced).UnservedKWh)}
}
