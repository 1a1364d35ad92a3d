package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/table"
)

const minutesPerDay = 24 * 60

// tariff is a time-of-use price, by minute of the day. It is nil where profiles.csv gives the price.
type tariff []float64

var tidyTariff = strings.NewReplacer(" – ", "-", "–", "-", " - ", "-", " = ", "=", " =", "=", "= ", "=", ": ", "=", ";", " ", ", ", " ", "\u00a0", " ")

// tariffFrom reads "0.12 22-6=0.08 17-21=0.25", in which a price alone holds in all other hours.
func tariffFrom(s record) tariff {
	if !s.given("tariff") {
		return nil
	}
	prices, other := slices.Repeat(tariff{math.NaN()}, minutesPerDay), math.NaN()
	fail := func(message, remedy string) tariff {
		s.fail("tariff", "tariff: "+message, remedy)
		return make(tariff, minutesPerDay) // so that the price column is not asked for as well
	}
	const example = "Write it as 0.12 22-6=0.08 17:30-21=0.25, where the price that stands alone holds in all other hours."
	for part := range strings.FieldsSeq(tidyTariff.Replace(s.text("tariff"))) {
		span, text, timed := strings.Cut(part, "=")
		if !timed {
			text = span
		}
		price, err := table.UnknownMark.Parse(text)
		window, isSpan := spanFrom(span)
		switch {
		case err != nil || math.Abs(price) > huge || timed && !isSpan:
			return fail(fmt.Sprintf("%q is neither a price nor hours with a price.", part), example)
		case !timed && !math.IsNaN(other):
			return fail(fmt.Sprintf("%q is a second price with no hours.", part), example)
		case !timed:
			other = price
			continue
		}
		for minute := range prices {
			if !(Windows{window}).Hold((float64(minute) + 0.5) / 60) {
				continue
			}
			if !math.IsNaN(prices[minute]) {
				return fail(fmt.Sprintf("%s has two prices.", Clock(float64(minute)/60)), "Let each span end where the next begins.")
			}
			prices[minute] = price
		}
	}
	for minute, price := range prices {
		if math.IsNaN(price) {
			if prices[minute] = other; math.IsNaN(other) {
				return fail(fmt.Sprintf("%s has no price.", Clock(float64(minute)/60)), "Cover the whole day, or add a price with no hours for the rest of it.")
			}
		}
	}
	return prices
}

// over returns the time-weighted mean price of each of a day's steps.
func (t tariff) over(steps int) []float64 {
	prices := make([]float64, steps)
	for step := range prices {
		// Time is counted in 1/steps of a minute, so that every overlap is whole. Summing departures from the first
		// price keeps a step with one price exact.
		from, to := step*minutesPerDay, (step+1)*minutesPerDay
		first, departure := t[from/steps], 0.0
		for minute := from / steps; minute*steps < to; minute++ {
			departure += (t[minute] - first) * float64(min(to, (minute+1)*steps)-max(from, minute*steps))
		}
		prices[step] = first + departure/minutesPerDay
	}
	return prices
}

// priceIsDrawn reports whether scenarios differ in price, so that a tariff no longer says what each one pays.
func (c *Case) priceIsDrawn() bool {
	return slices.ContainsFunc(c.Uncertainties, func(u Uncertainty) bool { return u.Series == PriceSeries })
}
