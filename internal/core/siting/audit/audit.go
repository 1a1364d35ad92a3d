// Package audit replays a data-centre plan from its builds, its request flows and its generators' outputs. It shares no
// algebra with the three parties: it counts servers by the queueing rule, and finds line flows from bus angles.
package audit

import (
	"fmt"
	"math"

	"gridwright/internal/core/siting"
	"gridwright/internal/core/study"
)

// Report is what a replay found.
type Report struct {
	Costs  Costs
	Steps  []Step
	Faults []string // the first of each kind
}

// Costs are present values. Modules and Fibres include replacements, less salvage.
type Costs struct{ Modules, Fibres, Upkeep, Energy float64 }

// Total adds the costs up.
func (c Costs) Total() float64 { return c.Modules + c.Fibres + c.Upkeep + c.Energy }

// Step is one moment as it was replayed.
type Step struct {
	SiteRequests, SiteKW []float64
	LineKW               []float64
	BillPerHour          float64
}

type replay struct {
	Report
	c       *study.Case
	servers [][]float64 // by year from 0 and site
	fibres  [][]float64 // by year from 0 and route
	faulted map[string]bool
	solved  map[string]*network
}

// Replay checks a plan against every rule of its study, and costs it.
func Replay(c *study.Case, p *siting.Plan) *Report {
	r := &replay{c: c, faulted: map[string]bool{}, solved: map[string]*network{}}
	r.buy(p)
	for i := range p.Steps {
		s := &p.Steps[i]
		step := r.serve(s)
		step.LineKW = r.checkGrid(s, step.SiteKW)
		for site, bus := range c.Siting.Sites {
			step.BillPerHour += s.Prices[bus] * step.SiteKW[site]
		}
		r.Costs.Energy += step.BillPerHour * s.Day.DaysPerYear * s.Day.Probability * s.Day.StepHours() * c.Running(s.Day.Year)
		r.Steps = append(r.Steps, step)
	}
	return &r.Report
}

// fault keeps the first message of each format. The step may be nil.
func (r *replay) fault(s *siting.Step, format string, arguments ...any) {
	if r.faulted[format] {
		return
	}
	for i, a := range arguments {
		if v, isFigure := a.(float64); isFigure {
			arguments[i] = study.Figure(v)
		}
	}
	message := fmt.Sprintf(format, arguments...)
	if s != nil {
		message = fmt.Sprintf("in %s, at %s, %s", s.Day.Label(), study.Clock(s.Day.Hour(s.Index)), message)
	}
	r.faulted[format], r.Faults = true, append(r.Faults, message)
}

// exceeds allows for rounding.
func exceeds(value, limit float64) bool { return !(value <= limit+0.01+1e-6*math.Abs(limit)) }
func differs(a, b float64) bool         { return exceeds(a, b) || exceeds(b, a) }

func (r *replay) buy(p *siting.Plan) {
	c, s := r.c, r.c.Siting
	for y := range c.Years {
		pay := func(account *float64, item study.Purchase, units int) float64 {
			if units < 0 || units > item.MaxPerYear || units > 0 && y > 0 && c.BuildFirstYearOnly {
				r.fault(nil, "%v of %v cannot be added in year %v", units, item.Name, y+1)
			}
			*account += float64(units) * item.Cost * c.Buy(y+1, item.LifetimeYears).Total()
			r.Costs.Upkeep += float64(units) * item.UpkeepPerYear * c.Upkeep(y+1)
			return float64(units)
		}
		servers, fibres := make([]float64, len(s.Sites)), make([]float64, len(s.Routes))
		if y > 0 {
			copy(servers, r.servers[y-1])
			copy(fibres, r.fibres[y-1])
		}
		for site := range servers {
			for k, module := range s.Modules {
				servers[site] += module.Servers * pay(&r.Costs.Modules, module.Purchase, p.Modules[y][site][k])
			}
		}
		for i, route := range s.Routes {
			fibres[i] += pay(&r.Costs.Fibres, route.Purchase, p.Fibres[y][i])
		}
		r.servers, r.fibres = append(r.servers, servers), append(r.fibres, fibres)
	}
}

// serve follows the requests from their groups to the servers, and finds the power that those draw.
func (r *replay) serve(at *siting.Step) Step {
	s, y := r.c.Siting, at.Day.Year-1
	step, sent := Step{SiteRequests: make([]float64, len(s.Sites)), SiteKW: make([]float64, len(s.Sites))}, make([]float64, len(s.Groups))
	for i, route := range s.Routes {
		flow := at.Requests[i]
		if exceeds(math.Abs(flow), r.fibres[y][i]*route.RequestsPerS) || !route.BetweenGroups && exceeds(0, flow) {
			r.fault(at, "route %v cannot carry %v requests a second on %v fibres", route.Name, flow, r.fibres[y][i])
		}
		if sent[route.From] += flow; route.BetweenGroups {
			sent[route.To] -= flow
		} else {
			step.SiteRequests[route.To] += flow
		}
	}
	for g := range s.Groups {
		if asked := at.Day.Requests(&s.Groups[g], at.Index); differs(sent[g], asked) {
			r.fault(at, "%v of the %v requests a second of %v are served", sent[g], asked, s.Groups[g].Name)
		}
	}
	for site, requests := range step.SiteRequests {
		name, busy, on := r.c.Buses[s.Sites[site]].Name, requests/s.RequestsPerServer, 0.0
		if r.servers[y][site] > 0 { // the wait is 1 / (on μ - requests)
			on = (requests + 1/s.ResponseSeconds) / s.RequestsPerServer
		}
		if exceeds(busy, r.servers[y][site]) {
			r.fault(at, "bus %v has %v servers for the work of %v", name, r.servers[y][site], busy)
		} else if exceeds(on, r.servers[y][site]) {
			r.fault(at, "bus %v needs %v servers to keep the response time, and has %v", name, on, r.servers[y][site])
		}
		step.SiteKW[site] = on*(s.IdleKW+(s.PUE-1)*s.PeakKW) + busy*(s.PeakKW-s.IdleKW)
		if differs(step.SiteKW[site], at.SiteKW[site]) {
			r.fault(at, "the servers at bus %v draw %v kW, not %v", name, step.SiteKW[site], at.SiteKW[site])
		}
	}
	return step
}
