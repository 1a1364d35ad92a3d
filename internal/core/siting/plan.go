// Package siting plans data centres on a meshed grid, as a bargain between three parties (after Vafamehr et al.):
//
//	investor ── draws ──▶ owner ── cuts ───▶ investor
//	investor ── draws ──▶ market ── prices ─▶ investor
//
// Each party is a package of its own, and all that passes between them is in package terms. This package tells each
// what it may know, carries their messages, and repeats until a plan is near the cheapest at the prices that it causes.
package siting

import (
	"gridwright/internal/core/siting/investor"
	"gridwright/internal/core/study"
)

// Plan is what is built, and how every step is run.
type Plan struct {
	Modules [][][]int // added, by year from 0, site and kind
	Fibres  [][]int   // added, by year from 0 and route
	Steps   []Step    // of each day of the case, in order
}

// Step is one moment of a plan.
type Step struct {
	Day         *study.Day
	Index       int       // within the day
	Requests    []float64 // by route; negative from its to group to its from group
	SiteKW      []float64
	GeneratorKW []float64
	Prices      []float64       // of a kWh, by bus
	Shadow      map[int]float64 // by congested line: what a kWh more from its from end to its to end would save
}

// HoursPerYear is how long the step is expected to last in its year.
func (s *Step) HoursPerYear() float64 { return s.Day.Weight() * s.Day.StepHours() }

func emptySteps(c *study.Case) []Step {
	var steps []Step
	for d := range c.Days {
		for t := range c.Days[d].Steps {
			steps = append(steps, Step{Day: &c.Days[d], Index: t})
		}
	}
	return steps
}

// investorsProblem leaves the grid out of a case.
func investorsProblem(c *study.Case) *investor.Problem {
	s := c.Siting
	p := &investor.Problem{Years: c.Years, Sites: len(s.Sites), Groups: len(s.Groups),
		RequestsPerServer: s.RequestsPerServer, ResponseSeconds: s.ResponseSeconds, IdleKW: s.IdleKW, PeakKW: s.PeakKW, PUE: s.PUE}
	for _, m := range s.Modules {
		p.Modules = append(p.Modules, investor.Module{Purchase: byYear(c, m.Purchase), Servers: m.Servers})
	}
	for _, r := range s.Routes {
		p.Routes = append(p.Routes, investor.Route{Purchase: byYear(c, r.Purchase), From: r.From, To: r.To, BetweenGroups: r.BetweenGroups, Requests: r.RequestsPerS})
	}
	for _, at := range emptySteps(c) {
		step := investor.Step{Year: at.Day.Year - 1, Hours: at.HoursPerYear() * c.Running(at.Day.Year)}
		for g := range s.Groups {
			step.Requests = append(step.Requests, at.Day.Requests(&s.Groups[g], at.Index))
		}
		p.Steps = append(p.Steps, step)
	}
	return p
}

func byYear(c *study.Case, item study.Purchase) (p investor.Purchase) {
	for year := 1; year <= c.Years; year++ {
		most := float64(item.MaxPerYear)
		if year > 1 && c.BuildFirstYearOnly {
			most = 0
		}
		p.Cost, p.Most = append(p.Cost, item.Cost*c.Buy(year, item.LifetimeYears).Total()+item.UpkeepPerYear*c.Upkeep(year)), append(p.Most, most)
	}
	return p
}

func (b *bargain) planOf(d *deal) *Plan {
	problem, plan := b.investor.Problem, &Plan{Steps: emptySteps(b.c)}
	for y, stock := range d.stocks {
		added := func(item int) int {
			if y == 0 {
				return int(stock[item])
			}
			return int(stock[item] - d.stocks[y-1][item])
		}
		modules, fibres := make([][]int, problem.Sites), make([]int, len(problem.Routes))
		for site := range modules {
			for k := range problem.Modules {
				modules[site] = append(modules[site], added(problem.ModuleItem(site, k)))
			}
		}
		for route := range fibres {
			fibres[route] = added(problem.RouteItem(route))
		}
		plan.Modules, plan.Fibres = append(plan.Modules, modules), append(plan.Fibres, fibres)
	}
	for i, t := range d.trades {
		s := &plan.Steps[i]
		s.Requests, s.SiteKW, s.Prices, s.Shadow = t.flows, t.kw, t.dispatch.Prices, t.dispatch.Shadow
		s.GeneratorKW = make([]float64, len(b.c.Generators))
		for k, u := range b.grid[i].Units {
			s.GeneratorKW[u.Generator] = t.dispatch.UnitKW[k]
		}
	}
	return plan
}
