package appraisal

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Upgrade is works that fall due once the extremes overload an asset. A year is null if that is not within the horizon.
type Upgrade struct {
	Asset       string  `json:"asset"`          // feeder, substation or upstream
	Line        string  `json:"line,omitempty"` // a feeder's first
	Cost        float64 `json:"cost"`
	YearWithout *int    `json:"year_without"`
	YearWith    *int    `json:"year_with"`
	Value       float64 `json:"value"` // of the delay, whether or not it is credited
	CreditedAs  string  `json:"credited_as"`
}

// The one way in which an overload counts. All but AsDeferral are in the saving already.
const (
	AsDeferral    = "deferral"
	AsUpgrade     = "upgrade"
	AsShedding    = "shedding"
	AsCurtailment = "curtailment"
)

// Label names the asset for people.
func (u Upgrade) Label() string {
	return map[string]string{"feeder": "feeder " + u.Line, "substation": "the substation", "upstream": "the upstream line"}[u.Asset]
}

// due takes works that are not needed within the horizon to follow it at once, since nothing is known of later years.
func due(c *study.Case, year *int) int {
	if year == nil {
		return c.Years + 1
	}
	return *year
}

// upstream stands beside the feeders' lines and audit.Substation, as a key of findNeeds.
const upstream = audit.Substation - 1

// need is how an asset is overloaded.
type need struct {
	first        *int // year
	byGeneration bool // in any year
}

func upgrades(c *study.Case, own, other *Side) (list []Upgrade) {
	costs := &c.UpgradeCosts
	if !costs.Given() {
		return nil
	}
	with, without := findNeeds(c, own.Plan), findNeeds(c, other.Plan)
	add := func(asset, line string, key int, cost float64) {
		if cost > 0 {
			u := Upgrade{Asset: asset, Line: line, Cost: cost, YearWithout: without[key].first, YearWith: with[key].first,
				CreditedAs: credit(c, max(key, audit.Substation), with[key].byGeneration || without[key].byGeneration, own, other)}
			u.Value = cost * (c.Investing(due(c, u.YearWithout)) - c.Investing(due(c, u.YearWith)))
			list = append(list, u)
		}
	}
	for i, line := range c.Feeders() {
		add("feeder", c.Lines[line].Name, line, costs.Feeder[min(i, len(costs.Feeder)-1)])
	}
	add("substation", "", audit.Substation, costs.Substation)
	add("upstream", "", upstream, costs.Upstream)
	return list
}

// credit finds whether the saving holds an asset's overload already. Curtailment is no answer to too much load.
func credit(c *study.Case, feeder int, byGeneration bool, own, other *Side) string {
	const noticeableKWh = 0.5
	a, b := own.Audit.Relief[feeder], other.Audit.Relief[feeder]
	switch {
	case own.upgrades(c, feeder) || other.upgrades(c, feeder):
		return AsUpgrade
	case math.Abs(a.ShedKWh-b.ShedKWh) > noticeableKWh:
		return AsShedding
	case byGeneration && math.Abs(a.CurtailedKWh-b.CurtailedKWh) > noticeableKWh:
		return AsCurtailment
	}
	return AsDeferral
}

func (s *Side) upgrades(c *study.Case, feeder int) bool {
	networks := audit.Networks(c.WithSwitching(s.Plan.Switched), s.Plan.Lines)
	return slices.ContainsFunc(s.Plan.Lines, func(b plan.LineBuild) bool {
		return c.Lines[b.Line].Replaces >= 0 && networks[b.Year-1].FeederOfLine(b.Line) == feeder
	})
}

func findNeeds(c *study.Case, p *plan.Plan) map[int]need {
	found := map[int]need{}
	for y, network := range audit.Networks(c.WithSwitching(p.Switched), p.Lines) {
		year := y + 1
		for step, direction := range extremes(c, p, network, year) {
			note := func(asset int, overloaded bool) {
				if overloaded {
					found[asset] = need{cmp.Or(found[asset].first, &year), found[asset].byGeneration || direction == lowLoad && (asset > audit.Substation || real(step.Grid.Power) < 0)}
				}
			}
			// A load that has no power flow at all is beyond every asset.
			overloaded, kva := network.Feeder, math.Inf(1)
			if step.Solved {
				overloaded, kva = network.Overloaded(step), cmplx.Abs(step.Grid.Power)
			}
			for _, feeder := range overloaded {
				note(feeder, feeder != audit.Substation)
			}
			const slackKVA = 0.02
			note(audit.Substation, kva > c.UpgradeCosts.SubstationKVA+slackKVA)
			note(upstream, kva > c.UpgradeCosts.UpstreamKVA+slackKVA)
		}
	}
	return found
}
