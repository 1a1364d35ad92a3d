package feeder

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// probe is one battery on its own, trading at a day's nodal prices. What it earns is the most that the site could
// lower the day's objective by, and it earns in proportion to its size, so its slopes are the cut's.
//
// It always gives as much reactive power as it can, so that needs no variable and the converter's rating no rows:
// active power comes in pieces, each of which takes away some of the reactive range.
type probe struct {
	session   lp.Session
	m         *lp.Model
	battery   *battery
	size      plan.Size
	surprises []study.Surprise
	kvar      []lp.Expr // by step: the most that it can give or take
	reduced   []float64 // scratch
}

type probeKey struct{ row, steps int }

// appraisal is a probe's result at one site's prices, by step for kW and then for kvar.
type appraisal struct {
	*probe
	prices   []float64
	solution *lp.Solution
}

// appraiser is what valuing empty sites needs of a solve, which it can outlive.
type appraiser struct {
	*Operator
	weight, tolerance float64
	prices            *nodalPrices
	backupPrices      []float64 // by step; nil if backup has no limit
}

func (r *refinement) appraiser() *appraiser {
	a := &appraiser{Operator: r.Operator, weight: r.weight, tolerance: r.Tolerance, prices: r.prices}
	for _, row := range r.backupRows {
		a.backupPrices = append(a.backupPrices, r.solution.Duals[row])
	}
	return a
}

// valueEmptySites fills in the slopes of the sites that the program left out. Neighbours have nearly the same prices,
// so few of them need a solve.
func (r *appraiser) valueEmptySites(capacity, slopes Capacity, stretch float64) error {
	builtKW := 0.0
	for site := range r.c.Storage {
		builtKW += capacity.size(site).PowerKW
	}
	for scenario := range r.day.Days {
		day := &r.day.Days[scenario]
		first, prices := scenario*day.Steps, make([]float64, 2*day.Steps)
		done := map[int][]appraisal{} // by row
		for site := range r.c.Storage {
			s := &r.c.Storage[site]
			if capacity.built(site) || !r.c.Offers(s) {
				continue
			}
			for t := range day.Steps {
				prices[2*t], prices[2*t+1] = r.prices.kw[first+t][s.Terminal], math.Abs(r.prices.kvar[first+t][s.Terminal])
			}
			// A plan that moved all its batteries, or built the largest, would be misjudged by no more than the tolerance.
			allowedPerKW := r.weight * r.day.Share(day) * r.tolerance / max(builtKW, LargestSize(r.c, s).PowerKW, 1)
			worth, doubtPerKW := nearest(done[s.Row], prices).at(prices)
			if doubtPerKW > allowedPerKW+1e-10 {
				a, err := r.appraise(r.probeFor(site, day, r.likelySize(s, capacity, stretch)), prices, day, first)
				if err != nil {
					return err
				}
				done[s.Row] = append(done[s.Row], a)
				worth, _ = a.at(prices)
			}
			slopes[2*site] += worth.PowerKW
			slopes[2*site+1] += worth.EnergyKWh
		}
	}
	return nil
}

func nearest(done []appraisal, prices []float64) (best *appraisal) {
	least := math.Inf(1)
	for i := range done {
		distance := 0.0
		for k, price := range done[i].prices {
			distance += math.Abs(price - prices[k])
		}
		if distance < least {
			best, least = &done[i], distance
		}
	}
	return best
}

// at returns slopes that hold at other prices, and by how much they may overstate the worth of each kW. Every variable
// that a price bears on has bounds, so the duals stay feasible, and only the reduced costs move. The dispatch stays
// feasible too, which gives the doubt.
func (a *appraisal) at(prices []float64) (slopes plan.Size, doubtPerKW float64) {
	if a == nil {
		return slopes, math.Inf(1)
	}
	a.reduced = append(a.reduced[:0], a.solution.ReducedCosts...)
	cost := a.solution.Objective
	for k, price := range prices {
		traded := a.battery.kw[k/2]
		if k%2 == 1 {
			traded = a.kvar[k/2]
		}
		for _, term := range traded.Terms {
			change := (a.prices[k] - price) * term.Coefficient
			a.reduced[term.Var] += change
			cost += change * a.solution.Values[term.Var]
		}
	}
	all := a.m.Slopes(&lp.Solution{ReducedCosts: a.reduced})
	slopes = plan.Size{PowerKW: all[a.battery.power.Terms[0].Var], EnergyKWh: all[a.battery.rating.Terms[0].Var]}
	return slopes, (cost - slopes.PowerKW*a.size.PowerKW - slopes.EnergyKWh*a.size.EnergyKWh) / a.size.PowerKW
}

