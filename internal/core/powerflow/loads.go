package powerflow

import (
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// NetLoads returns what each bus draws in a step, in kW and kvar, once the assets have injected.
func NetLoads(c *study.Case, day *study.Day, step int, injections []plan.Injection) []complex128 {
	loads := make([]complex128, len(c.Buses))
	for bus := range loads {
		loads[bus] = complex(day.Load(&c.Buses[bus], step))
	}
	for _, in := range injections {
		if in.Kind != plan.Grid {
			loads[in.Terminal(c)] -= complex(in.KW, in.Kvar)
		}
	}
	return loads
}

// Unmanaged returns what the existing assets inject when nobody dispatches them. A generator that has a profile or
// cannot be curtailed gives all that it has, and any other its least, each with as little reactive power as it may.
// Data centres share the work by their size. Batteries rest, and nothing is shed.
func Unmanaged(c *study.Case, day *study.Day, step int) (injections []plan.Injection) {
	for i := range c.Generators {
		g := &c.Generators[i]
		if g.Candidate || day.IsOut(g, step) {
			continue
		}
		in := plan.Injection{Asset: plan.Asset{Kind: plan.Generator, Index: i}, KW: day.Available(g, step), Kvar: min(max(0, g.MinKvar), g.MaxKvar)}
		if !g.Forecast() {
			in.KW = min(in.KW, g.MinKW)
		}
		if g.FixedRatio {
			in.Kvar = g.KvarPerKW * in.KW
		}
		injections = append(injections, in)
	}
	most := 0.0
	for _, centre := range c.DataCentres {
		most += centre.WorkloadMax
	}
	for i, centre := range c.DataCentres {
		injections = append(injections, plan.Injection{Asset: plan.Asset{Kind: plan.DataCentre, Index: i}, KW: -centre.MaxKW * c.Workload(day, step) / max(most, 1e-12)})
	}
	return injections
}
