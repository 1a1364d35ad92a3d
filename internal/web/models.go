package web

import (
	"github.com/a-h/templ"

	"gridwright/internal/core/table"
	"gridwright/internal/web/papers"
)

func modelsView(a *App) templ.Component {
	now := papers.Activity{Busy: a.busy(), Comparing: a.doing(TrialsJob)}
	if now.Comparing {
		now.Done = a.run.done
	}
	return papers.View(&a.models, a.input.c, string(TrialsJob), now)
}

func (w *worker) trials() (table.Files, error) {
	return papers.Work(w.study, w.ask, w.Improved, w.progress)
}

func (a *App) takeTrials(r *run) error { return a.models.Take(r.best, r.input.c) }

func (a *App) openPreset(name, folder string) {
	if e := (source{example: folder}).exampleOf(); e != nil {
		a.open(e.input().withSetting("preset", name), exampleCurrency)
	}
}
