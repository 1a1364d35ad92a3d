// Package planner runs the whole flow, from files to a result. The page, its worker and the command line all go through it.
package planner

import (
	"fmt"
	"path"
	"slices"

	"gridwright/internal/core/matpower"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Load reads a case from files, folders or archives. The case is nil if any problem is more than a warning.
func Load(files table.Files, overrides ...study.Override) (*study.Case, table.Problems) {
	return load(files, overrides, study.Read)
}

func load(files table.Files, overrides []study.Override, read func(table.Files, ...study.Override) (*study.Case, table.Problems)) (*study.Case, table.Problems) {
	files, problems := study.Gather(files)
	network := slices.IndexFunc(files.Names(), func(name string) bool { return path.Ext(name) == ".m" })
	var converted table.Files
	var source string
	if _, hasTables := files["buses.csv"]; network >= 0 && !hasTables {
		source = files.Names()[network]
		if converted = matpower.Tables(source, files[source], &problems); converted == nil {
			return nil, problems
		}
		overrides = slices.Concat(unsetSettings(converted, files), overrides)
		delete(files, source)
		delete(converted, study.SettingsSheet.File)
		for name, data := range converted {
			if _, own := files[name]; own {
				delete(converted, name)
			} else {
				files[name] = data
			}
		}
	}
	c, more := read(files, overrides...)
	for _, p := range more {
		if converted[p.File] != nil {
			p.File = fmt.Sprintf("%s, read as %s", source, p.File)
		}
		problems.Add(p)
	}
	if problems.Blocking() {
		return nil, problems
	}
	return c, problems
}

// unsetSettings returns the settings of a converted network that the user's own files leave open.
func unsetSettings(converted, own table.Files) []study.Override {
	var unset []study.Override
	offered, written := study.WrittenSettings(converted), study.WrittenSettings(own)
	for _, field := range study.SettingsSheet.Fields {
		if value := offered[field.Name]; value != "" && written[field.Name] == "" {
			unset = append(unset, study.Override{Key: field.Name, Value: value})
		}
	}
	return unset
}

// PowerFlow solves a case's network, or a MATPOWER file's, at nominal load. The summary is nil if there is a problem.
func PowerFlow(files table.Files, overrides ...study.Override) (*powerflow.Summary, table.Problems) {
	c, problems := load(files, overrides, study.ReadNetwork)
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
