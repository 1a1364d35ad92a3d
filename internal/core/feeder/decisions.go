package feeder

import (
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/study"
)

// from returns the most units that can stand in a year, of something that cannot be built before another.
func from(earliestYear, year, most int) float64 {
	if year < earliestYear {
		return 0
	}
	return float64(most)
}

// limitBuilds adds the budgets, the builds that are forced, and the limits on sites.
func (inv *Investment) limitBuilds(m *lp.Model) {
	for y, spent := range inv.spent {
		if budget := inv.c.Budget(y + 1); limited(budget) {
			scale := 1e3 / max(budget, 1e3) // of a size that suits the solver
			m.AtMost(spent.Times(scale), lp.Constant(budget*scale))
		}
	}
	for _, f := range inv.c.Forced {
		inv.force(m, f)
	}
	if limited(inv.c.MaxSites) || inv.c.Avoided != nil {
		inv.limitSites(m)
	}
}

func (inv *Investment) force(m *lp.Model, f study.Forced) {
	var total standing
	y, w := f.Year-1, inv.wiring
	for _, site := range f.Sites {
		total.units.Add(inv.sites[site][y].units, 1)
		total.powerKW.Add(inv.sites[site][y].powerKW, 1)
		total.energyKWh.Add(inv.sites[site][y].energyKWh, 1)
	}
	for _, generator := range f.Generators {
		total.units.Add(inv.units[generator][y], 1)
	}
	for i, stands := range inv.lines[y] {
		if r := i - len(w.upgrades); r < 0 && slices.Contains(f.Lines, w.upgrades[i]) || r >= 0 && w.routes[r].builds() && slices.Contains(f.Lines, w.routes[r].Line) {
			total.units.Add(stands, 1)
		}
	}
	if m.AtMost(lp.Constant(f.Units), total.units); f.Sites != nil {
		m.AtMost(lp.Constant(f.PowerKW), total.powerKW)
		m.AtMost(lp.Constant(f.EnergyKWh), total.energyKWh)
	}
}

// limitSites counts the buses at which anything is built:
//
//	units ≤ max_units used      Σ used ≤ max_sites      Σ used < the size of a set that is avoided, over that set
func (inv *Investment) limitSites(m *lp.Model) {
	c, used := inv.c, make([]lp.Expr, len(inv.c.Buses))
	use := func(bus int, units lp.Expr, most int) {
		if most == 0 {
			return
		}
		if used[bus].Terms == nil {
			v := m.Whole(0, 1)
			inv.Choices, used[bus] = append(inv.Choices, Choice{Var: v}), v.Expr()
		}
		m.AtMost(units, used[bus].Times(float64(most)))
	}
	for i, years := range inv.sites {
		if years != nil {
			use(c.Storage[i].Bus, years[c.Years-1].units, mostUnits(c, &c.Storage[i]))
		}
	}
	for i, years := range inv.units {
		if g := &c.Generators[i]; g.Candidate {
			use(g.Bus, years[c.Years-1], c.MostUnits(g))
		}
	}
	if limited(c.MaxSites) {
		m.AtMost(lp.Sum(used...), lp.Constant(c.MaxSites))
	}
	for _, buses := range c.Avoided {
		var count lp.Expr
		for _, bus := range buses {
			count.Add(used[bus], 1)
		}
		m.AtMost(count, lp.Constant(float64(len(buses)-1)))
	}
}
