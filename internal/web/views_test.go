package web

import (
	"slices"
	"strings"
	"testing"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
	"gridwright/internal/web/chart"
)

// showPlan opens a case, and answers it with these builds and whatever dispatch gives for each day.
func showPlan(t *testing.T, tables fixture.Tables, p plan.Plan, dispatch func(*study.Day) plan.Dispatch) (*App, *fakeHost) {
	t.Helper()
	app, host := openWithTwoBuses()
	app.Upload(tables.Files())
	c := tables.Case(t)
	for i := range c.Days {
		p.Dispatch = append(p.Dispatch, dispatch(&c.Days[i]))
	}
	files, err := report.Files(report.New(c, &solve.Result{Plan: &p}, nil), c, &p)
	if err != nil {
		t.Fatal(err)
	}
	app.Act("plan", "", "")
	if app.Finished(files); app.outcome == nil {
		t.Fatal(app.notice)
	}
	return app, host
}

func chartByID(charts []*chart.Chart, id string) *chart.Chart {
	return charts[slices.IndexFunc(charts, func(c *chart.Chart) bool { return c.ID == id })]
}

// growing has a new bus with two routes, a line with an upgrade, and a battery behind a resistance.
var growing = fixture.TwoBuses.With(fixture.Tables{
	"settings": "key,value | years,3",
	"buses":    "bus,base_kv,load_kw,connect_year | S,10,0 | A,10,100 | N,10,50,2 | Never,10,1,9",
	"lines": "line,from,to,r_ohm,x_ohm,rating_kva,status,replaces,cost | L,S,A,1,1,200 | <U>,S,A,1,1,400,candidate,L,7000 | " +
		"far,S,N,1,1,100,candidate,,900 | near,A,N,1,1,100,candidate,,500 | thick,A,N,1,1,300,candidate,,800",
	"storage": "storage,bus,status,power_kw,energy_kwh,cost,series_r_ohm | B,A,candidate,10,20,3000,0.5",
})

func showGrowing(t *testing.T) (*App, *fakeHost) {
	builds := plan.Plan{Builds: []plan.Build{{Year: 1, Units: 1, Size: plan.Size{PowerKW: 10, EnergyKWh: 20}}}, Lines: []plan.LineBuild{{Line: 1, Year: 3}, {Line: 3, Year: 2}}}
	return showPlan(t, growing, builds, func(*study.Day) plan.Dispatch {
		charging := []plan.Injection{{Asset: plan.Asset{Kind: plan.Storage}, KW: -10}}
		return plan.Dispatch{charging, charging}
	})
}

func TestTheDiagramShowsTheLinesOfEachYear(t *testing.T) {
	app, _ := showGrowing(t)
	o := app.outcome
	last := newDiagram(o.Case, o.Plan, 3)
	for year, want := range []string{"upgradable proposed proposed closed", "upgradable proposed proposed closed", "upgradable fresh connection closed", "fresh connection upgraded"} {
		d := newDiagram(o.Case, o.Plan, year)
		var classes []string
		for _, l := range d.lines {
			classes = append(classes, l.class)
		}
		if got := strings.Join(classes, " "); got != want {
			t.Errorf("year %d has %s", year, got)
		}
		if n := d.buses[2]; len(d.buses) != 4 || (n.due > 0) != (year < 2) || n.x != last.buses[2].x || n.y != last.buses[2].y {
			t.Errorf("year %d has %+v", year, d.buses)
		}
	}
}

func TestTheScheduleListsLinesWithTheirPrices(t *testing.T) {
	app, host := showGrowing(t)
	if got, want := app.outcome.lineRows(), []lineRow{{2, "near", "Connects A and N", "100", 500}, {3, "<U>", "Replaces L", "200 → 400", 7000}}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	if fixture.Contains(t, host.html, "<td>3,000</td>", "<td>7,000</td>", "&lt;U&gt;"); strings.Contains(host.html, "<U>") || strings.Contains(host.html, "inside") {
		t.Error("a name became markup, or an inner bus is shown")
	}
}

