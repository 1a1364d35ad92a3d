package intake_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"gridwright/internal/core/intake"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
)

// written returns a header and a row for each step.
func written(header string, start time.Time, step time.Duration, count int, row func(at time.Time, i int) string) []byte {
	lines := []string{header}
	for i := range count {
		lines = append(lines, row(start.Add(time.Duration(i)*step), i))
	}
	return []byte(strings.Join(lines, "\n") + "\n")
}

func counted(layout string) func(time.Time, int) string {
	return func(at time.Time, i int) string { return at.Format(layout) + fmt.Sprint(i) }
}

func newYear(year int, zone string) time.Time {
	place, _ := time.LoadLocation(zone)
	return time.Date(year, 1, 1, 0, 0, 0, 0, place)
}

// Each file counts the hours of a year, so any row that is misplaced shows.
func TestTimesAsPeopleWriteThem(t *testing.T) {
	type form struct {
		header, zone, first string
		row                 func(time.Time, int) string
	}
	hourOfDay := func(at time.Time, i int) string { // as markets number the hours of a day of 23 or 25
		return fmt.Sprintf("%s,%v,%d", at.Format(time.DateOnly), 1+at.Sub(time.Date(at.Year(), at.Month(), at.Day(), 0, 0, 0, 0, at.Location())).Hours(), i)
	}
	endOnStartsClock := func(at time.Time, i int) string {
		_, offset := at.Zone()
		return counted("2006/01/02 15:04,")(at.In(time.FixedZone("", offset)).Add(time.Hour), i)
	}
	for _, f := range []form{
		{"time,v", "UTC", "2024-01-01T00:00:00Z", counted("2006-01-02T15:04:05.000Z07:00,")},
		{"time,v", "Europe/Berlin", "2024-01-01T00:00:00+01:00", counted("2006-01-02 15:04:05-0700,")},
		{"Zeit;v", "Europe/Berlin", "2024-01-01T00:00:00+01:00", counted("02.01.2006 15:04;")},
		{"Date,Time,v", "Europe/London", "2024-01-01T00:00:00Z", counted("02/01/2006,15:04,")},
		{"When,v", "America/New_York", "2024-01-01T00:00", counted("1/2/06 3:04:05 PM,")},
		{"When,v", "America/New_York", "2024-01-01T00:00:00-05:00", counted(`"Mon, Jan 2, 2006 3:04 pm MST",`)},
		{"When\tv", "Australia/Sydney", "2023-12-31T23:00", counted("02-Jan-2006 15:04\t")},
		{"Year,Month,Day,Hour,Minute,v", "UTC", "2024-01-01T00:00", counted("2006,1,2,15,4,")},
		{"timestamp,v", "UTC", "2024-01-01T00:00", counted("200601021504,")},
		{"Date,Hour Ending,v", "America/Chicago", "2024-01-01T00:00", hourOfDay},
		{"timestamp,v", "UTC", "2024-01-01T00:00:00Z", func(at time.Time, i int) string { return fmt.Sprint(at.Unix(), ",", i) }},
		{"date,v", "UTC", "2024-01-01T00:00", func(_ time.Time, i int) string { return fmt.Sprintf("%.5f,%d", 45292+float64(i)/24, i) }},
		{"Interval end,v", "UTC", "2024-01-01T00:00", func(at time.Time, i int) string { return counted("2006/01/02 15:04,")(at.Add(time.Hour), i) }},
		{"Interval end,v", "Europe/Berlin", "2024-01-01T00:00", endOnStartsClock},
		{"Interval end,v", "America/Denver", "2024-01-01T00:00", endOnStartsClock},
		{"Date;Time;v", "UTC", "2024-01-01T00:00", func(at time.Time, i int) string {
			return fmt.Sprintf("%s;%02d:00;%d", at.Format("2.1.2006"), at.Hour()+1, i)
		}},
		{"MTU,v", "Europe/Helsinki", "2024-01-01T00:00:00+02:00", func(at time.Time, i int) string {
			return at.Format("02.01.2006 15:04 - ") + counted("02.01.2006 15:04,")(at.Add(time.Hour), i)
		}},
		{"v", "UTC", "2004-01-01T00:00", counted("")},
		{"", "UTC", "2004-01-01T00:00", counted("")},
		{"Hour,v", "UTC", "2004-01-01T00:00", func(_ time.Time, i int) string { return fmt.Sprint(i+1, ",", i) }},
	} {
		data := written(f.header, newYear(2024, f.zone), time.Hour, 8784, f.row)
		r := intake.Read(table.Files{"meter.csv": data}, intake.ForImport)
		if r.Blocked() || r.Grid == nil {
			t.Errorf("%.60q: %.400s", data, r.Findings())
			continue
		}
		values := r.Grid.Values[0]
		if len(r.Grid.Values) != 1 || len(values) != 8784 || !slices.IsSorted(values) || math.IsNaN(values[0]) || !strings.Contains(string(r.Tables()["profiles.csv"]), "\n"+f.first+",0\n") {
			t.Errorf("%.60q: %d values in %.80q", data, len(values), r.Tables()["profiles.csv"])
		}
	}
}

