package web

import (
	"slices"
	"strings"
)

// history holds the versions of the case that Undo and Redo lead to, the nearest last.
type history struct{ done, undone []version }

// version is an input as it was given. It is read again when it is wanted, since a case that is read is large.
type version struct {
	source
	sound bool
}

const mostUndos = 100

func (in *input) version() version { return version{in.source, in.c != nil} }

// edit makes this the case.
func (a *App) edit(in *input) {
	if a.notice = (notice{}); in.sameAs(a.input) {
		return
	}
	a.done, a.undone = append(a.done[max(0, len(a.done)-mostUndos+1):], a.input.version()), nil
	a.setInput(in)
}

func (a *App) setInput(in *input) {
	a.input, a.sharing, a.remark = in, nil, ""
	clear(a.failed)
	a.storeCase()
}

// open starts on another case. The last result stays until that case turns out to be sound.
func (a *App) open(in *input, currency string) {
	a.currency, a.editor = currency, editor{}
	if a.edit(in); in.c != nil {
		a.leaveResult()
	}
	a.tab = feederTab
}

// leaveResult closes the result, which stays among the runs. So does the best plan of a solve that is under way.
func (a *App) leaveResult() {
	if a.busy() {
		a.endRun()
	}
	a.abandon()
	a.outcome, a.layer, a.stressed, a.placing = nil, noLayer, stressView{}, placing{}
	a.sweeping.key, a.sweeping.values = "", ""
}

// travel moves one step through the history.
func (a *App) travel(to, from *[]version) {
	if len(*from) == 0 {
		return
	}
	last, was := len(*from)-1, a.input
	in := (*from)[last].read()
	*to, *from, a.notice = append(*to, was.version()), (*from)[:last], notice{}
	if a.setInput(in); in.c != nil && a.outcome != nil && a.outcome.title != in.title && in.key != was.key {
		a.leaveResult()
	}
	a.recallRun()
}

func (a *App) canGoBack() bool {
	return slices.ContainsFunc(a.done, func(v version) bool { return v.sound })
}

// goBack undoes until the case can be planned.
func (a *App) goBack() {
	for a.input.c == nil && a.canGoBack() {
		a.travel(&a.undone, &a.done)
	}
}

func (a *App) rename(title string) {
	if title = strings.TrimSpace(title); title != "" {
		renamed := *a.input
		renamed.title = title
		a.edit(&renamed)
	}
}

func (a *App) chooseCurrency(currency string) {
	const mostLetters = 5
	letters := []rune(strings.TrimSpace(currency))
	a.currency, a.sharing = string(letters[:min(len(letters), mostLetters)]), nil
	a.storeCase()
}
