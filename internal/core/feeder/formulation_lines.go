package feeder

import "gridwright/internal/core/study"

// readFormulation takes a step's prices from a published formulation's rows. Other lines are then valued by the branch
// flow's equations, which proves the cut for the cone relaxation, and comes close for the other models.
func (m *market) readFormulation() {
	if m.networks == nil {
		return
	}
	for k, network := range m.networks[m.step] {
		for i, node := range m.circuits[m.step][k].Nodes {
			bus := node.Bus
			if m.power[bus].p, m.power[bus].q, m.perV[bus] = network.Prices(m.solution, i); i > 0 {
				_, _, near, far, _ := node.Parameters()
				m.feedV[bus], m.rent[bus] = near*far*m.perV[bus], network.WasteRent(m.solution, i)
			}
		}
	}
	for _, placed := range m.placedCuts {
		if placed.step == m.step && priced(m.solution, placed.row) {
			node, price := &m.circuits[m.step][placed.circuit].Nodes[placed.cut.Node], -m.solution.Duals[placed.row]
			_, _, near, _, _ := node.Parameters()
			perV, most := placed.cut.OnLine()
			m.feedV[node.Bus] += price * perV * near
			m.rent[node.Bus] += price * most
		}
	}
	// An island's voltage has no row of its own, so its price is what the lines that leave the root pass on.
	for _, circuit := range m.circuits[m.step] {
		for _, node := range circuit.Nodes[1:] {
			if circuit.Island && node.Parent == 0 {
				m.perV[circuit.Nodes[0].Bus] += m.feedV[node.Bus]
			}
		}
	}
}

// formulationLossPrice is what a line's ℓ costs, given its price in the branch flow.
func (m *market) formulationLossPrice(line *study.Line, to int, price float64) float64 {
	if m.c.Model != study.Rectangular {
		return price
	}
	k, _, _ := m.find(to)
	return line.R * m.power[k.Nodes[0].Bus].p
}
