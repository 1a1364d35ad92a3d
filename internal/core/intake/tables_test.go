package intake_test

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"gridwright/internal/core/intake"
	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
)

type tables = fixture.Tables

// answered adds answers, written as flags are but without the dashes.
func answered(files table.Files, answers ...string) table.Files {
	choices := dialog.Choices{}
	for _, answer := range answers {
		choice, text, _ := strings.Cut(answer, " ")
		choices.Take(choice, text)
	}
	if files = maps.Clone(files); len(choices) > 0 {
		files[dialog.File] = choices.Bytes()
	}
	return files
}

func load(t *testing.T, files table.Files, answers ...string) *study.Case {
	t.Helper()
	c, problems := planner.Load(answered(files, answers...))
	if c == nil {
		t.Fatal(problems)
	}
	return c
}

func example(t testing.TB, name string) table.Files {
	paths, _ := filepath.Glob(filepath.Join(fixture.Root(t), "testcases", name, "*.csv"))
	files := table.Files{}
	for _, path := range paths {
		files[filepath.Base(path)], _ = os.ReadFile(path)
	}
	return files
}

var addresses = regexp.MustCompile(`0x[0-9a-f]+|\b[Rr]ow:\d+`)

// contents prints all that a plan depends on, which addresses and the files' row numbers are not.
func contents(c *study.Case) string {
	copied := *c
	copied.Files = nil
	return addresses.ReplaceAllString(fmt.Sprintf("%+v", copied), "")
}

func TestResavedExamplesAreTheSameCase(t *testing.T) {
	decimal := regexp.MustCompile(`(\d)\.(\d)`)
	rows := func(change func(row int, cells []string) []string) func(string) string {
		return func(text string) string {
			lines := strings.Split(strings.TrimSpace(text), "\n")
			for i := range lines {
				lines[i] = strings.Join(change(i, strings.Split(lines[i], ",")), ",")
			}
			return strings.Join(lines, "\n")
		}
	}
	encoded := func(encode func(string) (string, error)) func(string) string {
		return func(text string) string { text, _ = encode("Öffentliches Netz\n" + text); return text }
	}
	for way, resave := range map[string]func(string) string{
		"mark and CRLF":  func(text string) string { return "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") },
		"UTF-16":         encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String),
		"Windows-1252":   encoded(charmap.Windows1252.NewEncoder().String),
		"tabs":           func(text string) string { return strings.ReplaceAll(text, ",", "\t") },
		"decimal commas": func(text string) string { return decimal.ReplaceAllString(strings.ReplaceAll(text, ",", ";"), "$1,$2") },
		"title, footer": func(text string) string {
			return "Feeder 9, as built\n\n# checked\n" + text + "\n\nSource: the planning office\n"
		},
		"reversed": rows(func(_ int, cells []string) []string { slices.Reverse(cells); return cells }),
		"quotes":   rows(func(_ int, cells []string) []string { return []string{`"` + strings.Join(cells, `","`) + `"`} }),
		"notes": rows(func(row int, cells []string) []string {
			return append([]string{[]string{"Notes", "see map"}[min(row, 1)]}, cells...)
		}),
		"capitals": func(text string) string {
			header, rest, _ := strings.Cut(text, "\n")
			return strings.ToUpper(strings.ReplaceAll(header, "_", " ")) + "\n" + rest
		},
	} {
		for _, name := range []string{"village", "estate"} {
			files := example(t, name)
			want := contents(load(t, files))
			for file, data := range files {
				changed := maps.Clone(files)
				changed[file] = []byte(resave(string(data)))
				if c, problems := planner.Load(changed); c == nil || contents(c) != want {
					t.Errorf("%s of %s, with %s, is another case: %s", file, name, way, problems)
				}
			}
		}
	}
}

func TestAWorkbookOfAnExampleIsTheSameCase(t *testing.T) {
	for _, name := range []string{"village", "estate", "weather", "outages34"} {
		files := example(t, name)
		workbook, err := files.Workbook()
		if c := load(t, table.Files{"Case.xlsx": workbook}); err != nil || !reflect.DeepEqual(c.Files, load(t, files).Files) {
			t.Errorf("%s differs: %v", name, err)
		}
	}
}

