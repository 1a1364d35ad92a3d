// Package dcflow is the meshed grid under DC power flow, as its owner and the market both know it.
//
// Flows are linear in the injections, through one matrix of shift factors for each set of lines that are out. So a
// program needs no angles, and only the rows of lines that have been seen to overload.
package dcflow

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"gridwright/internal/core/study"
)

// Unit is a generator that is in service.
type Unit struct {
	Generator, Bus          int
	MinKW, MaxKW            float64
	CostPerKWh, CostPerKWh2 float64
}

// Step is the grid at one moment.
type Step struct {
	*topology
	Units []Unit

	c       *study.Case
	day     *study.Day
	step    int
	watched []int // the lines that have overloaded
}

type topology struct {
	Island  []int // by bus
	Islands int
	shift   [][]float64 // by bus, then line: the flow that a kW causes on its way to the island's first bus
}

// Steps returns every step of every day of a case, in order.
func Steps(c *study.Case) ([]*Step, error) {
	var steps []*Step
	known := map[string]*topology{}
	for d := range c.Days {
		day := &c.Days[d]
		for t := range day.Steps {
			out := day.LinesOut(t)
			key := fmt.Sprint(out)
			if known[key] == nil {
				var err error
				if known[key], err = newTopology(c, out); err != nil {
					return nil, err
				}
			}
			steps = append(steps, &Step{topology: known[key], Units: unitsOf(c, day, t), c: c, day: day, step: t})
		}
	}
	return steps, nil
}

func unitsOf(c *study.Case, day *study.Day, step int) []Unit {
	var units []Unit
	for i := range c.Generators {
		g := &c.Generators[i]
		most := day.Available(g, step)
		if most <= 0 || day.IsOut(g, step) {
			continue
		}
		least := most
		if g.Curtailable {
			least = min(g.MinKW, most)
		}
		units = append(units, Unit{i, g.Bus, least, most, g.CostPerKWh + g.CO2PerKWh*c.CO2Price(day.Year), g.CostPerKWh2})
	}
	return units
}

func newTopology(c *study.Case, out []int) (*topology, error) {
	buses := len(c.Buses)
	susceptance, touching := make([]float64, len(c.Lines)), make([][]int, buses)
	laplacian := mat.NewDense(buses, buses, nil)
	for i, l := range c.Lines {
		if l.Open || slices.Contains(out, i) {
			continue
		}
		susceptance[i] = l.X / (l.R*l.R + l.X*l.X)
		for _, bus := range []int{l.From, l.To} {
			other := l.OtherEnd(bus)
			touching[bus] = append(touching[bus], other)
			laplacian.Set(bus, bus, laplacian.At(bus, bus)+susceptance[i])
			laplacian.Set(bus, other, laplacian.At(bus, other)-susceptance[i])
		}
	}
	t := &topology{Island: slices.Repeat([]int{-1}, buses), shift: make([][]float64, buses)}
	for first := range buses {
		if t.Island[first] >= 0 {
			continue
		}
		t.Island[first] = t.Islands
		for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
			for _, next := range touching[queue[0]] {
				if t.Island[next] < 0 {
					t.Island[next], queue = t.Islands, append(queue, next)
				}
			}
		}
		t.Islands++
		// Tying the first bus to earth makes it take up the island's balance.
		laplacian.Set(first, first, laplacian.At(first, first)+max(1, math.Abs(laplacian.At(first, first))))
	}
	var angles mat.Dense
	if angles.Inverse(laplacian) != nil {
		return nil, errors.New("the grid has no DC power flow: check x_ohm in lines.csv for reactances that cancel, or that differ by many orders of magnitude")
	}
	for bus := range t.shift {
		t.shift[bus] = make([]float64, len(c.Lines))
		for i, l := range c.Lines {
			t.shift[bus][i] = susceptance[i] * (angles.At(l.From, bus) - angles.At(l.To, bus))
		}
	}
	return t, nil
}

// DemandKW is each bus's load, with what the sites draw. That may be nil.
func (s *Step) DemandKW(siteKW []float64) []float64 {
	demand := make([]float64, len(s.c.Buses))
	for bus := range demand {
		demand[bus], _ = s.day.Load(&s.c.Buses[bus], s.step)
	}
	for site, kw := range siteKW {
		demand[s.c.Siting.Sites[site]] += kw
	}
	return demand
}

// AtSites picks the sites' values out of those of all buses.
func (s *Step) AtSites(byBus []float64) []float64 {
	values := make([]float64, len(s.c.Siting.Sites))
	for site, bus := range s.c.Siting.Sites {
		values[site] = byBus[bus]
	}
	return values
}

// flows returns what each line carries when each bus takes this much.
func (s *Step) flows(takenKW []float64) []float64 {
	flows := make([]float64, len(s.c.Lines))
	for bus, kw := range takenKW {
		if kw != 0 {
			for line, share := range s.shift[bus] {
				flows[line] -= share * kw
			}
		}
	}
	return flows
}

// Carries reports whether the lines keep their ratings when the units give this much, which must meet the demand.
func (s *Step) Carries(unitKW, demandKW []float64) bool {
	taken := slices.Clone(demandKW)
	for i, u := range s.Units {
		taken[u.Bus] -= unitKW[i]
	}
	for line, kw := range s.flows(taken) {
		if math.Abs(kw) > s.c.Lines[line].RatingKVA {
			return false
		}
	}
	return true
}

// ByIsland adds values up over the buses of each island.
func (s *Step) ByIsland(byBus []float64) []float64 {
	totals := make([]float64, s.Islands)
	for bus, value := range byBus {
		totals[s.Island[bus]] += value
	}
	return totals
}
