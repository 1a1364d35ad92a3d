package audit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"gridwright/internal/core/siting"
)

// network gives the bus angles for the injections, with some lines out.
type network struct {
	susceptance []float64 // by line; 0 if it carries nothing
	reference   []int     // by bus: the bus of its island whose angle is 0
	equations   mat.LU
}

func (r *replay) network(out []int) *network {
	key, buses := fmt.Sprint(out), len(r.c.Buses)
	if r.solved[key] != nil {
		return r.solved[key]
	}
	n := &network{susceptance: make([]float64, len(r.c.Lines)), reference: make([]int, buses)}
	for bus := range n.reference {
		n.reference[bus] = bus
	}
	b := mat.NewDense(buses, buses, nil)
	for i, l := range r.c.Lines {
		if l.Open || slices.Contains(out, i) {
			continue
		}
		n.susceptance[i] = -imag(1 / complex(l.R, l.X))
		for _, ends := range [][2]int{{l.From, l.To}, {l.To, l.From}} {
			b.Set(ends[0], ends[0], b.At(ends[0], ends[0])+n.susceptance[i])
			b.Set(ends[0], ends[1], b.At(ends[0], ends[1])-n.susceptance[i])
		}
		joined, kept := n.reference[l.From], n.reference[l.To]
		for bus := range n.reference {
			if n.reference[bus] == joined {
				n.reference[bus] = kept
			}
		}
	}
	for bus, reference := range n.reference {
		if bus == reference {
			b.SetRow(bus, make([]float64, buses))
			b.Set(bus, bus, max(1, slices.Max(append(n.susceptance, 0))))
		}
	}
	n.equations.Factorize(b)
	r.solved[key] = n
	return n
}

// checkGrid returns the lines' flows, having checked the generators, the balance, the ratings and the prices.
func (r *replay) checkGrid(at *siting.Step, siteKW []float64) []float64 {
	c, n := r.c, r.network(at.Day.LinesOut(at.Index))
	injected := make([]float64, len(c.Buses))
	for bus := range injected {
		load, _ := at.Day.Load(&c.Buses[bus], at.Index)
		injected[bus] = -load
	}
	for site, bus := range c.Siting.Sites {
		injected[bus] -= siteKW[site]
	}
	for i := range c.Generators {
		injected[c.Generators[i].Bus] += at.GeneratorKW[i]
		r.checkGenerator(at, i)
	}
	right := slices.Clone(injected)
	for _, reference := range n.reference {
		right[reference] = 0
	}
	var angles mat.VecDense
	_ = n.equations.SolveVecTo(&angles, false, mat.NewVecDense(len(right), right)) // poor angles fail the balance below
	flows := make([]float64, len(c.Lines))
	for i, l := range c.Lines {
		flows[i] = n.susceptance[i] * (angles.AtVec(l.From) - angles.AtVec(l.To))
		injected[l.From], injected[l.To] = injected[l.From]-flows[i], injected[l.To]+flows[i]
		if exceeds(math.Abs(flows[i]), l.RatingKVA) {
			r.fault(at, "line %v carries %v kW, and is rated %v", l.Name, math.Abs(flows[i]), l.RatingKVA)
		}
	}
	for bus, kw := range injected {
		if differs(kw/10, 0) {
			r.fault(at, "the power at bus %v is out of balance by %v kW", c.Buses[bus].Name, kw)
		}
	}
	r.checkPriceDifferences(at, n, flows)
	return flows
}

// priceTolerance is the share by which a price may be off.
const priceTolerance = 1e-4

// checkGenerator requires an output within its limits, which its owner would not change at the price of its bus.
func (r *replay) checkGenerator(at *siting.Step, i int) {
	g, kw := &r.c.Generators[i], at.GeneratorKW[i]
	most := at.Day.Available(g, at.Index)
	if at.Day.IsOut(g, at.Index) {
		most = 0
	}
	least := min(g.MinKW, most)
	if !g.Curtailable {
		least = most
	}
	if exceeds(kw, most) || exceeds(least, kw) {
		r.fault(at, "generator %v gives %v kW, outside %v to %v", g.Name, kw, least, most)
	}
	price, cost := at.Prices[g.Bus], g.CostPerKWh+2*g.CostPerKWh2*kw+g.CO2PerKWh*r.c.CO2Price(at.Day.Year)
	margin := priceTolerance*(math.Abs(price)+g.CostPerKWh2*most) + 1e-8
	if price > cost+margin && exceeds(most, kw) || price < cost-margin && exceeds(kw, least) {
		r.fault(at, "the price at generator %v is %v a MWh, but its next MWh costs %v", g.Name, 1000*price, 1000*cost)
	}
}

// checkPriceDifferences requires that full lines alone set prices apart. With the generators' own conditions, that proves
// the dispatch to be the cheapest, and the prices to be its marginal ones. At each bus,
//
//	Σ susceptance (price here - price there ± the line's shadow price) = 0
func (r *replay) checkPriceDifferences(at *siting.Step, n *network, flows []float64) {
	residual, size := make([]float64, len(r.c.Buses)), make([]float64, len(r.c.Buses))
	for i, l := range r.c.Lines {
		shadow := at.Shadow[i]
		if shadow != 0 && exceeds(l.RatingKVA, math.Copysign(1, shadow)*flows[i]) {
			r.fault(at, "line %v sets prices apart, but carries only %v kW", l.Name, flows[i])
		}
		pull := n.susceptance[i] * (at.Prices[l.From] - at.Prices[l.To] + shadow)
		residual[l.From], residual[l.To] = residual[l.From]+pull, residual[l.To]-pull
		for _, bus := range []int{l.From, l.To} {
			size[bus] += math.Abs(n.susceptance[i]) * (math.Abs(at.Prices[bus]) + 1e-4)
		}
	}
	for bus := range residual {
		if !(math.Abs(residual[bus]) <= priceTolerance*size[bus]) {
			r.fault(at, "no congested line explains the price at bus %v", r.c.Buses[bus].Name)
		}
	}
}
