package study

import "slices"

// Weights multiply the kinds of cost in what is minimised.
type Weights struct{ Investment, Upkeep, Energy, Unserved, Emissions float64 }

var unweighted = Weights{1, 1, 1, 1, 1}

// Steers reports whether what is minimised differs from the total cost.
func (s *Settings) Steers() bool { return s.Weights != unweighted || s.VoltageWeight > 0 }

// Weighted returns a case whose prices have the weights in them.
func (c *Case) Weighted() *Case {
	w := c.Weights
	if w == unweighted {
		return c
	}
	scale := func(weight float64, prices ...*float64) {
		for _, price := range prices {
			*price *= weight
		}
	}
	scaled := func(weight float64, prices []float64) []float64 {
		prices = slices.Clone(prices)
		for i := range prices {
			prices[i] *= weight
		}
		return prices
	}
	o := *c
	o.Weights, o.CO2Prices = unweighted, scaled(w.Emissions, c.CO2Prices)
	o.Lines, o.Generators, o.Storage, o.Days = slices.Clone(c.Lines), slices.Clone(c.Generators), slices.Clone(c.Storage), slices.Clone(c.Days)
	scale(w.Energy, &o.ImbalancePerKWh, &o.OffsetPerKWh, &o.PeakPerKW)
	scale(w.Unserved, &o.LostLoadPerKWh)
	o.LostLoadByBus, o.Budgets = scaled(w.Unserved, c.LostLoadByBus), scaled(w.Investment, c.Budgets)
	for i := range o.Lines {
		scale(w.Investment, &o.Lines[i].Cost)
		scale(w.Upkeep, &o.Lines[i].UpkeepPerYear)
	}
	for i := range o.Generators {
		g := &o.Generators[i]
		scale(w.Investment, &g.Cost)
		scale(w.Upkeep, &g.UpkeepPerYear)
		scale(w.Energy, &g.CostPerKWh, &g.CostPerKWh2)
	}
	for i := range o.Storage {
		s := &o.Storage[i]
		scale(w.Investment, &s.Cost, &s.CostPerKW, &s.CostPerKWh)
		scale(w.Upkeep, &s.UpkeepPerYear, &s.UpkeepPerKWYear)
		scale(w.Energy, &s.WearPerKWh)
	}
	for i := range o.Days {
		d := &o.Days[i]
		d.Values = slices.Clone(d.Values)
		d.Values[PriceSeries] = scaled(w.Energy, d.Values[PriceSeries])
	}
	return &o
}
