package intake

import (
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/chart"
)

const mostPlotted = 4

func (v *View) stepsPerDay() int { return int(86400 / v.taken.Grid.Step) }

func (v *View) weeks() int {
	if v.taken.Grid == nil {
		return 0
	}
	return (len(v.taken.Grid.Values[0])-1)/(7*v.stepsPerDay()) + 1
}

func (v *View) weekLabel(week int) string {
	return "From " + v.taken.Grid.Time(week*7*v.stepsPerDay()).Format("Mon 2 Jan 2006")
}

// unitOf says what a series is in, once it is the case's.
func unitOf(name string) string {
	if table.Key(name) == "price" {
		return "per kWh"
	}
	return "× nominal"
}

// plots shows each of the first series over all its days and in one week, or else the days that were assumed.
func (v *View) plots() (plots []*chart.Chart) {
	g := v.taken.Grid
	if g == nil {
		return v.assumedPlots()
	}
	for i, f := range v.taken.Figures()[:min(len(g.Names), mostPlotted)] {
		if f.Count == 0 {
			continue
		}
		whole := &chart.Chart{ID: fmt.Sprintf("import-all-%d", i), Title: f.Name + ", day by day", Unit: unitOf(f.Name), Axis: "Day", Decimals: 4,
			Note: fmt.Sprintf("%s from %s to %s, with a mean of %s.", study.Count(f.Count, "value", "values"), study.Figure(f.Least), study.Figure(f.Most), study.Figure(f.Mean))}
		var least, mean, most []float64
		const mostPoints = 400
		span := v.stepsPerDay()
		if len(g.Values[i]) > mostPoints*span {
			span, whole.Title, whole.Axis = span*(len(g.Values[i])/span/mostPoints+1), f.Name+", over all its time", "From"
		}
		for values := range slices.Chunk(g.Values[i], span) {
			whole.Categories = append(whole.Categories, g.Time(len(mean)*span).Format("2 Jan 06"))
			if values = slices.DeleteFunc(slices.Clone(values), math.IsNaN); len(values) == 0 {
				values = []float64{math.NaN()}
			}
			sum := 0.0
			for _, value := range values {
				sum += value
			}
			least, mean, most = append(least, slices.Min(values)), append(mean, sum/float64(len(values))), append(most, slices.Max(values))
		}
		whole.Series = []chart.Series{{Name: "Highest", Style: chart.Thin, Colour: chart.Orange, Values: most},
			{Name: "Mean", Style: chart.Thin, Colour: chart.Blue, Values: mean}, {Name: "Lowest", Style: chart.Thin, Colour: chart.Grey, Values: least}}
		plots = append(plots, whole, v.weekPlot(i))
	}
	return plots
}

func (v *View) weekPlot(i int) *chart.Chart {
	g, length := v.taken.Grid, 7*v.stepsPerDay()
	first := v.week * length
	values := g.Values[i][first:min(first+length, len(g.Values[i]))]
	c := &chart.Chart{ID: fmt.Sprintf("import-week-%d", i), Title: g.Names[i] + ", in one week", Unit: unitOf(g.Names[i]), Axis: "Time", Decimals: 4,
		Note: "Check that its peaks fall at the right hours.", Series: []chart.Series{{Name: g.Names[i], Style: chart.Thin, Colour: chart.Blue, Values: values}}}
	for step := range values {
		c.Categories = append(c.Categories, g.Time(first+step).Format("Mon 15:04"))
	}
	return c
}

func (v *View) assumedPlots() (plots []*chart.Chart) {
	days := v.taken.AssumedDays()
	for i := 0; days != nil && i < len(v.taken.Series) && len(plots) < mostPlotted; i++ {
		name := v.taken.Series[i].Name
		if days.Column(name) < 0 {
			continue
		}
		c := &chart.Chart{ID: fmt.Sprintf("import-assumed-%d", i), Title: name + ", as assumed", Note: "A made-up shape. Drop in your own measurements to replace it.",
			Unit: unitOf(name), Axis: "Hour", Decimals: 3}
		for _, row := range days.Rows {
			if day := days.Cell(row, "day"); c.Series == nil || c.Series[len(c.Series)-1].Name != day {
				c.Series = append(c.Series, chart.Series{Name: day, Style: chart.Thin, Colour: chart.Colour(len(c.Series))})
			}
			value, _ := table.DecimalPoint.Parse(days.Cell(row, name))
			last := &c.Series[len(c.Series)-1]
			if last.Values = append(last.Values, value); len(c.Series) == 1 {
				c.Categories = append(c.Categories, study.Clock(float64(len(c.Categories))))
			}
		}
		plots = append(plots, c)
	}
	return plots
}
