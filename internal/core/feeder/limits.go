package feeder

import (
	"math"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/formulation"
	"gridwright/internal/core/study"
)

// LimitKind is a sort of limit that a day must keep.
type LimitKind uint8

// The kinds of limit. The first two are a circuit's balance: it draws what the grid gives, and an island draws nothing.
const (
	drawP LimitKind = iota
	drawQ
	meteredP    // see meter.go
	voltageTerm // see voltage.go
	LowVoltage
	HighVoltage
	LineRating
	GridRating
	ImportLimit
	ExportLimit
	PowerFactor
	LeastKvar
	MostKvar
	IslandShortfall
	IslandSurplus
	Workload
	UnservedEnergy
	limitKinds
)

// limit is one limit of a circuit.
type limit struct {
	kind LimitKind
	node int
}

func (l limit) isBalance() bool { return l.kind <= drawQ }

// circuit is a connected part of the network, and its limits.
type circuit struct {
	*branchflow.Circuit
	c        *study.Case
	limits   []limit
	supplies []int             // the nodes of the substations that the grid feeds
	shared   map[int][]float64 // see sharedResistance
	tree     *formulation.Tree // made on first use
	// kwPerV turns a squared voltage into roughly the load that would move it that far, so that all rows are in kW.
	kwPerV float64
}

func newCircuit(c *study.Case, tree *branchflow.Circuit) *circuit {
	k := &circuit{Circuit: tree, c: c, shared: map[int][]float64{}}
	add := func(present bool, kind LimitKind, node int) {
		if present {
			k.limits = append(k.limits, limit{kind, node})
		}
	}
	distance, farthest := make([]float64, len(tree.Nodes)), 1e-7
	for i := 1; i < len(tree.Nodes); i++ {
		node := &tree.Nodes[i]
		distance[i] = distance[node.Parent] + node.Impedance()
		farthest = max(farthest, distance[i])
		add(!c.Supplies(node.Branch), LowVoltage, i)
		add(!c.Supplies(node.Branch), HighVoltage, i)
		add(limited(c.Lines[node.Line].RatingKVA), LineRating, i)
	}
	const leastKWPerV = 200 // on a very weak network, a breach that is negligible in kW would show in the voltage
	k.kwPerV = max(1/(2*farthest), leastKWPerV)
	for i := range tree.Nodes {
		if !c.Supplies(tree.Nodes[i].Branch) {
			continue
		}
		own := c.LimitsAt(tree.Nodes[i].Bus)
		k.supplies = append(k.supplies, i)
		add(limited(own.GridRatingKVA), GridRating, i)
		add(limited(own.ImportMaxKW), ImportLimit, i)
		add(limited(own.ExportMaxKW), ExportLimit, i)
		add(c.MinPowerFactor > 0, PowerFactor, i)
		add(c.MinPowerFactor == 1 && own.ExportMaxKW > 0, ExportLimit, i)
		add(limited(-own.GridMinKvar), LeastKvar, i)
		add(limited(own.GridMaxKvar), MostKvar, i)
	}
	return k
}

// side is a limit made straight: quantity ≤ most.
type side struct {
	branchflow.Quantity
	most float64
}

// sideFacing returns the side of a limit that the power (p, q) at its node is nearest to crossing.
func (k *circuit) sideFacing(l limit, p, q, sendingV float64) side {
	c, node := k.c, &k.Nodes[l.node]
	s := side{Quantity: branchflow.Quantity{Node: l.node}}
	switch l.kind {
	case drawP:
		s.P = 1
	case drawQ:
		s.Q = 1
	case LowVoltage:
		s.V, s.most = -k.kwPerV, -k.kwPerV*square(c.Buses[node.Bus].VMin)
	case HighVoltage:
		s.V, s.most = k.kwPerV, k.kwPerV*square(c.Buses[node.Bus].VMax)
	case ImportLimit:
		s.P, s.most = 1, c.LimitsAt(node.Bus).ImportMaxKW
	case ExportLimit:
		if s.P = -1; c.MinPowerFactor == 0 {
			s.most = c.LimitsAt(node.Bus).ExportMaxKW
		}
	case PowerFactor: // |Q| ≤ tan φ P
		s.P, s.Q = -c.MostKvarPerKW(), math.Copysign(1, q)
	case LeastKvar:
		s.Q, s.most = -1, -c.LimitsAt(node.Bus).GridMinKvar
	case MostKvar:
		s.Q, s.most = 1, c.LimitsAt(node.Bus).GridMaxKvar
	case GridRating:
		f := faceTowards(&c.Settings, p, q)
		s.P, s.Q, s.most = f.cos, f.sin, f.reach*c.LimitsAt(node.Bus).GridRatingKVA
	case LineRating:
		along := 1.0
		if node.Backward {
			along = -1
		}
		f := faceTowards(&c.Settings, along*p, along*q)
		s.P, s.Q, s.most = along*f.cos, along*f.sin, f.reach*c.Lines[node.Line].RatingKVA
		if c.AC {
			// The rating limits current, |S| ≤ rating √v, and √v lies below its tangent.
			voltage := math.Sqrt(sendingV)
			s.SendingV, s.most = -s.most/(2*voltage), s.most*voltage/2
		}
	}
	return s
}

// side returns the side of a limit that a flow is nearest to crossing.
func (k *circuit) side(l limit, f *branchflow.Flow) side {
	if l.kind == voltageTerm {
		return k.deviationSide(f)
	}
	sendingV := 1.0
	if l.kind == LineRating {
		sendingV = f.SendingV(l.node)
	}
	return k.sideFacing(l, f.P[l.node], f.Q[l.node], sendingV)
}

// plainlyInside tells cheaply that a flow keeps a limit, as it does nearly all of them.
func (k *circuit) plainlyInside(l limit, f *branchflow.Flow) bool {
	switch node := &k.Nodes[l.node]; l.kind {
	case LowVoltage:
		return f.V[l.node] >= square(k.c.Buses[node.Bus].VMin)
	case HighVoltage:
		return f.V[l.node] <= square(k.c.Buses[node.Bus].VMax)
	case LineRating: // even a triangle holds the circle of half its radius
		return 4*(square(f.P[l.node])+square(f.Q[l.node])) < square(k.c.Lines[node.Line].RatingKVA)*min(1, f.SendingV(l.node))
	}
	return false
}

// allSides lists every side of a limit on the linear model.
func (k *circuit) allSides(l limit) []side {
	var sides []side
	switch l.kind {
	case LineRating, GridRating:
		for _, f := range allFaces(&k.c.Settings) {
			if k.Nodes[l.node].Backward {
				f.cos, f.sin = -f.cos, -f.sin
			}
			sides = append(sides, k.sideFacing(l, f.cos, f.sin, 1))
		}
	case PowerFactor:
		sides = []side{k.sideFacing(l, 0, 1, 1), k.sideFacing(l, 0, -1, 1)}
	default:
		sides = []side{k.sideFacing(l, 0, 0, 1)}
	}
	return sides
}

func square(v float64) float64 { return v * v }
