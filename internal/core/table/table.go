// Package table turns files, as people save them, into rows of text, and writes rows back as CSV.
// It knows nothing of what the tables mean. What is wrong with input is data: see Problem.
package table

import (
	"slices"
	"strings"
)

// Table is one file's header and rows, with cells trimmed.
type Table struct {
	File      string
	Columns   []string // as spelt in the file
	HeaderRow int
	Rows      []Row
	Mark      DecimalMark // before any cell has been observed
}

// Row is one record and its place in the file. It has a cell for each column.
type Row struct {
	Number int
	Cells  []string
}

// Key is the form in which column names and keywords are compared.
func Key(name string) string {
	return joiners.Replace(strings.ToLower(strings.TrimSpace(name)))
}

var joiners = strings.NewReplacer(" ", "_", "-", "_")

// Column returns the position of a column, whatever its letter case, or -1.
func (t *Table) Column(name string) int {
	key := Key(name)
	if i := slices.Index(t.Columns, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(t.Columns, func(column string) bool { return Key(column) == key })
}

// Read parses a CSV file. The header, and with it the delimiter, is the row that names most of the known columns.
// It returns nil if there is no such row.
func Read(name string, data []byte, known []string, problems *Problems) *Table {
	s := Open(name, data, known, problems)
	if s == nil {
		return nil
	}
	return s.Collect(problems)
}

// trimCells trims each cell and drops the empty ones at the row's end.
func trimCells(cells []string) []string {
	for i, cell := range cells {
		if cell != "" && (cell[0]-'0' > 9 || cell[len(cell)-1]-'0' > 9) { // most cells are numbers
			cells[i] = unguard(strings.TrimSpace(cell))
		}
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// isComment tells "# a remark" from a record whose name happens to be "#4".
func isComment(cells []string) bool {
	return strings.HasPrefix(cells[0], "# ") || len(cells) == 1 && strings.HasPrefix(cells[0], "#")
}

// Remove drops these columns, where the table has them.
func (t *Table) Remove(columns ...string) {
	for _, name := range columns {
		if i := t.Column(name); i >= 0 {
			t.Columns = slices.Delete(t.Columns, i, i+1)
			for k := range t.Rows {
				t.Rows[k].Cells = slices.Delete(t.Rows[k].Cells, i, i+1)
			}
		}
	}
}

// Cell returns a row's cell in a column, or "" if the table lacks the column.
func (t *Table) Cell(row Row, column string) string {
	if i := t.Column(column); i >= 0 {
		return row.Cells[i]
	}
	return ""
}

// Ensure returns the position of a column, which it adds if need be.
func (t *Table) Ensure(column string) int {
	if i := t.Column(column); i >= 0 {
		return i
	}
	t.Columns = append(t.Columns, column)
	for k := range t.Rows {
		t.Rows[k].Cells = append(t.Rows[k].Cells, "")
	}
	return len(t.Columns) - 1
}

// Append adds a row that no file has, given as pairs of a column and its cell.
func (t *Table) Append(pairs ...string) {
	t.Rows = append(t.Rows, Row{Cells: make([]string, len(t.Columns))})
	for i := 0; i < len(pairs); i += 2 {
		t.Set(len(t.Rows)-1, pairs[i], pairs[i+1])
	}
}

// Set changes a cell.
func (t *Table) Set(row int, column, cell string) {
	i := t.Ensure(column)
	t.Rows[row].Cells[i] = cell
}
