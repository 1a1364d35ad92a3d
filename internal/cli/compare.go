package cli

import (
	"fmt"
	"slices"
	"strings"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
)

func (in *invocation) compare(files table.Files) int {
	names := strings.FieldsFunc(strings.ToLower(in.flags["--with"]), func(r rune) bool { return r == ',' || r == ' ' })
	if err := planner.CheckTrials(names); err != nil {
		return in.refuse("--with: %s", sentence(err))
	}
	s, writes := in.prepare(files), in.flags["--out"] != ""
	if s == nil || writes && !in.write(nil) {
		return exitBadInput
	}
	if len(names) == 0 {
		names = planner.UsualTrials(s.Planned)
	}
	trials, err := s.Try(names, func(done *report.Trials) {
		if last := done.Trials[len(done.Trials)-1]; in.flags["--quiet"] == "" {
			fmt.Fprintf(in.stderr, "%d of %d: %s took %.1f s\n", len(done.Trials), len(names), last.Name, last.Seconds)
		}
	})
	if err != nil {
		return in.refuse("%s", sentence(err))
	}
	if writes {
		if code := in.writeDocument(report.TrialsFile, trials, nil); code != exitOK {
			return code
		}
	}
	in.printTrials(trials)
	if !slices.ContainsFunc(trials.Trials, func(t report.Trial) bool { return t.ReplayedCost != nil }) {
		return exitNoPlan
	}
	return exitOK
}

func sentence(err error) string {
	if text := err.Error(); !strings.HasSuffix(text, "?") {
		return text + "."
	}
	return err.Error()
}

func (in *invocation) printTrials(trials *report.Trials) {
	fmt.Fprintln(in.stdout, trials.InWords())
	rows := [][]string{report.TrialColumns}
	for _, t := range trials.Trials {
		rows = append(rows, t.Cells())
	}
	in.printTable(rows)
	for _, t := range trials.Trials {
		fmt.Fprintf(in.stdout, "\n%s: %s\n", t.Name, t.Summary)
		for _, doubt := range t.Doubts() {
			fmt.Fprintln(in.stdout, "  "+doubt)
		}
	}
}
