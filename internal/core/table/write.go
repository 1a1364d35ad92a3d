package table

import (
	"bytes"
	"encoding/csv"
	"strconv"
	"strings"
)

// Writer builds a CSV file in memory.
type Writer struct {
	out     bytes.Buffer
	records *csv.Writer
	guarded []string
}

// NewWriter starts a file with this header.
func NewWriter(columns ...string) *Writer {
	w := &Writer{}
	w.records = csv.NewWriter(&w.out)
	w.Row(columns...)
	return w
}

// Row adds a record. Text that a spreadsheet would run as a formula gets a leading apostrophe, which Read removes.
func (w *Writer) Row(cells ...string) {
	w.guarded = w.guarded[:0]
	for _, cell := range cells {
		if needsGuard(cell) {
			cell = "'" + cell
		}
		w.guarded = append(w.guarded, cell)
	}
	_ = w.records.Write(w.guarded) // writing to memory cannot fail
}

// Bytes returns the file.
func (w *Writer) Bytes() []byte {
	w.records.Flush()
	return w.out.Bytes()
}

// Bytes returns the table as clean CSV.
func (t *Table) Bytes() []byte {
	w := NewWriter(t.Columns...)
	for _, row := range t.Rows {
		w.Row(row.Cells...)
	}
	return w.Bytes()
}

// needsGuard also holds for a name such as "# 4", which would read back as a comment.
func needsGuard(cell string) bool {
	return looksLikeFormula(cell) || strings.HasPrefix(strings.TrimLeft(cell, "'"), "# ")
}

func looksLikeFormula(cell string) bool {
	if cell == "" || cell[0]-'0' <= 9 {
		return false
	}
	bare := strings.TrimLeft(cell, "' \t\r\n")
	if bare == "" || !strings.Contains("=+-@", bare[:1]) {
		return false
	}
	_, err := finite(strconv.ParseFloat(bare, 64))
	return err != nil
}

func unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && needsGuard(cell) {
		return cell[1:]
	}
	return cell
}
