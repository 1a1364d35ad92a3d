package web

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
)

// price is what a battery costs in its own year, in today's money and before discounting.
func (o *outcome) price(b plan.Build) float64 {
	s := &o.Case.Storage[b.Site]
	return float64(b.Units)*s.Cost + b.PowerKW*s.CostPerKW + b.EnergyKWh*s.CostPerKWh
}

// sizeOf is the rating of some units of a generator or a capacitor.
func sizeOf(g *study.Generator, units int) string {
	if g.IsCapacitor() {
		return study.Figure(float64(units)*max(g.MaxKvar, -g.MinKvar)) + " kvar"
	}
	return study.Figure(float64(units)*g.MaxKW) + " kW"
}

func (o *outcome) topologyRows() [][]string {
	rows, before := [][]string{{"Year", "Opened", "Closed", "Change"}}, report.Topology{}
	names := func(lines []string) string { return cmp.Or(strings.Join(lines, ", "), "none") }
	for _, t := range o.Topology {
		rows, before = append(rows, []string{strconv.Itoa(t.Year), names(t.Opened), names(t.Closed), cmp.Or(t.Since(before), "none")}), t
	}
	return rows
}

// lineRow is a line in the build schedule.
type lineRow struct {
	year                  int
	name, purpose, rating string
	price                 float64
}

func (o *outcome) lineRows() []lineRow {
	rating := func(l *study.Line) string {
		if math.IsInf(l.RatingKVA, 1) {
			return "no limit"
		}
		return study.Figure(l.RatingKVA)
	}
	var rows []lineRow
	for _, b := range o.Plan.Lines {
		l := &o.Case.Lines[b.Line]
		row := lineRow{b.Year, l.Name, fmt.Sprintf("Connects %s and %s", o.Case.Buses[l.From].Name, o.Case.Buses[l.To].Name), rating(l), l.Cost}
		if o.Case.IsTie(l) {
			row.purpose = fmt.Sprintf("Ties %s to %s", o.Case.Buses[l.From].Name, o.Case.Buses[l.To].Name)
		} else if l.Replaces >= 0 {
			old := &o.Case.Lines[l.Replaces]
			row.purpose, row.rating = "Replaces "+old.Name, rating(old)+" → "+row.rating
		}
		rows = append(rows, row)
	}
	slices.SortStableFunc(rows, func(a, b lineRow) int { return cmp.Compare(a.year, b.year) })
	return rows
}

// baselineNote says what doing nothing still has to build.
func (o *outcome) baselineNote() string {
	var names []string
	for _, b := range o.Baseline.Builds {
		names = append(names, b.Asset)
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("Doing nothing still connects the new buses, by %s.", study.ListNames(names, 6))
}
