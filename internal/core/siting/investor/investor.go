package investor

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/siting/terms"
)

// ErrOutOfTime ends a search. What it had found still holds.
var ErrOutOfTime = errors.New("out of time")

const mostCuts = 500 // on one step

var errEndlessCuts = errors.New("the investor and the grid's owner cannot agree within rounding; very large or very small numbers in the case can cause this")

// Investor searches for the cheapest plan at the prices that it was last given, a stage at a time.
type Investor struct {
	*Problem
	solver      lp.Solver
	session     *lp.Session
	security    terms.Security
	secondsLeft func() float64

	bundle, money float64 // the programs' units of requests and of cost
	years         []year
	cuts          [][]terms.Cut // by step
	lessons       int           // counts what the programs have been taught

	prices    terms.Prices
	gap       float64
	tolerance float64  // how far above the bound a plan may cost
	relaxed   bool     // at these prices
	basis     lp.Basis // of the relaxation
	promising []bool   // by purchase: those near the relaxation's choice
	stage     int
	best      []*operation
	bound     float64
}

// New returns an investor that looks for a plan within a gap of the cheapest. It needs prices before it can.
func New(p *Problem, gap float64, security terms.Security, solver lp.Solver, secondsLeft func() float64) *Investor {
	inv := &Investor{Problem: p, gap: gap, solver: solver, session: &lp.Session{Solver: solver}, security: security, secondsLeft: secondsLeft,
		cuts: make([][]terms.Cut, len(p.Steps)), bound: math.Inf(-1), bundle: 1, money: 1}
	for _, s := range p.Steps {
		inv.bundle = max(inv.bundle, sum(s.Requests)/100)
	}
	for item := range p.purchases() {
		inv.money = max(inv.money, p.purchase(item).Cost[0]/1000)
	}
	inv.describeYears()
	return inv
}

// Close frees the solver's memory.
func (inv *Investor) Close() { inv.session.Close() }

// Bound is proved to be at most the cost of any secure plan at the prices. It is +Inf if there is no such plan.
func (inv *Investor) Bound() float64 { return inv.bound }

// Cost is that of the best plan at the prices, or +Inf.
func (inv *Investor) Cost() float64 { return costOf(inv.best) }

func costOf(operations []*operation) (total float64) {
	if operations == nil || slices.Contains(operations, nil) {
		return math.Inf(1)
	}
	for _, o := range operations {
		total += o.cost
	}
	return total
}

// Plan returns the best stocks by year, and their flows by step and route; or nil.
func (inv *Investor) Plan() (stocks []Stock, flows [][]float64) {
	if inv.best == nil {
		return nil, nil
	}
	flows = make([][]float64, len(inv.Steps))
	for y, o := range inv.best {
		stocks = append(stocks, o.stock)
		for k, step := range inv.years[y].steps {
			flows[step] = o.flows[k]
		}
	}
	return stocks, flows
}

// Reprice gives the investor new prices, and stocks to start from, if any. Of the bound, it keeps what no routing could
// undo. The search starts over only if the prices have moved apart enough to matter.
func (inv *Investor) Reprice(prices terms.Prices, stocks []Stock) error {
	if !slices.EqualFunc(prices, inv.prices, slices.Equal) {
		if inv.prices != nil {
			least, most := inv.billChange(prices)
			if inv.bound += least; most-least > 2*inv.tolerance {
				inv.stage = 0
			}
			inv.stage = min(inv.stage, firstProof)
		}
		inv.prices, inv.relaxed = prices, false
		for y := range inv.years {
			inv.priceYear(y)
		}
	}
	if inv.best = nil; stocks == nil {
		return nil
	}
	operations, err := inv.operate(0, stocks)
	inv.offer(operations)
	return err
}

// billChange is the least and the most by which new prices could change the bill of any plan.
func (inv *Investor) billChange(prices terms.Prices) (least, most float64) {
	for step, s := range inv.Steps {
		low, high := math.Inf(1), math.Inf(-1)
		for site, price := range prices[step] {
			change := s.Hours * (price - inv.prices[step][site])
			low, high = min(low, change), max(high, change)
			least, most = least+min(0, change)*inv.spareKW(), most+max(0, change)*inv.spareKW()
		}
		kw := inv.kwPerRequest() * sum(s.Requests)
		least, most = least+low*kw, most+high*kw
	}
	return least, most
}

// priceYear picks the steps whose premium the programs hold exactly: those where it could be largest, as far as room allows.
func (inv *Investor) priceYear(y int) {
	const mostFlows, mostSteps = 400, 8
	yr := &inv.years[y]
	yr.cheapest, yr.spareCost, yr.floors = 0, make([]float64, inv.Sites), nil
	var uneven []int
	for _, step := range yr.steps {
		s := &inv.Steps[step]
		yr.cheapest += s.Hours * slices.Min(inv.prices[step]) * inv.kwPerRequest() * sum(s.Requests)
		for site, price := range inv.prices[step] {
			yr.spareCost[site] += s.Hours * price * inv.spareKW()
		}
		if inv.mostPremium(step) > inv.money/1000 {
			uneven = append(uneven, step)
		}
	}
	slices.SortStableFunc(uneven, func(a, b int) int { return cmp.Compare(inv.mostPremium(b), inv.mostPremium(a)) })
	yr.priced = uneven[:min(len(uneven), mostSteps, mostFlows/len(inv.Routes))]
	for _, step := range yr.priced {
		if !slices.Contains(yr.held, step) {
			yr.held = append(yr.held, step)
		}
	}
}

func (inv *Investor) offer(operations []*operation) {
	if costOf(operations) < inv.Cost()-1e-6*inv.tolerance {
		inv.best = operations
	}
}
