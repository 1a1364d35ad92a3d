package formulation

// cone is the branch flow with its one equation that is not convex relaxed:
//
//	ℓ ≥ (P² + Q²) / v
//
// Every true flow meets it, so its optimum is a bound on the exact model's. Where wasting power pays, it overstates ℓ.
func cone() Model { return Model{current: coneTangent, losses: lossShares{after: 1}} }

func coneTangent(_ *Node, at point) plane {
	const leastV = 0.25 // a solution may lie anywhere before its voltage limits have come in
	p, q := at.p/max(at.v, leastV), at.q/max(at.v, leastV)
	return plane{p: 2 * p, q: 2 * q, v: -p*p - q*q}
}
