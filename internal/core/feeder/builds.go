package feeder

import (
	"math"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
)

// ClosedSites returns the variables that would keep closed the continuous sites which a plan leaves empty. It returns
// nil if the plan has opened none.
func (inv *Investment) ClosedSites(values []float64) []lp.Var {
	var closed []lp.Var
	opened := false
	for i, years := range inv.sites {
		if !inv.c.Storage[i].Continuous {
			continue
		}
		if last := years[len(years)-1]; last.powerKW.At(values)+last.energyKWh.At(values) > dust {
			opened = true
		} else {
			closed = append(closed, last.powerKW.Terms[0].Var, last.energyKWh.Terms[0].Var)
		}
	}
	if !opened {
		return nil
	}
	return closed
}

// Builds lists the purchases of a plan that is whole, by year.
func (inv *Investment) Builds(values []float64) []plan.Build {
	var builds []plan.Build
	for y := range inv.c.Years {
		for i, years := range inv.sites {
			if years == nil {
				continue
			}
			added := years[y]
			if y > 0 {
				added = added.minus(years[y-1])
			}
			if units := int(math.Round(added.units.At(values))); units > 0 {
				builds = append(builds, plan.Build{Site: i, Year: y + 1, Units: units,
					Size: plan.Size{PowerKW: added.powerKW.At(values), EnergyKWh: added.energyKWh.At(values)}})
			}
		}
	}
	return builds
}

// Units lists the generators that a plan which is whole builds, by year.
func (inv *Investment) Units(values []float64) (builds []plan.UnitBuild) {
	for y := range inv.c.Years {
		for i, years := range inv.units {
			added := years[y].At(values)
			if y > 0 {
				added -= years[y-1].At(values)
			}
			if units := int(math.Round(added)); units > 0 && inv.c.Generators[i].Candidate {
				builds = append(builds, plan.UnitBuild{Generator: i, Year: y + 1, Units: units})
			}
		}
	}
	return builds
}

// Scant returns the variables that count the units of the sites at which a plan ends with fewer than these.
func (inv *Investment) Scant(values []float64, units float64) (scant []lp.Var) {
	check := func(last lp.Expr) {
		if len(last.Terms) > 0 && max(last.At(values), 0) < units {
			scant = append(scant, last.Terms[0].Var)
		}
	}
	for _, years := range inv.sites {
		if years != nil {
			check(years[len(years)-1].units)
		}
	}
	for _, years := range inv.units {
		check(years[len(years)-1])
	}
	return scant
}
