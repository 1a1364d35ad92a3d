package siting

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/siting/dcflow"
	"gridwright/internal/core/siting/investor"
	"gridwright/internal/core/siting/market"
	"gridwright/internal/core/siting/owner"
	"gridwright/internal/core/siting/terms"
	"gridwright/internal/core/study"
)

// Result is where the bargaining stands.
type Result struct {
	Plan *Plan // nil if there is none
	// Total is the plan's cost at the prices that it causes, and Bound is below any plan's cost at those same prices.
	// What is not known is infinite.
	Total, Bound float64
	Rounds       []Round
	Checks       []Check
	// Damped means that requests or prices swung, and were moved by shares. Cycled means that no plan was found
	// that is within the gap at its own prices, and that the plan is the cheapest that was seen.
	Damped, Cycled bool
	// Reasons, if there are any, say why no plan exists.
	Reasons []Reason
}

// Round is one plan: its cost at the prices that it was made for, and at those that it caused.
type Round struct {
	Assumed float64 `json:"cost_at_assumed_prices"`
	Total   float64 `json:"cost_at_own_prices"`
	Damped  bool    `json:"damped"`
}

// Check is one answer of the grid's owner. Of those without a mismatch, only the first of a round or after a cut is kept.
type Check struct {
	Round      int     `json:"price_round"`
	MismatchKW float64 `json:"mismatch_kw"` // over all the steps that it was shown
	Cuts       int     `json:"cuts"`
}

// Options holds a search's hooks, of which any may be nil.
type Options struct {
	Progress func(bound, total float64)
	Improved func(*Result) // given each plan that takes the lead
	// Brief leaves out the search for a proof.
	Brief bool
	// Started is when the time limit began to run; now, if it is zero.
	Started time.Time
}

type bargain struct {
	Options
	c        *study.Case
	gap      float64
	session  *lp.Session
	grid     []*dcflow.Step
	owner    *owner.Owner
	investor *investor.Investor

	result Result
	deals  []*deal
	lead   *deal // the plan that stands
}

// Solve plans a data-centre study. An error means that a solver failed; the result then holds the best plan before that.
func Solve(c *study.Case, solver lp.Solver, options Options) (*Result, error) {
	const leastGap = 1e-7
	b := &bargain{Options: options, c: c, gap: max(c.Gap, leastGap), session: &lp.Session{Solver: solver}, result: Result{Total: math.Inf(1), Bound: math.Inf(-1)}}
	defer b.session.Close()
	if b.Started.IsZero() {
		b.Started = time.Now()
	}
	var err error
	if b.grid, err = dcflow.Steps(c); err != nil {
		return &b.result, err
	}
	b.owner = owner.New(b.grid, b.session)
	explaining := false
	b.investor = investor.New(investorsProblem(c), b.gap, b.check, solver, func() float64 {
		if explaining {
			return math.Inf(1)
		}
		return c.TimeLimitSeconds - time.Since(b.Started).Seconds()
	})
	defer b.investor.Close()
	if err = b.run(); errors.Is(err, investor.ErrOutOfTime) {
		err = nil
	}
	if explaining = b.lead == nil && math.IsInf(b.investor.Bound(), 1); explaining && err == nil {
		b.result.Reasons, err = b.explain()
	}
	return &b.result, err
}

// check carries draws to the owner, and its cuts back.
func (b *bargain) check(draws []terms.Draw) ([]terms.Cut, error) {
	cuts, err := b.owner.Check(draws)
	check, at := Check{Round: len(b.result.Rounds) + 1, Cuts: len(cuts)}, 0
	for _, cut := range cuts {
		for draws[at].Step != cut.Step {
			at++
		}
		check.MismatchKW += cut.ExcessKW(draws[at].KW)
	}
	if n := len(b.result.Checks); len(draws) > 0 && (n == 0 || b.result.Checks[n-1] != check) {
		b.result.Checks = append(b.result.Checks, check)
	}
	return cuts, err
}

// openingPrices are those without data centres. A step that the grid cannot serve without them starts at 0.
func (b *bargain) openingPrices() (terms.Prices, error) {
	prices := make(terms.Prices, len(b.grid))
	for step, grid := range b.grid {
		dispatch, err := market.Clear(grid, nil, b.session)
		if err != nil {
			return nil, err
		}
		if prices[step] = make([]float64, b.investor.Sites); dispatch != nil {
			prices[step] = grid.AtSites(dispatch.Prices)
		}
	}
	return prices, nil
}

