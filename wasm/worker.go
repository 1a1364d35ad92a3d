//go:build js && wasm

package main

import (
	"encoding/json"
	"syscall/js"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
	"gridwright/internal/highs"
	"gridwright/internal/web"
)

// worker does one job. A busy worker hears no message, so it posts each better plan, and Stop ends it from outside.
type worker struct{ host js.Value }

func (w worker) post(kind, key string, value any) {
	w.host.Call("post", map[string]any{"kind": kind, key: value})
}

func runWorker(host js.Value) {
	w, given := worker{host}, filesFromJS(host.Get("files"))
	c, problems := planner.Load(given)
	if c == nil {
		w.post("failed", "text", problems.String())
		return
	}
	s := &planner.Study{Given: c, Warnings: problems, Solver: highs.Solver{}, Pool: pool{host}}
	var files table.Files
	var err error
	switch job := web.Job(host.Get("job").String()); {
	case job == web.PlanJob:
		files, err = w.plan(s)
	case job.NeedsDispatch():
		files, err = w.extend(s, job, given)
	default:
		files, err = w.check(s, job, given[report.ResultFile])
	}
	if err != nil {
		w.post("failed", "text", err.Error())
		return
	}
	w.post("finished", "files", filesToJS(files))
}

func (w worker) plan(s *planner.Study) (table.Files, error) {
	improved := func(output *planner.Output) { w.post("improved", "files", filesToJS(output.Files)) }
	output, err := s.Plan(planner.Hooks{Improved: improved, Progress: func(round report.Round) {
		if text, err := json.Marshal(round); err == nil {
			w.post("progress", "text", string(text))
		}
	}})
	if err == nil && s.WantsAlternatives(output.Result) {
		improved(output)
		w.post("done", "share", 0.01)
		completed, err := s.AddAlternatives(output.Files, w.progress())
		if err != nil {
			return nil, err
		}
		output = completed
	}
	if err == nil {
		return output.Files, nil
	}
	if output != nil && output.Result.HasPlan() {
		improved(output)
	}
	return nil, err
}

func (w worker) progress() func(share float64) {
	posted := 0.0
	return func(share float64) {
		if share >= posted+0.01 {
			posted = share
			w.post("done", "share", share)
		}
	}
}

func asFile(name string, document any) (table.Files, error) {
	text, err := report.JSON(document)
	return table.Files{name: text}, err
}

// extend does a job that builds on the files of a result.
func (w worker) extend(s *planner.Study, job web.Job, files table.Files) (table.Files, error) {
	if job == web.AlternativesJob {
		output, err := s.AddAlternatives(files, w.progress())
		if err != nil {
			return nil, err
		}
		return asFile(report.ResultFile, output.Result)
	}
	planned, err := report.Open(files)
	if err != nil {
		return nil, err
	}
	if job == web.HostingJob {
		return web.FindHosting(planned, files)
	}
	integration, err := s.Renewables(planned, w.progress())
	if err != nil {
		return nil, err
	}
	return asFile(report.IntegrationFile, integration)
}

func (w worker) check(s *planner.Study, job web.Job, result []byte) (table.Files, error) {
	progress := w.progress()
	if job == web.AssessJob {
		assessment, err := s.Assess(planner.DefaultSeeds, nil, progress)
		if err != nil {
			return nil, err
		}
		return asFile(report.AssessmentFile, assessment)
	}
	planned, err := report.Parse(result)
	if err != nil {
		return nil, err
	}
	if job == web.CompareJob {
		comparison, err := s.Compare(planned, progress)
		if err != nil {
			return nil, err
		}
		return asFile(report.ComparisonFile, comparison)
	}
	fresh := 0
	if job == web.FreshReplayJob {
		fresh = planner.DefaultFreshSamples
	}
	replayed, err := s.Replay(planned, fresh, progress)
	if err != nil {
		return nil, err
	}
	return asFile(web.ReplayFile, replayed.Replay)
}
