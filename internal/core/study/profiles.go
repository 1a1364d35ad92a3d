package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gridwright/internal/core/table"
)

// seriesUse is a column of profiles.csv that the case needs, and the first cell that asked for it.
type seriesUse struct {
	name        string // empty if the case does not need it
	notNegative bool
	drawn       bool // it is wind or sun from uncertainty.csv, and has no column
	askedBy     *record
	askedIn     string
	key, keyOf  string // the name as it is compared, kept because each of thousands of buses may have its own series
}

func (r *reader) findSeries(name string) int {
	key := table.Key(name)
	for i := range r.series {
		use := &r.series[i]
		if use.keyOf != use.name {
			use.key, use.keyOf = table.Key(use.name), use.name
		}
		if use.name != "" && use.key == key {
			return i
		}
	}
	return -1
}

func (r *reader) useSeries(rec record, column string, notNegative bool) int {
	name := rec.text(column)
	i := r.findSeries(name)
	if i < 0 {
		i = len(r.series)
		r.series = append(r.series, seriesUse{name: name})
		if rec.given(column) {
			r.series[i].askedBy, r.series[i].askedIn = &rec, column
		}
	}
	r.series[i].notNegative = r.series[i].notNegative || notNegative
	return i
}

func (r *reader) fromTariff(series int) bool { return series == PriceSeries && r.c.tariff != nil }

// readProfiles fills Days, and returns whether it could.
func (r *reader) readProfiles(settings record) bool {
	s := r.stream(&profileSheet)
	if s == nil {
		return false
	}
	if s.Column("time") >= 0 && s.Column("days_per_year") < 0 {
		return r.readMeasured(s, settings)
	}
	t := s.Collect(&r.problems)
	records, ok := r.cleanRows(t, r.withSeries(t, profileSheet.Fields, true))
	if !ok || slices.ContainsFunc(records, func(rec record) bool { return rec.damaged }) {
		return false
	}
	before := len(r.problems)
	byYear := slices.ContainsFunc(records, func(rec record) bool { return rec.given("year") })
	r.c.DiffersByYear = byYear
	var days []Day
	for year := 1; year <= r.c.Years && !r.problems[before:].Blocking(); year++ {
		if year == 1 || byYear {
			days = r.daysOfYear(records, year, byYear)
		}
		r.c.addYear(year, days)
	}
	return !r.problems[before:].Blocking()
}

func (c *Case) addYear(year int, days []Day) {
	for _, day := range days {
		day.Year, day.interruptionSeries = year, c.interruptionSeries
		day.loadGrowth, day.generationGrowth, day.workloadGrowth = c.LoadGrowth.By(year), c.GenerationGrowth.By(year), c.WorkloadGrowth.By(year)
		day.priceGrowth = c.PriceGrowth.By(year)
		c.Days = append(c.Days, day)
	}
}

// withSeries returns a sheet of these fields and the series that the case needs. With filled, no cell may be empty.
func (r *reader) withSeries(t *table.Table, fields []Field, filled bool) *Sheet {
	sheet := &Sheet{File: profileSheet.File, Fields: slices.Clone(fields)}
	for i, use := range r.series {
		if use.drawn && t.Column(use.name) >= 0 {
			r.problems.Add(table.Problem{File: t.File, Row: t.HeaderRow, Column: use.name, Message: "uncertainty.csv draws this series from scratch, so these values would not be used.",
				Remedy: "Remove the column, or make its distribution normal."})
		}
		if use.name == "" || use.drawn {
			continue
		}
		if use.askedBy != nil && (t.Column(use.name) < 0 || profileSheet.index(table.Key(use.name)) >= 0) {
			use.askedBy.fail(use.askedIn, fmt.Sprintf("there is no series %q in profiles.csv.", use.name),
				table.Suggest(use.name, t.Columns, "Add a column of that name there."))
			r.series[i].name = ""
			continue
		}
		field := Field{Name: use.name, Kind: Number, Required: true, mayBeEmpty: !filled, Range: anyValue, Help: fmt.Sprintf("Every step needs its %s.", use.name)}
		field.Required = !r.fromTariff(i)
		if i == PriceSeries {
			field.Help += " Or set a tariff."
		}
		if use.notNegative {
			field.Range = notNegative
		}
		sheet.Fields = append(sheet.Fields, field)
	}
	for _, column := range t.Columns {
		near := table.Nearest(column, []string{"year", "scenario", "probability"})
		if near != "" && t.Column(near) < 0 && !slices.ContainsFunc(sheet.Fields, func(f Field) bool { return table.Key(f.Name) == table.Key(column) }) {
			r.problems.Add(table.Problem{File: t.File, Row: t.HeaderRow, Column: column, Warning: true,
				Message: "no table names this series, so it has no effect.", Remedy: fmt.Sprintf("Did you mean %q?", near)})
		}
	}
	return sheet
}

