package series

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/table"
)

// block is where a file's rows of data start, below whatever preamble it has.
type block struct {
	delimiter   rune
	first, size int
	width       int
}

// shape is what the cells of one line are.
type shape struct{ width, stamps, numbers, words int }

func shapeOf(cells []string) shape {
	s := shape{width: len(cells)}
	if len(cells) > 0 && strings.HasPrefix(cells[0], "#") {
		return shape{}
	}
	const enough = 40
	for _, cell := range cells[:min(len(cells), enough)] {
		if number, _ := unit.InCell(cell); table.IsNumber(number) {
			s.numbers++
		} else if _, isStamp := parseStamp(cell); isStamp {
			s.stamps++
		} else if !table.IsMissing(cell) {
			s.words++
		}
	}
	return s
}

func (s shape) isData() bool { return s.stamps > 0 || s.numbers > s.words }

// findBlock takes the delimiter that gives the longest run of rows of data.
func findBlock(lines []string) (best block, found bool) {
	for _, delimiter := range ";\t|," {
		if delimiter != ',' && !slices.ContainsFunc(lines, func(line string) bool { return strings.ContainsRune(line, delimiter) }) {
			continue
		}
		shapes, b, run := make([]shape, len(lines)), block{delimiter: delimiter}, 0
		for i, line := range lines {
			switch shapes[i] = shapeOf(table.Split(line, delimiter)); {
			case shapes[i].width == 0:
			case shapes[i].isData() && (delimiter == ',' || strings.ContainsRune(line, delimiter)):
				if run++; run > b.size {
					b.first, b.size = i, run
				}
			default:
				run = 0
			}
		}
		if b.size > best.size {
			best = b.fromItsStart(shapes, lines)
		}
	}
	return best, best.size >= 2
}

// fromItsStart moves up from a row of data to the first that is like it, past any remark or damaged row between.
func (b block) fromItsStart(shapes []shape, lines []string) block {
	like, inRun := shapes[b.first], true
	for i := b.first; i >= 0; i-- {
		s := shapes[i]
		isHeading := s.words > 0 && s.numbers == 0 && s.stamps > 0 && like.numbers > 0 && (s.stamps > like.stamps || s.width < like.width || s.words > like.words)
		startsAlike := func() bool {
			cells, model := table.Split(lines[i], b.delimiter), table.Split(lines[b.first], b.delimiter)
			return shapeOf(cells[:1]).words <= shapeOf(model[:1]).words
		}
		switch {
		case s.width == 0:
		case s.isData() && !isHeading && startsAlike() && (inRun || s.width == like.width && s.stamps == like.stamps):
			b.first, b.width = i, max(b.width, s.width)
		default:
			inRun = false
		}
	}
	return b
}

// header returns the line of the header. Or, where there is none or it has a second row of units, it returns the first
// line of data and the columns' names.
func (b *block) header(lines []string) (line int, columns []string) {
	var above []int
	for i := b.first - 1; i >= 0 && len(above) < 2; i-- {
		if cells := table.Split(lines[i], b.delimiter); len(cells) > 0 && (!strings.HasPrefix(cells[0], "#") || len(cells) >= max(b.width, 2)) {
			above = append(above, i)
		}
	}
	if len(above) == 0 {
		for i := range b.width {
			columns = append(columns, fmt.Sprintf("column %d", i+1))
		}
		return b.first, columns
	}
	last := table.Split(lines[above[0]], b.delimiter)
	if len(last) == 1 && b.delimiter == ',' && b.width == 2 && shapeOf(table.Split(lines[b.first], ';')).numbers == 1 {
		b.delimiter = ';' // one column, with decimal commas
	}
	if len(above) == 2 {
		if names := table.Split(lines[above[1]], b.delimiter); len(names) >= len(last) && IsUnitRow(last) {
			return above[0] + 1, WithUnits(names, last)
		}
	}
	return above[0], nil
}

// IsUnitRow reports whether a row holds units, and no names or numbers.
func IsUnitRow(cells []string) bool {
	units := 0
	for _, cell := range cells {
		bare := strings.ToLower(strings.Trim(cell, "()[]"))
		if _, isUnit := unit.Parse(bare); isUnit && (len(bare) > 1 || bare != cell || bare == "%" || bare == "$") || bare == "-" {
			units++
		} else if !isUnit && !table.IsMissing(bare) && !slices.Contains([]string{"unit", "units", "utc", "°c", "text"}, bare) && !strings.Contains(bare, "yy") && !strings.Contains(bare, "hh") {
			return false
		}
	}
	return units > 0
}

// WithUnits joins a header and the row of units below it.
func WithUnits(names, units []string) []string {
	names = slices.Clone(names)
	for i, cell := range units {
		if bare := strings.Trim(cell, "()[]"); !table.IsMissing(bare) && !strings.HasPrefix(strings.ToLower(bare), "unit") {
			names[i] = fmt.Sprintf("%s [%s]", cmp.Or(names[i], fmt.Sprintf("column %d", i+1)), bare)
		}
	}
	return names
}
