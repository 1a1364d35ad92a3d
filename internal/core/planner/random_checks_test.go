//go:build js && wasm

package planner_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"gridwright/internal/core/table"
)

// column adds one to a file. Its cells are given each row's own.
func (d dice) column(file, name string, cell func(row []string) any) {
	rows := strings.Split(strings.TrimSpace(string(d.files[file])), "\n")
	d.files[file] = nil
	d.row(file, rows[0], name)
	for _, row := range rows[1:] {
		d.row(file, row, cell(strings.Split(row, ",")))
	}
}

// sometimes adds a column to some cases, and fills half of its cells.
func (d dice) sometimes(p float64, file, name string, values ...any) {
	if d.chance(p) {
		d.column(file, name, func([]string) any { return d.maybe(0.5, d.oneOf(values...)) })
	}
}

// planningChecks adds existing equipment and a planner's constraints to a case that is otherwise complete.
func (d dice) planningChecks(seed uint64, steps int) {
	d.Rand = rand.New(rand.NewPCG(seed, 9))
	existing, outages := d.buses-d.newBuses, []any{"grid", "L2", "L2", "L3"}
	if d.chance(0.25) {
		d.row("buses.csv", "T", 11, 0, 0, "")
		d.row("buses.csv", "T1", 11, 150, 40, "")
		d.row("lines.csv", "LT", "T", "T1", 1, 1, "", "", "", "", "", "")
		d.set(1, "slack_bus", "1 T")
		outages = append(outages, "grid T", "grid 1")
	} else if d.chance(0.5) {
		d.set(0.7, "tap_min_pu", 0.96)
		d.set(1, "tap_max_pu", d.oneOf(1.04, 1.06))
		if !d.tied && seed%4 == 0 {
			d.set(1, "tap_step_pu", 0.0125)
		}
	}
	for k := range d.IntN(3) {
		from := any(1 + d.IntN(existing-1))
		if len(outages) > 4 && k == 0 {
			from = "T1"
		}
		d.row("lines.csv", fmt.Sprint("tie", k), from, existing, d.between(0.3, 6), 1, d.maybe(0.3, 100), d.maybe(0.6, d.between(100, 500)), "open", "", "", "")
	}
	d.column("lines.csv", "switching_hours", func(row []string) any {
		if row[7] == "open" {
			return d.oneOf(0, 0, 1)
		}
		return ""
	})
	for range d.IntN(3) {
		d.row("outages.csv", d.oneOf(outages...), "", "rare", 24/steps*d.IntN(steps-1), 24/steps*(1+d.IntN(2)))
	}
	d.set(0.4, "outage_foresight", "no")
	if d.newBuses == 0 {
		d.sometimes(0.5, "storage.csv", "grid_forming", "no")
		d.sometimes(0.7, "generators.csv", "grid_forming", "no")
	}
	d.sometimes(0.4, "buses.csv", "voll_per_kwh", 0.5, 3, 40)
	d.sometimes(0.2, "buses.csv", "load_growth", 0.2, "0 0.3")
	d.sometimes(0.3, "buses.csv", "extra_load_kw", "0 80", "30 0 60")
	d.sometimes(0.4, "storage.csv", "fade_per_year", 0.03, 0.2)
	d.sometimes(0.4, "storage.csv", "cost_growth", -0.1, -0.4)
	d.buildLimits()
}

func (d dice) buildLimits() {
	d.set(0.25, "capital_budget", d.oneOf(60000, "40000 150000"))
	d.set(0.2, "max_sites", 1)
	d.sometimes(0.2, "generators.csv", "earliest_year", 2)
	d.row("decisions.csv", "decision,asset,bus,year,power_kw")
	switch d.IntN(5) {
	case 0:
		d.row("decisions.csv", "force", "B0", "", 1+d.IntN(d.years), 5)
	case 1:
		d.row("decisions.csv", "forbid", "", d.bus(), d.maybe(0.5, 1), "")
	case 2:
		d.sometimes(1, "storage.csv", "earliest_year", 2)
	}
}

func restrictsBuilds(files table.Files) bool {
	return slices.ContainsFunc([]string{"capital_budget", "max_sites", "earliest_year", "forbid", "force", "fade_per_year"}, func(word string) bool {
		return strings.Contains(string(slices.Concat(files["settings.csv"], files["storage.csv"], files["generators.csv"], files["decisions.csv"])), word)
	})
}
