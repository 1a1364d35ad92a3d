package study

import (
	"fmt"

	"gridwright/internal/core/table"
)

// The limits of what a browser's memory holds.
const (
	MostBuses          = 20_000
	MostMeasuredValues = 50_000_000
)

// TooManyValues is the refusal of measured series that pass MostMeasuredValues.
func TooManyValues(file string, steps, series int) table.Problem {
	return table.Problem{File: file, Remedy: "Use fewer years, longer steps or fewer series.",
		Message: fmt.Sprintf("%s of %s are more than the %d million values that fit in memory.",
			Count(steps, "step", "steps"), Count(series, "series", "series"), MostMeasuredValues/1_000_000)}
}
