package report

import (
	"fmt"
	"slices"
	"strconv"

	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// The files of a sweep.
const (
	SweepFile      = "sweep.json"
	SweepTableFile = "sweep.csv"
)

// Sweep is a study planned for each value of one key.
type Sweep struct {
	Format int          `json:"format"`
	Key    string       `json:"key"`
	Points []SweepPoint `json:"points"`
}

// SweepPoint is the plan for one value. Sizes are totals over the horizon.
type SweepPoint struct {
	Value string `json:"value"`
	// Number is the value, or its multiplier, for a plot; null if it is a word.
	Number       *float64        `json:"number"`
	Status       string          `json:"status"`
	Summary      string          `json:"summary"`
	TotalCost    *float64        `json:"total_cost"`
	LowerBound   *float64        `json:"lower_bound"`
	BoundKind    solve.BoundKind `json:"bound_kind"`
	BaselineCost *float64        `json:"baseline_cost"`
	UnservedKWh  float64         `json:"eens_kwh"`
	StorageKW    float64         `json:"storage_kw"`
	StorageKWh   float64         `json:"storage_kwh"`
	// Units counts all that is built besides batteries.
	Units  int     `json:"other_units"`
	Builds []Build `json:"builds"`
	// Doubts holds why there is no plan, or what its audit found.
	Doubts []string `json:"doubts,omitempty"`
}

// NewSweepPoint sums a result up.
func NewSweepPoint(value string, r *Result) SweepPoint {
	p := SweepPoint{Value: value, Status: r.Status, Summary: r.Summary, TotalCost: r.TotalCost, LowerBound: r.LowerBound, BoundKind: r.BoundKind,
		BaselineCost: r.Baseline.TotalCost, UnservedKWh: round(sum(r.UnservedKWh)), Builds: append([]Build{}, r.Builds...), Doubts: slices.Clone(r.AuditFaults)}
	if factor, multiplies := study.Multiplier(value); multiplies {
		p.Number = finite(factor)
	} else if number, err := strconv.ParseFloat(value, 64); err == nil && number == number {
		p.Number = finite(number)
	}
	for _, b := range r.Builds {
		if p.StorageKW, p.StorageKWh = round(p.StorageKW+b.PowerKW), round(p.StorageKWh+b.EnergyKWh); b.PowerKW+b.EnergyKWh == 0 {
			p.Units += b.Units
		}
	}
	for _, reason := range r.Explanation {
		p.Doubts = append(p.Doubts, reason.Message)
	}
	return p
}

// Rows is the sweep as a table for people, with its header.
func (s *Sweep) Rows() [][]string {
	rows := [][]string{{s.Key, "Status", "Total cost", "Saving", "Storage, kW", "Storage, kWh", "Other builds", "Unserved, kWh"}}
	for _, p := range s.Points {
		row := []string{p.Value, p.Status, FigureOf(p.TotalCost), FigureOf(difference(p.BaselineCost, p.TotalCost))}
		for _, v := range []float64{p.StorageKW, p.StorageKWh, float64(p.Units), p.UnservedKWh} {
			if row = append(row, study.Figure(v)); p.TotalCost == nil {
				row[len(row)-1] = NoFigure
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// InWords says where the builds change.
func (s *Sweep) InWords() string {
	var changes []string
	for i := 1; i < len(s.Points); i++ {
		if a, b := s.Points[i-1], s.Points[i]; !slices.Equal(a.Builds, b.Builds) || (a.TotalCost == nil) != (b.TotalCost == nil) {
			changes = append(changes, fmt.Sprintf("from %s to %s", a.Value, b.Value))
		}
	}
	if changes == nil {
		return fmt.Sprintf("The builds are the same for each value of %s.", s.Key)
	}
	return fmt.Sprintf("The builds change as %s goes %s.", s.Key, study.ListNames(changes, 6))
}

// Files returns sweep.json and sweep.csv.
func (s *Sweep) Files() (table.Files, error) {
	w := table.NewWriter("value", "status", "total_cost", "lower_bound", "bound_kind", "baseline_cost", "storage_kw", "storage_kwh", "other_units", "eens_kwh", "summary")
	for _, p := range s.Points {
		cell := func(v *float64) string {
			if v == nil {
				return ""
			}
			return table.Number(round(*v))
		}
		row := []string{p.Value, p.Status, cell(p.TotalCost), cell(p.LowerBound), string(p.BoundKind), cell(p.BaselineCost), "", "", "", "", p.Summary}
		if p.TotalCost != nil {
			copy(row[6:], []string{cell(&p.StorageKW), cell(&p.StorageKWh), strconv.Itoa(p.Units), cell(&p.UnservedKWh)})
		}
		w.Row(row...)
	}
	text, err := JSON(s)
	return table.Files{SweepFile: text, SweepTableFile: w.Bytes()}, err
}
