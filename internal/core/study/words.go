package study

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gridwright/internal/core/table"
)

// ListNames writes "a, b and c", counting what is beyond the first few.
func ListNames(names []string, most int) string {
	switch {
	case len(names) <= 1:
		return strings.Join(names, "")
	case len(names) > most:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], ", "), len(names)-most+1)
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}

// ListBuses writes "bus 4" or "buses 4 and 7".
func ListBuses(names []string) string {
	if len(names) == 1 {
		return "bus " + names[0]
	}
	return "buses " + ListNames(names, 8)
}

// Clock writes an hour of the day as 16:30.
func Clock(hour float64) string {
	minutes := int(math.Round(hour * 60))
	return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
}

// Figure writes a quantity for people: thousands separated, and three significant digits where it is small.
func Figure(v float64) string {
	if size := math.Abs(v); size < 99.95 {
		return table.Rounded(v, min(4, 2-int(math.Floor(math.Log10(max(size, 1e-9))))))
	}
	digits := fmt.Sprintf("%.0f", math.Abs(v))
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if v < 0 {
		return "-" + digits
	}
	return digits
}

// Label names the day as a message does. The scenario is left out where it is certain.
func (d *Day) Label() string {
	label := fmt.Sprintf("year %d, day %s", d.Year, d.Name)
	if d.Probability < 1 {
		label += ", scenario " + d.Scenario
	}
	return label
}

// Count writes "1 bus" or "3 buses".
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Figure(float64(n)) + " " + many
}

// Contents says what the case holds.
func (c *Case) Contents() string {
	if c.Siting != nil {
		return c.sitingContents()
	}
	candidates, buses, lines, newBuses, candidateLines := 0, 0, 0, 0, 0
	for _, b := range c.Buses {
		if b.ConnectYear > 0 {
			newBuses++
		} else if !b.Inner {
			buses++
		}
	}
	for _, l := range c.Lines {
		if l.Candidate {
			candidateLines++
		} else if !l.Inner {
			lines++
		}
	}
	for _, s := range c.Storage {
		if s.Candidate {
			candidates++
		}
	}
	parts := []string{Count(buses, "bus", "buses"), Count(lines, "line", "lines")}
	add := func(n int, one, many string) {
		if n > 0 {
			parts = append(parts, Count(n, one, many))
		}
	}
	if len(c.Substations) > 1 {
		add(len(c.Substations), "substation", "substations")
	}
	add(newBuses, "new bus", "new buses")
	add(candidateLines, "candidate line", "candidate lines")
	add(len(c.Generators), "generator", "generators")
	add(len(c.DataCentres), "data centre", "data centres")
	add(len(c.Storage)-candidates, "existing battery", "existing batteries")
	parts = append(parts, Count(candidates, "candidate battery", "candidate batteries"))
	add(len(c.Outages), "outage", "outages")
	days := Count(len(c.Days), "day", "days") + " to operate"
	if c.Measured {
		days = Count(len(c.Days)/c.Years, "measured day", "measured days") + " to plan from,"
	} else if c.NeedsScenarios() {
		days = "days and scenarios to be drawn,"
	}
	return fmt.Sprintf("%s; %s over %s", ListNames(parts, len(parts)), days, Count(c.Years, "year", "years"))
}

// Implied says how many hours a year the outage comes to, and in which years.
func (o *Outage) Implied() string {
	var parts []string
	for first := 0; first < len(o.HoursPerYear); {
		hours, last := o.HoursPerYear[first], first
		for last+1 < len(o.HoursPerYear) && o.HoursPerYear[last+1] == hours {
			last++
		}
		if hours > 0 && first == last {
			parts = append(parts, fmt.Sprintf("%s h in year %d", Figure(hours), first+1))
		} else if hours > 0 {
			parts = append(parts, fmt.Sprintf("%s h a year in years %d to %d", Figure(hours), first+1, last+1))
		}
		first = last + 1
	}
	if parts == nil {
		return "0 h in every year"
	}
	return ListNames(parts, 6)
}

// DayLabel says on which days the outage occurs.
func (o *Outage) DayLabel() string {
	label := cmp.Or(o.Day, "every day")
	if o.Scenario != "" {
		label += ", scenario " + o.Scenario
	}
	return label
}
