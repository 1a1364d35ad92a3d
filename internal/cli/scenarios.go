package cli

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/scenario"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

func (in *invocation) scenarios(files table.Files) int {
	if sameFile(in.flags["--out"], in.casePath) {
		return in.refuse("--out is the case's own folder, and its tables would be overwritten. Choose another.")
	}
	s := in.prepare(files)
	if s == nil {
		return exitBadInput
	}
	made := maps.Clone(s.Planned.Files)
	if err := s.AddSummary(made); err != nil {
		return in.refuse("%v", err)
	}
	if !in.write(made, append(study.TableNames(), scenario.SummaryFile)...) {
		return exitBadInput
	}
	fmt.Fprintf(in.stdout, "Written: %s.\n", s.Planned.Contents())
	if s.Summary != nil && s.Summary.Series != nil {
		rows := [][]string{{"Series", "Energy error", "Duration error"}}
		for _, series := range s.Summary.Series {
			rows = append(rows, []string{series.Name, report.Percent(series.EnergyError), report.Percent(series.DurationError)})
		}
		in.printTable(rows)
	}
	in.printOutages(s)
	return exitOK
}

func (in *invocation) printTable(rows [][]string) {
	w := tabwriter.NewWriter(in.stdout, 0, 0, 3, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	w.Flush()
}

// counts reads a flag that holds whole numbers with commas between. It returns nil if the flag is not given.
func (in *invocation) counts(flag string, most int) (counts []int, err error) {
	if in.flags[flag] == "" {
		return nil, nil
	}
	for text := range strings.SplitSeq(in.flags[flag], ",") {
		count, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || count < 1 || count > most {
			return nil, fmt.Errorf("%s takes whole numbers from 1 to %d, not %q", flag, most, text)
		}
		counts = append(counts, count)
	}
	return counts, nil
}

// shareDone prints how far a long job has come, about once a second.
func (in *invocation) shareDone() func(float64) {
	started, printed := time.Now(), time.Now()
	return func(share float64) {
		if in.flags["--quiet"] == "" && time.Since(printed) > time.Second {
			printed = time.Now()
			fmt.Fprintf(in.stderr, "%6.1f s  %.0f%% done\n", time.Since(started).Seconds(), 100*share)
		}
	}
}

func (in *invocation) readPlan() (*report.Result, error) {
	text, err := os.ReadFile(in.flags["--plan"])
	if err != nil {
		return nil, err
	}
	planned, err := report.Parse(text)
	if err == nil && planned.Builds == nil {
		err = errors.New(in.flags["--plan"] + " has no builds")
	}
	return planned, err
}

func (in *invocation) replay(files table.Files) int {
	fresh, err := in.counts("--fresh", 1000)
	if err != nil {
		return in.refuse("%v.", err)
	}
	planned, err := in.readPlan()
	if err != nil {
		return in.refuse("%v. Give --plan the result.json of a plan.", err)
	}
	s := in.load(files)
	if s == nil {
		return exitBadInput
	}
	if fresh != nil && !s.Given.DrawsScenarios() && len(s.Given.Failures) == 0 {
		return in.refuse("nothing in this case is drawn at random, so there are no fresh samples. Add an uncertainty.csv, or leave --fresh out.")
	}
	r, err := s.Replay(planned, append(fresh, 0)[0], in.shareDone())
	if errors.Is(err, planner.ErrWrongPlan) {
		return in.refuse("%v. Replay it on the case, and with the --set values, that it was planned with.", err)
	}
	var written table.Files
	if err == nil {
		written, err = report.Files(r.Replay, r.Case, r.Plan)
	}
	if err != nil {
		in.refuse("%v.", err)
		return exitNoPlan
	}
	if sameFile(filepath.Join(in.flags["--out"], report.ResultFile), in.flags["--plan"]) {
		in.flags["--out"] = filepath.Join(in.flags["--out"], "replay")
		fmt.Fprintf(in.stdout, "So that the plan is not overwritten, the replay is in %s.\n", in.flags["--out"])
	}
	if !in.write(written, resultNames()...) {
		return exitBadInput
	}
	in.printReplay(s.Given, r.Replay)
	if r.Plan == nil {
		return exitNoPlan
	}
	return exitOK
}

func (in *invocation) printReplay(c *study.Case, r *report.Replay) {
	fmt.Fprintln(in.stdout, r.InWords())
	rows := [][]string{{"", "Planned", "Replayed"}}
	for _, row := range r.Beside() {
		rows = append(rows, row[:])
	}
	in.printTable(rows)
	for _, broken := range r.LimitsBroken {
		fmt.Fprintf(in.stdout, "Broken: %s.\n", broken)
	}
	if r.WorstDays != nil {
		fmt.Fprintf(in.stdout, "To add the worst days to the study, plan again with --set 'keep_days=%s'\n", r.KeepDays(c))
	}
}

func (in *invocation) assess(files table.Files) int {
	seeds, errSeeds := in.counts("--seeds", 100)
	counts, errCounts := in.counts("--counts", 366)
	if err := errors.Join(errSeeds, errCounts); err != nil {
		return in.refuse("%v.", err)
	}
	s := in.prepare(files)
	if s == nil || !in.write(nil) {
		return exitBadInput
	}
	a, err := s.Assess(append(seeds, planner.DefaultSeeds)[0], counts, in.shareDone())
	var text []byte
	if err == nil {
		text, err = report.JSON(a)
	}
	if err != nil {
		in.refuse("%v.", err)
		return exitNoPlan
	}
	if !in.write(table.Files{report.AssessmentFile: text}, report.AssessmentFile) {
		return exitBadInput
	}
	fmt.Fprintln(in.stdout, a.GainInWords())
	if a.Spread != nil {
		rows := [][]string{{a.Varied, "Mean total", "Deviation", "Different plans"}}
		for _, spread := range a.Spread {
			cells := spread.Cells()
			rows = append(rows, cells[:])
		}
		in.printTable(rows)
	}
	return exitOK
}
