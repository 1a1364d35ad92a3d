package web

import (
	"bytes"
	"maps"
	"slices"
	"strconv"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// A large dispatch.csv takes seconds to read, and a view shows one day of it. So a result opens without it.

func withoutDispatch(files table.Files) table.Files {
	files = maps.Clone(files)
	files[report.DispatchFile] = dispatchHeader()
	return files
}

func dispatchHeader() []byte {
	empty, _ := report.Files(nil, &study.Case{}, &plan.Plan{}) // nothing in it can fail to be written
	return empty[report.DispatchFile]
}

func (o *outcome) hasDispatch() bool { return o.files[report.DispatchFile] != nil }

func (a *App) dispatchQuestion() *question {
	if !a.planned() || a.outcome.hasDispatch() {
		return nil
	}
	return &question{job: OperateJob, outcome: a.outcome}
}

// dispatchOf reads one day's rows, the first time that they are wanted.
func (o *outcome) dispatchOf(index int) plan.Dispatch {
	if o.rowsOfDay == nil {
		o.rowsOfDay = splitByDay(o.files[report.DispatchFile])
	}
	day := &o.Case.Days[index]
	key := string(bytes.TrimSuffix(table.NewWriter(strconv.Itoa(day.Year), day.Name, day.Scenario).Bytes(), []byte("\n")))
	if rows := o.rowsOfDay[key]; rows != nil {
		oneDay := *o.Case
		oneDay.Days = o.Case.Days[index : index+1]
		file := o.files[report.DispatchFile] // its header has a further column where there is a tap changer
		read, err := report.ReadDispatch(&oneDay, slices.Concat(file[:bytes.IndexByte(file, '\n')+1], rows))
		if err != nil {
			panic(err) // we wrote it, and a checksum has guarded it since
		}
		o.Plan.Dispatch[index] = read[0]
		delete(o.rowsOfDay, key)
	}
	return o.Plan.Dispatch[index]
}

// splitByDay cuts dispatch.csv into the runs of rows whose first three cells are the same, by those cells as written.
func splitByDay(data []byte) map[string][]byte {
	runs := map[string][]byte{}
	var key []byte
	first, row, commas, quoted := 0, 0, 0, false
	for i, b := range data {
		switch {
		case b == '"':
			quoted = !quoted
		case quoted:
		case b == '\n':
			row, commas = i+1, 0
		case b == ',':
			if commas++; commas == 3 && !bytes.Equal(data[row:i], key) {
				runs[string(key)], key, first = data[first:row], data[row:i], row
			}
		}
	}
	runs[string(key)] = data[first:]
	return runs
}
