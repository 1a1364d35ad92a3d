package web

import (
	"maps"
	"strings"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
)

// Job is what a worker is asked to do.
type Job string

// The jobs.
const (
	PlanJob         Job = "plan"
	ReplayJob       Job = "replay"
	FreshReplayJob  Job = "fresh"
	AssessJob       Job = "assess"
	CompareJob      Job = "compare"
	AlternativesJob Job = "alternatives"
	RenewablesJob   Job = "renewables"
	YearsJob        Job = "renewable-years"
	StressJob       Job = "stress"
	WhyJob          Job = "why"
	WorthJob        Job = "worth"
	PlaceJob        Job = "place"
	SweepJob        Job = "sweep"
	HostingJob      Job = "hosting"
	TrialsJob       Job = "trials"
	OperateJob      Job = "operate"
)

// job is a Job's three steps: what the page hands over, what the worker does, and what the page makes of the answer.
// A jobButton starts one; so does a view's waitsFor.
type job struct {
	given func(*run) table.Files // nil if the job cannot be done now
	work  func(*worker) (table.Files, error)
	take  func(*App, *run) error
}

func jobs() map[Job]job {
	return map[Job]job{
		PlanJob:         {theCase, (*worker).plan, (*App).takePlan},
		ReplayJob:       {theResult, replaying(0), addToOutcome},
		FreshReplayJob:  {theResult, replaying(planner.DefaultFreshSamples), addToOutcome},
		AssessJob:       {theResult, (*worker).assess, addToOutcome},
		CompareJob:      {theResult, (*worker).compare, addToOutcome},
		AlternativesJob: {theDispatch, (*worker).alternatives, addToOutcome},
		RenewablesJob:   {theDispatch, (*worker).renewables, addToOutcome},
		YearsJob:        {theDispatch, (*worker).renewableYears, takeRenewableYears},
		StressJob:       {theCase, (*worker).stress, takeStress},
		WhyJob:          {theDispatch, (*worker).why, addToOutcome},
		WorthJob:        {theDispatch, (*worker).worth, addToOutcome},
		PlaceJob:        {thePlacing, (*worker).place, takePlaced},
		SweepJob:        {theCase, (*worker).sweep, (*App).takeSweep},
		HostingJob:      {theDispatch, (*worker).hosting, takeHosting},
		TrialsJob:       {theCase, (*worker).trials, (*App).takeTrials},
		OperateJob:      {theDispatch, (*worker).operate, addToOutcome},
	}
}

// theCase is the case as it stands, with all edits.
func theCase(r *run) table.Files {
	if r.input.c == nil {
		return nil
	}
	return maps.Clone(r.input.c.Files)
}

// theResult is result.json and the case that it answers, whatever has been edited since.
func theResult(r *run) table.Files {
	if r.outcome == nil {
		return nil
	}
	files := maps.Clone(r.outcome.given.Files)
	files[report.ResultFile] = r.outcome.files[report.ResultFile]
	return files
}

// theDispatch is the whole result, with the case as it was planned.
func theDispatch(r *run) table.Files {
	if r.outcome == nil {
		return nil
	}
	files := maps.Clone(r.outcome.files)
	maps.DeleteFunc(files, func(name string, _ []byte) bool {
		return name != report.ResultFile && name != report.DispatchFile && !strings.HasPrefix(name, report.CaseFolder)
	})
	return files
}

// addToOutcome has the answer's files join the result's, with which they are downloaded, stored and sent.
// outcome.take reads those that have a view.
func addToOutcome(a *App, r *run) error {
	if err := r.outcome.take(r.best); err != nil {
		return err
	}
	a.storeRun(r.outcome.kept)
	return nil
}
