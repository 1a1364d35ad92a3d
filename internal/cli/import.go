package cli

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"gridwright/internal/core/intake"
	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// addChoices puts the flags' answers among the files, over any that those have.
func (in *invocation) addChoices(files table.Files) bool {
	if len(in.choices) == 0 {
		return true
	}
	var problems table.Problems
	choices := dialog.ReadChoices(files[dialog.File], &problems)
	maps.Copy(choices, in.choices)
	files[dialog.File] = choices.Bytes()
	fmt.Fprint(in.stderr, problems)
	return !problems.Blocking()
}

func (in *invocation) importCase(files table.Files) int {
	const workbook = "case.xlsx"
	taken := intake.Read(files, intake.ForImport, in.overrides...)
	var c *study.Case
	problems := taken.Findings()
	if taken.HasNetwork() {
		var more table.Problems
		c, more = taken.Check()
		problems = append(problems, more...)
	}
	tables := taken.Tables()
	if len(tables) == 0 && !problems.Blocking() {
		problems.Add(table.Problem{Message: "these files hold no table, network or series.", Remedy: "See docs/import.md for what can be read."})
	}
	if problems.Blocking() {
		fmt.Fprint(in.stderr, problems)
		return exitBadInput
	}
	if c != nil {
		tables = taken.Clean(c)
	}
	names := append(tables.Names(), intake.NotesFile)
	if in.flags["--workbook"] != "" {
		// It goes in a folder of its own, or the case would have each table twice.
		data, err := tables.Workbook()
		if err != nil {
			return in.refuse("%v.", err)
		}
		tables["workbook/"+workbook], names = data, append(names, "workbook/"+workbook)
	}
	if stale := in.inTheWay(names); stale != "" {
		return in.refuse("%s Choose another --out.", stale)
	}
	tables[intake.NotesFile] = []byte(taken.Account())
	if !in.write(tables, append(names, append(study.TableNames(), intake.AssumedFile)...)...) {
		return exitBadInput
	}
	fmt.Fprint(in.stdout, taken.Account())
	notes := taken.Findings()[len(taken.Problems):]
	fmt.Fprint(in.stderr, slices.DeleteFunc(problems, func(p table.Problem) bool { return slices.Contains(notes, p) }))
	if taken.IsBare() {
		fmt.Fprintln(in.stdout, "The network is written. To be planned it needs series: add their files, or --assume all.")
	} else if c != nil {
		fmt.Fprintf(in.stdout, "The case can be planned: %s.\n", c.Contents())
	}
	return exitOK
}

// inTheWay says why --out cannot take an import: it would replace the user's files, or tables that no import wrote.
func (in *invocation) inTheWay(names []string) string {
	out := in.flags["--out"]
	_, noEarlierImport := os.Stat(filepath.Join(out, intake.NotesFile))
	for _, name := range append(study.TableNames(), names...) {
		path := filepath.Join(out, name)
		if in.wasRead(path) || slices.ContainsFunc(in.paths, func(given string) bool { return filepath.Ext(given) != "" && sameFile(filepath.Dir(given), out) }) {
			return "--out is where the files come from."
		}
		if _, absent := os.Stat(path); absent == nil && noEarlierImport != nil {
			return path + " is there already, and is from no import."
		}
	}
	return ""
}
