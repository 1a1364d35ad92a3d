package planner

import (
	"gridwright/internal/core/study"
	"gridwright/internal/core/switching"
	"gridwright/internal/core/table"
)

// Reconfigure looks for a network's tree of least loss at nominal load. The answer is nil if there is a problem.
func Reconfigure(files table.Files, overrides ...study.Override) (*switching.Reconfiguration, table.Problems) {
	c, problems := loadNetwork(files, overrides)
	if c == nil {
		return nil, problems
	}
	r, err := switching.LeastLoss(c)
	if err != nil {
		problems.Add(noPowerFlow(err))
		return nil, problems
	}
	return r, problems
}
