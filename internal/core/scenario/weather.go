package scenario

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"gridwright/internal/core/study"
)

// noise draws standard normal scores for some series, correlated with one another and in time. Each series has an
// autoregressive process of its own, and the Cholesky factor of the correlation matrix mixes them.
type noise struct {
	random *rand.Rand
	factor [][]float64
	memory []float64 // correlation from one step to the next
	own    []float64
	scores []float64
}

// newNoise takes the series in the order of their scores, and for each the correlation one hour apart.
func newNoise(c *study.Case, series []int, hourly []float64, stepHours float64, random *rand.Rand) *noise {
	n := len(series)
	z := &noise{random: random, own: make([]float64, n), scores: make([]float64, n)}
	matrix := mat.NewSymDense(max(n, 1), nil)
	for i, a := range series {
		z.memory = append(z.memory, math.Pow(hourly[i], stepHours))
		matrix.SetSym(i, i, 1+study.CorrelationJitter)
		for j := 0; j < i && c.Correlations != nil; j++ {
			matrix.SetSym(i, j, c.Correlations[a][series[j]])
		}
	}
	var cholesky mat.Cholesky
	if cholesky.Factorize(matrix) { // reading the case made sure of it, unless there are no series
		var lower mat.TriDense
		cholesky.LTo(&lower)
		for i := range n {
			z.factor = append(z.factor, mat.Row(nil, i, &lower)[:i+1])
		}
	}
	z.restart()
	return z
}

// restart forgets the past.
func (z *noise) restart() {
	for i := range z.own {
		z.own[i] = z.random.NormFloat64()
	}
}

// next returns the scores of the next step. Those of the first few series may be given, and the others are tied to them.
func (z *noise) next(given []float64) []float64 {
	for i, row := range z.factor {
		mixed := 0.0
		for j, weight := range row[:i] {
			mixed += weight * z.own[j]
		}
		if i < len(given) {
			z.own[i] = (given[i] - mixed) / row[i]
		} else {
			z.own[i] = z.memory[i]*z.own[i] + math.Sqrt(1-z.memory[i]*z.memory[i])*z.random.NormFloat64()
		}
		z.scores[i] = mixed + row[i]*z.own[i]
	}
	return z.scores
}

// weather turns a normal score into a turbine's or a panel's output, as a share of its rating.
type weather struct {
	study.Uncertainty
	// quantiles holds wind speed, or the sky's clearness, at evenly spaced scores. Exact ones are slow to find.
	quantiles []float64
}

const (
	widestScore    = 5.0
	quantilesKnown = 1001
)

func newWeather(u study.Uncertainty) weather {
	w := weather{Uncertainty: u}
	var distribution distuv.Quantiler = distuv.Weibull{K: u.Shape, Lambda: u.Scale}
	if u.Distribution == study.Beta {
		distribution = distuv.Beta{Alpha: u.Alpha, Beta: u.Beta}
	}
	for i := range quantilesKnown {
		w.quantiles = append(w.quantiles, distribution.Quantile(distuv.UnitNormal.CDF(widestScore*(2*float64(i)/(quantilesKnown-1)-1))))
	}
	return w
}

func (w weather) quantile(score float64) float64 {
	place := min(max((score/widestScore+1)/2, 0), 1) * (quantilesKnown - 1)
	i := min(int(place), quantilesKnown-2)
	return w.quantiles[i] + (place-float64(i))*(w.quantiles[i+1]-w.quantiles[i])
}

// output is for a step between two hours of a day of the year, counted from 0.
func (w weather) output(score float64, dayOfYear int, from, to float64) float64 {
	if w.Distribution == study.Weibull {
		return w.turbine(w.quantile(score))
	}
	parts, total := math.Ceil(to-from), 0.0
	for k := range int(parts) {
		total += w.panel(w.quantile(score) * clearSky(w.LatitudeDeg, dayOfYear, from+(to-from)*(float64(k)+0.5)/parts))
	}
	return total / parts
}

// turbine is the power curve A + B v³ between the cut-in and the rated speed.
func (w weather) turbine(speed float64) float64 {
	cube := func(v float64) float64 { return v * v * v }
	if speed < w.CutIn || speed > w.CutOut {
		return 0
	}
	return min(1, (cube(speed)-cube(w.CutIn))/(cube(w.Rated)-cube(w.CutIn)))
}

const standardWM2 = 1000

func (w weather) panel(irradianceWM2 float64) float64 {
	if irradianceWM2 < w.KneeWM2 {
		return irradianceWM2 * irradianceWM2 / (standardWM2 * w.KneeWM2)
	}
	return min(1, irradianceWM2/standardWM2)
}

// clearSky is the irradiance on level ground at a solar hour: the standard irradiance times the sine of the sun's height.
func clearSky(latitudeDeg float64, dayOfYear int, hour float64) float64 {
	const degree = math.Pi / 180
	declination := 23.45 * degree * math.Sin(2*math.Pi*float64(285+dayOfYear)/365)
	latitude := latitudeDeg * degree
	return standardWM2 * max(0, math.Sin(latitude)*math.Sin(declination)+math.Cos(latitude)*math.Cos(declination)*math.Cos((hour-12)*15*degree))
}

// normalScores replaces each value by the normal quantile of its rank. Equal values get the same score.
func normalScores(series []float64) []float64 {
	sorted, scores := slices.Sorted(slices.Values(series)), make([]float64, len(series))
	for i, v := range series {
		below, _ := slices.BinarySearch(sorted, v)
		upTo, _ := slices.BinarySearch(sorted, math.Nextafter(v, math.Inf(1)))
		scores[i] = distuv.UnitNormal.Quantile(float64(below+upTo) / float64(2*len(series)))
	}
	return scores
}
