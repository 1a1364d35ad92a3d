package study

import (
	"cmp"
	"math"
	"slices"
)

// Surprise is a run of steps in which something is out, and the state of charge with which a battery meets it unwarned.
type Surprise struct {
	First, Last int
	Soc         float64
}

// Surprises lists a day's for one battery. There are none where outages are foreseen.
func (c *Case) Surprises(d *Day, s *Storage) []Surprise {
	if !c.Unannounced {
		return nil
	}
	return d.surprises[s.Row]
}

func (c *Case) findSurprises() {
	for i := range c.Days {
		d := &c.Days[i]
		var runs []Surprise
		for step := range d.Steps {
			if !slices.ContainsFunc(d.outages, func(o *Outage) bool { return o.covers(d, step) }) {
				continue
			}
			if n := len(runs); n > 0 && runs[n-1].Last == step-1 {
				runs[n-1].Last = step
			} else {
				runs = append(runs, Surprise{First: step, Last: step})
			}
		}
		if runs == nil {
			continue
		}
		d.surprises = map[int][]Surprise{}
		for site := range c.Storage {
			if s := &c.Storage[site]; d.surprises[s.Row] == nil {
				usual, own := c.usualCharge(d, s), slices.Clone(runs)
				for k := range own {
					own[k].Soc = usual[own[k].First]
				}
				d.surprises[s.Row] = own
			}
		}
	}
}

// usualCharge returns the state of charge, at the start of each step and at the end of the last, of a battery that trades
// at the day's prices and earns its backup credit, with no thought of the network. Of equally good schedules it keeps
// the fullest. It does not depend on the plan, which is what keeps the model linear in the battery's size.
func (c *Case) usualCharge(d *Day, s *Storage) []float64 {
	throughput := func(soc []float64) (total float64) {
		for t := range d.Steps {
			total += max((soc[t+1]-soc[t])/s.ChargeEfficiency, (soc[t]-soc[t+1])*s.DischargeEfficiency)
		}
		return total
	}
	most, busy := 2*s.MaxCyclesPerDay, c.trade(d, s, s.WearPerKWh)
	if throughput(busy) <= most {
		return busy
	}
	// A limit on cycles acts as more wear. The schedules on either side of the right amount are mixed to meet it.
	low, high := 0.0, 1+24*c.BackupCreditPerKWhHour()
	for step := range d.Steps {
		high += math.Abs(d.Price(step))
	}
	calm := c.trade(d, s, s.WearPerKWh+high)
	for range 30 {
		middle := (low + high) / 2
		if soc := c.trade(d, s, s.WearPerKWh+middle); throughput(soc) > most {
			low, busy = middle, soc
		} else {
			high, calm = middle, soc
		}
	}
	share := max(0, most-throughput(calm)) / max(throughput(busy)-throughput(calm), 1e-12)
	for t := range calm {
		calm[t] += share * (busy[t] - calm[t])
	}
	return calm
}

// trade solves one battery's day by dynamic programming. The least cost of reaching a charge, and that of going on from
// it, are both convex, and the best charge is where their sum is least.
func (c *Case) trade(d *Day, s *Storage, wear float64) []float64 {
	perStep := d.StepHours() * s.PowerKW / s.EnergyKWh
	move := func(step int) curve { // the cost of a step, by how much it adds to the charge
		in, out := perStep*s.ChargeEfficiency, perStep/s.DischargeEfficiency
		if !s.ChargeHours.Hold(d.Hour(step)) {
			in = 0
		}
		if !s.DischargeHours.Hold(d.Hour(step)) {
			out = 0
		}
		return curve{-out, []stretch{{out, (d.Price(step) - wear) * s.DischargeEfficiency}, {in, (d.Price(step) + wear) / s.ChargeEfficiency}}}
	}
	room := s.SocMax - s.SocMin
	hold := func(step int) curve { // the cost of ending it with a charge
		backing := min(room, c.InterruptionHours*s.PowerKW/s.EnergyKWh/s.DischargeEfficiency)
		credit := d.StepHours() * c.BackupCreditPerKWhHour() * d.InterruptionRisk(step) * s.DischargeEfficiency
		return curve{s.SocMin, []stretch{{backing, -credit}, {room - backing, 0}}}
	}
	free := curve{s.SocMin, []stretch{{room, 0}}}
	reach, onwards := make([]curve, d.Steps+1), make([]curve, d.Steps+1)
	days := 1
	if s.Cyclic { // the day stands among enough like it for their ends not to matter
		reach[d.Steps], onwards[0], days = free, free, 3+int(min(s.EnergyKWh/s.PowerKW/4, 30))
	} else {
		reach[d.Steps] = curve{from: s.SocStart}
		onwards[0] = curve{s.SocStart - s.SocEndTolerance, []stretch{{2 * s.SocEndTolerance, -d.MeanPrice()}}}
	}
	for range days {
		reach[0], onwards[d.Steps] = reach[d.Steps], onwards[0]
		for t := range d.Steps {
			back := d.Steps - 1 - t
			reach[t+1] = reach[t].then(move(t)).plus(hold(t))
			onwards[back] = onwards[back+1].plus(hold(back)).then(move(back).mirrored()).plus(free)
		}
	}
	soc := make([]float64, d.Steps+1)
	for t := range soc {
		soc[t] = reach[t].plus(onwards[t]).highestBest()
	}
	return soc
}

// curve is a convex function but for a constant: from its left end, stretches of rising slope.
type curve struct {
	from      float64
	stretches []stretch
}

type stretch struct{ length, slope float64 }

// then returns the least cost of a sum, given the costs of its two parts.
func (a curve) then(b curve) curve {
	all := slices.Concat(a.stretches, b.stretches)
	slices.SortStableFunc(all, func(x, y stretch) int { return cmp.Compare(x.slope, y.slope) })
	return curve{a.from + b.from, all}
}

func (a curve) mirrored() curve {
	var m curve
	for _, s := range slices.Backward(a.stretches) {
		a.from, m.stretches = a.from+s.length, append(m.stretches, stretch{s.length, -s.slope})
	}
	m.from = -a.from
	return m
}

// plus adds two curves where both are defined.
func (a curve) plus(b curve) curve {
	sum := curve{from: max(a.from, b.from)}
	for i, j := 0, 0; i < len(a.stretches) && j < len(b.stretches); {
		endA, endB := a.from+a.stretches[i].length, b.from+b.stretches[j].length
		if length := min(endA, endB) - max(a.from, b.from); length > 0 {
			sum.stretches = append(sum.stretches, stretch{length, a.stretches[i].slope + b.stretches[j].slope})
		}
		if endA < endB {
			a.from, i = endA, i+1
		} else {
			b.from, j = endB, j+1
		}
	}
	return sum
}

func (a curve) highestBest() float64 {
	const rounding = 1e-12
	for _, s := range a.stretches {
		if s.slope <= rounding {
			a.from += s.length
		}
	}
	return a.from
}
