package web

import (
	"maps"
	"strings"
	"testing"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
)

type fakeHost struct {
	html      string
	solving   table.Files
	job       Job
	downloads table.Files
	records   table.Files
	copied    string
}

func (h *fakeHost) Show(html string)                       { h.html = html }
func (h *fakeHost) Download(name string, data []byte)      { h.downloads[name] = data }
func (h *fakeHost) StartSolver(job Job, files table.Files) { h.job, h.solving = job, files }
func (h *fakeHost) StopSolver()                            { h.job, h.solving = "", nil }
func (h *fakeHost) Copy(text string)                       { h.copied = text }
func (h *fakeHost) SavePage(name, fragment string)         { h.downloads[name] = []byte(fragment) }
func (h *fakeHost) Store(key string, data []byte) {
	if h.records[key] = data; data == nil {
		delete(h.records, key)
	}
}

// visit opens the page in a browser that holds these records.
func visit(records table.Files, fragment string) (*App, *fakeHost) {
	host := &fakeHost{downloads: table.Files{}, records: table.Files{}}
	maps.Copy(host.records, records)
	return New(host, Visit{Address: "page", Fragment: fragment, Records: records}), host
}

// answer does the worker's part of a job that needs no solver.
func (h *fakeHost) answer(t *testing.T, app *App) {
	t.Helper()
	files, err := Work(h.job, h.solving, nil, nil, app)
	if err != nil {
		t.Fatal(err)
	}
	app.Finished(files)
}

func openWithTwoBuses() (*App, *fakeHost) {
	app, host := visit(nil, "")
	app.Upload(fixture.TwoBuses.Files())
	return app, host
}

// nothingBuilt is the result of fixture.TwoBuses, with a bound that is still far off.
func nothingBuilt(t *testing.T) table.Files {
	c, step := fixture.TwoBuses.Case(t), []plan.Injection{{KW: 100}}
	p := &plan.Plan{Dispatch: []plan.Dispatch{{step, step}}}
	files, err := report.Files(report.New(c, &solve.Result{Round: solve.Round{Lower: 1000, Upper: 175200, Kind: solve.Global}, Plan: p, Baseline: p}, nil), c, p)
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestAnUploadedNetworkInheritsNothingFromTheExample(t *testing.T) {
	app, host := openWithTwoBuses()
	if app.Act("plan", "", ""); host.solving["storage.csv"] != nil || host.solving["buses.csv"] == nil {
		t.Errorf("the solver was given %v", host.solving.Names())
	}
}

func TestABadTableIsKeptUntilItIsMendedOrUndone(t *testing.T) {
	app, host := openWithTwoBuses()
	bad := fixture.Tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,B,1,1"}.Files()
	for _, mend := range []func(){
		func() { app.Upload(fixture.Tables{"lines": fixture.TwoBuses["lines"]}.Files()) },
		func() { app.Act("go-back", "", "") },
	} {
		app.Upload(bad)
		app.Act("plan", "", "")
		if fixture.Contains(t, host.html, "lines.csv, row 2, column", "Remove buses.csv"); host.job == PlanJob {
			t.Error("a case with a problem was planned")
		}
		if mend(); app.input.c == nil {
			t.Error(app.input.problems)
		}
	}
}

func TestSettingsReachTheSolverAndBadOnesShowAtTheirField(t *testing.T) {
	app, host := openWithTwoBuses()
	app.Act("set", "discount_rate", "7")
	fixture.Contains(t, host.html, "<strong>7 is out of range.")
	app.Act("set", "discount_rate", "0,05")
	app.Act("plan", "", "")
	fixture.Contains(t, string(host.solving["settings.csv"]), "discount_rate,0.05")
}

func TestStopKeepsTheBestPlanWithTheLatestBound(t *testing.T) {
	app, host := openWithTwoBuses()
	app.Act("plan", "", "")
	app.Improved(nothingBuilt(t))
	app.Progress(report.NewRound(solve.Round{Lower: 150000, Upper: 175200, Kind: solve.Global}))
	app.Act("stop", "", "")
	fixture.Contains(t, host.html, `id="total-cost" data-value="175200"`, "no plan costs less than 150,000", "stopped after")
	app.Act("download", "", report.ResultFile)
	if fixture.Contains(t, string(host.downloads[report.ResultFile]), `"lower_bound": 150000`); host.solving != nil {
		t.Error("the solver still runs")
	}
}

func TestAnEditMarksTheResultOutdatedUntilItIsUndone(t *testing.T) {
	app, host := openWithTwoBuses()
	app.Act("plan", "", "")
	app.Finished(nothingBuilt(t))
	app.Act("set", "years", "2")
	fixture.Contains(t, host.html, `id="outdated"`, `id="total-cost"`)
	if app.Act("set", "years", "1"); strings.Contains(host.html, `id="outdated"`) {
		t.Error("the result is still marked outdated")
	}
}

func TestShownCostsAddUp(t *testing.T) {
	if got := wholeMoney(map[string]float64{"purchases": 0.4, "upkeep": 0.4, "import": 100.4}); got.Total() != 101 {
		t.Errorf("got %v", got)
	}
}