func TestPlotsShowOnlyWhatIsInServiceThatYear(t *testing.T) {
	app, _ := showGrowing(t)
	for day, want := range []string{"S A; L Rating", "S A N; L near Rating", "S A N; near <U> Rating"} {
		charts := app.outcome.dayCharts(day)
		got := strings.Join(chartByID(charts, "voltage-by-bus").Categories, " ") + ";"
		for _, s := range chartByID(charts, "loading").Series {
			got += " " + s.Name
		}
		if got != want {
			t.Errorf("year %d has %s", day+1, got)
		}
	}
}

func TestTheDispatchabilityViewFollowsTheChosenDay(t *testing.T) {
	// On day e the load is 100 kW, or with a chance of 1/4, 140 kW, of which the battery then gives 30. Year 2 doubles the loads.
	tables := fixture.TwoBuses.With(fixture.Tables{
		"settings": "key,value | years,2 | load_growth,1 | network_model,linear | imbalance_price_per_kwh,1",
		"profiles": "day,days_per_year,scenario,probability,hour,price,load | d,265,1,1,0,1,1 | e,100,low,0.75,0,1,1 | e,100,high,0.25,0,1,1.4",
		"storage":  "storage,bus,power_kw,energy_kwh | B,A,30,1000",
	})
	app, host := showPlan(t, tables, plan.Plan{}, func(d *study.Day) plan.Dispatch {
		if d.Scenario != "high" {
			return plan.Dispatch{nil}
		}
		return plan.Dispatch{{{Asset: plan.Asset{Kind: plan.Storage}, KW: 30}}}
	})
	app.Act("tab", "", "Dispatchability")
	app.Act("year", "", "1")
	app.Act("day", "", "1")
	fixture.Contains(t, host.html, "miss the plan by 240 kWh", "miss the plan by 60 kWh", "<td>24,000</td><td>6,000</td><td>25%</td>", "<td>62.5%</td>")
	app.Act("year", "", "2")
	fixture.Contains(t, host.html, "miss the plan by 480 kWh", "miss the plan by 300 kWh")
	app.Act("day", "", "1") // from year 1's list, as a quick user would
	fixture.Contains(t, host.html, "miss the plan by 480 kWh")

	charts := app.outcome.scheduleCharts(app.day)
	if offset := chartByID(charts, "offset").Series[0].Values[0]; offset != 200-220 {
		t.Errorf("the offset is %v", offset)
	}
	spread := chartByID(charts, "spread")
	for i, miss := range []string{"80", "50"} {
		shares := spread.Series[i].Values
		if shares[slices.Index(spread.Categories, "0")] != 75 || shares[slices.Index(spread.Categories, miss)] != 25 {
			t.Errorf("%s: got %v over %v", spread.Series[i].Name, shares, spread.Categories)
		}
	}
}

func TestOptionsAreOfferedWithBothKindsAndSayWhichHasNoPlan(t *testing.T) {
	app, _ := openWithTwoBuses()
	app.Act("plan", "", "")
	if app.Finished(nothingBuilt(t)); slices.ContainsFunc(app.views(), func(v view) bool { return v.tab == "Options" }) {
		t.Error("there is nothing to compare")
	}
	app, host := showGrowing(t)
	fixture.Contains(t, host.html, `value="Options"`)
	app.Act("tab", "", "Options")
	app.Act("job", "", string(CompareJob))
	both, dearer := 1000.0, 1250.0
	text, _ := report.JSON(report.Comparison{Options: []report.Option{
		{Candidates: "storage", Status: report.Infeasible, Explanation: []solve.Reason{{Message: "<L> is too thin."}}},
		{Candidates: "lines", Status: report.Stopped, TotalCost: &dearer, LowerBound: &both},
		{Candidates: "all", Status: report.Optimal, TotalCost: &both, LowerBound: &both},
	}})
	app.Finished(table.Files{report.ComparisonFile: text})
	fixture.Contains(t, host.html, "Storage only cannot keep every limit. Lines only costs 250 more than both.",
		"<td>no plan</td><td>1,250</td><td>1,000</td>", "&lt;L&gt; is too thin.", "20%, stopped")
}

