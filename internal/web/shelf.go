package web

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/saved"
)

// The keys of the records in the browser's storage. Each record is a saved.Work.
const (
	casePrefix = "case-"
	runPrefix  = "run-"
	sweepKey   = "sweep"   // the last sweep
	solvingKey = "solving" // the best plan of a solve that is under way
)

// mostRuns is how many runs are kept besides those that the user has named.
const mostRuns = 10

func newKey(prefix string) string { return fmt.Sprintf("%s%016x", prefix, rand.Uint64()) }

// shelf is the work that outlasts a visit, oldest first.
type shelf struct {
	cases   []keptCase
	runs    []*kept
	damaged table.Files // records that cannot be read, which are left as they are
}

type keptCase struct {
	source
	currency string
	saved    time.Time
}

// kept is a run: a result's files, and the tables that it answers.
type kept struct {
	key, name      string
	title, example string
	made           time.Time
	seconds        float64
	tables, files  table.Files
	known          *gist
}

func (s source) asWork(currency string) *saved.Work {
	w := &saved.Work{Title: s.title, Example: s.example, Currency: currency, Case: s.files}
	for _, o := range s.overrides {
		w.Settings = append(w.Settings, [2]string{o.Key, o.Value})
	}
	return w
}

func sourceOf(key string, w *saved.Work) source {
	s := source{key: key, title: w.Title, example: w.Example, files: w.Case}
	for _, setting := range w.Settings {
		s.overrides = append(s.overrides, study.Override{Key: setting[0], Value: setting[1]})
	}
	return s
}

func (k *kept) asWork(currency string) *saved.Work {
	return &saved.Work{Title: k.title, Example: k.example, Currency: currency, Saved: k.made, Case: k.tables,
		Run: &saved.Run{Name: k.name, Seconds: k.seconds, Files: k.files}}
}

func keptOf(key string, w *saved.Work) *kept {
	return &kept{key: key, name: w.Run.Name, title: w.Title, example: w.Example, made: w.Saved, seconds: w.Run.Seconds, tables: w.Case, files: w.Run.Files}
}

func (a *App) storeCase() {
	now := keptCase{a.input.source, a.currency, time.Now()}
	if n := len(a.cases); n > 0 && !now.saved.After(a.cases[n-1].saved) {
		now.saved = a.cases[n-1].saved.Add(time.Millisecond) // the latest is the one that opens next time
	}
	a.cases = append(slices.DeleteFunc(a.cases, func(c keptCase) bool {
		if c.key != now.key && c.isPlainExample() {
			a.host.Store(c.key, nil)
			return true
		}
		return c.key == now.key
	}), now)
	w := now.asWork(a.currency)
	w.Saved = now.saved
	a.host.Store(now.key, w.PackQuickly())
}

func (a *App) storeRun(k *kept) {
	if slices.Contains(a.runs, k) {
		a.host.Store(k.key, k.asWork(a.currency).PackQuickly())
	}
}

func (a *App) storeBest(r *run) {
	a.host.Store(solvingKey, r.asKept().asWork(a.currency).PackQuickly())
}

// keep adds a run. It takes the place of an unnamed one of the very same case, and of the oldest if there are too many.
func (a *App) keep(k *kept) {
	unnamed := 1
	for _, old := range slices.Backward(slices.Clone(a.runs)) {
		if old.name != "" {
			continue
		}
		if sameFiles(old.tables, k.tables) && !old.beats(k) || unnamed >= mostRuns {
			a.forget(old.key)
		} else {
			unnamed++
		}
	}
	a.runs = append(a.runs, k)
	a.storeRun(k)
}

// forget deletes a record.
func (a *App) forget(key string) {
	a.runs = slices.DeleteFunc(a.runs, func(k *kept) bool { return k.key == key })
	a.cases = slices.DeleteFunc(a.cases, func(c keptCase) bool { return c.key == key })
	delete(a.damaged, key)
	a.host.Store(key, nil)
}

