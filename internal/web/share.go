package web

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"path"
	"strings"
	"time"

	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
	"gridwright/internal/web/saved"
)

// longestLink is in characters. Browsers take far more, but mail and chat programs cut links short.
const longestLink = 32000

// sharing is the panel of ways to pass the work on.
type sharing struct {
	link   string // empty if it would be too long
	length int
	copied bool
}

// sendsResult reports whether the result goes along with the case. One that is outdated would mislead.
func (a *App) sendsResult() bool { return a.outcome != nil && !a.outdated() }

func (a *App) work() *saved.Work {
	if !a.sendsResult() {
		return a.input.asWork(a.currency)
	}
	w := a.outcome.asWork(a.currency)
	if given := a.input.editable(); !sameFiles(given, w.Case) {
		w.Case = given
	}
	w.Title = a.input.title
	return w
}

// share makes the link. It leaves out the dispatch, which is most of a result, and which the builds give back.
func (a *App) share() {
	if a.sharing != nil {
		a.sharing = nil
		return
	}
	w := a.work()
	if w.Run != nil {
		w.Run.Files = maps.Clone(w.Run.Files)
		for _, name := range []string{report.DispatchFile, report.PricesFile, report.RequestsFile} {
			delete(w.Run.Files, name)
		}
		for name, text := range w.Run.Files {
			if compact := new(bytes.Buffer); path.Ext(name) == ".json" && json.Compact(compact, text) == nil {
				w.Run.Files[name] = compact.Bytes()
			}
		}
	}
	link := a.address + "#" + w.Fragment()
	if a.sharing = (&sharing{length: len(link)}); len(link) <= longestLink {
		a.sharing.link = link
	}
}

func (a *App) copyLink() {
	if a.sharing != nil && a.sharing.link != "" {
		a.sharing.copied = true
		a.host.Copy(a.sharing.link)
	}
}

func (a *App) saveFile() { a.host.Download(fileName(a.input.title)+saved.Extension, a.work().Pack()) }

func (a *App) savePage() { a.host.SavePage(fileName(a.input.title)+".html", a.work().Fragment()) }

// follow opens the work in a link.
func (a *App) follow(fragment string) {
	if saved.IsFragment(fragment) {
		w, err := saved.FromFragment(fragment)
		a.receive("The link", w, err)
	}
}

// receive opens work that someone has sent. The case that was open stays among the user's cases.
func (a *App) receive(what string, w *saved.Work, err error) {
	if err != nil {
		a.complain(fmt.Sprintf("%s cannot be opened: %v. Ask for it again; a file travels more safely than a link. Your own work is as it was.", what, err))
		return
	}
	s := sourceOf(newKey(casePrefix), w)
	for _, c := range a.cases {
		if c.sameContent(s) {
			s.key = c.key
		}
	}
	if a.open(s.read(), w.Currency); w.Run == nil || a.input.c == nil {
		return
	}
	k := keptOf(newKey(runPrefix), w)
	if k.tables = a.input.c.Files; k.made.IsZero() {
		k.made = time.Now()
	}
	if a.openRun(k, a.input.c) {
		a.keep(k)
		a.tab = overviewTab
	}
}

// receiveFile opens a saved file, if there is one among these.
func (a *App) receiveFile(files table.Files) bool {
	for _, name := range files.Names() {
		if strings.EqualFold(path.Ext(name), saved.Extension) {
			w, err := saved.Unpack(files[name])
			a.receive(path.Base(name), w, err)
			return true
		}
	}
	return false
}
