package web

import (
	"slices"

	"github.com/a-h/templ"

	"gridwright/internal/core/report"
	"gridwright/internal/web/checks"
	"gridwright/internal/web/siting"
)

// The sections of the page, each a row of tabs.
const (
	examplesSection = "Examples"
	caseSection     = "Case"
	resultSection   = "Result"
	exploreSection  = "Explore"
	reportSection   = "Report"
)

var sections = []string{examplesSection, caseSection, resultSection, exploreSection, reportSection}

// The tabs that other code leads to.
const (
	feederTab   = "Feeder"
	tablesTab   = "Tables"
	importTab   = "Import"
	overviewTab = "Overview"
	runsTab     = "Runs"
)

// view is one tab. It shows cards, two to a row unless they have the class "wide".
type view struct {
	section, tab string
	offered      bool
	content      templ.Component
	// waitsFor returns the job whose answer the view lacks, which then starts by itself. It may be nil.
	waitsFor func() *question
}

func (a *App) views() []view {
	return slices.DeleteFunc(a.allViews(), func(v view) bool { return !v.offered })
}

// allViews lists every tab, in order. Most are offered only where they have something to show.
func (a *App) allViews() []view {
	o, sound, planned := a.outcome, a.input.c != nil, a.planned()
	return []view{
		{examplesSection, "Examples", true, gallery(a), nil},

		{caseSection, feederTab, sound, a.caseView(), a.stressQuestion},
		{caseSection, tablesTab, true, tablesView(a), nil},
		{caseSection, importTab, a.importing != nil, a.importing.Page(), nil},

		{resultSection, overviewTab, o != nil || a.planning(), overview(a, o), a.overviewQuestion},
		{resultSection, "Business case", planned, businessView(a, o), nil},
		{resultSection, "Why", planned, whyView(a, o), a.whyQuestion},
		{resultSection, "Operation", planned, operated(a, operationView(a, o)), a.dispatchQuestion},
		{resultSection, "Renewables", planned && report.HasRenewables(o.Case), operated(a, renewablesView(a, o)), a.renewablesQuestion},
		{resultSection, "Dispatchability", planned && o.Dispatchability != nil, operated(a, dispatchabilityView(a, o)), a.dispatchQuestion},
		{resultSection, "Operators", planned && o.OperatorRounds != nil, operated(a, operatorsView(o)), a.dispatchQuestion},
		{resultSection, "Costs", planned, costsView(o), nil},
		{resultSection, "Reliability", planned, reliabilityView(o), nil},
		{resultSection, "Leeway", planned && checks.Offered(o.Opened), a.leewayView(), nil},
		{resultSection, "Options", planned && o.Case.HasBothKinds(), optionsView(a, o), nil},
		{resultSection, "Days", planned && o.days != nil, daysView(a, o), nil},
		{resultSection, "Check", planned && len(o.Case.Days) > o.Case.Years, checkView(a, o), nil},
		{resultSection, "Convergence", planned, convergenceView(o), nil},
		{resultSection, "Prices", o.sited(), siting.Prices(o.asSiting(), a.year, yearSlider(a)), nil},
		{resultSection, "Requests", o.sited(), siting.Requests(o.asSiting(), a.year, yearSlider(a)), nil},
		{resultSection, "Costs", o.sited(), siting.Costs(o.asSiting()), nil},
		{resultSection, "Bargaining", o.sited(), siting.Bargaining(o.asSiting()), nil},

		{exploreSection, "Place it yourself", a.canPlace(), placeView(a), a.placeQuestion},
		{exploreSection, "Sweep", sound && a.input.c.Siting == nil, sweepView(a), nil},
		{exploreSection, runsTab, true, runsView(a), nil},
		{exploreSection, "Models", sound && a.input.c.Siting == nil, modelsView(a), nil},

		{reportSection, "Report", o != nil, reportView(a, o), a.dispatchQuestion},
	}
}

func (a *App) leewayView() templ.Component {
	if !a.planned() {
		return templ.NopComponent
	}
	return checks.View(a.outcome.Opened)
}

// planned reports whether there is a plan for a feeder to show.
func (a *App) planned() bool {
	return a.outcome != nil && a.outcome.Opened != nil && a.outcome.HasPlan() && a.outcome.Case.Siting == nil
}

func (a *App) viewsOf(section string) []view {
	return slices.DeleteFunc(a.views(), func(v view) bool { return v.section != section })
}

// view returns the view that is shown. If the chosen one is not offered, another stands in until it is again.
func (a *App) view() view {
	all := a.views()
	for _, tab := range []string{a.tab, a.standIn(), feederTab} {
		if i := slices.IndexFunc(all, func(v view) bool { return v.tab == tab }); i >= 0 {
			return all[i]
		}
	}
	return a.viewsOf(caseSection)[0]
}

func (a *App) standIn() string {
	if a.visited[resultSection] == a.tab {
		return overviewTab
	}
	return ""
}

func (a *App) settleView() {
	v := a.view()
	a.tab, a.visited[v.section] = v.tab, v.tab
}

func (a *App) openSection(section string) {
	if offered := a.viewsOf(section); len(offered) > 0 {
		a.tab = offered[max(0, slices.IndexFunc(offered, func(v view) bool { return v.tab == a.visited[section] }))].tab
	}
}
