package report

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/siting"
	"gridwright/internal/core/siting/audit"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// LastPrices is the kind of a bound that holds at the prices which the plan causes.
const LastPrices solve.BoundKind = "last-prices"

// The further files of a data-centre study's result.
const (
	SitingFile   = "siting.json"
	PricesFile   = "prices.csv"
	RequestsFile = "requests.csv"
)

// Siting is siting.json: a data-centre plan year by year, and how it came about.
type Siting struct {
	Format      int            `json:"format"`
	Years       []SitingYear   `json:"years,omitzero"`
	Rounds      []siting.Round `json:"price_rounds,omitzero"`
	Checks      []siting.Check `json:"security_checks,omitzero"`
	Damped      bool           `json:"damped"`
	Cycled      bool           `json:"cycled"`
	GroupRoutes *GroupRoutes   `json:"group_routes,omitzero"`
}

// GroupRoutes says what the routes between user groups are worth. It is there if the plan lays a fibre on one.
type GroupRoutes struct {
	// Needed means that no plan exists without them. The figures are null then, or if none was found in time.
	Needed       bool     `json:"needed"`
	TotalWithout *float64 `json:"total_cost_without"`
	Saving       *float64 `json:"saving"`
}

// NewGroupRoutes compares a plan's total with a search that had no routes between groups.
func NewGroupRoutes(total float64, without *siting.Result) *GroupRoutes {
	return &GroupRoutes{Needed: without.Reasons != nil, TotalWithout: finite(without.Total), Saving: finite(without.Total - total)}
}

// NewSitingRound converts the bargaining's bounds.
func NewSitingRound(bound, total float64) Round {
	r := Round{Lower: finite(min(bound, total)), Upper: finite(total), BoundKind: LastPrices}
	if r.Lower == nil {
		r.BoundKind = solve.NoBound
	}
	return r
}

// NewSiting audits what the bargaining found. Every cost in the result is the audit's.
func NewSiting(c *study.Case, found *siting.Result, warnings table.Problems) (*Result, *Siting) {
	details := &Siting{Format: Format, Rounds: found.Rounds, Checks: found.Checks, Damped: found.Damped, Cycled: found.Cycled}
	r := &Result{Format: Format, Status: Stopped, BoundKind: solve.NoBound, Warnings: warnings, Convergence: []Round{}}
	for _, o := range c.Outages {
		r.Outages = append(r.Outages, Outage{o.Asset, o.Hours, o.HoursPerYear})
	}
	for _, reason := range found.Reasons {
		said := solve.Reason{Message: reason.Message, Limit: reason.Limit, Assets: append([]string{}, reason.Assets...), Buses: append([]string{}, reason.Buses...)}
		if s := reason.Step; s != nil {
			said.Year, said.Day, said.Scenario, said.Hour, said.Hours = s.Day.Year, s.Day.Name, s.Day.Scenario, s.Day.Hour(s.Index), s.Day.StepHours()
		}
		r.Status, r.Explanation = Infeasible, append(r.Explanation, said)
	}
	if found.Plan == nil {
		r.Summary = r.summary()
		return r, details
	}
	replay := audit.Replay(c, found.Plan)
	costs, total := replay.Costs, replay.Costs.Total()
	r.Costs = map[string]float64{"modules": costs.Modules, "fibres": costs.Fibres, "upkeep": costs.Upkeep, "energy": costs.Energy}
	r.Builds, r.AuditFaults, r.UnservedKWh = listSitingBuilds(c, found.Plan), replay.Faults, make([]float64, c.Years)
	if math.Abs(total-found.Total) > 1e-6*max(math.Abs(total), 1) {
		r.AuditFaults = append(r.AuditFaults, fmt.Sprintf("the model put the total at %s, but the replay gives %s", study.Figure(found.Total), study.Figure(total)))
	}
	bounds := NewSitingRound(found.Bound, total)
	if r.TotalCost, r.LowerBound, r.BoundKind = bounds.Upper, bounds.Lower, bounds.BoundKind; r.AuditFaults == nil && solve.Reached(c, found.Bound, total) {
		r.Status = Optimal
	}
	details.Years = sitingYears(c, found.Plan, replay)
	r.Summary = details.summary(r.Builds)
	return r, details
}

func listSitingBuilds(c *study.Case, p *siting.Plan) []Build {
	s, builds := c.Siting, []Build{}
	for y := range c.Years {
		for site, bus := range s.Sites {
			for k, module := range s.Modules {
				builds = append(builds, Build{Asset: module.Name, Bus: c.Buses[bus].Name, Year: y + 1, Units: p.Modules[y][site][k]})
			}
		}
		for i := range s.Routes {
			route := &s.Routes[i]
			builds = append(builds, Build{Asset: route.Name, Year: y + 1, Units: p.Fibres[y][i], From: s.Groups[route.From].Name, To: c.RouteEnd(route)})
		}
	}
	return slices.DeleteFunc(builds, func(b Build) bool { return b.Units == 0 })
}

// SitingFiles returns all files of a data-centre study's result. The plan may be nil.
func SitingFiles(r *Result, details *Siting, c *study.Case, p *siting.Plan) (table.Files, error) {
	files, err := Files(r, c, nil)
	if err != nil {
		return nil, err
	}
	if p != nil {
		files[DispatchFile], files[PricesFile], files[RequestsFile] = writeSitingSteps(c, p)
	}
	files[SitingFile], err = JSON(details)
	return files, err
}

func writeSitingSteps(c *study.Case, p *siting.Plan) (dispatchCSV, pricesCSV, requestsCSV []byte) {
	when := []string{"year", "day", "scenario", "hour"}
	dispatch, prices := table.NewWriter(dispatchColumns...), table.NewWriter(append(when, "bus", "price_per_kwh")...)
	requests := table.NewWriter(append(when, "route", "from", "to", "requests_per_s")...)
	for _, s := range p.Steps {
		when = []string{fmt.Sprint(s.Day.Year), s.Day.Name, s.Day.Scenario, table.Rounded(s.Day.Hour(s.Index), decimals)}
		power := func(kind, name string, bus int, kw float64) {
			if round(kw) != 0 {
				dispatch.Row(append(when, kind, name, c.Buses[bus].Name, table.Rounded(kw, decimals), "0", "")...)
			}
		}
		for i, g := range c.Generators {
			power("generator", g.Name, g.Bus, s.GeneratorKW[i])
		}
		for site, bus := range c.Siting.Sites {
			power("datacenter", c.Buses[bus].Name, bus, -s.SiteKW[site])
			prices.Row(append(when, c.Buses[bus].Name, table.Rounded(s.Prices[bus], 9))...)
		}
		for i, flow := range s.Requests {
			if route := &c.Siting.Routes[i]; round(flow) != 0 {
				requests.Row(append(when, route.Name, c.Siting.Groups[route.From].Name, c.RouteEnd(route), table.Rounded(flow, decimals))...)
			}
		}
	}
	return dispatch.Bytes(), prices.Bytes(), requests.Bytes()
}

// ParseSiting reads siting.json.
func ParseSiting(text []byte) (*Siting, error) {
	s := &Siting{}
	if err := json.Unmarshal(text, s); err != nil {
		return nil, fmt.Errorf("%s cannot be read: %w", SitingFile, err)
	}
	return s, nil
}
