package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/table"
)

var decisionSheet = Sheet{File: "decisions.csv", Help: "Builds that are [forced or forbidden](constraints.md).", Fields: []Field{
	{Name: "decision", Kind: Choice, Required: true, Choices: []string{"force", "forbid"}, Help: "Whether the plan must build it, or must not."},
	{Name: "asset", Unset: "forbid: every battery and generator at the bus", Help: "A candidate battery, generator or line."},
	{Name: "bus", Unset: "all its buses together", Help: "A bus, or several with spaces between. What is forced is forced at each."},
	{Name: "year", Kind: Whole, Unset: "force: 1; forbid: the last", Range: Range{Min: 1, Max: mostYears}, Help: "It must stand by this year, or must not be built until after it."},
	{Name: "units", Kind: Whole, Default: "1", Range: Range{Min: 1, Max: 10000}, Help: "force: the least number of units, or of continuous sites."},
	{Name: "power_kw", Kind: Number, Unit: "kW", Default: "0", Range: notNegative, Help: "force: a battery's least power."},
	{Name: "energy_kwh", Kind: Number, Unit: "kWh", Default: "0", Range: notNegative, Help: "force: a battery's least energy, as bought."},
}}

// BuildLimits holds the rules that tie one build to another, or to the user's will.
type BuildLimits struct {
	Budgets  []float64 // by year; see Budget
	MaxSites float64
	Forced   []Forced
	// Avoided lists sets of buses. A plan must leave at least one bus of each without a new battery or generator.
	Avoided [][]int
}

// Forced is the least that must stand by a year: of some sites of one battery, of some of one generator, or of a line.
type Forced struct {
	Row                       int // of decisions.csv
	Asset                     string
	Sites, Generators, Lines  []int
	Year                      int
	Units, PowerKW, EnergyKWh float64
}

// Budget is the most that a year's first purchases may cost.
func (l *BuildLimits) Budget(year int) float64 {
	if l.Budgets == nil {
		return math.Inf(1)
	}
	return ofYear(l.Budgets, year)
}

// RestrictsBuilds reports whether building nothing may be against the rules.
func (l *BuildLimits) RestrictsBuilds() bool { return l.Forced != nil || l.Budgets != nil }

// BuildRules names the settings, columns and files that keep the plan from building every candidate in year 1.
func (c *Case) BuildRules() (rules []string) {
	add := func(applies bool, rule string) {
		if applies {
			rules = append(rules, rule)
		}
	}
	decides := strings.Count(strings.TrimSpace(string(c.Files[decisionSheet.File])), "\n") > 0
	add(c.Budgets != nil, "capital_budget")
	add(!math.IsInf(c.MaxSites, 1), "max_sites")
	add(decides, decisionSheet.File)
	add(slices.ContainsFunc(c.candidates(), func(k candidate) bool { return *k.earliest > 1 && (!decides || *k.earliest <= c.Years) }), "earliest_year")
	add(slices.ContainsFunc(c.Storage, func(s Storage) bool { return s.FadePerYear > 0 }), "fade_per_year")
	return rules
}

// candidate is a battery's site, a generator's, or a line.
type candidate struct {
	name       string
	sheet      *Sheet
	index, bus int // a line has bus -1
	earliest   *int
}

func (c *Case) candidates() (all []candidate) {
	for i := range c.Storage {
		if s := &c.Storage[i]; s.Candidate {
			all = append(all, candidate{s.Name, &storageSheet, i, s.Bus, &s.EarliestYear})
		}
	}
	for i := range c.Generators {
		if g := &c.Generators[i]; g.Candidate {
			all = append(all, candidate{g.Name, &generatorSheet, i, g.Bus, &g.EarliestYear})
		}
	}
	for i := range c.Lines {
		if l := &c.Lines[i]; l.Candidate {
			all = append(all, candidate{l.Name, &lineSheet, i, -1, &l.EarliestYear})
		}
	}
	return all
}

// readPlanningChecks needs a case that is sound so far.
func (r *reader) readPlanningChecks(settings record) {
	c := r.c
	if c.BuildFirstYearOnly && slices.ContainsFunc(c.candidates(), func(k candidate) bool { return *k.earliest > 1 && (k.bus >= 0 || c.Lines[k.index].Replaces >= 0) }) {
		settings.warn("build_years", "everything is built in year 1, so a candidate with a later earliest_year is never built.", "Set build_years to any.")
	}
	r.readDecisions()
	r.checkFollowers()
	c.scheduleTies()
	if c.Unannounced && !c.NeedsScenarios() {
		c.findSurprises()
	}
}

func (r *reader) readDecisions() {
	records, _ := r.records(&decisionSheet)
	for _, decision := range []string{"forbid", "force"} { // so that a conflict shows in the row that forces
		for _, rec := range records {
			if rec.damaged || rec.text("decision") != decision {
				continue
			}
			for _, group := range r.decidedOn(rec) {
				if decision == "forbid" {
					r.forbid(rec, group)
				} else {
					r.force(rec, group)
				}
			}
		}
	}
}

