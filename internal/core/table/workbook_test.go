package table

import (
	"archive/zip"
	"bytes"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// The workbooks in testdata were written by openpyxl and XlsxWriter, with the script beside them.
func TestWorkbooksOfOtherPrograms(t *testing.T) {
	const want = "Feeder 9\n\nname,when,clock,share,value,closed\n" +
		"07,2024-02-29 23:45:00,00:15,7.5%,1.2340,true\n" +
		"\"A, <b> & \"\"c\"\"\",2024-03-01,23:00,100%,0.0000001,false\n" +
		"'=1+1,,,,\"1,5\"\nboth\nboth,,,,-3\n"
	for _, name := range []string{"openpyxl.xlsx", "xlsxwriter-1904.xlsx"} {
		data, _ := os.ReadFile("testdata/" + name)
		var problems Problems
		if sheets := Sheets(name, data, &problems); len(sheets) != 2 || sheets[0].Name != "Bus & line" || string(sheets[0].Data) != want || !sheets[1].Hidden {
			t.Errorf("%s: got %+v %s", name, sheets, problems)
		}
	}
}

func TestAWorkbookReadsBackAndHasNoFormula(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := "n" + strings.TrimSpace(strings.Join(rapid.SliceOf(rapid.SampledFrom(strings.Split(`= + - @ ' " , ; < & é 0 _x0041_ `+"\x01", " "))).Draw(t, "name"), ""))
		name = name[min(rapid.IntRange(0, 1).Draw(t, "bare"), len(name)-1):]
		number := Number(rapid.Float64Range(-1e9, 1e9).Draw(t, "number") + 0)
		w := NewWriter(known...)
		w.Row(name, number)
		data, err := Files{"buses.csv": w.Bytes()}.Workbook()
		var problems Problems
		got := cells(Read("buses.csv", Sheets("case.xlsx", data, &problems)[0].Data, known, &problems))
		if value, _ := strconv.ParseFloat(got[0][1], 64); err != nil || got[0][0] != name || Number(value) != number {
			t.Fatalf("%q and %s came back as %q: %v", name, number, got, err)
		}
		if sheet, _ := worksheet(w.Bytes()); bytes.Contains(sheet, []byte("<f")) {
			t.Fatalf("%s", sheet)
		}
	})
}

func TestNumbersAreReadToTheLastBit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`-?[0-9]{1,12}\.[0-9]{4,12}(e-?[0-9])?`).Draw(t, "number")
		want, _ := strconv.ParseFloat(text, 64)
		point, _ := UnknownMark.Parse(text)
		if comma, _ := UnknownMark.Parse(strings.Replace(text, ".", ",", 1)); point != want || comma != want {
			t.Fatal(point, comma)
		}
	})
}

func withSheet(sheet string) []byte {
	data, _ := Files{"a.csv": nil}.Workbook()
	parts, _ := Flatten(Files{"x.zip": data}, func(string) bool { return true })
	data, _ = Files{"xl/workbook.xml": parts["workbook.xml"], "xl/_rels/workbook.xml.rels": parts["workbook.xml.rels"], "xl/worksheets/sheet1.xml": []byte(sheet)}.Zip()
	return data
}

func TestWorkbooksThatCannotBeTrustedAreRefused(t *testing.T) {
	var swelling bytes.Buffer
	archive := zip.NewWriter(&swelling)
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: 1 << 33}); err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	for want, data := range map[string][]byte{
		"old .xls format":          []byte("\xd0\xcf\x11\xe0"),
		"unpacks to more than":     swelling.Bytes(),
		"cell B2 is a formula":     withSheet(`<worksheet><row r="2"><c r="B2"><f>1+1</f><v/></c></row></worksheet>`),
		"cut short":                withSheet(`<worksheet><row><c><v>1</v></c></row>`),
		"a cell lies outside":      withSheet(`<worksheet><row r="9999999"><c><v>1</v></c></row></worksheet>`),
		"a.xlsx/a: cell A1 is dam": withSheet(`<worksheet><row><c t="s"><v>5</v></c></row></worksheet>`),
	} {
		var problems Problems
		if Sheets("a.xlsx", data, &problems) != nil || !strings.Contains(problems.String(), want) {
			t.Errorf("got %q, want %q", problems, want)
		}
	}
	if _, problems := Flatten(Files{"a.zip": swelling.Bytes()}, func(string) bool { return true }); !strings.Contains(problems.String(), "unpacks to more than") {
		t.Error(problems)
	}
}

const oddSheet = `<?xml version="1.0"?><x:worksheet><!-- <x:row> --><x:row><x:c t='inlineStr'><x:is><x:r><x:t>a&#98;</x:t></x:r><x:r><x:t><![CDATA[<c>]]></x:t></x:r>` +
	`<x:rPh><x:t>guide</x:t></x:rPh></x:is></x:c><x:c/><x:c r = "D1"><x:f>1</x:f><x:v>1E+3</x:v></x:c></x:row><x:row/></x:worksheet>`

func TestXMLAsTheStandardAllowsIt(t *testing.T) {
	if got := Sheets("a.xlsx", withSheet(oddSheet), new(Problems)); !reflect.DeepEqual(got, []Sheet{{Name: "a", Data: []byte("ab<c>,,,1000\n")}}) {
		t.Errorf("%+v", got)
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(oddSheet)
	f.Add(`<worksheet><sheetData><row><c s="1"><v>45000.5</v></c><c t="s"><v>0</v></c></row></sheetData><mergeCell ref="A1:A3"/></worksheet>`)
	f.Fuzz(func(t *testing.T, sheet string) {
		w := &workbook{room: 1 << 16, texts: []string{"1,5"}, formats: []cellFormat{percentFormat, dateFormat, clockFormat}}
		if text, err := w.readSheet([]byte(sheet)); err == nil && len(text) > 1<<16 {
			t.Fatal("the sheet passed its limit")
		}
		w.readTexts([]byte(sheet))
		w.readStyles([]byte(sheet))
	})
}
