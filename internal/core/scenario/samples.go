package scenario

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"gridwright/internal/core/cluster"
	"gridwright/internal/core/study"
)

// sampler draws versions of a day.
type sampler struct {
	*noise
	steps   int
	errors  []forecastError
	sources []weather
}

type forecastError struct {
	series int
	share  float64 // of the value
	within span
}

// newSampler draws each series that has a forecast error and, with withWeather, the wind and sun.
// On a calendar every series has an error: its measured deviation.
func (m *maker) newSampler(steps int, withWeather bool, random *rand.Rand) *sampler {
	s := &sampler{steps: steps}
	var series []int
	var hourly []float64
	onCalendar := m.year != nil && m.DayMethod == study.Calendar
	for i, named := range m.c.Series {
		u := study.Uncertainty{}
		k := slices.IndexFunc(m.c.Uncertainties, func(u study.Uncertainty) bool { return u.Series == i && u.Distribution == study.Normal })
		if k >= 0 {
			u = m.c.Uncertainties[k]
		} else if !onCalendar || named.Name == "" {
			continue
		}
		e := forecastError{series: i, share: u.Deviation, within: m.possibleValues(i, k < 0)}
		if onCalendar {
			u.Autocorrelation = m.measuredAutocorrelation(i)
		}
		s.errors, series, hourly = append(s.errors, e), append(series, i), append(hourly, u.Autocorrelation)
	}
	for _, u := range m.c.Uncertainties {
		if withWeather && u.Distribution != study.Normal {
			s.sources, series, hourly = append(s.sources, m.weatherOf(u)), append(series, u.Series), append(hourly, u.Autocorrelation)
		}
	}
	s.noise = newNoise(m.c, series, hourly, 24/float64(steps), random)
	return s
}

func (m *maker) weatherOf(u study.Uncertainty) weather {
	if m.weather == nil {
		m.weather = map[int]weather{}
	}
	if _, known := m.weather[u.Series]; !known {
		m.weather[u.Series] = newWeather(u)
	}
	return m.weather[u.Series]
}

// possibleValues keeps a draw from changing a series' sign, and a generator's from going beyond its rating.
// With asMeasured it keeps to the year's range.
func (m *maker) possibleValues(series int, asMeasured bool) span {
	if asMeasured {
		return spanOf(m.year, series)
	}
	seen := span{0, 1}
	for _, d := range m.c.Days {
		if d.Year == 1 || m.c.DiffersByYear {
			seen.include(d.Values[series])
		}
	}
	if seen.least < 0 {
		seen.least = math.Inf(-1)
	}
	if m.c.Series[series].NetLoadKW >= 0 {
		seen.most = math.Inf(1)
	}
	return seen
}

// measuredAutocorrelation is that of a series' departures from its season's mean, one hour apart.
func (m *maker) measuredAutocorrelation(series int) float64 {
	groups := map[string]*average{}
	for _, d := range m.year {
		name := seasonAndWeek(d.date())
		if groups[name] == nil {
			groups[name] = &average{}
		}
		groups[name].add(d.scenarios[0].values[series:series+1], 1)
	}
	var departures []float64
	for _, d := range m.year {
		group := groups[seasonAndWeek(d.date())]
		for t, value := range d.scenarios[0].values[series] {
			departures = append(departures, value-group.sum[0][t]/group.weight)
		}
	}
	if byStep := stat.Correlation(departures[1:], departures[:len(departures)-1], nil); byStep > 0 {
		return math.Pow(min(byStep, 1), float64(m.StepsPerDay)/24)
	}
	return 0
}

// draw takes one of the day's scenarios by its probability, and adds errors and weather to it.
func (s *sampler) draw(d *day) values {
	probabilities := make([]float64, len(d.scenarios))
	for i, scenario := range d.scenarios {
		probabilities[i] = scenario.probability
	}
	v := slices.Clone(d.scenarios[pickByWeight(probabilities, s.random.Float64())].values)
	for _, e := range s.errors {
		v[e.series] = slices.Clone(v[e.series])
	}
	// A weighted day has no date, so its sun is that of any day of the year.
	dayOfYear, hours := s.random.IntN(365), 24/float64(s.steps)
	s.restart()
	for t := range s.steps {
		scores := s.next(nil)
		for i, e := range s.errors {
			deviation := e.share * math.Abs(v[e.series][t])
			if d.deviation != nil {
				deviation = math.Hypot(deviation, d.deviation[e.series][t])
			}
			v[e.series][t] = e.within.clip(v[e.series][t] + deviation*scores[i])
		}
		for i, w := range s.sources {
			v[w.Series] = append(v[w.Series], w.output(scores[len(s.errors)+i], dayOfYear, float64(t)*hours, float64(t+1)*hours))
		}
	}
	return v
}

