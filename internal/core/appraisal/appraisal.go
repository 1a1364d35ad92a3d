// Package appraisal makes the business case for one plan against another, from their audits alone.
//
// The saving is split by cause so that it adds up. Upgrades that the plan puts off are valued beside it, after
// Damavandi et al., and the two together are laid out as a cash flow.
package appraisal

import (
	"math"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/money"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Side is a plan and its audit.
type Side struct {
	Plan  *plan.Plan
	Audit *audit.Report
}

// NewSide audits a plan.
func NewSide(c *study.Case, p *plan.Plan) *Side { return &Side{p, audit.ReplayInOwnModel(c, p)} }

// Appraisal is what a plan gains against another. A figure that does not exist is null.
type Appraisal struct {
	Saving float64            `json:"saving"`
	Split  map[string]float64 `json:"split"`
	// Deferral is the value of those Upgrades that are credited as a deferral.
	Deferral float64   `json:"deferral"`
	Upgrades []Upgrade `json:"upgrades,omitzero"`

	NPV               float64  `json:"npv"`
	IRR               *float64 `json:"irr"`
	Payback           *int     `json:"payback_years"`
	DiscountedPayback *int     `json:"discounted_payback_years"`
	CashFlow          []Cash   `json:"cash_flow"`
}

// Cash is the flow at the end of a year; year 0 ends as the study starts.
type Cash struct {
	Year int `json:"year"`
	money.Flow
	Net          float64 `json:"net"`
	PresentValue float64 `json:"present_value"`
}

// Part is one part of a saving: its key in Split, and its label for people.
type Part struct {
	Key, Label string
	saved      func(c *study.Case, own, other *audit.Report) float64
}

// Parts lists the parts in the order in which they are shown.
var Parts = []Part{
	{"arbitrage", "Arbitrage", running(audit.ForArbitrage)},
	{"losses", "Losses", running(audit.ForLosses)},
	{"curtailment", "Curtailment", running(audit.ForCurtailment)},
	{"new_generation", "New generation", running(audit.ForNewGeneration)},
	{"redispatch", "Running of generators", running(audit.ForRedispatch)},
	{"export_discount", "Discount on export", running(audit.ForExportDiscount)},
	{"data_centres", "Data centres' draw", running(audit.ForDataCentres)},
	{"unserved", "Unserved energy", running(audit.ForUnserved)},
	{"resilience", "Resilience", running(audit.ForResilience)},
	{"imbalance", "Imbalance", running(audit.ForImbalance)},
	{"emissions", "Emissions", running(audit.ForEmissions)},
	{"peak", "Peak charge", running(audit.ForPeak)},
	{"wear", "Battery wear", running(audit.ForWear)},
	owning(audit.Purchases), owning(audit.Replacements), owning(audit.Upkeep), owning(audit.Salvage),
}

func running(cause audit.Cause) func(*study.Case, *audit.Report, *audit.Report) float64 {
	return func(c *study.Case, own, other *audit.Report) (saved float64) {
		for y := range own.Years {
			saved += (other.Years[y][cause] - own.Years[y][cause]) * c.Running(y+1)
		}
		return saved
	}
}

func owning(item audit.Item) Part {
	name := audit.ItemNames[item]
	return Part{name.Key, name.Label, func(_ *study.Case, own, other *audit.Report) float64 { return other.Costs[item] - own.Costs[item] }}
}

// New appraises a plan against another.
func New(c *study.Case, own, other *Side) *Appraisal {
	a := &Appraisal{Saving: other.Audit.Costs.Total() - own.Audit.Costs.Total(), Split: map[string]float64{}, Upgrades: upgrades(c, own, other)}
	for _, part := range Parts {
		a.Split[part.Key] = part.saved(c, own.Audit, other.Audit)
	}
	ledger := newLedger(c, own, other)
	for _, u := range a.Upgrades {
		if u.CreditedAs == AsDeferral {
			a.Deferral += u.Value
			ledger.Payments = append(ledger.Payments, money.Payment{Amount: -u.Cost, Year: due(c, u.YearWithout)}, money.Payment{Amount: u.Cost, Year: due(c, u.YearWith)})
		}
	}
	a.NPV = a.Saving + a.Deferral
	flows := ledger.Flows(c.Horizon)
	for year, f := range flows {
		a.CashFlow = append(a.CashFlow, Cash{year, f, f.Net(), f.Net() * c.Discounting(year)})
	}
	if rate, exists := ledger.Return(c.Horizon); exists && a.Moves() {
		a.IRR = &rate
	}
	payback := func(rate float64) *int {
		if year, reached := money.Payback(flows, rate); reached && a.Moves() {
			return &year
		}
		return nil
	}
	a.Payback, a.DiscountedPayback = payback(0), payback(c.Discount)
	return a
}

// Moves reports whether any money flows.
func (a *Appraisal) Moves() bool {
	return slices.ContainsFunc(a.CashFlow, func(c Cash) bool {
		return math.Abs(c.Investment)+math.Abs(c.Operation)+math.Abs(c.Deferral) >= 0.005
	})
}

func newLedger(c *study.Case, own, other *Side) *money.Ledger {
	ledger := &money.Ledger{Gains: make([]float64, c.Years), Purchases: audit.Bought(c, own.Plan)}
	for y := range ledger.Gains {
		for cause, cost := range own.Audit.Years[y] {
			ledger.Gains[y] += other.Audit.Years[y][cause] - cost
		}
	}
	for _, p := range audit.Bought(c, other.Plan) {
		if both := slices.IndexFunc(ledger.Purchases, p.Equals); both >= 0 {
			ledger.Purchases = slices.Delete(ledger.Purchases, both, both+1)
			continue
		}
		p.Price, p.Upkeep = -p.Price, -p.Upkeep
		ledger.Purchases = append(ledger.Purchases, p)
	}
	return ledger
}
