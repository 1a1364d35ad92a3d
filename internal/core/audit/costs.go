package audit

import (
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Item is one line of the cost breakdown.
type Item int

// The items, in the order in which they are shown. Credits are negative.
const (
	Purchases Item = iota
	Replacements
	Salvage
	Upkeep
	Import
	Export
	Generation
	Emissions
	Wear
	StoredEnergy
	Backup
	Unserved
	Imbalance
	Offset
	Peak
	items
)

// ItemNames holds each item's key in result.json, and its label for people.
var ItemNames = [items]struct{ Key, Label string }{
	Purchases:    {"purchases", "Purchases"},
	Replacements: {"replacements", "Replacements"},
	Salvage:      {"salvage", "Salvage value"},
	Upkeep:       {"upkeep", "Upkeep"},
	Import:       {"import", "Imported energy"},
	Export:       {"export", "Exported energy"},
	Generation:   {"generation", "Generators' running cost"},
	Emissions:    {"emissions", "CO₂"},
	Wear:         {"wear", "Battery wear"},
	StoredEnergy: {"stored_energy", "Charge used up by the day's end"},
	Backup:       {"backup", "Backup credit"},
	Unserved:     {"unserved", "Unserved energy"},
	Imbalance:    {"imbalance", "Departures from the dispatch plan"},
	Offset:       {"offset", "The plan's offset from the forecast"},
	Peak:         {"peak", "Peak charge"},
}

// Costs is a breakdown by item.
type Costs [items]float64

// Total adds the items up.
func (c Costs) Total() float64 {
	total := 0.0
	for _, cost := range c {
		total += cost
	}
	return total
}

// Weighted adds the items up, each times its weight.
func (c Costs) Weighted(w study.Weights) (total float64) {
	for item, cost := range c {
		switch Item(item) {
		case Purchases, Replacements, Salvage:
			total += w.Investment * cost
		case Upkeep:
			total += w.Upkeep * cost
		case Emissions:
			total += w.Emissions * cost
		case Unserved, Backup:
			total += w.Unserved * cost
		default:
			total += w.Energy * cost
		}
	}
	return total
}

// InvestmentCosts is the present value of buying, renewing and keeping what a plan builds.
func InvestmentCosts(c *study.Case, p *plan.Plan) Costs {
	var costs Costs
	buy := func(price float64, year, lifetime int) {
		w := c.Buy(year, lifetime)
		costs[Purchases] += price * w.Purchase
		costs[Replacements] += price * w.Replacement
		costs[Salvage] += price * w.Salvage
	}
	for _, b := range p.Builds {
		s := &c.Storage[b.Site]
		buy(float64(b.Units)*s.Cost+b.EnergyKWh*s.CostPerKWh, b.Year, s.LifetimeYears)
		buy(b.PowerKW*s.CostPerKW, b.Year, s.PowerLifetimeYears)
		costs[Upkeep] += (float64(b.Units)*s.UpkeepPerYear + b.PowerKW*s.UpkeepPerKWYear) * c.Upkeep(b.Year)
	}
	for _, b := range p.Units {
		g := &c.Generators[b.Generator]
		buy(float64(b.Units)*g.Cost, b.Year, g.LifetimeYears)
		costs[Upkeep] += float64(b.Units) * g.UpkeepPerYear * c.Upkeep(b.Year)
	}
	for _, b := range p.Lines {
		l := &c.Lines[b.Line]
		buy(l.Cost, b.Year, l.LifetimeYears)
		costs[Upkeep] += l.UpkeepPerYear * c.Upkeep(b.Year)
	}
	return costs
}
