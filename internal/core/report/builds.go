package report

import (
	"errors"
	"fmt"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Build is what is added in one year: storage or generators at a bus, or a line.
type Build struct {
	Asset string `json:"asset"`
	Bus   string `json:"bus,omitempty"`
	Year  int    `json:"year"`
	Units int    `json:"units"`
	// Generator tells a generator or a capacitor from a battery, which may have the same name.
	Generator bool `json:"generator,omitempty"`

	PowerKW   float64 `json:"power_kw,omitempty"`
	EnergyKWh float64 `json:"energy_kwh,omitempty"`

	From     string `json:"from,omitempty"`
	To       string `json:"to,omitempty"`
	Replaces string `json:"replaces,omitempty"`
}

// IsLine tells a line from a battery.
func (b Build) IsLine() bool { return b.Bus == "" }

// listBuilds lists a plan's batteries, then its generators and then its lines, each in the plan's order.
func listBuilds(c *study.Case, p *plan.Plan) []Build {
	builds := []Build{}
	for _, b := range p.Builds {
		s := &c.Storage[b.Site]
		builds = append(builds, Build{Asset: s.Name, Bus: c.Buses[s.Bus].Name, Year: b.Year, Units: b.Units, PowerKW: round(b.PowerKW), EnergyKWh: round(b.EnergyKWh)})
	}
	for _, b := range p.Units {
		g := &c.Generators[b.Generator]
		builds = append(builds, Build{Asset: g.Name, Bus: c.Buses[g.Bus].Name, Year: b.Year, Units: b.Units, Generator: true})
	}
	for _, b := range p.Lines {
		l := &c.Lines[b.Line]
		build := Build{Asset: l.Name, Year: b.Year, Units: 1, From: c.Buses[l.From].Name, To: c.Buses[l.To].Name}
		if l.Replaces >= 0 {
			build.Replaces = c.Lines[l.Replaces].Name
		}
		builds = append(builds, build)
	}
	return builds
}

// PlannedBuilds finds the result's builds among its case's candidates, and returns them as a plan with no dispatch.
func (r *Result) PlannedBuilds(c *study.Case) (p plan.Plan, err error) {
	assets := assetsByName(c)
	for _, b := range r.Builds {
		line := slices.IndexFunc(c.Lines, func(l study.Line) bool { return l.Name == b.Asset })
		site, known := assets[[3]string{plan.KindNames[plan.Storage], b.Asset, b.Bus}]
		generator, isGenerator := assets[[3]string{plan.KindNames[plan.Generator], b.Asset, b.Bus}]
		switch {
		case isGenerator && (b.Generator || !known):
			p.Units = append(p.Units, plan.UnitBuild{Generator: generator.Index, Year: b.Year, Units: b.Units})
		case b.IsLine() && line < 0:
			return p, fmt.Errorf("the plan builds %s at no bus, but lines.csv has no such line", b.Asset)
		case b.IsLine():
			p.Lines = append(p.Lines, plan.LineBuild{Line: line, Year: b.Year})
		case !known:
			return p, fmt.Errorf("the plan builds %s at bus %s, which neither storage.csv nor generators.csv offers", b.Asset, b.Bus)
		default:
			p.Builds = append(p.Builds, plan.Build{Site: site.Index, Year: b.Year, Units: b.Units, Size: plan.Size{PowerKW: b.PowerKW, EnergyKWh: b.EnergyKWh}})
		}
	}
	if p.Switched, err = r.switched(c); err != nil {
		return p, err
	}
	if faults := audit.CheckBuilds(c, &p); faults != nil {
		return p, errors.New(faults[0].Message)
	}
	return p, nil
}

// BaselineBuilds returns the baseline's connections or, if the result states none, the plan's own.
func (r *Result) BaselineBuilds(c *study.Case) (plan.Plan, error) {
	connections := r.Baseline.Builds
	if connections == nil {
		connections = slices.DeleteFunc(slices.Clone(r.Builds), func(b Build) bool {
			return !b.IsLine() || slices.ContainsFunc(c.Lines, func(l study.Line) bool { return l.Name == b.Asset && (l.Replaces >= 0 || c.IsTie(&l)) })
		})
	}
	return (&Result{Builds: connections}).PlannedBuilds(c)
}
