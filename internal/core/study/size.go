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

// CheckSize refuses a study that would not fit in memory.
func (c *Case) CheckSize() table.Problems {
	// A plan holds a power for each asset in each step, and so does its dispatch.csv.
	const mostDispatched = 30_000_000
	steps, remedy := 0, "Lower years, or give fewer days, scenarios or steps in profiles.csv."
	for i := range c.Days {
		steps += c.Days[i].Steps
	}
	if s := c.Sampling; c.HasYear() {
		days := map[string]int{Monthly: 12, Calendar: 12, AllDays: 365}[s.DayMethod]
		if days == 0 {
			days = s.Days + len(s.KeepDays)
		} else if c.Measured && s.DayMethod == AllDays {
			days = len(c.Days) / c.Years
		}
		steps, remedy = c.Years*days*s.StepsPerDay, "Lower years, days or steps_per_day, or choose another day_method."
	}
	if c.DrawsScenarios() {
		steps, remedy = steps*max(c.Sampling.Scenarios, 1), remedy+" Or lower scenarios."
	}
	assets := 1 + len(c.Generators) + len(c.DataCentres)
	for i := range c.Storage {
		if !c.Storage[i].Candidate {
			assets++
		}
	}
	if steps*assets <= mostDispatched {
		return nil
	}
	return table.Problems{{File: profileSheet.File, Remedy: remedy + " Merging generators helps too.",
		Message: fmt.Sprintf("the study would operate %s for %s. That is more than the %d million powers that fit in memory.",
			Count(assets, "asset", "assets"), Count(steps, "step", "steps"), mostDispatched/1_000_000)}}
}
