// Package owner is the grid's owner. It checks that the grid can carry what the investor asks for, and answers with cuts alone.
package owner

import (
	"errors"
	"maps"
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/siting/dcflow"
	"gridwright/internal/core/siting/terms"
)

// Owner remembers, for each step, how it last ran the grid and what has stood in the way.
type Owner struct {
	session   *lp.Session
	steps     []*dcflow.Step
	secureKW  [][]float64 // by step: the last draw that was carried
	unitKW    [][]float64 // and the outputs that carried it
	obstacles map[int][]Obstacle
}

// Obstacle is what lay behind a cut. It is for the user, and never goes to the investor.
type Obstacle struct {
	Lines []int // at their ratings; none if generation is what limits
	Buses []int // where the mismatch was
	// Surplus means that power could not be used up, rather than that it was short.
	Surplus bool
}

// New returns the owner of a grid.
func New(steps []*dcflow.Step, session *lp.Session) *Owner {
	return &Owner{session: session, steps: steps, secureKW: make([][]float64, len(steps)), unitKW: make([][]float64, len(steps)), obstacles: map[int][]Obstacle{}}
}

// Obstacles lists what lay behind each cut on a step, in their order.
func (o *Owner) Obstacles(step int) []Obstacle { return o.obstacles[step] }

// Check returns a cut for each draw that the grid cannot carry. Its excess at that draw is the mismatch.
func (o *Owner) Check(draws []terms.Draw) ([]terms.Cut, error) {
	var cuts []terms.Cut
	for _, d := range draws {
		if slices.Equal(d.KW, o.secureKW[d.Step]) {
			continue
		}
		demand := o.steps[d.Step].DemandKW(d.KW)
		if !o.carriesAsBefore(d.Step, demand) {
			cut, err := o.leastMismatch(d, demand)
			if err != nil {
				return nil, err
			}
			if cut != nil {
				cuts = append(cuts, *cut)
				continue
			}
		}
		o.secureKW[d.Step] = d.KW
	}
	return cuts, nil
}

// carriesAsBefore tries the last outputs, with the change in demand shared among the units by the room that they have.
func (o *Owner) carriesAsBefore(step int, demandKW []float64) bool {
	s := o.steps[step]
	outputs, lacking, room := make([]float64, len(s.Units)), s.ByIsland(demandKW), make([]float64, s.Islands)
	copy(outputs, o.unitKW[step])
	for i, u := range s.Units {
		outputs[i] = max(outputs[i], u.MinKW)
		lacking[s.Island[u.Bus]] -= outputs[i]
	}
	roomOf := func(i int) float64 {
		if lacking[s.Island[s.Units[i].Bus]] < 0 {
			return outputs[i] - s.Units[i].MinKW
		}
		return s.Units[i].MaxKW - outputs[i]
	}
	for i, u := range s.Units {
		room[s.Island[u.Bus]] += roomOf(i)
	}
	for island, kw := range lacking {
		if max(kw, -kw) > room[island] {
			return false
		}
	}
	for i, u := range s.Units {
		if island := s.Island[u.Bus]; room[island] > 0 {
			outputs[i] += lacking[island] * roomOf(i) / room[island]
		}
	}
	return s.Carries(outputs, demandKW)
}

// leastMismatch finds W, the least power that would have to appear or vanish at the buses. Where that is not 0, its
// slopes τ give the cut
//
//	W + Σ τ[site] (draw[site] - asked[site]) ≤ 0
func (o *Owner) leastMismatch(asked terms.Draw, demandKW []float64) (*terms.Cut, error) {
	s := o.steps[asked.Step]
	var offers []dcflow.Offer
	for _, u := range s.Units {
		offers = append(offers, dcflow.Offer{Bus: u.Bus, MinKW: u.MinKW, MaxKW: u.MaxKW})
	}
	for bus := range demandKW {
		offers = append(offers, dcflow.Offer{Bus: bus, MaxKW: lp.Infinity, Price: 1}, dcflow.Offer{Bus: bus, MinKW: -lp.Infinity, Price: -1})
	}
	cleared, err := s.Clear(o.session, offers, demandKW, 0)
	if cleared == nil {
		return nil, errors.Join(err, errors.New("the grid's security check could not be solved"))
	}
	if cleared.Cost <= terms.ToleranceKW {
		o.unitKW[asked.Step] = slices.Clone(cleared.KW[:len(s.Units)])
		return nil, nil
	}
	obstacle, net := Obstacle{Lines: slices.Sorted(maps.Keys(cleared.Shadow))}, 0.0
	for i := len(s.Units); i < len(offers); i++ {
		if kw := cleared.KW[i]; kw != 0 {
			obstacle.Buses, net = append(obstacle.Buses, offers[i].Bus), net+kw
		}
	}
	obstacle.Surplus = net < 0
	o.obstacles[asked.Step] = append(o.obstacles[asked.Step], obstacle)
	cut := &terms.Cut{Step: asked.Step, PerKW: s.AtSites(cleared.Prices)}
	cut.MostKW = cut.ExcessKW(asked.KW) - cleared.Cost
	return cut, nil
}
