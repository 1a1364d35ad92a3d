// Package layout places a feeder's buses for a one-line diagram.
package layout

import (
	"cmp"
	"math"
	"slices"

	"gridwright/internal/core/study"
)

// Point is a place on the diagram, in columns rightwards and rows downwards.
type Point struct{ X, Y float64 }

// Layout is the place of each bus, with the top left one at 0.
type Layout struct {
	Buses         []Point
	Width, Height float64
	Automatic     bool // buses stand on a grid, and lines should run along it
}

// New uses the buses' own x and y if all have them, and otherwise lays the tree out.
func New(c *study.Case) Layout {
	l := Layout{Automatic: slices.ContainsFunc(c.Buses, func(b study.Bus) bool { return math.IsNaN(b.X) || math.IsNaN(b.Y) })}
	if l.Automatic {
		l.Buses = automatic(c)
	} else {
		l.Buses = given(c)
	}
	least := l.Buses[0]
	for _, p := range l.Buses {
		least = Point{min(least.X, p.X), min(least.Y, p.Y)}
	}
	for i, p := range l.Buses {
		l.Buses[i] = Point{p.X - least.X, p.Y - least.Y}
		l.Width, l.Height = max(l.Width, l.Buses[i].X), max(l.Height, l.Buses[i].Y)
	}
	return l
}

// given scales the coordinates so that a typical line is a little over one column long, in any unit.
func given(c *study.Case) []Point {
	var lengths []float64
	longest := 0.0
	for _, line := range c.Lines {
		from, to := &c.Buses[line.From], &c.Buses[line.To]
		if length := math.Hypot(from.X-to.X, from.Y-to.Y); length > 0 {
			lengths, longest = append(lengths, length), max(longest, length)
		}
	}
	scale := 1.0
	if slices.Sort(lengths); len(lengths) > 0 {
		scale = min(1.4/lengths[len(lengths)/2], 20/longest)
	}
	points := make([]Point, len(c.Buses))
	for i, b := range c.Buses {
		points[i] = Point{scale * b.X, -scale * b.Y}
	}
	return points
}

// automatic runs the longest path straight from the substation, and hangs laterals above and below it. Each run of
// buses takes the nearest row that is clear, and those further along are placed first, so no two lines cross.
func automatic(c *study.Case) []Point {
	tree := c.Trees(nil)[0]
	children, reach, column := make([][]int, len(tree)), make([]int, len(tree)), make([]int, len(tree))
	for k := 1; k < len(tree); k++ {
		column[k] = column[tree[k].Parent] + 1
	}
	for k := len(tree) - 1; k >= 0; k-- {
		slices.SortFunc(children[k], func(a, b int) int { return cmp.Or(cmp.Compare(reach[b], reach[a]), cmp.Compare(a, b)) })
		if parent := tree[k].Parent; k > 0 {
			children[parent], reach[parent] = append(children[parent], k), max(reach[parent], reach[k]+1)
		}
	}
	points := make([]Point, len(c.Buses))
	// taken holds, for each side of the trunk, how many rows out each column is in use.
	taken := map[int][]int{1: make([]int, reach[0]+1), -1: make([]int, reach[0]+1)}
	rowFor := func(first, side int) int {
		return 1 + slices.Max(taken[side][column[first]:column[first]+reach[first]+1])
	}
	var place func(first, side, row int)
	place = func(first, side, row int) {
		run := []int{first}
		for k := first; len(children[k]) > 0; k = children[k][0] {
			run = append(run, children[k][0])
		}
		for _, k := range run {
			if points[tree[k].Bus] = (Point{float64(column[k]), float64(side * row)}); side != 0 {
				taken[side][column[k]] = row
			}
		}
		for _, k := range slices.Backward(run[:len(run)-1]) {
			for _, lateral := range children[k][1:] {
				towards := side
				if side == 0 {
					if towards = 1; rowFor(lateral, -1) < rowFor(lateral, 1) {
						towards = -1
					}
				}
				place(lateral, towards, rowFor(lateral, towards))
			}
		}
	}
	place(0, 0, 0)
	return points
}
