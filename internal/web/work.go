package web

import (
	"errors"
	"fmt"
	"maps"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/table"
)

// ReplayFile is where a replay stands among the files of its plan.
const ReplayFile = "replay/" + report.ResultFile

// askFile holds what a job is asked in particular, such as the year.
const askFile = "ask"

// Listener follows a job. A busy worker hears no message, so it posts each better answer, and Stop ends it from outside.
type Listener interface {
	Progress(report.Round)
	Done(share float64)
	Improved(table.Files)
}

// worker is a job on the worker's side.
type worker struct {
	Listener
	study *planner.Study
	files table.Files
	ask   string

	posted float64
}

// Work does a job.
func Work(name Job, files table.Files, solver lp.Solver, pool solve.Pool, listener Listener) (table.Files, error) {
	j, known := jobs()[name]
	if !known {
		return nil, fmt.Errorf("there is no job %q", name)
	}
	tables := maps.Clone(files)
	for _, other := range []string{askFile, report.ResultFile, report.DispatchFile} {
		delete(tables, other)
	}
	c, problems := planner.Load(tables)
	if c == nil {
		return nil, errors.New(problems.String())
	}
	return j.work(&worker{Listener: listener, files: files, ask: string(files[askFile]),
		study: &planner.Study{Given: c, Warnings: problems, Solver: solver, Pool: pool}})
}

// progress passes on the share that is done, a percent at a time.
func (w *worker) progress(share float64) {
	if share >= w.posted+0.01 {
		w.posted = share
		w.Done(share)
	}
}

// asFile makes a job's answer of one document.
func asFile(name string, document any, failure error) (table.Files, error) {
	if failure != nil {
		return nil, failure
	}
	text, err := report.JSON(document)
	return table.Files{name: text}, err
}

func (w *worker) plan() (table.Files, error) {
	s, improved := w.study, func(output *planner.Output) { w.Improved(output.Files) }
	output, err := s.Plan(planner.Hooks{Improved: improved, Progress: w.Progress})
	if err == nil && s.WantsAlternatives(output.Result) {
		improved(output)
		w.progress(0.01)
		if output, err = s.AddAlternatives(output.Files, w.progress); err != nil {
			return nil, err
		}
	}
	if err == nil {
		return output.Files, nil
	}
	if output != nil && output.Result.HasPlan() {
		improved(output)
	}
	return nil, err
}

func replaying(freshSamples int) func(*worker) (table.Files, error) {
	return func(w *worker) (table.Files, error) {
		planned, err := report.Parse(w.files[report.ResultFile])
		if err != nil {
			return nil, err
		}
		replayed, err := w.study.Replay(planned, freshSamples, w.progress)
		if err != nil {
			return nil, err
		}
		return asFile(ReplayFile, replayed.Replay, nil)
	}
}

func (w *worker) assess() (table.Files, error) {
	assessment, err := w.study.Assess(planner.DefaultSeeds, nil, w.progress)
	return asFile(report.AssessmentFile, assessment, err)
}

func (w *worker) compare() (table.Files, error) {
	planned, err := report.Parse(w.files[report.ResultFile])
	if err != nil {
		return nil, err
	}
	comparison, err := w.study.Compare(planned, w.progress)
	return asFile(report.ComparisonFile, comparison, err)
}

// operate finds a dispatch for a result that came without one, as a link's does.
func (w *worker) operate() (table.Files, error) {
	if w.files[report.DispatchFile] == nil {
		p, _, err := w.study.Operated(table.Files{report.ResultFile: w.files[report.ResultFile]})
		if err != nil {
			return nil, err
		}
		written, err := report.Files(nil, w.study.Planned, p)
		if err != nil {
			return nil, err
		}
		w.files[report.DispatchFile] = written[report.DispatchFile]
	}
	return table.Files{report.DispatchFile: w.files[report.DispatchFile]}, nil
}

// opened reads the result that theDispatch handed over.
func (w *worker) opened() (*report.Opened, error) {
	if _, err := w.operate(); err != nil {
		return nil, err
	}
	return report.Open(w.files)
}

func (w *worker) alternatives() (table.Files, error) {
	if _, err := w.operate(); err != nil {
		return nil, err
	}
	output, err := w.study.AddAlternatives(w.files, w.progress)
	if err != nil {
		return nil, err
	}
	return asFile(report.ResultFile, output.Result, nil)
}

func (w *worker) renewables() (table.Files, error) {
	planned, err := w.opened()
	if err != nil {
		return nil, err
	}
	integration, err := w.study.Renewables(planned, w.progress)
	return asFile(report.IntegrationFile, integration, err)
}
