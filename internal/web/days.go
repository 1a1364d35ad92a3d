package web

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"gridwright/internal/core/scenario"
	"gridwright/internal/core/study"
	"gridwright/internal/web/chart"
	"gridwright/internal/web/parts"
)

// calendar is one year of dates, a week to a column.
type calendar struct {
	cells  []calendarCell
	months []calendarLabel
}

type calendarCell struct {
	x, y         int
	colour, hint string
	own          bool // the date is itself a day of the study
}

type calendarLabel struct {
	x    int
	text string
}

const cellSize, calendarLeft, calendarTop = 15, 28, 16

// dayColour gives the days that stand for many dates a colour each. Those that stand for themselves are dark.
func dayColour(days []scenario.DaySummary, index int) string {
	if days[index].Kept {
		return chart.Ink
	}
	position := 0
	for _, d := range days[:index] {
		if !d.Kept {
			position++
		}
	}
	// Past the palette, the same hues come again, paler.
	return chart.Colour(position) + []string{"", "80", "40"}[position/8%3]
}

// calendars lays the dates out, twelve months to each.
func calendars(days []scenario.DaySummary) []calendar {
	standsFor := map[string]int{}
	var dates []string
	for i, d := range days {
		for _, date := range d.Dates {
			standsFor[date], dates = i, append(dates, date)
		}
	}
	slices.Sort(dates)
	var all []calendar
	var start time.Time
	sinceMonday := func(t time.Time) int { return (int(t.Weekday()) + 6) % 7 }
	for _, text := range dates {
		date, _ := time.Parse(time.DateOnly, text)
		if all == nil || !date.Before(start.AddDate(1, 0, 0)) {
			all, start = append(all, calendar{}), date
		}
		c, day := &all[len(all)-1], standsFor[text]
		x := calendarLeft + cellSize*((int(date.Sub(start).Hours()/24)+sinceMonday(start))/7)
		c.cells = append(c.cells, calendarCell{x, calendarTop + cellSize*sinceMonday(date), dayColour(days, day),
			fmt.Sprintf("%s is planned as %s", text, days[day].Name), days[day].Name == text && !days[day].Kept})
		if label := (calendarLabel{x, date.Format("Jan")}); date.Day() == 1 {
			if c.months == nil || date.Month() == time.January {
				label.text = date.Format("Jan 2006")
			}
			c.months = append(c.months, label)
		}
	}
	return all
}

func (a *App) seriesOptions() (options []parts.Option) {
	for i, s := range a.outcome.days.Series {
		options = append(options, numbered(i, s.Name, i == a.series))
	}
	return options
}

func durationChart(s scenario.SeriesSummary, isNetLoad bool) *chart.Chart {
	c := &chart.Chart{ID: "duration", Title: "Duration curves", Note: "The year's values from highest to lowest, and the study's.",
		Axis: "Share of the time that it is higher", Unit: "as in profiles.csv", Decimals: 4, FitRange: true}
	if isNetLoad {
		c.Unit, c.Decimals = "kW", 1
		c.Note += " Net load is that of the last year."
	}
	for percent := range s.YearCurve {
		c.Categories = append(c.Categories, fmt.Sprintf("%d%%", percent))
	}
	c.Series = []chart.Series{{Name: "The year", Colour: chart.Grey, Values: s.YearCurve}, {Name: "The study", Colour: chart.Green, Values: s.StudyCurve}}
	return c
}

// fanChart plots the net load of each scenario of the day that is shown. It returns nil if no day has scenarios drawn.
func (a *App) fanChart() *chart.Chart {
	o := a.outcome
	if !slices.ContainsFunc(o.days.Days, func(d scenario.DaySummary) bool { return d.Fan != nil }) {
		return nil
	}
	shown := &o.Case.Days[a.day]
	c := &chart.Chart{ID: "fan", Title: "Scenarios", Unit: "kW", Axis: "Step starting at", Decimals: 1, FitRange: true, Wide: true,
		Note: "Net load in the last year. Nine in ten samples lie between the dashed lines."}
	for t := range shown.Steps {
		c.Categories = append(c.Categories, study.Clock(shown.Hour(t)))
	}
	for _, d := range o.Case.Days {
		if d.Year == shown.Year && d.Name == shown.Name && !strings.Contains(d.Scenario, scenario.OutageMark) {
			c.Series = append(c.Series, chart.Series{Name: fmt.Sprintf("%s (%.0f%%)", d.Scenario, 100*d.Probability), Style: chart.Thin,
				Colour: chart.Colour(len(c.Series)), Values: o.Case.NetLoadKW(d.Values)})
		}
	}
	for _, d := range o.days.Days {
		if d.Name == shown.Name && d.Fan != nil && (shown.Year == 1 || !o.Case.DiffersByYear) {
			c.Series = append(c.Series, chart.Series{Name: "95% of samples", Style: chart.Limit, Colour: chart.Ink, Values: d.Fan.High},
				chart.Series{Name: "5% of samples", Style: chart.Limit, Colour: chart.Ink, Values: d.Fan.Low})
		}
	}
	return c
}
