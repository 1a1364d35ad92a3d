package report

import (
	"fmt"
	"slices"
	"strings"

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

// FromSwitching takes back what a solve on one schedule of topologies cannot claim for all of them.
func (r *Result) FromSwitching(finished bool) {
	if r.Status == Infeasible {
		r.Summary = "No plan keeps every limit on any topology that was tried."
	} else if !finished {
		r.Status = Stopped
		r.Summary = r.summary()
	}
}

// closes reports whether a line is closed by switching in any year.
func (r *Result) closes(line string) bool {
	return slices.ContainsFunc(r.Topology, func(t Topology) bool { return slices.Contains(t.Closed, line) })
}

// Since says what is switched to get here from an earlier topology, such as "open A and close B". It is empty if
// nothing is. The zero Topology is the lines as they stand.
func (t Topology) Since(before Topology) string {
	only := func(these, notThese []string) []string {
		return slices.DeleteFunc(slices.Clone(these), func(name string) bool { return slices.Contains(notThese, name) })
	}
	opened := slices.Concat(only(t.Opened, before.Opened), only(before.Closed, t.Closed))
	closed := slices.Concat(only(t.Closed, before.Closed), only(before.Opened, t.Opened))
	if len(opened)+len(closed) == 0 {
		return ""
	}
	return fmt.Sprintf("open %s, and close %s", study.ListNames(opened, 8), study.ListNames(closed, 8))
}

// switchingInWords is empty if the lines stay as they stand.
func (r *Result) switchingInWords() string {
	var sentences, laterYears []string
	var before Topology
	for _, t := range r.Topology {
		switch change := t.Since(before); {
		case change == "":
		case len(sentences) < 2:
			sentences = append(sentences, fmt.Sprintf("In year %d %s.", t.Year, change))
		default:
			laterYears = append(laterYears, fmt.Sprint(t.Year))
		}
		before = t
	}
	if len(laterYears) == 1 {
		sentences = append(sentences, "Switch again in year "+laterYears[0]+".")
	} else if laterYears != nil {
		sentences = append(sentences, "Switch again in years "+study.ListNames(laterYears, 8)+".")
	}
	return strings.Join(sentences, " ")
}
