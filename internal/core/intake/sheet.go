package intake

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/series"
	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// sheet is one of the format's tables on its way there. Its File is the user's.
type sheet struct {
	*table.Table
	*kind
	text    []byte            // as it came
	changed bool              // so text no longer serves
	isMade  bool              // from a network file, so that its rows are nowhere
	headers map[string]string // the user's, by the format's
	title   string
	faults  table.Problems // of its rows; the study finds them itself in a text that is unchanged

	delimiter rune
	numbers   dialog.Numbers
	pending   []conversion
	stream    *table.Stream // while the rows are unread
}

func (r *Result) openSheet(it item, k *kind) *sheet {
	s := &sheet{Table: &table.Table{File: it.file}, kind: k, text: it.text, headers: map[string]string{}}
	line, delimiter, found := k.findHeader(it.text)
	if !found {
		return s
	}
	if s.stream = table.NewStream(it.file, it.text, line, delimiter, nil, &s.faults); s.stream == nil {
		return s
	}
	s.Table, s.title, s.delimiter = &s.stream.Table, s.stream.Title, delimiter
	if k.file != profilesFile || !s.isTidy() {
		s.readRows()
	}
	return s
}

// isTidy reports whether a table, which may be long, has nothing that calls for a look at its cells.
func (s *sheet) isTidy() bool {
	text := bytes.TrimSpace(s.text)
	last := table.Split(string(text[bytes.LastIndexByte(text, '\n')+1:]), ',')
	head := table.Head(s.text, s.HeaderRow+1)
	return s.delimiter == ',' && len(last) == len(s.Columns) && !slices.Contains(last, "") && !series.IsUnitRow(table.Split(head[len(head)-1], ',')) &&
		!slices.ContainsFunc([]string{`"`, "%", "(", "[", ":", "$", "€", "£"}, func(sign string) bool { return bytes.Contains(text, []byte(sign)) }) &&
		s.Column("days_per_year") >= 0 && s.Column("price") >= 0
}

func (s *sheet) readRows() {
	if s.stream != nil {
		s.Table, s.stream = s.stream.Collect(&s.faults), nil
	}
}

func (s *sheet) compact() []byte { return s.Bytes() }

// inPlace keeps each row on its line, so that the study's messages count rows as the user's file does.
func (s *sheet) inPlace() []byte {
	w := table.NewWriter(s.Columns...)
	line := 1
	for k := range s.Rows {
		row := &s.Rows[k]
		for line++; line < row.Number; line++ {
			w.Row()
		}
		row.Number = line
		w.Row(row.Cells...)
		for _, cell := range row.Cells {
			line += strings.Count(cell, "\n")
		}
	}
	return w.Bytes()
}

// number reads a cell of a numeric column, and is 0 if that is empty or wrong.
func (s *sheet) number(row table.Row, column string) float64 {
	v, _ := cmp.Or(s.numbers.Mark, table.DecimalPoint).Parse(s.Cell(row, column))
	return v
}

func (r *Result) convertAll() {
	all := slices.Clone(r.extras)
	for _, name := range study.TableNames() {
		if s := r.sheets[name]; s != nil {
			all = append(all, s)
		}
	}
	for _, s := range all {
		if s.Columns != nil && s.stream == nil && !s.isMade {
			r.convert(s)
		}
	}
	if s := r.networkSettings; s != nil {
		for _, row := range s.Rows {
			r.offerSetting(row.Cells[0], row.Cells[1])
		}
	}
	for _, s := range all {
		if s.changed {
			r.Problems = append(r.Problems, s.faults...)
			s.faults = nil
		}
	}
}

func (r *Result) convert(s *sheet) {
	if len(s.Rows) > 0 && series.IsUnitRow(s.Rows[0].Cells) && s.file != settingsFile {
		s.Columns, s.Rows, s.changed = series.WithUnits(s.Columns, s.Rows[0].Cells), s.Rows[1:], true
	}
	columns := r.matchColumns(s)
	r.dropFooter(s)
	if s.file == settingsFile {
		r.convertSettings(s)
		return
	}
	s.numbers.Mark = s.Mark
	for _, c := range columns {
		for k := 0; k < len(s.Rows) && c.isNumeric(); k++ {
			number, _ := unit.InCell(s.Rows[k].Cells[c.column])
			s.numbers.Observe(s.Rows[k].Number, number)
		}
	}
	asked, settled := s.numbers.Settle(&r.Log, s.File, s.delimiter)
	if s.changed = s.changed || asked; !settled {
		return
	}
	for _, c := range columns {
		r.convertCells(s, c)
	}
	r.nameRows(s)
}

var totalWords = regexp.MustCompile(`(?i)^(grand )?(totals?|sum|summe|gesamt|average|mean)\b`)

// dropFooter takes off the last rows where they lack a required cell, and are a sentence or a total.
func (r *Result) dropFooter(s *sheet) {
	for len(s.Rows) > 1 {
		row := s.Rows[len(s.Rows)-1]
		filled := slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" })
		lacks := slices.ContainsFunc(s.spec.Fields, func(f study.Field) bool { return f.Required && s.Column(f.Name) >= 0 && s.Cell(row, f.Name) == "" })
		isSentence := len(filled) == 1 && len(strings.Fields(filled[0])) > 1 && (strings.Contains(filled[0], ":") || len(strings.Fields(filled[0])) > 2)
		if len(filled) == 0 || !(isSentence && lacks || totalWords.MatchString(filled[0]) && (lacks || s.endsWithSums())) {
			return
		}
		s.Rows, s.changed = s.Rows[:len(s.Rows)-1], true
		r.LeftOut(s.File, "If it is a row of the table, fill in its cells.", "row %d, %q, is taken as a footer.", row.Number, filled[0])
	}
}

// endsWithSums reports whether some cell of the last row is the sum of several above it.
func (s *sheet) endsWithSums() bool {
	last := len(s.Rows) - 1
	for i := range s.Columns {
		sum, terms := 0.0, 0
		for _, row := range s.Rows[:last] {
			if v, _ := table.DecimalPoint.Parse(row.Cells[i]); v != 0 {
				sum, terms = sum+v, terms+1
			}
		}
		if total, _ := table.DecimalPoint.Parse(s.Rows[last].Cells[i]); terms > 1 && math.Abs(total-sum) <= 1e-6*math.Abs(sum) {
			return true
		}
	}
	return false
}

// nameRows names lines, generators and batteries where the table does not.
func (r *Result) nameRows(s *sheet) {
	column := s.spec.Fields[0].Name
	if !slices.Contains([]string{linesFile, generatorsFile, storageFile}, s.file) || s.Column(column) >= 0 || s.Column("from") < 0 && s.Column("bus") < 0 ||
		slices.ContainsFunc(s.Columns, func(header string) bool { return table.Nearest(header, []string{column}) != "" }) {
		return
	}
	taken := map[string]int{}
	for k, row := range s.Rows {
		name := cmp.Or(s.generatorType, column) + " " + s.Cell(row, "bus")
		if s.file == linesFile {
			name = "L" + s.Cell(row, "from") + "-" + s.Cell(row, "to")
		}
		if taken[name]++; taken[name] > 1 {
			name += fmt.Sprintf("_%d", taken[name])
		}
		s.Set(k, column, name)
	}
	s.changed = true
	r.Converted(s.File, "the rows have no names, so they are named after their buses.")
}
