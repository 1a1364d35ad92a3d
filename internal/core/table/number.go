package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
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

var (
	// eitherWay matches a number whose one mark could be decimal, or could separate thousands.
	eitherWay      = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	pointNumber    = regexp.MustCompile(`^[-+]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?([eE][-+]?\d+)?$`)
	commaNumber    = regexp.MustCompile(`^[-+]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?([eE][-+]?\d+)?$`)
	spacedNumber   = regexp.MustCompile(`^[-+]?\d{1,3}([ '’\x{a0}\x{202f}]\d{3})+([.,]\d*)?$`)
	groupingSpaces = strings.NewReplacer(" ", "", "'", "", "’", "", "\u00a0", "", "\u202f", "")
)

// Observe takes a numeric cell into account.
func (m *DecimalMark) Observe(cell string) {
	if !strings.Contains(cell, ",") && (*m == DecimalPoint || !strings.Contains(cell, ".")) || eitherWay.MatchString(cell) {
		return
	}
	cell = tidyNumber(cell)
	seen := DecimalPoint
	if !pointNumber.MatchString(cell) {
		if !commaNumber.MatchString(cell) {
			return
		}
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
	if (m == UnknownMark || m == DecimalPoint) && !strings.ContainsAny(cell, "xX_") {
		if v, err := strconv.ParseFloat(cell, 64); err == nil {
			return finite(v, nil)
		}
	}
	bare := tidyNumber(cell)
	asPoint, asComma := pointNumber.MatchString(bare), commaNumber.MatchString(bare)
	if eitherWay.MatchString(bare) && bare == cell && m != DecimalPoint && m != DecimalComma {
		return 0, fmt.Errorf("%q could be %s or %s", cell, strings.Replace(bare, ",", ".", 1), strings.NewReplacer(",", "", ".", "").Replace(bare))
	}
	switch {
	case asComma && (!asPoint || m == DecimalComma):
		bare = strings.Replace(strings.ReplaceAll(bare, ".", ""), ",", ".", 1)
	case asPoint:
		bare = strings.ReplaceAll(bare, ",", "")
	default:
		return 0, ErrNotNumber
	}
	return finite(strconv.ParseFloat(bare, 64))
}

func tidyNumber(cell string) string {
	cell = strings.Replace(cell, "−", "-", 1)
	if spacedNumber.MatchString(cell) {
		return groupingSpaces.Replace(cell)
	}
	return cell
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
