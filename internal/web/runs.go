package web

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/chart"
	"gridwright/internal/web/parts"
)

// gist is what the results of all studies have in common.
type gist struct {
	Status      string             `json:"status"`
	Summary     string             `json:"summary"`
	TotalCost   *float64           `json:"total_cost"`
	Costs       map[string]float64 `json:"costs"`
	UnservedKWh []float64          `json:"eens_kwh"`
}

func (k *kept) gist() *gist {
	if k.known == nil {
		k.known = &gist{}
		_ = json.Unmarshal(k.files[report.ResultFile], k.known) // a result that cannot be read says so when it is opened
	}
	return k.known
}

// beats reports whether a run finished its search, and another of the same case did not.
func (k *kept) beats(other *kept) bool {
	return k.gist().Status == report.Optimal && other.gist().Status != report.Optimal
}

func when(t time.Time) string { return t.Local().Format("2 Jan, 15:04") }

func (a *App) runNamed(key string) *kept {
	if i := slices.IndexFunc(a.runs, func(k *kept) bool { return k.key == key }); i >= 0 {
		return a.runs[i]
	}
	return nil
}

func (a *App) nameRun(key, name string) {
	if k := a.runNamed(key); k != nil {
		k.name = strings.TrimSpace(name)
		a.storeRun(k)
	}
}

// label is the run's name or, if it has none, what set it apart from the run of its case before it.
func (a *App) label(k *kept) string {
	if k.name != "" {
		return k.name
	}
	for _, before := range slices.Backward(a.runs[:slices.Index(a.runs, k)]) {
		if before.title == k.title {
			var changes []string
			for _, d := range differences(before.tables, k.tables) {
				changes = append(changes, d.brief)
			}
			return cmp.Or(study.ListNames(changes, 2), k.title+", again")
		}
	}
	return k.title
}

// compared returns the two runs that the user has chosen: at first, the last two.
func (a *App) compared() (pair [2]*kept) {
	for i := range pair {
		pair[i] = cmp.Or(a.runNamed(a.comparing[i]), a.runs[len(a.runs)-2+i])
	}
	return pair
}

func (a *App) runOptions(chosen *kept) (options []parts.Option) {
	for i, k := range a.runs {
		options = append(options, parts.Option{Value: k.key, Label: fmt.Sprintf("%d. %s", i+1, a.label(k)), Chosen: k == chosen})
	}
	return options
}

// difference is one thing in which two cases differ.
type difference struct{ what, a, b, brief string }

func differences(a, b table.Files) (all []difference) {
	first, second := study.WrittenSettings(a), study.WrittenSettings(b)
	for _, f := range study.SettingsSheet.Fields {
		if x, y := cmp.Or(first[f.Name], f.Default, f.Unset), cmp.Or(second[f.Name], f.Default, f.Unset); x != y {
			all = append(all, difference{f.Label, x, y, f.Label + " " + y})
		}
	}
	for _, file := range study.TableNames()[1:] {
		if !bytes.Equal(a[file], b[file]) && !slices.ContainsFunc(all, func(d difference) bool { return strings.HasPrefix(d.what, file) }) {
			all = append(all, tableDifferences(file, a[file], b[file])...)
		}
	}
	return all
}

// tableDifferences lists the cells that differ, if they are few and the rows are the same. Else it counts the rows.
func tableDifferences(file string, a, b []byte) (cells []difference) {
	const mostCells, mostBytes = 6, 1 << 16
	rows := func(data []byte) string { return study.Count(max(bytes.Count(data, []byte("\n"))-1, 0), "row", "rows") }
	whole := []difference{{file, rows(a), rows(b), file + " changed"}}
	if rows(a) != rows(b) {
		return whole
	} else if whole[0].b += ", changed"; len(a)+len(b) > mostBytes {
		return whole
	}
	read := func(data []byte) *sheet {
		return (&input{source: source{files: table.Files{file: data}}}).readSheet(file)
	}
	x, y := read(a), read(b)
	for _, column := range y.Columns {
		x.Ensure(column)
	}
	for i := range min(len(x.Rows), len(y.Rows)) {
		for _, column := range x.Columns {
			if was, is := x.Cell(x.Rows[i], column), y.Cell(y.Rows[i], column); was != is {
				name := y.Rows[i].Cells[0]
				cells = append(cells, difference{fmt.Sprintf("%s: %s of %s", file, column, name), cmp.Or(was, "empty"), cmp.Or(is, "empty"), fmt.Sprintf("%s %s %s", name, column, is)})
			}
		}
	}
	if len(cells) == 0 || len(cells) > mostCells {
		return whole
	}
	return cells
}

func differenceRows(pair [2]*kept) [][]string {
	rows := [][]string{{"What differs", "A", "B"}}
	for _, d := range differences(pair[0].tables, pair[1].tables) {
		rows = append(rows, []string{d.what, d.a, d.b})
	}
	return rows
}

// costItems lists the items that either run has, with their labels.
func costItems(pair [2]*kept) (keys, labels []string) {
	costs := map[string]float64{}
	for _, k := range pair {
		for key, cost := range k.gist().Costs {
			costs[key] += math.Abs(math.Round(cost))
		}
	}
	maps.DeleteFunc(costs, func(_ string, cost float64) bool { return cost == 0 })
	for _, item := range audit.ItemNames {
		if costs[item.Key] > 0 {
			keys, labels = append(keys, item.Key), append(labels, item.Label)
			delete(costs, item.Key)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(costs)) {
		keys, labels = append(keys, key), append(labels, capitalised(strings.ReplaceAll(key, "_", " ")))
	}
	return keys, labels
}

func comparisonRows(ctx context.Context, pair [2]*kept) [][]string {
	x, y := pair[0].gist(), pair[1].gist()
	rows := [][]string{{parts.InCurrency(ctx, "Present value"), "A", "B", "B less A"}}
	add := func(label string, a, b float64) {
		a, b = math.Round(a), math.Round(b)
		rows = append(rows, []string{label, study.Figure(a), study.Figure(b), report.Signed(b - a)})
	}
	keys, labels := costItems(pair)
	for i, key := range keys {
		add(labels[i], x.Costs[key], y.Costs[key])
	}
	if add("Total", *x.TotalCost, *y.TotalCost); sum(x.UnservedKWh)+sum(y.UnservedKWh) > 0 {
		add("Unserved energy over the horizon, kWh", sum(x.UnservedKWh), sum(y.UnservedKWh))
	}
	return rows
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

func comparisonInWords(ctx context.Context, pair [2]*kept) string {
	x, y := *pair[0].gist().TotalCost, *pair[1].gist().TotalCost
	more, direction := math.Round(y)-math.Round(x), "more"
	if more == 0 {
		return "A and B cost the same."
	} else if more < 0 {
		direction = "less"
	}
	return fmt.Sprintf("B costs %s %s than A, which is %s.", parts.Money(ctx, math.Abs(more)), direction, report.Percent(math.Abs(more)/max(math.Abs(x), 1)))
}

func comparisonChart(pair [2]*kept) *chart.Chart {
	c := &chart.Chart{ID: "runs", Title: "What B changes, by item", Note: "Present values. To the right, B costs more than A.", Unit: chart.Money, Axis: "Item", Sideways: true, Wide: true}
	var keys []string
	keys, c.Categories = costItems(pair)
	s := chart.Series{Name: "B less A", Style: chart.Bars, Colour: chart.Blue}
	for _, key := range keys {
		s.Values = append(s.Values, pair[1].gist().Costs[key]-pair[0].gist().Costs[key])
	}
	c.Add(s)
	return c
}
