package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/report"
	"gridwright/internal/core/scenario"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Job is what a worker is asked to do.
type Job string

// The jobs. A replay or a comparison is given the plan's result.json beside the case's tables.
const (
	PlanJob        Job = "plan"
	ReplayJob      Job = "replay"
	FreshReplayJob Job = "fresh"
	AssessJob      Job = "assess"
	CompareJob     Job = "compare"

	AlternativesJob Job = "alternatives"
	RenewablesJob   Job = "renewables"
	HostingJob      Job = "hosting"
)

// NeedsDispatch reports whether a job is given the whole result instead, with the case as it was planned.
func (j Job) NeedsDispatch() bool {
	return j == AlternativesJob || j == RenewablesJob || j == HostingJob
}

// ReplayFile is where a replay stands among the files of its plan.
const ReplayFile = "replay/" + report.ResultFile

// run is a job in progress.
type run struct {
	job     Job
	done    float64 // the share of a check
	input   *input
	started time.Time
	shown   time.Time
	rounds  []report.Round
	best    table.Files // the result of the best plan so far
}

// outcome is a result, with the case that it answers.
type outcome struct {
	*report.Opened
	given   *study.Case
	files   table.Files
	seconds float64

	days        *scenario.Summary // nil if the case's days were planned as given
	replay      *report.Replay
	assessment  *report.Assessment
	comparison  *report.Comparison
	integration *report.Integration
	renewables  report.Renewables // nil until they are first shown
	hosting     map[int]*hostingYear
	schedule    *audit.Schedule // of the day that was last shown
}

func (a *App) plan() {
	switch {
	case a.run != nil:
	case a.input.c == nil:
		a.notice = notice{text: "Mend the problems below first.", isBad: true}
	default:
		a.run, a.notice = &run{job: PlanJob, input: a.input, started: time.Now()}, notice{}
		a.host.StartSolver(PlanJob, a.input.c.Files)
	}
}

// check starts a job on the outcome's own case, whatever has been edited since.
func (a *App) check(job Job) {
	if a.run != nil || a.outcome == nil {
		return
	}
	files := maps.Clone(a.outcome.given.Files)
	if job.NeedsDispatch() {
		files = maps.Clone(a.outcome.files)
		maps.DeleteFunc(files, func(name string, _ []byte) bool {
			return name != report.DispatchFile && !strings.HasPrefix(name, report.CaseFolder)
		})
	}
	if job == HostingJob {
		files[hostingYearFile] = []byte(strconv.Itoa(a.year))
	}
	files[report.ResultFile] = a.outcome.files[report.ResultFile]
	a.run, a.notice = &run{job: job, started: time.Now()}, notice{}
	a.host.StartSolver(job, files)
}

func (a *App) planning() bool { return a.run != nil && a.run.job == PlanJob }

// Done takes the share of a check that is done.
func (a *App) Done(share float64) {
	if a.run != nil {
		a.run.done = share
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
		a.findHosting()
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
	if !a.planning() {
		a.notice.text = "The check was stopped."
	} else if a.run.best == nil {
		a.notice.text = "Stopped before any plan was found."
	}
	a.endRun()
}

func (a *App) endRun() {
	ended := a.run
	a.run = nil
	if a.host.StopSolver(); ended.best == nil {
		if ended.job == HostingJob {
			a.layer = noLayer // or it would start again
		}
		return
	}
	var err error
	switch ended.job {
	case PlanJob:
		err = a.takePlan(ended)
	case HostingJob:
		err = a.outcome.takeHosting(ended.best)
	case AlternativesJob:
		err = errors.Join(a.outcome.take(ended.best), decode(ended.best[report.ResultFile], &a.outcome.Result))
	default:
		err = a.outcome.take(ended.best)
	}
	if err != nil {
		a.layer = noLayer
		a.notice = notice{text: "The solver's answer could not be read: " + err.Error(), isBad: true}
	}
}

func (a *App) takePlan(ended *run) (err error) {
	o := &outcome{given: ended.input.c, files: table.Files{}, hosting: map[int]*hostingYear{}, seconds: time.Since(ended.started).Seconds()}
	if o.Opened, err = report.Open(ended.best); err != nil {
		return err
	}
	o.Warnings = ended.input.problems
	o.CatchUp(ended.rounds)
	if ended.best[report.ResultFile], err = report.JSON(o.Result); err != nil {
		return err
	}
	if err = o.take(ended.best); !slices.Contains(o.tabs(), a.tab) {
		a.tab = firstTab
	}
	a.outcome, a.day, a.series = o, 0, 0
	a.chooseYear(o.Case.Years)
	return err
}

// take adds a job's files to the outcome, and reads those that have a view.
func (o *outcome) take(files table.Files) error {
	maps.Copy(o.files, files)
	return errors.Join(decode(files[scenario.SummaryFile], &o.days), decode(files[ReplayFile], &o.replay),
		decode(files[report.AssessmentFile], &o.assessment), decode(files[report.ComparisonFile], &o.comparison), decode(files[report.IntegrationFile], &o.integration))
}

// decode replaces a document, if there is a new one.
func decode[T any](text []byte, document **T) error {
	if text == nil {
		return nil
	}
	*document = new(T)
	return json.Unmarshal(text, *document)
}

// outdated reports whether the case has changed since the outcome was planned.
func (a *App) outdated() bool {
	return a.input.c == nil || !maps.EqualFunc(a.input.c.Files, a.outcome.given.Files, bytes.Equal)
}

// chooseYear keeps the same day and scenario, where that year has them.
func (a *App) chooseYear(year int) {
	if a.outcome == nil {
		return
	}
	days := a.outcome.Case.Days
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
	if a.outcome != nil && day >= 0 && day < len(a.outcome.Case.Days) {
		a.day, a.year = day, a.outcome.Case.Days[day].Year
	}
}

func (r *run) latest() report.Round {
	if len(r.rounds) == 0 {
		return report.Round{}
	}
	return r.rounds[len(r.rounds)-1]
}
