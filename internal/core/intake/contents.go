package intake

import (
	"maps"
	"path"
	"slices"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/series"
	"gridwright/internal/core/table"
)

// HasNetwork reports whether there are buses or lines.
func (r *Result) HasNetwork() bool { return r.sheets[busesFile] != nil || r.sheets[linesFile] != nil }

// HasDays reports whether there is any table of series, or the wish to assume one.
func (r *Result) HasDays() bool {
	return r.sheets[profilesFile] != nil || slices.ContainsFunc(r.sources, func(s *series.Source) bool { return s.Dated() || s.Lines() > 1000 }) ||
		slices.ContainsFunc(r.Choices.Keys(), func(key dialog.Key) bool { return key.Choice == dialog.Assume || key.Choice == dialog.Series })
}

// IsBare reports an import of a network alone, which can be written but not yet planned.
func (r *Result) IsBare() bool {
	return r.purpose == ForImport && r.HasNetwork() && len(r.sources) == 0 && !r.HasDays()
}

// ImportedGenerators names the network file that the generators come from, if they do.
func (r *Result) ImportedGenerators() string {
	if s := r.sheets[generatorsFile]; s != nil && s.isMade {
		return s.File
	}
	return ""
}

// HasWholeNetwork reports whether the files have both buses and lines.
func (r *Result) HasWholeNetwork() bool {
	return r.sheets[busesFile] != nil && r.sheets[linesFile] != nil && r.sheets[busesFile].text != nil
}

// Measurements stands in Supplied for any file of measured series.
const Measurements = "measurements"

// Supplied lists the format's tables that the files give, under whatever names.
func (r *Result) Supplied() []string {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(r.sheets)), func(name string) bool { return r.sheets[name].text == nil })
	if len(r.sources) > 0 {
		names = append(names, Measurements)
	}
	if slices.ContainsFunc(r.sources, isProfiles) {
		names = append(names, profilesFile)
	}
	return names
}

// AreTables reports whether each of some gathered files is CSV, and is no series or table under another name.
func AreTables(files table.Files) bool {
	return !slices.ContainsFunc(files.Names(), func(name string) bool {
		if specOf(name) != nil || name == AssumedFile {
			return false
		}
		text, _ := table.Decode(name, files[name], new(table.Problems))
		return path.Ext(name) != ".csv" || kindByName(name) != nil || series.Recognise(name, text) != nil
	})
}

// NeedsNothing reports whether there is nothing to ask or convert. The tables may still have faults.
func (r *Result) NeedsNothing() bool {
	for _, s := range r.sheets {
		if s.changed {
			return false
		}
	}
	return (r.measured == nil || r.verbatim) && len(r.Loops) == 0 && (r.HasDays() || !r.HasWholeNetwork()) &&
		!slices.ContainsFunc(r.Questions, func(q dialog.Question) bool { return q.Value() == "" || q.Choice == dialog.Encoding })
}
