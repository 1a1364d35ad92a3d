package web

import (
	"fmt"
	"time"

	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
)

// question is a job, with what it is asked and about what. Either of input and outcome may be nil.
type question struct {
	job     Job
	ask     string
	input   *input
	outcome *outcome
}

// run is a job in progress.
type run struct {
	question
	// quiet means that a view started it, and that it gives way to anything else.
	quiet     bool
	leadsTo   string  // the tab that shows its answer, if not the present one
	done      float64 // as a share
	doneShown float64
	started   time.Time
	rounds    []report.Round
	best      table.Files // the answer, or the best so far
}

// busy reports whether a job that the user started is at work.
func (a *App) busy() bool { return a.run != nil && !a.run.quiet }

func (a *App) planning() bool { return a.doing(PlanJob) }

func (a *App) doing(job Job) bool { return a.run != nil && a.run.job == job }

func (a *App) plan() {
	if a.input.c == nil {
		a.complain("Mend the problems below first.")
	} else if !a.busy() {
		a.start(PlanJob, "")
		a.openSection(resultSection)
	}
}

// start begins a job at the user's wish.
func (a *App) start(job Job, ask string) {
	if !a.busy() {
		a.notice, a.sharing = notice{}, nil
		a.begin(&run{question: question{job, ask, a.input, a.outcome}})
	}
}

func (a *App) begin(r *run) {
	j, known := jobs()[r.job]
	if !known {
		return
	}
	if files := j.given(r); files != nil {
		if a.abandon(); r.ask != "" {
			files[askFile] = []byte(r.ask)
		}
		a.run, r.started = r, time.Now()
		if a.host.StartSolver(r.job, files); r.job == PlanJob {
			a.storeCase()
			a.storeBest(r)
		}
	}
}

func (a *App) abandon() {
	if a.run != nil {
		a.run = nil
		a.host.StopSolver()
	}
}

// waitingFor is the question whose answer the view lacks, or nil.
func (a *App) waitingFor() *question {
	if v := a.view(); v.waitsFor != nil {
		return v.waitsFor()
	}
	return nil
}

// inquire starts the job that the view waits for, unless it has just failed.
func (a *App) inquire() {
	if q := a.waitingFor(); q != nil && !a.busy() && a.failed[*q] == "" && (a.run == nil || a.run.question != *q) {
		a.begin(&run{question: *q, quiet: true})
	}
}

// Done takes the share of a job that is done.
func (a *App) Done(share float64) {
	if a.run != nil {
		a.run.done = share
	}
}

// Progress takes the solver's latest bounds, which the next Tick shows.
func (a *App) Progress(round report.Round) {
	if a.run != nil {
		a.run.rounds = append(a.run.rounds, round)
	}
}

// Tick keeps the clock and the bounds of a solve up to date.
func (a *App) Tick() {
	if a.busy() || a.run != nil && a.run.done != a.run.doneShown {
		a.run.doneShown = a.run.done
		a.show()
	}
}

// Improved takes a better answer, to keep in case the job is cut short.
func (a *App) Improved(files table.Files) {
	if a.run == nil {
		return
	}
	if a.run.best = files; a.planning() {
		a.storeBest(a.run)
	}
}

// Finished takes the final answer.
func (a *App) Finished(files table.Files) {
	if a.run != nil {
		a.run.best, a.run.rounds = files, nil
		a.endRun()
		a.show()
	}
}

// Failed ends a job whose worker has given up or died.
func (a *App) Failed(reason string) {
	r := a.run
	switch {
	case r == nil:
		return
	case r.quiet:
		a.abandon()
		a.failed[r.question] = reason
	case r.job == PlanJob:
		kept := "Your case is as it was."
		if r.best != nil {
			kept = "The best plan so far is shown."
		}
		a.endRun()
		a.complain(fmt.Sprintf("The solver failed: %s. %s You can press Plan again; fewer days, years or candidate sites make the work smaller.", reason, kept))
	default:
		a.endRun()
		a.complain(fmt.Sprintf("That could not be finished: %s. Your case and its result are as they were.", reason))
	}
	a.show()
}

func (a *App) stop() {
	switch {
	case !a.busy():
		return
	case !a.planning():
		a.notice = notice{text: "Stopped."}
	case a.run.best == nil:
		a.notice = notice{text: "Stopped before any plan was found."}
	default:
		a.notice = notice{text: "Stopped. This is the best plan so far."}
	}
	a.endRun()
}

func (a *App) endRun() {
	ended := a.run
	if a.abandon(); ended.best != nil {
		if err := jobs()[ended.job].take(a, ended); err != nil && ended.quiet {
			a.failed[ended.question] = err.Error()
		} else if err != nil {
			a.complain("The solver's answer could not be read: " + err.Error())
		}
	}
	if ended.job == PlanJob {
		a.host.Store(solvingKey, nil)
	}
}

func (r *run) latest() report.Round {
	if len(r.rounds) == 0 {
		return report.Round{}
	}
	return r.rounds[len(r.rounds)-1]
}
