package formulation

// rectangular is the flow linearised about 1 p.u. in rectangular coordinates, V = 1 + e + jf, with e standing for the
// voltage's size. On a tree, the inverse of the admittance matrix sums the impedances along each path:
//
//	e_k = e_i - (rP + xQ)      losses = Σ r (P² + Q²)
//
// The lines carry the loads alone, and the losses are only paid for.
func rectangular() Model {
	return Model{linearVoltage: true, lossesApart: true, current: func(_ *Node, at point) plane {
		return plane{p: 2 * at.p, q: 2 * at.q, constant: -at.p*at.p - at.q*at.q}
	}}
}
