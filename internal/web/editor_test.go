package web

import (
	"slices"
	"strings"
	"testing"

	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
)

func TestEditsKeepTheDecimalCommasOfAFile(t *testing.T) {
	app, _ := openWithTwoBuses()
	app.Upload(table.Files{"buses.csv": []byte("bus;base_kv;load_kw\nS;10;0\nA;10;99,5\n")})
	app.Act("table", "", "buses.csv")
	app.Act("cell", cellName(0, 2), "2,25")
	if c := app.input.c; c == nil || c.Buses[0].LoadKW != 2.25 || c.Buses[1].LoadKW != 99.5 {
		t.Errorf("%s%s", app.input.files["buses.csv"], app.input.problems)
	}
}

func TestPastingAddsRowsReplacesATableOrIsRefused(t *testing.T) {
	app, host := openWithTwoBuses()
	app.Act("table", "", "buses.csv")
	paste := func(row, column int, text, want string) {
		t.Helper()
		if app.Act("paste", cellName(row, column), text); string(app.input.files["buses.csv"]) != want {
			t.Errorf("got %q", app.input.files["buses.csv"])
		}
	}
	const replaced = "bus,base_kv\nS,10\nA,10\n"
	paste(0, 1, "bus\tbase_kv\r\nS\t10\r\nA\t10\r\n", replaced)
	paste(1, 1, "10\t5\n", replaced)
	fixture.Contains(t, host.html, "2 columns wide")
	paste(1, 0, "A\t11\n=B\t11\n", "bus,base_kv\nS,10\nA,11\n'=B,11\n")
	app.Act("remove-row", "", "2")
	app.Act("undo", "", "")
	app.Act("undo", "", "")
	if got := string(app.input.files["buses.csv"]); got != replaced {
		t.Errorf("undone, it is %q", got)
	}
	if app.Act("redo", "", ""); !strings.Contains(host.html, `value="=B"`) {
		t.Error("the paste is not redone")
	}
}

func TestAFileThatCannotBeReadWholeIsNotRewritten(t *testing.T) {
	app, host := openWithTwoBuses()
	const ragged = "bus,base_kv\nS,10\nA,10,100,7\n"
	app.Upload(table.Files{"buses.csv": []byte(ragged)})
	app.Act("cell", cellName(0, 1), "11")
	if fixture.Contains(t, host.html, "cannot be edited here"); string(app.input.files["buses.csv"]) != ragged {
		t.Error("a row was lost")
	}
}

func TestAClickAllowsOrForbidsEachKindOfBatteryAtABus(t *testing.T) {
	app, _ := openWithTwoBuses()
	app.Upload(fixture.TwoBuses.With(fixture.Tables{
		"buses":   "bus,base_kv,load_kw | S,10,0 | A,10,100 | Old Mill,10,5 | B,10,5",
		"lines":   "line,from,to,r_ohm,x_ohm | L,S,A,1,1 | M,A,Old Mill,1,1 | N,A,B,1,1",
		"storage": "storage,bus,status,power_kw,energy_kwh | Small,all,candidate,1,2 | Large,A,candidate,10,20 | Old,A,existing,5,5",
	}).Files())
	for _, click := range [][2]string{
		{"A", "Old A; Small B; Small Old Mill"},
		{"Old Mill", "Old A; Small B"},
		{"Old Mill", "Old A; Small B; Small Old Mill"},
		{"S", "Old A; Small B; Small Old Mill; Small S"},
	} {
		app.Act("site", "", click[0])
		var sites []string
		for _, s := range app.input.c.Storage {
			sites = append(sites, s.Name+" "+app.input.c.Buses[s.Bus].Name)
		}
		if slices.Sort(sites); strings.Join(sites, "; ") != click[1] {
			t.Errorf("after %s: %q", click[0], sites)
		}
	}
}

func TestEveryExampleHasALessonThatCanBeFollowed(t *testing.T) {
	source, _ := openWithTwoBuses()
	var tabs []string
	for _, v := range source.allViews() {
		tabs = append(tabs, v.tab)
	}
	for _, e := range Examples() {
		if e.Lesson.Question == "" || len(e.Lesson.Steps) == 0 {
			t.Errorf("%s has no lesson", e.Folder)
		}
		for i, step := range e.Lesson.Steps {
			if in := e.input().withFiles(e.Files, step.Settings); in.c == nil || step.Look == "" || !slices.Contains(tabs, step.Tab) {
				t.Errorf("%s, step %d: %+v %s", e.Folder, i+1, step, in.problems)
			}
		}
	}
}

func TestExportedFiguresAreNumbersAndNamesStayText(t *testing.T) {
	app, host := openWithTwoBuses()
	app.Act("currency", "", "€")
	app.Act("export", "A/B costs.csv", `[["Item","Cost","Change"],["=cmd","-€1,234","+5"],["1,200","–","12%"]]`)
	if got := string(host.downloads["a-b-costs.csv"]); got != "Item,Cost,Change\n'=cmd,-1234,5\n\"1,200\",,12%\n" {
		t.Errorf("got %q", got)
	}
}
