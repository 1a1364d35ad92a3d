package chart

import "math"

// RoundStep returns the least of 1, 2, 5, 10, 20 and so on that is no less than the step, which must be above 0.
func RoundStep(step float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(step)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*decade >= step {
			return factor * decade
		}
	}
	return 10 * decade
}

// scale is an axis of values with fixed ends and ticks.
type scale struct{ least, most, step float64 }

// ShareRange gives charts one axis of values, so that they can be compared by eye.
func ShareRange(charts ...*Chart) {
	least, most := math.Inf(1), math.Inf(-1)
	for _, c := range charts {
		for _, s := range c.Series {
			for _, v := range s.Values {
				least, most = min(least, v), max(most, v)
			}
		}
	}
	if span := most - least; math.IsNaN(span) || math.IsInf(span, 0) {
		return
	}
	step := RoundStep(max((most-least)/7, 1))
	for _, c := range charts {
		c.scale = &scale{step * math.Floor(least/step), step * (math.Floor(most/step) + 1), step}
	}
}
