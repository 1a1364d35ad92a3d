package cluster

import (
	"math"
	"slices"
)

// FastForward adds, k times over, the point that lowers the cost most (Heitsch and Römisch).
func (s *Set) FastForward(k int) Choice { return s.assign(s.forward(nil, k)) }

func (s *Set) forward(picked []int, k int) []int {
	n := len(s.points)
	reach := make([]float32, n)
	for point, near := range s.neighbours(picked) {
		reach[point] = near.toFirst
	}
	for len(picked) < min(k, n) {
		best, least := 0, math.Inf(1)
		for candidate := range n {
			cost := 0.0
			for point, d := range s.from(candidate) {
				if d > reach[point] {
					d = reach[point]
				}
				cost += float64(d)
			}
			if cost < least && !slices.Contains(picked, candidate) {
				best, least = candidate, cost
			}
		}
		picked = append(picked, best)
		for point, d := range s.from(best) {
			reach[point] = min(reach[point], d)
		}
	}
	return picked
}

// FastBackward starts from all points, and removes the one whose loss costs least until k are left.
func (s *Set) FastBackward(k int) Choice {
	picked := make([]int, len(s.points))
	for i := range picked {
		picked[i] = i
	}
	near, loss := s.neighbours(picked), make([]float64, len(picked))
	for len(picked) > k {
		loss = loss[:len(picked)]
		clear(loss)
		for _, n := range near {
			loss[n.first] += float64(n.toSecond - n.toFirst)
		}
		gone, last := slices.Index(loss, slices.Min(loss)), len(picked)-1
		picked[gone], picked = picked[last], picked[:last]
		for point := range near {
			switch n := &near[point]; {
			case n.first == gone || n.second == gone:
				*n = s.nearestTo(point, picked)
			case n.first == last:
				n.first = gone
			case n.second == last:
				n.second = gone
			}
		}
	}
	return s.assign(picked)
}
