package web

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// gridColumn is how a column of the editor is shown.
type gridColumn struct {
	name, unit, help, empty string
	choices                 []string
	letters                 int
	numeric                 bool
}

func (s *sheet) columns(rows []table.Row) []gridColumn {
	columns := make([]gridColumn, len(s.Columns))
	for i, name := range s.Columns {
		c := gridColumn{name: name, letters: 4, numeric: table.Key(name) != "time"}
		if f := s.field(name); f != nil {
			c.unit, c.help, c.empty, c.choices = f.Unit, setting{Field: *f}.help(), f.Default, f.Choices
			c.numeric = f.Kind != study.Text && f.Kind != study.Choice
		}
		for _, row := range rows {
			c.letters = min(max(c.letters, len([]rune(cmp.Or(row.Cells[i], c.empty)))), 32)
		}
		columns[i] = c
	}
	return columns
}

// faultAt says what is wrong with a cell, or "".
func (in *input) faultAt(file string, row table.Row, column string) string {
	for _, p := range in.problems {
		if !p.Warning && p.File == file && p.Row == row.Number && table.Key(p.Column) == table.Key(column) {
			return p.Message + " " + p.Remedy
		}
	}
	return ""
}

func cellLabel(column string, row table.Row) string {
	if row.Number < 0 {
		return column + ", new row"
	}
	return fmt.Sprintf("%s, row %d", column, row.Number)
}

var markdownLink = regexp.MustCompile(`\[([^]]*)\]\([^)]*\)`)

// plainHelp takes the marks out of help that is also written into the docs.
func plainHelp(help string) string {
	return strings.ReplaceAll(markdownLink.ReplaceAllString(help, "$1"), "`", "")
}
