package table

import (
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

var known = []string{"bus", "load_kw"}

func cells(t *Table) (rows [][]string) {
	for _, row := range t.Rows {
		rows = append(rows, row.Cells)
	}
	return rows
}

func TestReadTakesFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "bus,load_kw\nZürich,5\n07,\n"
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(clean)
		return text
	}
	for name, text := range map[string]string{
		"clean":              clean,
		"byte-order mark":    "\ufeff" + clean,
		"UTF-16":             utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, no mark":    utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"Windows-1252":       strings.ReplaceAll(clean, "ü", "\xfc"),
		"decomposed letters": strings.ReplaceAll(clean, "ü", "u\u0308"),
		"CRLF":               strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                 strings.ReplaceAll(clean, "\n", "\r"),
		"semicolons":         "sep=;\n" + strings.ReplaceAll(clean, ",", ";"),
		"tabs":               strings.ReplaceAll(clean, ",", "\t"),
		"title and comments": "Buses, as of May\n\nBUS , Load kW\n# north\n\"Zürich\", 5\n,\n07\n",
	} {
		var problems Problems
		got := Read("buses.csv", []byte(text), known, &problems)
		if problems.Blocking() || got.Column("load_kw") != 1 || !reflect.DeepEqual(cells(got), [][]string{{"Zürich", "5"}, {"07", ""}}) {
			t.Errorf("%s: got %+v, %s", name, got, problems)
		}
	}
}

func TestReadNamesWhatItCannotTake(t *testing.T) {
	for text, want := range map[string]string{
		"":                               "row 1: no row names the columns",
		"PK\x03\x04":                     "workbook",
		"title\nbus,load_kw\nA,1,5\n":    "row 3: the row has 3 cells",
		"bus,load_kw\nA,1\n\"B,2\nC,3\n": "row 3: a quotation mark",
		"bus,load_kw,Bus\n":              `column "Bus": two columns`,
	} {
		var problems Problems
		if Read("buses.csv", []byte(text), known, &problems); !strings.Contains(problems.String(), want) {
			t.Errorf("%q: got %q, want %q", text, problems, want)
		}
	}
}

func TestNumbersFollowTheTablesOwnMark(t *testing.T) {
	for _, c := range []struct {
		cell, neighbour string
		want            float64 // 0 if it must be refused
	}{
		{"1.234", "", 1.234}, {"1,5", "", 1.5}, {"0,125", "", 0.125}, {"1e3", "", 1000}, {"−2", "", -2},
		{"1,234", "0.5", 1234}, {"1,234", "0,5", 1.234}, {"1.234", "0,5", 1234},
		{"1,234.5", "", 1234.5}, {"1.234,5", "", 1234.5}, {"1 234,5", "", 1234.5}, {"1'234", "", 1234},
		{"1,234", "7", 0}, {"NaN", "", 0}, {"Inf", "", 0}, {"0x10", "", 0}, {"1_000", "", 0}, {"1,2,3", "", 0}, {"5 kW", "", 0},
	} {
		var mark DecimalMark
		mark.Observe(c.cell)
		mark.Observe(c.neighbour)
		if got, err := mark.Parse(c.cell); got != c.want || (err != nil) != (c.want == 0) {
			t.Errorf("%q beside %q: got %v, %v; want %v", c.cell, c.neighbour, got, err, c.want)
		}
	}
}

func TestWrittenTextReadsBackAndIsNeverAFormula(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := strings.TrimSpace(rapid.StringOf(rapid.SampledFrom([]rune("=+-@'\",; a1é<"))).Draw(t, "name"))
		w := NewWriter(known...)
		w.Row(name, "-5")
		var problems Problems
		if got := cells(Read("buses.csv", w.Bytes(), known, &problems)); !reflect.DeepEqual(got, [][]string{{name, "-5"}}) {
			t.Fatalf("%q came back as %q", name, got)
		}
		if row := strings.TrimPrefix(strings.Split(string(w.Bytes()), "\n")[1], `"`); row[0] == '=' || row[0] == '@' {
			t.Fatalf("%q would run in a spreadsheet", row)
		}
	})
}

func TestFlattenOpensArchivesAndRefusesTwoCases(t *testing.T) {
	all := func(string) bool { return true }
	archive, _ := Files{"north/Buses.csv": []byte("a"), "__MACOSX/north/._Buses.csv": []byte("junk")}.Zip()
	flat, problems := Flatten(Files{"case.zip": archive, "x/lines.csv": []byte("b")}, all)
	if len(problems) > 0 || !reflect.DeepEqual(flat, Files{"buses.csv": []byte("a"), "lines.csv": []byte("b")}) {
		t.Errorf("got %q, %s", flat, problems)
	}
	if _, problems = Flatten(Files{"case.zip": archive, "south/buses.csv": []byte("c")}, all); !problems.Blocking() {
		t.Error("two different buses.csv were accepted")
	}
	if _, problems = Flatten(Files{"case.zip": archive[:40]}, all); !problems.Blocking() {
		t.Error("a damaged archive was accepted")
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("bus;load_kw\n\"A\";1,5\n"))
	f.Add([]byte("\xff\xfeb\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		var problems Problems
		read := Read("buses.csv", data, known, &problems)
		if read == nil {
			if !problems.Blocking() {
				t.Fatal("a file was refused without a reason")
			}
			return
		}
		for _, row := range read.Rows {
			if len(row.Cells) != len(read.Columns) {
				t.Fatalf("row %d has %d cells for %d columns", row.Number, len(row.Cells), len(read.Columns))
			}
		}
	})
}