// groupBy splits records by a column, in order of first appearance.
func groupBy(records []record, column string) [][]record {
	var groups [][]record
	position := map[string]int{}
	for _, rec := range records {
		i, seen := position[rec.text(column)]
		if !seen {
			i = len(groups)
			position[rec.text(column)] = i
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], rec)
	}
	return groups
}

func (r *reader) daysOfYear(records []record, year int, byYear bool) []Day {
	records = slices.DeleteFunc(slices.Clone(records), func(rec record) bool { return rec.given("year") && rec.whole("year") != year })
	if len(records) == 0 {
		r.problems.Add(table.Problem{File: profileSheet.File, Message: fmt.Sprintf("year %d has no days.", year),
			Remedy: "Add rows for it, leave year empty in rows that hold in every year, or lower the setting years."})
		return nil
	}
	var days []Day
	totalDays := 0.0
	for _, rows := range groupBy(records, "day") {
		requireSame(rows, "days_per_year", "day")
		totalDays += rows[0].number("days_per_year")
		first, probability := len(days), 0.0
		for _, steps := range groupBy(rows, "scenario") {
			day := r.dayFrom(steps)
			if days = append(days, day); day.Steps != days[first].Steps {
				steps[0].fail("hour", fmt.Sprintf("scenario %s of day %s has %d steps, but scenario %s has %d.",
					day.Scenario, day.Name, day.Steps, days[first].Scenario, days[first].Steps), "Give all scenarios of a day the same hours.")
			}
			probability += day.Probability
		}
		// Thirds and the like are typed rounded.
		if math.Abs(probability-1) > 1.001e-3 {
			rows[0].fail("probability", fmt.Sprintf("the probabilities of day %s add up to %s, not 1.", days[first].Name, table.Rounded(probability, 6)),
				"Give each scenario its share of the day, the same in all its rows.")
		}
	}
	if totalDays < 364.5 || totalDays > 366.5 {
		which := "a year"
		if byYear {
			which = fmt.Sprintf("year %d", year)
		}
		records[0].warn("days_per_year", fmt.Sprintf("the days stand for %s days of %s, not 365.", Figure(totalDays), which),
			"Running costs count for those days alone: scale the weights if they should cover the whole year.")
	}
	return days
}

func requireSame(rows []record, column, within string) {
	for _, rec := range rows {
		if rec.text(column) != rows[0].text(column) {
			rec.fail(column, fmt.Sprintf("%s differs from the %s in row %d, of the same %s.", rec.text(column), rows[0].text(column), rows[0].row, within),
				fmt.Sprintf("Repeat one value in every row of a %s.", within))
			return
		}
	}
}

func (r *reader) dayFrom(steps []record) Day {
	requireSame(steps, "probability", "scenario")
	slices.SortStableFunc(steps, func(a, b record) int { return cmp.Compare(a.number("hour"), b.number("hour")) })
	first := steps[0]
	day := Day{Name: first.text("day"), Scenario: first.text("scenario"), DaysPerYear: first.number("days_per_year"),
		Probability: first.number("probability"), Steps: len(steps), Values: make([][]float64, len(r.series))}
	checkHours(&day, steps)
	for i, use := range r.series {
		if use.name == "" || use.drawn {
			continue
		}
		if r.fromTariff(i) {
			day.Values[i] = r.c.tariff.over(day.Steps)
			continue
		}
		day.Values[i] = make([]float64, len(steps))
		column := first.sheet.index(use.name)
		for t, rec := range steps {
			day.Values[i][t], _ = strconv.ParseFloat(rec.cells[column], 64) // cleaned already
		}
	}
	return day
}

func checkHours(day *Day, steps []record) {
	const roundingHours = 0.01
	for t := 1; t < len(steps); t++ {
		if steps[t].text("hour") == steps[t-1].text("hour") {
			steps[t].fail("hour", fmt.Sprintf("day %s, scenario %s, already has hour %s in row %d.", day.Name, day.Scenario, steps[t].text("hour"), steps[t-1].row),
				"Remove one row, or give it its own day, scenario or year.")
			return
		}
	}
	for t, rec := range steps {
		if math.Abs(rec.number("hour")-day.Hour(t)) > roundingHours {
			rec.fail("hour", fmt.Sprintf("day %s, scenario %s, has %d steps, so this one should start at hour %s, not %s.",
				day.Name, day.Scenario, day.Steps, table.Rounded(day.Hour(t), 3), rec.text("hour")),
				"A day's steps start at hour 0 and divide 24 hours evenly. Is a row missing?")
			return
		}
	}
}
