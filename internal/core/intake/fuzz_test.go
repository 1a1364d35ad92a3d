package intake_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gridwright/internal/core/intake"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
)

const tinyCase = `function mpc = tiny
mpc.baseMVA = 10;
mpc.bus = [1 3 0 0 0 0 1 1 0 10 1 1.1 0.9; 2 1 0.5 0.1 0 0 1 1 0 10 1 1.1 0.9];
mpc.gen = [1 0 0 9 -9 1.02 1 1 9 0; 2 0 0 1 -1 1 1 1 2 0];
mpc.branch = [1 2 0.1 0.1 0 2 0 0 0 0 1; 2 1 0.1 0.1 0 0 0 0 0 0 1];
mpc.gencost = [2 0 0 3 0 20 0 0; 1 0 0 2 0 0 1 9];
mpc.bus(:, 3:4) = mpc.bus(:, 3:end-9) / 2;`

const tinyNet = `{"_class":"pandapowerNet","_object":{"bus":{"_class":"DataFrame","_object":{"columns":["vn_kv"],"index":[0,1],"data":[[10],[10]]}},
"ext_grid":{"_class":"DataFrame","_object":{"columns":["bus"],"index":[0],"data":[[0]]}},
"switch":{"_class":"DataFrame","_object":{"columns":["bus","element","et","closed"],"index":[0],"data":[[0,0,"l",true]]}},
"line":{"_class":"DataFrame","_object":{"columns":["from_bus","to_bus","length_km","r_ohm_per_km","x_ohm_per_km","c_nf_per_km"],"index":[0],"data":[[0,1,1,1,1,9]]}}}}`

// seeds has a file for each reader.
func seeds() table.Files {
	change := newYear(2024, "Europe/Berlin").AddDate(0, 9, 25)
	workbook, _ := table.Files{"Buses.csv": []byte("bus,kV,P (MW)\nS,10,0\nA,10,0.1\n")}.Workbook()
	files := tables{
		"buses": "Bus;Vn (V);S (kVA);pf | ;;; | S;10000;0; | A;10000;1.200,5;0,9 | Total;;1;", "settings": "key,value,unit | Discount rate,7,% | load_growth,1% 2%,",
		"lines": "Base 10 MVA | From,To,R (pu),X (mH/km),Length (m),Imax (A) | S,A,0.1,1,500,100", "loads": "bus,P (MW) | A,1", "solar": "bus,kw | A,5",
		"profiles": "day,days_per_year,hour,Price (€/MWh),load (kW) | d,365,00:00,80,50 | d,365,12:00,90,70",
	}.Files()
	maps.Copy(files, table.Files{"net.m": []byte(tinyCase), "net.json": []byte(tinyNet), "case.xlsx": workbook,
		"load.csv":  written("Datum;Zeit;Last [kWh]", change, time.Hour, 73, counted("02.01.2006;15:04;")),
		"price.csv": written("Date,Hour,price (ct/kWh)", change, time.Hour, 48, counted("Jan 2 2006,15,")),
		"wind.csv":  written("time (UTC),load,price", change, time.Hour, 48, counted("20060102:1504,1,")),
		"count.csv": written("minutes,load (%)", change, time.Hour, 24, func(_ time.Time, i int) string { return table.Number(float64(60*i)) + ",5" })})
	return files
}

// survives requires a case or a reason, and a remedy for each problem.
func survives(t *testing.T, name string, data []byte) {
	files := fixture.TwoBuses.With(tables{"profiles": ""}).Files()
	if !strings.HasSuffix(name, ".csv") {
		delete(files, "buses.csv")
	}
	if strings.HasPrefix(name, "net.") {
		delete(files, "lines.csv")
	}
	files[name] = data
	for _, given := range []table.Files{answered(files, "assume all"), {name: data}} {
		r := intake.Read(given, intake.ForPreview)
		c, problems := r.Check()
		problems = append(problems, r.Findings()...)
		if r.Account(); c == nil && !problems.Blocking() || slices.ContainsFunc(problems, func(p table.Problem) bool { return p.Remedy == "" }) {
			t.Fatalf("%s as %q: %s", name, data, problems)
		}
	}
}

func FuzzRead(f *testing.F) {
	all := seeds()
	names := all.Names()
	for i, name := range names {
		f.Add(uint8(i), all[name])
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) { survives(t, names[int(which)%len(names)], data) })
}

func TestMutatedFilesGetACaseOrAReason(t *testing.T) {
	random, all := rand.New(rand.NewPCG(1, 2)), seeds()
	pieces := strings.Fields(`, ; " - : . 0 99 1e308 -1 ( ) [ ] % / # null 24:00 +01:00`)
	pieces = append(pieces, "\n", "\t", " ", "", "\xff")
	for _, name := range all.Names() {
		for range 120 {
			data := slices.Clone(all[name])
			for range 1 + random.IntN(3) {
				at := random.IntN(min(len(data), 100+random.IntN(2000)) + 1)
				data = slices.Replace(data, at, min(at+random.IntN(4), len(data)), []byte(pieces[random.IntN(len(pieces))])...)
			}
			survives(t, name, data)
		}
	}
}