func TestOtherLayouts(t *testing.T) {
	start := newYear(2024, "UTC").AddDate(0, 0, 20)
	hours := func(from int, format string) (cells string) {
		for hour := range 24 {
			cells += fmt.Sprintf(format, from+hour)
		}
		return cells
	}
	for name, data := range map[string][]byte{
		"a day to a row": written("Date"+hours(0, ",%02d:00"), start, 24*time.Hour, 3, func(at time.Time, i int) string { return at.Format("02/01/2006") + hours(24*i, ",%d") }),
		"newest first":   written("time,v", start.Add(71*time.Hour), -time.Hour, 72, func(at time.Time, i int) string { return counted(time.DateTime+",")(at, 71-i) }),
		"preamble":       append(written("Meter;4711\nFrom;21.01.2024\n\nZeit;v\n;pu", start, time.Hour, 72, counted("02.01.2006 15:04;")), "Summe;2556\n"...),
	} {
		r := intake.Read(table.Files{"meter.csv": data}, intake.ForImport)
		if r.Grid == nil || !r.Grid.Time(0).Equal(start) || len(r.Grid.Values[0]) != 72 || r.Grid.Values[0][30] != 30 {
			t.Errorf("%s: %+v %s", name, r.Grid, r.Findings())
		}
	}
}

func TestFilesAreJoinedInTime(t *testing.T) {
	start := newYear(2024, "UTC").AddDate(0, 0, 14)
	energy := func(at time.Time, _ int) string {
		return fmt.Sprintf("%s;%d,5", at.Format("02.01.2006 15:04"), at.Hour())
	}
	files := fixture.TwoBuses.With(tables{"profiles": "", "generators": "generator,bus,p_max_kw,profile | PV,A,10,solar"}).Files()
	files["meter 1.csv"] = written("Zeit;Verbrauch (kWh)", start, 15*time.Minute, 96*2, energy)
	files["meter 2.csv"] = written("Zeit;Verbrauch (kWh)", start.AddDate(0, 0, 2), 15*time.Minute, 96*2, energy)
	files["market.csv"] = written("time,Spot [EUR/MWh]", start.Add(-24*time.Hour), time.Hour, 24*9, counted(time.RFC3339+","))
	files["pv.csv"] = written("PV (%)", start, time.Hour, 8760, func(_ time.Time, i int) string { return fmt.Sprint(i / 24 % 100) })
	_, problems := planner.Load(files)
	fixture.Contains(t, problems.String(), "meter 1.csv: the times have no offset from UTC")

	c := load(t, files, "clock +01:00")
	day, step := &c.Days[3], 4*10+3 // 18 January, 10:45 on the meter's clock
	kw, _ := day.Load(&c.Buses[1], step)
	fixture.Near(t, "the load", kw, 10.5*4, 1e-9)
	fixture.Contains(t, string(c.Files["profiles.csv"]), "\n2024-01-18T10:45:00+01:00,0.42,0.105,0.17\n")
	if len(c.Days) != 4 {
		t.Error(len(c.Days), "days")
	}
}

