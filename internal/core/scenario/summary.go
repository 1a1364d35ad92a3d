package scenario

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// SummaryFile is where a Summary is written.
const SummaryFile = "scenarios.json"

// Summary says how a study's days came about, and how well they stand for their year. If days differ by year, it is
// about the first.
type Summary struct {
	Format   int             `json:"format"`
	Days     []DaySummary    `json:"days"`
	Series   []SeriesSummary `json:"series,omitempty"` // net load first
	Failures []OutageSummary `json:"failures,omitempty"`
	Notes    []string        `json:"notes,omitempty"`
}

// DaySummary is one day of the study.
type DaySummary struct {
	Name        string   `json:"day"`
	DaysPerYear float64  `json:"days_per_year"`
	Scenarios   int      `json:"scenarios"`
	Kept        bool     `json:"kept"`
	Dates       []string `json:"dates,omitempty"` // those that it stands for
	Fan         *Fan     `json:"net_load_kw,omitempty"`
}

// Fan is the range that holds nine in ten of a day's samples of net load, by step.
type Fan struct {
	Low  []float64 `json:"p5"`
	High []float64 `json:"p95"`
}

// SeriesSummary compares a series in the study with the same in the year.
type SeriesSummary struct {
	Name      string  `json:"series"`
	YearMean  float64 `json:"year_mean"`
	StudyMean float64 `json:"study_mean"`
	// EnergyError is the difference of the means as a share of the year's mean size, and DurationError the root mean
	// square distance between the duration curves, as a share of the year's range.
	EnergyError   float64 `json:"energy_error"`
	DurationError float64 `json:"duration_error"`
	// The duration curves hold the value that is exceeded for 0%, 1%, ... 100% of the time.
	YearCurve  []float64 `json:"year_curve"`
	StudyCurve []float64 `json:"study_curve"`
}

// OutageSummary compares an asset's hours out in the study with what its failure rate implies.
type OutageSummary struct {
	Asset         string  `json:"asset"`
	ExpectedHours float64 `json:"expected_hours"`
	StudyHours    float64 `json:"study_hours"`
}

func (m *maker) newFan(samples []values) *Fan {
	byStep := make([][]float64, samples[0].steps())
	for _, v := range samples {
		for t, kw := range m.c.NetLoadKW(v) {
			byStep[t] = append(byStep[t], kw)
		}
	}
	fan := &Fan{}
	for _, column := range byStep {
		slices.Sort(column)
		fan.Low = append(fan.Low, rounded(stat.Quantile(0.05, stat.Empirical, column, nil)))
		fan.High = append(fan.High, rounded(stat.Quantile(0.95, stat.Empirical, column, nil)))
	}
	return fan
}

func rounded(v float64) float64 { return math.Round(v*1e6) / 1e6 }

func (m *maker) summarise(days []*day) *Summary {
	s := &Summary{Format: 1, Notes: m.notes}
	hoursOut := map[string]float64{}
	for _, d := range days {
		summary := DaySummary{Name: d.name, DaysPerYear: rounded(d.weight), Scenarios: len(d.scenarios), Kept: d.kept, Fan: d.fan}
		for _, date := range d.dates {
			summary.Dates = append(summary.Dates, m.year[date].name)
		}
		s.Days = append(s.Days, summary)
		for _, scenario := range d.scenarios {
			for k := 0; k < len(scenario.outages) && scenario.from != ""; k++ {
				hoursOut[scenario.outages[k].asset] += d.weight * scenario.probability * scenario.outages[k].hours
			}
		}
	}
	for _, f := range m.c.Failures {
		s.Failures = append(s.Failures, OutageSummary{f.Asset, rounded(f.Share * 24 * totalWeight(days)), rounded(hoursOut[f.Asset])})
	}
	if m.year == nil {
		return s
	}
	s.Series = append(s.Series, compare("net load", m.year, days, func(v values) []float64 { return m.c.NetLoadKW(v) }))
	for i, series := range m.c.Series {
		if series.Name != "" {
			s.Series = append(s.Series, compare(series.Name, m.year, days, func(v values) []float64 { return v[i] }))
		}
	}
	return s
}

func compare(name string, year, days []*day, series func(values) []float64) SeriesSummary {
	s := SeriesSummary{Name: name}
	var size float64
	s.YearCurve, s.YearMean, size = durationCurve(year, series)
	s.StudyCurve, s.StudyMean, _ = durationCurve(days, series)
	s.EnergyError = rounded((s.StudyMean - s.YearMean) / max(size, 1e-12))
	squares := 0.0
	for i, v := range s.YearCurve {
		squares += math.Pow(s.StudyCurve[i]-v, 2) / float64(len(s.YearCurve))
	}
	if spread := s.YearCurve[0] - s.YearCurve[len(s.YearCurve)-1]; spread > 0 {
		s.DurationError = rounded(math.Sqrt(squares) / spread)
	}
	s.YearMean, s.StudyMean = rounded(s.YearMean), rounded(s.StudyMean)
	return s
}

func durationCurve(days []*day, series func(values) []float64) (curve []float64, mean, meanSize float64) {
	var all, weights []float64
	total := 0.0
	for _, d := range days {
		for _, s := range d.scenarios {
			for _, v := range series(s.values) {
				weight := d.weight * s.probability
				all, weights = append(all, v), append(weights, weight)
				total, mean, meanSize = total+weight, mean+weight*v, meanSize+weight*math.Abs(v)
			}
		}
	}
	stat.SortWeighted(all, weights)
	above := 0.0
	for k, percent := len(all)-1, 0; percent <= 100; percent++ {
		for ; k > 0 && (above+weights[k] < total*float64(percent)/100 || percent == 100); k-- {
			above += weights[k]
		}
		curve = append(curve, rounded(all[k]))
	}
	return curve, mean / total, meanSize / total
}
