package cluster

import (
	"cmp"
	"math"
	"slices"
)

// DS3 picks k points by dissimilarity-based sparse subset selection (Elhamifar, Sapiro and Sastry):
//
//	minimise ζ Σ_j ‖x_j‖₂ + Σ a_jk x_jk      subject to x ≥ 0 and Σ_j x_jk = 1 for each point k
//
// The rows j that are not zero are the representatives. ζ is bisected until there are k of them. Where their number
// jumps past k, the k largest rows are taken.
func (s *Set) DS3(k int) Choice {
	program := s.newDS3()
	if k = min(k, len(s.points)); k == 1 || k == len(s.points) || program.scale == 0 {
		return s.FastForward(k)
	}
	// The ζ for one row is about the spread of all the points; for more, halve it until there are enough.
	var rows []int
	tooFew, enough := 8*program.scale, 0.0
	for try, zeta := 0, program.scale/float64(k); try < 24 && len(rows) != k && tooFew > 1.02*enough; try++ {
		if found := program.solve(zeta); len(found) < k {
			tooFew = zeta
		} else if enough = zeta; rows == nil || len(found) < len(rows) {
			rows = found
		}
		if zeta = tooFew / 2; rows != nil {
			zeta = math.Sqrt(tooFew * enough)
		}
	}
	return s.assign(s.forward(rows[:min(k, len(rows))], k))
}

// ds3 solves the convex program in the rows' norms η alone. Since ‖x‖ is the least of (‖x‖²/η + η)/2, each point's
// best column for given η is x_jk = η_j s_jk / ζ, where s_jk = (ν_k - a_jk)₊ and ν_k makes it add up to 1. What remains
// is smooth and convex in η ≥ 0, with the gradient (ζ² - ‖s_j‖²) / 2ζ. Newton's method minimises it over a few rows,
// and the rows with ‖s_j‖ > ζ are let in until there are none: then ν is optimal in the dual, which proves the solution.
type ds3 struct {
	*Set
	scale, zeta float64
	rows        []int
	norms       []float64 // η
	levels      []float64 // ν
}

func (s *Set) newDS3() *ds3 {
	p := &ds3{Set: s, rows: s.forward(nil, 1), norms: []float64{math.Sqrt(float64(len(s.points)))}, levels: make([]float64, len(s.points))}
	for _, d := range s.from(p.rows[0]) {
		p.scale += float64(d) / p.norms[0]
	}
	return p
}

const ds3Tolerance = 1e-4

// solve starts from the last solution, and returns the rows that are not zero, the largest first.
func (p *ds3) solve(zeta float64) []int {
	p.zeta = zeta
	for range 200 {
		p.minimise()
		if !p.admitRows() {
			break
		}
	}
	order := make([]int, 0, len(p.rows))
	for i, norm := range p.norms {
		if norm > 0 {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(p.norms[b], p.norms[a]) })
	for i := range order {
		order[i] = p.rows[order[i]]
	}
	return order
}

// objective sets the levels for these norms, and returns the program's value.
func (p *ds3) objective(norms []float64) float64 {
	value, distances := 0.0, make([]float64, len(p.rows))
	for _, norm := range norms {
		value += p.zeta * norm / 2
	}
	if value == 0 {
		return math.Inf(1)
	}
	for point := range p.levels {
		from := p.from(point)
		for i, row := range p.rows {
			distances[i] = float64(from[row])
		}
		// Σ η (ν - a)₊ is convex in ν, so Newton's steps from above reach ζ exactly, in a few.
		level := math.Inf(1)
		for {
			weight, moment := 0.0, p.zeta
			for i, a := range distances {
				if a < level {
					weight, moment = weight+norms[i], moment+norms[i]*a
				}
			}
			if !(moment/weight < level) {
				break
			}
			level = moment / weight
		}
		p.levels[point], value = level, value+level
		for i, a := range distances {
			if a < level {
				value -= norms[i] * (level - a) * (level - a) / (2 * p.zeta)
			}
		}
	}
	return value
}

