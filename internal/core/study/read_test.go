package study_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

type tables = fixture.Tables

const (
	storage  = "storage,bus,power_kw,energy_kwh"
	profiles = "day,days_per_year,scenario,probability,hour,price,load"
	outages  = "asset,day,hour,hours"
)

func TestEachProblemHasItsPlaceAndARemedy(t *testing.T) {
	for want, change := range map[string]tables{
		`lines.csv, row 2, column "to": there is no bus "a" in buses.csv. Did you mean "A"?`:    {"lines": "line,from,to,r_ohm,x_ohm | L,S,a,1,1"},
		`buses.csv, row 4, column "bus": "A" is already in row 3.`:                              {"buses": "bus,base_kv | S,10 | A,10 | A,10"},
		`lines.csv, row 3, column "line": this line closes a loop: L and M.`:                    {"lines": "line,from,to,r_ohm,x_ohm | L,S,A,1,1 | M,A,S,1,1"},
		`buses.csv, row 4, column "bus": no closed lines lead from the substation, bus S, to b`: {"buses": "bus,base_kv | S,10 | A,10 | B,10"},
		`lines.csv, row 2, column "r_ohm": -1 is out of range. It must be 0 or more.`:           {"lines": "line,from,to,r_ohm,x_ohm | L,S,A,-1,1"},
		`lines.csv, row 1, column "x_ohm": the column is missing.`:                              {"lines": "line,from,to,r_ohm | L,S,A,1"},
		`profiles.csv: the file is missing.`:                                                    {"profiles": ""},
		`row 2, column "key": there is no setting "discount_rat". Did you mean "discount_rate"`: {"settings": "key,value | discount_rat,0.1"},
		`row 2, column "value": discount_rate: 7 is out of range. It must be -0.5 to 1. For 7%`: {"settings": "key,value | discount_rate,7"},
		`settings.csv, row 3, column "key": years is already set in row 2.`:                     {"settings": "key,value | years,2 | years,3"},
		`row 2, column "value": a perpetual horizon costs without end`:                          {"settings": "key,value | end_of_horizon,perpetual | discount_rate,0"},
		`row 2, column "value": there is no bus "T"`:                                            {"settings": "key,value | slack_bus,T"},
		`row 2, column "probability": the probabilities of day d add up to 0.9, not 1.`:         {"profiles": profiles + " | d,365,1,0.5,0,1,1 | d,365,2,0.4,0,1,1"},
		`row 3, column "hour": day d, scenario 1, has 2 steps, so this one should start at`:     {"profiles": profiles + " | d,365,1,1,0,1,1 | d,365,1,1,8,1,1"},
		`row 3, column "days_per_year": 300 differs from the 365 in row 2`:                      {"profiles": profiles + " | d,365,1,1,0,1,1 | d,300,1,1,12,1,1"},
		`profiles.csv, row 2, column "load": the cell is empty.`:                                {"profiles": profiles + " | d,365,1,1,0,1,"},
		`profiles.csv: year 1 has no days.`:                                                     {"profiles": "year,day,days_per_year,hour,price,load | 2,d,365,0,1,1"},
		`generators.csv, row 2, column "profile": there is no series "sun" in profiles.csv.`:    {"generators": "generator,bus,p_max_kw,profile | G,A,5,sun"},
		`storage.csv, row 2, column "soc_start": soc_start is outside`:                          {"storage": storage + ",soc_min,soc_start | B,A,1,1,0.5,0.2"},
		`storage.csv, row 3, column "storage": "B" already stands at bus A, in row 2.`:          {"storage": storage + " | B,all,1,1 | B,A,1,1"},
		`row 2, column "status": "canditate" is not one of: existing, candidate. Did you mean`:  {"storage": storage + ",status | B,A,1,1,canditate"},
		`row 2, column "power_kw": "1,500" could be 1.500 or 1500.`:                             {"storage": storage + ` | B,A,"1,500",1`},
		`row 2, column "power_kw": "1.500" could be 1.500 or 1500.`:                             {"storage": "storage;bus;power_kw;energy_kwh | B;A;1.500;1"},
		`outages.csv, row 2, column "asset": there is no line or generator "L9".`:               {"outages": outages + " | L9,d,0,12"},
		`outages.csv, row 2, column "day": profiles.csv has no day "e"`:                         {"outages": outages + " | L,e,0,12"},
		`workload_peak is not set`: {"datacenters": "datacenter,bus,p_max_kw,workload_max | D,A,1,1"},
	} {
		c, problems := study.Read(fixture.TwoBuses.With(change).Files())
		if fixture.Contains(t, problems.String(), want); c != nil {
			t.Errorf("the case was accepted despite: %s", want)
		}
		for _, p := range problems {
			if p.Remedy == "" {
				t.Errorf("no remedy: %s", p)
			}
		}
	}
}

