package scenario

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

// across returns one value of every scenario.
func across(c *study.Case, series, step int) (column []float64) {
	for _, d := range c.Days {
		column = append(column, d.Values[series][step])
	}
	return column
}

func hourly() tables {
	text := "day,days_per_year,hour,price,load"
	for hour := range 24 {
		text += fmt.Sprintf(" | d,365,%d,0.2,%g", hour, 1+math.Sin(float64(hour))/2)
	}
	return fixture.TwoBuses.With(tables{"profiles": text})
}

func TestForecastErrorsHaveTheirMomentsAndCorrelations(t *testing.T) {
	c := ordinary(t, FreshSamples(hourly().With(tables{"uncertainty": "series,deviation,autocorrelation | load,0.1,0.8 | price,0.05,0.8",
		"correlations": "series,load | price,-0.6"}).Case(t), 3000))
	mean, deviation := stat.MeanStdDev(across(c, load, 0), nil)
	fixture.Near(t, "the mean", mean, 1, 0.006)
	fixture.Near(t, "the deviation", deviation, 0.1, 0.004)
	fixture.Near(t, "the price's deviation", stat.StdDev(across(c, price, 23), nil), 0.01, 0.0004)
	fixture.Near(t, "the correlation two hours apart", stat.Correlation(across(c, load, 5), across(c, load, 7), nil), 0.64, 0.035)
	fixture.Near(t, "the correlation with the price", stat.Correlation(across(c, load, 9), across(c, price, 9), nil), -0.6, 0.035)
}

func TestPowerCurvesByHand(t *testing.T) {
	w := weather{Uncertainty: study.Uncertainty{CutIn: 2, Rated: 10, CutOut: 20, KneeWM2: 200}}
	for speed, want := range map[float64]float64{1: 0, 6: 208.0 / 992, 15: 1, 21: 0} {
		fixture.Near(t, "the turbine", w.turbine(speed), want, 1e-12)
	}
	for irradiance, want := range map[float64]float64{100: 0.05, 600: 0.6, 1100: 1} {
		fixture.Near(t, "the panel", w.panel(irradiance), want, 1e-12)
	}
	fixture.Near(t, "noon at midsummer, 53.45° north", clearSky(53.45, 171, 12), 1000*math.Cos(math.Pi/6), 0.1)
	fixture.Near(t, "midnight", clearSky(45, 171, 0), 0, 0)
}

func TestWeatherHasItsDistributionsMoments(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	wind, sky := newWeather(study.Uncertainty{Shape: 2, Scale: 8}), newWeather(study.Uncertainty{Distribution: study.Beta, Alpha: 2, Beta: 3})
	var speeds, clearness []float64
	for range 40000 {
		speeds, clearness = append(speeds, wind.quantile(random.NormFloat64())), append(clearness, sky.quantile(random.NormFloat64()))
	}
	fixture.Near(t, "the mean speed", stat.Mean(speeds, nil), 8*math.Sqrt(math.Pi)/2, 0.06)
	fixture.Near(t, "its variance", stat.Variance(speeds, nil), 64*(1-math.Pi/4), 0.35)
	fixture.Near(t, "the mean clearness", stat.Mean(clearness, nil), 0.4, 0.004)
	fixture.Near(t, "its deviation", stat.StdDev(clearness, nil), 0.2, 0.003)
}

func TestASyntheticYearsWindIsTiedToItsDemand(t *testing.T) {
	m := newMaker(hourly().With(tables{"generators": "generator,bus,p_max_kw,profile | W,A,50,wind", "correlations": "series,wind | load,0.5",
		"uncertainty": "series,distribution,cut_in_m_s,rated_m_s,cut_out_m_s | load,normal | wind,weibull,0,100,100"}).Case(t, "synthetic_year=yes"))
	if len(m.year) != 365 {
		t.Fatal(len(m.year), "dates")
	}
	// This curve only ever rises, so the output has the speed's ranks.
	fixture.Near(t, "the correlation", stat.Correlation(normalScores(m.column(load)), normalScores(m.column(other)), nil), 0.5, 0.03)
}

