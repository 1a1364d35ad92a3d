package audit

import (
	"fmt"
	"math"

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

// InvestmentCosts is the present value of buying, renewing and keeping these builds.
func InvestmentCosts(c *study.Case, builds []plan.Build) Costs {
	var costs Costs
	for _, b := range builds {
		s := &c.Storage[b.Site]
		buy := func(price float64, lifetime int) {
			w := c.Buy(b.Year, lifetime)
			costs[Purchases] += price * w.Purchase
			costs[Replacements] += price * w.Replacement
			costs[Salvage] += price * w.Salvage
		}
		buy(float64(b.Units)*s.Cost+b.EnergyKWh*s.CostPerKWh, s.LifetimeYears)
		buy(b.PowerKW*s.CostPerKW, s.PowerLifetimeYears)
		costs[Upkeep] += (float64(b.Units)*s.UpkeepPerYear + b.PowerKW*s.UpkeepPerKWYear) * c.Upkeep(b.Year)
	}
	return costs
}

// CheckBuilds lists the rules that these builds break.
func CheckBuilds(c *study.Case, builds []plan.Build) (faults Findings) {
	unitsAtSite, unitsAtBus := map[int]int{}, map[int]int{}
	for _, b := range builds {
		s := &c.Storage[b.Site]
		need := func(ok bool, rule string) {
			if !ok {
				faults.add(rule, 0, func() string {
					return fmt.Sprintf("%s at bus %s, built in year %d, breaks %s", s.Name, c.Buses[s.Bus].Name, b.Year, rule)
				})
			}
		}
		unitsAtSite[b.Site] += b.Units
		unitsAtBus[s.Bus] += b.Units
		need(s.Candidate, "status")
		need(b.Units > 0 && unitsAtSite[b.Site] <= s.MaxUnits, "max_units")
		need(!c.OneStoragePerBus || unitsAtBus[s.Bus] <= 1, "one_storage_per_bus")
		need(b.Year == 1 || !c.BuildFirstYearOnly && b.Year > 1 && b.Year <= c.Years, "build_years")
		if s.Continuous {
			need(b.PowerKW <= s.PowerKW+slackKW && isMultiple(b.PowerKW, s.StepKW), "power_kw")
			need(b.EnergyKWh <= s.EnergyKWh+slackKWh && isMultiple(b.EnergyKWh, s.StepKWh), "energy_kwh")
			need(b.EnergyKWh >= s.MinHours*b.PowerKW-slackKWh, "min_hours")
		} else {
			need(math.Abs(b.PowerKW-float64(b.Units)*s.PowerKW) <= slackKW, "power_kw")
			need(math.Abs(b.EnergyKWh-float64(b.Units)*s.EnergyKWh) <= slackKWh, "energy_kwh")
		}
	}
	return faults
}

func isMultiple(size, step float64) bool {
	return step == 0 || math.Abs(math.Remainder(size, step)) <= 1e-4*step
}
