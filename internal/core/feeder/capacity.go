package feeder

import (
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Capacity is all that a day takes from the plan, in this order:
//
//   - each site's power and energy;
//   - each generator's units;
//   - the import on which the year's peak price is paid;
//   - the choices among candidate lines, each 0 or 1;
//   - the day's allowance, which is its part of the year's cap on unserved energy.
type Capacity []float64

func unitsAt(c *study.Case, generator int) int { return 2*len(c.Storage) + generator }
func peakAt(c *study.Case) int                 { return unitsAt(c, len(c.Generators)) }

// NewCapacity packs what stands in a year, with the lines as they are in the case and no cap on unserved energy.
// The peak may be infinite.
func NewCapacity(sizes []plan.Size, units []float64, peakKW float64) (capacity Capacity) {
	for _, size := range sizes {
		capacity = append(capacity, size.PowerKW, size.EnergyKWh)
	}
	return append(append(capacity, units...), peakKW, lp.Infinity)
}

func (c Capacity) size(site int) plan.Size {
	return plan.Size{PowerKW: c[2*site], EnergyKWh: c[2*site+1]}
}

func (c Capacity) built(site int) bool { return c[2*site] > 0 || c[2*site+1] > 0 }

func (c Capacity) lines(of *study.Case) []float64 { return c[peakAt(of)+1 : len(c)-1] }

// Uncapped returns the capacity with no limit on unserved energy.
func (c Capacity) Uncapped() Capacity { return append(c[:len(c)-1:len(c)-1], lp.Infinity) }

// AllowanceKWh is the expected energy a year that may go unserved on this day.
func (c Capacity) AllowanceKWh() float64 { return c[len(c)-1] }

// MayIdle reports a generator of which one more unit can stand without changing anything.
func MayIdle(c *study.Case, g *study.Generator) bool {
	forecast := c.ImbalancePerKWh > 0 && usesForecast(c) && g.Forecast()
	return g.Curtailable && g.MinKW == 0 && (g.FixedRatio || g.MinKvar <= 0 && g.MaxKvar >= 0) && !forecast
}

// covers reports whether a dispatch for another capacity could be run with this one, the allowance apart.
func (c Capacity) covers(other Capacity, of *study.Case) bool {
	const rounding = 1e-6
	for i, have := range c[:peakAt(of)+1] {
		generator := i - unitsAt(of, 0)
		if have < other[i]-rounding || have > other[i]+rounding && generator >= 0 && i < peakAt(of) && !MayIdle(of, &of.Generators[generator]) {
			return false
		}
	}
	return slices.Equal(c.lines(of), other.lines(of))
}
