// Package plan holds what a solve produces and an audit replays: the builds, and how everything runs.
package plan

import (
	"slices"

	"gridwright/internal/core/study"
)

// Plan is a whole answer to a case.
type Plan struct {
	Builds   []Build
	Lines    []LineBuild
	Units    []UnitBuild
	Switched [][]int // as study.Case.Switched
	// PeakKW is the import, by year, above which a run with these builds pays the peak price. It may be nil.
	PeakKW   []float64
	Dispatch []Dispatch // one for each of the case's days
}

// Build is what is added at one site in one year.
type Build struct {
	Site  int // in the case's Storage
	Year  int
	Units int
	Size
}

// UnitBuild is the units of a candidate generator that are added in one year.
type UnitBuild struct{ Generator, Year, Units int }

// Units returns how many units of each generator stand in this year.
func Units(c *study.Case, builds []UnitBuild, year int) []float64 {
	units := make([]float64, len(c.Generators))
	for i := range c.Generators {
		if !c.Generators[i].Candidate {
			units[i] = 1
		}
	}
	for _, b := range builds {
		if b.Year <= year {
			units[b.Generator] += float64(b.Units)
		}
	}
	return units
}

// LineBuild is a candidate line, and the year from which it serves.
type LineBuild struct{ Line, Year int }

// Network returns the case with the lines that stand in this year.
func Network(c *study.Case, lines []LineBuild, year int) *study.Case {
	var built []int
	for _, l := range lines {
		if l.Year <= year {
			built = append(built, l.Line)
		}
	}
	return c.InYear(year).WithLines(built)
}

// Sites lists the buses at which the plan builds batteries or generators.
func (p *Plan) Sites(c *study.Case) (buses []int) {
	for _, b := range p.Builds {
		buses = append(buses, c.Storage[b.Site].Bus)
	}
	for _, b := range p.Units {
		buses = append(buses, c.Generators[b.Generator].Bus)
	}
	slices.Sort(buses)
	return slices.Compact(buses)
}

// Size is a battery's rating.
type Size struct{ PowerKW, EnergyKWh float64 }

// Sizes returns the storage that stands at each site in this year, less what has faded.
func Sizes(c *study.Case, builds []Build, year int) []Size {
	sizes := make([]Size, len(c.Storage))
	for i := range c.Storage {
		if s := &c.Storage[i]; !s.Candidate {
			sizes[i] = Size{s.PowerKW, s.EnergyKWh * s.EnergyLeft(1, year)}
		}
	}
	for _, b := range builds {
		if b.Year <= year {
			sizes[b.Site].PowerKW += b.PowerKW
			sizes[b.Site].EnergyKWh += b.EnergyKWh * c.Storage[b.Site].EnergyLeft(b.Year, year)
		}
	}
	return sizes
}

// Kind is what an Injection comes from.
type Kind uint8

// The kinds of injection. An Injection's Index is into the case's list of that kind; for Shed and Grid, into Buses.
const (
	Grid Kind = iota
	Generator
	Storage
	DataCentre
	Shed
)

// KindNames are the kinds as dispatch.csv spells them.
var KindNames = []string{Grid: "grid", Generator: "generator", Storage: "storage", DataCentre: "datacenter", Shed: "shed"}

// Asset identifies one thing that injects power.
type Asset struct {
	Kind  Kind
	Index int
}

// Describe returns the asset's name and its bus.
func (a Asset) Describe(c *study.Case) (name string, bus int) {
	switch a.Kind {
	case Generator:
		return c.Generators[a.Index].Name, c.Generators[a.Index].Bus
	case Storage:
		return c.Storage[a.Index].Name, c.Storage[a.Index].Bus
	case DataCentre:
		return c.DataCentres[a.Index].Name, c.DataCentres[a.Index].Bus
	case Shed:
		return c.Buses[a.Index].Name, a.Index
	}
	return "grid", a.Index
}

// Terminal returns the bus at which the asset injects.
func (a Asset) Terminal(c *study.Case) int {
	if a.Kind == Storage {
		return c.Storage[a.Index].Terminal
	}
	_, bus := a.Describe(c)
	return bus
}

// Injection is power into a bus during one step. Charging and data centres are negative.
type Injection struct {
	Asset
	KW, Kvar  float64
	EnergyKWh float64 // a battery's charge at the step's end
	VoltagePU float64 // the grid's, where a tap changer sets it
	Claim     *Claim  // on the grid's injection, where a published formulation made the dispatch
}

// Claim is the network in one step, as an approximate model has it. What the grid does not feed is zero.
type Claim struct {
	LossKW              float64
	Voltage, CurrentKVA []float32 // by bus, and by line
}

// RootVoltage is the voltage at which the grid feeds a step with these injections.
func RootVoltage(c *study.Case, injections []Injection) float64 {
	for i := 0; i < len(injections) && c.HasTapChanger(); i++ {
		if in := &injections[i]; in.Kind == Grid && in.VoltagePU > 0 {
			return in.VoltagePU
		}
	}
	return c.SlackVoltage
}

// Dispatch is one day's injections, by step. What is absent is zero.
type Dispatch [][]Injection

// Find returns an asset's injection in a step.
func (d Dispatch) Find(step int, asset Asset) Injection {
	for _, in := range d[step] {
		if in.Asset == asset {
			return in
		}
	}
	return Injection{Asset: asset}
}
