package table

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

// Text decodes a file as editors and spreadsheets save it, with "\n" for every line ending.
// It returns false for a file that is not text.
func Text(name string, data []byte, problems *Problems) (string, bool) {
	var from encoding.Encoding
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		problems.Add(Problem{File: name, Message: "this is a workbook or an archive, not a text file.",
			Remedy: "Save the sheet as CSV."})
		return "", false
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), len(data) > 1 && data[0] != 0 && data[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), len(data) > 1 && data[0] == 0 && data[1] != 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		from = charmap.Windows1252
		problems.Add(Problem{File: name, Warning: true, Message: "the file is not UTF-8, so it was read as Western European (Windows-1252).",
			Remedy: "If names look wrong, save it as CSV UTF-8."})
	}
	var err error
	if from != nil {
		data, err = from.NewDecoder().Bytes(data)
	}
	data = bytes.TrimRight(data, "\x00\x1a") // padding, and the end mark of DOS
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		problems.Add(Problem{File: name, Message: "this is not a text file.", Remedy: "Save the table as CSV UTF-8."})
		return "", false
	}
	// Some systems write "ü" as two characters, and it must still be the same name.
	return norm.NFC.String(lineEndings.Replace(string(data))), true
}

var lineEndings = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "")
