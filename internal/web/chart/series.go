package chart

import (
	"cmp"
	"slices"
)

// KeepHighest keeps the few series with the highest peaks, and gives each a colour.
func (c *Chart) KeepHighest(count int) {
	slices.SortStableFunc(c.Series, func(a, b Series) int { return cmp.Compare(slices.Max(b.Values), slices.Max(a.Values)) })
	c.Series = c.Series[:min(len(c.Series), count)]
	for i := range c.Series {
		c.Series[i].Colour = Colour(i)
	}
}

// Stack adds to one category of the stacked series of this name, which it starts if need be.
func (c *Chart) Stack(name string, category int, value float64) {
	i := slices.IndexFunc(c.Series, func(s Series) bool { return s.Name == name })
	if i < 0 {
		i = len(c.Series)
		c.Series = append(c.Series, Series{Name: name, Style: StackedBars, Colour: Colour(i), Values: make([]float64, len(c.Categories))})
	}
	c.Series[i].Values[category] += value
}
