package study

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/table"
)

// Kind is the sort of value that a field holds.
type Kind int

// The kinds of field.
const (
	Text Kind = iota
	Number
	Whole
	Choice
	Numbers // one number, or several with spaces between
)

// Field describes one column or setting. Reading, checking, the page's form and the format's doc all follow it.
type Field struct {
	Name     string
	Kind     Kind
	Label    string // settings only
	Group    string // settings only
	Unit     string
	Default  string // as it would be written in a cell
	Unset    string // with no Default: what an empty cell means
	Required bool
	Range    Range
	Choices  []string // of a Choice; or the words that a number may be instead
	Help     string

	mayBeEmpty bool // the column is required, but not each cell
}

// Range is the values that a number may take.
type Range struct {
	Min, Max float64
	OpenMin  bool // Min itself is not allowed
}

// huge is beyond any real quantity, and keeps products of inputs within the solver's reach.
const huge = 1e12

var (
	anyValue    = Range{Min: -huge, Max: huge}
	notNegative = Range{Max: huge}
	positive    = Range{Max: huge, OpenMin: true}
	share       = Range{Max: 1}
	efficiency  = Range{Max: 1, OpenMin: true}
	yearlyRate  = Range{Min: -0.5, Max: 1}
	voltage     = Range{Min: 0.5, Max: 1.5}
	yesNo       = []string{"yes", "no"}
)

func (r Range) holds(v float64) bool { return v <= r.Max && (v > r.Min || v == r.Min && !r.OpenMin) }

func (r Range) String() string {
	low, high := table.Number(r.Min), table.Number(r.Max)
	switch {
	case r == anyValue:
		return ""
	case r.Max == huge && r.OpenMin:
		return "above " + low
	case r.Max == huge:
		return low + " or more"
	case r.OpenMin:
		return "above " + low + ", up to " + high
	}
	return low + " to " + high
}

// Allowed says in words which values the field takes.
func (f Field) Allowed() string {
	switch f.Kind {
	case Text:
		return ""
	case Choice:
		return strings.Join(f.Choices, ", ")
	case Whole:
		return strings.Join(append([]string{"whole, " + f.Range.String()}, f.Choices...), ", or ")
	}
	return f.Range.String()
}

// IsChoice reports whether a cell spells this choice.
func IsChoice(cell, choice string) bool {
	return table.Key(cell) == table.Key(choice) || spreadsheetWords[table.Key(cell)] == choice
}

func (f Field) numeric() bool { return f.Kind != Text && f.Kind != Choice }

// fault is what is wrong with a cell, before its place is known.
type fault struct{ message, remedy string }

// clean returns a cell in its one standard spelling.
func (f Field) clean(cell string, mark table.DecimalMark) (string, *fault) {
	switch {
	case cell == "" && f.Required && !f.mayBeEmpty:
		return "", &fault{"the cell is empty.", "Fill it in. " + f.Help}
	case cell == "" || f.Kind == Text:
		return cell, nil
	case f.Kind == Choice:
		return f.cleanChoice(cell)
	case f.Choices != nil && slices.Contains(f.Choices, table.Key(cell)):
		return table.Key(cell), nil
	case f.Kind == Numbers:
		parts := strings.Fields(cell)
		for i, part := range parts {
			var wrong *fault
			if parts[i], wrong = f.cleanNumber(part, mark); wrong != nil {
				return "", wrong
			}
		}
		return strings.Join(parts, " "), nil
	}
	return f.cleanNumber(cell, mark)
}

// spreadsheetWords are what a spreadsheet turns yes and no into.
var spreadsheetWords = map[string]string{"true": "yes", "false": "no"}

func (f Field) cleanChoice(cell string) (string, *fault) {
	for _, choice := range f.Choices {
		if IsChoice(cell, choice) {
			return choice, nil
		}
	}
	return "", &fault{fmt.Sprintf("%q is not one of: %s.", cell, f.Allowed()), table.Suggest(cell, f.Choices, "Write one of those.")}
}

func (f Field) cleanNumber(cell string, mark table.DecimalMark) (string, *fault) {
	v, err := mark.Parse(cell)
	switch {
	case errors.Is(err, table.ErrNotNumber) && strings.HasSuffix(cell, "%"):
		return "", &fault{fmt.Sprintf("%q is a percentage.", cell), "Write it as a share: 0.05 for 5%."}
	case errors.Is(err, table.ErrNotNumber):
		return "", &fault{fmt.Sprintf("%q is not a number.", cell), "Write digits only, such as 12.5, with no unit."}
	case err != nil:
		return "", &fault{err.Error() + ".", "Leave out the thousands separator; or, if it is a decimal, add a 0 at its end."}
	case math.Abs(v) > huge:
		return "", &fault{fmt.Sprintf("%s is too large.", cell), "Check the unit. For no limit, leave the cell empty."}
	case !f.Range.holds(v):
		remedy := fmt.Sprintf("It must be %s.", f.Range)
		if f.Range.Max <= 1.5 && f.Range.holds(v/100) && math.Abs(v) > 1.5 {
			remedy += fmt.Sprintf(" For %s%%, write %s.", cell, table.Rounded(v/100, 10))
		}
		return "", &fault{fmt.Sprintf("%s is out of range.", cell), remedy}
	case f.Kind == Whole && v != math.Trunc(v):
		return "", &fault{fmt.Sprintf("%s is not a whole number.", cell), "Round it."}
	}
	return table.Number(v), nil
}

// Sheet describes one file of a case.
type Sheet struct {
	File     string
	Required bool
	Help     string
	Fields   []Field
}

func (s *Sheet) names() []string {
	names := make([]string, len(s.Fields))
	for i, f := range s.Fields {
		names[i] = f.Name
	}
	return names
}

func (s *Sheet) index(name string) int {
	for i := range s.Fields {
		if s.Fields[i].Name == name {
			return i
		}
	}
	return -1
}
