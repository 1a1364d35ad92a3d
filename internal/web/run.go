package web

import (
	"bytes"
	"fmt"
	"maps"
	"time"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// run is a solve in progress.
type run struct {
	input   *input
	started time.Time
	shown   time.Time
	rounds  []report.Round
	best    table.Files // the result of the best plan so far
}

// outcome is a result, with the case that it answers.
type outcome struct {
	*report.Result
	c        *study.Case
	files    table.Files
	dispatch []plan.Dispatch
	seconds  float64
}

func (a *App) plan() {
	switch {
	case a.run != nil:
	case a.input.c == nil:
		a.notice = notice{text: "Mend the problems below first.", isBad: true}
	default:
		a.run, a.notice = &run{input: a.input, started: time.Now()}, notice{}
		a.host.StartSolver(a.input.c.Files)
	}
}

// Progress takes the solver's latest bounds.
func (a *App) Progress(round report.Round) {
	if a.run == nil {
		return
	}
	a.run.rounds = append(a.run.rounds, round)
	if time.Since(a.run.shown) > 200*time.Millisecond {
		a.Tick()
	}
}

// Tick keeps the clock and the bounds of a solve up to date.
func (a *App) Tick() {
	if a.run != nil {
		a.run.shown = time.Now()
		a.show()
	}
}

// Improved takes the result of a better plan, to keep in case the solve is cut short.
func (a *App) Improved(files table.Files) {
	if a.run != nil {
		a.run.best = files
	}
}

// Finished takes the final result.
func (a *App) Finished(files table.Files) {
	if a.run != nil {
		a.run.best, a.run.rounds = files, nil
		a.endRun()
		a.show()
	}
}

// Failed ends a solve whose worker has died.
func (a *App) Failed(reason string) {
	if a.run == nil {
		return
	}
	kept := "Your case is as it was."
	if a.run.best != nil {
		kept = "The best plan so far is shown."
	}
	a.endRun()
	a.Complain(fmt.Sprintf("The solver failed: %s. %s You can press Plan again; fewer days, years or candidate sites make the work smaller.", reason, kept))
}

func (a *App) stop() {
	if a.run == nil {
		return
	}
	a.notice = notice{text: "Stopped. This is the best plan so far."}
	if a.run.best == nil {
		a.notice.text = "Stopped before any plan was found."
	}
	a.endRun()
}

func (a *App) endRun() {
	ended := a.run
	a.run = nil
	if a.host.StopSolver(); ended.best == nil {
		return
	}
	o := &outcome{c: ended.input.c, files: ended.best, seconds: time.Since(ended.started).Seconds()}
	var err error
	if o.Result, o.dispatch, err = report.Read(o.c, o.files); err == nil {
		o.Warnings = ended.input.problems
		o.CatchUp(ended.rounds)
		o.files[report.ResultFile], err = o.JSON()
	}
	if err != nil {
		a.notice = notice{text: "The solver's answer could not be read: " + err.Error(), isBad: true}
		return
	}
	a.outcome, a.day = o, 0
	a.chooseYear(o.c.Years)
}

// outdated reports whether the case has changed since the outcome was planned.
func (a *App) outdated() bool {
	return a.input.c == nil || !maps.EqualFunc(a.input.c.Files, a.outcome.c.Files, bytes.Equal)
}

// chooseYear keeps the same day and scenario, where that year has them.
func (a *App) chooseYear(year int) {
	if a.outcome == nil {
		return
	}
	days := a.outcome.c.Days
	was, bestLikeness := days[a.day], -1
	for i, day := range days {
		likeness := 0
		if day.Name == was.Name {
			if likeness++; day.Scenario == was.Scenario {
				likeness++
			}
		}
		if day.Year == year && likeness > bestLikeness {
			a.day, a.year, bestLikeness = i, year, likeness
		}
	}
}

func (a *App) chooseDay(day int) {
	if a.outcome != nil && day >= 0 && day < len(a.outcome.c.Days) {
		a.day, a.year = day, a.outcome.c.Days[day].Year
	}
}

func (r *run) latest() report.Round {
	if len(r.rounds) == 0 {
		return report.Round{}
	}
	return r.rounds[len(r.rounds)-1]
}
