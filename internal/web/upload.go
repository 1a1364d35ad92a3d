package web

import (
	"fmt"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/intake"
)

// Upload takes files that the user picked or dropped.
func (a *App) Upload(files table.Files) {
	if !a.receiveFile(files) {
		a.load(files)
	}
	a.show()
}

// load opens the tables among these files as a new case, or puts them into the present one.
func (a *App) load(files table.Files) {
	if a.importing = intake.Take(a.importing, files, a.input.files, a.input.overrides); a.importing != nil {
		a.tab, a.notice = importTab, notice{}
		return
	}
	tables, problems := study.Gather(files)
	switch {
	case problems.Blocking():
		a.complain(problems.String() + "The case is as it was.")
	case len(tables) == 0:
		a.complain("There are no CSV tables among those files, and no workbook or network. Drop a case's files, its folder or a zip of it; the template shows what they hold.")
	case a.input.isReplacedBy(tables):
		a.open(source{key: newKey(casePrefix), title: titleOf(files), files: tables}.read(), "")
	default:
		a.edit(a.input.with(tables))
		a.notice = notice{text: fmt.Sprintf("Loaded %s into this case. Its other tables are as they were.", study.ListNames(tables.Names(), 8))}
	}
}

// takeImport ends the import view, and opens the clean tables that it made.
func (a *App) takeImport() {
	v := a.importing
	if v == nil || v.Tables() == nil {
		return
	}
	if a.importing, a.tab = nil, feederTab; v.IsNew {
		a.open(source{key: newKey(casePrefix), title: titleOf(v.Source), files: v.Tables()}.read(), "")
	} else {
		a.edit(a.input.withFiles(v.Tables(), nil))
	}
}
