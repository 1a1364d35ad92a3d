package formulation

// Deviation returns the tangent to scale × Σ (V - 1)² over the nodes that count. Its Value - Most is that sum.
func (s *State) Deviation(scale float64, counts func(node int) bool) Cut {
	cut := Cut{Kind: Deviation, eachV: make([]float64, len(s.tree.Nodes))}
	for k := 1; k < len(s.tree.Nodes); k++ {
		if !counts(k) || s.tree.Nodes[k].Held {
			continue
		}
		voltage := max(s.Voltage(k), 0.1)
		if cut.eachV[k] = scale * (voltage - 1); !s.linearVoltage {
			cut.eachV[k] /= voltage
		}
		cut.Value += cut.eachV[k] * s.flows[own].v[k]
		cut.Most += cut.eachV[k]*s.level(voltage) - scale*(voltage-1)*(voltage-1)
	}
	return cut
}
