package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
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

// mostUnzippedBytes keeps an archive that swells from exhausting the tab's memory.
const mostUnzippedBytes = 256 << 20

// Flatten opens zip archives and drops folders, so that a case is the same however it was handed over.
// Names come out in lower case. Only files that wanted accepts are kept.
func Flatten(files Files, wanted func(name string) bool) (Files, Problems) {
	flat, origin := Files{}, map[string]string{}
	var problems Problems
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
		return !strings.HasPrefix(baseName(fullPath), ".") && wanted(baseName(fullPath))
	}
	for _, name := range files.Names() {
		if path.Ext(baseName(name)) == ".zip" {
			if err := unzip(files[name], accept, keep); err != nil {
				problems.Add(Problem{File: name, Message: fmt.Sprintf("the archive cannot be opened: %v.", err),
					Remedy: "Unpack it yourself and load the CSV files."})
			}
		} else if accept(name) {
			keep(name, files[name])
		}
	}
	return flat, problems
}

func baseName(fullPath string) string {
	return strings.ToLower(path.Base(strings.ReplaceAll(fullPath, `\`, "/")))
}

func unzip(data []byte, accept func(string) bool, keep func(string, []byte)) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	room := uint64(mostUnzippedBytes)
	for _, entry := range archive.File {
		if entry.FileInfo().IsDir() || !accept(entry.Name) {
			continue
		}
		// The reader fails on an entry that is longer than it declares, so the declared size can be trusted.
		if entry.UncompressedSize64 > room {
			return fmt.Errorf("it unpacks to more than %d MB", mostUnzippedBytes>>20)
		}
		room -= entry.UncompressedSize64
		reader, err := entry.Open()
		if err != nil {
			return err
		}
		content, err := io.ReadAll(reader)
		if err != nil {
			return err
		}
		keep(entry.Name, content)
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
