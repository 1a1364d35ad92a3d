package switching

import (
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// widen plans on schedules that may pay only together with builds that the best plan lacks, which alternating cannot
// see: those that would be best with every line upgraded, or if limits were as cheap to meet as a battery makes them.
func (s *search) widen(unbuilt *view) error {
	c := s.c
	upgraded := withUpgrades(c, nothingBuilt(c, s.first.Baseline))
	upgrades := slices.ContainsFunc(upgraded.Lines, func(b plan.LineBuild) bool { return c.Lines[b.Line].Replaces >= 0 })
	if s.expired() || !upgrades && !offersAssets(c) {
		return nil
	}
	solves, depth := 2, 1
	if isSmall(c) {
		solves, depth = 10, 4
	}
	var sources [][]schedule
	if upgrades {
		sources = append(sources, newView(s.explorer, upgraded, s.held).propose(s.prices(1), depth))
	}
	if offersAssets(c) {
		for _, severity := range []float64{0.1, 0.01} {
			light := s.prices(severity)
			light.unserved = light.relief
			sources = append(sources, unbuilt.propose(light, depth))
		}
	}
	for rank := range depth {
		for _, proposals := range sources {
			if rank >= len(proposals) || s.planned[proposals[rank].key()] || solves == 0 || s.expired() {
				continue
			}
			solves--
			better, err := s.try(proposals[rank], s.secondsLeft())
			if better && err == nil {
				err = s.settle()
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// isSmall reports a case that is planned in moments, and so can afford more tries.
func isSmall(c *study.Case) bool { return len(c.Days)*c.Days[0].Steps*len(c.Buses) <= 5000 }

func offersAssets(c *study.Case) bool {
	return slices.ContainsFunc(c.Storage, func(s study.Storage) bool { return c.Offers(&s) }) ||
		slices.ContainsFunc(c.Generators, func(g study.Generator) bool { return g.Candidate && c.MostUnits(&g) > 0 })
}

// withUpgrades adds each line's upgrade of highest rating, from the first year.
func withUpgrades(c *study.Case, p *plan.Plan) *plan.Plan {
	lines := slices.Clone(p.Lines)
	for i := range c.Lines {
		best := -1
		for _, upgrade := range c.Upgrades(i) {
			if best < 0 || c.Lines[upgrade].RatingKVA > c.Lines[best].RatingKVA {
				best = upgrade
			}
		}
		if best >= 0 && c.OffersUpgrades {
			lines = append(lines, plan.LineBuild{Line: best, Year: 1})
		}
	}
	return &plan.Plan{Lines: lines}
}