// drawScenarios replaces a day's scenarios by a few of many samples.
func (m *maker) drawScenarios(d *day, year int) {
	purpose := fmt.Sprint("samples ", year, " ", d.name)
	s := m.newSampler(d.scenarios[0].values.steps(), m.year == nil, m.draws(purpose))
	uncertain := len(s.sources) > 0 || d.deviation != nil || slices.ContainsFunc(s.errors, func(e forecastError) bool { return e.share > 0 })
	if !uncertain {
		return
	}
	count := m.Samples
	if m.fresh > 0 {
		count = m.fresh
	}
	sampled := &day{weight: 1}
	samples := make([]values, count)
	for i := range samples {
		samples[i] = s.draw(d)
		sampled.scenarios = append(sampled.scenarios, scenario{name: strconv.Itoa(i + 1), probability: 1 / float64(count), values: samples[i]})
	}
	if m.fresh > 0 {
		d.scenarios = sampled.scenarios
		for i := range d.scenarios {
			d.scenarios[i].values = samples[i].clone()
		}
		return
	}
	given := &day{weight: 1, scenarios: d.scenarios}
	choice := m.reduce(samples, d.name, purpose)
	d.scenarios, d.fan = nil, m.newFan(samples)
	for i, share := range choice.Shares() {
		d.scenarios = append(d.scenarios, scenario{name: strconv.Itoa(i + 1), probability: share, values: samples[choice.Picked[i]].clone()})
	}
	// A few samples have a mean of their own, which would otherwise stand in the total as if it were a forecast.
	reduced := []*day{{weight: 1, scenarios: d.scenarios}}
	for _, e := range s.errors {
		adjustMean(reduced, reduced, e.series, yearlyMean([]*day{given}, e.series), spanOf([]*day{given, sampled}, e.series))
	}
	for _, w := range s.sources {
		adjustMean(reduced, reduced, w.Series, yearlyMean([]*day{sampled}, w.Series), span{0, 1})
	}
}

const mostAutomaticScenarios = 40

func (m *maker) reduce(samples []values, dayName, purpose string) cluster.Choice {
	set := cluster.New(m.features(samples))
	if m.Scenarios > 0 {
		return m.choose(set, m.Reduction, m.Scenarios, purpose)
	}
	target := newQuantiles(samples)
	for count := 1; ; count++ {
		choice := m.choose(set, m.Reduction, count, purpose)
		distance := target.distance(samples, choice)
		if distance <= m.Tolerance {
			return choice
		}
		if count >= min(mostAutomaticScenarios, len(samples)) {
			m.notes = append(m.notes, fmt.Sprintf("With %d scenarios, the most that auto takes, the quantiles of day %s are still %s%% from the samples'.",
				count, dayName, study.Figure(100*distance)))
			return choice
		}
	}
}

var checkPoints = []float64{0.05, 0.275, 0.5, 0.725, 0.95}

// quantiles holds, for each value that is uncertain, the samples' quantiles at the check points.
type quantiles []struct {
	series, step int
	at           []float64
	floor        float64 // of the size that an error is measured against, so that a quantile near 0 does not swamp the rest
}

func newQuantiles(samples []values) quantiles {
	var all quantiles
	column := make([]float64, len(samples))
	for i, series := range samples[0] {
		first, largest := len(all), 0.0
		for t := range series {
			for k, v := range samples {
				column[k] = v[i][t]
			}
			if slices.Sort(column); column[0] == column[len(column)-1] {
				continue
			}
			all = slices.Grow(all, 1)[:len(all)+1]
			q := &all[len(all)-1]
			q.series, q.step = i, t
			for _, p := range checkPoints {
				q.at = append(q.at, stat.Quantile(p, stat.Empirical, column, nil))
			}
			largest = max(largest, math.Abs(column[0]), math.Abs(column[len(column)-1]))
		}
		for k := first; k < len(all); k++ {
			all[k].floor = largest / 4
		}
	}
	return all
}

// distance is Yi's index (A.5): at each check point the root mean square of the relative errors, and then their mean.
func (all quantiles) distance(samples []values, choice cluster.Choice) float64 {
	squares := make([]float64, len(checkPoints))
	for _, q := range all {
		column, weights := make([]float64, len(choice.Picked)), choice.Shares()
		for k, sample := range choice.Picked {
			column[k] = samples[sample][q.series][q.step]
		}
		stat.SortWeighted(column, weights)
		for k, p := range checkPoints {
			squares[k] += math.Pow((stat.Quantile(p, stat.Empirical, column, weights)-q.at[k])/max(math.Abs(q.at[k]), q.floor), 2) / float64(len(all))
		}
	}
	total := 0.0
	for _, square := range squares {
		total += math.Sqrt(square) / float64(len(squares))
	}
	return total
}
