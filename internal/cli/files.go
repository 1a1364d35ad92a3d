package cli

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"gridwright/internal/core/report"
	"gridwright/internal/core/scenario"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// readCase reads one file, or the tables in a folder. Subfolders and archives inside it are not the case's.
func readCase(path string) (table.Files, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	paths := []string{path}
	if info.IsDir() {
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, err
		}
		paths = nil
		for _, entry := range entries {
			if !entry.IsDir() && study.IsInput(entry.Name()) {
				paths = append(paths, filepath.Join(path, entry.Name()))
			}
		}
	}
	files := table.Files{}
	for _, p := range paths {
		if files[filepath.Base(p)], err = os.ReadFile(p); err != nil {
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
		if slices.Contains(study.TableNames(), filepath.Base(path)) && sameFile(filepath.Dir(path), in.casePath) {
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

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