func TestAChangeOfStepKeepsTheEnergy(t *testing.T) {
	start := newYear(2025, "UTC")
	row := func(kwh string) func(time.Time, int) string {
		return func(at time.Time, _ int) string { return at.Format(time.DateTime) + "," + kwh }
	}
	data := slices.Concat(written("time,load (kWh)", start, time.Hour, 240, row("8")), written("", start.AddDate(0, 0, 10), 15*time.Minute, 96, row("2")))
	r := intake.Read(table.Files{"meter.csv": data}, intake.ForImport)
	if f := r.Figures(); len(f) != 1 || f[0].Count != 11*96 || f[0].Least != 8 || f[0].Most != 8 {
		t.Error(f, r.Findings())
	}
}

func TestSeriesThatReadTwoWaysAreAsked(t *testing.T) {
	start := newYear(2024, "UTC").AddDate(0, 3, 2)
	file := func(header string, from time.Time, layout string) []byte {
		return written(header, from, time.Hour, 48, counted(layout))
	}
	for want, c := range map[string]struct {
		meter  []byte
		answer string
	}{
		"03/04/2024 could be in April or in March":  {file("time,load (kW)", start, "02/01/2006 15:04,"), "dates day-first"},
		"reaches 47, and states no unit":            {file("time,demand", start, time.DateTime+","), "unit load=kW"},
		"the start of the first step, or its end":   {file("when,load (kW)", start.Add(time.Hour), time.DateTime+","), "stamps end"},
		`which column is the series "load"`:         {file("time,Load 1 (kW),Load 2 (kW)", start, time.DateTime+",7,"), "series load=Load 2"},
		"Shall they be matched all the same":        {file("time,load (kW)", start.AddDate(-1, 0, 0), time.DateTime+","), "align calendar"},
		"49 rows and no dates. How many minutes is": {append(file("load (kW)", start, ""), "0\n"...), "step-minutes 60"},
	} {
		files := fixture.TwoBuses.With(tables{"profiles": ""}).Files()
		files["meter.csv"], files["price.csv"] = c.meter, file("time,price (ct/kWh)", start, time.DateTime+",")
		if _, problems := planner.Load(files); !strings.Contains(problems.String(), want) || !problems.Blocking() {
			t.Errorf("%q is not asked: %s", want, problems)
		}
		got := load(t, files, c.answer)
		if kw, _ := got.Days[0].Load(&got.Buses[1], 5); !strings.HasSuffix(got.Days[0].Name, "-04-03") || kw != 5 && !strings.HasPrefix(c.answer, "step") {
			t.Errorf("with %s: %v kW on %s", c.answer, kw, got.Days[0].Name)
		}
	}
}

func TestDamagedSeriesAreNamed(t *testing.T) {
	rows := strings.Split(string(written("time,v", newYear(2024, "UTC"), time.Hour, 48, counted("2006-01-02 15:04,"))), "\n")
	for want, row := range map[string]string{
		`row 9, column "time": 2024-01-01 06:00 is already in row 8`: rows[7],
		`row 9, column "time": "yesterday" is not a time`:            "yesterday,7",
		`row 9, column "v": "7?" is not a number`:                    "2024-01-01 07:00,7?",
		`row 9: the row has 3 cells`:                                 "2024-01-01 07:00,7,5",
		`2024-01-01 07:10 is not on the 60-minute steps`:             "2024-01-01 07:10,7",
		`row 9: there is no date with the numbers 2, 30 and 2024`:    "2024-02-30 07:00,7",
	} {
		r := intake.Read(table.Files{"meter.csv": []byte(strings.Join(slices.Concat(rows[:8], []string{row}, rows[9:]), "\n"))}, intake.ForImport)
		if fixture.Contains(t, r.Findings().String(), want); !r.Blocked() {
			t.Error("accepted despite:", want)
		}
	}
}