func TestADownloadedCaseKeepsItsCatalogue(t *testing.T) {
	app, _ := openWithTwoBuses()
	app.Upload(study.Template())
	app.Act("set", "years", "2")
	files := app.input.editable()
	if c, problems := study.Read(files); len(problems) > 0 || files["conductors.csv"] == nil || c.Years != 2 || len(c.Upgrades(1)) != 1 {
		t.Errorf("got %v: %s", files.Names(), problems)
	}
}

// ring has a tie that the plan closes in year 2, another that it builds and leaves open, and candidate generators.
var ring = fixture.TwoBuses.With(fixture.Tables{
	"settings": "key,value | years,2 | weight_investment,2 | screening_threshold,0.1",
	"buses":    "bus,base_kv,load_kw | S,10,0 | A,10,100 | B,10,50",
	"lines": "line,from,to,r_ohm,x_ohm,status,switchable,cost | L,S,A,1,1 | <M>,A,B,1,1,closed,yes | T,S,B,1,1,open,yes | " +
		"N,A,S,1,1,candidate,,700",
	"generators": "generator,bus,type,status,p_max_kw,q_max_kvar,max_units,cost | <W>,A B,wind,candidate,40,0,3,1000 | C,B,capacitor,candidate,0,25,2,60",
})

func TestGeneratorsSwitchingAndTheObjectiveAreShown(t *testing.T) {
	builds := plan.Plan{Units: []plan.UnitBuild{{Generator: 1, Year: 1, Units: 1}, {Generator: 1, Year: 2, Units: 2}, {Generator: 2, Year: 2, Units: 2}},
		Lines: []plan.LineBuild{{Line: 3, Year: 2}}, Switched: [][]int{nil, {1, 2}}}
	app, host := showPlan(t, ring, builds, func(*study.Day) plan.Dispatch { return plan.Dispatch{nil, nil} })
	fixture.Contains(t, host.html, "<td>80 kW</td><td>2,000</td>", "<td>50 kvar</td><td>120</td>", "Ties A to S", "<td>open &lt;M&gt;, and close T</td>",
		">Objective</span>", "sites screened by a heuristic", "&lt;W&gt;, built in year 2: 80 kW")
	for year, want := range map[int]string{1: "N proposed, T open, L closed, <M> closed; 40 kW; capacitor", 2: "<M> switched, T switched, N fresh, <M> open, N open, L closed, T closed; 120 kW 50 kvar; "} {
		d := newDiagram(app.outcome.Case, app.outcome.Plan, year)
		var lines []string
		for _, l := range d.lines {
			name, _, _ := strings.Cut(strings.NewReplacer("Line ", "", "Candidate: ", "", "Built in year 2: ", "", " (open)", "").Replace(l.hint), "\n")
			lines = append(lines, name+" "+l.class)
		}
		if got := strings.Join(lines, ", ") + "; " + strings.Join(d.buses[2].sizes, " ") + "; " + strings.Join(d.buses[2].offered, " "); got != want {
			t.Errorf("year %d has %s", year, got)
		}
	}
}

func TestTheHostingLayerAsksOnceForEachYearAndNotAfterAFailure(t *testing.T) {
	app, host := showGrowing(t)
	app.Act("layer", "", loadLayer)
	if host.answer(t, app); host.solving != nil || strings.Count(host.html, `<g class="room`) != len(app.outcome.hosting[3].Rows)-1 {
		t.Error("the layer of year 3 is not simply shown")
	}
	if app.Act("year", "", "1"); string(host.solving[askFile]) != "1" {
		t.Error("year 1 was not asked for")
	}
	app.Failed("out of memory")
	if fixture.Contains(t, host.html, "out of memory", "Try again"); host.solving != nil {
		t.Error("the job started again")
	}
}
