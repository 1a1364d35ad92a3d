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

// Trees splits the network at the lines that are out. The first tree is all that the grid feeds, and takes in what it can
// through the back-feeding ties that are not out. The others are islands, each rooted where the line that is out would feed
// it. A new bus that is not connected yet is in none, unless a battery or a data centre stands there.
func (c *Case) Trees(linesOut []int) []Tree {
	touching := make([][]int, len(c.Buses))
	var ties []int
	for i := range c.Lines {
		if l := &c.Lines[i]; !l.Open {
			touching[l.From], touching[l.To] = append(touching[l.From], i), append(touching[l.To], i)
		} else if l.BackFeeds && len(linesOut) > 0 && !slices.Contains(linesOut, i) {
			ties = append(ties, i)
		}
	}
	var trees []Tree
	reached := make([]bool, len(c.Buses))
	backFeed := func(tree Tree) Tree {
		for _, tie := range ties {
			if l := &c.Lines[tie]; reached[l.From] != reached[l.To] {
				at := slices.IndexFunc(tree, func(b Branch) bool { return b.Bus == l.From || b.Bus == l.To })
				return append(tree, Branch{Bus: l.OtherEnd(tree[at].Bus), Parent: at, Line: tie})
			}
		}
		return tree
	}
	grow := func(root int) {
		for roots := []int{root}; len(roots) > 0; roots = roots[1:] {
			if reached[roots[0]] {
				continue
			}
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
				if at == len(tree)-1 && trees == nil {
					tree = backFeed(tree)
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
