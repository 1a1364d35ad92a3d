package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"time"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/insight"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/scenario"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// outcome is a result that is open, with the case that it answers.
type outcome struct {
	*report.Opened // its dispatch is read a day at a time: see dispatchOf
	*kept
	given *study.Case

	days        *scenario.Summary // nil if the case's days were planned as given
	replay      *report.Replay
	assessment  *report.Assessment
	comparison  *report.Comparison
	integration *report.Integration
	renewables  *report.Renewables // nil until they are first shown
	siting      *report.Siting     // nil in a feeder study
	whys        *[]insight.Why
	worth       *insight.Worth
	hosting     map[int]*hostingYear
	schedule    *audit.Schedule   // of the day that was last shown
	rowsOfDay   map[string][]byte // of dispatch.csv
}

// openOutcome reads a run. Its case is read too, unless it is given.
func openOutcome(k *kept, given *study.Case) (o *outcome, err error) {
	if given == nil {
		var problems table.Problems
		if given, problems = planner.Load(k.tables); given == nil {
			return nil, errors.New(problems.String())
		}
	}
	o = &outcome{kept: k, given: given, hosting: map[int]*hostingYear{}}
	if o.Opened, err = report.Open(withoutDispatch(k.files)); err != nil {
		return nil, err
	}
	return o, o.read(k.files)
}

// take adds a job's files to the outcome.
func (o *outcome) take(files table.Files) error {
	maps.Copy(o.files, files)
	return errors.Join(decode(files[report.ResultFile], &o.Result), o.read(files))
}

// read decodes those of the files that have a view.
func (o *outcome) read(files table.Files) error {
	return errors.Join(
		decode(files[scenario.SummaryFile], &o.days),
		decode(files[report.SitingFile], &o.siting),
		decode(files[whyFile], &o.whys),
		decode(files[worthFile], &o.worth),
		decode(files[ReplayFile], &o.replay),
		decode(files[report.AssessmentFile], &o.assessment),
		decode(files[report.ComparisonFile], &o.comparison),
		decode(files[report.IntegrationFile], &o.integration),
	)
}

// decode replaces a document, if there is a new one.
func decode[T any](text []byte, document **T) error {
	if text == nil {
		return nil
	}
	read := new(T)
	err := json.Unmarshal(text, read)
	if err == nil {
		*document = read
	}
	return err
}

func (a *App) takePlan(r *run) error {
	o, err := openOutcome(r.asKept(), r.input.c)
	if err != nil {
		return err
	}
	if o.Opened != nil {
		o.Warnings = r.input.problems
		o.CatchUp(r.rounds)
		if o.files[report.ResultFile], err = report.JSON(o.Result); err != nil {
			return err
		}
	}
	a.keep(o.kept)
	a.showOutcome(o)
	a.tab = cmp.Or(r.leadsTo, a.tab)
	return nil
}

func (r *run) asKept() *kept {
	return &kept{key: newKey(runPrefix), title: r.input.title, example: r.input.example, tables: r.input.c.Files, files: r.best,
		made: time.Now(), seconds: time.Since(r.started).Seconds()}
}

func (a *App) showOutcome(o *outcome) {
	clear(a.failed)
	if a.outcome, a.day, a.series = o, 0, 0; o.Opened != nil {
		a.chooseYear(o.Case.Years)
	}
}

// outdated reports whether the case has changed since the outcome was planned.
func (a *App) outdated() bool {
	return a.input.c == nil || !sameFiles(a.input.c.Files, a.outcome.tables)
}

func sameFiles(a, b table.Files) bool { return maps.EqualFunc(a, b, bytes.Equal) }

// chooseYear keeps the same day and scenario, where that year has them.
func (a *App) chooseYear(year int) {
	if a.outcome == nil || a.outcome.Opened == nil {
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

// chooseDay keeps the year, since the list that the day came from may still have been another year's.
func (a *App) chooseDay(day int) {
	if a.planned() && day >= 0 && day < len(a.outcome.Case.Days) {
		a.day = day
		a.chooseYear(a.year)
	}
}