func TestAllProblemsAreFoundInOnePass(t *testing.T) {
	_, problems := study.Read(fixture.TwoBuses.With(tables{"settings": "key,value | yeers,1", "buses": "bus,base_kv | S,10 | A,ten",
		"storage": storage + " | B,Z,1,0", "profiles": profiles + " | d,365,1,0.5,0,1,1"}).Files())
	var places []string
	for _, p := range problems {
		places = append(places, p.File+" "+p.Column)
	}
	if want := []string{"settings.csv key", "buses.csv base_kv", "storage.csv energy_kwh", "storage.csv bus", "profiles.csv probability"}; !slices.Equal(places, want) {
		t.Errorf("got %s", problems)
	}
}

func TestAMistakeDownAColumnIsCountedNotListed(t *testing.T) {
	_, problems := study.Read(fixture.TwoBuses.With(tables{"profiles": profiles + strings.Repeat(" | d,365,1,1,0,x,1", 100)}).Files())
	if fixture.Contains(t, problems.String(), "75 more problems"); len(problems) != 26 {
		t.Errorf("got %d problems", len(problems))
	}
}

func TestWarningsLetACaseThrough(t *testing.T) {
	for want, change := range map[string]tables{
		`Did you mean "load_kvar"?`:            {"buses": "bus,base_kv,load_kw,load_kavr | S,10,0,0 | A,10,100,5"},
		`Did you mean "storage.csv"?`:          {"storages": storage},
		`so it counts as existing, and free`:   {"storage": storage + ",cost | B,A,1,1,500"},
		`the days stand for 200 days`:          {"profiles": profiles + " | d,200,1,1,0,1,1"},
		`365 times and 4,380 h a year`:         {"outages": outages + " | L,d,0,12"},
		`this outage lasts 12 h, not 1 h`:      {"outages": outages + " | L,d,12,1"},
		`so it vanishes there`:                 {"outages": outages + " | L,d,3,4"},
		`ends at midnight, so this one lasts`:  {"outages": outages + " | L,d,12,20"},
		`year 9 is beyond the horizon of 1 ye`: {"outages": "asset,year,hour,hours | L,9,0,12"},
	} {
		c, problems := study.Read(fixture.TwoBuses.With(change).Files())
		if fixture.Contains(t, problems.String(), want); c == nil {
			t.Errorf("refused: %s", problems)
		}
	}
}

func TestOutageHoursCountWeightsAndSteps(t *testing.T) {
	c := fixture.TwoBuses.With(tables{"outages": "asset,year,day,scenario,hour,hours | L,2,e,wet,12,1",
		"profiles": profiles + " | d,361,1,1,0,1,1 | e,4,dry,0.75,0,1,1 | e,4,dry,0.75,12,1,1 | e,4,wet,0.25,0,1,1 | e,4,wet,0.25,12,1,1"}).Case(t, "years=3")
	if got := c.Outages[0].HoursPerYear; !slices.Equal(got, []float64{0, 4 * 0.25 * 12, 0}) {
		t.Errorf("got %v", got)
	}
}

func TestNamesAreText(t *testing.T) {
	c := fixture.TwoBuses.With(tables{"buses": "bus,base_kv | 7,10 | 07,10 | 7 07,10", "lines": "line,from,to,r_ohm,x_ohm | L,7,07,1,1 | M,7,7 07,1,1",
		"storage": storage + " | one,7 07,1,1 | two,07 7,1,1"}).Case(t)
	var buses []int
	for _, s := range c.Storage {
		buses = append(buses, s.Bus)
	}
	if !slices.Equal(buses, []int{2, 1, 0}) {
		t.Errorf("got sites at %v", buses)
	}
}

func TestTheCleanCopyReadsBackTheSame(t *testing.T) {
	c := fixture.TwoBuses.With(tables{"buses": "Feeder 9 | BUS;Base kV;load_kw;x;y | S;10;;0;0 | A;10,0;1.234,5;1;0"}).Case(t, "years=2", "discount_rate=")
	again, problems := study.Read(c.Files)
	if len(problems) > 0 || !reflect.DeepEqual(again, c) || c.Buses[1].LoadKW != 1234.5 || c.Years != 2 || c.Discount != 0.07 {
		t.Errorf("got %+v\nthen %+v\n%s", c, again, problems)
	}
}

func TestTheTemplateIsASoundCase(t *testing.T) {
	if c, problems := study.Read(study.Template()); c == nil || len(problems) > 0 {
		t.Error(problems)
	}
}
