package study

import (
	"math"
	"slices"

	"gridwright/internal/core/money"
)

// loadSchedule is how one bus's load departs from the growth of all.
type loadSchedule struct {
	growth    Growth    // nil for the setting's
	extraKW   []float64 // by year; the last repeats
	kvarPerKW float64
	series    int
}

func (r *reader) scheduleFrom(rec record) *loadSchedule {
	s := &loadSchedule{rec.numbers("load_growth"), rec.numbers("extra_load_kw"), rec.number("extra_kvar_per_kw"), noSeries}
	if rec.given("extra_load_profile") && s.extraKW != nil {
		s.series = r.useSeries(rec, "extra_load_profile", false)
	}
	if s.growth == nil && s.extraKW == nil {
		return nil
	}
	return s
}

// in returns the factor on the bus's own load, and the size of the further one, in a day's year. The schedule may be nil.
func (s *loadSchedule) in(d *Day) (growth, extraKW float64) {
	if growth = d.loadGrowth; s != nil && s.growth != nil {
		growth = s.growth.By(d.Year)
	}
	if s != nil && s.extraKW != nil {
		extraKW = ofYear(s.extraKW, d.Year)
	}
	return growth, extraKW
}

func ofYear(values []float64, year int) float64 { return values[min(year, len(values))-1] }

func (d *Day) scheduledLoad(b *Bus, step int) (kw, kvar float64) {
	growth, extraKW := b.schedule.in(d)
	extraKW *= d.value(b.schedule.series, step)
	return b.LoadKW*growth*d.value(b.loadSeries, step) + extraKW, b.LoadKvar*growth*d.value(b.kvarSeries, step) + extraKW*b.schedule.kvarPerKW
}

func (c *Case) schedulesAlike(year, other int) bool {
	for i := range c.Buses {
		growth, extraKW := c.Buses[i].schedule.in(&Day{Year: year})
		if otherGrowth, otherKW := c.Buses[i].schedule.in(&Day{Year: other}); growth != otherGrowth || extraKW != otherKW {
			return false
		}
	}
	return true
}

// ExtraLoadKW is the size of a bus's further load in a year.
func (b *Bus) ExtraLoadKW(year int) float64 {
	_, kw := b.schedule.in(&Day{Year: year})
	return kw
}

func (r *reader) readLostLoad(buses []record) {
	if slices.ContainsFunc(buses, func(rec record) bool { return rec.given("voll_per_kwh") }) {
		for _, rec := range buses {
			r.c.LostLoadByBus = append(r.c.LostLoadByBus, rec.numberOr("voll_per_kwh", r.c.LostLoadPerKWh))
		}
	}
}

// LostLoadAt is what a kWh that is not served at a bus costs.
func (c *Case) LostLoadAt(bus int) float64 {
	if bus < len(c.LostLoadByBus) {
		return c.LostLoadByBus[bus]
	}
	return c.LostLoadPerKWh
}

// DearestLostLoad is the most that a kWh which is not served costs anywhere.
func (c *Case) DearestLostLoad() float64 {
	dearest := c.LostLoadPerKWh
	for _, price := range c.LostLoadByBus {
		dearest = math.Max(dearest, price)
	}
	return dearest
}

// trend is nil where nothing grows.
func (g Growth) trend(years int) (factors money.Trend) {
	for year := 1; year <= years && slices.ContainsFunc(g, func(rate float64) bool { return rate != 0 }); year++ {
		factors = append(factors, g.By(year))
	}
	return factors
}
