package scenario

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
)

type tables = fixture.Tables

const (
	price = study.PriceSeries
	load  = 2
	other = 3 // the generator's series
)

// measured is the two buses with a year of hourly data from Monday 2 January 2023.
func measured(days int, row func(date time.Time) (price, load, sun float64)) tables {
	var text strings.Builder
	text.WriteString("time,price,load,sun")
	for hour := range 24 * days {
		at := time.Date(2023, 1, 2, hour, 0, 0, 0, time.UTC)
		price, load, sun := row(at)
		fmt.Fprintf(&text, "\n%s,%g,%g,%g", at.Format(time.DateTime), price, load, sun)
	}
	return fixture.TwoBuses.With(tables{"profiles": text.String(), "generators": "generator,bus,p_max_kw,profile | PV,A,80,sun"})
}

// noisyYear has its highest net load on 5 February, and its lowest on 9 July.
func noisyYear() tables {
	random := rand.New(rand.NewPCG(1, 1))
	return measured(365, func(at time.Time) (float64, float64, float64) {
		winter, daylight := math.Cos(float64(at.YearDay())/58), max(0, math.Sin(float64(at.Hour()-6)*math.Pi/12))
		load := 0.7 + 0.2*winter + 0.1*random.Float64() + map[string]float64{"02-05 18": 1, "07-09 12": -0.45}[at.Format("01-02 15")]
		return 0.05 + 0.04*winter + 0.05*random.NormFloat64(), load, daylight * (0.5 - 0.3*winter + 0.1*random.Float64())
	})
}

func reduced(t *testing.T, ts tables, settings ...string) (*study.Case, *Summary) {
	t.Helper()
	files, summary := Reduce(ts.Case(t, settings...))
	return ordinary(t, files), summary
}

func ordinary(t *testing.T, files table.Files) *study.Case {
	t.Helper()
	c, problems := study.Read(files)
	if c == nil || c.NeedsScenarios() {
		t.Fatal("not an ordinary case:", problems)
	}
	return c
}

func meanOf(c *study.Case, series int) (mean, days float64) {
	for _, d := range c.Days {
		mean, days = mean+d.Weight()*stat.Mean(d.Values[series], nil)/365, days+d.Weight()
	}
	return mean, days
}

func TestEveryMethodKeepsTheExtremesTheWeightsAndTheEnergy(t *testing.T) {
	year := noisyYear()
	given := year.Case(t)
	for method, count := range map[string]int{"k-medoids": 8, "k-means": 8, "ds3": 8, "monthly": 14, "calendar": 10, "all": 365} {
		c, summary := reduced(t, year, "day_method="+method, "samples=100")
		if len(summary.Days) != count {
			t.Errorf("%s made %d days, want %d", method, len(summary.Days), count)
		}
		for _, series := range []int{price, load, other} {
			got, days := meanOf(c, series)
			want, _ := meanOf(given, series)
			fixture.Near(t, method+": the weights", days, 365, 1e-6)
			fixture.Near(t, method+": the mean of "+c.Series[series].Name, got, want, 1e-4*want)
		}
		for _, date := range []string{"2023-02-05", "2023-07-09"} {
			isDate := func(d study.Day) bool { return d.Name == date }
			kept := c.Days[slices.IndexFunc(c.Days, isDate)]
			fixture.Near(t, method+": the weight of "+date, kept.Weight(), 1, 1e-9)
			fixture.Near(t, method+": its load", kept.Values[load][18], given.Days[slices.IndexFunc(given.Days, isDate)].Values[load][18], 1e-5)
		}
	}
}

func TestMonthsAndCalendarGroupsAreTheirMeans(t *testing.T) {
	year := measured(364, func(at time.Time) (float64, float64, float64) {
		return float64(at.Month()), map[bool]float64{true: 0.5, false: 1}[at.Weekday()%6 == 0], 0
	})
	c, _ := reduced(t, year, "day_method=monthly")
	march := c.Days[slices.IndexFunc(c.Days, func(d study.Day) bool { return d.Name == "March" })]
	fixture.Near(t, "the price in March", march.Price(0), 3, 1e-4)
	fixture.Near(t, "the load in March", march.Values[load][0], (23+8*0.5)/31, 1e-4)

	days := newMaker(year.Case(t, "day_method=calendar")).pickDays()
	spring := days[slices.IndexFunc(days, func(d *day) bool { return d.name == "Mar-May weekend" })]
	// 8, 10 and 8 weekend days at prices of 3, 4 and 5.
	fixture.Near(t, "the mean", spring.mean()[price][5], 4, 1e-9)
	fixture.Near(t, "the deviation", spring.deviation[price][5], math.Sqrt(16.0/26), 1e-9)
}

func TestStepsAreAveragedOverUnevenBoundaries(t *testing.T) {
	if got := resample(values{{3, 6, 9}, nil}, 2); !reflect.DeepEqual(got, values{{4, 8}, nil}) {
		t.Errorf("got %v", got)
	}
	if got := resample(values{{3, 6}}, 3); !reflect.DeepEqual(got, values{{3, 4.5, 6}}) {
		t.Errorf("got %v", got)
	}
}

func TestNamedDatesAndDatesWithOutagesAreDaysOfTheirOwn(t *testing.T) {
	c, summary := reduced(t, noisyYear().With(tables{"outages": "asset,day,hour,hours | L,2023-05-05,8,2"}), "keep_days=2023-10-01", "steps_per_day=12")
	if len(summary.Days) != 10 || !slices.Equal(c.Outages[0].HoursPerYear, []float64{2}) {
		t.Errorf("got %+v and %+v", summary.Days, c.Outages)
	}
}

func TestTheSameSeedGivesTheSameFilesAndAnotherDoesNot(t *testing.T) {
	year := noisyYear().With(tables{"uncertainty": "series | load", "lines": "line,from,to,r_ohm,x_ohm,mttf_hours,mttr_hours | L,S,A,1,1,9000,5"})
	files := func(seed string) table.Files {
		files, _ := Reduce(year.Case(t, "samples=50", "seed="+seed))
		return files
	}
	if first, again := files("1"), files("1"); !reflect.DeepEqual(first, again) || reflect.DeepEqual(first, files("2")) {
		t.Error("the files do not follow the seed")
	}
}
