// Package planner runs the whole flow, from files to a result. The page, its worker and the command line all go through it.
package planner

import (
	"gridwright/internal/core/intake"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Load reads a case from files, folders or archives, in any form that package intake knows.
// The case is nil if any problem is more than a warning.
func Load(files table.Files, overrides ...study.Override) (*study.Case, table.Problems) {
	return load(intake.Read(files, intake.ForStudy, overrides...))
}

// loadNetwork reads the buses and lines alone.
func loadNetwork(files table.Files, overrides []study.Override) (*study.Case, table.Problems) {
	taken := intake.Read(files, intake.ForNetwork, overrides...)
	c, problems := load(taken)
	if file := taken.ImportedGenerators(); c != nil && file != "" {
		problems.Add(table.Problem{File: file, Warning: true, Message: "its generators do not run at nominal load, so these figures are for its loads alone.",
			Remedy: "Plan the case to have them dispatched."})
	}
	return c, problems
}

func load(taken *intake.Result) (*study.Case, table.Problems) {
	c, problems := taken.Check()
	if problems = append(taken.Findings(), problems...); problems.Blocking() {
		return nil, problems
	}
	return c, problems
}

// PowerFlow solves a network at nominal load. The summary is nil if there is a problem.
func PowerFlow(files table.Files, overrides ...study.Override) (*powerflow.Summary, table.Problems) {
	c, problems := loadNetwork(files, overrides)
	if c == nil {
		return nil, problems
	}
	summary, err := powerflow.Nominal(c)
	if err != nil {
		problems.Add(noPowerFlow(err))
		return nil, problems
	}
	return &summary, problems
}

func noPowerFlow(err error) table.Problem {
	return table.Problem{Message: err.Error() + ".", Remedy: "Check that loads are in kW, impedances in ohms, and base_kv in kV."}
}