func (r *appraiser) appraise(p *probe, prices []float64, day *study.Day, first int) (appraisal, error) {
	b := p.battery
	p.m.ClearObjective()
	b.pay(p.m, r.c, day, r.weight*r.day.Share(day))
	for t := range day.Steps {
		p.m.Pay(b.kw[t], -prices[2*t])
		p.m.Pay(p.kvar[t], -prices[2*t+1])
		if r.backupPrices != nil {
			p.m.Pay(b.backup[t].Expr(), -r.backupPrices[first+t])
		}
	}
	s, err := p.session.Solve(p.m, nil, lp.Infinity)
	if err == nil && s.Status != lp.Optimal {
		err = errUnsettled
	}
	return appraisal{p, slices.Clone(prices), s}, err
}

// likelySize picks the shape of battery for which the slopes are exact. For any other shape they overstate its worth.
func (r *appraiser) likelySize(s *study.Storage, capacity Capacity, stretch float64) plan.Size {
	hours := s.EnergyKWh / s.PowerKW
	if built := r.builtAlike(s, capacity); s.Continuous && built.EnergyKWh > 0 {
		hours = min(built.EnergyKWh/built.PowerKW, 1000)
	} else if s.Continuous {
		hours = stretch * max(hours, s.MinHours)
	}
	return plan.Size{PowerKW: 100, EnergyKWh: 100 * hours}
}

// builtAlike adds up the sites that come from the same row as this one.
func (o *Operator) builtAlike(s *study.Storage, capacity Capacity) (built plan.Size) {
	for other := range o.c.Storage {
		if o.c.Storage[other].Row == s.Row {
			built.PowerKW += capacity.size(other).PowerKW
			built.EnergyKWh += capacity.size(other).EnergyKWh
		}
	}
	return built
}

func (r *appraiser) probeFor(site int, day *study.Day, size plan.Size) *probe {
	key := probeKey{r.c.Storage[site].Row, day.Steps}
	p := r.feeder.probes[key]
	if p == nil {
		p = &probe{session: lp.Session{Solver: r.feeder.solver}}
		r.feeder.probes[key] = p
	}
	if surprises := r.c.Surprises(day, &r.c.Storage[site]); p.size != size || !slices.Equal(p.surprises, surprises) {
		p.size, p.surprises, p.m, p.kvar = size, surprises, lp.NewModel(), nil
		p.battery = newBattery(r.c, site, p.m.Parameter(size.PowerKW).Expr(), p.m.Parameter(size.EnergyKWh).Expr())
		p.addConverter(&r.c.Settings, day)
		p.battery.addCells(p.m, r.c, day)
	}
	return p
}

func (p *probe) addConverter(s *study.Settings, day *study.Day) {
	b := p.battery
	out := []corner{{0, b.KvarPerKW}, {1, b.KvarPerKW}}
	in := out
	if b.Circle {
		in, out = outline(s, -1), outline(s, 1)
	}
	for t := range day.Steps {
		kvar := b.power.Times(out[0].kvar)
		flow := func(corners []corner, windows study.Windows) (kw lp.Expr) {
			for k, to := range corners[1:] {
				width := to.kw - corners[k].kw
				piece := p.m.Between(lp.Expr{}, within(windows, day, t, b.power.Times(width))).Expr()
				kw.Add(piece, 1)
				kvar.Add(piece, (to.kvar-corners[k].kvar)/width)
			}
			return kw
		}
		charge, discharge := flow(in, b.ChargeHours), flow(out, b.DischargeHours)
		b.charge, b.discharge, b.kw = append(b.charge, charge), append(b.discharge, discharge), append(b.kw, discharge.Minus(charge))
		p.kvar = append(p.kvar, kvar)
	}
}
