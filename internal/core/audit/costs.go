package audit

import (
	"gridwright/internal/core/money"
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

// Bought lists what a plan buys.
func Bought(c *study.Case, p *plan.Plan) (bought []money.Purchase) {
	buy := func(price, upkeep float64, year, lifetime int, trend money.Trend) {
		bought = append(bought, money.Purchase{Price: price, Upkeep: upkeep, Year: year, Lifetime: lifetime, Trend: trend})
	}
	for _, b := range p.Builds {
		s := &c.Storage[b.Site]
		buy(float64(b.Units)*s.Cost+b.EnergyKWh*s.CostPerKWh, float64(b.Units)*s.UpkeepPerYear, b.Year, s.LifetimeYears, s.CostTrend)
		buy(b.PowerKW*s.CostPerKW, b.PowerKW*s.UpkeepPerKWYear, b.Year, s.PowerLifetimeYears, s.CostTrend)
	}
	for _, b := range p.Units {
		g := &c.Generators[b.Generator]
		buy(float64(b.Units)*g.Cost, float64(b.Units)*g.UpkeepPerYear, b.Year, g.LifetimeYears, nil)
	}
	for _, b := range p.Lines {
		l := &c.Lines[b.Line]
		buy(l.Cost, l.UpkeepPerYear, b.Year, l.LifetimeYears, nil)
	}
	return bought
}

// InvestmentCosts is the present value of buying, renewing and keeping what a plan builds.
func InvestmentCosts(c *study.Case, p *plan.Plan) Costs {
	var costs Costs
	for _, b := range Bought(c, p) {
		w := c.BuyOn(b.Trend, b.Year, b.Lifetime)
		costs[Purchases] += b.Price * w.Purchase
		costs[Replacements] += b.Price * w.Replacement
		costs[Salvage] += b.Price * w.Salvage
		costs[Upkeep] += b.Upkeep * c.Upkeep(b.Year)
	}
	return costs
}
