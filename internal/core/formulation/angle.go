package formulation

import "math"

// voltageAngle is the flow linearised in voltage deviations and angles, with g + jb the line's admittance:
//
//	P = g ΔV - b θ      Q = -b ΔV - g θ
//
// On a tree nothing else bears on θ, so it drops out and leaves ΔV = rP + xQ. Each end draws half of the losses, which
// are (r + jx)(f(P) + f(Q)) with f the chords of a square over the line's rating. The printed terms, g P²/b² and
// -b Q²/g², take θ for the only cause of loss, and are several times off on a distribution line; see the tests.
func voltageAngle(pieces int) Model {
	return Model{linearVoltage: true, losses: lossShares{0.5, 0.5}, current: func(n *Node, at point) plane {
		kw, kvar := n.RatingKVA, n.RatingKVA
		if math.IsInf(n.RatingKVA, 1) {
			kw, kvar = n.UsualKW, n.UsualKvar
		}
		return chords(at, kw/float64(pieces), kvar/float64(pieces))
	}}
}
