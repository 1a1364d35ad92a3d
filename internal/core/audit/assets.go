package audit

import (
	"math"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

func (d *dayReplay) checkAssets() {
	backupKWh, runs := make([]float64, d.day.Steps), make([]bool, len(d.c.Storage))
	for _, injections := range d.dispatch {
		for _, in := range injections {
			if in.Kind == plan.Storage {
				runs[in.Index] = true
			}
		}
	}
	for site := range d.c.Storage {
		if runs[site] || d.sizes[site] != (plan.Size{}) {
			d.checkBattery(site, backupKWh)
		}
	}
	for step := range d.day.Steps {
		usable := min(backupKWh[step], d.c.InterruptionHours*max(d.c.TotalLoadKW(d.day, step), 0))
		d.pay(Backup, ForResilience, -d.day.StepHours()*usable*d.c.BackupCreditPerKWhHour()*d.day.InterruptionRisk(step))
		onGrid := d.busesOnGrid(step)
		for i := range d.c.Generators {
			d.checkGenerator(i, step, !onGrid(d.c.Generators[i].Bus) || d.day.BackFed(step))
		}
		d.checkDataCentres(step)
		d.checkShedding(step)
	}
}

func (d *dayReplay) busesOnGrid(step int) func(bus int) bool {
	cutOff := map[int]bool{}
	if linesOut := d.day.LinesOut(step); len(linesOut) > 0 {
		for _, island := range d.c.Trees(linesOut)[1:] {
			for _, branch := range island {
				cutOff[branch.Bus] = true
			}
		}
	}
	return func(bus int) bool { return !cutOff[bus] }
}

// checkBattery follows the charge from the net power alone, so charging while discharging shows as a broken balance.
func (d *dayReplay) checkBattery(site int, backupKWh []float64) {
	s, size, hours := &d.c.Storage[site], d.sizes[site], d.day.StepHours()
	asset, name, lastStep := plan.Asset{Kind: plan.Storage, Index: site}, s.Name+" at bus "+d.c.Buses[s.Bus].Name, d.day.Steps-1
	end := d.dispatch.Find(lastStep, asset).EnergyKWh
	start, lowest := s.SocStart*size.EnergyKWh, s.SocMin*size.EnergyKWh
	if s.Cyclic {
		start = end
	}
	before, throughput := start, 0.0
	for step := range d.day.Steps {
		in := d.dispatch.Find(step, asset)
		expected := before - hours*in.KW*s.ChargeEfficiency
		if in.KW > 0 {
			expected = before - hours*in.KW/s.DischargeEfficiency
		}
		d.need(expected, in.EnergyKWh, expected, slackKWh, "the energy balance", name, step)
		d.need(lowest, in.EnergyKWh, s.SocMax*size.EnergyKWh, slackKWh, "the charge", name, step)
		if s.Circle {
			d.need(0, apparent(d.c, complex(in.KW, in.Kvar), !d.c.AC), size.PowerKW, slackKW+slackShare*size.PowerKW, "the converter's load", name, step)
		} else {
			d.need(-s.KvarPerKW*size.PowerKW, in.Kvar, s.KvarPerKW*size.PowerKW, slackKW, "the reactive power", name, step)
		}
		d.need(-size.PowerKW, in.KW, size.PowerKW, slackKW, "the power", name, step)
		if !s.ChargeHours.Hold(d.day.Hour(step)) {
			d.need(0, in.KW, size.PowerKW, slackKW, "outside charge_hours the power", name, step)
		}
		if !s.DischargeHours.Hold(d.day.Hour(step)) {
			d.need(-size.PowerKW, in.KW, 0, slackKW, "outside discharge_hours the power", name, step)
		}
		backupKWh[step] += min((in.EnergyKWh-lowest)*s.DischargeEfficiency, size.PowerKW*d.c.InterruptionHours)
		before, throughput = in.EnergyKWh, throughput+hours*math.Abs(in.KW)
	}
	d.checkSurprises(site, name, start)
	drift := s.SocEndTolerance * size.EnergyKWh
	d.need(start-drift, end, start+drift, slackKWh, "the last charge", name, lastStep)
	if !math.IsInf(s.MaxCyclesPerDay, 1) {
		d.need(0, throughput, 2*s.MaxCyclesPerDay*size.EnergyKWh, slackKWh, "the day's throughput", name, lastStep)
	}
	d.pay(Wear, ForWear, throughput*s.WearPerKWh)
	d.pay(StoredEnergy, ForArbitrage, (start-end)*d.day.MeanPrice())
}

func (d *dayReplay) checkGenerator(index, step int, mayStop bool) {
	g := &d.c.Generators[index]
	in := d.dispatch.Find(step, plan.Asset{Kind: plan.Generator, Index: index})
	units := d.units[index]
	most, leastKvar, mostKvar := units*d.day.Available(g, step), units*g.MinKvar, units*g.MaxKvar
	if g.CostPerKWh2 > 0 {
		most = min(most, units*g.MaxKW) // its cost is defined that far only
	}
	if d.day.IsOut(g, step) {
		most, leastKvar, mostKvar = 0, 0, 0
	}
	least := min(units*g.MinKW, most)
	if mayStop {
		if least = 0; g.Follows {
			leastKvar, mostKvar = min(leastKvar, 0), max(mostKvar, 0)
		}
	} else if !g.Curtailable {
		least = most
	}
	if g.FixedRatio {
		leastKvar, mostKvar = g.KvarPerKW*in.KW, g.KvarPerKW*in.KW
	}
	d.need(least, in.KW, most, slackKW, "the output", g.Name, step)
	d.need(leastKvar, in.Kvar, mostKvar, slackKW, "the reactive output", g.Name, step)
	hours := d.day.StepHours()
	d.pay(Generation, causeOf(g), hours*(g.CostPerKWh*in.KW+g.CostPerKWh2*units*chordOfSquare(g, in.KW/max(units, 1), d.c.CostSegments)))
	d.pay(Emissions, ForEmissions, hours*in.KW*g.CO2PerKWh*d.c.CO2Price(d.day.Year))
}

// chordOfSquare interpolates P² between the ends of the segment that holds P.
func chordOfSquare(g *study.Generator, kw float64, segments int) float64 {
	if g.MaxKW == 0 {
		return 0
	}
	width := g.MaxKW / float64(segments)
	low := width * math.Floor(kw/width)
	return low*low + (kw-low)*(2*low+width)
}

func (d *dayReplay) checkDataCentres(step int) {
	work, slack := 0.0, 0.0
	for i, centre := range d.c.DataCentres {
		draw := -d.dispatch.Find(step, plan.Asset{Kind: plan.DataCentre, Index: i}).KW
		d.need(0, draw, centre.MaxKW, slackKW, "the draw", centre.Name, step)
		work += draw * centre.WorkloadMax / centre.MaxKW
		slack = max(slack, slackKW*centre.WorkloadMax/centre.MaxKW)
	}
	due := d.c.Workload(d.day, step)
	d.need(due, work, due, slack, "the work", "the data centres", step)
}

func (d *dayReplay) checkShedding(step int) {
	for _, in := range d.dispatch[step] {
		if in.Kind != plan.Shed {
			continue
		}
		bus := &d.c.Buses[in.Index]
		kw, kvar := d.day.Load(bus, step)
		d.need(0, in.KW, max(kw, 0), slackKW, "the shedding", "bus "+bus.Name, step)
		if kw > 0 {
			d.need(in.KW*kvar/kw, in.Kvar, in.KW*kvar/kw, slackKW, "the reactive shedding", "bus "+bus.Name, step)
		}
		d.pay(Unserved, ForUnserved, d.day.StepHours()*in.KW*d.c.LostLoadAt(in.Index))
		d.noteInterruption(in.Index, in.KW, kw)
		d.Days[len(d.Days)-1].UnservedKWh += d.day.StepHours() * in.KW
		d.UnservedKWh[d.day.Year-1] += d.day.Weight() * d.day.StepHours() * in.KW
	}
}
