package table

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

// Text decodes a file as editors and spreadsheets save it, with "\n" for every line ending.
// It returns false for a file that is not text.
func Text(name string, data []byte, problems *Problems) (string, bool) {
	text, ok := Decode(name, data, problems)
	return string(text), ok
}

// Decode is Text without a copy: a file that is clean already comes back as it is.
func Decode(name string, data []byte, problems *Problems) ([]byte, bool) {
	var from encoding.Encoding
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		problems.Add(Problem{File: name, Message: "this is a workbook or an archive, not a text file.",
			Remedy: "Save the sheet as CSV."})
		return nil, false
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), len(data) > 1 && data[0] != 0 && data[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), len(data) > 1 && data[0] == 0 && data[1] != 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		from = charmap.Windows1252
		problems.Add(Problem{File: name, Warning: true, Message: "the file is not UTF-8, so it was read as Western European (Windows-1252).",
			Remedy: "If names look wrong, save it as CSV UTF-8, or name its code page with --encoding."})
	}
	var err error
	if from != nil {
		data, err = from.NewDecoder().Bytes(data)
	}
	data = bytes.TrimRight(data, "\x00\x1a") // padding, and the end mark of DOS
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		problems.Add(Problem{File: name, Message: "this is not a text file.", Remedy: "Save the table as CSV UTF-8."})
		return nil, false
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	for _, pair := range [][2]string{{"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}, {"\ufeff", ""}} {
		if bytes.Contains(data, []byte(pair[0])) {
			data = bytes.ReplaceAll(data, []byte(pair[0]), []byte(pair[1]))
		}
	}
	// Some systems write "ü" as two characters, and it must still be the same name.
	return norm.NFC.Bytes(data), true
}

// CodePages are the encodings of one byte a letter that a file may be said to have.
var CodePages = []struct {
	Name, Region string
	*charmap.Charmap
}{
	{"windows-1252", "Western European", charmap.Windows1252}, {"windows-1250", "Central European", charmap.Windows1250},
	{"windows-1251", "Cyrillic", charmap.Windows1251}, {"windows-1253", "Greek", charmap.Windows1253},
	{"windows-1254", "Turkish", charmap.Windows1254}, {"windows-1255", "Hebrew", charmap.Windows1255},
	{"windows-1256", "Arabic", charmap.Windows1256}, {"windows-1257", "Baltic", charmap.Windows1257},
	{"windows-1258", "Vietnamese", charmap.Windows1258}, {"windows-874", "Thai", charmap.Windows874},
	{"cp850", "DOS", charmap.CodePage850}, {"macintosh", "Mac Roman", charmap.Macintosh},
}

// NeedsCodePage reports whether a file is text that is neither UTF-8 nor UTF-16.
func NeedsCodePage(data []byte) bool {
	return !utf8.Valid(data) && bytes.IndexByte(bytes.TrimRight(data, "\x00"), 0) < 0
}