// The counts and sums are those of each file's first series, added up with Python's csv module.
func TestEveryPublicSeries(t *testing.T) {
	for pattern, want := range map[string]struct {
		count       int
		sum         float64 // in the file's unit
		factor      float64
		first, last string
	}{
		"profiles/datacentre/*":         {8640, 53434776032.43, 1, "2001-01-01 00:00", "2001-01-30 23:55"},
		"profiles/opsd-de-2019/entsoe*": {8760, 329959.42, 0.001, "2019-01-01 00:00", "2019-12-31 23:00"},
		"profiles/opsd-de-2019/time*":   {8760, 490475307, 1, "2018-12-31 23:00", "2019-12-31 22:00"},
		"profiles/opsd-gb-2019-20/*":    {8786, 282691447, 1, "2019-09-30 22:00", "2020-09-30 23:00"},
		"profiles/simbench-2016/*":      {35136, 2703.8132291, 1, "2016-01-01 00:00", "2016-12-31 23:45"},
		"profiles/smard-de-2024/Gro*":   {8784, 689649.7, 0.001, "2024-01-01 00:00", "2024-12-31 23:00"},
		"profiles/smard-de-2024/Real*":  {35136, 465500907.5, 4000, "2024-01-01 00:00", "2024-12-31 23:45"},
		"profiles/tsam/*":               {8760, 972274, 1, "2009-12-31 23:00", "2010-12-31 22:00"},
		"as-saved/entsoe/*":             {6647, 468580.8, 0.001, "2024-01-01 00:00", "2024-12-31 23:00"},
		"as-saved/smard/*":              {168, 19898.46, 0.001, "2022-01-01 00:00", "2022-01-07 23:00"},
		"as-saved/pvgis/*":              {8760, 118821.52, 1, "2001-01-01 00:00", "2001-12-31 23:00"},
		"swiss55/days.csv":              {768, 145495.5, 1, "2001-01-01 00:00", "2001-01-08 23:45"},
	} {
		r := intake.Read(fixture.Shared(t, "data/"+pattern), intake.ForImport)
		if r.Blocked() || r.Grid == nil {
			t.Fatal(pattern, r.Findings())
		}
		f, last := r.Figures()[0], len(r.Grid.Values[0])-1
		fixture.Near(t, pattern+"'s sum", f.Mean*float64(f.Count)/want.factor/want.sum, 1, 1e-10)
		if first, last := r.Grid.Time(0).Format(time.DateTime), r.Grid.Time(last).Format(time.DateTime); f.Count != want.count || first[:16] != want.first || last[:16] != want.last {
			t.Errorf("%s has %d values from %s to %s", pattern, f.Count, first, last)
		}
	}
}

func TestTheSwissFeederIsMadeOfItsFourTables(t *testing.T) {
	c := load(t, fixture.Shared(t, "data/swiss55/*"), "base-kv 21", "assume tariff")
	kw, kvar := c.Days[0].Load(&c.Buses[2], 0)
	fixture.Near(t, "the load", kw, 45.954, 1e-8)
	fixture.Near(t, "the reactive load", kvar, 15.104, 1e-8)
	fixture.Near(t, "the rating", c.Lines[0].RatingKVA, math.Sqrt(3)*21*376, 1e-6)
	fixture.Near(t, "the resistance", c.Lines[0].R*1000*21*21, 0.156*0.656, 1e-12)
	if len(c.Buses) != 55 || len(c.Generators) != 26 || len(c.Days) != 8*c.Years {
		t.Error(c.Contents())
	}
}
