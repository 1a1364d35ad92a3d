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

// Layout is the place of each bus but the inner ones, with the top left one at 0.
type Layout struct {
	Buses         []Point
	Parent        []int // the bus that each hangs from, or -1
	Width, Height float64
	Automatic     bool // buses stand on a grid, and lines to their parents should run along it
}

// New uses the buses' own x and y if all but the new ones have them, and otherwise lays the tree out.
func New(c *study.Case) Layout {
	buses := slices.DeleteFunc(slices.Clone(c.Buses), func(b study.Bus) bool { return b.Inner })
	l := Layout{Automatic: slices.ContainsFunc(buses, func(b study.Bus) bool { return b.ConnectYear == 0 && !b.Placed() }), Parent: slices.Repeat([]int{-1}, len(buses))}
	tree := spanningTree(c)
	for _, branch := range tree[1:] {
		l.Parent[branch.Bus] = tree[branch.Parent].Bus
	}
	if l.Automatic {
		l.Buses = automatic(tree, len(buses))
	} else {
		l.Buses = given(tree, buses)
	}
	l.placeTheRest(tree)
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

// spanningTree follows the closed lines, and then hangs each new bus from the first candidate that reaches it.
func spanningTree(c *study.Case) study.Tree {
	var tree study.Tree
	position, whole := map[int]int{}, c.Trees(nil)[0]
	add := func(bus, parent, line int) {
		position[bus], tree = len(tree), append(tree, study.Branch{Bus: bus, Parent: parent, Line: line})
	}
	add(c.Slack, -1, -1)
	for _, branch := range whole[1:] {
		if !c.Buses[branch.Bus].Inner && branch.Bus != c.Slack { // further substations hang from the first
			add(branch.Bus, position[whole[branch.Parent].Bus], branch.Line)
		}
	}
	for ways, size := c.Connections(), 0; size < len(tree); {
		size = len(tree)
		for _, way := range ways {
			parent, fed := position[way.From]
			if _, placed := position[way.To]; fed && !placed {
				add(way.To, parent, way.Line)
			}
		}
	}
	return tree
}

var nowhere = Point{math.NaN(), math.NaN()}

func (p Point) known() bool { return !math.IsNaN(p.X + p.Y) }

// placeTheRest puts a bus with no position in the emptiest spot beside its parent. Those that are never connected go
// in a row underneath.
func (l *Layout) placeTheRest(tree study.Tree) {
	for _, branch := range tree {
		if !l.Buses[branch.Bus].known() {
			l.Buses[branch.Bus] = l.emptiestAround(l.Buses[l.Parent[branch.Bus]])
		}
	}
	next := Point{math.Inf(1), math.Inf(-1)}
	for _, p := range l.Buses {
		if p.known() {
			next = Point{min(next.X, p.X), max(next.Y, p.Y+1)}
		}
	}
	for i, p := range l.Buses {
		if !p.known() {
			l.Buses[i], next.X = next, next.X+1
		}
	}
}

func (l *Layout) emptiestAround(centre Point) (best Point) {
	const spots = 12
	most := -1.0
	for k := range spots {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / spots)
		spot, room := Point{centre.X + typicalLine*cos, centre.Y + typicalLine*sin}, math.Inf(1)
		for _, p := range l.Buses {
			if p.known() && p != centre {
				room = min(room, math.Hypot(p.X-spot.X, p.Y-spot.Y))
			}
		}
		if room > most {
			best, most = spot, room
		}
	}
	return best
}

// typicalLine is how many columns long the median line is drawn.
const typicalLine = 1.4

// given scales the coordinates, whatever their unit.
func given(tree study.Tree, buses []study.Bus) []Point {
	var lengths []float64
	longest := 0.0
	for _, branch := range tree[1:] {
		from, to := &buses[tree[branch.Parent].Bus], &buses[branch.Bus]
		if length := math.Hypot(from.X-to.X, from.Y-to.Y); length > 0 {
			lengths, longest = append(lengths, length), max(longest, length)
		}
	}
	scale := 1.0
	if slices.Sort(lengths); len(lengths) > 0 {
		scale = min(typicalLine/lengths[len(lengths)/2], 20/longest)
	}
	points := make([]Point, len(buses))
	for i, b := range buses {
		points[i] = Point{scale * b.X, -scale * b.Y}
	}
	return points
}

// automatic runs the longest path straight from the substation, and hangs laterals above and below it. Each run of
// buses takes the nearest row that is clear, and those further along are placed first, so no two lines cross.
func automatic(tree study.Tree, buses int) []Point {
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
	points := slices.Repeat([]Point{nowhere}, buses)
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
