package web

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/parts"
)

// editor is which table is being edited, and from which row it is shown.
type editor struct {
	file  string
	first int
	used  bool // a cell of it has been changed
}

const rowsShown = 25

// sheet is one of the case's files, open for editing.
type sheet struct {
	*table.Table
	kind    study.Sheet
	refusal table.Problems // why it cannot be edited without loss
}

func sheetNamed(file string) study.Sheet {
	if i := slices.IndexFunc(study.Sheets, func(s *study.Sheet) bool { return s.File == file }); i >= 0 {
		return *study.Sheets[i]
	}
	return study.Sheet{File: file}
}

// tables returns the case as CSV files: the user's own or, if those are in another format, what was made of them.
func (in *input) tables() table.Files {
	if in.c != nil && slices.ContainsFunc(in.files.Names(), func(name string) bool { return path.Ext(name) != ".csv" }) {
		return in.editable()
	}
	return in.files
}

func (in *input) tableNames() (names []string) {
	files := in.tables()
	for _, s := range study.Sheets {
		if files[s.File] != nil && !slices.Contains(names, s.File) {
			names = append(names, s.File)
		}
	}
	return names
}

// readSheet returns a file as a table of the caller's own. One that the case lacks has its required columns and no rows.
func (in *input) readSheet(file string) *sheet {
	s, known := &sheet{kind: sheetNamed(file), Table: &table.Table{File: file}}, []string{"time"}
	for _, f := range s.kind.Fields {
		if known = append(known, f.Name); f.Required {
			s.Columns = append(s.Columns, f.Name)
		}
	}
	if data := in.tables()[file]; len(data) > 0 {
		var problems table.Problems
		if t := table.Read(file, data, known, &problems); problems.Blocking() {
			s.refusal = problems
		} else {
			s.Table = t
		}
	}
	return s
}

// shownSheet is read once, since a year of measurements is long.
func (a *App) shownSheet() *sheet {
	names := a.input.tableNames()
	if !slices.Contains(names, a.editor.file) {
		a.editor = editor{file: append(names, study.Sheets[0].File)[0]}
	}
	if a.input.shown == nil || a.input.shown.File != a.editor.file {
		a.input.shown = a.input.readSheet(a.editor.file)
	}
	a.editor.first = max(0, min(a.editor.first, len(a.input.shown.Rows)-1)) / rowsShown * rowsShown
	return a.input.shown
}

// bytes keeps the semicolons of a file that has them, since they say how its numbers are read.
func (s *sheet) bytes() []byte {
	clean := s.Bytes()
	if s.Mark != table.DoubtfulPoint {
		return clean
	}
	reader := csv.NewReader(bytes.NewReader(clean))
	reader.FieldsPerRecord = -1
	records, _ := reader.ReadAll() // it has just been written
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	w.Comma = ';'
	_ = w.WriteAll(records)
	return out.Bytes()
}

// change edits one file, and reports whether it could.
func (a *App) change(file string, edit func(*sheet)) bool {
	s := a.input.readSheet(file)
	if s.refusal != nil {
		a.complain(file + " cannot be edited here until it can be read: " + s.refusal.String())
		return false
	}
	edit(s)
	files := maps.Clone(a.input.tables())
	files[file] = s.bytes()
	a.edit(a.input.withFiles(files, a.input.overrides))
	return true
}

func cellName(row, column int) string { return fmt.Sprintf("cell-%d-%d", row, column) }

// put writes a block of cells from a named one rightwards and downwards. Rows are added as needed.
func (a *App) put(cell string, block [][]string) {
	var row, column int
	s := a.shownSheet()
	if _, err := fmt.Sscanf(cell, "cell-%d-%d", &row, &column); err != nil || row < 0 || column < 0 {
		return
	}
	if widest := len(slices.MaxFunc(block, func(a, b []string) int { return len(a) - len(b) })); column+widest > len(s.Columns) {
		a.complain(fmt.Sprintf("That is %s wide, and there is room for %d from here. Add columns first, or copy the header too: that replaces the whole table.",
			study.Count(widest, "column", "columns"), len(s.Columns)-column))
		return
	}
	a.editor.used = true
	a.change(s.File, func(s *sheet) {
		row = min(row, len(s.Rows))
		for i, cells := range block {
			if row+i == len(s.Rows) {
				s.Append()
			}
			for k, text := range cells {
				s.Rows[row+i].Cells[column+k] = strings.TrimSpace(text)
			}
		}
	})
}

// paste takes cells as a spreadsheet copies them. With their header, they replace the table.
func (a *App) paste(cell, text string) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = '\t', -1, true
	block, _ := reader.ReadAll() // lazy quotes leave nothing to refuse
	if len(block) == 0 {
		return
	}
	s, named := a.shownSheet(), 0
	for _, heading := range block[0] {
		if s.field(heading) != nil || s.Column(heading) >= 0 {
			named++
		}
	}
	if named < 2 || 2*named <= len(block[0]) {
		a.put(cell, block)
		return
	}
	w, files := table.NewWriter(block[0]...), maps.Clone(a.input.tables())
	for _, row := range block[1:] {
		w.Row(row...)
	}
	files[s.File] = w.Bytes()
	a.edit(a.input.withFiles(files, a.input.overrides))
	a.notice = notice{text: fmt.Sprintf("%s now holds the %s that you pasted.", s.File, study.Count(len(block)-1, "row", "rows")), label: "Undo that", action: "undo"}
}

func (a *App) removeRow(row int) {
	if s := a.shownSheet(); row >= 0 && row < len(s.Rows) {
		a.change(s.File, func(s *sheet) { s.Rows = slices.Delete(s.Rows, row, row+1) })
	}
}

func (a *App) addColumn(name string) {
	if name = strings.TrimSpace(name); name != "" {
		a.change(a.shownSheet().File, func(s *sheet) { s.Ensure(name) })
	}
}

// openTable shows a table, which it adds to the case if need be, at the row that a spreadsheet would give this number.
func (a *App) openTable(file, number string) {
	if sheetNamed(file).Fields == nil || a.input.tables()[file] == nil && !a.change(file, func(*sheet) {}) {
		return
	}
	a.tab, a.editor = tablesTab, editor{file: file}
	a.editor.first = slices.IndexFunc(a.shownSheet().Rows, func(row table.Row) bool { return strconv.Itoa(row.Number) == number })
}

func (s *sheet) field(column string) *study.Field {
	if i := slices.IndexFunc(s.kind.Fields, func(f study.Field) bool { return f.Name == table.Key(column) }); i >= 0 {
		return &s.kind.Fields[i]
	}
	return nil
}

func (s *sheet) unusedColumns() (fields []study.Field) {
	return slices.DeleteFunc(slices.Clone(s.kind.Fields), func(f study.Field) bool { return s.Column(f.Name) >= 0 })
}

func (a *App) absentTables() []parts.Option {
	options, present := []parts.Option{{Label: "Choose…", Chosen: true}}, a.input.tableNames()
	for _, s := range study.Sheets {
		if !slices.Contains(present, s.File) {
			options, present = append(options, parts.Option{Value: s.File, Label: s.File}), append(present, s.File)
		}
	}
	return options
}