// decidedOn returns the candidates that a row names: a group for each of its buses, or else one.
func (r *reader) decidedOn(rec record) (groups [][]candidate) {
	name, all := rec.text("asset"), r.c.candidates()
	named := slices.DeleteFunc(slices.Clone(all), func(k candidate) bool { return name != "" && k.name != name })
	switch {
	case name == "" && (rec.text("decision") == "force" || !rec.given("bus")):
		rec.fail("asset", "the cell is empty.", "Name a candidate. Only a row that forbids a whole bus needs none.")
		return nil
	case name != "" && len(named) == 0:
		var names []string
		for _, k := range all {
			names = append(names, k.name)
		}
		rec.fail("asset", fmt.Sprintf("there is no candidate %q.", name), table.Suggest(name, slices.Compact(names), "Name a battery, a generator or a line whose status is candidate."))
		return nil
	case name != "" && named[0].sheet != named[len(named)-1].sheet:
		rec.fail("asset", fmt.Sprintf("%q is a candidate in both %s and %s.", name, named[0].sheet.File, named[len(named)-1].sheet.File), "Rename one of them.")
		return nil
	case !rec.given("bus"):
		return [][]candidate{named}
	case name != "" && named[0].bus < 0:
		rec.fail("bus", "a line is not built at a bus.", "Empty the cell.")
		return nil
	}
	for _, bus := range r.sites(rec, "asset", uniqueNames{}) {
		here := slices.DeleteFunc(slices.Clone(named), func(k candidate) bool { return k.bus != bus })
		if len(here) > 0 {
			groups = append(groups, here)
		} else if name != "" && !strings.EqualFold(rec.text("bus"), "all") {
			rec.fail("bus", fmt.Sprintf("%s is not offered at bus %s.", name, r.c.Buses[bus].Name), fmt.Sprintf("Add the bus to its row in %s, or name another.", named[0].sheet.File))
		}
	}
	return groups
}

func (r *reader) forbid(rec record, group []candidate) {
	c, until := r.c, int(rec.numberOr("year", mostYears))
	for _, column := range []string{"power_kw", "energy_kwh", "units"} {
		rec.require(rec.text(column) == decisionSheet.Fields[decisionSheet.index(column)].Default, column, "a build is forbidden whatever its size.",
			"Empty the cell. To limit a size, change the candidate's own row.")
	}
	reachedBefore := c.reachedByCandidates()
	for _, k := range group {
		*k.earliest = max(*k.earliest, until+1)
		rec.require(k.bus >= 0 || !c.IsTie(&c.Lines[k.index]) || until >= c.Years, "year", "a tie can be forbidden only for the whole horizon.", "Empty the cell.")
	}
	for bus, reached := range c.reachedByCandidates() {
		rec.require(reached || !reachedBefore[bus], "asset", fmt.Sprintf("without this line, none reaches new bus %s when it is due.", c.Buses[bus].Name), "Offer another connection, or remove this row.")
	}
}

func (r *reader) force(rec record, group []candidate) {
	c := r.c
	f := Forced{Row: rec.row, Asset: group[0].name, Year: int(rec.numberOr("year", 1)), Units: rec.number("units"), PowerKW: rec.number("power_kw"), EnergyKWh: rec.number("energy_kwh")}
	var units, kw, kwh float64 // the most that can stand by then
	offered := false
	for _, k := range group {
		inTime := *k.earliest <= f.Year && c.InTime(*k.earliest)
		switch k.sheet {
		case &storageSheet:
			s := &c.Storage[k.index]
			rec.require(!s.Continuous || s.MinKW+s.MinKWh > 0 || f.Units == 1 && f.PowerKW+f.EnergyKWh > 0, "power_kw", "a continuous site may be of any size, so forcing it takes one.",
				"Fill in power_kw or energy_kwh for one site, or give the battery a min_power_kw.")
			if offered = c.OffersStorage; inTime {
				most := float64(s.MaxUnits)
				f.Sites, units, kw, kwh = append(f.Sites, k.index), units+most, kw+most*s.PowerKW, kwh+most*s.EnergyKWh
			}
		case &generatorSheet:
			g := &c.Generators[k.index]
			if offered = g.IsCapacitor() && c.OffersCapacitors || !g.IsCapacitor() && c.OffersGenerators; inTime {
				f.Generators, units = append(f.Generators, k.index), units+float64(g.MaxUnits)
			}
		default:
			l := &c.Lines[k.index]
			rec.require(!c.IsTie(l), "asset", "the search for topologies decides whether a tie is built.", "To have it in any case, make it an open, switchable line.")
			if offered = c.OffersUpgrades; l.Replaces < 0 && !c.IsTie(l) { // it is built when its bus is due
				offered, f.Year = true, c.Years
				inTime = slices.ContainsFunc(c.Connections(), func(way Connection) bool { return way.Line == k.index })
			}
			if inTime {
				f.Lines, units = append(f.Lines, k.index), 1
			}
		}
	}
	switch {
	case !offered:
		rec.warn("asset", fmt.Sprintf("the setting candidates rules %s out, so this row has no effect.", f.Asset), "Set candidates to all.")
	case f.Year > c.Years:
		rec.warn("year", fmt.Sprintf("year %d is beyond the horizon of %s, so this row has no effect.", f.Year, Count(c.Years, "year", "years")), "Raise the setting years to include it.")
	case units == 0:
		rec.fail("year", fmt.Sprintf("%s cannot be built by year %d.", f.Asset, f.Year), "Give a later year, or change its earliest_year, its max_units or the row that forbids it.")
	case f.Units > units:
		rec.fail("units", fmt.Sprintf("at most %s of %s can stand there.", Count(int(units), "unit", "units"), f.Asset), "Force fewer, or raise max_units.")
	case f.Sites == nil && f.PowerKW+f.EnergyKWh > 0:
		rec.fail(rec.firstGiven("power_kw", "energy_kwh"), "only a battery is forced by its size.", "Empty the cell, and use units.")
	case f.PowerKW > kw || f.EnergyKWh > kwh:
		rec.fail(map[bool]string{true: "power_kw", false: "energy_kwh"}[f.PowerKW > kw], fmt.Sprintf("at most %s kW and %s kWh of %s can stand there.", Figure(kw), Figure(kwh), f.Asset),
			"Force less, or offer more in storage.csv.")
	default:
		c.Forced = append(c.Forced, f)
	}
}
