package study_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

// rowsOf returns a header and 40 days in which the load counts the steps, so that row r of the file is rows[r-1].
func rowsOf(step time.Duration, layout string) []string {
	rows := []string{"time,price,load"}
	for i := range int(40 * 24 * time.Hour / step) {
		rows = append(rows, fmt.Sprintf("%s,0.1,%d", time.Date(2024, 2, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(i)*step).Format(layout), i))
	}
	return rows
}

func readRows(rows []string, settings ...string) (*study.Case, string) {
	c, problems := study.Read(fixture.TwoBuses.With(tables{"profiles": strings.Join(rows, "\n")}).Files(), fixture.Overrides(settings...)...)
	return c, problems.String()
}

func TestMeasuredStepsFromFiveMinutesToAnHour(t *testing.T) {
	for step, layout := range map[time.Duration]string{5 * time.Minute: time.RFC3339, 15 * time.Minute: "2006-01-02 15:04", time.Hour: time.DateTime} {
		c, problems := readRows(rowsOf(step, layout))
		if c == nil || len(c.Days) != 40 || c.Days[28].Name != "2024-02-29" || c.Days[0].StepHours() != step.Hours() {
			t.Errorf("steps of %v: %s", step, problems)
		}
	}
}

func TestAClockChangeWithOffsetsIsNoGap(t *testing.T) {
	rows := rowsOf(time.Hour, time.RFC3339)
	for i := 100; i < len(rows); i++ {
		at, _ := time.Parse(time.RFC3339, rows[i][:20])
		rows[i] = at.In(time.FixedZone("", 3600)).Format(time.RFC3339) + rows[i][20:]
	}
	if c, problems := readRows(rows); c == nil || len(c.Days) != 40 || strings.Contains(problems, "gap") {
		t.Error(problems)
	}
}

func TestShortGapsAreFilledAndLongOnesLoseTheirDays(t *testing.T) {
	rows := rowsOf(time.Hour, time.DateTime)
	rows[5] = rows[5][:19] + ",0.1,"
	c, problems := readRows(slices.Concat(rows[:10], rows[12:100], rows[110:]))
	fixture.Contains(t, problems, `row 6, column "load": 1 cell is empty`, `row 11, column "time": 2 steps are missing between row 10 and this one, 2 h in all; the gap is filled`,
		`row 99, column "time": 10 steps are missing`, "left out")
	if kw, _ := c.Days[0].Load(&c.Buses[1], 10); len(c.Days) != 39 || kw != 1000 || c.Days[4].Name != "2024-02-06" {
		t.Errorf("got %d days and %v kW", len(c.Days), kw)
	}
}

func TestBadTimesAreNamedWithTheirRows(t *testing.T) {
	for want, spoil := range map[string]func(rows []string) []string{
		`row 9, column "time": 2024-02-01 06:00:00 is already in row 8`:   func(rows []string) []string { return slices.Insert(rows, 8, rows[7]) },
		`row 5, column "time": 2024-02-01 02:00:00 comes before the 2024`: func(rows []string) []string { rows[3], rows[4] = rows[4], rows[3]; return rows },
		`row 3, column "time": "01/02/2024 01:00" is not a time`:          func(rows []string) []string { rows[2] = "01/02/2024 01:00,1,1"; return rows },
		`row 4, column "time": 2024-02-01 02:20 is not on the 60-minute`:  func(rows []string) []string { rows[3] = "2024-02-01 02:20,1,1"; return rows },
		`only 19 of 40 days are complete`:                                 func(rows []string) []string { return slices.Delete(rows, 100, 590) },
		`only 0 of 0 days are complete`:                                   func(rows []string) []string { return rows[:9] },
	} {
		c, problems := readRows(spoil(rowsOf(time.Hour, time.DateTime)))
		if fixture.Contains(t, problems, want); c != nil {
			t.Error("accepted despite:", want)
		}
	}
	_, problems := readRows(rowsOf(time.Hour, time.DateTime), "keep_days=2023-01-01")
	fixture.Contains(t, problems, `"2023-01-01" is not a whole measured day`)
}

func TestBadUncertaintyIsRefusedWithTheReason(t *testing.T) {
	windy := fixture.TwoBuses.With(tables{"generators": "generator,bus,p_max_kw,profile | W,A,5,wind", "uncertainty": "series,distribution | wind,weibull"})
	for want, change := range map[string]tables{
		"if price has 0.9 with load and 0.9 with wind, those two must have between 0.62 and 1.00, not -0.5": {"correlations": "series,load,wind | price,0.9,0.9 | load,,-0.5"},
		`row 3, column "load": row 2 gives 0.3 for the same pair`:                                           {"correlations": "series,load,wind | load,1,0.3 | wind,0.4,1"},
		`row 2, column "load": a series' correlation with itself is 1`:                                      {"correlations": "series,load | load,0.5"},
		`row 2, column "wind": 1.2 is out of range`:                                                         {"correlations": "series,wind | load,1.2"},
		`no table uses a series "laod". Did you mean "load"?`:                                               {"uncertainty": "series,distribution | wind,weibull | laod"},
		`uncertainty.csv draws this series from scratch`:                                                    {"uncertainty": "series,distribution | wind,weibull | load,beta"},
		`there is a time to failure, but none to repair`:                                                    {"lines": "line,from,to,r_ohm,x_ohm,mttf_hours | L,S,A,1,1,900"},
		`Are mttf_hours and mttr_hours swapped`:                                                             {"lines": "line,from,to,r_ohm,x_ohm,mttf_hours,mttr_hours | L,S,A,1,1,4,900"},
		`scenarios are made anew for this case`:                                                             {"outages": "asset,scenario,hour,hours | L,1,0,12"},
	} {
		c, problems := study.Read(windy.With(change).Files())
		if fixture.Contains(t, problems.String(), want); c != nil {
			t.Error("accepted despite:", want)
		}
	}
}
