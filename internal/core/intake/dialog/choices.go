// Package dialog is what passes between the readers and the user: notes on what was done to a file, questions where
// it can be read in two ways, and the answers. The answers are a file of the case, so they travel with it.
package dialog

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"gridwright/internal/core/table"
)

// File holds the answers.
const File = "import.csv"

// The choices. Each is also a flag of the command line.
const (
	Decimal     = "decimal"
	Dates       = "dates"
	Encoding    = "encoding"
	Stamps      = "stamps"
	Clock       = "clock"
	StepMinutes = "step-minutes"
	Align       = "align"
	Series      = "series"
	Unit        = "unit"
	BaseKV      = "base-kv"
	BaseMVA     = "base-mva"
	Frequency   = "frequency"
	PowerFactor = "power-factor"
	Open        = "open"
	Assume      = "assume"
)

// Names lists the choices.
var Names = []string{Decimal, Dates, Encoding, Stamps, Clock, StepMinutes, Align, Series, Unit, BaseKV, BaseMVA, Frequency, PowerFactor, Open, Assume}

// The answers to Open and Assume, which are asked of each line and each thing.
const Yes, No = "yes", "no"

// Key is a choice, and the file, column, series or line that it is made for. With no Of it holds for all.
type Key struct{ Choice, Of string }

// Choices holds the answers.
type Choices map[Key]string

// Flag writes an answer as the command line takes it.
func (k Key) Flag(answer string) string {
	if k.Of != "" && (k.Choice == Open || k.Choice == Assume) && answer == Yes {
		answer = k.Of
	} else if all := map[string]string{Open: "auto", Assume: "all"}[k.Choice]; all != "" && answer == Yes {
		answer = all
	} else if k.Of != "" {
		answer = k.Of + "=" + answer
	}
	if strings.ContainsFunc(answer, func(r rune) bool { return strings.ContainsRune(" ()[]<>|&;$*?!#\"'`\\", r) }) {
		answer = "'" + strings.ReplaceAll(answer, "'", `'\''`) + "'"
	}
	return "--" + k.Choice + " " + answer
}

// Take adds what a flag says. It is the reverse of Flag, but also takes a list of things to open or assume.
func (c Choices) Take(choice, text string) {
	of, answer, isPair := strings.Cut(text, "=")
	switch {
	case isPair:
		c[Key{choice, strings.TrimSpace(of)}] = strings.TrimSpace(answer)
	case choice != Open && choice != Assume:
		c[Key{Choice: choice}] = text
	case choice == Open && text == "auto", choice == Assume && text == "all":
		c[Key{Choice: choice}] = Yes
	default:
		for name := range strings.SplitSeq(text, ",") {
			c[Key{choice, strings.TrimSpace(name)}] = Yes
		}
	}
}

// Keys lists the keys in order.
func (c Choices) Keys() []Key {
	return slices.SortedFunc(maps.Keys(c), func(a, b Key) int { return cmp.Or(cmp.Compare(a.Choice, b.Choice), cmp.Compare(a.Of, b.Of)) })
}

// Bytes writes the File.
func (c Choices) Bytes() []byte {
	w := table.NewWriter("choice", "of", "answer")
	for _, key := range c.Keys() {
		w.Row(key.Choice, key.Of, c[key])
	}
	return w.Bytes()
}

// ReadChoices reads the File, which may be absent.
func ReadChoices(data []byte, problems *table.Problems) Choices {
	choices := Choices{}
	if data == nil {
		return choices
	}
	t := table.Read(File, data, []string{"choice", "of", "answer"}, problems)
	if t == nil {
		return choices
	}
	for _, row := range t.Rows {
		choice := strings.ReplaceAll(table.Key(t.Cell(row, "choice")), "_", "-")
		if !slices.Contains(Names, choice) {
			problems.Add(table.Problem{File: File, Row: row.Number, Column: "choice", Message: fmt.Sprintf("there is no choice %q.", choice),
				Remedy: table.Suggest(choice, Names, "docs/import.md lists the choices.")})
		} else if answer := t.Cell(row, "answer"); answer != "" {
			choices[Key{choice, t.Cell(row, "of")}] = answer
		}
	}
	return choices
}
