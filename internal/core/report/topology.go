package report

import (
	"fmt"
	"slices"

	"gridwright/internal/core/study"
)

// Topology is how one year's switches stand, against lines.csv.
type Topology struct {
	Year   int      `json:"year"`
	Opened []string `json:"opened"`
	Closed []string `json:"closed"`
}

func listTopologies(c *study.Case, switched [][]int) (years []Topology) {
	for y, lines := range switched {
		t := Topology{Year: y + 1, Opened: []string{}, Closed: []string{}}
		for _, i := range lines {
			if l := &c.Lines[i]; l.Open {
				t.Closed = append(t.Closed, l.Name)
			} else {
				t.Opened = append(t.Opened, l.Name)
			}
		}
		years = append(years, t)
	}
	return years
}

// switched finds the result's topologies among its case's lines. Years beyond the last keep that one's.
func (r *Result) switched(c *study.Case) ([][]int, error) {
	if len(r.Topology) == 0 {
		return nil, nil
	}
	switched := make([][]int, c.Years)
	for y := range switched {
		t := r.Topology[min(y, len(r.Topology)-1)]
		for _, name := range slices.Concat(t.Opened, t.Closed) {
			i := slices.IndexFunc(c.Lines, func(l study.Line) bool { return l.Name == name })
			if i < 0 {
				return nil, fmt.Errorf("the plan switches line %s, which lines.csv does not have", name)
			}
			switched[y] = append(switched[y], i)
		}
		slices.Sort(switched[y])
	}
	return switched, nil
}
