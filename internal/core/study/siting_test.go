package study_test

import (
	"testing"

	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

var meshed = fixture.Tables{
	"settings":    "key,value | study,datacenter | requests_per_server,2 | response_time_ms,500 | server_idle_w,100 | server_peak_w,200",
	"buses":       "bus,base_kv,load_kw | A,110,0 | B,110,100 | C,110,0",
	"lines":       "line,from,to,r_ohm,x_ohm | AB,A,B,0,1 | BC,B,C,0,1 | CA,C,A,0,1",
	"generators":  "generator,bus,p_max_kw | G,A,500",
	"profiles":    "day,days_per_year,hour,load,busy | d,365,0,1,0.5",
	"modules":     "module,servers,cost | M,600,1000",
	"user_groups": "group,requests_per_s,profile | North,1000,busy | South,10,",
	"routes":      "route,from,to,requests_per_s,cost | R1,North,C,2000,5 | R2,North,B,2000,5 | R3,North,South,100,5",
}

func TestADataCentreStudyIsRead(t *testing.T) {
	c, problems := study.Read(meshed.Files(), fixture.Overrides("workload_growth=0.1")...)
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	for i, want := range []string{"C", "B", "South"} {
		if got := c.RouteEnd(&c.Siting.Routes[i]); got != want {
			t.Errorf("route %d leads to %s, not %s", i, got, want)
		}
	}
	fixture.Near(t, "North's requests in year 2", c.Days[1].Requests(&c.Siting.Groups[0], 0), 550, 1e-9)
	fixture.Near(t, "South's", c.Days[1].Requests(&c.Siting.Groups[1], 0), 11, 1e-9)
	fixture.Contains(t, c.Contents(), "2 user groups, 2 candidate sites")
}

func TestMistakesInADataCentreStudyAreNamed(t *testing.T) {
	const routes = "route,from,to,requests_per_s,cost | R3,North,South,100,5 | "
	for _, c := range []struct{ table, text, place, words string }{
		{"modules", "", "modules.csv", "at least one module"},
		{"modules", "module,servers,cost | M,0,1", `row 2, column "servers"`, "out of range"},
		{"modules", "module,servers,cost | M,5,1 | M,6,1", "row 3", "already in row 2"},
		{"user_groups", "group,requests_per_s", "user_groups.csv", "at least one user group"},
		{"user_groups", "group,requests_per_s | North,1 | South,1 | A,0", "row 4", "also a bus"},
		{"user_groups", "group,requests_per_s | North,1 | South,1 | East,1", "row 4", "no route leads from East"},
		{"user_groups", "group,requests_per_s,profile | North,1,bussy | South,1,", `column "profile"`, `Did you mean "busy"`},
		{"routes", routes + "R,Nort,B,1,1", `row 3, column "from"`, `Did you mean "North"`},
		{"routes", routes + "R,B,North,1,1", `column "from"`, "starts at a user group"},
		{"routes", routes + "R,North,Z,1,1", `column "to"`, `no bus or user group "Z"`},
		{"routes", routes + "R,North,North,1,1", `column "to"`, "same group"},
		{"routes", routes + "M,North,B,1,1", `column "route"`, "also a module"},
		{"lines", "line,from,to,r_ohm,x_ohm | AB,A,B,1,0", `row 2, column "x_ohm"`, "reactance"},
		{"generators", "", "generators.csv", "there are none"},
		{"generators", "generator,bus,p_max_kw,status,cost | G,A,5,candidate,1", `column "status"`, "builds no generators"},
		{"settings", "key,value | study,datacenter | requests_per_server,2 | server_idle_w,1 | server_peak_w,2", "settings.csv", "needs the setting response_time_ms"},
		{"settings", "key,value | study,datacenter | requests_per_server,0 | response_time_ms,1 | server_idle_w,1 | server_peak_w,2", "row 3", "out of range"},
		{"settings", "key,value | study,datacenter | requests_per_server,2 | response_time_ms,1 | server_idle_w,3 | server_peak_w,2", "row 5", "above server_peak_w"},
	} {
		read, problems := study.Read(meshed.With(fixture.Tables{c.table: c.text}).Files())
		if read != nil || len(problems) != 1 {
			t.Errorf("%s: want one problem, got %s", c.text, problems)
		}
		fixture.Contains(t, problems.String(), c.place, c.words)
	}
}

func TestTablesOfTheOtherKindOfStudyGetAWarning(t *testing.T) {
	_, problems := study.Read(fixture.TwoBuses.With(fixture.Tables{"modules": meshed["modules"]}).Files())
	fixture.Contains(t, problems.String(), "modules.csv", "set study to datacenter")
	_, problems = study.Read(meshed.With(fixture.Tables{"storage": "storage,bus,power_kw,energy_kwh | S,A,1,1"}).Files())
	fixture.Contains(t, problems.String(), "storage.csv", "only a feeder study")
}
