package web

import (
	"strconv"

	"gridwright/internal/core/report"
)

// event is the name and value of the element that was used.
type event struct{ name, value string }

func (e event) number() int {
	number, _ := strconv.Atoi(e.value)
	return number
}

// actions holds what an element's data-action may name.
var actions = map[string]func(*App, event){
	"tab":       func(a *App, e event) { a.tab = e.value },
	"section":   func(a *App, e event) { a.openSection(e.value) },
	"updatable": func(a *App, _ event) { a.updatable = true },
	"dismiss":   func(a *App, _ event) { a.notice, a.sharing = notice{}, nil },

	"example":        func(a *App, e event) { a.openExample(e.value) },
	"set":            func(a *App, e event) { a.edit(a.input.withSetting(e.name, e.value)) },
	"reset-settings": func(a *App, _ event) { a.edit(a.input.withoutOverrides()) },
	"remove":         func(a *App, e event) { a.edit(a.input.without(e.value)) },
	"rename":         func(a *App, e event) { a.rename(e.value) },
	"currency":       func(a *App, e event) { a.chooseCurrency(e.value) },
	"undo":           func(a *App, _ event) { a.travel(&a.undone, &a.done) },
	"redo":           func(a *App, _ event) { a.travel(&a.done, &a.undone) },
	"go-back":        func(a *App, _ event) { a.goBack() },
	"reopen":         func(a *App, e event) { a.reopen(e.value) },
	"forget":         func(a *App, e event) { a.forget(e.value) },

	"import":        func(a *App, e event) { a.importing.Act(e.name, e.value) },
	"import-take":   func(a *App, _ event) { a.takeImport() },
	"import-cancel": func(a *App, _ event) { a.importing = nil },

	"table":      func(a *App, e event) { a.openTable(e.value, e.name) },
	"rows":       func(a *App, e event) { a.editor.first = e.number() },
	"cell":       func(a *App, e event) { a.put(e.name, [][]string{{e.value}}) },
	"paste":      func(a *App, e event) { a.paste(e.name, e.value) },
	"column":     func(a *App, e event) { a.addColumn(e.value) },
	"remove-row": func(a *App, e event) { a.removeRow(e.number()) },
	"site":       func(a *App, e event) { a.toggleSite(e.value) },

	"stress-layer": func(a *App, e event) { a.stressed.layer = e.value },
	"stress-year":  func(a *App, e event) { a.stressed.year = max(e.number(), 1) },

	"place":      func(a *App, e event) { a.place(e.value) },
	"unplace":    func(a *App, e event) { a.unplace(e.number()) },
	"place-kind": func(a *App, e event) { a.placing.kind = e.value },
	"place-year": func(a *App, e event) { a.placing.year = e.number() },
	"reveal":     func(a *App, _ event) { a.reveal() },

	"sweep-key":    func(a *App, e event) { a.chooseSweep(e.value) },
	"sweep-values": func(a *App, e event) { a.sweeping.values = e.value },
	"sweep":        func(a *App, _ event) { a.startSweep() },
	"sweep-point":  func(a *App, e event) { a.planPoint(e.value) },

	"name-run":  func(a *App, e event) { a.nameRun(e.name, e.value) },
	"compare-a": func(a *App, e event) { a.comparing[0] = e.value },
	"compare-b": func(a *App, e event) { a.comparing[1] = e.value },

	"lesson": func(a *App, e event) { a.tryLesson(e.number()) },
	"plan":   func(a *App, _ event) { a.plan() },
	"stop":   func(a *App, _ event) { a.stop() },
	"job":    func(a *App, e event) { a.start(Job(e.value), e.name) },
	"retry":  func(a *App, _ event) { clear(a.failed) },
	"keep-worst-days": func(a *App, _ event) {
		a.edit(a.input.withSetting("keep_days", a.outcome.replay.KeepDays(a.outcome.given)))
		a.plan()
	},

	"year":   func(a *App, e event) { a.chooseYear(e.number()) },
	"day":    func(a *App, e event) { a.chooseDay(e.number()) },
	"series": func(a *App, e event) { a.series = e.number() },
	"layer":  func(a *App, e event) { a.layer = e.value },

	"flip-trial":      func(a *App, e event) { a.models.Flip(e.name) },
	"preset-example":  func(a *App, e event) { a.openPreset(e.name, e.value) },
	"download-trials": func(a *App, _ event) { a.host.Download(report.TrialsFile, a.models.File) },

	"download":     func(a *App, e event) { a.download(e.value) },
	"export":       func(a *App, e event) { a.exportTable(e.name, e.value) },
	"export-sheet": func(a *App, e event) { a.exportSheet(e.value) },
	"follow":       func(a *App, e event) { a.follow(e.value) },
	"share":        func(a *App, _ event) { a.share() },
	"copy-link":    func(a *App, _ event) { a.copyLink() },
	"save-file":    func(a *App, _ event) { a.saveFile() },
	"save-page":    func(a *App, _ event) { a.savePage() },
}

// Act carries out what an element's data-action names, with its name and value.
func (a *App) Act(action, name, value string) {
	if do := actions[action]; do != nil {
		do(a, event{name, value})
	}
	a.show()
}
