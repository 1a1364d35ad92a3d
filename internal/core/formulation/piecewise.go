package formulation

import "math"

// piecewiseLinear is the branch flow with each square replaced by its chords f, and the voltage by its lower limit:
//
//	v_min ℓ ≥ f(P) + f(Q)
//
// Both overstate the current. The pieces divide the largest flow that the line carries before anything is built.
func piecewiseLinear(pieces int) Model {
	return Model{losses: lossShares{after: 1}, current: func(n *Node, at point) plane {
		return chords(at, n.UsualKW/float64(pieces), n.UsualKvar/float64(pieces)).times(1 / (n.VMin * n.VMin))
	}}
}

// chords returns the pieces of P² + Q² that a flow lies on. Beyond their range they go on at the same width.
func chords(at point, widthKW, widthKvar float64) plane {
	chord := func(y, width float64) (slope, constant float64) {
		if width == 0 { // the line never carries anything
			return 0, 0
		}
		from := width * math.Floor(y/width)
		return 2*from + width, -from * (from + width)
	}
	p, fromP := chord(at.p, widthKW)
	q, fromQ := chord(at.q, widthKvar)
	return plane{p: p, q: q, constant: fromP + fromQ}
}
