package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strconv"
	"strings"
)

// Sheet is one sheet of a workbook as CSV, with its rows on the lines of their own numbers.
type Sheet struct {
	Name   string
	Hidden bool
	Data   []byte
}

// cellFormat is what a cell's style says about its number.
type cellFormat int

const (
	plainFormat cellFormat = iota
	percentFormat
	dateFormat
	clockFormat // a time of day, with or without a date
)

type workbook struct {
	texts    []string
	formats  []cellFormat // by style
	from1904 bool
	// hasCommas means that some text is a number with a comma, so a true number must not pass for "1.234", a thousand.
	hasCommas bool
	room      int // for the CSV
}

// Sheets reads an .xlsx file. Dates come out as ISO times, and a formula as the value that was saved with it.
// It leaves out empty sheets, and returns nil if the file cannot be read.
func Sheets(file string, data []byte, problems *Problems) []Sheet {
	fail := func(place, remedy string, err error) []Sheet {
		problems.Add(Problem{File: place, Message: err.Error() + ".", Remedy: remedy})
		return nil
	}
	const saveAgain = "Save it as an Excel workbook (.xlsx) with no password, or its sheets as CSV."
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return fail(file, saveAgain, errors.New("this workbook is in the old .xls format, or has a password"))
	}
	parts, room := Files{}, uint64(MostCaseBytes)
	wanted := func(name string) bool {
		return (path.Ext(name) == ".xml" || path.Ext(name) == ".rels") && !strings.Contains(name, "pivot") && !strings.Contains(name, "calcChain")
	}
	if err := unzip(data, &room, wanted, func(name string, part []byte) { parts[strings.ToLower(strings.ReplaceAll(name, `\`, "/"))] = part }); err != nil {
		return fail(file, saveAgain, fmt.Errorf("the workbook cannot be opened: %w", err))
	}
	if parts["xl/workbook.xml"] == nil {
		return fail(file, saveAgain, errors.New("this is not an Excel workbook"))
	}
	w, targets := &workbook{room: MostFileBytes}, map[string][]byte{}
	for m := (markup{rest: parts["xl/_rels/workbook.xml.rels"]}); m.next(); {
		target := strings.ToLower(m.attributeText("Target"))
		part := parts[path.Join("xl", target)]
		if path.IsAbs(target) {
			part = parts[target[1:]]
		}
		switch targets[m.attributeText("Id")] = part; path.Base(m.attributeText("Type")) {
		case "sharedStrings":
			w.readTexts(part)
		case "styles":
			w.readStyles(part)
		}
	}
	sheets := []Sheet{}
	for m := (markup{rest: parts["xl/workbook.xml"]}); m.next(); {
		if date := m.attributeText("date1904"); m.opens("workbookPr") && date != "" {
			w.from1904 = date == "1" || date == "true"
		} else if m.opens("sheet") {
			name, part := m.attributeText("name"), targets[m.attributeText("id")]
			if part == nil {
				return fail(file+"/"+name, saveAgain, errors.New("the sheet is missing from the workbook"))
			}
			targets[m.attributeText("id")] = nil
			text, err := w.readSheet(part)
			if err != nil {
				return fail(file+"/"+name, "Open the workbook in a spreadsheet, and save it again with only the cells that the study needs.", err)
			}
			if len(text) > 0 {
				sheets = append(sheets, Sheet{name, cmp.Or(m.attributeText("state"), "visible") != "visible", text})
			}
		}
	}
	return sheets
}

func (w *workbook) readTexts(part []byte) {
	w.texts = nil
	for m := (markup{rest: part}); m.next(); {
		if m.opens("si") {
			w.texts = append(w.texts, m.richText("si"))
		}
	}
}

func (w *workbook) readStyles(part []byte) {
	custom, inCells := map[string]string{}, false
	w.formats = nil
	for m := (markup{rest: part}); m.next() && !m.ends("cellXfs"); {
		switch id := m.attributeText("numFmtId"); {
		case m.opens("numFmt"):
			custom[id] = m.attributeText("formatCode")
		case m.opens("cellXfs"):
			inCells = true
		case m.opens("xf") && inCells:
			w.formats = append(w.formats, formatOf(id, custom[id]))
		}
	}
}

// literals are the parts of a number format that only decorate: quoted text, escapes, padding, colours and locales.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^hms][^\]]*\]|\[magenta\]|general|standard`)

func formatOf(id, code string) cellFormat {
	code = literals.ReplaceAllString(strings.ToLower(code), "")
	builtIn, _ := strconv.Atoi(id)
	if code != "" {
		builtIn = 0
	}
	switch {
	case builtIn == 9, builtIn == 10, strings.Contains(code, "%"):
		return percentFormat
	case strings.ContainsAny(code, "0#?") && !strings.Contains(code, "s.0"):
		return plainFormat
	case builtIn >= 18 && builtIn <= 21, builtIn >= 45 && builtIn <= 47, strings.ContainsAny(code, "hs") && !strings.ContainsAny(code, "dy"):
		return clockFormat
	case builtIn >= 14 && builtIn <= 22, builtIn >= 27 && builtIn <= 36, builtIn >= 50 && builtIn <= 58, strings.ContainsAny(code, "dy"):
		return dateFormat
	}
	return plainFormat
}
