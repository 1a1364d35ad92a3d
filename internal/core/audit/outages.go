package audit

import (
	"math"
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Interruption is what a bus is expected to go without in a year. A step in which a share of its load is shed counts
// towards the Hours with that share, as if that many of its customers were off.
type Interruption struct{ KWh, Hours float64 }

func (d *dayReplay) noteInterruption(bus int, shedKW, loadKW float64) {
	if shedKW <= 0 || loadKW <= 0 {
		return
	}
	if d.Interrupted[bus] == nil {
		d.Interrupted[bus] = make([]Interruption, d.c.Years)
	}
	year, hours := &d.Interrupted[bus][d.day.Year-1], d.day.Weight()*d.day.StepHours()
	year.KWh, year.Hours = year.KWh+hours*shedKW, year.Hours+hours*min(shedKW/loadKW, 1)
}

func (d *dayReplay) noteTies(s *Step) {
	for k := 1; k < len(s.onGrid) && d.day.BackFed(s.step); k++ {
		if line := s.onGrid[k].Line; d.c.Lines[line].BackFeeds {
			if d.TieHours[line] == nil {
				d.TieHours[line] = make([]float64, d.c.Years)
			}
			d.TieHours[line][d.day.Year-1] += d.day.Weight() * d.day.StepHours()
		}
	}
}

// checkForming requires what only follows the grid to be idle in an island that nothing forms.
func (d *dayReplay) checkForming(s *Step) {
	for _, island := range s.Islands {
		holds := func(bus int) bool {
			return slices.ContainsFunc(island.Tree, func(b study.Branch) bool { return b.Bus == bus })
		}
		for _, in := range d.dispatch[s.step] {
			follows := in.Kind == plan.Storage && d.c.Storage[in.Index].Follows || in.Kind == plan.Generator && d.c.Generators[in.Index].Follows
			if name, bus := in.Describe(d.c); follows && holds(bus) && !d.formed(holds, s.step) {
				d.need(0, math.Hypot(in.KW, in.Kvar), 0, slackKW, "with nothing grid_forming in its island the power", name, s.step)
			}
		}
	}
}

func (d *dayReplay) formed(holds func(bus int) bool, step int) bool {
	for i := range d.c.Storage {
		if s := &d.c.Storage[i]; !s.Follows && d.sizes[i].PowerKW > 0 && holds(s.Bus) {
			return true
		}
	}
	for i := range d.c.Generators {
		if g := &d.c.Generators[i]; d.units[i] > 0 && d.day.Forms(g, step) && holds(g.Bus) {
			return true
		}
	}
	return false
}

// checkSurprises requires a battery to give no more in an unannounced outage than it would have held anyway.
func (d *dayReplay) checkSurprises(site int, name string, startKWh float64) {
	s, asset := &d.c.Storage[site], plan.Asset{Kind: plan.Storage, Index: site}
	for _, surprise := range d.c.Surprises(d.day, s) {
		before := startKWh
		if surprise.First > 0 {
			before = d.dispatch.Find(surprise.First-1, asset).EnergyKWh
		}
		for step := surprise.First; step <= surprise.Last; step++ {
			given := max(before-d.dispatch.Find(step, asset).EnergyKWh, 0)
			d.need(0, given, max(surprise.Soc-s.SocMin, 0)*d.sizes[site].EnergyKWh, slackKWh, "without outage_foresight the energy drawn", name, step)
		}
	}
}
