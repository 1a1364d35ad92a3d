// Package audit replays a plan from its builds and dispatch alone: physics, limits and cost.
//
// It shares no algebra with the planning model. Every figure that a user sees comes from here, so a fault in the
// model shows as a fault in the audit, and not as a plausible number.
package audit

import (
	"fmt"
	"math"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
)

// Report is what a replay finds.
type Report struct {
	Costs       Costs     // present values
	UnservedKWh []float64 // expected, by year
	PeakKW      []float64 // the highest import, by year
	// Interrupted holds, for each bus that sheds, how it fares in each year.
	Interrupted map[int][]Interruption
	// TieHours holds, for each tie that back-feeds, the expected hours for which it is closed in each year.
	TieHours map[int][]float64
	// Years holds each year's running cost, undiscounted, by its cause.
	Years []ByCause
	// Relief holds what is shed and curtailed at the limits of each feeder, by its first line, and of the Substation.
	// It is kept only where there is a deferral to value.
	Relief map[int]Relief
	// VoltageTerm is the present value of voltage_weight's term, which is no cost.
	VoltageTerm float64
	// Faults lists the rules of the case's own model that the plan breaks.
	Faults Findings
	// Exact is the network in the exact power flow. On the linear model it may break limits that the plan keeps.
	Exact NetworkCheck
	Days  []DayReport
	// Schedules holds each day's dispatch plan, where there is an imbalance price.
	Schedules []Schedule
}

// Objective is what the case minimises.
func (r *Report) Objective(c *study.Case) float64 { return r.Costs.Weighted(c.Weights) + r.VoltageTerm }

// DayReport is how one occurrence of a day goes.
type DayReport struct {
	UnservedKWh float64
	Breaches    int // of the case's own model
}

// NetworkCheck sums up a power flow of every step.
type NetworkCheck struct {
	VMin, VMax float64
	MaxLoading float64 // as a share of the rating
	Violations Findings
}

// Finding is a rule that is broken, at its worst.
type Finding struct {
	Rule    string // the setting or column that states it, where there is one
	Message string
	Count   int // how often it is broken

	severity float64
}

// Findings has at most one Finding for each rule.
type Findings []Finding

// Count is how often any rule is broken.
func (fs Findings) Count() int {
	count := 0
	for _, f := range fs {
		count += f.Count
	}
	return count
}

// Breaks reports whether this rule is among those broken.
func (fs Findings) Breaks(rule string) bool {
	for _, f := range fs {
		if f.Rule == rule {
			return true
		}
	}
	return false
}

func (fs *Findings) add(rule string, severity float64, message func() string) {
	for i := range *fs {
		if f := &(*fs)[i]; f.Rule == rule {
			if f.Count++; severity > f.severity {
				f.Message, f.severity = message(), severity
			}
			return
		}
	}
	*fs = append(*fs, Finding{Rule: rule, Message: message(), Count: 1, severity: severity})
}

// How far a plan may be outside a limit: a little more than the solver's tolerances, and far less than any meter's.
const (
	slackKW      = 0.02
	slackKWh     = 0.02
	slackShare   = 1e-4
	slackVoltage = 2e-5
	slackCapKWh  = 0.5
)

// Replay audits a plan.
func Replay(c *study.Case, p *plan.Plan) *Report { return replay(c, p, true) }

// ReplayInOwnModel audits a plan in the case's network model alone, and leaves Exact empty.
func ReplayInOwnModel(c *study.Case, p *plan.Plan) *Report { return replay(c, p, false) }

