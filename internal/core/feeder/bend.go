package feeder

import (
	"math"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/study"
)

// Bend estimates how the cost of losses curves in one year's units of one name. Changing them adds about
//
//	PerResistance Σ r Δ²      over the lines, with Δ the change in all the units beyond a line
//
// to what a cut foresees. It only steers the search.
type Bend struct {
	PerResistance float64
	AtBus         []lp.Expr
}

// Bends returns one for each year and each name that has many sites.
func (inv *Investment) Bends() (bends []Bend) {
	c := inv.c
	for y := 0; y < c.Years && c.AC && (y == 0 || !c.BuildFirstYearOnly); y++ {
		places, sites := map[[2]string]int{}, []int{}
		var all []Bend
		add := func(kind [2]string, bus int, amount lp.Expr, squaredKVA func(*study.Day, int) float64) {
			if _, known := places[kind]; !known {
				places[kind], sites = len(all), append(sites, 0)
				all = append(all, Bend{inv.lossPrice(y+1, squaredKVA), make([]lp.Expr, len(c.Buses))})
			}
			all[places[kind]].AtBus[bus].Add(amount, 1)
			sites[places[kind]]++
		}
		// An asset that is dispatched is at its limit for about half the time.
		for i, years := range inv.sites {
			if years != nil {
				add([2]string{"storage", c.Storage[i].Name}, c.Storage[i].Bus, years[y].powerKW, func(*study.Day, int) float64 { return 0.5 })
			}
		}
		for i, years := range inv.units {
			if g := &c.Generators[i]; g.Candidate {
				add([2]string{"generator", g.Name}, g.Bus, years[y], func(d *study.Day, t int) float64 {
					return square(d.Available(g, t))*(1+square(g.KvarPerKW)) + 0.5*square(max(g.MaxKvar, -g.MinKvar))
				})
			}
		}
		for i, bend := range all {
			if sites[i] >= manySites {
				bends = append(bends, bend)
			}
		}
	}
	return bends
}

// lossPrice is the present value of the energy that a flow would lose in a resistance of 1, in the years that a build of
// this year stands for.
func (inv *Investment) lossPrice(year int, squaredKVA func(*study.Day, int) float64) (price float64) {
	for i := range inv.c.Days {
		d := &inv.c.Days[i]
		for t := 0; t < d.Steps && (d.Year == year || inv.c.BuildFirstYearOnly); t++ {
			price += d.Weight() * inv.c.Running(d.Year) * d.StepHours() * math.Abs(d.Price(t)) * squaredKVA(d, t)
		}
	}
	return price
}
