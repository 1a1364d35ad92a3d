// Package table turns files, as people save them, into rows of text, and writes rows back as CSV.
// It knows nothing of what the tables mean. What is wrong with input is data: see Problem.
package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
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
	return slices.IndexFunc(t.Columns, func(column string) bool { return Key(column) == key })
}

// headerSearchRows is how far down a header may stand, below titles and notes.
const headerSearchRows = 30

// Read parses a CSV file. The header, and with it the delimiter, is the row that names most of the known columns.
// It returns nil if there is no such row.
func Read(name string, data []byte, known []string, problems *Problems) *Table {
	text, ok := Text(name, data, problems)
	if !ok {
		return nil
	}
	lines := strings.SplitAfterN(text, "\n", headerSearchRows+1)
	headerRow, delimiter := findHeader(lines[:min(len(lines), headerSearchRows)], known)
	if headerRow < 0 {
		problems.Add(Problem{File: name, Row: 1, Message: "no row names the columns.",
			Remedy: fmt.Sprintf("Start the file with a header such as %q.", strings.Join(known[:min(4, len(known))], ","))})
		return nil
	}
	t := &Table{File: name, HeaderRow: headerRow + 1}
	if delimiter == ';' {
		t.Mark = DoubtfulPoint
	}
	reader := newReader(strings.Join(lines[headerRow:], ""), delimiter)
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			return t
		}
		if fault, isParse := errors.AsType[*csv.ParseError](err); isParse {
			problems.Add(Problem{File: name, Row: headerRow + fault.StartLine, Message: "a quotation mark does not open or close a cell.",
				Remedy: `Put the whole cell in quotation marks, and write a mark inside it twice, as "".`})
			if t.Columns == nil {
				return nil
			}
			continue
		}
		line, _ := reader.FieldPos(0)
		t.add(Row{Number: headerRow + line, Cells: trimCells(cells)}, problems)
	}
}

func newReader(text string, delimiter rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord = delimiter, -1
	reader.TrimLeadingSpace = delimiter != '\t' // with tabs it would swallow empty cells
	return reader
}

func findHeader(lines, known []string) (row int, delimiter rune) {
	row, most := -1, 0
	for i, line := range lines {
		for _, candidate := range ",;\t|" {
			cells, _ := newReader(line, candidate).Read() // a line that does not parse is no header
			named := 0
			for _, cell := range cells {
				if slices.Contains(known, Key(cell)) {
					named++
				}
			}
			if named > most {
				row, delimiter, most = i, candidate, named
			}
		}
	}
	return row, delimiter
}

// trimCells trims each cell and drops the empty ones at the row's end.
func trimCells(cells []string) []string {
	for i, cell := range cells {
		cells[i] = unguard(strings.TrimSpace(cell))
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func (t *Table) add(row Row, problems *Problems) {
	switch {
	case t.Columns == nil:
		t.Columns = row.Cells
		for i, column := range t.Columns {
			if column != "" && t.Column(column) != i {
				problems.Add(Problem{File: t.File, Row: row.Number, Column: column, Message: "two columns have this name.",
					Remedy: "Remove or rename one."})
			}
		}
	case len(row.Cells) == 0, isComment(row.Cells), slices.Equal(row.Cells, t.Columns):
	case len(row.Cells) > len(t.Columns):
		problems.Add(Problem{File: t.File, Row: row.Number,
			Message: fmt.Sprintf("the row has %d cells, but the header names %d columns.", len(row.Cells), len(t.Columns)),
			Remedy:  "Name every column, and put a cell that holds a comma in quotation marks."})
	default:
		row.Cells = append(row.Cells, make([]string, len(t.Columns)-len(row.Cells))...)
		t.Rows = append(t.Rows, row)
	}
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
