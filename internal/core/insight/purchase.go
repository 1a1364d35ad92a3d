package insight

import (
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// purchase is a place among a plan's builds as a result lists them: batteries, then generators, then lines.
type purchase int

// edit returns a copy of the plan's builds, and the purchase's place in each list: negative or too high in all but one.
func (p purchase) edit(of *plan.Plan) (edited plan.Plan, battery, unit, line int) {
	edited = *of
	edited.Builds, edited.Units, edited.Lines, edited.Dispatch = slices.Clone(of.Builds), slices.Clone(of.Units), slices.Clone(of.Lines), nil
	return edited, int(p), int(p) - len(of.Builds), int(p) - len(of.Builds) - len(of.Units)
}

func (p purchase) line(of *plan.Plan) (line int, isLine bool) {
	if _, _, _, at := p.edit(of); at >= 0 {
		return of.Lines[at].Line, true
	}
	return 0, false
}

func (p purchase) leftOut(of *plan.Plan) plan.Plan {
	edited, battery, unit, line := p.edit(of)
	switch {
	case line >= 0:
		edited.Lines = slices.Delete(edited.Lines, line, line+1)
	case unit >= 0:
		edited.Units = slices.Delete(edited.Units, unit, unit+1)
	default:
		edited.Builds = slices.Delete(edited.Builds, battery, battery+1)
	}
	return edited
}

func (p purchase) inYear(of *plan.Plan, year int) plan.Plan {
	edited, battery, unit, line := p.edit(of)
	switch {
	case line >= 0:
		edited.Lines[line].Year = year
	case unit >= 0:
		edited.Units[unit].Year = year
	default:
		edited.Builds[battery].Year = year
	}
	return edited
}

// move is a plan with one purchase at another bus.
type move struct {
	plan.Plan
	bus            int
	saving, relief float64
}

// moves lists the plans that have the purchase at each of its other sites.
func (p purchase) moves(c *study.Case, of *plan.Plan) (moves []move) {
	switch _, battery, unit, line := p.edit(of); {
	case line >= 0:
	case unit >= 0:
		own := &c.Generators[of.Units[unit].Generator]
		for i := range c.Generators {
			if g := &c.Generators[i]; g.Candidate && g.Name == own.Name && g.Bus != own.Bus {
				edited, _, _, _ := p.edit(of)
				edited.Units[unit].Generator = i
				moves = append(moves, move{Plan: edited, bus: g.Bus})
			}
		}
	default:
		own := &c.Storage[of.Builds[battery].Site]
		for i := range c.Storage {
			if s := &c.Storage[i]; s.Candidate && s.Name == own.Name && s.Bus != own.Bus {
				edited, _, _, _ := p.edit(of)
				edited.Builds[battery].Site = i
				moves = append(moves, move{Plan: edited, bus: s.Bus})
			}
		}
	}
	return moves
}
