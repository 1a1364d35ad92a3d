package formulation

import (
	"math"
	"slices"
)

// augmentedCone is the cone relaxation with its limits moved to two further flows, which no waste of power can ease.
// The lossless flow Ŝ lies below the true one, and its voltage v̄ above. The upper flow S̄ has the losses of ℓ̄:
//
//	v̄ ≤ v_max      v ℓ̄ ≥ max(|P̂|, |P̄|)² + max(|Q̂|, |Q̄|)² at both ends      and the same ≤ v rating²
//
// The substation's limits hold for both flows too. They enter the program only in the steps where they break a limit.
func augmentedCone() Model {
	m := cone()
	m.augmented = true
	return m
}

// corner says which flows a cut takes its P and its Q from, and at which end of the line.
type corner struct {
	p, q   layerKind
	farEnd bool
}

var ownCorner = []corner{{}}

// boundingCorners lists the sending end's first.
var boundingCorners = []corner{
	{lossless, lossless, false}, {lossless, upper, false}, {upper, lossless, false}, {upper, upper, false},
	{lossless, lossless, true}, {lossless, upper, true}, {upper, lossless, true}, {upper, upper, true},
}

// sweepBounds finds the lossless flow, and the least upper one, for a solution's loads and voltages.
func (s *State) sweepBounds() {
	const mostSweeps, settledKVA = 50, 1e-7
	nodes, low, high := s.tree.Nodes, &s.flows[lossless], &s.flows[upper]
	*low, *high = newFlow(len(nodes)), newFlow(len(nodes))
	low.v, high.v = slices.Clone(s.flows[own].v), s.flows[own].v
	for sweep, change := 0, math.Inf(1); sweep < mostSweeps && change > settledKVA; sweep++ {
		before := low.q[0] + high.p[0] + high.q[0]
		s.gather(low)
		s.gather(high)
		for k := 1; k < len(nodes); k++ {
			n := &nodes[k]
			low.v[k] = n.Far * (n.Near*low.v[n.Parent] - 2*(n.R*low.p[k]+n.X*low.q[k]))
			// Past the point of collapse the upper flow would grow without end.
			high.current[k] = min(s.heaviest(k, boundingCorners).current, 100*s.mostCurrent(n))
		}
		change = math.Abs(low.q[0] + high.p[0] + high.q[0] - before)
	}
}

// gather sums the loads and the losses towards the root.
func (s *State) gather(f *flow) {
	nodes := s.tree.Nodes
	for k := range nodes {
		f.p[k] = s.kw[k].At(s.values) + nodes[k].R*f.current[k]
		f.q[k] = s.kvar[k].At(s.values) + nodes[k].X*f.current[k] - nodes[k].ShuntKvar*f.v[k]
	}
	for k := len(nodes) - 1; k > 0; k-- {
		f.p[nodes[k].Parent] += f.p[k]
		f.q[nodes[k].Parent] += f.q[k]
	}
}

// UpperLossCuts returns the tangents to ℓ̄ that a broken limit needs beside it.
func (s *State) UpperLossCuts(broken Cut) (cuts []Cut) {
	if broken.corner.p != upper && broken.corner.q != upper {
		return nil
	}
	const negligibleKVA = 1e-6
	written := s.layers[upper].solvedIn(s.values) && s.layers[lossless].solvedIn(s.values)
	for k := 1; k < len(s.tree.Nodes); k++ {
		most, size := s.heaviest(k, boundingCorners), s.tree.Nodes[k].impedance()
		cut := Cut{Kind: upperLoss, Node: k, corner: most.corner, plane: most.plane.times(size)}
		if size*most.current > negligibleKVA && (!written || s.Left(cut).At(s.values) > negligibleKVA) {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}
