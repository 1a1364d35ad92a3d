package feeder

import "gridwright/internal/core/lp"

// manySites is how many sites of one name are searched as a crowd, and not one by one.
const manySites = 8

// Total counts one year's units, or steps of size, over all the sites of one name.
type Total struct {
	Var   lp.Var
	Sites lp.Expr
}

// AddTotals adds them where the sites are many. Those are often nearly alike, and then branching on a total moves the
// bound, where branching on one site only moves the fraction to its neighbour.
func (inv *Investment) AddTotals(m *lp.Model) (totals []Total) {
	type kind struct{ name, of string }
	for y := 0; y < inv.c.Years && (y == 0 || !inv.c.BuildFirstYearOnly); y++ {
		var kinds []kind
		sums := map[kind]lp.Expr{}
		count := func(k kind, e lp.Expr) {
			if len(e.Terms) == 0 || m.Integer[e.Terms[0].Var] == 0 {
				return
			}
			if _, known := sums[k]; !known {
				kinds = append(kinds, k)
			}
			sums[k] = sums[k].Plus(e.Terms[0].Var.Expr())
		}
		for i, years := range inv.sites {
			if s := &inv.c.Storage[i]; years != nil {
				if count(kind{s.Name, "batteries"}, years[y].units); s.Continuous {
					count(kind{s.Name, "power"}, years[y].powerKW)
					count(kind{s.Name, "energy"}, years[y].energyKWh)
				}
			}
		}
		for i, years := range inv.units {
			count(kind{inv.c.Generators[i].Name, "generators"}, years[y])
		}
		for _, k := range kinds {
			if len(sums[k].Terms) >= manySites {
				total := Total{m.Whole(0, lp.Infinity), sums[k]}
				m.Equal(total.Var.Expr(), total.Sites)
				totals = append(totals, total)
			}
		}
	}
	return totals
}
