package switching

import (
	"fmt"
	"slices"

	"gridwright/internal/core/study"
)

// topology lists in order the lines that are switched against lines.csv. The closed lines are always a spanning tree.
type topology []int

func (t topology) key() string { return fmt.Sprint([]int(t)) }

// toggled returns the topology with these lines switched the other way.
func (t topology) toggled(lines ...int) topology {
	other := slices.Clone(t)
	for _, line := range lines {
		if at, found := slices.BinarySearch(other, line); found {
			other = slices.Delete(other, at, at+1)
		} else {
			other = slices.Insert(other, at, line)
		}
	}
	return other
}

// distance counts the switches that stand differently in two topologies.
func (t topology) distance(other topology) int { return len(t.toggled(other...)) }

// isSwitch reports whether the plan may open and close a line.
func isSwitch(c *study.Case, l *study.Line) bool {
	return c.IsTie(l) && c.OffersLine(l) || l.Switchable && !l.Candidate
}

// Possible reports whether the case has more than one topology.
func Possible(c *study.Case) bool { return len(exchanges(c, nil)) > 0 }

// exchanges lists the trees that differ in one branch: an open switch closes, and another in the loop that it makes opens.
func exchanges(c *study.Case, t topology) (others []topology) {
	network := c.WithSwitching([][]int{t}).InYear(1)
	tree, at := network.Trees(nil)[0], make([]int, len(c.Buses))
	for k, branch := range tree {
		at[branch.Bus] = k
	}
	for i := range c.Lines {
		tie := &network.Lines[i]
		if !tie.Open || !isSwitch(c, tie) {
			continue
		}
		// A parent comes before its children, so the later of two positions is never the ancestor that they share.
		for a, b := at[tie.From], at[tie.To]; a != b; {
			a, b = max(a, b), min(a, b)
			if line := tree[a].Line; isSwitch(c, &c.Lines[line]) {
				others = append(others, t.toggled(i, line))
			}
			a = tree[a].Parent
		}
	}
	return others
}

// allTrees returns nil if there are more than this many. Exchanges lead from any spanning tree to every other.
func allTrees(c *study.Case, most int) []topology {
	all, seen := []topology{nil}, map[string]bool{topology(nil).key(): true}
	for i := 0; i < len(all); i++ {
		for _, t := range exchanges(c, all[i]) {
			if key := t.key(); !seen[key] {
				seen[key], all = true, append(all, t)
			}
		}
		if len(all) > most {
			return nil
		}
	}
	return all
}

// tiesIn lists the candidates that a topology needs bought.
func tiesIn(c *study.Case, t topology) []int {
	return slices.DeleteFunc(slices.Clone(t), func(line int) bool { return !c.Lines[line].Candidate })
}
