package web

import (
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
)

// The samples in testdata were written by the release that brought in their format. Never write them anew: add others.
func TestWorkInEveryEarlierFormatStillOpens(t *testing.T) {
	sample := func(name string) []byte {
		data, err := os.ReadFile("testdata/format-1/" + name)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	linked, _ := visit(nil, strings.TrimSpace(string(sample("link.txt"))))
	dropped, _ := visit(nil, "")
	dropped.Upload(table.Files{"work.gridwright": sample("work.gridwright")})
	stored, _ := visit(table.Files{"case-1": sample("case-record"), "run-1": sample("work.gridwright")}, "")
	for how, app := range map[string]*App{"link": linked, "file": dropped, "storage": stored} {
		if app.notice.text != "" || !app.hasOptimum() || app.tab != overviewTab {
			t.Fatalf("%s: %s", how, app.notice.text)
		}
		fixture.Contains(t, app.render(page(app)), "Two years of the village", "50 kW / 150 kWh at bus Clinic in year 2", "£1,003,813")
		if app.outcome.hasDispatch() == (how == "link") || app.input.c.Years != 2 {
			t.Errorf("%s: the dispatch or the settings are not as they were", how)
		}
		for _, v := range app.views() {
			app.Act("tab", "", v.tab)
		}
	}
}

func planTwoBuses(t *testing.T, app *App) {
	app.Act("plan", "", "")
	app.Finished(nothingBuilt(t))
}

func TestALinkKeepsTheCaseThatWasOpen(t *testing.T) {
	sender, from := openWithTwoBuses()
	planTwoBuses(t, sender)
	sender.Act("share", "", "")
	sender.Act("copy-link", "", "")

	app, host := visit(nil, "")
	app.Act("set", "years", "7")
	app, host = visit(host.records, strings.TrimPrefix(from.copied, "page#"))
	fixture.Contains(t, host.html, `data-value="175200"`)
	if app.Act("tab", "", "Operation"); host.job != OperateJob {
		t.Error("the dispatch is not asked for")
	}
	if app.Act("reopen", "", app.cases[0].key); app.input.c.Years != 7 {
		t.Error("the earlier case is lost")
	}
}

func TestTooMuchForALinkIsOfferedAsAFile(t *testing.T) {
	app, host := openWithTwoBuses()
	profiles, random := "day,days_per_year,hour,price,load", rand.New(rand.NewPCG(1, 1))
	for i := range 365 * 8 {
		profiles += fmt.Sprintf(" | d%d,1,%d,%v,%v", i/8, i%8*3, random.Float64(), random.Float64())
	}
	app.Upload(fixture.Tables{"profiles": profiles}.Files())
	app.Act("share", "", "")
	app.Act("save-file", "", "")
	fixture.Contains(t, host.html, "too much for a link")
	other, _ := visit(nil, "")
	if other.Upload(host.downloads); !other.input.sameContent(app.input.source) {
		t.Error("the file does not hold the case")
	}
}

func TestOldRunsGiveWayUnlessTheyAreNamed(t *testing.T) {
	app, host := openWithTwoBuses()
	for i := range 2 * mostRuns {
		app.Act("set", "voll_per_kwh", fmt.Sprint(i))
		planTwoBuses(t, app)
		if planTwoBuses(t, app); i == 1 {
			app.Act("name-run", app.runs[1].key, "<mine>")
		}
	}
	app, host = visit(host.records, "")
	app.Act("compare-a", "", app.runs[0].key)
	app.Act("tab", "", runsTab)
	if fixture.Contains(t, host.html, "&lt;mine&gt;", "Value of lost load</th><td>1</td><td>19</td>"); len(app.runs) != mostRuns+1 || len(host.records) != mostRuns+2 {
		t.Errorf("%d runs and the records %v are kept", len(app.runs), host.records.Names())
	}
}

func TestAReloadBeforeAnyPlanSaysSoOnce(t *testing.T) {
	app, host := openWithTwoBuses()
	app.Act("plan", "", "")
	_, host = visit(host.records, "")
	fixture.Contains(t, host.html, "No plan had been found yet", "2 buses")
	if app, _ = visit(host.records, ""); app.notice.text != "" {
		t.Error(app.notice.text)
	}
}

func TestADispatchReadByDaysIsTheWholeOne(t *testing.T) {
	tables := fixture.TwoBuses.With(fixture.Tables{"settings": "key,value | years,2",
		"profiles": `day,days_per_year,hour,price,load | "a,""b",100,0,1,1 | =c,100,0,1,2 | none,100,0,1,3 | d,65,0,1,4`})
	app, _ := showPlan(t, tables, plan.Plan{}, func(d *study.Day) plan.Dispatch {
		if d.Name == "none" {
			return plan.Dispatch{nil}
		}
		return plan.Dispatch{{{KW: float64(d.Year) * d.DaysPerYear, Kvar: float64(len(d.Name))}}}
	})
	whole, err := report.Open(app.outcome.files)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range whole.Plan.Dispatch {
		if got := app.outcome.dispatchOf(i); !reflect.DeepEqual(got, want) {
			t.Errorf("day %d has %v", i, got)
		}
	}
}

func TestAResultThatCannotBeShownDoesNotKeepThePageFromOpening(t *testing.T) {
	sender, _ := openWithTwoBuses()
	planTwoBuses(t, sender)
	w := sender.work()
	w.Run.Files[report.ResultFile] = []byte(`{"format":1,"status":"optimal","total_cost":5}`)
	_, host := visit(nil, w.Fragment())
	_, again := visit(host.records, "")
	for _, html := range []string{host.html, again.html} {
		fixture.Contains(t, html, "Your case is still loaded", `id="plan"`)
	}
}
