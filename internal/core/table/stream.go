package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
)

// Stream is a table whose rows are read as they are needed, so that a long file is never held as cells.
type Stream struct {
	Table        // without Rows
	Title string // what stands above the header

	text, body []byte
	bodyRow    int // how many lines come before the body
	delimiter  rune
	header     []string // as in the file, to know it when it is repeated
}

// Delimiters are those that a file may have.
const Delimiters = ",;\t|"

const (
	// headerSearchRows is how far down a header may stand, below titles and notes.
	headerSearchRows = 100
	mostColumns      = 50_000
	// mostCollectedCells bounds a table that is held whole. Measured series are not.
	mostCollectedCells = 20_000_000
	// MostFaults is where the reading of a file stops that is wrong throughout.
	MostFaults = 5000
)

// Head returns a text's first lines.
func Head(text []byte, count int) (lines []string) {
	const longestLine = 2 << 20
	for line := range bytes.Lines(text) {
		if lines = append(lines, string(line[:min(len(line), longestLine)])); len(lines) == count {
			break
		}
	}
	return lines
}

// Split returns the trimmed cells of one line, or none if its quotation marks do not pair up.
func Split(line string, delimiter rune) []string {
	cells, err := newReader(strings.NewReader(line), delimiter).Read()
	if err != nil {
		return nil
	}
	return trimCells(cells)
}

// FindHeader returns the line, counted from 0, and the delimiter with the most known cells, and how many those are.
func FindHeader(text []byte, isKnown func(cell string) bool) (line int, delimiter rune, most int) {
	for i, text := range Head(text, headerSearchRows) {
		for _, candidate := range Delimiters {
			if candidate != ',' && !strings.ContainsRune(text, candidate) {
				continue
			}
			named := 0
			if cells := Split(text, candidate); len(cells) > 0 && !strings.HasPrefix(cells[0], "# ") {
				for _, cell := range cells {
					if cell != "" && cell[0]-'0' > 9 && isKnown(cell) {
						named++
					}
				}
			}
			if named > most {
				line, delimiter, most = i, candidate, named
			}
		}
	}
	return line, delimiter, most
}

// Open finds the header as Read does.
func Open(name string, data []byte, known []string, problems *Problems) *Stream {
	text, ok := Decode(name, data, problems)
	if !ok {
		return nil
	}
	line, delimiter, named := FindHeader(text, func(cell string) bool { return slices.Contains(known, Key(cell)) })
	if named == 0 {
		problems.Add(Problem{File: name, Row: 1, Message: "no row names the columns.",
			Remedy: fmt.Sprintf("Start the file with a header such as %q.", strings.Join(known[:min(4, len(known))], ","))})
		return nil
	}
	return NewStream(name, text, line, delimiter, nil, problems)
}

// NewStream starts at a line of a decoded text, counted from 0. That line is the header, unless columns are given.
// It returns nil if there are too many columns.
func NewStream(name string, text []byte, line int, delimiter rune, columns []string, problems *Problems) *Stream {
	s := &Stream{Table: Table{File: name, HeaderRow: line, Columns: columns}, text: text, body: text, bodyRow: line, delimiter: delimiter}
	for range line {
		_, s.body, _ = bytes.Cut(s.body, []byte("\n"))
	}
	s.Title = string(text[:len(text)-len(s.body)])
	if columns == nil {
		var header []byte
		header, s.body, _ = bytes.Cut(s.body, []byte("\n"))
		s.Columns, s.HeaderRow, s.bodyRow = Split(string(header), delimiter), line+1, line+1
	}
	if len(s.Columns) > mostColumns {
		problems.Add(Problem{File: name, Row: s.HeaderRow, Message: fmt.Sprintf("there are more than %d columns.", mostColumns), Remedy: "Remove those that the study does not use."})
		return nil
	}
	if s.header = slices.Clone(s.Columns); delimiter == ';' {
		s.Mark = DoubtfulPoint
	}
	seen := map[string]bool{}
	for _, column := range s.Columns {
		if column != "" && seen[Key(column)] {
			problems.Add(Problem{File: name, Row: s.HeaderRow, Column: column, Message: "two columns have this name.", Remedy: "Remove or rename one."})
		}
		seen[Key(column)] = true
	}
	return s
}

