package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gridwright/internal/core/intake"
	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/report"
	"gridwright/internal/core/scenario"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// readCase reads files, and the tables in folders. Subfolders and archives inside a folder are not the case's.
func readCase(given []string) (table.Files, error) {
	var paths []string
	for _, path := range given {
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		if !info.IsDir() {
			if paths = append(paths, path); !intake.IsInput(info.Name()) && !strings.EqualFold(filepath.Ext(path), ".zip") {
				return nil, fmt.Errorf("%s is not a file that can be read (%s)", path, strings.Join(intake.Extensions, " "))
			}
			continue
		}
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if !entry.IsDir() && intake.IsInput(entry.Name()) {
				paths = append(paths, filepath.Join(path, entry.Name()))
			}
		}
	}
	files, total := table.Files{}, int64(0)
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		if total += info.Size(); info.Size() > table.MostFileBytes || total > table.MostCaseBytes {
			return nil, errors.New(strings.TrimSuffix(table.TooLarge(path, info.Size()).String(), "."))
		}
		name := filepath.Base(path)
		if len(given) > 1 && name != dialog.File { // so that two of one name are noticed
			name = filepath.ToSlash(path)
		}
		if files[name], err = os.ReadFile(path); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// resultNames lists every file that a result may have.
func resultNames() []string {
	names := []string{report.ResultFile, report.DispatchFile, scenario.SummaryFile}
	for _, name := range study.TableNames() {
		names = append(names, report.CaseFolder+name)
	}
	return names
}

// write puts the files of these names into --out, and removes those that an earlier run left and this one lacks.
// It never touches the tables that were read.
func (in *invocation) write(files table.Files, names ...string) bool {
	err := os.MkdirAll(in.flags["--out"], 0o777)
	for i := 0; i < len(names) && err == nil; i++ {
		path := filepath.Join(in.flags["--out"], names[i])
		if slices.Contains(study.TableNames(), filepath.Base(path)) && in.wasRead(path) {
			continue
		}
		if data, present := files[names[i]]; present {
			err = cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, data, 0o666))
		} else if err = os.Remove(path); errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	if err != nil {
		in.refuse("%v. Choose another --out.", err)
	}
	return err == nil
}

// wasRead reports whether a path is one of the files given, or in one of the folders.
func (in *invocation) wasRead(path string) bool {
	return slices.ContainsFunc(in.paths, func(given string) bool { return sameFile(path, given) || sameFile(filepath.Dir(path), given) })
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