func TestReducedScenariosKeepTheDaysMean(t *testing.T) {
	uncertain := hourly().With(tables{"uncertainty": "series,deviation,autocorrelation | load,0.2,0.95"})
	want, _ := meanOf(hourly().Case(t), load)
	for _, reduction := range []string{"k-medoids", "ds3", "fast forward", "fast backward"} {
		c, _ := reduced(t, uncertain, "scenarios=7", "samples=200", "reduction="+reduction)
		got, days := meanOf(c, load)
		if fixture.Near(t, reduction, got, want, 1e-5); len(c.Days) != 7 || math.Abs(days-365) > 1e-6 {
			t.Errorf("%s gave %d scenarios for %v days", reduction, len(c.Days), days)
		}
	}
}

func TestAutoTakesMoreScenariosForATighterMatch(t *testing.T) {
	uncertain := hourly().With(tables{"uncertainty": "series,deviation,autocorrelation | load,0.1,1"})
	count := func(tolerance string) int {
		c, _ := reduced(t, uncertain, "scenarios=auto", "samples=400", "scenario_tolerance="+tolerance)
		return len(c.Days)
	}
	// One scenario at the median misses the five quantiles by about 0.2, 0.06, 0, 0.06 and 0.14: by 0.09 on average.
	if got := []int{count("0.11"), count("0.07"), count("0.01")}; got[0] != 1 || got[1] != 2 || got[2] < 5 {
		t.Errorf("got %v scenarios", got)
	}
}

func TestFailuresKeepTheirExpectedHours(t *testing.T) {
	lines := func(count int, rates string) tables {
		ts := tables{"buses": "bus,base_kv,load_kw | 0,10,0", "lines": "line,from,to,r_ohm,x_ohm,mttf_hours,mttr_hours,forced_outage_rate"}
		for i := range count {
			ts["buses"] += fmt.Sprintf(" | %d,10,5", i+1)
			ts["lines"] += fmt.Sprintf(" | L%d,%d,%d,1,1,%s", i, i, i+1, rates)
		}
		return ts
	}
	for rates, want := range map[string]float64{"38400,15,": 8760 * 15.0 / 38415, "1e7,0.5,": 8760 * 0.5 / 1e7, ",,0.04": 350.4, ",2,0.01": 87.6, ",1,0.45": 3942} {
		for _, base := range []tables{fixture.TwoBuses, noisyYear().With(tables{"generators": "", "uncertainty": "series | load"})} {
			ts := base.With(lines(12, rates))
			c, summary := reduced(t, ts, "samples=40", "scenarios=2", "steps_per_day=9")
			// From the written case, step by step.
			hours := make([]float64, len(c.Lines))
			for _, d := range c.Days {
				for step := range d.Steps {
					for _, line := range d.LinesOut(step) {
						hours[line] += d.Weight() * d.StepHours()
					}
				}
			}
			for line, got := range hours {
				fixture.Near(t, "hours out at "+rates, got, want, 1e-5*want)
				fixture.Near(t, "hours reported at "+rates, summary.Failures[line].StudyHours, want, 1e-5*want+1e-6)
			}
			_, days := meanOf(c, load)
			fixture.Near(t, "the weights", days, 365, 1e-6)
		}
	}
}

func TestOutagesLastAsLongAsTheirRepair(t *testing.T) {
	random, runs, stepsOut := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range 5000 {
		for _, o := range (spell{out: drawSpell(study.Failure{Share: 1e-4, RepairHours: 0.5}, 2400, random)}).outages() {
			runs, stepsOut = runs+1, stepsOut+int(math.Round(100*o.hours))
		}
	}
	fixture.Near(t, "the mean length", float64(stepsOut)/100/float64(runs), 0.5*24/24.5, 0.025) // midnight splits some
}

func TestALineIsOutOnceAtThePeak(t *testing.T) {
	c, _ := reduced(t, noisyYear().With(tables{"lines": "line,from,to,r_ohm,x_ohm,peak_outage_hours | L,S,A,1,1,3"}))
	day := c.Days[slices.IndexFunc(c.Days, func(d study.Day) bool { return strings.HasPrefix(d.Name, "peak") })]
	if o := c.Outages[0]; day.Weight() != 1 || o.Hour != 17 || o.HoursPerYear[0] != 3 || day.Values[load][18] < 1.8 {
		t.Errorf("got %+v on %+v", o, day)
	}
	_, days := meanOf(c, load)
	fixture.Near(t, "the weights", days, 365, 1e-6)
}
