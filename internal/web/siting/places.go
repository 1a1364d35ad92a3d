package siting

import (
	"math"
	"slices"

	"gridwright/internal/core/study"
)

type point struct{ x, y float64 }

func (p point) distance(q point) float64 { return math.Hypot(p.x-q.x, p.y-q.y) }

// placeBuses uses the buses' own x and y if all have them. A typical line comes out 1 long.
func placeBuses(c *study.Case) []point {
	if slices.ContainsFunc(c.Buses, func(b study.Bus) bool { return !b.Placed() }) {
		return spread(hops(c))
	}
	places := make([]point, len(c.Buses))
	for i, b := range c.Buses {
		places[i] = point{b.X, -b.Y}
	}
	var lengths []float64
	for _, l := range c.Lines {
		if length := places[l.From].distance(places[l.To]); length > 0 {
			lengths = append(lengths, length)
		}
	}
	if slices.Sort(lengths); lengths == nil {
		return spread(hops(c))
	}
	for i, p := range places {
		typical := lengths[len(lengths)/2]
		places[i] = point{p.x / typical, p.y / typical}
	}
	return places
}

// hops counts the lines between each two buses. Those that nothing joins are a few apart.
func hops(c *study.Case) [][]float64 {
	const apart = 4
	neighbours := make([][]int, len(c.Buses))
	for _, l := range c.Lines {
		neighbours[l.From], neighbours[l.To] = append(neighbours[l.From], l.To), append(neighbours[l.To], l.From)
	}
	all := make([][]float64, len(c.Buses))
	for from := range all {
		counts, reached := slices.Repeat([]float64{apart}, len(all)), make([]bool, len(all))
		counts[from], reached[from] = 0, true
		for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
			for _, next := range neighbours[queue[0]] {
				if !reached[next] {
					counts[next], reached[next], queue = counts[queue[0]]+1, true, append(queue, next)
				}
			}
		}
		all[from] = counts
	}
	return all
}

// spread places points about as far apart as wanted, by stress majorisation. It starts from each point's distances to
// three far-flung ones, which already gives the rough shape.
func spread(wanted [][]float64) []point {
	farthest := func(from []float64) int { return slices.Index(from, slices.Max(from)) }
	left := farthest(wanted[0])
	right, nearer := farthest(wanted[left]), make([]float64, len(wanted))
	for i := range nearer {
		nearer[i] = min(wanted[left][i], wanted[right][i])
	}
	top, places := farthest(nearer), make([]point, len(wanted))
	for i := range places {
		sin, cos := math.Sincos(2.4 * float64(i)) // parts those that would coincide
		places[i] = point{(wanted[left][i]-wanted[right][i])/2 + cos/10, wanted[top][i]/2 + sin/10}
	}
	for range max(5, min(80, 1_000_000/len(places)/len(places))) {
		for i, p := range places {
			sum, weights := point{}, 0.0
			for j, q := range places {
				if dx, dy := p.x-q.x, p.y-q.y; j != i {
					weight, stretch := 1/(wanted[i][j]*wanted[i][j]), wanted[i][j]/math.Sqrt(dx*dx+dy*dy+1e-12)
					sum, weights = point{sum.x + weight*(q.x+stretch*dx), sum.y + weight*(q.y+stretch*dy)}, weights+weight
				}
			}
			if weights > 0 {
				places[i] = point{sum.x / weights, sum.y / weights}
			}
		}
	}
	return places
}

// placeGroups puts each user group in a free spot near the sites that it reaches most cheaply.
func placeGroups(c *study.Case, buses []point) []point {
	const room = 0.7
	taken := slices.Clone(buses)
	for g := range c.Siting.Groups {
		centre, weights := point{}, 0.0
		for _, r := range c.Siting.Routes {
			if r.From == g && !r.BetweenGroups {
				weight, p := math.Pow(r.Cost+1, -6), buses[c.Siting.Sites[r.To]]
				centre, weights = point{centre.x + weight*p.x, centre.y + weight*p.y}, weights+weight
			}
		}
		if weights > 0 {
			centre = point{centre.x / weights, centre.y / weights}
		}
		spot := centre
		for turn := 1.0; slices.ContainsFunc(taken, func(p point) bool { return p.distance(spot) < room }); turn++ {
			sin, cos := math.Sincos(2.4 * turn)
			spot = point{centre.x + 0.05*math.Sqrt(turn)*cos, centre.y + 0.05*math.Sqrt(turn)*sin}
		}
		taken = append(taken, spot)
	}
	return taken[len(buses):]
}
