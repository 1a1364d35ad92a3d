package study

import (
	"fmt"
	"math"
	"slices"
)

// UpgradeCosts holds the works that a plan may put off. Those that cost 0 are not looked at.
type UpgradeCosts struct {
	Feeder                     []float64 // one value, or one for each of Feeders
	Substation, Upstream       float64
	SubstationKVA, UpstreamKVA float64 // beyond which each is due
	LoadMargin                 float64
}

// Given reports whether there is any deferral to value.
func (u *UpgradeCosts) Given() bool { return u.Substation+u.Upstream+slices.Max(u.Feeder) > 0 }

// Feeders lists the existing lines that leave the substation, closed or switchable. Each heads one feeder.
func (c *Case) Feeders() (lines []int) {
	for i := range c.Lines {
		if l := &c.Lines[i]; (c.IsSubstation(l.From) || c.IsSubstation(l.To)) && !l.Candidate && !l.Inner && (!l.Open || l.Switchable) {
			lines = append(lines, i)
		}
	}
	return lines
}

func upgradeCostsFrom(s record) UpgradeCosts {
	u := UpgradeCosts{Feeder: s.numbers("feeder_upgrade_cost"), Substation: s.number("substation_upgrade_cost"), Upstream: s.number("upstream_upgrade_cost"),
		SubstationKVA: s.numberOr("substation_firm_kva", s.numberOr("grid_rating_kva", math.Inf(1))), UpstreamKVA: s.numberOr("upstream_firm_kva", math.Inf(1)),
		LoadMargin: s.number("extreme_load_margin")}
	s.require(u.Substation == 0 || !math.IsInf(u.SubstationKVA, 1), "substation_upgrade_cost", "nothing says at what load the substation needs its upgrade.", "Set substation_firm_kva.")
	s.require(u.Upstream == 0 || !math.IsInf(u.UpstreamKVA, 1), "upstream_upgrade_cost", "nothing says at what load the upstream line needs its upgrade.", "Set upstream_firm_kva.")
	return u
}

func (r *reader) checkFeederCosts(settings record) {
	var names []string
	for _, line := range r.c.Feeders() {
		names = append(names, r.c.Lines[line].Name)
	}
	given := len(r.c.UpgradeCosts.Feeder)
	settings.require(given == 1 || given == len(names), "feeder_upgrade_cost",
		fmt.Sprintf("there are %d costs, but %s the substation: %s.", given, Count(len(names), "line leaves", "lines leave"), ListNames(names, 8)),
		"Give one cost for all, or one for each in that order, with no spaces within a number.")
}

// scaleBatteryPrices applies battery_price_factor.
func (r *reader) scaleBatteryPrices() {
	for i := range r.c.Storage {
		s, factor := &r.c.Storage[i], r.c.BatteryPriceFactor
		s.Cost, s.CostPerKW, s.CostPerKWh = factor*s.Cost, factor*s.CostPerKW, factor*s.CostPerKWh
	}
}
