// Package web is the page: its state, and the components that show it. It touches no browser API, so all of it
// runs in ordinary tests. A Host does what only a browser can.
//
// Every event changes the App and draws the whole page again, which the host patches into the document.
// Three tables hold all that the page can do: views (views.go), actions (actions.go) and worker jobs (jobs.go).
// Views are built of the components in package parts.
package web

import (
	"context"
	"fmt"
	"strings"

	"github.com/a-h/templ"

	"gridwright/internal/core/table"
	"gridwright/internal/web/intake"
	"gridwright/internal/web/papers"
	"gridwright/internal/web/parts"
)

// Host is the browser.
type Host interface {
	Show(html string)
	Download(name string, data []byte)
	// StartSolver has a worker call Work. It answers through Progress, Done, Improved, Finished and Failed.
	StartSolver(job Job, files table.Files)
	StopSolver()
	// Store keeps a record for the next visit or, with no data, deletes it. A failure comes back through NotStored.
	Store(key string, data []byte)
	Copy(text string)
	// SavePage downloads the whole program as one file, which opens as a link with this fragment would.
	SavePage(name, fragment string)
}

// Visit is what the page starts from.
type Visit struct {
	Address  string      // of the page, for links
	Fragment string      // of the link that was followed, or of the file that holds the page
	Records  table.Files // what earlier visits stored
}

// App is the page's state.
type App struct {
	host     Host
	address  string
	examples []Example

	input *input
	history
	shelf
	run     *run // nil unless a worker is at work
	outcome *outcome
	failed  map[question]string
	notice  notice

	updatable bool // a new release has been fetched

	currency  string
	tab       string
	visited   map[string]string // the last tab in each section
	year      int
	day       int // in the outcome's case
	layer     string
	series    int       // whose duration curve is shown
	comparing [2]string // the keys of two runs
	remark    string    // on the last click in the diagram
	editor    editor
	importing *intake.View // nil unless files wait to be imported
	sharing   *sharing
	stressed  stressView
	placing   placing
	sweeping  sweeping
	models    papers.State
}

// notice is a message about the last thing that happened.
type notice struct {
	text  string
	isBad bool
	// A button with this label carries out the action.
	label, action, value string
}

// New opens the page: with the link that was followed, or else the last visit's work, or else the first example.
func New(host Host, visit Visit) (a *App) {
	a = &App{host: host, address: visit.Address, examples: Examples(), tab: feederTab, visited: map[string]string{}, failed: map[question]string{}}
	defer func() { // what was stored or sent must not keep the page from opening
		if fault := recover(); fault != nil {
			a.fallBackOnExample()
			a.Recover(fmt.Sprint(fault))
		}
	}()
	a.restore(visit.Records)
	a.fallBackOnExample()
	a.follow(visit.Fragment)
	a.show()
	return a
}

func (a *App) fallBackOnExample() {
	if a.input == nil {
		a.input, a.currency = a.examples[0].input(), exampleCurrency
	}
}

// show ends every event: it starts whatever job the view is waiting for, and draws the page.
func (a *App) show() {
	a.settleView()
	a.inquire()
	a.host.Show(a.render(page(a)))
}

func (a *App) render(c templ.Component) string {
	var html strings.Builder
	if err := c.Render(a.context(), &html); err != nil {
		panic(err) // components write to memory, so only a fault in one of them leads here
	}
	return html.String()
}

func (a *App) context() context.Context { return parts.WithCurrency(context.Background(), a.currency) }

// Complain shows that something could not be done.
func (a *App) Complain(text string) {
	a.complain(text)
	a.show()
}

func (a *App) complain(text string) { a.notice = notice{text: text, isBad: true} }

// Recover follows a fault of our own. If the view itself is at fault, it leaves it.
func (a *App) Recover(fault string) {
	text := "Gridwright could not do that (" + fault + "). Your case is still loaded."
	defer func() {
		if recover() != nil {
			a.tab, a.layer = tablesTab, noLayer
			a.Complain(text)
		}
	}()
	a.Complain(text)
}
