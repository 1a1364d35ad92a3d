package audit

import (
	"fmt"
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Spending is the price, in today's money, of what a plan first buys in each year.
func Spending(c *study.Case, p *plan.Plan) []float64 {
	spent := make([]float64, c.Years)
	for _, b := range Bought(c, p) {
		spent[b.Year-1] += b.Price * b.Trend.In(b.Year)
	}
	return spent
}

// checkBuildLimits lists the rules on a plan as a whole that it breaks. A baseline is free of them.
func checkBuildLimits(c *study.Case, p *plan.Plan) (faults Findings) {
	for y, spent := range Spending(c, p) {
		if budget := c.Budget(y + 1); spent > budget*(1+1e-6)+0.01 {
			faults.add("capital_budget", spent-budget, func() string {
				return fmt.Sprintf("the builds of year %d cost %s, against a budget of %s", y+1, study.Figure(spent), study.Figure(budget))
			})
		}
	}
	if sites := len(p.Sites(c)); float64(sites) > c.MaxSites {
		faults.add("max_sites", 0, func() string {
			return fmt.Sprintf("the plan builds at %d buses, against a limit of %g", sites, c.MaxSites)
		})
	}
	for _, f := range c.Forced {
		if units, size := standing(p, f); float64(units) < f.Units || size.PowerKW < f.PowerKW-slackKW || size.EnergyKWh < f.EnergyKWh-slackKWh {
			faults.add("decisions.csv", 0, func() string {
				return fmt.Sprintf("less of %s stands in year %d than row %d of decisions.csv forces", f.Asset, f.Year, f.Row)
			})
		}
	}
	return faults
}

func standing(p *plan.Plan, f study.Forced) (units int, size plan.Size) {
	for _, b := range p.Builds {
		if b.Year <= f.Year && slices.Contains(f.Sites, b.Site) {
			units, size.PowerKW, size.EnergyKWh = units+b.Units, size.PowerKW+b.PowerKW, size.EnergyKWh+b.EnergyKWh
		}
	}
	for _, b := range p.Units {
		if b.Year <= f.Year && slices.Contains(f.Generators, b.Generator) {
			units += b.Units
		}
	}
	for _, b := range p.Lines {
		if b.Year <= f.Year && slices.Contains(f.Lines, b.Line) {
			units++
		}
	}
	return units, size
}