func TestHeadersAndUnits(t *testing.T) {
	// The line is 2 km at 10 kV: 1 + 2j ohms, 100π µS and 100 A. The load is 1200 kW and 900 kvar.
	const buses, lines = "bus,base_kv,load_kw,load_kvar | S,10,0,0 | A,10,1200,900", "line,from,to,r_ohm,x_ohm,b_us,rating_kva | L,S,A,1,2,314.159265359,1732.05080757"
	want := load(t, fixture.TwoBuses.With(tables{"buses": buses, "lines": lines}).Files())
	for _, c := range []struct {
		change  tables
		answers []string
	}{
		{tables{"buses": "Bus No,Vn (V),P [MW],Q [MVAr] | S,10000,0,0 | A,10000,1.2,0.9"}, nil},
		{tables{"buses": "name,vn_kv,p_mw,q_mvar | S,10,0,0 | A,10,1.2,0.9 | Total,,1.2,0.9"}, nil},
		{tables{"buses": "Node;Voltage;Load;Q | ;kV;MW;kvar | S;10;0;0 | A;10;1,2;900"}, nil},
		{tables{"buses": "bus,base_kv,load_kw,load_kvar | S,10 kV,0,0 | A,10 kV,1.2 MW,900 kvar"}, nil},
		{tables{"buses": "bus,kV,S (kVA),cos phi | S,10,0, | A,10,1500,0.8"}, nil},
		{tables{"buses": "bus,kV,P / MW,Q in Mvar | S,10,0,0 | A,10,1.2,0.9"}, nil},
		{tables{"buses": "bus,base_kv,P,Q | S,10,0,0 | A,10,1.2,900"}, []string{"unit P=MW", "unit buses.csv:Q=kvar"}},
		{tables{"buses": `bus,base_kv,load_kw,load_kvar | S,10,0,0 | A,10,"1,200",900`}, []string{"decimal point"}},
		{tables{"buses": "bus;base_kv;load_kw;load_kvar | S;10;0;0 | A;10;1.200;900"}, []string{"decimal buses.csv=comma"}},
		{tables{"buses": "", "Bus data": "bus,base_kv | S,10 | A,10", "loads": "Bus,P (MW),Q (Mvar) | A,1,0.5 | A,0.2,0.4"}, nil},
		{tables{"lines": "From Bus,To Bus,R (Ω/km),X (ohm/km),C (nF/km),Length (m),Imax (kA) | S,A,0.5,1,500,2000,0.1"}, nil},
		{tables{"lines": "Base: 10 MVA | fbus,tbus,R (pu),X (%),B (p.u.),Ampacity [A],In service | S,A,0.1,20,0.00314159265359,100,1"}, nil},
		{tables{"lines": "", "feeder 9": "from,to,r_pu,x_pu,b (uS),rating (MVA) | S,A,1,2,314.159265359,1.73205080757"}, []string{"base-mva 100"}},
	} {
		got := load(t, fixture.TwoBuses.With(tables{"buses": buses, "lines": lines}).With(c.change).Files(), c.answers...)
		a, b := got.Lines[0], want.Lines[0]
		for i, ratio := range []float64{a.R / b.R, a.X / b.X, a.ChargingKvar / b.ChargingKvar, a.RatingKVA / b.RatingKVA, got.Buses[1].LoadKW / 1200, got.Buses[1].LoadKvar / 900, got.Buses[1].BaseKV / 10} {
			if !(math.Abs(ratio-1) < 1e-9) || len(got.Buses) != 2 {
				t.Errorf("%v: figure %d is off by a factor of %v", c.change, i, ratio)
			}
		}
	}
}

func TestMoneyAndShares(t *testing.T) {
	c := load(t, fixture.TwoBuses.With(tables{
		"settings": "Parameter,Value,Unit | Discount rate,7,% | inflation_rate (%),0.5, | load_growth,2% 3.5%, | Import limit (MW),1.5, | voll_per_kwh,8000,€/MWh",
		"storage":  `Name,Bus,status,Power (MW),Capacity (MWh),Cost (k€/MWh),cost,Charge efficiency (%),soc_min | B,A,candidate,0.5,2,300,"€1,500",90,10%`,
		"profiles": "day,days_per_year,hour,Price [EUR/MWh],Load (kWh) | d,365,00:00,80,600 | d,365,12:00,300,1200"}).Files())
	fixture.Contains(t, string(c.Files["settings.csv"]), "discount_rate,0.07\n", "load_growth,0.02 0.035\n", "import_max_kw,1500\n", "inflation_rate,0.005\n", "voll_per_kwh,8\n")
	fixture.Contains(t, string(c.Files["storage.csv"]), "power_kw,energy_kwh,cost_per_kwh,cost,charge_efficiency,soc_min\nB,A,candidate,500,2000,300,1500,0.9,0.1\n")
	fixture.Contains(t, string(c.Files["profiles.csv"]), "price,load\nd,365,0,0.08,0.5\nd,365,12,0.3,1\n")
}

