package audit

import (
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

const tooEarly = "earliest_year or decisions.csv"

// CheckBuilds lists the rules that a plan's builds break.
func CheckBuilds(c *study.Case, p *plan.Plan) Findings {
	c = c.WithSwitching(p.Switched)
	return slices.Concat(checkBatteries(c, p.Builds), checkUnits(c, p.Units), checkLines(c, p.Lines), checkSwitching(c, p.Lines))
}

func checkUnits(c *study.Case, builds []plan.UnitBuild) (faults Findings) {
	units := map[int]int{}
	for _, b := range builds {
		g := &c.Generators[b.Generator]
		need := func(ok bool, rule string) {
			if !ok {
				faults.add(rule, 0, func() string {
					return fmt.Sprintf("%s at bus %s, built in year %d, breaks %s", g.Name, c.Buses[g.Bus].Name, b.Year, rule)
				})
			}
		}
		units[b.Generator] += b.Units
		need(g.Candidate, "status")
		need(b.Year >= g.EarliestYear, tooEarly)
		need(b.Units > 0 && units[b.Generator] <= g.MaxUnits, "max_units")
		need(mayBuildIn(c, b.Year), "build_years")
	}
	return faults
}

func checkSwitching(c *study.Case, builds []plan.LineBuild) (faults Findings) {
	for y, switched := range c.Switched {
		for _, i := range switched {
			l := &c.Lines[i]
			built := slices.ContainsFunc(builds, func(b plan.LineBuild) bool { return b.Line == i && b.Year <= y+1 })
			if l.Candidate && !(c.IsTie(l) && built) || !l.Candidate && !l.Switchable {
				faults.add("switchable", 0, func() string { return fmt.Sprintf("line %s cannot be switched in year %d", l.Name, y+1) })
			}
		}
		if network := c.InYear(y + 1); len(network.Trees(nil)[0]) != len(c.Trees(nil)[0]) || countClosed(network) != countClosed(c) {
			faults.add("radial", 0, func() string {
				return fmt.Sprintf("the closed lines of year %d are not a tree that reaches every bus", y+1)
			})
		}
	}
	return faults
}

func countClosed(c *study.Case) (closed int) {
	for i := range c.Lines {
		if !c.Lines[i].Open {
			closed++
		}
	}
	return closed
}

func mayBuildIn(c *study.Case, year int) bool {
	return year == 1 || !c.BuildFirstYearOnly && year > 1 && year <= c.Years
}

func checkBatteries(c *study.Case, builds []plan.Build) (faults Findings) {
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
		need(b.Year >= s.EarliestYear, tooEarly)
		need(b.Units > 0 && unitsAtSite[b.Site] <= s.MaxUnits, "max_units")
		need(!c.OneStoragePerBus || unitsAtBus[s.Bus] <= 1, "one_storage_per_bus")
		need(mayBuildIn(c, b.Year), "build_years")
		if s.Continuous {
			need(b.PowerKW <= s.PowerKW+slackKW && isMultiple(b.PowerKW, s.StepKW), "power_kw")
			need(b.EnergyKWh <= s.EnergyKWh+slackKWh && isMultiple(b.EnergyKWh, s.StepKWh), "energy_kwh")
			need(b.EnergyKWh >= s.MinHours*b.PowerKW-slackKWh, "min_hours")
			need(b.PowerKW >= s.MinKW-slackKW, "min_power_kw")
			need(b.EnergyKWh >= s.MinKWh-slackKWh, "min_energy_kwh")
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

func checkLines(c *study.Case, builds []plan.LineBuild) (faults Findings) {
	upgraded, connections := map[int]bool{}, make([]int, c.Years+1)
	for _, b := range builds {
		l := &c.Lines[b.Line]
		need := func(ok bool, rule string) {
			if !ok {
				faults.add(rule, 0, func() string { return fmt.Sprintf("line %s, built in year %d, breaks %s", l.Name, b.Year, rule) })
			}
		}
		need(l.Candidate, "status")
		need(b.Year >= l.EarliestYear, tooEarly)
		if c.IsTie(l) {
			need(mayBuildIn(c, b.Year), "build_years")
			continue
		}
		if l.Replaces >= 0 {
			need(mayBuildIn(c, b.Year), "build_years")
			need(!upgraded[l.Replaces], "the rule of one upgrade a line")
			upgraded[l.Replaces] = true
			continue
		}
		due := max(c.Buses[l.From].ConnectYear, c.Buses[l.To].ConnectYear)
		need(b.Year == due && due <= c.Years, "connect_year")
		connections[min(due, c.Years)]++
	}
	for year := 1; year <= c.Years && faults == nil; year++ {
		fed := map[int]bool{}
		for _, branch := range plan.Network(c, builds, year).Trees(nil)[0] {
			fed[branch.Bus] = true
		}
		for i, bus := range c.Buses {
			if bus.ConnectYear != year {
				continue
			}
			if connections[year]--; !fed[i] {
				faults.add("connect_year", 0, func() string { return fmt.Sprintf("new bus %s is not connected in year %d", bus.Name, year) })
			}
		}
		if connections[year] > 0 {
			faults.add("radial", 0, func() string { return fmt.Sprintf("the connections of year %d close a loop", year) })
		}
	}
	return faults
}
