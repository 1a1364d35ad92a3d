package study

import (
	"fmt"
	"slices"
)

// SitingGroup holds the settings of a data-centre study.
const SitingGroup = "Data-centre study"

var sitingSettings = group(SitingGroup,
	Field{Name: "study", Label: "Kind of study", Kind: Choice, Default: "feeder", Choices: []string{"feeder", "datacenter"}, Help: "Plan a feeder, or site data centres on a meshed grid."},
	Field{Name: "requests_per_server", Label: "Speed of a server", Kind: Number, Unit: "requests/s", Unset: "none", Range: positive, Help: "What one server handles. A data-centre study needs it."},
	Field{Name: "response_time_ms", Label: "Response time", Kind: Number, Unit: "ms", Unset: "none", Range: positive, Help: "The longest mean wait in a site's queue. A data-centre study needs it."},
	Field{Name: "server_idle_w", Label: "Power of an idle server", Kind: Number, Unit: "W", Unset: "none", Range: notNegative, Help: "A data-centre study needs it."},
	Field{Name: "server_peak_w", Label: "Power of a busy server", Kind: Number, Unit: "W", Unset: "none", Range: notNegative, Help: "A data-centre study needs it."},
	Field{Name: "pue", Label: "Power usage effectiveness", Kind: Number, Default: "1", Range: Range{Min: 1, Max: 10}, Help: "A busy site's whole draw over its servers' draw."},
)

var sitingSheets = []*Sheet{&moduleSheet, &userGroupSheet, &routeSheet}

var moduleSheet = Sheet{File: "modules.csv", Help: "For a [data-centre study](data-centres.md): the server modules that may be bought at each site.", Fields: []Field{
	{Name: "module", Required: true, Help: "The module's name."},
	{Name: "servers", Kind: Number, Required: true, Range: Range{Min: 1, Max: 1e8}, Help: "How many servers one module holds."},
	{Name: "max_per_year", Kind: Whole, Default: "1", Range: Range{Max: 10000}, Help: "Most modules of this kind that one site gains in a year."},
	costField, upkeepField, lifetimeField,
}}

var userGroupSheet = Sheet{File: "user_groups.csv", Help: "For a data-centre study: where requests come from.", Fields: []Field{
	{Name: "group", Required: true, Help: "The group's name, which no bus may have."},
	{Name: "requests_per_s", Kind: Number, Unit: "requests/s", Required: true, Range: notNegative, Help: "Its requests in year 1, which its profile multiplies."},
	{Name: "profile", Unset: "constant", Help: "The series that multiplies requests_per_s."},
}}

var routeSheet = Sheet{File: "routes.csv", Help: "For a data-centre study: where fibres may be laid.", Fields: []Field{
	{Name: "route", Required: true, Help: "The route's name."},
	{Name: "from", Required: true, Help: "A user group."},
	{Name: "to", Required: true, Help: "A bus, which makes it a candidate site; or another group, and then requests may go either way."},
	{Name: "requests_per_s", Kind: Number, Unit: "requests/s", Required: true, Range: positive, Help: "What one fibre carries."},
	{Name: "max_per_year", Kind: Whole, Default: "1", Range: Range{Max: 10000}, Help: "Most fibres that the route gains in a year."},
	costField, upkeepField, lifetimeField,
}}

// Siting holds what only a data-centre study has.
type Siting struct {
	RequestsPerServer, ResponseSeconds float64
	IdleKW, PeakKW, PUE                float64 // of one server

	Modules []Module
	Groups  []UserGroup
	Routes  []Route
	Sites   []int // the buses that routes lead to, in the order of buses.csv
}

// Purchase is what modules and fibres have in common.
type Purchase struct {
	Name                string
	MaxPerYear          int
	Cost, UpkeepPerYear float64
	LifetimeYears       int // 0 if never replaced
}

// Module is a kind of block of servers.
type Module struct {
	Purchase
	Servers float64
}

// UserGroup is a source of requests.
type UserGroup struct {
	Name         string
	RequestsPerS float64
	series       int
}

// Route leads from a user group to a site or to another group.
type Route struct {
	Purchase
	From, To      int // To is an index of Sites, or of Groups if BetweenGroups
	BetweenGroups bool
	RequestsPerS  float64 // of one fibre
}

// Requests is what a group asks for in a second.
func (d *Day) Requests(g *UserGroup, step int) float64 {
	return g.RequestsPerS * d.workloadGrowth * d.value(g.series, step)
}

// RouteEnd names the bus or the group that a route leads to.
func (c *Case) RouteEnd(r *Route) string {
	if r.BetweenGroups {
		return c.Siting.Groups[r.To].Name
	}
	return c.Buses[c.Siting.Sites[r.To]].Name
}

// WithoutGroupRoutes returns the study in which no fibre may be laid between user groups.
func (c *Case) WithoutGroupRoutes() *Case {
	apart, siting := *c, *c.Siting
	apart.Siting, siting.Routes = &siting, slices.Clone(siting.Routes)
	for i := range siting.Routes {
		if siting.Routes[i].BetweenGroups {
			siting.Routes[i].MaxPerYear = 0
		}
	}
	return &apart
}

// sitingContents says what a data-centre study holds.
func (c *Case) sitingContents() string {
	s := c.Siting
	parts := []string{Count(len(c.Buses), "bus", "buses"), Count(len(c.Lines), "line", "lines"), Count(len(c.Generators), "generator", "generators"),
		Count(len(s.Groups), "user group", "user groups"), Count(len(s.Sites), "candidate site", "candidate sites"),
		Count(len(s.Modules), "kind of module", "kinds of module"), Count(len(s.Routes), "route", "routes")}
	days := Count(len(c.Days), "day", "days") + " to operate"
	if c.NeedsScenarios() {
		days = "days and scenarios to be made,"
	}
	return fmt.Sprintf("%s; %s over %s", ListNames(parts, len(parts)), days, Count(c.Years, "year", "years"))
}

// describeRequests says how much power rides on the groups' series, so that days and scenarios are picked with them in mind.
func (r *reader) describeRequests() {
	s, last := r.c.Siting, &r.c.Days[len(r.c.Days)-1]
	for _, g := range s.Groups {
		if g.series != noSeries {
			kw := g.RequestsPerS * last.workloadGrowth / s.RequestsPerServer * s.PUE * s.PeakKW
			r.c.Series[g.series].NetLoadKW += kw
			r.c.Series[g.series].SizeKVA += kw
		}
	}
}
