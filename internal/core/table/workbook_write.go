package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// What Excel can hold.
const (
	mostSheetRows, mostSheetColumns = 1 << 20, 1 << 14
	longestSheetName                = 31
)

const (
	xmlHead       = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	sheetSchema   = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	linkSchema    = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	packageSchema = "http://schemas.openxmlformats.org/package/2006/"
	partType      = "application/vnd.openxmlformats-officedocument.spreadsheetml."

	// Style 1 is the header's, and style 2 keeps a cell text when it is edited.
	styleSheet = `<styleSheet xmlns="` + sheetSchema + `"><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>` +
		`<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2"><fill><patternFill patternType="none"/></fill>` +
		`<fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders>` +
		`<cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="3"><xf xfId="0"/><xf xfId="0" numFmtId="49" fontId="1" applyFont="1" applyNumberFormat="1"/>` +
		`<xf xfId="0" numFmtId="49" applyNumberFormat="1"/></cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
)

// Workbook writes an .xlsx file with a sheet for each CSV file, named after it. Other files are left out.
// A cell is a number only where that keeps its spelling, so the name "07" stays text. No cell is a formula.
func (f Files) Workbook() ([]byte, error) {
	parts := Files{"xl/styles.xml": []byte(xmlHead + styleSheet)}
	var sheets, links, types strings.Builder
	var taken []string
	for _, file := range f.Names() {
		if !strings.EqualFold(path.Ext(file), ".csv") {
			continue
		}
		content, err := worksheet(f[file])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		name := sheetName(file, taken)
		taken = append(taken, strings.ToLower(name))
		n := len(taken)
		parts[fmt.Sprintf("xl/worksheets/sheet%d.xml", n)] = content
		fmt.Fprintf(&sheets, `<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, escapeCell(name), n)
		fmt.Fprintf(&links, `<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, n, linkSchema)
		fmt.Fprintf(&types, `<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, n, partType)
	}
	if taken == nil {
		return nil, fmt.Errorf("there is no table to write")
	}
	relationships := xmlHead + `<Relationships xmlns="` + packageSchema + `relationships">`
	parts["xl/workbook.xml"] = []byte(xmlHead + `<workbook xmlns="` + sheetSchema + `" xmlns:r="` + linkSchema + `"><sheets>` + sheets.String() + `</sheets></workbook>`)
	parts["xl/_rels/workbook.xml.rels"] = []byte(relationships + links.String() + `<Relationship Id="rId0" Type="` + linkSchema + `/styles" Target="styles.xml"/></Relationships>`)
	parts["_rels/.rels"] = []byte(relationships + `<Relationship Id="rId1" Type="` + linkSchema + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`)
	parts["[Content_Types].xml"] = []byte(xmlHead + `<Types xmlns="` + packageSchema + `content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/xl/workbook.xml" ContentType="` + partType + `sheet.main+xml"/>` +
		`<Override PartName="/xl/styles.xml" ContentType="` + partType + `styles+xml"/>` + types.String() + `</Types>`)
	return parts.Zip()
}

func sheetName(file string, taken []string) string {
	stem := []rune(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`[]:*?\'`, r) {
			return '_'
		}
		return r
	}, strings.TrimSuffix(path.Base(file), path.Ext(file))))
	for n, suffix := 2, ""; ; n, suffix = n+1, fmt.Sprintf(" %d", n) {
		name := string(stem[:min(len(stem), longestSheetName-len(suffix))]) + suffix
		if name != "" && !slices.Contains(taken, strings.ToLower(name)) {
			return name
		}
	}
}

func worksheet(data []byte) ([]byte, error) {
	reader := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff"))))
	reader.FieldsPerRecord, reader.ReuseRecord = -1, true
	out := []byte(xmlHead + `<worksheet xmlns="` + sheetSchema + `"><sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>` +
		`<sheetFormatPr defaultColWidth="18" defaultRowHeight="15"/><sheetData>`)
	for row := 1; ; row++ {
		cells, err := reader.Read()
		switch {
		case err == io.EOF:
			return append(out, `</sheetData></worksheet>`...), nil
		case err != nil:
			return nil, err
		case row > mostSheetRows || len(cells) > mostSheetColumns:
			return nil, fmt.Errorf("a sheet holds %d rows and %d columns at most; use the CSV files", mostSheetRows, mostSheetColumns)
		}
		number := strconv.Itoa(row)
		out = append(out, `<row r="`+number+`">`...)
		for i, cell := range cells {
			switch start := `<c r="` + columnLetters(i) + number; {
			case cell == "":
			case row == 1:
				out = append(out, start+`" s="1" t="inlineStr"><is><t>`+escapeCell(unguard(cell))+`</t></is></c>`...)
			case isPlainNumber(cell):
				out = append(out, start+`"><v>`+cell+`</v></c>`...)
			default:
				out = append(out, start+`" s="2" t="inlineStr"><is><t>`+escapeCell(unguard(cell))+`</t></is></c>`...)
			}
		}
		out = append(out, `</row>`...)
	}
}

// isPlainNumber leaves out long whole numbers, which are names that Excel would round.
func isPlainNumber(cell string) bool {
	v, err := finite(strconv.ParseFloat(cell, 64))
	return err == nil && Number(v) == cell && v < 1e15 && v > -1e15 && cell != "-0"
}

func columnLetters(column int) string {
	if column < 26 {
		return string(rune('A' + column))
	}
	return columnLetters(column/26-1) + columnLetters(column%26)
}

var (
	// escapedRune is how a workbook writes a character that XML forbids.
	escapedRune = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)
	xmlEscapes  = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;")
)

func escapeCell(text string) string {
	if strings.Contains(text, "_x") {
		text = escapedRune.ReplaceAllString(text, "_x005F$0")
	}
	var out strings.Builder
	for _, r := range xmlEscapes.Replace(text) {
		if r < ' ' && r != '\n' && r != '\t' || r == 0xfffe || r == 0xffff {
			fmt.Fprintf(&out, "_x%04X_", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
