package intake

import (
	"path"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/pandapower"
	"gridwright/internal/core/intake/series"
	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/matpower"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Extensions are those of the files that may be read, besides .zip.
var Extensions = []string{".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".m", ".json"}

// IsInput reports whether a file of this name may be meant as part of a case. A result's files are not.
func IsInput(name string) bool {
	name = strings.ToLower(name)
	return slices.Contains(Extensions, path.Ext(name)) && !slices.Contains([]string{"dispatch.csv", "result.json", NotesFile}, name)
}

// NotesFile is where an import says what it did.
const NotesFile = "import-notes.txt"

// Gather picks the files that may be part of a case out of whatever was handed over.
// JSON and plain text have many uses, so such a file is kept only if it holds a network, a table or series.
func Gather(files table.Files) (table.Files, table.Problems) {
	flat, problems := table.Flatten(files, IsInput)
	for name, data := range flat {
		switch path.Ext(name) {
		case ".json":
			if !pandapower.Is(data) && len(flat) > 1 {
				delete(flat, name)
			}
		case ".txt":
			text, _ := table.Decode(name, data, new(table.Problems))
			if s := series.Recognise(name, text); kindByName(name) == nil && (s == nil || !s.Dated() && s.Lines() < 24) {
				delete(flat, name)
			}
		}
	}
	return flat, problems
}

// item is one table as text: a file, or a workbook's sheet.
type item struct {
	file, name string
	text       []byte
	hidden     bool
}

// sort finds out what each file is.
func (r *Result) sort(files table.Files) {
	var items []item
	var networks []string
	for _, name := range files.Names() {
		switch data := files[name]; {
		case name == dialog.File:
		case path.Ext(name) == ".m", path.Ext(name) == ".json":
			networks = append(networks, name)
		case strings.HasPrefix(path.Ext(name), ".xls"), path.Ext(name) == ".ods", strings.HasPrefix(string(data[:min(4, len(data))]), "PK\x03\x04"):
			sheets := table.Sheets(name, data, &r.Problems)
			for _, s := range sheets {
				it := item{name + "/" + s.Name, s.Name + ".csv", s.Data, s.Hidden}
				if len(sheets) == 1 && kindByName(it.name) == nil {
					it.name = name
				}
				items = append(items, it)
			}
		default:
			if text, ok := r.decode(name, data); ok {
				items = append(items, item{file: name, name: name, text: text})
			}
		}
	}
	// A table's own name goes first, then other names for it, and then what a header gives away.
	items = slices.DeleteFunc(items, func(it item) bool {
		return r.takeByName(it, func(it item) bool { return it.file == it.name && specOf(it.name) != nil })
	})
	items = slices.DeleteFunc(items, func(it item) bool {
		return r.takeByName(it, func(it item) bool { return specOf(fileNameOf(it.name)) != nil })
	})
	items = slices.DeleteFunc(items, func(it item) bool { return r.takeByName(it, func(item) bool { return true }) })
	for _, name := range networks {
		r.takeNetwork(name, files[name], networks)
	}
	for _, it := range items {
		r.takeByContent(it)
	}
}

func (r *Result) decode(name string, data []byte) ([]byte, bool) {
	if !table.NeedsCodePage(data) {
		return table.Decode(name, data, &r.Problems)
	}
	q := dialog.Question{Key: dialog.Key{Choice: dialog.Encoding, Of: name}, File: name, Default: table.CodePages[0].Name, Text: "the file is not UTF-8. Which code page is it in?"}
	for _, page := range table.CodePages {
		q.Options = append(q.Options, dialog.Option{Value: page.Name, Label: page.Region + " (" + page.Name + ")"})
	}
	answer := r.Ask(q)
	for _, page := range table.CodePages {
		if page.Name == answer && r.Answer(q.Key) != "" {
			data, _ = page.NewDecoder().Bytes(data) // every byte has a letter
			r.Converted(name, "it is read as %s.", page.Name)
		}
	}
	return table.Decode(name, data, &r.Problems)
}

func fileNameOf(name string) string {
	return table.Key(strings.TrimSuffix(name, path.Ext(name))) + ".csv"
}

// takeByName reports whether it has dealt with the item.
func (r *Result) takeByName(it item, applies func(item) bool) bool {
	switch k := kindByName(it.name); {
	case fileNameOf(it.name) == AssumedFile:
		r.recallAssumptions(it)
	case k == nil || !applies(it):
		return false
	case it.hidden:
		r.LeftOut(it.file, "Unhide it if it belongs to the case.", "the sheet is hidden, so it is left out.")
	case k.file == profilesFile && !HasWeightedDays(it.text):
		s := series.Recognise(it.file, it.text)
		if s == nil && specOf(fileNameOf(it.name)) != nil {
			return r.take(it, k) // the study will say what is wrong
		} else if s == nil {
			return false
		}
		r.sources, r.texts[s] = append(r.sources, s), it.text
	case specOf(fileNameOf(it.name)) == nil && !k.fits(it.text):
		return false
	default:
		return r.take(it, k)
	}
	return true
}

// HasWeightedDays tells weighted days from measured series.
func HasWeightedDays(text []byte) bool {
	_, _, found := table.FindHeader(text, func(cell string) bool {
		return slices.Contains([]string{"daysperyear", "daysayear", "probability", "scenario", "weight"}, unit.Stem(cell)) || unit.Split(cell).Stem == "daysperyear"
	})
	return found > 0
}

func (r *Result) take(it item, k *kind) bool {
	first := r.sheets[k.file]
	if first != nil && k.generatorType == "" && k.file != loadsFile {
		if first.File == k.file && it.file == it.name { // as it was before other names were known
			r.LeftOut(it.file, "Remove one of the two.", "%s is there too, so this file has no effect.", first.File)
		} else {
			r.Fail(it.file, 0, "", "Remove one of the two.", "this and %s are both the table %s.", first.File, k.file)
		}
		return true
	}
	s := r.openSheet(it, k)
	if k.file == loadsFile || k.generatorType != "" {
		r.extras = append(r.extras, s)
	} else {
		r.sheets[k.file] = s
	}
	if it.file != k.file && specOf(fileNameOf(it.name)) == nil {
		r.Converted(it.file, "it is read as a table of %s.", strings.TrimSuffix(k.file, ".csv"))
	}
	return true
}

func (r *Result) takeByContent(it item) {
	if it.hidden {
		r.LeftOut(it.file, "Unhide it if it belongs to the case.", "the sheet is hidden, so it is left out.")
		return
	}
	s := series.Recognise(it.file, it.text)
	if s == nil || !s.Dated() {
		for _, file := range []string{linesFile, busesFile} {
			if k := kindByName(file); r.sheets[file] == nil && k.fits(it.text) {
				r.take(it, k)
				return
			}
		}
	}
	if s == nil || r.sheets[profilesFile] != nil {
		r.leaveOutFile(it.file)
		return
	}
	r.sources, r.texts[s] = append(r.sources, s), it.text
}

func (r *Result) leaveOutFile(file string) {
	if r.purpose != ForNetwork {
		r.LeftOut(file, table.Suggest(fileNameOf(path.Base(file)), study.TableNames(), "If it belongs to the case, give it a name from docs/format.md."),
			"no table has this name, and no series is taken from it, so it has no effect.")
	}
}

// takeNetwork adds the tables of a MATPOWER or pandapower file, where the user has none of their own.
func (r *Result) takeNetwork(name string, data []byte, all []string) {
	if own := r.sheets[busesFile]; own != nil {
		if own.isMade {
			r.Fail(name, 0, "", "Load one network at a time.", "%s are %d networks.", study.ListNames(all, 4), len(all))
		} else {
			r.LeftOut(name, "Remove one of the two.", "%s is there too, so this network has no effect.", own.File)
		}
		return
	}
	convert, problems := matpower.Tables, table.Problems{}
	if path.Ext(name) == ".json" {
		convert = pandapower.Tables
	} else if !r.IsFeeder() {
		convert = matpower.GridTables
	}
	tables := convert(name, data, &problems)
	for _, p := range problems {
		if p.Warning && strings.Contains(p.Message, "left out") {
			r.LeftOut(p.File, p.Remedy, "%s", p.Message)
		} else {
			r.Problems.Add(p)
		}
	}
	for _, file := range tables.Names() {
		made := r.openSheet(item{file: name, name: file, text: tables[file]}, kindByName(file))
		made.changed, made.isMade = true, true
		switch own := r.sheets[file]; {
		case file == settingsFile:
			r.networkSettings = made
		case len(made.Rows) == 0 && file != busesFile && file != linesFile:
		case own != nil:
			r.LeftOut(name, "Add them there if they matter.", "%s takes the place of its own %s.", own.File, strings.TrimSuffix(file, ".csv"))
		default:
			r.sheets[file] = made
		}
	}
}
