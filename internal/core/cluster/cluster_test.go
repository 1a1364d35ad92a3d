package cluster

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

var methods = map[string]func(s *Set, k int) Choice{
	"k-medoids":     func(s *Set, k int) Choice { return s.KMedoids(k, rand.New(rand.NewPCG(1, 1))) },
	"k-means":       func(s *Set, k int) Choice { return s.KMeans(k, rand.New(rand.NewPCG(1, 1))) },
	"DS3":           (*Set).DS3,
	"fast forward":  (*Set).FastForward,
	"fast backward": (*Set).FastBackward,
}

func cloud(random *rand.Rand, n int, centre ...float64) (points [][]float64) {
	for range n {
		var p []float64
		for _, c := range centre {
			p = append(p, c+random.NormFloat64())
		}
		points = append(points, p)
	}
	return points
}

// costOf is the plain definition, for a set of picked points given as bits.
func costOf(points [][]float64, picked uint) float64 {
	total := 0.0
	for _, p := range points {
		least := math.Inf(1)
		for i, q := range points {
			if picked>>i&1 == 1 {
				least = min(least, math.Hypot(p[0]-q[0], p[1]-q[1]))
			}
		}
		total += least
	}
	return total
}

func asBits(c Choice) (picked uint) {
	for _, i := range c.Picked {
		picked |= 1 << i
	}
	return picked
}

func TestEveryMethodFindsPlantedClustersAndTheirSizes(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	points := slices.Concat(cloud(random, 50, 0, 0, 0), cloud(random, 30, 40, 0, 0), cloud(random, 15, 0, 40, 0), cloud(random, 5, 0, 0, 40))
	for name, method := range methods {
		shares := method(New(points), 4).Shares()
		if slices.Sort(shares); !slices.EqualFunc(shares, []float64{0.05, 0.15, 0.3, 0.5}, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("%s found shares of %v", name, shares)
		}
	}
}

func TestEveryMethodCopesWithPointsThatCoincide(t *testing.T) {
	for name, method := range methods {
		for _, points := range [][][]float64{{{1}, {1}, {1}, {1}, {1}}, {{1}, {2}, {1}, {2}, {1}}, {nil, nil, nil, nil}, {{7}}} {
			if c := method(New(points), 3); New(points).Cost(c) != 0 || slices.Contains(c.Shares(), 0) {
				t.Errorf("%s on %v gave %+v", name, points, c)
			}
		}
	}
}

func TestKMedoidsAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 40 {
		points, k, least := cloud(random, 10, 0, 0), 1+random.IntN(4), math.Inf(1)
		for picked := range uint(1 << 10) {
			if bits.OnesCount(picked) == k {
				least = min(least, costOf(points, picked))
			}
		}
		if got := costOf(points, asBits(methods["k-medoids"](New(points), k))); got > least+1e-5 {
			t.Errorf("%d medoids cost %v, and the best cost %v", k, got, least)
		}
	}
}

func TestGreedyMethodsTakeTheBestStepEachTime(t *testing.T) {
	points := cloud(rand.New(rand.NewPCG(4, 4)), 12, 0, 0)
	set := New(points)
	for k := 2; k < len(points); k++ {
		for name, pair := range map[string][2]Choice{"forward": {set.FastForward(k - 1), set.FastForward(k)}, "backward": {set.FastBackward(k + 1), set.FastBackward(k)}} {
			for i := range points {
				if other := asBits(pair[0]) ^ 1<<i; bits.OnesCount(other) == k && costOf(points, other) < costOf(points, asBits(pair[1]))-1e-5 {
					t.Errorf("%s to %d points: point %d was the better step", name, k, i)
				}
			}
		}
	}
}

// Weak duality proves a solution whatever found it: a feasible x, and a feasible ν of the same value.
func TestDS3SolvesItsConvexProgram(t *testing.T) {
	points := cloud(rand.New(rand.NewPCG(5, 5)), 60, 0, 0)
	distance := func(j, k int) float64 { return math.Hypot(points[j][0]-points[k][0], points[j][1]-points[k][1]) }
	p, lastRows := New(points).newDS3(), 0
	for _, zeta := range []float64{30, 5, 1, 0.2} {
		rows := p.solve(zeta)
		primal, dual, columns := 0.0, 0.0, make([]float64, len(points))
		for i, j := range p.rows {
			norm := 0.0
			for k := range points {
				x := p.norms[i] * max(0, p.levels[k]-distance(j, k)) / zeta
				columns[k], norm, primal = columns[k]+x, math.Hypot(norm, x), primal+x*distance(j, k)
			}
			primal += zeta * norm
		}
		for j := range points {
			norm := 0.0
			for k := range points {
				norm = math.Hypot(norm, max(0, p.levels[k]-distance(j, k)))
			}
			if dual += p.levels[j]; norm > zeta*1.001 || math.Abs(columns[j]-1) > 1e-4 {
				t.Fatalf("ζ = %v: point %d has a dual norm of %v and a column sum of %v", zeta, j, norm, columns[j])
			}
		}
		if math.Abs(primal-dual) > 1e-3*dual || len(rows) <= lastRows {
			t.Errorf("ζ = %v: primal %v, dual %v, %d rows after %d", zeta, primal, dual, len(rows), lastRows)
		}
		lastRows = len(rows)
	}
}
