package dialog

import (
	"errors"
	"strings"

	"gridwright/internal/core/table"
)

// Numbers watches a file's numeric cells, to learn how it writes them.
type Numbers struct {
	Mark table.DecimalMark
	// The first cells that read in two ways, with a comma and with a point.
	comma, point doubt
}

type doubt struct {
	cell string
	row  int
}

// Observe takes a cell into account.
func (n *Numbers) Observe(row int, cell string) {
	if n.Mark.Observe(cell); n.Mark == table.DecimalPoint || n.Mark == table.DecimalComma {
		return
	}
	if _, err := table.DoubtfulPoint.Parse(cell); err != nil && !errors.Is(err, table.ErrNotNumber) {
		first := &n.point
		if strings.Contains(cell, ",") {
			first = &n.comma
		}
		if first.cell == "" {
			*first = doubt{strings.Clone(cell), row}
		}
	}
}

// Settle asks where the cells leave the mark open. It reports whether it had to, and whether the mark is now known.
func (n *Numbers) Settle(l *Log, file string, delimiter rune) (asked, settled bool) {
	first, otherwise := n.comma, ""
	if first.cell == "" {
		first = n.point
	}
	switch {
	case n.Mark == table.DecimalPoint, n.Mark == table.DecimalComma, first.cell == "":
		return false, true
	case n.Mark == table.UnknownMark && n.comma.cell == "":
		// Only places with a decimal point write commas between cells, but tabs are used everywhere.
		if otherwise = "point"; l.Chosen(Key{Decimal, file}) == "" && delimiter == ',' {
			return false, true
		}
		if l.Answer(Key{Decimal, file}) == "" {
			l.Assumed(file, "If it separates thousands, answer with "+Key{Decimal, file}.Flag("comma")+".", "the point in numbers such as %s is taken as a decimal point.", first.cell)
		}
	}
	n.Mark, settled = l.mark(file, first.row, first.cell, otherwise)
	return true, settled
}
