package table

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

type cellPlace struct{ row, column int } // both from 1

func placeOf(reference []byte) (p cellPlace) {
	for _, c := range reference[:min(len(reference), 12)] {
		if c-'0' <= 9 {
			p.row = 10*p.row + int(c-'0')
		} else if c != '$' {
			p.column = 26*p.column + int(c&31)
		}
	}
	return p
}

// merged is a cell that spans rows, and so holds for each of them.
type merged struct {
	column, lastRow int
	text            string
}

func mergedRows(part []byte) map[cellPlace]int {
	lastRows := map[cellPlace]int{}
	for m := (markup{rest: part[max(bytes.LastIndex(part, []byte("sheetData>")), 0):]}); m.next(); {
		if first, last, _ := bytes.Cut(m.attribute("ref"), []byte(":")); m.opens("mergeCell") {
			lastRows[placeOf(first)] = placeOf(last).row
		}
	}
	return lastRows
}

var errTooLarge = fmt.Errorf("the sheets come to more than %d MB of text", MostFileBytes>>20)

func (w *workbook) readSheet(part []byte) ([]byte, error) {
	w.hasCommas = false
	text, err := w.sheetText(part)
	if err == nil && w.hasCommas { // which was not known from the start
		text, err = w.sheetText(part)
	}
	w.room -= len(text)
	return text, err
}

func (w *workbook) sheetText(part []byte) ([]byte, error) {
	var out []byte
	var cells []string
	var spans []merged
	lastRows, at, written, whole := mergedRows(part), cellPlace{}, 0, false
	put := func(column int, text string) {
		for len(cells) < column {
			cells = append(cells, "")
		}
		cells[column-1] = text
	}
	for m := (markup{rest: part}); m.next(); {
		switch {
		case m.opens("row"):
			at, cells = cellPlace{row: max(at.row+1, placeOf(m.attribute("r")).row)}, cells[:0]
		case m.opens("c"):
			if at.column = max(at.column+1, placeOf(m.attribute("r")).column); at.column > mostSheetColumns || at.row > mostSheetRows {
				return nil, errors.New("a cell lies outside the sheet")
			}
			text, err := w.cell(&m)
			if err != nil {
				return nil, fmt.Errorf("cell %s%d %w", columnLetters(at.column-1), at.row, err)
			}
			if text != "" {
				if put(at.column, text); lastRows[at] > at.row {
					spans = append(spans, merged{at.column, lastRows[at], text})
				}
			}
		case m.ends("row") && len(cells) > 0 && at.row > written:
			kept := spans[:0]
			for _, span := range spans {
				if span.lastRow >= at.row {
					put(span.column, span.text)
					kept = append(kept, span)
				}
			}
			spans = kept
			out = append(out, strings.Repeat("\n", at.row-written-1)...)
			for _, cell := range cells {
				if out = append(append(out, cell...), ','); len(out) > w.room {
					return nil, errTooLarge
				}
			}
			out[len(out)-1], written = '\n', at.row
		case m.ends("worksheet"), m.ends("chartsheet"), m.ends("dialogsheet"):
			whole = true
		}
	}
	if !whole {
		return nil, errors.New("the sheet is cut short")
	}
	return out, nil
}

var oneLine = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ", "\x00", "")

// cell returns the cell that starts at this tag, as CSV writes it.
func (w *workbook) cell(m *markup) (string, error) {
	kind, style := m.attribute("t"), placeOf(m.attribute("s")).row
	var value []byte
	var text string
	isFormula := false
	for !m.ends("c") && m.next() {
		switch {
		case m.opens("f"):
			isFormula = true
		case m.opens("is"):
			text = m.richText("is")
		case m.closes && string(m.name) == "v":
			value = m.before
		}
	}
	switch string(kind) {
	case "inlineStr":
	case "s":
		i, err := strconv.Atoi(string(value))
		if err != nil || i < 0 || i >= len(w.texts) {
			return "", errors.New("is damaged")
		}
		text = w.texts[i]
	case "b":
		return strconv.FormatBool(string(value) == "1"), nil
	case "str", "e", "d":
		text = unescape(value)
	default:
		if len(value) == 0 && isFormula {
			return "", errors.New("is a formula that was saved without its value")
		}
		v, err := finite(strconv.ParseFloat(string(value), 64))
		if err == nil {
			return w.number(v, value, style), nil
		}
		text = unescape(value)
	}
	if text = strings.TrimSpace(oneLine.Replace(text)); needsGuard(text) && (text[0] != '#') {
		text = "'" + text
	}
	if strings.ContainsAny(text, "\",;\t|") {
		w.hasCommas = w.hasCommas || strings.Contains(text, ",") && text[0] <= '9' && text[0] >= '+'
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text, nil
}

// ExcelTime is the moment of a spreadsheet's serial number, to the second.
func ExcelTime(days float64) time.Time {
	const daysTo1970 = 25569
	return time.Unix(int64(math.Round((days-daysTo1970)*86400)), 0).UTC()
}

func (w *workbook) number(v float64, written []byte, style int) string {
	format := plainFormat
	if style < len(w.formats) {
		format = w.formats[style]
	}
	const lastDate, daysTo1904 = 2958465, 1462
	text, suffix := "", ""
	switch {
	case format == percentFormat:
		text, suffix = Converted(100*v), "%"
	case format == plainFormat || v < 0 || v > lastDate:
		if text = string(written); len(text) > 15 || bytes.ContainsAny(written, "eE") || bytes.HasSuffix(written, []byte(".0")) {
			text = Number(v)
		}
	case format == clockFormat && v <= 366 || v < 1:
		seconds := int(math.Round(v * 86400))
		return strings.TrimSuffix(fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60), ":00")
	default:
		if w.from1904 {
			v += daysTo1904
		}
		return strings.TrimSuffix(ExcelTime(v).Format(time.DateTime), " 00:00:00")
	}
	if w.hasCommas && strings.LastIndexByte(text, '.') == len(text)-4 && len(text) > 4 && !strings.Contains(text, "e") {
		text += "0"
	}
	return text + suffix
}
