package dialog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gridwright/internal/core/table"
)

// Kind is what a note reports.
type Kind string

// What is assumed or left out is also a warning wherever the files are used.
const (
	Converted Kind = "Converted"
	Assumed   Kind = "Assumed"
	LeftOut   Kind = "Left out"
)

// Note is one thing that was done to a file.
type Note struct {
	Kind               Kind
	File, Text, Remedy string
}

// Option is one answer, and what it means.
type Option struct{ Value, Label string }

// Question is a point at which the files can be read in more than one way.
type Question struct {
	Key
	File    string
	Row     int
	Text    string
	Options []Option // none if the answer is a number above 0
	// Default holds until there is an answer. With none, the files cannot be used until then.
	Default string
	Answer  string
}

// Value is the answer that holds, or "".
func (q Question) Value() string { return cmp.Or(q.Answer, q.Default) }

// Problem puts an open question for the command line.
func (q Question) Problem() table.Problem {
	const mostShown = 8
	var flags []string
	for _, o := range q.Options[:min(len(q.Options), mostShown)] {
		flags = append(flags, q.Flag(o.Value))
	}
	if len(q.Options) > mostShown {
		flags = append(flags, fmt.Sprintf("one of %d more", len(q.Options)-mostShown))
	}
	if flags == nil {
		flags = []string{q.Flag("NUMBER")}
	}
	return table.Problem{File: q.File, Row: q.Row, Message: q.Text, Remedy: "Answer with " + strings.Join(flags, " or ") + "."}
}

// Log collects all that one reading has to say.
type Log struct {
	Choices   Choices
	Problems  table.Problems // without the open questions
	Questions []Question
	Notes     []Note

	used map[Key]bool
}

// Chosen returns the answer for this very key, whatever the letter case of its Of.
func (l *Log) Chosen(key Key) string {
	if l.used == nil {
		l.used = map[Key]bool{}
	}
	if _, exact := l.Choices[key]; !exact {
		for given := range l.Choices {
			if given.Choice == key.Choice && key.Choice != Open && strings.EqualFold(given.Of, key.Of) {
				key = given
			}
		}
	}
	l.used[key] = true
	return l.Choices[key]
}

// Answer also takes the answer that was given for all.
func (l *Log) Answer(key Key) string { return cmp.Or(l.Chosen(key), l.Chosen(Key{Choice: key.Choice})) }

// Ask records a question, and returns the answer that holds. That is "" while it is open.
func (l *Log) Ask(q Question) string {
	if i := slices.IndexFunc(l.Questions, func(asked Question) bool { return asked.Key == q.Key }); i >= 0 {
		return l.Questions[i].Value()
	}
	given := cmp.Or(q.Answer, l.Answer(q.Key))
	q.Answer = ""
	if i := slices.IndexFunc(q.Options, func(o Option) bool { return table.Key(o.Value) == table.Key(given) }); i >= 0 {
		q.Answer = q.Options[i].Value
	} else if v, err := table.UnknownMark.Parse(given); q.Options == nil && err == nil && v > 0 && v < 1e7 {
		q.Answer = table.Number(v)
	} else if given != "" {
		q.Text, q.Default = fmt.Sprintf("%q is no answer to this: %s", given, q.Text), ""
	}
	l.Questions = append(l.Questions, q)
	return q.Value()
}

// AskNumber asks for a number above 0, and returns 0 while the question is open.
func (l *Log) AskNumber(q Question) float64 {
	v, _ := table.DecimalPoint.Parse(l.Ask(q))
	return v
}

// mark asks for a file's decimal mark, given a cell that reads in two ways.
func (l *Log) mark(file string, row int, cell, otherwise string) (mark table.DecimalMark, settled bool) {
	point, _ := table.DecimalPoint.Parse(cell)
	comma, _ := table.DecimalComma.Parse(cell)
	answer := l.Ask(Question{Key: Key{Decimal, file}, File: file, Row: row, Default: otherwise,
		Text: fmt.Sprintf("%q could be %s or %s, and no other number in the file settles it.", cell, table.Number(min(point, comma)), table.Number(max(point, comma))),
		Options: []Option{{"point", fmt.Sprintf("Decimal point: %s is %s", cell, table.Number(point))},
			{"comma", fmt.Sprintf("Decimal comma: %s is %s", cell, table.Number(comma))}}})
	if answer == "comma" {
		return table.DecimalComma, true
	}
	return table.DecimalPoint, answer != ""
}

// Converted notes a change of form that keeps the meaning.
func (l *Log) Converted(file, format string, arguments ...any) {
	l.note(Note{Converted, file, fmt.Sprintf(format, arguments...), ""})
}

// Assumed notes something that the files do not say.
func (l *Log) Assumed(file, remedy, format string, arguments ...any) {
	l.note(Note{Assumed, file, fmt.Sprintf(format, arguments...), remedy})
}

// LeftOut notes something in the files that the case does not have.
func (l *Log) LeftOut(file, remedy, format string, arguments ...any) {
	l.note(Note{LeftOut, file, fmt.Sprintf(format, arguments...), remedy})
}

func (l *Log) note(n Note) {
	if !slices.Contains(l.Notes[max(len(l.Notes)-100, 0):], n) {
		l.Notes = append(l.Notes, n)
	}
}

// Fail records a problem that no answer can mend.
func (l *Log) Fail(file string, row int, column, remedy, format string, arguments ...any) {
	l.Problems.Add(table.Problem{File: file, Row: row, Column: column, Message: fmt.Sprintf(format, arguments...), Remedy: remedy})
}

// Warn records something that looks wrong, but is taken as it is.
func (l *Log) Warn(file, column, remedy, format string, arguments ...any) {
	l.Problems.Add(table.Problem{File: file, Column: column, Message: fmt.Sprintf(format, arguments...), Remedy: remedy, Warning: true})
}

// Blocked reports whether a problem or an open question stands in the way.
func (l *Log) Blocked() bool {
	return l.Problems.Blocking() || slices.ContainsFunc(l.Questions, func(q Question) bool { return q.Value() == "" })
}

// Unused lists the answers for a named file, column, series or line that no reader asked for.
func (l *Log) Unused() []Key {
	return slices.DeleteFunc(l.Choices.Keys(), func(key Key) bool { return key.Of == "" || l.used[key] })
}
