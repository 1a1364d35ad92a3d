// Package cluster picks a few points to stand for many. Every point has the same weight.
package cluster

import (
	"math"
	"slices"
)

// Set is some points, and the Euclidean distances between them.
type Set struct {
	points    [][]float64
	distances []float32 // half the memory, for thousands of points
}

// New works out the distances.
func New(points [][]float64) *Set {
	n := len(points)
	s := &Set{points: points, distances: make([]float32, n*n)}
	for i, a := range points {
		for j, b := range points[:i] {
			d := float32(math.Sqrt(squaredDistance(a, b)))
			s.distances[i*n+j], s.distances[j*n+i] = d, d
		}
	}
	return s
}

func squaredDistance(a, b []float64) float64 {
	total := 0.0
	b = b[:len(a)]
	for k, v := range a {
		total += (v - b[k]) * (v - b[k])
	}
	return total
}

// from returns the distances from one point to all.
func (s *Set) from(i int) []float32 { return s.distances[i*len(s.points) : (i+1)*len(s.points)] }

// Choice is the points that were picked, in order, and for each point the position of the one that stands for it.
type Choice struct {
	Picked []int
	Of     []int
}

// Shares returns the share of all points that each picked one stands for.
func (c Choice) Shares() []float64 {
	shares := make([]float64, len(c.Picked))
	for _, position := range c.Of {
		shares[position] += 1 / float64(len(c.Of))
	}
	return shares
}

// assign gives each point to the nearest picked one. Of picked points that coincide, only the first is kept.
func (s *Set) assign(picked []int) Choice {
	var c Choice
	for _, i := range slices.Sorted(slices.Values(picked)) {
		if !slices.ContainsFunc(c.Picked, func(j int) bool { return s.from(i)[j] == 0 }) {
			c.Picked = append(c.Picked, i)
		}
	}
	for _, near := range s.neighbours(c.Picked) {
		c.Of = append(c.Of, near.first)
	}
	return c
}

// nearest is a point's two nearest among the picked ones: their positions, and how far they are.
type nearest struct {
	first, second     int
	toFirst, toSecond float32
}

// far is beyond any distance, and yet can be subtracted from.
const far = 1e30

func (s *Set) nearestTo(point int, picked []int) nearest {
	near, distances := nearest{-1, -1, far, far}, s.from(point)
	for position, i := range picked {
		if d := distances[i]; d < near.toFirst {
			near = nearest{position, near.first, d, near.toFirst}
		} else if d < near.toSecond {
			near.second, near.toSecond = position, d
		}
	}
	return near
}

func (s *Set) neighbours(picked []int) []nearest {
	all := make([]nearest, len(s.points))
	for point := range all {
		all[point] = s.nearestTo(point, picked)
	}
	return all
}

// Cost is the sum of each point's distance to the one that stands for it.
func (s *Set) Cost(c Choice) float64 {
	total := 0.0
	for point, position := range c.Of {
		total += float64(s.from(point)[c.Picked[position]])
	}
	return total
}
