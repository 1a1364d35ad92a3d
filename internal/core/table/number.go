package table

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// DecimalMark is what a table's own cells show about how it writes numbers.
type DecimalMark int

// A table in which "1,234" is the only kind of number with a mark leaves the question open.
const (
	UnknownMark DecimalMark = iota
	// DoubtfulPoint is where a table with semicolons starts: it comes from a place where "1.234" may be a thousand.
	DoubtfulPoint
	DecimalPoint
	DecimalComma
	BothMarks
)

// Observe takes a numeric cell into account.
func (m *DecimalMark) Observe(cell string) {
	if *m == BothMarks || *m == DecimalPoint && strings.IndexByte(cell, ',') < 0 || *m == DecimalComma && strings.IndexByte(cell, '.') < 0 {
		return
	}
	_, asPoint := spelt(cell, '.', ',')
	_, asComma := spelt(cell, ',', '.')
	seen := DecimalPoint
	if asPoint == asComma {
		return
	} else if asComma {
		seen = DecimalComma
	}
	if *m == UnknownMark || *m == DoubtfulPoint || *m == seen {
		*m = seen
	} else {
		*m = BothMarks
	}
}

// ErrNotNumber is returned for a cell that is no number in any spelling.
var ErrNotNumber = errors.New("not a number")

// Parse reads a number. Where the cell can be read in two ways and the table does not settle which, it says so.
func (m DecimalMark) Parse(cell string) (float64, error) {
	if m == DecimalComma {
		if comma, asComma := spelt(cell, ',', '.'); asComma {
			return comma, nil
		}
	}
	point, asPoint := spelt(cell, '.', ',')
	if asPoint && (m == DecimalPoint || m == UnknownMark && strings.IndexByte(cell, ',') < 0) {
		return point, nil
	}
	comma, asComma := spelt(cell, ',', '.')
	switch {
	case asComma && (!asPoint || point == comma):
		return comma, nil
	case asComma:
		return 0, fmt.Errorf("%q could be %s or %s", cell, strings.Replace(cell, ",", ".", 1), strings.NewReplacer(",", "", ".", "").Replace(cell))
	case asPoint:
		return point, nil
	}
	return 0, ErrNotNumber
}

// IsNumber reports whether a cell is a number in some spelling.
func IsNumber(cell string) bool {
	_, err := DecimalPoint.Parse(cell)
	return err == nil
}

// IsMissing reports whether a cell is empty, or is one of the ways in which exports say that there is no value.
func IsMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "-", "--", "–", "—", "n/a", "n/e", "na", "n.a.", "nan", "null", "none", "#n/a", "#nv":
		return true
	}
	return false
}

var plainSigns = strings.NewReplacer("−", "-", "’", "'", "\u00a0", " ", "\u202f", " ", "\u2009", " ")

// spelt reads a number with this decimal mark. Its thousands may be set apart by the other mark, a space or an apostrophe.
func spelt(cell string, decimal, thousands byte) (float64, bool) {
	var digits uint64
	var group byte
	count, run, decimals, start := 0, 0, -1, 0
	if cell != "" && (cell[0] == '-' || cell[0] == '+') {
		start = 1
	}
	end := start
scan:
	for ; end < len(cell); end++ {
		switch c := cell[end]; {
		case c-'0' <= 9:
			digits, count = 10*digits+uint64(c-'0'), count+1
			if decimals >= 0 {
				decimals++
			} else {
				run++
			}
		case c == decimal && decimals < 0:
			decimals = 0
		case (c == thousands || c == ' ' || c == '\'') && decimals < 0 && (c == group && run == 3 || group == 0 && run >= 1 && run <= 3 && cell[start] != '0'):
			group, run = c, 0
		case c == 'e' || c == 'E':
			break scan
		default:
			if c >= 0x80 {
				if plain := plainSigns.Replace(cell); plain != cell {
					return spelt(plain, decimal, thousands)
				}
			}
			return 0, false
		}
	}
	if count == 0 || group != 0 && run != 3 {
		return 0, false
	}
	if count <= 15 && end == len(cell) { // both terms are exact, so their quotient is rightly rounded
		v := float64(digits) / math.Pow10(max(decimals, 0))
		if cell[0] == '-' {
			v = -v
		}
		return v, true
	}
	mantissa := cell[:end]
	if group != 0 {
		mantissa = strings.ReplaceAll(mantissa, string(group), "")
	}
	if decimal != '.' || group != 0 {
		cell = strings.Replace(mantissa, ",", ".", 1) + cell[end:]
	}
	v, err := finite(strconv.ParseFloat(cell, 64))
	return v, err == nil && !strings.Contains(cell, "_")
}

func finite(v float64, err error) (float64, error) {
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, ErrNotNumber
	}
	return v, nil
}

// Number writes a value with the fewest digits that read back exactly.
func Number(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// Rounded writes a value to at most this many decimals.
func Rounded(v float64, decimals int) string {
	scale := math.Pow10(decimals)
	if v = math.Round(v*scale) / scale; v == 0 {
		return "0"
	}
	return Number(v)
}

// Converted writes the result of a conversion without the last digits, which arithmetic leaves wrong.
func Converted(v float64) string {
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'g', 12, 64)
}
