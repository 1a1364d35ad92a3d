package cluster

import (
	"math"
	"math/rand/v2"
	"slices"
)

// KMedoids finds k points such that no single swap lowers the cost, by the eager swaps of Schubert and Rousseeuw.
// It starts from the greedy choice and, where the set is small enough for that to be cheap, from random ones too.
func (s *Set) KMedoids(k int, random *rand.Rand) Choice {
	n := len(s.points)
	if k = min(k, n); k == 1 || k == n {
		return s.FastForward(k)
	}
	best := s.assign(s.swap(s.forward(nil, k)))
	for range min(10, 500_000/(n*n)) {
		if c := s.assign(s.swap(random.Perm(n)[:k])); s.Cost(c) < s.Cost(best) {
			best = c
		}
	}
	return best
}

func (s *Set) swap(picked []int) []int {
	n := len(s.points)
	var near []nearest
	loss, change := make([]float64, len(picked)), make([]float64, len(picked))
	cost := 0.0
	survey := func() {
		near, cost = s.neighbours(picked), 0
		clear(loss)
		for _, nr := range near {
			loss[nr.first] += float64(nr.toSecond) - float64(nr.toFirst)
			cost += float64(nr.toFirst)
		}
	}
	survey()
	for candidate, idle := 0, 0; idle < n; candidate, idle = (candidate+1)%n, idle+1 {
		// change[i] + gain is what swapping the candidate for the i-th picked point does to the cost.
		copy(change, loss)
		gain := 0.0
		for point, d := range s.from(candidate) {
			if nr := &near[point]; d < nr.toFirst {
				gain += float64(d) - float64(nr.toFirst)
				change[nr.first] += float64(nr.toFirst) - float64(nr.toSecond)
			} else if d < nr.toSecond {
				change[nr.first] += float64(d) - float64(nr.toSecond)
			}
		}
		if least := slices.Min(change); least+gain < -1e-9*(cost+1) {
			picked[slices.Index(change, least)], idle = candidate, 0
			survey()
		}
	}
	return picked
}

// KMeans clusters the points around their means, from several starts, and picks the member nearest to each mean.
func (s *Set) KMeans(k int, random *rand.Rand) Choice {
	const starts = 8
	var best Choice
	least := math.Inf(1)
	for range starts {
		if c, spread := s.lloyd(s.spreadOut(k, random)); spread < least {
			best, least = c, spread
		}
	}
	return best
}

// spreadOut draws starting points as k-means++ does: each with odds by its squared distance from those so far.
func (s *Set) spreadOut(k int, random *rand.Rand) []int {
	picked := []int{random.IntN(len(s.points))}
	for len(picked) < k {
		odds, total := make([]float64, len(s.points)), 0.0
		for point, near := range s.neighbours(picked) {
			total += float64(near.toFirst) * float64(near.toFirst)
			odds[point] = total
		}
		if total == 0 {
			break
		}
		next, _ := slices.BinarySearch(odds, total*(1-random.Float64()))
		picked = append(picked, next)
	}
	return picked
}

func (s *Set) lloyd(start []int) (c Choice, spread float64) {
	c = s.assign(start)
	for moved, round := true, 0; moved && round < 100; round++ {
		means, shares := make([][]float64, len(c.Picked)), c.Shares()
		for i := range means {
			means[i] = make([]float64, len(s.points[0]))
		}
		for point, i := range c.Of {
			for d, v := range s.points[point] {
				means[i][d] += v / (shares[i] * float64(len(c.Of)))
			}
		}
		moved, spread = false, 0
		nearestMember := slices.Repeat([]float64{math.Inf(1)}, len(means))
		for point, p := range s.points {
			was, least := c.Of[point], math.Inf(1)
			for i, mean := range means {
				if d := squaredDistance(p, mean); d < least && shares[i] > 0 {
					c.Of[point], least = i, d
				}
			}
			if moved, spread = moved || c.Of[point] != was, spread+least; least < nearestMember[c.Of[point]] {
				c.Picked[c.Of[point]], nearestMember[c.Of[point]] = point, least
			}
		}
	}
	if slices.Contains(c.Shares(), 0) {
		return s.assign(c.Picked), spread
	}
	return c, spread
}
