// Package saved packs work into one document, which is what a link, a saved file and the browser's storage all hold.
// docs/page.md describes the format. Whatever one release writes, every later one must open.
package saved

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"gridwright/internal/core/table"
)

// Format is the version that this release writes, and the latest that it reads.
const Format = 1

// Extension ends the name of a saved file.
const Extension = ".gridwright"

// mostBytes keeps a document that swells from exhausting the tab's memory.
const mostBytes = 512 << 20

// Work is a case, a run of it, or both.
type Work struct {
	Title    string
	Example  string // its folder, if the tables are an example's own
	Currency string
	Saved    time.Time
	Case     table.Files
	Settings [][2]string // key and value, in place of those of settings.csv
	Run      *Run
}

// Run is a result of the Work's case.
type Run struct {
	Name    string
	Seconds float64
	Files   table.Files
}

// header is the document's first line. A file is given as its place among the parts, so that twins are held once.
type header struct {
	Format   int            `json:"format"`
	Title    string         `json:"title"`
	Example  string         `json:"example,omitempty"`
	Currency string         `json:"currency,omitempty"`
	Saved    time.Time      `json:"saved,omitzero"`
	Case     map[string]int `json:"case"`
	Settings [][2]string    `json:"settings,omitempty"`
	Run      *runHeader     `json:"run,omitempty"`
	Parts    []int          `json:"parts"`
}

type runHeader struct {
	Name    string         `json:"name,omitempty"`
	Seconds float64        `json:"seconds"`
	Files   map[string]int `json:"files"`
}

// Pack writes the work as small as it can, for sending.
func (w *Work) Pack() []byte { return w.pack(gzip.DefaultCompression) }

// PackQuickly writes the same format with no compression, for storage.
func (w *Work) PackQuickly() []byte { return w.pack(gzip.NoCompression) }

func (w *Work) pack(level int) []byte {
	var parts [][]byte
	h := header{Format: Format, Title: w.Title, Example: w.Example, Currency: w.Currency, Saved: w.Saved, Settings: w.Settings}
	place := func(files table.Files) map[string]int {
		places := map[string]int{}
		for _, name := range files.Names() {
			data := files[name]
			if places[name] = slices.IndexFunc(parts, func(part []byte) bool { return bytes.Equal(part, data) }); places[name] < 0 {
				places[name], parts, h.Parts = len(parts), append(parts, data), append(h.Parts, len(data))
			}
		}
		return places
	}
	if h.Case = place(w.Case); w.Run != nil {
		h.Run = &runHeader{w.Run.Name, w.Run.Seconds, place(w.Run.Files)}
	}
	// Writing to memory cannot fail, and the header holds only text and finite numbers.
	var out bytes.Buffer
	zipped, _ := gzip.NewWriterLevel(&out, level)
	_ = json.NewEncoder(zipped).Encode(h)
	for _, part := range parts {
		_, _ = zipped.Write(part)
	}
	_ = zipped.Close()
	return out.Bytes()
}

// ErrDamaged is for a document that is cut short, altered, or not one of ours.
var ErrDamaged = errors.New("it is damaged or cut short")

// Unpack reads a document.
func Unpack(packed []byte) (*Work, error) {
	zipped, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, ErrDamaged
	}
	zipped.Multistream(false)
	data, err := io.ReadAll(io.LimitReader(zipped, mostBytes))
	if err != nil {
		return nil, ErrDamaged
	}
	line, data, _ := bytes.Cut(data, []byte("\n"))
	var h header
	if err = json.Unmarshal(line, &h); h.Format > Format {
		return nil, fmt.Errorf("it is in format %d, from a later release of Gridwright than this one, which reads format %d", h.Format, Format)
	} else if err != nil || h.Format < 1 {
		return nil, ErrDamaged
	}
	var parts [][]byte
	for _, length := range h.Parts {
		if length < 0 || length > len(data) {
			return nil, ErrDamaged
		}
		parts, data = append(parts, data[:length:length]), data[length:]
	}
	find := func(places map[string]int) table.Files {
		files := table.Files{}
		for name, place := range places {
			if place < 0 || place >= len(parts) {
				err = ErrDamaged
			} else {
				files[name] = parts[place]
			}
		}
		return files
	}
	w := &Work{Title: h.Title, Example: h.Example, Currency: h.Currency, Saved: h.Saved, Case: find(h.Case), Settings: h.Settings}
	if h.Run != nil {
		w.Run = &Run{h.Run.Name, h.Run.Seconds, find(h.Run.Files)}
	}
	if err != nil {
		return nil, err
	}
	return w, nil
}

const fragmentKey = "work="

// Fragment writes the work as what follows the # of a link.
func (w *Work) Fragment() string { return fragmentKey + base64.RawURLEncoding.EncodeToString(w.Pack()) }

// IsFragment tells a link to work from any other.
func IsFragment(fragment string) bool { return strings.HasPrefix(fragment, fragmentKey) }

// FromFragment reads a link's fragment. It overlooks the line breaks and the full stop that mail may add.
func FromFragment(fragment string) (*Work, error) {
	text := strings.NewReplacer("%20", "", "%0A", "", "%0D", "", " ", "").Replace(strings.TrimPrefix(fragment, fragmentKey))
	packed, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(text, ".,;)>="))
	if err != nil {
		return nil, ErrDamaged
	}
	return Unpack(packed)
}
