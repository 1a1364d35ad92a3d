package feeder

import (
	"cmp"
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

type breachKey struct {
	step, circuit int
	limit
}

// breach returns how far a limit may give way, which is 0 in a program that minimises cost alone.
// All sides of one limit share it.
func (p *program) breach(key breachKey) lp.Expr {
	if p.aim == leastCost {
		return lp.Expr{}
	}
	v, exists := p.breaches[key]
	if !exists {
		v = p.m.Variable(0, lp.Infinity)
		p.breaches[key] = v
		switch p.aim {
		case leastBreach:
			p.m.Pay(v.Expr(), 1)
		case leastBreachThenCost:
			p.m.Pay(v.Expr(), 100*p.weight*p.hours*max(1, p.c.DearestLostLoad(), p.c.ImbalancePerKWh, math.Abs(p.day.Days[0].MeanPrice())))
		default:
			p.m.SetBounds(v, 0, breachTolerance)
		}
	}
	return v.Expr()
}

// Breach is a limit that a day cannot keep.
type Breach struct {
	Kind LimitKind
	Step int
	// Index is the bus of a voltage limit or a substation, the line of a rating, or a bus of an island.
	Index int
	// Amount is in kW, kvar or kVA; for a voltage, in p.u. squared.
	Amount   float64
	Reactive bool // an island's kvar, not its kW
}

func (p *program) listBreaches(values []float64) []Breach {
	var list []Breach
	for key, v := range p.breaches {
		if int(v) >= len(values) || values[v] < breachTolerance/100 { // it may have come in after the last solve
			continue
		}
		b, circuit := Breach{Kind: key.kind, Step: key.step, Amount: values[v]}, p.circuits[key.step][key.circuit]
		switch key.kind {
		case LowVoltage, HighVoltage:
			b.Index, b.Amount = circuit.Nodes[key.node].Bus, b.Amount/circuit.kwPerV
		case LineRating:
			b.Index = circuit.Nodes[key.node].Line
		case IslandShortfall, IslandSurplus:
			b.Index, b.Reactive = circuit.Nodes[0].Bus, LimitKind(key.node) == drawQ
		case GridRating, ImportLimit, ExportLimit, PowerFactor, LeastKvar, MostKvar:
			b.Index = circuit.Nodes[key.node].Bus
		case Workload:
			b.Amount *= 2
		}
		list = append(list, b)
	}
	slices.SortFunc(list, func(a, b Breach) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Step, b.Step), cmp.Compare(a.Index, b.Index), cmp.Compare(a.Amount, b.Amount))
	})
	return list
}
