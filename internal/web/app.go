// Package web is the page: its state, and the components that show it. It touches no browser API, so all of it
// runs in ordinary tests. A Host does what only a browser can.
//
// Every event changes the App and draws the whole page again, which the host patches into the document.
package web

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Host is the browser.
type Host interface {
	Show(html string)
	Download(name string, data []byte)
	// StartSolver has a worker do a job on these files. It answers through Progress, Done, Improved, Finished and Failed.
	StartSolver(job Job, files table.Files)
	StopSolver()
}

// App is the page's state.
type App struct {
	host     Host
	examples []Example

	input    *input
	previous *input // the last case that could be planned, while the present one cannot
	run      *run   // nil unless the solver is at work
	outcome  *outcome
	notice   notice

	tab    string
	year   int
	day    int // in the outcome's case
	layer  int // over the diagram
	series int // whose duration curve is shown
}

// notice is a message about the last thing that happened.
type notice struct {
	text  string
	isBad bool
}

// New opens the page with the first example.
func New(host Host) *App {
	a := &App{host: host, examples: Examples(), tab: firstTab}
	a.openExample(a.examples[0].Folder)
	a.show()
	return a
}

func (a *App) show() {
	var html strings.Builder
	if err := page(a).Render(context.Background(), &html); err != nil {
		panic(err) // components write to memory, so only a fault in one of them leads here
	}
	a.host.Show(html.String())
}

// Act carries out what an element's data-action names, with its name and value.
func (a *App) Act(action, name, value string) {
	defer a.show()
	defer a.findHosting()
	number, _ := strconv.Atoi(value)
	switch action {
	case "example":
		a.openExample(value)
	case "set":
		a.edit(a.input.withSetting(name, value))
	case "reset-settings":
		a.edit(a.input.withoutOverrides())
	case "remove":
		a.edit(a.input.without(value))
	case "go-back":
		if a.previous != nil {
			a.edit(a.previous)
		}
	case "plan":
		a.plan()
	case "check":
		a.check(Job(value))
	case "keep-worst-days":
		a.edit(a.input.withSetting("keep_days", a.outcome.replay.KeepDays(a.outcome.given)))
		a.plan()
	case "series":
		a.series = number
	case "layer":
		a.layer = min(max(number, noLayer), loadLayer)
	case "stop":
		a.stop()
	case "download":
		a.download(value)
	case "tab":
		a.tab = value
	case "year":
		a.chooseYear(number)
	case "day":
		a.chooseDay(number)
	}
}

// Upload takes files that the user picked or dropped.
func (a *App) Upload(files table.Files) {
	defer a.show()
	tables, problems := study.Gather(files)
	switch {
	case problems.Blocking():
		a.Complain(problems.String() + "The case is as it was.")
	case len(tables) == 0:
		a.Complain("There are no CSV tables among those files. Drop a case's CSV files, its folder or a zip of it; the template shows what they hold.")
	case a.input.isReplacedBy(tables):
		a.open(newInput(titleOf(files), "", tables, nil))
	default:
		a.edit(a.input.with(tables))
		a.notice = notice{text: fmt.Sprintf("Loaded %s into this case. Its other tables are as they were.", study.ListNames(tables.Names(), 8))}
	}
}

// Complain shows that something could not be done.
func (a *App) Complain(text string) {
	a.notice = notice{text: text, isBad: true}
	a.show()
}

func (a *App) openExample(folder string) {
	if i := slices.IndexFunc(a.examples, func(e Example) bool { return e.Folder == folder }); i >= 0 {
		a.open(newInput(a.examples[i].Title, folder, a.examples[i].Files, nil))
	}
}

// open starts on another case. The last result stays until that case turns out to be sound.
func (a *App) open(in *input) {
	if a.edit(in); in.c == nil {
		return
	}
	if a.run != nil {
		a.host.StopSolver()
	}
	a.run, a.outcome, a.layer = nil, nil, noLayer
}

func (a *App) edit(in *input) {
	if in.c != nil {
		a.previous = nil
	} else if a.input.c != nil {
		a.previous = a.input
	}
	a.input, a.notice = in, notice{}
}

func (a *App) question() string {
	for _, e := range a.examples {
		if e.Folder == a.input.example {
			return e.Question
		}
	}
	return ""
}

func (a *App) download(what string) {
	var files table.Files
	var name string
	switch {
	case what == "template":
		files, name = study.Template(), "gridwright-template.zip"
	case what == "case" && a.input.c != nil:
		files, name = a.input.editable(), "gridwright-case.zip"
	case what == "case":
		files, name = a.input.files, "gridwright-case.zip"
	case a.outcome == nil:
		return
	case what == "results":
		files, name = a.outcome.files, "gridwright-results.zip"
	default:
		a.host.Download(strings.ReplaceAll(what, "/", "-"), a.outcome.files[what])
		return
	}
	archive, err := files.Zip()
	if err != nil {
		a.Complain("The archive could not be made: " + err.Error())
		return
	}
	a.host.Download(name, archive)
}
