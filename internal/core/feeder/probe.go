package feeder

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
)

// probe is one battery on its own, trading at a day's nodal prices. What it earns is the most that the site could
// lower the day's objective by, and it earns in proportion to its size, so its slopes are the cut's.
type probe struct {
	session lp.Session
	m       *lp.Model
	battery *battery
	size    plan.Size
}

type probeKey struct{ row, steps int }

// appraisal is a probe's result, which holds for any site of the same kind at the same prices.
type appraisal struct {
	row    int
	prices []float64
	slopes plan.Size
}

// valueEmptySites fills in the slopes of the sites that the program left out.
func (r *refinement) valueEmptySites(capacity, slopes Capacity) error {
	prices := r.nodalPrices(r.solution)
	var done []appraisal
	for site := range r.c.Storage {
		s := &r.c.Storage[site]
		if capacity.built(site) || s.MaxUnits == 0 {
			continue
		}
		a := appraisal{row: s.Row, prices: make([]float64, 0, 2*r.day.Steps)}
		for t := range r.day.Steps {
			a.prices = append(a.prices, prices.kw[t][s.Bus], prices.kvar[t][s.Bus])
		}
		if i := slices.IndexFunc(done, a.sameAs); i >= 0 {
			a = done[i]
		} else if err := r.appraise(&a, site, capacity); err != nil {
			return err
		} else {
			done = append(done, a)
		}
		slopes[2*site], slopes[2*site+1] = a.slopes.PowerKW, a.slopes.EnergyKWh
	}
	return nil
}

func (a *appraisal) sameAs(other appraisal) bool {
	return a.row == other.row && slices.EqualFunc(a.prices, other.prices, func(x, y float64) bool { return math.Abs(x-y) <= 1e-12 })
}

func (r *refinement) appraise(a *appraisal, site int, capacity Capacity) error {
	p := r.probeFor(site, r.likelySize(site, capacity))
	b := p.battery
	p.m.TakeObjective()
	b.pay(p.m, r.c, r.day, r.weight)
	for t := range r.day.Steps {
		p.m.Pay(b.kw[t], -a.prices[2*t])
		p.m.Pay(b.kvar[t], -a.prices[2*t+1])
		if r.backupRows != nil {
			p.m.Pay(b.backup[t].Expr(), -r.solution.Duals[r.backupRows[t]])
		}
	}
	s, err := p.session.Solve(p.m, nil, lp.Infinity)
	if err != nil {
		return err
	}
	if s.Status != lp.Optimal {
		return errUnsettled
	}
	slopes := p.m.Slopes(s)
	a.slopes = plan.Size{PowerKW: slopes[b.power.Terms[0].Var], EnergyKWh: slopes[b.rating.Terms[0].Var]}
	return nil
}

// likelySize picks the shape of battery for which the slopes are exact. For any other shape they overstate its worth.
func (r *refinement) likelySize(site int, capacity Capacity) plan.Size {
	s := &r.c.Storage[site]
	hours := s.EnergyKWh / s.PowerKW
	if s.Continuous {
		var built plan.Size
		for other := range r.c.Storage {
			if r.c.Storage[other].Row == s.Row {
				built.PowerKW += capacity.size(other).PowerKW
				built.EnergyKWh += capacity.size(other).EnergyKWh
			}
		}
		if hours = max(hours, s.MinHours); built.PowerKW > 0 && built.EnergyKWh > 0 {
			hours = min(built.EnergyKWh/built.PowerKW, 1000)
		}
	}
	return plan.Size{PowerKW: 100, EnergyKWh: 100 * hours}
}

func (r *refinement) probeFor(site int, size plan.Size) *probe {
	key := probeKey{r.c.Storage[site].Row, r.day.Steps}
	p := r.feeder.probes[key]
	if p == nil {
		p = &probe{session: lp.Session{Solver: r.feeder.solver}}
		r.feeder.probes[key] = p
	}
	if p.size != size {
		p.size, p.m = size, lp.NewModel()
		p.battery = newBattery(p.m, r.c, site, p.m.Parameter(size.PowerKW).Expr(), p.m.Parameter(size.EnergyKWh).Expr(), r.day)
		if p.battery.Circle {
			p.battery.keepWithinAllFaces(p.m, &r.c.Settings)
		}
	}
	return p
}
