package feeder

import (
	"math"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/study"
)

// addPeaks lets the plan pay for each year's peak import.
func (inv *Investment) addPeaks(m *lp.Model) {
	c := inv.c
	for y := range c.Years {
		peak := lp.Constant(lp.Infinity)
		if c.PeakPerKW > 0 {
			v := m.Variable(0, mostImport(c, y+1))
			inv.Choices, peak = append(inv.Choices, Choice{Var: v, Price: c.PeakPerKW * float64(c.Years)}), v.Expr()
			inv.Cost.Add(peak, c.PeakPerKW*c.Running(y+1))
		}
		inv.peaks = append(inv.peaks, peak)
	}
}

// mostImport is ample: short of voltage collapse, a feeder loses less than it carries.
func mostImport(c *study.Case, year int) (kw float64) {
	for i := range c.Days {
		for t := 0; t < c.Days[i].Steps && c.Days[i].Year == year; t++ {
			total := 0.0
			for bus := range c.Buses {
				total += math.Hypot(c.Days[i].Load(&c.Buses[bus], t))
			}
			kw = max(kw, total)
		}
	}
	for i := range c.Storage {
		kw += LargestSize(c, &c.Storage[i]).PowerKW
	}
	for _, centre := range c.DataCentres {
		kw += centre.MaxKW
	}
	return 2 * kw
}

// peakPrice is what one occurrence of the day pays for a kW above the year's peak. It is the whole year's price, so that
// raising the peak is never dearer, and yet every peak can be kept.
func (p *program) peakPrice() float64 {
	if p.aim == leastBreach || p.c.PeakPerKW == 0 || p.day.Weight() == 0 || !limited(p.capacity[peakAt(p.c)].Constant) {
		return 0
	}
	return p.c.PeakPerKW / p.day.Weight()
}

// addPeak holds the import of every step that can occur:
//
//	import ≤ peak + excess
func (p *program) addPeak() {
	if p.peakPrice() == 0 {
		return
	}
	p.m.Group(lp.NewKey(groupPeak, 0, 0))
	excess := p.m.Variable(0, lp.Infinity).Expr()
	p.trade.Add(excess, p.peakPrice())
	for t, x := range p.exchanges {
		if p.stepHours(t) > 0 {
			p.m.AtMost(x.buy.Expr(), p.capacity[peakAt(p.c)].Plus(excess))
		}
	}
}

// abovePeak is what the day would pay for a step's true import.
func (r *refinement) abovePeak(step int) float64 {
	if r.peakPrice() == 0 || r.stepHours(step) == 0 {
		return 0
	}
	return r.peakPrice() * max(0, r.flows[step][0].P[0]-r.capacity[peakAt(r.c)].At(r.values))
}
