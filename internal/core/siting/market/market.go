// Package market dispatches the grid at least cost, and finds the locational marginal prices. Quadratic costs are exact.
package market

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/siting/dcflow"
	"gridwright/internal/core/siting/terms"
)

// Dispatch is one step's least-cost operation. Of all this, the investor is told the prices at its sites.
type Dispatch struct {
	UnitKW []float64       // by unit of the step
	Prices []float64       // of a kWh, by bus
	Shadow map[int]float64 // by congested line; see dcflow.Clearing
}

// marginKW lets the market serve any draw that the owner has passed within its tolerance.
const marginKW = 20 * terms.ToleranceKW

// Clear dispatches a step with these draws at the sites. It returns nil if the grid cannot serve them.
func Clear(s *dcflow.Step, siteKW []float64, session *lp.Session) (*Dispatch, error) {
	demand := s.DemandKW(siteKW)
	d, balanced := meritOrder(s, demand)
	if !balanced || !s.Carries(d.UnitKW, demand) {
		var err error
		if d, err = congested(s, demand, d.UnitKW, session); d == nil {
			return nil, err
		}
	}
	// A bus that no generator reaches has no price. The dearest stands in, so that it never attracts a site.
	supplied, dearest := make([]bool, s.Islands), 0.0
	for _, u := range s.Units {
		supplied[s.Island[u.Bus]], dearest = true, max(dearest, d.Prices[u.Bus])
	}
	for bus, island := range s.Island {
		if !supplied[island] {
			d.Prices[bus] = dearest
		}
	}
	return d, nil
}

// meritOrder ignores the ratings: each island has the one price at which its units give what it needs.
func meritOrder(s *dcflow.Step, demandKW []float64) (d *Dispatch, balanced bool) {
	d, balanced = &Dispatch{UnitKW: make([]float64, len(s.Units)), Prices: make([]float64, len(demandKW))}, true
	for island, needed := range s.ByIsland(demandKW) {
		var units []int
		var kinks []float64
		for i, u := range s.Units {
			if s.Island[u.Bus] == island {
				units, kinks = append(units, i), append(kinks, marginal(u, u.MinKW), marginal(u, u.MaxKW))
			}
		}
		slices.Sort(kinks)
		// The supply curve is straight between these points: each kink, before and after the units of that very cost.
		supply := func(point int) (total float64) {
			for _, i := range units {
				total += outputAt(s.Units[i], kinks[point/2], point%2 == 1)
			}
			return total
		}
		above := 1
		for above < 2*len(kinks) && supply(above) < needed {
			above++
		}
		if above >= 2*len(kinks) || supply(0) > needed {
			balanced = balanced && len(units) == 0 && needed == 0
			continue
		}
		share, below := 0.0, above-1
		if rise := supply(above) - supply(below); rise > 0 {
			share = (needed - supply(below)) / rise
		}
		between := func(low, high float64) float64 { return low + share*(high-low) }
		for _, i := range units {
			d.UnitKW[i] = between(outputAt(s.Units[i], kinks[below/2], below%2 == 1), outputAt(s.Units[i], kinks[above/2], above%2 == 1))
		}
		for bus := range d.Prices {
			if s.Island[bus] == island {
				d.Prices[bus] = between(kinks[below/2], kinks[above/2])
			}
		}
	}
	return d, balanced
}

func marginal(u dcflow.Unit, kw float64) float64 { return u.CostPerKWh + 2*u.CostPerKWh2*kw }

// outputAt is what a unit gives at a price. One that is indifferent gives its most if willing, and else its least.
func outputAt(u dcflow.Unit, price float64, willing bool) float64 {
	switch low, high := marginal(u, u.MinKW), marginal(u, u.MaxKW); {
	case price > high || price == high && (willing || low < high):
		return u.MaxKW
	case price <= low:
		return u.MinKW
	}
	return (price - u.CostPerKWh) / (2 * u.CostPerKWh2)
}

// congested solves linear programs in which each quadratic cost is cut into pieces, finest around the last output,
// until the outputs stay within the finest pieces.
func congested(s *dcflow.Step, demandKW, unitKW []float64, session *lp.Session) (*Dispatch, error) {
	const (
		perMWh     = 1000 // keeps the pieces' prices further apart than the solver's tolerance
		finest     = 1e-6 // of a unit's rating
		mostPasses = 40
	)
	for pass := 1; ; pass++ {
		var offers []dcflow.Offer
		var offeredBy []int
		for i, u := range s.Units {
			ends := pieceEnds(u, unitKW[i], finest*u.MaxKW)
			for k := 1; k < len(ends); k++ {
				o := dcflow.Offer{Bus: u.Bus, MaxKW: ends[k] - ends[k-1], Price: perMWh * marginal(u, (ends[k]+ends[k-1])/2)}
				if k == 1 {
					o.MinKW, o.MaxKW = ends[0], ends[1]
				}
				offers, offeredBy = append(offers, o), append(offeredBy, i)
			}
		}
		cleared, err := s.Clear(session, offers, demandKW, marginKW)
		if cleared == nil {
			return nil, err
		}
		d, settled := &Dispatch{make([]float64, len(s.Units)), cleared.Prices, cleared.Shadow}, true
		for k, i := range offeredBy {
			d.UnitKW[i] += cleared.KW[k]
		}
		for i, u := range s.Units {
			settled = settled && (u.CostPerKWh2 == 0 || math.Abs(d.UnitKW[i]-unitKW[i]) <= 2.5*finest*u.MaxKW+marginKW)
		}
		if unitKW = d.UnitKW; settled || pass == mostPasses {
			for bus := range d.Prices {
				d.Prices[bus] /= perMWh
			}
			for line := range d.Shadow {
				d.Shadow[line] /= perMWh
			}
			return d, nil
		}
	}
}

// pieceEnds divides a unit's range into pieces that double in width away from a centre.
func pieceEnds(u dcflow.Unit, centreKW, finestKW float64) []float64 {
	ends := []float64{u.MinKW, u.MaxKW + marginKW}
	if u.MinKW > 0 {
		ends[0] -= marginKW
	}
	for away := finestKW / 2; u.CostPerKWh2 > 0 && away < u.MaxKW; away *= 2 {
		for _, kw := range []float64{centreKW - away, centreKW + away} {
			if kw > u.MinKW && kw < u.MaxKW {
				ends = append(ends, kw)
			}
		}
	}
	slices.Sort(ends)
	return ends
}
