package study

import (
	"fmt"
	"slices"
)

// Bundle is the unit that is operated on its own: a day in one scenario or, where a dispatch plan ties them, in all.
// Its steps run through the first scenario, then the second, and so on.
type Bundle struct {
	First int // the place of Days[0] in the case's Days
	Days  []Day
	// Tied means that the scenarios share a dispatch plan.
	Tied bool
}

// Bundles divides the case's days.
func (c *Case) Bundles() []Bundle {
	return c.bundles(c.ImbalancePerKWh > 0)
}

func (c *Case) bundles(tied bool) []Bundle {
	var bundles []Bundle
	for first, next := 0, 1; first < len(c.Days); next++ {
		if !tied || next == len(c.Days) || c.Days[next].Year != c.Days[first].Year || c.Days[next].Name != c.Days[first].Name {
			bundles, first = append(bundles, Bundle{first, c.Days[first:next], tied}), next
		}
	}
	return bundles
}

// Year is the year of all its days.
func (b *Bundle) Year() int { return b.Days[0].Year }

// Weight is how many times a year the bundle is expected to occur.
func (b *Bundle) Weight() float64 {
	if b.Tied {
		return b.Days[0].DaysPerYear
	}
	return b.Days[0].Weight()
}

// Share is the weight of one of its days within the bundle.
func (b *Bundle) Share(d *Day) float64 {
	if b.Tied {
		return d.Probability
	}
	return 1
}

// Steps counts the steps of all its days.
func (b *Bundle) Steps() int { return len(b.Days) * b.Days[0].Steps }

// At returns the day that holds one of the bundle's steps, and the step within that day.
func (b *Bundle) At(step int) (*Day, int) {
	steps := b.Days[0].Steps
	return &b.Days[step/steps], step % steps
}

func (r *reader) checkDispatchability(settings record) {
	c := r.c
	const price = "imbalance_price_per_kwh"
	switch {
	case c.ImbalancePerKWh == 0:
		if c.OffsetPerKWh > 0 {
			settings.warn("offset_price_per_kwh", "there is no dispatch plan without an imbalance price, so this has no effect.", "Set "+price+".")
		}
	case c.DrawsScenarios():
		settings.require(c.Sampling.Scenarios != 1, price, "an imbalance price needs several scenarios a day: with one, there is no forecast error.",
			fmt.Sprintf("Raise the setting scenarios, or remove %s.", price))
	case len(c.Failures) == 0 && (c.HasYear() || !slices.ContainsFunc(c.bundles(true), func(b Bundle) bool { return len(b.Days) > 1 })):
		settings.fail(price, "an imbalance price needs several scenarios a day, but each day has only one, so there is no forecast error.",
			fmt.Sprintf("Give the days scenarios in profiles.csv, add an uncertainty.csv to have them drawn, or remove %s.", price))
	}
}
