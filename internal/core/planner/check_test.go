//go:build js && wasm

package planner_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

func studyOf(t *testing.T, ts tables, settings ...string) *planner.Study {
	return &planner.Study{Given: loadFiles(t, fixture.TwoBuses.With(ts).Files(), settings...), Solver: highs.Solver{}}
}

// hiddenPeak is 73 days, each standing for 5. The highest load is at bus A on 10 January, so that day is kept;
// but on 20 January a smaller load at bus B overloads its line by 20 kW for twelve hours.
func hiddenPeak() tables {
	profiles := "time,price,load,shop"
	for hour := range 73 * 24 {
		at := time.Date(2023, 1, 1, hour, 0, 0, 0, time.UTC)
		load, shop := 1+float64(at.YearDay()%2), 1.0
		if at.Hour() >= 12 && at.YearDay() == 10 {
			load = 5
		} else if at.Hour() >= 12 && at.YearDay() == 20 {
			shop = 4
		}
		profiles += fmt.Sprintf(" | %s,0.1,%g,%g", at.Format(time.DateTime), load, shop)
	}
	return tables{"profiles": profiles, "buses": "bus,base_kv,load_kw,load_profile | S,10,0 | A,10,100 | B,10,10,shop",
		"lines":   "line,from,to,r_ohm,x_ohm,rating_kva | L,S,A,1,1 | M,S,B,1,1,20",
		"storage": lossless + ",cost | Cell,B,candidate,10,120,1,1,1000"}
}

func TestAReplayFindsTheDayThatTheStudyMissedAndPlanningWithItMendsThat(t *testing.T) {
	settings := []string{"days=4", "steps_per_day=2"}
	s := studyOf(t, hiddenPeak(), settings...)
	first, err := s.Plan(planner.Hooks{})
	if err != nil || len(first.Result.Builds) > 0 {
		t.Fatal(first.Result.Summary, err)
	}
	r, err := s.Replay(first.Result, 0, nil)
	if err != nil || r.KeepDays(s.Given) != "2023-01-20" {
		t.Fatal(r.WorstDays, err)
	}
	energyKWh := 5 * (24*(37*200+36*100+73*10) + 12*400 + 12*30.0)
	fixture.Near(t, "unserved energy", r.UnservedKWh[0], 5*12*20, 1e-6)
	fixture.Near(t, "the replayed total", *r.TotalCost, 0.1*energyKWh+1200*9.9, 1e-6)

	s = studyOf(t, hiddenPeak(), append(settings, "keep_days=2023-01-20")...)
	second, _ := s.Plan(planner.Hooks{})
	if r, _ = s.Replay(second.Result, 0, nil); len(r.Builds) != 1 || r.WorstDays != nil {
		t.Fatal(second.Result.Summary, r.WorstDays)
	}
	fixture.Near(t, "the saving", *r.Saving, 600*9.9-1000, 1e-6)
}

func TestAReplayReportsALimitThatTheBuildsCannotKeep(t *testing.T) {
	for _, model := range []string{"linear", "ac"} {
		s := studyOf(t, tables{"generators": "generator,bus,p_max_kw,curtailable | G,A,300,no"}, "export_max_kw=50", "network_model="+model)
		r, err := s.Replay(&report.Result{Builds: []report.Build{}}, 0, nil)
		if err != nil || len(r.LimitsBroken) != 1 || r.Saving != nil {
			t.Fatal(r.Replay, err)
		}
		fixture.Contains(t, r.LimitsBroken[0], "export is 200 kW, against a limit of 50")
	}
}

func TestAReplayRefusesBuildsThatTheCaseDoesNotOffer(t *testing.T) {
	for _, b := range []report.Build{{Asset: "Cell", Bus: "A", Year: 1, Units: 1}, {Asset: "Cell", Bus: "B", Year: 2, Units: 1, PowerKW: 10, EnergyKWh: 120}} {
		if _, err := studyOf(t, hiddenPeak()).Replay(&report.Result{Builds: []report.Build{b}}, 0, nil); !errors.Is(err, planner.ErrWrongPlan) {
			t.Errorf("%+v gave %v", b, err)
		}
	}
}

func TestTheGainOverPlanningOnTheMeanByHand(t *testing.T) {
	// One day in ten has 120 kW in the evening, against a limit of 110. The mean of 102 kW calls for no battery.
	a, err := studyOf(t, tables{"storage": lossless + ",cost | B,A,candidate,10,120,1,1,1000",
		"profiles": "day,days_per_year,scenario,probability,hour,price,load | d,365,a,0.9,0,0.1,1 | d,365,a,0.9,12,0.1,1 | d,365,b,0.1,0,0.1,1 | d,365,b,0.1,12,0.1,1.2"},
		"import_max_kw=110").Assess(2, nil, nil)
	if err != nil || a.Spread != nil {
		t.Fatal(a, err)
	}
	fixture.Near(t, "the gain", *a.Gain, 0.1*hours*10*9.9-1000, 1e-6)
}

func TestTheTotalSpreadsLessOverSeedsWithMoreScenarios(t *testing.T) {
	a, err := studyOf(t, tables{"uncertainty": "series,deviation | load,0.2"}, "import_max_kw=110", "samples=400").Assess(5, []int{2, 40}, nil)
	if err != nil || a.Varied != "scenarios" {
		t.Fatal(a, err)
	}
	if few, many := a.Spread[0], a.Spread[1]; *many.Deviation == 0 || *many.Deviation >= *few.Deviation {
		t.Errorf("deviations of %v and %v", *few.Deviation, *many.Deviation)
	}
	// The expected excess of a normal load with a deviation of 20 kW, half a deviation above its mean, is 3.956 kW.
	fixture.Near(t, "the mean total", *a.Spread[1].Mean, idle+8760*3.956*9.8, 0.12*8760*3.956*9.8)
}
