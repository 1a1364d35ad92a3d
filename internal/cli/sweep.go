package cli

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

func (in *invocation) sweep(files table.Files) int {
	variation, err := study.ParseVariation(in.flags["--vary"])
	if err != nil {
		return in.refuse("--vary: %v.", err)
	}
	s := in.load(files)
	if s == nil {
		return exitBadInput
	}
	written, started := true, time.Now()
	sweep, err := s.Sweep(variation, func(sweep *report.Sweep, output *planner.Output) {
		if last := sweep.Points[len(sweep.Points)-1]; in.flags["--quiet"] == "" {
			fmt.Fprintf(in.stderr, "%6.1f s  %s=%s  %s\n", time.Since(started).Seconds(), sweep.Key, last.Value, last.Summary)
		}
		written = written && in.writePoint(sweep, output)
	})
	switch {
	case errors.Is(err, planner.ErrWrongVariation):
		return in.refuse("%v.", err)
	case !written:
		return exitBadInput
	case err != nil:
		in.refuse("%v.", err)
		return exitNoPlan
	}
	fmt.Fprintln(in.stdout, sweep.InWords())
	in.printTable(sweep.Rows())
	for _, p := range sweep.Points {
		for _, doubt := range p.Doubts {
			fmt.Fprintf(in.stdout, "%s: %s\n", p.Value, doubt)
		}
	}
	if !slices.ContainsFunc(sweep.Points, func(p report.SweepPoint) bool { return p.TotalCost != nil }) {
		return exitNoPlan
	}
	return exitOK
}

// writePoint writes the sweep so far, and its last result in a folder named after its place.
func (in *invocation) writePoint(sweep *report.Sweep, output *planner.Output) bool {
	files, err := sweep.Files()
	if err != nil {
		in.refuse("%v.", err)
		return false
	}
	names := files.Names()
	for _, name := range resultNames() {
		path := fmt.Sprintf("%d/%s", len(sweep.Points), name)
		if names = append(names, path); output.Files[name] != nil {
			files[path] = output.Files[name]
		}
	}
	return in.write(files, names...)
}
