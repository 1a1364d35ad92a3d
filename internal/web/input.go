package web

import (
	"maps"
	"path"
	"slices"
	"strings"

	"gridwright/internal/core/insight"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// source is the files and settings that the user has given.
type source struct {
	key       string // under which it is stored; all versions of a case share it
	title     string
	example   string // the folder of the example that it started from
	files     table.Files
	overrides []study.Override
}

// input is a source, and what reading it found. An edit makes a new one.
type input struct {
	source
	written map[string]string // settings.csv

	c        *study.Case // nil while a problem stands in the way
	problems table.Problems

	stress *insight.Stress // nil until it is found
	shown  *sheet          // the table in the editor, once it is read
}

func (s source) read() *input {
	in := &input{source: s, written: study.WithPreset(study.WrittenSettings(s.files), s.overrides)}
	in.c, in.problems = planner.Load(s.files, s.overrides...)
	return in
}

func (s source) sameContent(other source) bool {
	return s.title == other.title && slices.Equal(s.overrides, other.overrides) && sameFiles(s.files, other.files)
}

func (in *input) sameAs(other *input) bool {
	return in.key == other.key && in.sameContent(other.source)
}

// titleOf names an upload after its folder or archive.
func titleOf(files table.Files) string {
	first := files.Names()[0]
	if folder, _, inFolder := strings.Cut(strings.TrimPrefix(first, "/"), "/"); inFolder {
		return folder
	}
	if extension := path.Ext(first); len(files) == 1 && !strings.EqualFold(extension, ".csv") {
		return strings.TrimSuffix(first, extension)
	}
	return "Your case"
}

// isReplacedBy tells a new case from a correction to this one. A user's network never inherits an example's assets.
func (in *input) isReplacedBy(tables table.Files) bool {
	has := func(name string) bool { return tables[name] != nil }
	isMatpower := slices.ContainsFunc(tables.Names(), func(name string) bool { return path.Ext(name) == ".m" })
	return isMatpower || has("buses.csv") && has("lines.csv") && (has("profiles.csv") || in.example != "")
}

func (in *input) withFiles(files table.Files, overrides []study.Override) *input {
	s := in.source
	s.files, s.overrides = files, overrides
	return s.read()
}

func (in *input) with(tables table.Files) *input {
	files, overrides := maps.Clone(in.files), in.overrides
	if maps.Copy(files, tables); tables[study.SettingsSheet.File] != nil {
		overrides = nil
	}
	return in.withFiles(files, overrides)
}

func (in *input) without(name string) *input {
	files := maps.Clone(in.files)
	delete(files, name)
	return in.withFiles(files, in.overrides)
}

func (in *input) withSetting(key, value string) *input {
	overrides := slices.DeleteFunc(slices.Clone(in.overrides), func(o study.Override) bool { return o.Key == key })
	if value = strings.TrimSpace(value); value != in.written[key] {
		overrides = append(overrides, study.Override{Key: key, Value: value})
	}
	return in.withFiles(in.files, overrides)
}

func (in *input) withoutOverrides() *input { return in.withFiles(in.files, nil) }

// editable returns the clean case, but with a catalogue as it was given, and not as the candidates made from it.
func (in *input) editable() table.Files {
	files := maps.Clone(in.c.Files)
	if in.files["conductors.csv"] != nil {
		for _, name := range []string{"conductors.csv", "lines.csv", "buses.csv"} {
			if given := in.files[name]; given != nil {
				files[name] = given
			}
		}
	}
	return files
}

func (in *input) errors() table.Problems {
	return slices.DeleteFunc(slices.Clone(in.problems), func(p table.Problem) bool { return p.Warning })
}