func newReader(text io.Reader, delimiter rune) *csv.Reader {
	reader := csv.NewReader(text)
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = delimiter, -1, true
	reader.TrimLeadingSpace = delimiter != '\t' // with tabs it would swallow empty cells
	return reader
}

// Delimiter is what stands between the cells.
func (s *Stream) Delimiter() rune { return s.delimiter }

// Lines is the most rows that there can be.
func (s *Stream) Lines() int { return bytes.Count(s.body, []byte("\n")) + 1 }

var plainBytes = func() (plain [256]bool) {
	for _, c := range "0123456789.,-+:TZeE \n" {
		plain[c] = true
	}
	return plain
}()

// Plain reports whether the rows hold only bare numbers and ISO times between commas, and so need no cleaning.
func (s *Stream) Plain() bool {
	for _, c := range s.body {
		if !plainBytes[c] {
			return false
		}
	}
	return s.delimiter == ','
}

// Verbatim returns the rows as they are, under the present Columns.
func (s *Stream) Verbatim() []byte {
	header := NewWriter(s.Columns...).Bytes()
	if bytes.Equal(header, s.text[:len(s.text)-len(s.body)]) {
		return s.text
	}
	return append(header, s.body...)
}

// records returns a function that gives each record and its line. Without quotation marks a line is simply split,
// which is faster.
func (s *Stream) records() func() (cells []string, line int, err error) {
	if bytes.IndexByte(s.body, '"') >= 0 {
		reader := newReader(bytes.NewReader(s.body), s.delimiter)
		return func() (cells []string, line int, err error) {
			if cells, err = reader.Read(); err == nil {
				line, _ = reader.FieldPos(0)
			}
			return cells, line, err
		}
	}
	rest, line, delimiter := s.body, 0, byte(s.delimiter)
	var cells []string
	return func() ([]string, int, error) {
		if len(rest) == 0 {
			return nil, 0, io.EOF
		}
		record, after, _ := bytes.Cut(rest, []byte("\n"))
		text, found, start := string(record), cells[:0], 0
		for i := range len(text) {
			if text[i] == delimiter {
				found, start = append(found, text[start:i]), i+1
			}
		}
		rest, cells, line = after, append(found, text[start:]), line+1
		return cells, line, nil
	}
}

// All goes through the rows, without empty ones, comments and repeats of the header. A row's cells last until the next.
func (s *Stream) All(problems *Problems) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		next, before := s.records(), len(*problems)
		padded := make([]string, len(s.header))
		for len(*problems)-before < MostFaults {
			cells, line, err := next()
			if err == io.EOF {
				return
			}
			if fault, isParse := errors.AsType[*csv.ParseError](err); isParse {
				problems.Add(Problem{File: s.File, Row: s.bodyRow + fault.StartLine, Message: "a quotation mark does not open or close a cell.",
					Remedy: `Put the whole cell in quotation marks, and write a mark inside it twice, as "".`})
				continue
			}
			isRemark := isComment(cells) // before a guard is taken off
			switch cells = trimCells(cells); {
			case len(cells) == 0, isRemark, len(cells) == 1 && isComment(cells), slices.Equal(cells, s.header):
			case len(cells) > len(padded):
				problems.Add(Problem{File: s.File, Row: s.bodyRow + line,
					Message: fmt.Sprintf("the row has %d cells, but the header names %d columns.", len(cells), len(padded)),
					Remedy:  "Name every column, and put a cell that holds a comma in quotation marks."})
			default:
				if len(cells) < len(padded) {
					clear(padded[copy(padded, cells):])
					cells = padded
				}
				if !yield(Row{Number: s.bodyRow + line, Cells: cells}) {
					return
				}
			}
		}
		problems.Add(Problem{File: s.File, Message: "so much is wrong that the rest of the file was not read.", Remedy: "Mend the rows above, and load the file again."})
	}
}

// Collect reads all rows.
func (s *Stream) Collect(problems *Problems) *Table {
	t := s.Table
	for row := range s.All(problems) {
		if len(t.Rows)*(len(t.Columns)+2) > mostCollectedCells {
			problems.Add(Problem{File: s.File, Row: row.Number, Message: fmt.Sprintf("the table has more than %d million cells.", mostCollectedCells/1_000_000),
				Remedy: "Remove rows or columns. Long series belong in a file with a time column."})
			break
		}
		t.Rows = append(t.Rows, Row{Number: row.Number, Cells: slices.Clone(row.Cells)})
	}
	return &t
}
