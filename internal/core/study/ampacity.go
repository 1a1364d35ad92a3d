package study

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"gridwright/internal/core/table"
)

// curves are how a conductor follows its ampacity A, as a sum of these powers of it. After Yi's thesis, 4.5 and 4.6:
// the cost is quadratic, the resistance hyperbolic, and the reactance and the charging linear.
var curves = []struct {
	column string
	powers []float64
	of     func(*conductor) *float64
}{
	{"cost_per_km", []float64{0, 1, 2}, func(k *conductor) *float64 { return &k.cost }},
	{"r_ohm_per_km", []float64{0, -1, -2}, func(k *conductor) *float64 { return &k.ohmR }},
	{"x_ohm_per_km", []float64{0, 1}, func(k *conductor) *float64 { return &k.ohmX }},
	{"b_us_per_km", []float64{0, 1}, func(k *conductor) *float64 { return &k.microS }},
	{"om_per_km_year", []float64{0}, func(k *conductor) *float64 { return &k.upkeep }},
	{"fixed_cost", []float64{0}, func(k *conductor) *float64 { return &k.fixedCost }},
}

const (
	fewestToFit = 3
	usualSteps  = 19
	mostSteps   = 200
)

// fittedSizes returns conductors along the curves that fit the given ones, from the thinnest of them to the thickest.
// With a step of 0 it picks one.
func fittedSizes(given []conductor, step float64) ([]conductor, *fault) {
	var amperes []float64
	lifetime := 0
	for _, k := range given {
		if amperes = append(amperes, k.amperes); k.lifetimeYears > 0 && (lifetime == 0 || k.lifetimeYears < lifetime) {
			lifetime = k.lifetimeYears
		}
	}
	slices.Sort(amperes)
	if amperes = slices.Compact(amperes); len(amperes) < fewestToFit {
		return nil, &fault{fmt.Sprintf("a continuous ampacity is fitted to conductors of at least %d different ampacities, but this choice has %d.", fewestToFit, len(amperes)),
			"Add conductors to conductors.csv, or leave out the word continuous."}
	}
	least, most := amperes[0], amperes[len(amperes)-1]
	if step == 0 {
		step = roundStep((most - least) / usualSteps)
	}
	if (most-least)/step > mostSteps {
		return nil, &fault{fmt.Sprintf("steps of %s A from %s to %s A would make more than %d candidates for one line.", Figure(step), Figure(least), Figure(most), mostSteps),
			"Raise the setting ampacity_step_a."}
	}
	var sizes []conductor
	for n := math.Floor(least / step); len(sizes) == 0 || sizes[len(sizes)-1].amperes < most; n++ {
		if a := min(max(significant(n*step), least), most); len(sizes) == 0 || a > sizes[len(sizes)-1].amperes {
			sizes = append(sizes, conductor{name: table.Number(a) + " A", amperes: a, lifetimeYears: lifetime})
		}
	}
	for _, curve := range curves {
		if !slices.ContainsFunc(given, func(k conductor) bool { return *curve.of(&k) != 0 }) {
			continue
		}
		at, err := leastSquares(given, curve.of, curve.powers, most)
		if err != nil {
			return nil, &fault{"the ampacities of these conductors are too close together to fit a curve to.", "Add thinner or thicker conductors to conductors.csv."}
		}
		for i := range sizes {
			value := at(sizes[i].amperes)
			if *curve.of(&sizes[i]) = value; value <= 0 {
				return nil, &fault{fmt.Sprintf("the curve fitted to %s in conductors.csv comes to %s at %s, and it must stay above 0.", curve.column, Figure(value), sizes[i].name),
					`Check that column. To fit like conductors alone, give them a family and name it, as in "continuous cable".`}
			}
		}
	}
	return sizes, nil
}

// roundStep returns the least of 1, 2, 2.5, 5, 10, 20 and so on that is no less than the step.
func roundStep(step float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(step)))
	for _, factor := range []float64{1, 2, 2.5, 5} {
		if factor*decade >= step {
			return factor * decade
		}
	}
	return 10 * decade
}

// leastSquares fits a sum of powers of the ampacity. It counts that in units of scale, to keep the columns alike in size.
func leastSquares(given []conductor, of func(*conductor) *float64, powers []float64, scale float64) (func(amperes float64) float64, error) {
	terms := func(amperes float64) []float64 {
		row := make([]float64, len(powers))
		for j, power := range powers {
			row[j] = math.Pow(amperes/scale, power)
		}
		return row
	}
	design, values := mat.NewDense(len(given), len(powers), nil), mat.NewVecDense(len(given), nil)
	for i := range given {
		design.SetRow(i, terms(given[i].amperes))
		values.SetVec(i, *of(&given[i]))
	}
	var coefficients mat.VecDense
	err := coefficients.SolveVec(design, values)
	return func(amperes float64) float64 {
		return mat.Dot(&coefficients, mat.NewVecDense(len(powers), terms(amperes)))
	}, err
}
