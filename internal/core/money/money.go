// Package money turns spending in any year into present value.
//
// With λ = (1 + inflation) / (1 + discount), money spent at the start of year y weighs λ^(y-1), and at its end λ^y.
package money

import "math"

// Ending says what becomes of assets and running costs after the last year.
type Ending string

// The endings of a horizon.
const (
	None      Ending = "none"      // nothing counts after the last year
	Salvage   Ending = "salvage"   // the unused share of each asset's life is paid back
	Perpetual Ending = "perpetual" // assets are renewed, and the last year runs, for ever
)

// Horizon holds a study's conventions. Years run from 1.
type Horizon struct {
	Years               int
	Discount, Inflation float64
	InvestAtEnd         bool
	OperateAtEnd        bool
	Ending              Ending
}

// Lambda is what a year's delay multiplies a sum by.
func (h Horizon) Lambda() float64 { return (1 + h.Inflation) / (1 + h.Discount) }

func (h Horizon) at(year int, end bool) float64 {
	if !end {
		year--
	}
	return math.Pow(h.Lambda(), float64(year))
}

// Running is the weight of one year's running cost.
func (h Horizon) Running(year int) float64 {
	weight := h.at(year, h.OperateAtEnd)
	if h.Ending == Perpetual && year == h.Years {
		weight /= 1 - h.Lambda()
	}
	return weight
}

// Upkeep is the weight of a cost that is paid in every year from this one on.
func (h Horizon) Upkeep(from int) float64 {
	total := 0.0
	for year := from; year <= h.Years; year++ {
		total += h.Running(year)
	}
	return total
}

// Weights splits the present value of owning something that costs 1. Salvage is negative.
type Weights struct{ Purchase, Replacement, Salvage float64 }

// Total adds the parts up.
func (w Weights) Total() float64 { return w.Purchase + w.Replacement + w.Salvage }

// Trend is what a price of year 1 is multiplied by in each year, inflation apart. The last holds for ever, and with none
// the price stays.
type Trend []float64

// In returns a year's factor.
func (t Trend) In(year int) float64 {
	if t == nil {
		return 1
	}
	return t[min(year, len(t))-1]
}

// Buy weighs a purchase first made in this year. A lifetime of 0 means that it never wears out.
func (h Horizon) Buy(year, lifetime int) Weights { return h.BuyOn(nil, year, lifetime) }

// BuyOn is Buy for a price that follows a trend. Each purchase is made, and salvaged, at the price of its own year.
func (h Horizon) BuyOn(trend Trend, year, lifetime int) Weights {
	w := Weights{Purchase: trend.In(year) * h.at(year, h.InvestAtEnd)}
	unused := trend.In(year)
	if lifetime > 0 {
		due := year + lifetime
		for ; due <= h.Years; due += lifetime {
			w.Replacement += trend.In(due) * h.at(due, h.InvestAtEnd)
		}
		if h.Ending == Perpetual {
			w.Replacement += trend.In(due) * h.at(due, h.InvestAtEnd) / (1 - math.Pow(h.Lambda(), float64(lifetime)))
		}
		unused = trend.In(due-lifetime) * float64(due-1-h.Years) / float64(lifetime)
	}
	if h.Ending == Salvage {
		w.Salvage = -unused * h.at(h.Years, true)
	}
	return w
}
