// Package terms holds all that passes between the investor and the grid. Steps and sites are known by number alone.
package terms

// Draw is the power that the investor asks for in one step, by site.
type Draw struct {
	Step int
	KW   []float64
}

// Cut is a limit on what the sites draw in one step:
//
//	Σ PerKW[site] draw[site] ≤ MostKW
type Cut struct {
	Step   int
	PerKW  []float64
	MostKW float64
}

// ToleranceKW is by how much a draw may pass a cut, and the grid still carry it.
const ToleranceKW = 1e-4

// ExcessKW is how far a draw is beyond the cut.
func (c *Cut) ExcessKW(kw []float64) float64 {
	excess := -c.MostKW
	for site, weight := range c.PerKW {
		excess += weight * kw[site]
	}
	return excess
}

// Security answers draws with a cut for each that the grid cannot carry.
type Security func([]Draw) ([]Cut, error)

// Prices holds the price of a kWh by step, and then by site.
type Prices [][]float64
