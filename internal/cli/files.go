package cli

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"gridwright/internal/core/report"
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

// writeResult writes the files, and removes those of an earlier result that this one does not have.
// It leaves out case/ where that is the very folder that was read, so that the user's own tables stay as they are.
func writeResult(out, casePath string, files table.Files) error {
	names := []string{report.ResultFile, report.DispatchFile}
	if !sameFolder(filepath.Join(out, report.CaseFolder), casePath) {
		if err := os.MkdirAll(filepath.Join(out, report.CaseFolder), 0o777); err != nil {
			return err
		}
		for _, name := range study.TableNames() {
			names = append(names, report.CaseFolder+name)
		}
	}
	for _, name := range names {
		path := filepath.Join(out, name)
		if data, present := files[name]; present {
			if err := os.WriteFile(path, data, 0o666); err != nil {
				return err
			}
		} else if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func sameFolder(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
