package methods

import (
	"math"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// twoBlock keeps the imbalance from rewarding losses that do not exist. The first block trades storage against the
// imbalance price on the lossless model. The second may leave no more error than that, and iterates the losses.
func (s *stages) twoBlock(c *study.Case) (*solve.Result, error) {
	second, err := s.fixLeftover(c)
	if err != nil {
		return unplanned(), err
	}
	return s.finish(second)
}

// fixLeftover solves the first block, where the case calls for one, and returns the case of the second.
func (s *stages) fixLeftover(c *study.Case) (*study.Case, error) {
	if c.ImbalancePerKWh == 0 || c.Model != study.AugmentedCone {
		return c, nil
	}
	first := *c
	first.Model, first.AC, first.OffersUpgrades, first.Lines = study.Lossless, false, false, slices.Clone(c.Lines)
	for i := range first.Lines {
		first.Lines[i].RatingKVA = math.Inf(1)
	}
	found, err := s.solve(&first)
	if err == nil && found.Impossible { // the voltages need upgrades
		first.OffersUpgrades = c.OffersUpgrades
		found, err = s.solve(&first)
	}
	if err != nil || found.Plan == nil {
		return c, err
	}
	second := *c
	second.LeftoverKW = map[string][]float64{}
	for _, schedule := range audit.ReplayInOwnModel(&first, found.Plan).Schedules {
		for k, day := range schedule.Days {
			// The rate times the error without storage is the error that is left.
			leftover := make([]float64, day.Steps)
			for t, planKW := range schedule.WithStorage.PlanKW {
				leftover[t] = math.Abs(schedule.WithStorage.ImportKW[k][t] - planKW)
			}
			second.LeftoverKW[day.Label()] = leftover
		}
	}
	return &second, nil
}
