package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"gridwright/internal/core/hosting"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
)

func (in *invocation) hosting(files table.Files) int {
	find := in.hostingInYear
	if planner.IsBareNetwork(files) {
		find = in.nominalHosting
	}
	r, code := find(files)
	if r == nil {
		return code
	}
	if in.flags["--out"] != "" && !in.write(table.Files{hosting.File: r.CSV()}, hosting.File) {
		return exitBadInput
	}
	fmt.Fprintln(in.stdout, r.InWords())
	in.printTable(r.Rows())
	return exitOK
}

func (in *invocation) nominalHosting(files table.Files) (*hosting.Result, int) {
	if in.flags["--plan"]+in.flags["--year"] != "" {
		return nil, in.refuse("this case has no profiles.csv, so it is taken at nominal load, with no years and no plan. Leave --plan and --year out.")
	}
	r, problems := planner.NominalHosting(files, in.overrides...)
	fmt.Fprint(in.stderr, problems)
	return r, exitBadInput
}

func (in *invocation) hostingInYear(files table.Files) (*hosting.Result, int) {
	s := in.prepare(files)
	if s == nil {
		return nil, exitBadInput
	}
	years, err := in.counts("--year", s.Planned.Years)
	if err != nil || len(years) > 1 {
		return nil, in.refuse("--year takes one year from 1 to %d, not %q.", s.Planned.Years, in.flags["--year"])
	}
	var p *plan.Plan
	if in.flags["--plan"] != "" {
		if _, err := in.readPlan(); err != nil {
			return nil, in.refuse("%v. Give --plan the result.json of a plan.", err)
		}
		var anew bool
		switch p, anew, err = s.Operated(readResult(in.flags["--plan"])); {
		case errors.Is(err, planner.ErrWrongPlan):
			return nil, in.refuse("%v. Name the case, and the --set values, that it was planned with.", err)
		case err != nil:
			in.refuse("%v.", err)
			return nil, exitNoPlan
		case anew:
			fmt.Fprintln(in.stdout, "No dispatch for this very case lies beside the plan, so its builds were operated anew.")
		}
	}
	return hosting.Capacities(s.Planned, p, append(years, 1)[0]), exitOK
}

// readResult reads a result.json, and whichever of a result's other files lie beside it.
func readResult(path string) table.Files {
	files := table.Files{}
	for _, name := range resultNames() {
		at := filepath.Join(filepath.Dir(path), name)
		if name == report.ResultFile {
			at = path
		}
		if data, err := os.ReadFile(at); err == nil {
			files[name] = data
		}
	}
	return files
}
