package lp

import (
	"bytes"
	"fmt"
	"math"
)

// MPS writes the program in free MPS format, with the objective multiplied by scale.
// Variables are named x0, x1, ... and rows r0, r1, ...
func (m *Matrix) MPS(scale float64) []byte {
	var out, sides, ranges bytes.Buffer
	out.WriteString("NAME gridwright\nROWS\n N cost\n")
	fmt.Fprintf(&sides, " rhs cost %v\n", -scale*m.Offset)
	columns := make([][]byte, len(m.Cost))
	for r, lower := range m.RowLower {
		upper := m.RowUpper[r]
		kind, side := 'G', lower
		switch {
		case math.IsInf(lower, 0) && math.IsInf(upper, 0):
			continue
		case lower == upper:
			kind = 'E'
		case math.IsInf(lower, 0):
			kind, side = 'L', upper
		case !math.IsInf(upper, 0):
			fmt.Fprintf(&ranges, " range r%d %v\n", r, upper-lower)
		}
		fmt.Fprintf(&out, " %c r%d\n", kind, r)
		if side != 0 {
			fmt.Fprintf(&sides, " rhs r%d %v\n", r, side)
		}
		for k := m.RowStart[r]; k < m.RowStart[r+1]; k++ {
			v := m.Column[k]
			columns[v] = fmt.Appendf(columns[v], " x%d r%d %v\n", v, r, m.Value[k])
		}
	}
	out.WriteString("COLUMNS\n")
	for v, entries := range columns {
		column := fmt.Sprintf(" x%d cost %v\n%s", v, scale*m.Cost[v], entries)
		if m.Integer[v] == 1 {
			column = " m 'MARKER' 'INTORG'\n" + column + " m 'MARKER' 'INTEND'\n"
		}
		out.WriteString(column)
	}
	fmt.Fprintf(&out, "RHS\n%sRANGES\n%sBOUNDS\n", &sides, &ranges)
	for v, lower := range m.Lower {
		if math.IsInf(lower, 0) {
			fmt.Fprintf(&out, " MI bound x%d\n", v)
		} else {
			fmt.Fprintf(&out, " LO bound x%d %v\n", v, lower)
		}
		if math.IsInf(m.Upper[v], 0) {
			fmt.Fprintf(&out, " PL bound x%d\n", v)
		} else {
			fmt.Fprintf(&out, " UP bound x%d %v\n", v, m.Upper[v])
		}
	}
	out.WriteString("ENDATA\n")
	return out.Bytes()
}
