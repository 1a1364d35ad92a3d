package feeder

import (
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// battery is one site's variables for a day in one scenario, given its power R and energy C.
type battery struct {
	*study.Storage
	site              int
	first             int     // where its steps start among the program's
	power, rating     lp.Expr // R and C
	charge, discharge []lp.Expr
	energy            []lp.Var
	kw, kvar          []lp.Expr
	backup            []lp.Var // nil if backup earns nothing
}

func newBattery(c *study.Case, site int, power, energy lp.Expr) *battery {
	return &battery{Storage: &c.Storage[site], site: site, power: power, rating: energy}
}

// addConverter adds each step's charging, discharging and reactive power.
func (b *battery) addConverter(m *lp.Model, day *study.Day) {
	mostKvar := b.power
	if !b.Circle {
		mostKvar = b.power.Times(b.KvarPerKW)
	}
	for t := range day.Steps {
		charge := m.Between(lp.Expr{}, within(b.ChargeHours, day, t, b.power)).Expr()
		discharge := m.Between(lp.Expr{}, within(b.DischargeHours, day, t, b.power)).Expr()
		b.charge, b.discharge = append(b.charge, charge), append(b.discharge, discharge)
		b.kw, b.kvar = append(b.kw, discharge.Minus(charge)), append(b.kvar, lp.Expr{})
		if b.Circle || b.KvarPerKW > 0 {
			b.kvar[t] = signed(m, mostKvar, mostKvar)
		}
	}
}

// within returns the power in a step that lies in one of the windows, and otherwise none.
func within(windows study.Windows, day *study.Day, step int, power lp.Expr) lp.Expr {
	if windows.Hold(day.Hour(step)) {
		return power
	}
	return lp.Expr{}
}

// addCells adds the energy that the converter's flows leave in store.
func (b *battery) addCells(m *lp.Model, c *study.Case, day *study.Day) {
	lowest, highest := b.rating.Times(b.SocMin), b.rating.Times(b.SocMax)
	for t := range day.Steps {
		if t == day.Steps-1 && !b.Cyclic {
			lowest = b.rating.Times(max(b.SocMin, b.SocStart-b.SocEndTolerance))
			highest = b.rating.Times(min(b.SocMax, b.SocStart+b.SocEndTolerance))
		}
		b.energy = append(b.energy, m.Between(lowest, highest))
	}
	b.balanceCharge(m, day.StepHours())
	b.limitCycles(m, day.StepHours())
	b.meetSurprises(m, c.Surprises(day, b.Storage))
	if c.BackupCreditPerKWhHour() > 0 {
		b.holdBackup(m, c.InterruptionHours)
	}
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
		total.Add(b.charge[t], hours)
		total.Add(b.discharge[t], hours)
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

// meetSurprises lets an outage draw only on the charge that the battery would have held anyway:
//
//	E[before the outage] - E[t] ≤ (soc - soc_min) C
func (b *battery) meetSurprises(m *lp.Model, surprises []study.Surprise) {
	for _, s := range surprises {
		for t := s.First; t <= s.Last; t++ {
			m.AtMost(b.energyBefore(s.First).Minus(b.energy[t].Expr()), b.rating.Times(max(0, s.Soc-b.SocMin)))
		}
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
	for t, backup := range b.backup {
		m.Pay(backup.Expr(), -weight*day.StepHours()*c.BackupCreditPerKWhHour()*day.InterruptionRisk(t))
	}
}

// lossy reports whether charging and discharging at once would waste energy. If not, the two simply net out.
func (b *battery) lossy() bool { return b.ChargeEfficiency*b.DischargeEfficiency < 1 }

func (p *program) addBattery(site, scenario int) {
	day := &p.day.Days[scenario]
	p.m.Group(lp.NewKey(groupBattery, site, scenario))
	b := newBattery(p.c, site, p.capacity[2*site], p.capacity[2*site+1])
	b.first = scenario * day.Steps
	b.addConverter(p.m, day)
	b.addCells(p.m, p.c, day)
	b.pay(p.m, p.c, day, p.weight*p.day.Share(day))
	p.batteries[scenario] = append(p.batteries[scenario], b)
	for t := range day.Steps {
		step := b.first + t
		p.inject(step, injection{Asset: plan.Asset{Kind: plan.Storage, Index: site}, bus: b.Terminal, kw: b.kw[t], kvar: b.kvar[t], energyKWh: b.energy[t].Expr()})
		if p.exclusive[step] && b.lossy() {
			p.m.Group(lp.NewKey(groupExclusive, site, step))
			p.keepOneWay(b, t)
		}
	}
	if b.Circle {
		p.addFacets(b)
	}
}

// keepOneWay adds what holds of a battery that does not charge and discharge at once:
//
//	c + d ≤ R      Δt ηc c ≤ soc_max C - E[t-1]      Δt d/ηd ≤ E[t-1] - soc_min C
func (p *program) keepOneWay(b *battery, t int) {
	p.m.AtMost(b.charge[t].Plus(b.discharge[t]), b.power)
	p.m.AtMost(b.charge[t].Times(p.hours*b.ChargeEfficiency), b.rating.Times(b.SocMax).Minus(b.energyBefore(t)))
	p.m.AtMost(b.discharge[t].Times(p.hours/b.DischargeEfficiency), b.energyBefore(t).Minus(b.rating.Times(b.SocMin)))
	charge, discharge := b.charge[t].Terms[0].Var, b.discharge[t].Terms[0].Var
	most := LargestSize(p.c, b.Storage).PowerKW
	p.exclude(toggle{b.site, b.first + t}, charge, discharge, min(most, p.m.Upper[charge]), min(most, p.m.Upper[discharge]))
}

// batteriesIn returns the batteries of the scenario that holds a step.
func (p *program) batteriesIn(step int) []*battery { return p.batteries[step/p.day.Days[0].Steps] }

// shareBackup credits no more backup than the load could use:
//
//	Σ backup ≤ H load
func (p *program) shareBackup() {
	if len(p.batteries[0]) == 0 || p.batteries[0][0].backup == nil {
		return
	}
	p.m.Group(lp.NewKey(groupBackup, 0, 0))
	for t := range p.steps {
		var total lp.Expr
		for _, b := range p.batteriesIn(t) {
			total.Add(b.backup[t-b.first].Expr(), 1)
		}
		p.backupRows = append(p.backupRows, p.m.AtMost(total, lp.Constant(p.c.InterruptionHours*max(p.c.TotalLoadKW(p.day.At(t)), 0))))
	}
}
