package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// ComparisonFile is where a Comparison is written.
const ComparisonFile = "comparison.json"

// ComparedCandidates lists the values of the setting candidates, in the order of a Comparison's options.
var ComparedCandidates = []string{"storage", "lines", "all"}

// Comparison is one study planned with storage only, with lines only, and with both.
type Comparison struct {
	Format  int      `json:"format"`
	Options []Option `json:"options"`
}

// Option is one plan of a Comparison. Its fields are those of its Result, and a figure that does not exist is null.
type Option struct {
	Candidates  string          `json:"candidates"`
	Status      string          `json:"status"`
	Summary     string          `json:"summary"`
	TotalCost   *float64        `json:"total_cost"`
	Objective   *float64        `json:"objective,omitempty"`
	LowerBound  *float64        `json:"lower_bound"`
	BoundKind   solve.BoundKind `json:"bound_kind"`
	Saving      *float64        `json:"saving"`
	Builds      []Build         `json:"builds,omitzero"`
	UnservedKWh []float64       `json:"eens_kwh,omitzero"`
	ErrorKWh    []float64       `json:"error_kwh,omitzero"`
	LDER        *float64        `json:"lder"`
	AuditFaults []string        `json:"audit_faults,omitzero"`
	Explanation []solve.Reason  `json:"explanation,omitzero"`
}

// NewOption sums up the result of planning with these candidates.
func NewOption(candidates string, r *Result) Option {
	o := Option{Candidates: candidates, Status: r.Status, Summary: r.Summary, TotalCost: r.TotalCost, Objective: r.Objective, LowerBound: r.LowerBound, BoundKind: r.BoundKind,
		Builds: r.Builds, UnservedKWh: r.UnservedKWh, AuditFaults: r.AuditFaults, Explanation: r.Explanation}
	if saving, compared := r.Saving(); compared {
		o.Saving = &saving.Total
	}
	if d := r.Dispatchability; d != nil {
		o.ErrorKWh, o.LDER = d.ErrorKWh, d.LDER
	}
	return o
}

// Label names the option for people.
func (o Option) Label() string {
	return map[string]string{"storage": "Storage only", "lines": "Lines only", "all": "Both"}[o.Candidates]
}

// InWords says what each kind of candidate alone loses against both together.
func (c *Comparison) InWords() string {
	alone, both := c.Options[:len(c.Options)-1], c.Options[len(c.Options)-1]
	switch {
	case both.Status == Infeasible:
		return "No plan keeps every limit, even with both."
	case both.TotalCost == nil:
		return "The search with both stopped before it found a plan."
	}
	var sentences []string
	for _, o := range alone {
		var verdict string
		switch {
		case o.Status == Infeasible:
			verdict = "cannot keep every limit"
		case o.TotalCost == nil:
			verdict = "stopped before it found a plan"
		case math.Abs(*o.TotalCost-*both.TotalCost) < 0.5 || o.Status == Optimal && both.Status == Optimal && (*o.TotalCost < *both.TotalCost || slices.Equal(o.Builds, both.Builds)):
			verdict = "does as well as both"
		case *o.TotalCost < *both.TotalCost:
			verdict = fmt.Sprintf("costs %s less than the best plan so far with both", study.Figure(*both.TotalCost-*o.TotalCost))
		default:
			verdict = fmt.Sprintf("costs %s more than both", study.Figure(*o.TotalCost-*both.TotalCost))
		}
		sentences = append(sentences, o.Label()+" "+verdict+".")
	}
	return strings.Join(sentences, " ")
}

// Rows returns the options side by side: a label, then a cell for each. A row that no option has a figure for is left out.
func (c *Comparison) Rows() [][]string {
	var rows [][]string
	add := func(label string, cell func(Option) string) {
		row, known := []string{label}, false
		for _, o := range c.Options {
			text := NoFigure
			if o.TotalCost != nil {
				text = cell(o)
			} else if rows == nil {
				text = "no plan"
			}
			row, known = append(row, text), known || text != NoFigure
		}
		if known {
			rows = append(rows, row)
		}
	}
	add("Total cost", func(o Option) string { return FigureOf(o.TotalCost) })
	add("Saving against doing nothing", func(o Option) string { return FigureOf(o.Saving) })
	add("Batteries built", Option.batteries)
	add("Lines upgraded", func(o Option) string {
		return fmt.Sprint(len(slices.DeleteFunc(slices.Clone(o.Builds), func(b Build) bool { return b.Replaces == "" })))
	})
	add("Unserved energy in all years, kWh", func(o Option) string { return study.Figure(math.Round(10*sum(o.UnservedKWh)) / 10) })
	add("Leftover error in all years, kWh", func(o Option) string {
		if o.ErrorKWh == nil {
			return NoFigure
		}
		return study.Figure(math.Round(sum(o.ErrorKWh)))
	})
	add("Share of the error left (LDER)", func(o Option) string {
		if o.LDER == nil {
			return NoFigure
		}
		return Percent(*o.LDER)
	})
	add("Objective", func(o Option) string { return FigureOf(o.Objective) })
	add("Gap", Option.gap)
	return rows
}

func (o Option) batteries() string {
	var power, energy float64
	for _, b := range o.Builds {
		power, energy = power+b.PowerKW, energy+b.EnergyKWh
	}
	if power+energy == 0 {
		return "none"
	}
	return fmt.Sprintf("%s kW / %s kWh", study.Figure(power), study.Figure(energy))
}

func (o Option) gap() string {
	text := "no bound"
	if o.LowerBound != nil {
		text = Percent(solve.Gap(*o.LowerBound, *cmp.Or(o.Objective, o.TotalCost)))
	}
	if o.BoundKind == solve.Local {
		text += ", local"
	}
	if o.Status != Optimal {
		text += ", " + o.Status
	}
	return text
}
