package feeder

import (
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// battery is one site's variables for a day, given its power R and energy C.
type battery struct {
	*study.Storage
	site                      int
	power, rating             lp.Expr // R and C
	charge, discharge, energy []lp.Var
	kw, kvar                  []lp.Expr
	backup                    []lp.Var // nil if backup earns nothing
}

func newBattery(m *lp.Model, c *study.Case, site int, power, energy lp.Expr, day *study.Day) *battery {
	b := &battery{Storage: &c.Storage[site], site: site, power: power, rating: energy}
	mostKvar := power
	if !b.Circle {
		mostKvar = power.Times(b.KvarPerKW)
	}
	lowest, highest := energy.Times(b.SocMin), energy.Times(b.SocMax)
	for t := range day.Steps {
		if t == day.Steps-1 && !b.Cyclic {
			lowest = energy.Times(max(b.SocMin, b.SocStart-b.SocEndTolerance))
			highest = energy.Times(min(b.SocMax, b.SocStart+b.SocEndTolerance))
		}
		charge, discharge := m.Between(lp.Expr{}, power), m.Between(lp.Expr{}, power)
		b.charge, b.discharge, b.energy = append(b.charge, charge), append(b.discharge, discharge), append(b.energy, m.Between(lowest, highest))
		b.kw, b.kvar = append(b.kw, discharge.Expr().Minus(charge.Expr())), append(b.kvar, lp.Expr{})
		if b.Circle || b.KvarPerKW > 0 {
			b.kvar[t] = signed(m, mostKvar, mostKvar)
		}
	}
	b.balanceCharge(m, day.StepHours())
	b.limitCycles(m, day.StepHours())
	if c.BackupCreditPerKWhHour() > 0 {
		b.holdBackup(m, c.InterruptionHours)
	}
	return b
}

func (b *battery) energyBefore(step int) lp.Expr {
	switch {
	case step > 0:
		return b.energy[step-1].Expr()
	case b.Cyclic:
		return b.energy[len(b.energy)-1].Expr()
	}
	return b.rating.Times(b.SocStart)
}

// balanceCharge carries stored energy from step to step:
//
//	E[t] = E[t-1] + Δt (ηc c[t] - d[t]/ηd)
func (b *battery) balanceCharge(m *lp.Model, hours float64) {
	for t := range b.energy {
		m.Equal(b.energy[t].Expr(), lp.Sum(
			b.energyBefore(t),
			b.charge[t].Times(hours*b.ChargeEfficiency),
			b.discharge[t].Times(-hours/b.DischargeEfficiency),
		))
	}
}

func (b *battery) throughputKWh(hours float64) lp.Expr {
	total := lp.Expr{Terms: make([]lp.Term, 0, 2*len(b.charge))}
	for t := range b.charge {
		total.Terms = append(total.Terms, lp.Term{Var: b.charge[t], Coefficient: hours}, lp.Term{Var: b.discharge[t], Coefficient: hours})
	}
	return total
}

// limitCycles spares the cells:
//
//	Σ Δt (c + d) ≤ 2 max_cycles_per_day C
func (b *battery) limitCycles(m *lp.Model, hours float64) {
	if limited(b.MaxCyclesPerDay) {
		m.AtMost(b.throughputKWh(hours), b.rating.Times(2*b.MaxCyclesPerDay))
	}
}

// holdBackup is the energy that the battery could give in an interruption of H hours:
//
//	backup ≤ (E - soc_min C) ηd      backup ≤ R H
func (b *battery) holdBackup(m *lp.Model, interruptionHours float64) {
	most := b.power.Times(interruptionHours)
	for t := range b.energy {
		backup := m.Between(lp.Expr{}, most)
		m.AtMost(backup.Times(1/b.DischargeEfficiency), b.energy[t].Expr().Minus(b.rating.Times(b.SocMin)))
		b.backup = append(b.backup, backup)
	}
}

// pay adds the battery's wear, the charge that it uses up over the day, and its credit as backup.
func (b *battery) pay(m *lp.Model, c *study.Case, day *study.Day, weight float64) {
	m.Pay(b.throughputKWh(day.StepHours()), weight*b.WearPerKWh)
	m.Pay(b.energyBefore(0).Minus(b.energyBefore(day.Steps)), weight*day.MeanPrice())
	for _, backup := range b.backup {
		m.Pay(backup.Expr(), -weight*day.StepHours()*c.BackupCreditPerKWhHour())
	}
}

// lossy reports whether charging and discharging at once would waste energy. If not, the two simply net out.
func (b *battery) lossy() bool { return b.ChargeEfficiency*b.DischargeEfficiency < 1 }

func (p *program) addBattery(site int) {
	p.m.Group(lp.NewKey(groupBattery, site, 0))
	b := newBattery(p.m, p.c, site, p.capacity[2*site], p.capacity[2*site+1], p.day)
	b.pay(p.m, p.c, p.day, p.weight)
	p.batteries = append(p.batteries, b)
	for t := range p.day.Steps {
		p.inject(t, injection{Asset: plan.Asset{Kind: plan.Storage, Index: site}, bus: b.Bus, kw: b.kw[t], kvar: b.kvar[t], energyKWh: b.energy[t].Expr()})
		if p.exclusive[t] && b.lossy() {
			p.m.Group(lp.NewKey(groupExclusive, site, t))
			p.m.AtMost(b.charge[t].Expr().Plus(b.discharge[t].Expr()), b.power)
			most := min(LargestSize(p.c, b.Storage).PowerKW, p.m.Upper[b.charge[t]])
			p.exclude(toggle{site, t}, b.charge[t], b.discharge[t], most, most)
		}
	}
	if b.Circle {
		p.addFacets(b)
	}
}

// shareBackup credits no more backup than the load could use:
//
//	Σ backup ≤ H load
func (p *program) shareBackup() {
	if len(p.batteries) == 0 || p.batteries[0].backup == nil {
		return
	}
	p.m.Group(lp.NewKey(groupBackup, 0, 0))
	for t := range p.day.Steps {
		var total lp.Expr
		for _, b := range p.batteries {
			total.Add(b.backup[t].Expr(), 1)
		}
		p.backupRows = append(p.backupRows, p.m.AtMost(total, lp.Constant(p.c.InterruptionHours*max(p.c.TotalLoadKW(p.day, t), 0))))
	}
}
