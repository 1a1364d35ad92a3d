package intake

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Clean returns the tables in the study's standard spelling, with the overrides applied. A catalogue's tables stay
// as they were given, and do not become the candidates that are made from them.
func (r *Result) Clean(c *study.Case) table.Files {
	files := r.Tables()
	maps.Copy(files, c.Files)
	for _, name := range []string{"conductors.csv", linesFile, busesFile} {
		if r.sheets["conductors.csv"] != nil {
			files[name] = r.sheets[name].compact()
		}
	}
	return files
}

// Figures sums up one series of the Grid.
type Figures struct {
	Name              string
	Count             int // of steps with a value
	Least, Mean, Most float64
}

// Figures returns those of each series of the Grid.
func (r *Result) Figures() (all []Figures) {
	for i := 0; r.Grid != nil && i < len(r.Grid.Names); i++ {
		f := Figures{Name: r.Grid.Names[i], Least: math.Inf(1), Most: math.Inf(-1)}
		for _, v := range r.Grid.Values[i] {
			if math.IsNaN(v) {
				continue
			}
			if f.Count, f.Mean = f.Count+1, f.Mean+v; v < f.Least {
				f.Least = v
			}
			if v > f.Most {
				f.Most = v
			}
		}
		f.Mean /= float64(f.Count)
		all = append(all, f)
	}
	return all
}

// Account says in words what was done to the files, and which answers were used.
func (r *Result) Account() string {
	var b strings.Builder
	for _, kind := range []dialog.Kind{dialog.Converted, dialog.Assumed, dialog.LeftOut} {
		if slices.ContainsFunc(r.Notes, func(n dialog.Note) bool { return n.Kind == kind }) {
			fmt.Fprintf(&b, "%s\n", kind)
		}
		for _, n := range r.Notes {
			if n.Kind == kind {
				fmt.Fprintf(&b, "  %s: %s\n", n.File, strings.TrimSpace(n.Text+" "+n.Remedy))
			}
		}
	}
	for i, f := range r.Figures() {
		if i == 0 {
			last := len(r.Grid.Values[0]) - 1
			fmt.Fprintf(&b, "Series, in %s from %s to %s\n", study.Count(last+1, "step", "steps"), r.Grid.Time(0).Format("2006-01-02 15:04"), r.Grid.Time(last).Format("2006-01-02 15:04"))
		}
		if fmt.Fprintf(&b, "  %s: %s", f.Name, study.Count(f.Count, "value", "values")); f.Count > 0 {
			fmt.Fprintf(&b, " from %s to %s, with a mean of %s", study.Figure(f.Least), study.Figure(f.Most), study.Figure(f.Mean))
		}
		b.WriteString(".\n")
	}
	for i, key := range r.Choices.Keys() {
		if i == 0 {
			b.WriteString("Answers\n")
		}
		fmt.Fprintf(&b, "  %s\n", key.Flag(r.Choices[key]))
	}
	return b.String()
}
