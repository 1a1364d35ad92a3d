package dcflow

import (
	"math"
	"slices"

	"gridwright/internal/core/lp"
)

// Offer is power that a bus can give, at a price. A negative amount is taken.
type Offer struct {
	Bus          int
	MinKW, MaxKW float64
	Price        float64
}

// Clearing is the cheapest choice among offers.
type Clearing struct {
	Cost   float64
	KW     []float64 // by offer
	Prices []float64 // by bus: what a further kW of demand would cost
	// Shadow holds the lines whose ratings bind, with what a kW more from their from end to their to end would save.
	Shadow map[int]float64
}

// Clear meets the demand from the offers at least cost, within the ratings and this much more. It returns nil if it cannot.
func (s *Step) Clear(session *lp.Session, offers []Offer, demandKW []float64, marginKW float64) (*Clearing, error) {
	m, supply := lp.NewModel(), make([]lp.Expr, s.Islands)
	for _, o := range offers {
		v := m.Variable(o.MinKW, o.MaxKW)
		m.Cost[v] = o.Price
		supply[s.Island[o.Bus]].Add(v.Expr(), 1)
	}
	for island, kw := range s.ByIsland(demandKW) {
		m.Equal(supply[island], lp.Constant(kw))
	}
	unserved := s.flows(demandKW)
	for limited := 0; ; {
		// -rating ≤ Σ shift (offered - demand) ≤ rating
		for _, line := range s.watched[limited:] {
			var flow lp.Expr
			for v, o := range offers {
				flow.Terms = append(flow.Terms, lp.Term{Var: lp.Var(v), Coefficient: s.shift[o.Bus][line]})
			}
			rating := s.c.Lines[line].RatingKVA + marginKW
			row := m.AtMost(flow, lp.Constant(rating-unserved[line]))
			m.RowLower[row] = -rating - unserved[line]
		}
		limited = len(s.watched)
		solution, err := session.Solve(m, nil, lp.Infinity)
		if err != nil || solution.Status != lp.Optimal {
			return nil, err
		}
		taken := slices.Clone(demandKW)
		for v, o := range offers {
			taken[o.Bus] -= solution.Values[v]
		}
		if s.watchOverloads(s.flows(taken), marginKW); len(s.watched) == limited {
			return s.clearing(solution), nil
		}
	}
}

// watchOverloads takes the worst few only, since relieving those relieves most others.
func (s *Step) watchOverloads(flows []float64, marginKW float64) {
	const atOnce = 4
	for range atOnce {
		worst, most := -1, 1.0
		for line, kw := range flows {
			if loading := math.Abs(kw) / (s.c.Lines[line].RatingKVA + marginKW); loading > most && !slices.Contains(s.watched, line) {
				worst, most = line, loading
			}
		}
		if worst < 0 {
			return
		}
		s.watched = append(s.watched, worst)
	}
}

func (s *Step) clearing(solution *lp.Solution) *Clearing {
	c := &Clearing{Cost: solution.Objective, KW: solution.Values, Prices: make([]float64, len(s.Island)), Shadow: map[int]float64{}}
	for bus, island := range s.Island {
		c.Prices[bus] = solution.Duals[island]
	}
	for k, line := range s.watched {
		if dual := solution.Duals[s.Islands+k]; math.Abs(dual) > 1e-9 {
			c.Shadow[line] = -dual
			for bus := range c.Prices {
				c.Prices[bus] += dual * s.shift[bus][line]
			}
		}
	}
	return c
}