// NotStored takes the browser's refusal to store a record.
func (a *App) NotStored(reason string) {
	if !a.notice.isBad { // or it would hide worse news
		a.notice = notice{isBad: true, label: "Save as a file", action: "save-file",
			text: "This browser cannot keep your work for the next visit: " + reason + ". All of it is still here, until the page is closed. " +
				"Save it as a file, or make room by deleting runs under Explore and cases under Examples."}
		a.show()
	}
}

// restore takes up the work of the last visit.
func (a *App) restore(records table.Files) {
	a.damaged = table.Files{}
	var interrupted *kept
	var reason error
	for key, data := range records {
		w, err := saved.Unpack(data)
		switch {
		case err != nil:
			a.damaged[key], reason = data, err
		case strings.HasPrefix(key, casePrefix):
			a.cases = append(a.cases, keptCase{sourceOf(key, w), w.Currency, w.Saved})
		case w.Run == nil:
		case key == sweepKey:
			if err = a.sweeping.open(keptOf(key, w)); err != nil {
				a.damaged[key], reason = data, err
			}
		case key == solvingKey:
			interrupted = keptOf(newKey(runPrefix), w)
		default:
			a.runs = append(a.runs, keptOf(key, w))
		}
	}
	slices.SortFunc(a.cases, func(x, y keptCase) int { return cmp.Or(x.saved.Compare(y.saved), cmp.Compare(x.key, y.key)) })
	slices.SortFunc(a.runs, func(x, y *kept) int { return cmp.Or(x.made.Compare(y.made), cmp.Compare(x.key, y.key)) })
	if interrupted != nil {
		a.notice = notice{text: "The page was closed during a solve, or is still solving in another tab. No plan had been found yet, and your case is as it was."}
		if len(interrupted.files) > 0 {
			a.keep(interrupted)
			a.notice.text = "The page was closed during a solve, or is still solving in another tab. The best plan so far was kept; press Plan to search again."
		}
		a.host.Store(solvingKey, nil)
	}
	if n := len(a.cases); n > 0 {
		a.input, a.currency = a.cases[n-1].read(), a.cases[n-1].currency
		if a.recallRun(); a.outcome != nil {
			a.tab = overviewTab
		}
	}
	if reason != nil {
		a.complain(fmt.Sprintf("Some of your saved work cannot be opened: %v. It has been left as it is, and is listed under Examples. All else is restored.", reason))
	}
}

// recallRun shows the latest run of the case as it stands, if there is one.
func (a *App) recallRun() {
	if a.input.c == nil || a.outcome != nil && !a.outdated() {
		return
	}
	for _, k := range slices.Backward(a.runs) {
		if sameFiles(k.tables, a.input.c.Files) {
			a.openRun(k, a.input.c)
			return
		}
	}
	if n := len(a.runs); a.outcome == nil && n > 0 && a.runs[n-1].title == a.input.title {
		a.openRun(a.runs[n-1], nil) // it will be marked as outdated
	}
}

func (a *App) openRun(k *kept, given *study.Case) bool {
	o, err := openOutcome(k, given)
	if err != nil {
		a.complain(fmt.Sprintf("The result of %s cannot be opened: %v. Press Plan to make it anew.", k.title, err))
		return false
	}
	a.showOutcome(o)
	return true
}

// reopen goes back to a kept case or run.
func (a *App) reopen(key string) {
	if i := slices.IndexFunc(a.cases, func(c keptCase) bool { return c.key == key }); i >= 0 {
		a.open(a.cases[i].read(), a.cases[i].currency)
		a.recallRun()
	} else if k := a.runNamed(key); k != nil {
		if a.input.c == nil || !sameFiles(k.tables, a.input.c.Files) {
			a.open(source{key: newKey(casePrefix), title: k.title, example: k.example, files: k.tables}.read(), a.currency)
		}
		if a.openRun(k, a.input.c) {
			a.tab = overviewTab
		}
	}
}
