package scenario

import (
	"math"
	"slices"
	"time"

	"gridwright/internal/core/study"
)

// makeYear sets out each date at the study's steps, and draws the wind and sun that were not measured.
func (m *maker) makeYear() {
	if m.c.Measured {
		for _, d := range m.givenDays(1) {
			m.year = append(m.year, certain(d.name, d.weight, resample(d.scenarios[0].values, m.StepsPerDay)))
		}
	} else {
		m.spreadOverYear(m.givenDays(1))
	}
	m.drawWeather()
}

// resample averages each series over other steps.
func resample(v values, steps int) values {
	result := make(values, len(v))
	for i, series := range v {
		if series == nil {
			continue
		}
		// In units of 1/(steps × n) of a day, an old step is steps long and a new one n.
		n := len(series)
		result[i] = make([]float64, steps)
		for t := range steps {
			for old := t * n / steps; old*steps < (t+1)*n; old++ {
				result[i][t] += series[old] * float64(min((old+1)*steps, (t+1)*n)-max(old*steps, t*n)) / float64(n)
			}
		}
	}
	return result
}

// spreadOverYear gives each day its share of the year's dates, in their order, each with forecast errors of its own.
func (m *maker) spreadOverYear(days []*day) {
	weights := make([]float64, len(days))
	for i, d := range days {
		weights[i] = d.weight
		for k := range d.scenarios {
			d.scenarios[k].values = resample(d.scenarios[k].values, m.StepsPerDay)
		}
	}
	errors := m.newSampler(m.StepsPerDay, false, m.stream("year"))
	for date := range 365 {
		d := days[pickByWeight(weights, (float64(date)+0.5)/365)]
		m.year = append(m.year, certain(study.SyntheticStart.AddDate(0, 0, date).Format(time.DateOnly), 1, errors.draw(d)))
	}
}

// pickByWeight returns the position within whose weight a share of the total falls.
func pickByWeight(weights []float64, share float64) int {
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	left := share * total
	for i, weight := range weights {
		if left -= weight; left < 0 {
			return i
		}
	}
	return len(weights) - 1
}

func (d *day) date() time.Time {
	date, _ := time.Parse(time.DateOnly, d.name) // a year's days are named by their dates
	return date
}

// column returns one series over the whole year.
func (m *maker) column(series int) []float64 {
	var all []float64
	for _, d := range m.year {
		all = append(all, d.scenarios[0].values[series]...)
	}
	return all
}

// drawWeather draws wind and sun for every step of the year, tied to the ranks of the series that are known.
func (m *maker) drawWeather() {
	var sources []weather
	for _, u := range m.c.Uncertainties {
		if u.Distribution != study.Normal {
			sources = append(sources, newWeather(u))
		}
	}
	var series []int
	var known [][]float64
	for i, column := range m.year[0].scenarios[0].values {
		tied := func(w weather) bool { return m.c.Correlations != nil && m.c.Correlations[i][w.Series] != 0 }
		if column != nil && slices.ContainsFunc(sources, tied) {
			series, known = append(series, i), append(known, normalScores(m.column(i)))
		}
	}
	hourly := make([]float64, len(series))
	for _, w := range sources {
		series, hourly = append(series, w.Series), append(hourly, w.Autocorrelation)
	}
	hours := 24 / float64(m.StepsPerDay)
	z, given := newNoise(m.c, series, hourly, hours, m.stream("weather")), make([]float64, len(known))
	for date, d := range m.year {
		v, dayOfYear := d.scenarios[0].values, d.date().YearDay()-1
		for t := range m.StepsPerDay {
			for i := range known {
				given[i] = known[i][date*m.StepsPerDay+t]
			}
			for i, score := range z.next(given)[len(known):] {
				v[sources[i].Series] = append(v[sources[i].Series], sources[i].output(score, dayOfYear, float64(t)*hours, float64(t+1)*hours))
			}
		}
	}
}

// span is the range of a series' values.
type span struct{ least, most float64 }

func (s span) clip(v float64) float64 { return min(max(v, s.least), s.most) }

func (s *span) include(series []float64) {
	for _, v := range series {
		s.least, s.most = min(s.least, v), max(s.most, v)
	}
}

func spanOf(days []*day, series int) span {
	s := span{math.Inf(1), math.Inf(-1)}
	for _, d := range days {
		for _, scenario := range d.scenarios {
			s.include(scenario.values[series])
		}
	}
	return s
}
