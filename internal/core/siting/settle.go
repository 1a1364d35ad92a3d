package siting

import (
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/siting/investor"
	"gridwright/internal/core/siting/market"
	"gridwright/internal/core/siting/terms"
)

// trade is one step's flows, with the dispatch that they cause.
type trade struct {
	flows, kw []float64
	dispatch  *market.Dispatch
	prices    []float64 // by site
}

// deal is a plan at the prices that it causes.
type deal struct {
	stocks []investor.Stock
	trades []trade
	total  float64
	damped bool
}

func (d *deal) prices() terms.Prices {
	prices := make(terms.Prices, len(d.trades))
	for step, t := range d.trades {
		prices[step] = t.prices
	}
	return prices
}

func (d *deal) builds(stocks []investor.Stock) bool {
	return slices.EqualFunc(d.stocks, stocks, slices.Equal)
}

func (b *bargain) trade(stocks []investor.Stock, step int, flows []float64) (trade, error) {
	t := trade{flows: flows, kw: b.investor.DrawKW(stocks[b.investor.Steps[step].Year], flows)}
	var err error
	if t.dispatch, err = market.Clear(b.grid[step], t.kw, b.session); t.dispatch != nil {
		t.prices = b.grid[step].AtSites(t.dispatch.Prices)
	} else if err == nil {
		err = fmt.Errorf("the market could not dispatch %s, though the grid's owner had passed it", emptySteps(b.c)[step].Day.Label())
	}
	return t, err
}

func (b *bargain) bill(step int, prices, kw []float64) (bill float64) {
	for site, price := range prices {
		bill += b.investor.Steps[step].Hours * price * kw[site]
	}
	return bill
}

// settle prices the investor's best plan, which it made at the given prices.
func (b *bargain) settle(assumed terms.Prices) (*deal, error) {
	stocks, flows := b.investor.Plan()
	d := &deal{stocks: stocks, trades: make([]trade, len(flows)), total: b.investor.Cost()}
	for step := range flows {
		var err error
		if d.trades[step], err = b.trade(stocks, step, flows[step]); err != nil {
			return nil, err
		}
		d.total -= b.bill(step, assumed[step], d.trades[step].kw)
	}
	err := b.calm(d)
	for step, t := range d.trades {
		d.total += b.bill(step, t.prices, t.kw)
	}
	return d, err
}

// haggle is one step's search for flows that its investor would not change at the prices that they cause.
type haggle struct {
	trade
	heading []float64 // the draws that it last moved towards
	share   float64   // of the way to them
	least   float64   // of the bills so far
}

// calm moves each step's requests to the sites that are cheapest at the prices which they cause. Requests that all move
// make their site dear, and would all move back; so each such turn halves the share that moves. A step that never comes
// to rest, as where a price jumps, keeps the flows that were cheapest at their own prices.
func (b *bargain) calm(d *deal) error {
	const mostMoves = 40
	haggles, prices := make([]haggle, len(d.trades)), d.prices()
	var restless []int
	for step, t := range d.trades {
		haggles[step], restless = haggle{trade: t, share: 1, least: math.Inf(1)}, append(restless, step)
	}
	for move := 0; len(restless) > 0; move++ {
		wanted, err := b.investor.Reroute(d.stocks, prices, restless)
		if err != nil {
			return err
		}
		var still []int
		for _, step := range restless {
			h := &haggles[step]
			if wanted[step] == nil {
				continue
			}
			kw := b.investor.DrawKW(d.stocks[b.investor.Steps[step].Year], wanted[step])
			bill, hoped := b.bill(step, h.prices, h.kw), b.bill(step, h.prices, kw)
			atRest := bill-hoped <= b.gap/10*math.Abs(bill)
			if atRest || bill < h.least {
				d.trades[step], h.least = h.trade, bill
			}
			if atRest || move == mostMoves || h.share < b.gap/100 {
				continue
			}
			if h.heading != nil && b.bill(step, h.prices, h.heading) > hoped+(bill-hoped)/100 {
				h.share, d.damped = h.share/2, true
			}
			h.heading = kw
			if h.trade, err = b.trade(d.stocks, step, blend(h.flows, wanted[step], h.share)); err != nil {
				return err
			}
			prices[step], still = h.prices, append(still, step)
		}
		restless = still
	}
	return nil
}

// blend moves a share of the way from one list to another.
func blend(from, to []float64, share float64) []float64 {
	mixed := make([]float64, len(from))
	for i := range mixed {
		mixed[i] = from[i] + share*(to[i]-from[i])
	}
	return mixed
}