func replay(c *study.Case, p *plan.Plan, checkExact bool) *Report {
	c = c.WithSwitching(p.Switched)
	r := &Report{PeakKW: make([]float64, c.Years), UnservedKWh: make([]float64, c.Years), Exact: NetworkCheck{VMin: math.Inf(1)}}
	r.Years, r.Relief = make([]ByCause, c.Years), map[int]Relief{}
	r.Interrupted, r.TieHours = map[int][]Interruption{}, map[int][]float64{}
	r.Faults, r.Costs = append(CheckBuilds(c, p), checkBuildLimits(c, p)...), InvestmentCosts(c, p)
	networks := Networks(c, p.Lines)
	for _, bundle := range c.Bundles() {
		var days []*dayReplay
		for k := range bundle.Days {
			i, day, network := bundle.First+k, &bundle.Days[k], networks[bundle.Year()-1]
			d := &dayReplay{Report: r, c: network.c, network: network, day: day, dispatch: p.Dispatch[i], sizes: plan.Sizes(c, p.Builds, day.Year), units: plan.Units(c, p.Units, day.Year)}
			r.Days, days = append(r.Days, DayReport{Breaches: -r.Faults.Count()}), append(days, d)
			d.checkAssets()
			for step := range day.Steps {
				d.checkNetwork(step, checkExact)
			}
			r.Days[i].Breaches += r.Faults.Count()
		}
		if bundle.Tied {
			r.Schedules = append(r.Schedules, settle(c, days))
		}
	}
	for y, unserved := range r.UnservedKWh {
		r.Years[y][ForPeak] = c.PeakPerKW * r.PeakKW[y]
		r.Costs[Peak] += c.PeakPerKW * r.PeakKW[y] * c.Running(y+1)
		if most := c.UnservedCapKWh(y + 1); unserved > most+slackCapKWh {
			r.Faults.add("eens_max_kwh", unserved-most, func() string {
				return fmt.Sprintf("%s kWh go unserved in year %d, against a cap of %s kWh", study.Figure(unserved), y+1, study.Figure(most))
			})
		}
	}
	return r
}

type dayReplay struct {
	*Report
	c        *study.Case
	day      *study.Day
	dispatch plan.Dispatch
	sizes    []plan.Size
	units    []float64 // by generator
	network  *Network
	track    track
}

// pay adds a cost that is met each time that the day occurs.
func (d *dayReplay) pay(item Item, cause Cause, cost float64) {
	d.blame(cause, cost)
	d.Costs[item] += cost * d.day.Weight() * d.c.Running(d.day.Year)
}

func when(day *study.Day, step int) string {
	return fmt.Sprintf("in %s, at %s", day.Label(), study.Clock(day.Hour(step)))
}

// need records a fault unless the value is within its range.
func (d *dayReplay) need(least, value, most, slack float64, rule, asset string, step int) {
	if !(least-value <= slack && value-most <= slack) {
		d.Faults.add(rule, max(least-value, value-most), func() string {
			return fmt.Sprintf("%s of %s is %s, outside %s to %s, %s", rule, asset, study.Figure(value), study.Figure(least), study.Figure(most), when(d.day, step))
		})
	}
}

func ownMethod(c *study.Case) powerflow.Method {
	if c.AC {
		return powerflow.Exact
	}
	return powerflow.Lossless
}

func (d *dayReplay) checkNetwork(step int, checkExact bool) {
	own := d.network.Solve(ownMethod(d.c), d.day, step, d.dispatch[step])
	own.check(!d.c.AC, &d.Faults)
	if exact := own; checkExact {
		if !d.c.AC {
			exact = d.network.Solve(powerflow.Exact, d.day, step, d.dispatch[step])
		}
		exact.check(false, &d.Exact.Violations)
		exact.widen(&d.Exact)
	}

	d.checkForming(own)
	d.noteTies(own)
	if d.c.ImbalancePerKWh > 0 {
		d.follow(own)
	}

	importKW, hours := real(own.Grid.Power), d.day.StepHours()
	for _, s := range d.c.Substations {
		power, _ := own.supply(s.Bus)
		d.need(real(power), d.dispatch.Find(step, plan.Asset{Kind: plan.Grid, Index: s.Bus}).KW, real(power), slackKW, "import", "the grid", step)
	}
	if d.c.HasTapChanger() {
		if voltage := plan.RootVoltage(d.c, d.dispatch[step]); math.Abs(voltage-d.c.NearestTap(voltage)) > slackVoltage {
			d.Faults.add("tap_changer", 0, func() string {
				return fmt.Sprintf("the tap changer cannot give %.4f p.u., as it does %s", voltage, when(d.day, step))
			})
		}
	}
	if peak := &d.PeakKW[d.day.Year-1]; d.day.Weight() > 0 {
		*peak = max(*peak, importKW)
	}
	if d.c.VoltageWeight > 0 {
		d.VoltageTerm += d.c.VoltageWeight * hours * own.squaredDeviation() * d.day.Weight() * d.c.Running(d.day.Year)
	}
	if d.c.UpgradeCosts.Given() {
		d.noteRelief(own)
	}
	d.splitTrade(step, importKW)
	if importKW > 0 {
		d.pay(Import, ForLosses, hours*importKW*d.day.Price(step))
		d.pay(Emissions, ForEmissions, hours*importKW*d.c.GridCO2PerKWh*d.c.CO2Price(d.day.Year))
	} else {
		d.pay(Export, ForLosses, hours*importKW*d.day.Price(step)*d.c.ExportPriceShare)
	}
}
