package study

import (
	"slices"

	"gridwright/internal/core/table"
)

// StorageFile is the table of batteries.
const StorageFile = "storage.csv"

// Editor changes the cells of one of a case's clean tables.
type Editor struct {
	*table.Table
	Sheet *Sheet
}

// Edit opens a table of a case's Files. One that the case lacks starts empty. It returns nil if the format has no such table.
func Edit(clean table.Files, file string) *Editor {
	i := slices.IndexFunc(Sheets, func(s *Sheet) bool { return s.File == file })
	if i < 0 {
		return nil
	}
	e := &Editor{Table: &table.Table{File: file}, Sheet: Sheets[i]}
	if data, present := clean[file]; present {
		if t := table.Read(file, data, append(e.Sheet.names(), timeField.Name), new(table.Problems)); t != nil {
			e.Table = t
		}
	}
	return e
}

// Field returns a column's description, and false if the format has no such column.
func (e *Editor) Field(column string) (Field, bool) {
	if i := e.Sheet.index(table.Key(column)); i >= 0 {
		return e.Sheet.Fields[i], true
	}
	return Field{}, false
}

// Get returns a cell or, if that is empty, its column's default.
func (e *Editor) Get(row int, column string) string {
	if i := e.Column(column); i >= 0 && e.Rows[row].Cells[i] != "" {
		return e.Rows[row].Cells[i]
	}
	field, _ := e.Field(column)
	return field.Default
}

// Name returns what a row is called.
func (e *Editor) Name(row int) string { return e.Get(row, e.Sheet.Fields[0].Name) }

// Find returns the first row of this name, or -1.
func (e *Editor) Find(name string) int {
	for row := range e.Rows {
		if e.Name(row) == name {
			return row
		}
	}
	return -1
}

// Set writes a cell, and adds its column if the table lacks it.
func (e *Editor) Set(row int, column, value string) {
	if e.Column(column) < 0 {
		e.Columns = append(e.Columns, column)
		for k := range e.Rows {
			e.Rows[k].Cells = append(e.Rows[k].Cells, "")
		}
	}
	e.Rows[row].Cells[e.Column(column)] = value
}

// Clear restores the defaults of these cells.
func (e *Editor) Clear(row int, columns ...string) {
	for _, column := range columns {
		if i := e.Column(column); i >= 0 {
			e.Rows[row].Cells[i] = ""
		}
	}
}

// Append adds a copy of a row, or for -1 an empty one, and returns its place.
func (e *Editor) Append(like int) int {
	cells := make([]string, len(e.Columns))
	if like >= 0 {
		copy(cells, e.Rows[like].Cells)
	}
	e.Rows = append(e.Rows, table.Row{Cells: cells})
	return len(e.Rows) - 1
}