func TestWhatCannotBeReadSurelyIsAskedOrNamed(t *testing.T) {
	for want, change := range map[string]tables{
		`buses.csv, row 3: "1,200" could be 1.2 or 1200`:                       {"buses": `bus,base_kv,load_kw | S,10,0 | A,10,"1,200"`},
		`the column "R" states no unit. Which is it in? Answer with --unit`:    {"lines": "from,to,R,x_ohm | S,A,1,1"},
		`What is the base power, in MVA? Answer with --base-mva lines.csv=`:    {"lines": "from,to,R (pu),x_ohm | S,A,1,1"},
		`column "R (ohm/km)": this is per length, but no column gives`:         {"lines": "from,to,R (ohm/km),x_ohm | S,A,1,1"},
		`column "P (hp)": "hp" is not a unit that is known`:                    {"buses": "bus,base_kv,P (hp) | S,10,0 | A,10,1"},
		`column "Load (kW)": this column and "P (MW)" are both load_kw`:        {"buses": "bus,base_kv,P (MW),Load (kW) | S,10,0,0 | A,10,1,2"},
		`What is their power factor?`:                                          {"buses": "bus,base_kv,Load (kVA) | S,10,0 | A,10,1"},
		`branches.csv, row 5, column "To Bus": there is no bus "Z"`:            {"lines": "", "branches": "Title |  | From Bus,To Bus,R (ohm),X (ohm) | S,A,1,1 | A,Z,1,1"},
		`column "P (MW)": "5 kV" is not a number`:                              {"buses": "bus,base_kv,P (MW) | S,10,0 | A,10,5 kV"},
		`has 1 loop, and a feeder is radial. With M open, each bus is fed`:     {"lines": "line,from,to,r_ohm,x_ohm | M,A,S,2,2 | L,S,A,1,1"},
		`the file is missing. Add it, or files of measured series. For a firs`: {"profiles": ""},
	} {
		c, problems := planner.Load(fixture.TwoBuses.With(change).Files())
		if fixture.Contains(t, problems.String(), want); c != nil {
			t.Error("accepted despite:", want)
		}
	}
}

func TestValuesAThousandTimesOffAreDoubted(t *testing.T) {
	const star = "line,from,to,r_ohm,x_ohm | L,S,A,1,1 | M,S,B,1,1 | N,S,C,1,1"
	for want, change := range map[string]tables{
		"look like MW.":                 {"buses": "bus,base_kv,load_kw | S,10,0 | A,10,0.3 | B,10,1.2 | C,10,0.5", "lines": star},
		"look like volts":               {"buses": "bus,base_kv,load_kw | S,400,0 | A,400,30"},
		"a thousand times off":          {"buses": "bus,base_kv,load_kw | S,10,0 | A,10,900000"},
		"look like MVA":                 {"lines": "line,from,to,r_ohm,x_ohm,rating_kva | L,S,A,1,1,5"},
		"look like those of a MWh":      {"profiles": "day,days_per_year,hour,price,load | d,365,0,85,1"},
		"looks like the cost of a MWh.": {"storage": "storage,bus,status,power_kw,energy_kwh,cost_per_kwh | B,A,candidate,1,1,300000"},
	} {
		c, problems := planner.Load(fixture.TwoBuses.With(change).Files())
		if fixture.Contains(t, problems.String(), want); c == nil {
			t.Error("refused:", problems)
		}
	}
}

func TestACodePageCanBeNamed(t *testing.T) {
	files := fixture.TwoBuses.With(tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,Łódź,1,1", "buses": "bus,base_kv,load_kw | S,10,0 | \xa3\xf3d\x9f,10,100"}).Files()
	if got := load(t, files, "encoding windows-1250").Buses[1].Name; got != "Łódź" {
		t.Error(got)
	}
}

func TestAnImportReadsBackAndGoesOnSayingWhatIsAssumed(t *testing.T) {
	meshed := tables{"buses": "bus,base_kv,load_kw | S,10,0 | =A1,10,100 | '# 4,10,50", "lines": "from,to,r_ohm,x_ohm | S,=A1,1,1 | S,# 4,1,1 | =A1,# 4,5,5"}
	r := intake.Read(answered(meshed.Files(), "assume all", "open auto"), intake.ForImport)
	c, problems := r.Check()
	if c == nil || !slices.Equal(r.Opened, []string{"L=A1-# 4"}) || len(c.Storage) != 2 || c.Buses[1].Name != "=A1" {
		t.Fatal(r.Opened, r.Findings(), problems)
	}
	again, warnings := planner.Load(r.Clean(c))
	fixture.Contains(t, warnings.String(), `the series "load" is assumed`, "the tariff is assumed", "the battery is assumed")
	if fixture.Contains(t, string(r.Clean(c)["buses.csv"]), "\n'=A1,"); again == nil || contents(again) != contents(c) {
		t.Error("the clean case differs:", warnings)
	}
}

func TestLimits(t *testing.T) {
	chain := func(buses int) table.Files {
		var b, l strings.Builder
		for i := range buses {
			fmt.Fprintf(&b, " | %d,20,1", i)
			fmt.Fprintf(&l, " | %d,%d,0.01,0.01", i/2, i+1)
		}
		return fixture.TwoBuses.With(tables{"buses": fmt.Sprintf("bus,base_kv,P (kW)%s | %d,20,1", &b, buses), "lines": "from,to,r_ohm,x_ohm" + l.String(),
			"generators": "generator,bus,p_max_kw | G,all,1"}).Files()
	}
	large := chain(5000)
	if c := load(t, large); len(c.Buses) != 5001 {
		t.Error(len(c.Buses))
	}
	_, problems := planner.Load(chain(study.MostBuses))
	fixture.Contains(t, problems.String(), "20,001 buses are more than the 20,000")
	_, problems = planner.Load(large, fixture.Overrides("synthetic_year=yes", "day_method=all")...)
	fixture.Contains(t, problems.String(), "that fit in memory. Lower years, days or steps_per_day")
}
