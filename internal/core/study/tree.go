package study

import "slices"

// OtherEnd returns the bus across the line from this one.
func (l *Line) OtherEnd(bus int) int { return l.From + l.To - bus }

// Branch is a bus's place in a Tree.
type Branch struct {
	Bus    int
	Parent int // position in the tree; -1 at the root
	Line   int // from the parent; -1 at the root
}

// Tree is a connected part of the network, with every bus after its parent.
type Tree []Branch

// Trees splits the network at the lines that are out. The first tree is all that the grid feeds. The others are
// islands, each rooted where the line that is out would feed it. A new bus that is not connected yet is in none, unless
// a battery or a data centre stands there.
func (c *Case) Trees(linesOut []int) []Tree {
	touching := make([][]int, len(c.Buses))
	for i := range c.Lines {
		if l := &c.Lines[i]; !l.Open {
			touching[l.From], touching[l.To] = append(touching[l.From], i), append(touching[l.To], i)
		}
	}
	var trees []Tree
	reached := make([]bool, len(c.Buses))
	grow := func(root int) {
		for roots := []int{root}; len(roots) > 0 && !reached[roots[0]]; roots = roots[1:] {
			tree := Tree{{Bus: roots[0], Parent: -1, Line: -1}}
			for at := 0; at < len(tree); at++ {
				reached[tree[at].Bus] = true
				for _, line := range touching[tree[at].Bus] {
					switch next := c.Lines[line].OtherEnd(tree[at].Bus); {
					case reached[next]:
					case slices.Contains(linesOut, line):
						roots = append(roots, next)
					default:
						tree = append(tree, Branch{Bus: next, Parent: at, Line: line})
					}
				}
			}
			trees = append(trees, tree)
		}
	}
	grow(c.Root)
	for i := range c.Storage {
		grow(c.Storage[i].Bus)
	}
	for _, centre := range c.DataCentres {
		grow(centre.Bus)
	}
	return trees
}
