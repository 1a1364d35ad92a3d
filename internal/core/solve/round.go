package solve

import (
	"math"

	"gridwright/internal/core/lp"
)

// Among many sites, cuts alone lure a whole plan to extremes. With the losses that they do not foresee added, the master
// judges plans near a relaxed one well, but is too large to branch on. So it is rounded, one choice after another.

// roundNear tries the whole plans that look best from a relaxed one, until they stop gaining.
func (s *search) roundNear(relaxed []float64, sameTotals bool) error {
	defer func() { s.master.fix(nil, nil) }()
	for !s.stale && !s.excludes(s.working) {
		if s.master.fix(s.investment.LineChoices, relaxed); sameTotals {
			s.master.fixTotals(relaxed)
		}
		values, err := s.master.round(relaxed, 0.4*s.slack())
		if values == nil {
			return err
		}
		upper := s.upper()
		if err := s.tryPlan(values); err != nil || s.upper() >= upper-s.slack()/10 {
			return err
		}
	}
	return nil
}

// round returns a whole plan near a centre, or nil if it comes to a dead end. A site is rounded up without a
// second thought if that costs less than a trifle, in money.
func (ms *master) round(centre []float64, trifle float64) ([]float64, error) {
	const trustInCuts = 1.5 // above 1, since together they foresee some of those losses
	p := ms.centreOn(centre, 0)
	p.m.Pay(p.cost, trustInCuts)
	p.m.SetRowBounds(p.level, -lp.Infinity, lp.Infinity)
	s, err := p.session.Solve(p.m, nil, lp.Infinity)
	for err == nil && s.Status == lp.Optimal {
		v, isTotal := ms.nextToRound(s.Values)
		if v < 0 {
			return ms.read(s, 0).values, nil
		}
		v = ms.earlierAlike(v, isTotal, s.Values)
		content := s.Objective + trifle/ms.unit
		if isTotal {
			content = math.Inf(-1)
		}
		s, err = p.roundOne(v, s.Values[v], content)
	}
	return nil, err
}

// roundOne raises a variable to a whole number or, if the objective then exceeds what would content us and lowering
// it costs less, lowers it.
func (p *projection) roundOne(v lp.Var, value, content float64) (*lp.Solution, error) {
	lower, upper := p.m.Lower[v], p.m.Upper[v]
	within := func(lower, upper float64) (*lp.Solution, error) {
		p.m.SetBounds(v, lower, upper)
		return p.session.Solve(p.m, nil, lp.Infinity)
	}
	up, err := within(math.Ceil(value), upper)
	if err != nil || up.Status == lp.Optimal && up.Objective <= content {
		return up, err
	}
	down, err := within(lower, math.Floor(value))
	if err != nil || up.Status != lp.Optimal || down.Status == lp.Optimal && down.Objective < up.Objective {
		return down, err
	}
	p.m.SetBounds(v, math.Ceil(value), upper)
	return up, nil
}

// earlierAlike goes back through the years in which the same thing stands at much the same fraction, since raising it
// in one year raises it in all later ones. A total may be lowered instead, so it goes back halfway.
func (ms *master) earlierAlike(v lp.Var, isTotal bool, values []float64) lp.Var {
	const alike = 0.7
	before := func(v lp.Var) lp.Var { return v - lp.Var(ms.investment.Choices[v].Back) }
	if isTotal {
		byFirstSite, firstSite := map[lp.Var]lp.Var{}, map[lp.Var]lp.Var{}
		for _, total := range ms.totals {
			byFirstSite[total.Sites.Terms[0].Var], firstSite[total.Var] = total.Var, total.Sites.Terms[0].Var
		}
		siteBefore := before
		before = func(v lp.Var) lp.Var { return byFirstSite[siteBefore(firstSite[v])] }
	}
	whole := math.Floor(values[v])
	least := whole + alike*(values[v]-whole)
	if isTotal {
		least = whole + dust
	}
	run := []lp.Var{v}
	for ; before(v) != v && values[before(v)] >= least; v = before(v) {
		run = append(run, before(v))
	}
	if isTotal {
		return run[(len(run)-1)/2]
	}
	return v
}

// nextToRound picks among the fractions that should be whole: the dearest kind first, its totals before its sites, and
// of those the one nearest to rising. It returns -1 if there is none.
func (ms *master) nextToRound(values []float64) (next lp.Var, isTotal bool) {
	next, dearest, nearest := -1, -1.0, 0.0
	consider := func(v lp.Var, price float64, total bool) {
		fraction := values[v] - math.Floor(values[v])
		if ms.m.Integer[v] == 0 || fraction < dust || fraction > 1-dust {
			return
		}
		if price > dearest || price == dearest && total == isTotal && fraction > nearest {
			next, isTotal, dearest, nearest = v, total, price, fraction
		}
	}
	for _, total := range ms.totals {
		consider(total.Var, ms.investment.Choices[total.Sites.Terms[0].Var].Price, true)
	}
	for _, choice := range ms.investment.Choices {
		consider(choice.Var, choice.Price, false)
	}
	return next, isTotal
}
