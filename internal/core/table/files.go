package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"time"
)

// Files holds file contents by slash-separated path.
type Files map[string][]byte

// Names lists the paths in order.
func (f Files) Names() []string { return slices.Sorted(maps.Keys(f)) }

// The limits keep a large file, or an archive that swells, from exhausting the tab's memory.
const (
	MostFileBytes = 256 << 20
	MostCaseBytes = 512 << 20
)

// TooLarge is the refusal of a file of this size.
func TooLarge(name string, size int64) Problem {
	return Problem{File: name, Message: fmt.Sprintf("%d MB is too much: a file may have %d MB, and a case %d MB.", size>>20, MostFileBytes>>20, MostCaseBytes>>20),
		Remedy: "Remove the columns and the years that the study does not use."}
}

// Flatten opens zip archives and drops folders, so that a case is the same however it was handed over.
// Names come out in lower case. Only files that wanted accepts are kept.
func Flatten(files Files, wanted func(name string) bool) (Files, Problems) {
	flat, origin := Files{}, map[string]string{}
	var problems Problems
	room := uint64(MostCaseBytes)
	keep := func(fullPath string, data []byte) {
		name := baseName(fullPath)
		if first, twice := origin[name]; twice && !bytes.Equal(flat[name], data) {
			problems.Add(Problem{File: fullPath, Message: fmt.Sprintf("%s is another file of the same name.", first),
				Remedy: "Load one case at a time."})
			return
		}
		flat[name], origin[name] = data, fullPath
	}
	accept := func(fullPath string) bool {
		return !strings.HasPrefix(baseName(fullPath), ".") && !strings.HasPrefix(baseName(fullPath), "~$") && wanted(baseName(fullPath))
	}
	for _, name := range files.Names() {
		if path.Ext(baseName(name)) == ".zip" {
			if err := unzip(files[name], &room, accept, keep); err != nil {
				problems.Add(Problem{File: name, Message: fmt.Sprintf("the archive cannot be opened: %v.", err),
					Remedy: "Unpack it yourself and load the CSV files."})
			}
		} else if size := uint64(len(files[name])); accept(name) && size > min(room, MostFileBytes) {
			problems.Add(TooLarge(name, int64(size)))
		} else if accept(name) {
			room -= size
			keep(name, files[name])
		}
	}
	return flat, problems
}

func baseName(fullPath string) string {
	return strings.ToLower(path.Base(strings.ReplaceAll(fullPath, `\`, "/")))
}

// unzip takes what it unpacks out of the room that is left. It refuses before it unpacks anything.
func unzip(data []byte, room *uint64, accept func(string) bool, keep func(string, []byte)) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	entries := slices.DeleteFunc(archive.File, func(entry *zip.File) bool { return entry.FileInfo().IsDir() || !accept(entry.Name) })
	for _, entry := range entries {
		// The reader fails on an entry that is longer than it declares, so the declared size can be trusted.
		if entry.UncompressedSize64 > min(*room, MostFileBytes) {
			return fmt.Errorf("it unpacks to more than %d MB a file or %d MB in all", MostFileBytes>>20, MostCaseBytes>>20)
		}
		*room -= entry.UncompressedSize64
	}
	for _, entry := range entries {
		reader, err := entry.Open()
		if err != nil {
			return err
		}
		const mostSwelling = 1100 // of deflate, so that a false size reserves nothing
		content := bytes.NewBuffer(make([]byte, 0, min(entry.UncompressedSize64, mostSwelling*uint64(len(data)))+bytes.MinRead))
		if _, err := content.ReadFrom(reader); err != nil {
			return err
		}
		keep(entry.Name, content.Bytes())
	}
	return nil
}

// Zip packs the files into one archive. The same files give the same bytes.
func (f Files) Zip() ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range f.Names() {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate,
			Modified: time.Date(2000, 1, 1, 12, 0, 0, 0, time.UTC)})
		if err != nil {
			return nil, err
		}
		if _, err := entry.Write(f[name]); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return out.Bytes(), err
}