func (b *bargain) run() error {
	prices, err := b.openingPrices()
	if err == nil {
		err = b.draft(prices, nil, func() bool { return true })
	}
	if err != nil || b.lead == nil {
		return err
	}
	const patience = 4 // rounds without a cheaper plan
	for {
		if moved, err := b.challenge(true); err != nil || !moved {
			if err != nil || b.reached() || b.Brief {
				return err
			}
			break
		}
		repeated := slices.ContainsFunc(b.deals[:len(b.deals)-1], func(d *deal) bool { return d.builds(b.lead.stocks) })
		if repeated || len(b.deals)-slices.Index(b.deals, b.cheapest()) > patience {
			break
		}
	}
	return b.damp()
}

func (b *bargain) cheapest() *deal {
	return slices.MinFunc(b.deals, func(x, y *deal) int { return cmp.Compare(x.total, y.total) })
}

func (b *bargain) reached() bool {
	return b.result.Total-b.result.Bound <= b.gap*max(math.Abs(b.result.Total), 1)
}

// draft has the investor plan at assumed prices, without a proof, and settles what it finds.
func (b *bargain) draft(assumed terms.Prices, start []investor.Stock, enough func() bool) error {
	inv := b.investor
	err := inv.Reprice(assumed, start)
	for more := true; more && err == nil && (math.IsInf(inv.Cost(), 1) || !enough()); {
		more, err = inv.Advance(1)
		b.report()
	}
	if err != nil || math.IsInf(inv.Cost(), 1) {
		return err
	}
	return b.adopt(assumed)
}

// adopt settles the investor's best plan, and gives it the lead.
func (b *bargain) adopt(assumed terms.Prices) error {
	d, err := b.settle(assumed)
	if d == nil {
		return err
	}
	b.deals, b.result.Damped = append(b.deals, d), b.result.Damped || d.damped
	b.result.Rounds = append(b.result.Rounds, Round{Assumed: b.investor.Cost(), Total: d.total, Damped: d.damped})
	return cmp.Or(err, b.promote(d))
}

// promote makes a deal the one that stands, and tells the investor its prices.
func (b *bargain) promote(d *deal) error {
	err := b.investor.Reprice(d.prices(), d.stocks)
	b.lead, b.result.Plan, b.result.Total, b.result.Bound = d, b.planOf(d), d.total, b.investor.Bound()
	if b.report(); b.Improved != nil {
		b.Improved(&b.result)
	}
	return err
}

func (b *bargain) report() {
	if b.Progress != nil {
		b.Progress(b.result.Bound, b.result.Total)
	}
}

// challenge searches at the lead's own prices, until it is proved or, if it may be, replaced by another plan.
func (b *bargain) challenge(replace bool) (moved bool, err error) {
	inv, allowed := b.investor, b.gap*max(math.Abs(b.lead.total), 1)
	standing := inv.Cost()
	for more := true; more && !b.reached() && !(b.Brief && inv.Drafted()); {
		// What the investor could save on the lead uses up part of the gap.
		share := max(1-(b.lead.total-inv.Cost())/allowed, 0.5)
		if inv.Cost()-inv.Bound() <= share*allowed || replace && inv.Drafted() && inv.Cost() < standing-allowed/10 {
			break
		}
		more, err = inv.Advance(share)
		b.result.Bound = inv.Bound()
		if b.report(); err != nil {
			return false, err
		}
	}
	if stocks, _ := inv.Plan(); !replace || stocks == nil || b.lead.builds(stocks) || b.reached() && inv.Cost() > standing-allowed/10 {
		return false, nil
	}
	return true, b.adopt(b.lead.prices())
}

// damp plans at the mean of the prices so far, which lies between the extremes of a cycle. If that does not end it, the
// plan that is cheapest at its own prices stands.
func (b *bargain) damp() error {
	const attempts = 3
	b.result.Damped = true
	for range attempts {
		mean := b.deals[0].prices()
		for k, d := range b.deals {
			for step := range mean {
				mean[step] = blend(mean[step], d.trades[step].prices, 1/float64(k+1))
			}
		}
		earlier := b.deals
		if err := b.draft(mean, b.lead.stocks, b.investor.Drafted); err != nil {
			return err
		}
		b.result.Rounds[len(b.result.Rounds)-1].Damped = true
		if slices.ContainsFunc(earlier, func(d *deal) bool {
			return d.builds(b.lead.stocks) && math.Abs(d.total-b.lead.total) <= b.gap*math.Abs(d.total)
		}) {
			break
		}
		if moved, err := b.challenge(true); err != nil || !moved && b.reached() {
			return err
		}
	}
	b.result.Cycled = true
	if err := b.promote(b.cheapest()); err != nil {
		return err
	}
	_, err := b.challenge(false)
	b.result.Cycled = !b.reached()
	return err
}
