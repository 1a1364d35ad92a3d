package web

import (
	"cmp"
	"encoding/json"
	"path"
	"regexp"
	"strings"
	"unicode"

	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// download hands over the template, the case, all results, or one file of the result or of a damaged record.
func (a *App) download(what string) {
	switch {
	case what == "template":
		a.downloadTables("gridwright-template.zip", study.Template())
	case what == "case" && a.input.c != nil:
		a.downloadTables("gridwright-case.zip", a.input.editable())
	case what == "workbook" && a.input.c != nil:
		a.downloadTables("gridwright-case.xlsx", a.input.editable())
	case what == "case":
		a.downloadTables("gridwright-case.zip", a.input.files)
	case a.damaged[what] != nil:
		a.host.Download(fileName(what)+".gridwright", a.damaged[what])
	case a.outcome == nil:
	case what == "results":
		a.downloadTables("gridwright-results.zip", a.outcome.files)
	case a.outcome.files[what] != nil:
		a.host.Download(strings.ReplaceAll(what, "/", "-"), a.outcome.files[what])
	}
}

// fileName makes a title safe to save under.
func fileName(title string) string {
	words := strings.FieldsFunc(strings.ToLower(title), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return cmp.Or(strings.Join(words[:min(len(words), 10)], "-"), "gridwright")
}

var shownNumber = regexp.MustCompile(`^[+-]?\d{1,3}(,\d{3})*(\.\d+)?$`)

// exportTable downloads a table as it is shown. The name is its title and the format; the rows are JSON.
func (a *App) exportTable(name, shown string) {
	var rows [][]string
	if json.Unmarshal([]byte(shown), &rows) != nil || len(rows) == 0 {
		return
	}
	w := table.NewWriter(rows[0]...)
	for _, row := range rows[1:] {
		for i := 1; i < len(row); i++ { // the first cell names the row
			row[i] = a.asNumber(row[i])
		}
		w.Row(row...)
	}
	format := path.Ext(name)
	name = fileName(strings.TrimSuffix(name, format))
	a.downloadTables(name+format, table.Files{name + ".csv": w.Bytes()})
}

func (a *App) exportSheet(format string) {
	s := a.shownSheet()
	a.downloadTables(strings.TrimSuffix(s.File, ".csv")+format, table.Files{s.File: s.Bytes()})
}

// downloadTables writes files in the format that the name says. A .csv takes one file.
func (a *App) downloadTables(name string, files table.Files) {
	data, err := files[name], error(nil)
	switch path.Ext(name) {
	case ".zip":
		data, err = files.Zip()
	case ".xlsx":
		data, err = files.Workbook()
	}
	if err != nil {
		a.complain(name + " could not be made: " + err.Error())
	} else {
		a.host.Download(name, data)
	}
}

// asNumber takes the currency and the separators out of a figure, so that a spreadsheet can reckon with it.
func (a *App) asNumber(cell string) string {
	bare := strings.NewReplacer("\u00a0", "", "−", "-").Replace(strings.Replace(cell, a.currency, "", 1))
	switch {
	case cell == report.NoFigure:
		return ""
	case shownNumber.MatchString(bare):
		return strings.NewReplacer(",", "", "+", "").Replace(bare)
	}
	return cell
}
