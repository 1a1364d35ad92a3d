// Package intake turns whatever people have into a case's tables: workbooks, other headers and units, networks from
// other programs, and series as they are published. It says what it converted, assumed or left out, and it asks
// wherever a file can be read in two ways. Tables that are in the format already pass through untouched.
package intake

import (
	"cmp"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/series"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Purpose is what the files are read for.
type Purpose int

// The purposes.
const (
	ForStudy   Purpose = iota
	ForNetwork         // series are not read
	ForImport          // series may come without a network
	ForPreview         // as for import, and Grid is always made
)

// Result is what became of the files.
type Result struct {
	dialog.Log
	// Series are those that the case needs or, with no network, those that the files have.
	Series []Series
	// Grid holds the measured series. It may be nil if they were in the format already.
	Grid *series.Grid
	// Loops are those that keep a feeder from being radial, and Opened the lines that were opened for it.
	Loops  []Loop
	Opened []string

	purpose   Purpose
	overrides []study.Override

	sheets          map[string]*sheet // by the format's file name
	extras          []*sheet          // tables of loads and of one type of generator, until they are added to the others
	networkSettings *sheet            // what a network file sets
	baseMVA         float64           // if the settings give one

	sources       []*series.Source
	texts         map[*series.Source][]byte
	actual        map[*candidate]bool // the columns that are known to be the real power of what follows them
	sizedBySeries []sizedBus
	measured      []byte // profiles.csv, if it is measured
	origin        string // the files that it is from
	verbatim      bool   // it is the user's own file

	assumed      *table.Table
	earlier      []assumption
	batterySites []string
}

const (
	busesFile, linesFile, settingsFile        = "buses.csv", "lines.csv", "settings.csv"
	generatorsFile, storageFile, profilesFile = "generators.csv", "storage.csv", "profiles.csv"
)

// Read takes files, folders and archives. The answers to its questions are among them, in dialog.File.
func Read(files table.Files, purpose Purpose, overrides ...study.Override) *Result {
	r := &Result{purpose: purpose, overrides: overrides, sheets: map[string]*sheet{}, texts: map[*series.Source][]byte{}, actual: map[*candidate]bool{}, assumed: &table.Table{}}
	files, r.Problems = Gather(files)
	r.Choices = dialog.ReadChoices(files[dialog.File], &r.Problems)
	for _, stage := range []func(){func() { r.sort(files) }, r.convertAll, r.completeNetwork, r.readSeries} {
		if !r.Blocked() {
			stage()
		}
	}
	if !r.Blocked() {
		r.repeatAssumptions()
		r.offerBattery()
		r.warnOfUnusedChoices()
	}
	return r
}

func (r *Result) warnOfUnusedChoices() {
	for _, key := range r.Unused() {
		if r.purpose != ForNetwork || key.Choice == dialog.Open {
			r.Warn(dialog.File, "", "Check its spelling.", "nothing asks for the answer %s, so it has no effect.", key.Flag(r.Choices[key]))
		}
	}
}

// Tables returns the case in the format.
func (r *Result) Tables() table.Files {
	files := r.tables(func(s *sheet) []byte { return s.compact() })
	if len(r.assumed.Rows) > 0 {
		files[AssumedFile] = r.assumed.Bytes()
	}
	return files
}

func (r *Result) tables(write func(*sheet) []byte) table.Files {
	files := table.Files{}
	for name, s := range r.sheets {
		if files[name] = s.text; s.changed {
			files[name] = write(s)
		}
	}
	if r.measured != nil {
		files[profilesFile] = r.measured
	}
	return files
}

// Findings returns the problems, with the open questions, and with warnings of what was assumed or left out.
func (r *Result) Findings() table.Problems {
	problems := slices.Clone(r.Problems)
	for _, q := range r.Questions {
		if q.Value() == "" {
			problems.Add(q.Problem())
		}
	}
	for _, n := range r.Notes {
		if n.Kind != dialog.Converted {
			problems.Add(table.Problem{File: n.File, Message: n.Text, Remedy: n.Remedy, Warning: true})
		}
	}
	return problems
}

// Check reads the tables as a study does, and gives each problem its place in the user's own files.
// The case is nil if anything stands in the way. Findings has what came before.
func (r *Result) Check() (*study.Case, table.Problems) {
	if r.Blocked() {
		return nil, nil
	}
	read := study.Read
	if r.purpose == ForNetwork || r.IsBare() {
		read = study.ReadNetwork
	}
	c, problems := read(r.tables((*sheet).inPlace), r.overrides...)
	if c != nil {
		problems = append(problems, doubts(c, r)...)
		if problems = append(problems, c.CheckSize()...); problems.Blocking() {
			c = nil
		}
	}
	for i := range problems {
		r.locate(&problems[i])
	}
	return c, append(problems, r.loopAdvice()...)
}

func (r *Result) locate(p *table.Problem) {
	s := r.sheets[p.File]
	switch {
	case s == nil && p.File == profilesFile && r.measured != nil:
		r.locateInSeries(p)
	case s == nil && p.File == profilesFile && p.Row == 0:
		p.Remedy = "Add it, or files of measured series. For a first plan, --assume all takes a standard load shape, tariff and battery."
	case s == nil:
	case s.isMade:
		if k := slices.IndexFunc(s.Rows, func(row table.Row) bool { return row.Number == p.Row }); k >= 0 && p.Row > 0 {
			p.Message = s.Columns[0] + " " + s.Rows[k].Cells[0] + ": " + p.Message
		}
		p.File, p.Row = s.File+", read as "+p.File, 0
	default:
		p.File, p.Column = s.File, cmp.Or(s.headers[p.Column], p.Column)
	}
}

// locateInSeries names a joined series' time, since its row is in no file of the user's.
func (r *Result) locateInSeries(p *table.Problem) {
	if p.File = r.origin; r.verbatim {
		return
	}
	if i := slices.IndexFunc(r.Series, func(s Series) bool { return table.Key(s.Name) == table.Key(p.Column) }); i >= 0 {
		p.File, p.Column = r.Series[i].File, r.Series[i].Column
	}
	if p.Row > 1 {
		if before, after, found := strings.Cut(p.Message, " from here to row "); found {
			p.Message = before + strings.TrimLeft(after, "0123456789")
		}
		p.Message, p.Row = "at "+r.Grid.Time(p.Row-2).Format("2006-01-02 15:04")+", "+p.Message, 0
	}
}

// setting returns a setting as it is written, or "".
func (r *Result) setting(key string) string {
	for _, o := range slices.Backward(r.overrides) {
		if table.Key(o.Key) == key {
			return strings.TrimSpace(o.Value)
		}
	}
	if s := r.sheets[settingsFile]; s != nil {
		for _, row := range s.Rows {
			if table.Key(s.Cell(row, "key")) == key {
				return s.Cell(row, "value")
			}
		}
	}
	return ""
}

// offerSetting sets what the user has left unset.
func (r *Result) offerSetting(key, value string) {
	if r.setting(key) != "" {
		return
	}
	s := r.own(settingsFile)
	s.Rows = slices.DeleteFunc(s.Rows, func(row table.Row) bool { return table.Key(s.Cell(row, "key")) == key })
	s.Append("key", key, "value", value)
}

// own returns a table to change, which is made if there is none.
func (r *Result) own(file string) *sheet {
	if r.sheets[file] == nil {
		r.sheets[file] = &sheet{Table: &table.Table{File: file}, kind: kindByName(file)}
	}
	s := r.sheets[file]
	s.changed = true
	return s
}

// IsFeeder reports whether the study is of a feeder, and not of data centres on a grid.
func (r *Result) IsFeeder() bool { return table.Key(r.setting("study")) != "datacenter" }
