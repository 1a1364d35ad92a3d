package switching

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gridwright/internal/core/study"
)

const (
	// mostListed is how many trees are few enough to score them all.
	mostListed = 200
	// A search restarts this often, unless it has done as much work as it may.
	mostRestarts = 40
	// kicks is how many random exchanges lead to a new start.
	kicks = 4
)

// explorer looks for good trees. Its effort is counted in work, never in time, so the same case gives the same trees.
type explorer struct {
	c       *study.Case
	all     []topology // nil if they are too many
	random  *rand.Rand
	expired func() bool
}

func newExplorer(c *study.Case, expired func() bool) *explorer {
	return &explorer{c, allTrees(c, mostListed), rand.New(rand.NewPCG(c.Sampling.Seed, 0)), expired}
}

// explore returns the trees that it has tried, cheapest first. It descends by the best exchange from the cheapest start,
// and then from random trees near the best so far for as long as it can afford to.
func (e *explorer) explore(starts []topology, cost func(topology) float64, affords func() bool) []topology {
	var tried []topology
	costs := map[string]float64{}
	try := func(t topology) float64 {
		key := t.key()
		if _, known := costs[key]; !known {
			if len(tried) > 0 && e.expired() {
				return math.Inf(1)
			}
			costs[key], tried = cost(t), append(tried, t)
		}
		return costs[key]
	}
	cheapest := func(trees []topology) (best topology, least float64) {
		for i, t := range trees {
			if own := try(t); i == 0 || own < least {
				best, least = t, own
			}
		}
		return best, least
	}
	descend := func(t topology) topology {
		for {
			next, least := cheapest(exchanges(e.c, t))
			if !(least < try(t)) {
				return t
			}
			t = next
		}
	}
	best, _ := cheapest(slices.Concat(starts, e.all))
	if e.all == nil {
		best = descend(best)
		for restart := 0; restart < mostRestarts && affords() && !e.expired(); restart++ {
			t := best
			for range kicks {
				others := exchanges(e.c, t)
				t = others[e.random.IntN(len(others))]
			}
			best, _ = cheapest([]topology{best, descend(t)})
		}
	}
	return rank(tried, try)
}

// rank sorts trees by their cost, and keeps the order of those that cost the same.
func rank(trees []topology, cost func(topology) float64) []topology {
	type costed struct {
		topology
		cost float64
	}
	var all []costed
	for _, t := range trees {
		all = append(all, costed{t, cost(t)})
	}
	slices.SortStableFunc(all, func(a, b costed) int { return cmp.Compare(a.cost, b.cost) })
	ranked := make([]topology, len(all))
	for i := range all {
		ranked[i] = all[i].topology
	}
	return ranked
}

// distinct drops the repeats.
func distinct(trees []topology) []topology {
	seen := map[string]bool{}
	return slices.DeleteFunc(trees, func(t topology) bool {
		repeat := seen[t.key()]
		seen[t.key()] = true
		return repeat
	})
}