// derivatives returns the gradient and the Hessian, Σ_k s_ik s_jk / (ζ Σ η over the rows with s > 0).
func (p *ds3) derivatives() (gradient, hessian []float64) {
	m := len(p.rows)
	gradient, hessian = slices.Repeat([]float64{p.zeta / 2}, m), make([]float64, m*m)
	var within []int
	slack := make([]float64, m)
	for point, level := range p.levels {
		from, weight := p.from(point), 0.0
		within = within[:0]
		for i, row := range p.rows {
			if slack[i] = level - float64(from[row]); slack[i] > 0 {
				within, weight = append(within, i), weight+p.norms[i]
				gradient[i] -= slack[i] * slack[i] / (2 * p.zeta)
			}
		}
		for _, i := range within {
			line, scaled := hessian[i*m:(i+1)*m], slack[i]/(p.zeta*weight)
			for _, j := range within {
				line[j] += scaled * slack[j]
			}
		}
	}
	return gradient, hessian
}

func (p *ds3) minimise() {
	value := p.objective(p.norms)
	for range 50 {
		gradient, hessian := p.derivatives()
		settled := true
		for i, g := range gradient {
			settled = settled && g > -p.zeta*ds3Tolerance/4 && (p.norms[i] == 0 || g < p.zeta*ds3Tolerance/4)
		}
		if settled {
			return
		}
		trial := newtonPoint(p.norms, gradient, hessian)
		reached := p.objective(trial)
		for halvings := 0; !(reached < value); halvings++ {
			if halvings == 30 {
				p.objective(p.norms)
				return
			}
			for i := range trial {
				trial[i] = (trial[i] + p.norms[i]) / 2
			}
			reached = p.objective(trial)
		}
		p.norms, value = trial, reached
	}
}

// newtonPoint minimises the quadratic model over η ≥ 0, one coordinate at a time.
func newtonPoint(norms, gradient, hessian []float64) []float64 {
	m := len(norms)
	point, slope := slices.Clone(norms), slices.Clone(gradient)
	for sweep, moved := 0, 1.0; sweep < 300 && moved > 1e-7; sweep++ {
		moved = 0
		for i := range point {
			step := max(-slope[i]/hessian[i*m+i], -point[i])
			point[i], moved = point[i]+step, moved+math.Abs(step)
			for j, h := range hessian[i*m : (i+1)*m] {
				slope[j] += step * h
			}
		}
	}
	return point
}

// pull is ‖s_j‖ / ζ. In the dual no row's may be above 1.
func (p *ds3) pull(row int) float64 {
	total := 0.0
	for point, d := range p.from(row) {
		if slack := p.levels[point] - float64(d); slack > 0 {
			total += slack * slack
		}
	}
	return math.Sqrt(total) / p.zeta
}

// admitRows drops the rows that are zero, lets in those that pull hardest, and reports whether there were any.
func (p *ds3) admitRows() bool {
	kept := 0
	for i, norm := range p.norms {
		if norm > 0 {
			p.rows[kept], p.norms[kept] = p.rows[i], norm
			kept++
		}
	}
	p.rows, p.norms = p.rows[:kept], p.norms[:kept]
	var wanting []int
	pulls := make([]float64, len(p.points))
	for row := range pulls {
		if pulls[row] = p.pull(row); pulls[row] > 1+ds3Tolerance && !slices.Contains(p.rows, row) {
			wanting = append(wanting, row)
		}
	}
	slices.SortStableFunc(wanting, func(a, b int) int { return cmp.Compare(pulls[b], pulls[a]) })
	for _, row := range wanting[:min(len(wanting), 12+kept/2)] {
		p.rows, p.norms = append(p.rows, row), append(p.norms, 0)
	}
	return len(wanting) > 0
}
