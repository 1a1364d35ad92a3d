package web

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/web/parts"
)

// placing is the batteries that the user has put on the diagram.
type placing struct {
	batteries []report.Build
	kind      string // of the next one, and its year
	year      int
	revealed  bool // the optimum stands beside them

	answer   *placed // it stays in view while the next is worked out
	answered question
}

// candidates returns the first site of each kind of candidate battery.
func candidates(c *study.Case) (kinds []*study.Storage) {
	for i := range c.Storage {
		if s := &c.Storage[i]; s.Candidate && !slices.ContainsFunc(kinds, func(k *study.Storage) bool { return k.Name == s.Name }) {
			kinds = append(kinds, s)
		}
	}
	return kinds
}

func (a *App) canPlace() bool {
	return a.input.c != nil && a.input.c.Siting == nil && candidates(a.input.c) != nil
}

// needsLines reports whether new buses have to be connected by a plan before the case can be run.
func (a *App) needsLines() bool { return len(a.input.c.Connections()) > 0 && !a.hasOptimum() }

func (a *App) hasOptimum() bool { return a.planned() && !a.outdated() }

func (a *App) nextKind() *study.Storage {
	kinds := candidates(a.input.c)
	return kinds[max(0, slices.IndexFunc(kinds, func(s *study.Storage) bool { return s.Name == a.placing.kind }))]
}

func (a *App) nextYear() int { return min(max(a.placing.year, 1), a.input.c.Years) }

// click is what one click adds: a unit or, of a battery of any size, a tenth of the most.
func click(s *study.Storage) (size plan.Size) {
	if !s.Continuous {
		return plan.Size{PowerKW: s.PowerKW, EnergyKWh: s.EnergyKWh}
	}
	upTo := func(v, step float64) float64 {
		if step == 0 {
			return v
		}
		return step * math.Ceil(v/step)
	}
	size.PowerKW = upTo(max(s.PowerKW/10, s.MinKW), s.StepKW)
	size.EnergyKWh = upTo(max(s.EnergyKWh/10, s.MinKWh, s.MinHours*size.PowerKW), s.StepKWh)
	return size
}

func (a *App) place(bus string) {
	if !a.canPlace() || busNamed(a.input.c, bus) < 0 {
		return
	}
	p, s := &a.placing, a.nextKind()
	i := slices.IndexFunc(p.batteries, func(b report.Build) bool {
		return b.Asset == s.Name && b.Bus == bus && (b.Year == a.nextYear() || s.Continuous)
	})
	if i < 0 {
		i, p.batteries = len(p.batteries), append(p.batteries, report.Build{Asset: s.Name, Bus: bus, Year: a.nextYear()})
	}
	b, more := &p.batteries[i], click(s)
	if b.Units, b.PowerKW, b.EnergyKWh = b.Units+1, b.PowerKW+more.PowerKW, b.EnergyKWh+more.EnergyKWh; s.Continuous {
		b.Units, b.PowerKW, b.EnergyKWh = 1, min(b.PowerKW, s.PowerKW), min(b.EnergyKWh, s.EnergyKWh)
	}
}

// unplace takes one entry off the diagram or, with -1, all.
func (a *App) unplace(index int) {
	if p := &a.placing; index < 0 {
		p.batteries = nil
	} else if index < len(p.batteries) {
		p.batteries = slices.Delete(p.batteries, index, index+1)
	}
}

func (a *App) reveal() {
	if a.placing.revealed = true; !a.hasOptimum() && !a.busy() {
		a.start(PlanJob, "")
	}
}

func (a *App) placeQuestion() *question {
	p, c := &a.placing, a.input.c
	// An edit may have taken a battery's bus, year or kind away.
	p.batteries = slices.DeleteFunc(p.batteries, func(b report.Build) bool {
		return busNamed(c, b.Bus) < 0 || b.Year > c.Years || !slices.ContainsFunc(candidates(c), func(s *study.Storage) bool { return s.Name == b.Asset })
	})
	text, _ := json.Marshal(p.batteries) // names and finite numbers
	q := question{job: PlaceJob, ask: string(text), input: a.input}
	if a.hasOptimum() && (a.outcome.Topology != nil || len(a.outcome.Builds) > len(a.outcome.Plan.Builds)) {
		q.outcome = a.outcome
	}
	if q == p.answered || a.needsLines() {
		return nil
	}
	return &q
}

func (a *App) placeDiagram() *diagram {
	c, others, year := a.input.c, plan.Plan{}, 0
	if o := a.placing.answered.outcome; o != nil && o == a.outcome && a.hasOptimum() {
		c, others, year = o.Case, plan.Plan{Lines: o.Plan.Lines, Units: o.Plan.Units}, c.Years
	}
	d, energy := newDiagram(c, others, year).clickable("place", "Place a battery at"), map[int]float64{}
	for _, b := range a.placing.batteries {
		energy[busNamed(c, b.Bus)] += b.EnergyKWh
	}
	for bus, kWh := range energy {
		mark := &d.buses[bus]
		mark.symbols = slices.Insert(slices.DeleteFunc(mark.symbols, func(symbol string) bool { return symbol == "candidate" }), 0, "placed")
		mark.sizes, d.symbols = slices.Insert(mark.sizes, 0, study.Figure(kWh)+" kWh"), append(d.symbols, "placed")
	}
	if answer := a.placing.answer; answer != nil {
		d.withShedding(plan.Network(c, others.Lines, c.Years), "kWh of load cut off, over the horizon", answer.ShedKWh)
	}
	return d
}

func (a *App) kindOptions() (options []parts.Option) {
	for _, s := range candidates(a.input.c) {
		size := click(s)
		label := fmt.Sprintf("%s, %s kW / %s kWh", s.Name, study.Figure(size.PowerKW), study.Figure(size.EnergyKWh))
		options = append(options, parts.Option{Value: s.Name, Label: label, Chosen: s == a.nextKind()})
	}
	return options
}
