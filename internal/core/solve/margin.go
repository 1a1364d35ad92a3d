package solve

import (
	"slices"

	"gridwright/internal/core/feeder"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// finelyShare replaces fixedShare where plans are compared that differ in one build, which is a small part of the cost.
const finelyShare = 2e-5

// Rerun operates builds as RunFixed does, but more exactly. In the years in which one of the known runs has the same
// things standing, it takes that run's dispatch. It returns nil if some day cannot be run at all.
func Rerun(c *study.Case, builds plan.Plan, solver lp.Solver, known ...*plan.Plan) (*plan.Plan, error) {
	builds.Dispatch = nil
	r := &fixedRun{Plan: &builds, c: c.Weighted(), solver: solver, giveWay: true, share: finelyShare}
	defer r.close()
	for _, b := range r.c.Bundles() {
		if i := slices.IndexFunc(known, func(p *plan.Plan) bool { return p != nil && r.standsAs(p, b.Year()) }); i >= 0 {
			r.add(known[i].Dispatch[b.First:][:len(b.Days)])
			continue
		}
		dispatch, err := r.operate(b)
		if r.add(dispatch); err != nil || r.failed {
			return nil, err
		}
	}
	return r.Plan, nil
}

func (r *fixedRun) standsAs(other *plan.Plan, year int) bool {
	standing := func(p *plan.Plan) (lines []int) {
		for _, l := range p.Lines {
			if l.Year <= year {
				lines = append(lines, l.Line)
			}
		}
		return lines
	}
	return slices.Equal(r.capacity(year), r.withBuilds(other).capacity(year)) && slices.Equal(standing(r.Plan), standing(other))
}

func (r *fixedRun) withBuilds(p *plan.Plan) *fixedRun { return &fixedRun{Plan: p, c: r.c} }

// Margin is how a plan's running cost, and its breach of any limit, move with a little more of any battery or generator.
type Margin struct {
	run          *fixedRun
	cost, breach []feeder.Capacity // slopes, by year
}

// NewMargin operates a plan's builds, with no cap on unserved energy, and keeps the days' slopes.
func NewMargin(c *study.Case, builds plan.Plan, solver lp.Solver, progress func(share float64)) (*Margin, error) {
	r := &fixedRun{Plan: &builds, c: c.Weighted(), solver: solver}
	defer r.close()
	m := &Margin{run: r}
	for y := range c.Years {
		m.cost, m.breach = append(m.cost, make(feeder.Capacity, len(r.capacity(y+1)))), append(m.breach, make(feeder.Capacity, len(r.capacity(y+1))))
	}
	for _, b := range r.c.Bundles() {
		request := feeder.Request{Capacity: r.capacity(b.Year()), Tolerance: finelyShare * loadCost(r.c, b)}
		out, err := r.feederIn(b.Year()).Operator(b).Operate(request)
		if err != nil {
			return nil, err
		}
		cut := out.Cuts[len(out.Cuts)-1]
		sum, weight := m.cost[b.Year()-1], b.Weight()
		if cut.Reliability {
			sum, weight = m.breach[b.Year()-1], 1
		}
		for i, slope := range cut.Slopes {
			sum[i] += weight * slope
		}
		if progress != nil {
			progress(float64(b.First+len(b.Days)) / float64(len(c.Days)))
		}
	}
	return m, nil
}

// Gain says by how much other builds would lower a year's running cost and its breaches, if the slopes held.
func (m *Margin) Gain(other *plan.Plan, year int) (saving, relief float64) {
	own := m.run.capacity(year)
	for i, value := range m.run.withBuilds(other).capacity(year) {
		if value != own[i] {
			saving -= m.cost[year-1][i] * (value - own[i])
			relief -= m.breach[year-1][i] * (value - own[i])
		}
	}
	return saving, relief
}
