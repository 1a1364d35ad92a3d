package report

import (
	"fmt"

	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
)

// IntegrationFile is where an Integration is written.
const IntegrationFile = "renewables.json"

// Integration is one study planned with and without new batteries and capacitors.
type Integration struct {
	Format  int             `json:"format"`
	With    IntegrationPlan `json:"with"`
	Without IntegrationPlan `json:"without"`
}

// IntegrationPlan is one of the two. Years is nil if there is no plan.
type IntegrationPlan struct {
	Option
	Years Renewables `json:"years,omitzero"`
}

// The names of the two plans, for people.
const (
	WithLabel    = "With storage and capacitors"
	WithoutLabel = "Without"
)

// InWords says what batteries and capacitors change, in the last year and in the total.
func (n *Integration) InWords() string {
	switch {
	case n.With.Status == Infeasible:
		return "No plan keeps every limit, even with storage and capacitors."
	case n.With.Years == nil:
		return "The search with storage and capacitors stopped before it found a plan."
	case n.Without.Status == Infeasible:
		return "Without storage and capacitors no plan keeps every limit."
	case n.Without.Years == nil:
		return "The search without storage and capacitors stopped before it found a plan."
	}
	with, without := n.With.Years[len(n.With.Years)-1], n.Without.Years[len(n.Without.Years)-1]
	text := fmt.Sprintf("With storage and capacitors the feeder has %s kW of renewables in year %d, which give %s of its supply; without them, %s kW and %s.",
		study.Figure(with.CapacityKW), with.Year, Percent(with.Share), study.Figure(without.CapacityKW), Percent(without.Share))
	switch a, b := *n.With.TotalCost, *n.Without.TotalCost; {
	case solve.Gap(min(a, b), max(a, b)) < 1e-6:
		return text + " The total cost is the same."
	case a < b:
		return text + fmt.Sprintf(" They lower the total cost by %s.", study.Figure(b-a))
	default:
		return text + fmt.Sprintf(" The plan found with them costs %s more.", study.Figure(a-b))
	}
}

// Rows returns the two plans side by side, in total and in the last year: a label, then a cell for each.
func (n *Integration) Rows() [][]string {
	rows := [][]string{{"Total cost"}, {"Gap"}, {"Batteries built"}}
	for _, label := range renewableLabels {
		rows = append(rows, []string{label})
	}
	for _, p := range []IntegrationPlan{n.With, n.Without} {
		cells := []string{"no plan"}
		if p.Years != nil {
			cells = append([]string{FigureOf(p.TotalCost), p.gap(), p.batteries()}, p.Years[len(p.Years)-1].cells()...)
		}
		for len(cells) < len(rows) {
			cells = append(cells, NoFigure)
		}
		for i, cell := range cells {
			rows[i] = append(rows[i], cell)
		}
	}
	return rows
}
