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
}

type probeKey struct{ row, steps int }

// appraisal is a probe's result, which holds for any site of the same kind at the same prices.
type appraisal struct {
	row    int
	prices []float64
	slopes plan.Size
}

// valueEmptySites fills in the slopes of the sites that the program left out.
func (r *refinement) valueEmptySites(capacity, slopes Capacity, stretch float64) error {
	for scenario := range r.day.Days {
		day := &r.day.Days[scenario]
		first := scenario * day.Steps
		var done []appraisal
		for site := range r.c.Storage {
			s := &r.c.Storage[site]
			if capacity.built(site) || !r.c.Offers(s) {
				continue
			}
			a := appraisal{row: s.Row, prices: make([]float64, 0, 2*day.Steps)}
			for t := first; t < first+day.Steps; t++ {
				a.prices = append(a.prices, r.prices.kw[t][s.Terminal], math.Abs(r.prices.kvar[t][s.Terminal]))
			}
			if i := slices.IndexFunc(done, a.sameAs); i >= 0 {
				a = done[i]
			} else if err := r.appraise(&a, r.probeFor(site, day, r.likelySize(s, capacity, stretch)), day, first); err != nil {
				return err
			} else {
				done = append(done, a)
			}
			slopes[2*site] += a.slopes.PowerKW
			slopes[2*site+1] += a.slopes.EnergyKWh
		}
	}
	return nil
}

func (a *appraisal) sameAs(other appraisal) bool {
	return a.row == other.row && slices.EqualFunc(a.prices, other.prices, func(x, y float64) bool { return math.Abs(x-y) <= 1e-12 })
}

func (r *refinement) appraise(a *appraisal, p *probe, day *study.Day, first int) error {
	b := p.battery
	p.m.ClearObjective()
	b.pay(p.m, r.c, day, r.weight*r.day.Share(day))
	for t := range day.Steps {
		p.m.Pay(b.kw[t], -a.prices[2*t])
		p.m.Pay(p.kvar[t], -a.prices[2*t+1])
		if r.backupRows != nil {
			p.m.Pay(b.backup[t].Expr(), -r.solution.Duals[r.backupRows[first+t]])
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
func (r *refinement) likelySize(s *study.Storage, capacity Capacity, stretch float64) plan.Size {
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

func (r *refinement) probeFor(site int, day *study.Day, size plan.Size) *probe {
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
