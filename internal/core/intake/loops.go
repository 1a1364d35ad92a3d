package intake

import (
	"container/heap"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Loop is a ring of closed lines, or a path between two substations. Opening any one of its lines breaks it.
type Loop struct {
	Lines     []string
	Suggested string
}

type edge struct {
	row, from, to int
	impedance     float64 // per unit of some base
}

// graph is the closed lines.
type graph struct {
	edges    []edge
	touching [][]int
	roots    []int
}

func isClosed(lines *sheet, row table.Row) bool {
	status := table.Key(lines.Cell(row, "status"))
	return status == "" || status == "closed"
}

func (r *Result) graphOf(buses, lines *sheet) graph {
	g, place := graph{touching: make([][]int, len(buses.Rows))}, map[string]int{}
	for k, row := range buses.Rows {
		place[buses.Cell(row, "bus")] = k
	}
	substations := []string{r.setting("slack_bus")}
	if _, isOne := place[substations[0]]; !isOne {
		substations = strings.Fields(substations[0])
	}
	for _, name := range substations {
		if k, found := place[name]; found && name != "" {
			g.roots = append(g.roots, k)
		}
	}
	if r.setting("slack_bus") == "" && len(buses.Rows) > 0 {
		g.roots = []int{0}
	}
	for k, row := range lines.Rows {
		from, hasFrom := place[lines.Cell(row, "from")]
		to, hasTo := place[lines.Cell(row, "to")]
		if hasFrom && hasTo && from != to && isClosed(lines, row) {
			g.touching[from], g.touching[to] = append(g.touching[from], len(g.edges)), append(g.touching[to], len(g.edges))
			kv := max(buses.number(buses.Rows[from], "base_kv"), 1e-3)
			g.edges = append(g.edges, edge{k, from, to, math.Hypot(lines.number(row, "r_ohm"), lines.number(row, "x_ohm")) / (kv * kv)})
		}
	}
	return g
}

type reach struct {
	bus, by  int
	distance float64
}

type frontier []reach

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].distance < f[j].distance }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(x any)        { *f = append(*f, x.(reach)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

const atRoot, unreached = -1, -2

// feeds returns for each bus the edge by which the path of least impedance from a substation arrives.
func (g graph) feeds() []int {
	by, next := slices.Repeat([]int{unreached}, len(g.touching)), &frontier{}
	for _, root := range g.roots {
		heap.Push(next, reach{root, atRoot, -1})
	}
	for next.Len() > 0 {
		at := heap.Pop(next).(reach)
		if by[at.bus] != unreached {
			continue
		}
		by[at.bus] = at.by
		for _, i := range g.touching[at.bus] {
			heap.Push(next, reach{g.edges[i].from + g.edges[i].to - at.bus, i, max(at.distance, 0) + g.edges[i].impedance})
		}
	}
	return by
}

// ring returns the edges of the loop that an edge closes.
func (g graph) ring(closing int, by []int) []int {
	up := func(bus int) (path []int) {
		for by[bus] >= 0 {
			path, bus = append(path, by[bus]), g.edges[by[bus]].from+g.edges[by[bus]].to-bus
		}
		slices.Reverse(path)
		return path
	}
	left, right := up(g.edges[closing].from), up(g.edges[closing].to)
	for len(left) > 0 && len(right) > 0 && left[0] == right[0] {
		left, right = left[1:], right[1:]
	}
	slices.Reverse(right)
	return slices.Concat(left, []int{closing}, right)
}

// MostLoopsListed is how many loops have their lines listed.
const MostLoopsListed = 10

// makeRadial opens the lines that the user chose, and finds the loops that are left.
func (r *Result) makeRadial(buses, lines *sheet) {
	if lines.isMade {
		r.dropUnfed(buses, lines)
	}
	if !r.IsFeeder() {
		return
	}
	if lines.isMade {
		r.mergeParallel(lines)
	}
	open := func(k int) {
		r.own(linesFile).Set(k, "status", "open")
		r.Opened = append(r.Opened, lines.Cell(lines.Rows[k], "line"))
	}
	for k, row := range lines.Rows {
		if name := lines.Cell(row, "line"); name != "" && len(r.Choices) > 0 && r.Chosen(dialog.Key{Choice: dialog.Open, Of: name}) == dialog.Yes && isClosed(lines, row) {
			open(k)
		}
	}
	g, opensAll := r.graphOf(buses, lines), r.Chosen(dialog.Key{Choice: dialog.Open}) == dialog.Yes
	by := g.feeds()
	for i, e := range g.edges {
		switch {
		case by[e.from] == unreached, by[e.from] == i, by[e.to] == i:
		case opensAll:
			open(e.row)
		default:
			loop := Loop{Suggested: lines.Cell(lines.Rows[e.row], "line")}
			if len(r.Loops) < MostLoopsListed {
				for _, j := range g.ring(i, by) {
					loop.Lines = append(loop.Lines, lines.Cell(lines.Rows[g.edges[j].row], "line"))
				}
			}
			r.Loops = append(r.Loops, loop)
		}
	}
	if r.Opened != nil {
		r.Assumed(lines.File, "Check that the feeder is run this way.", "to make the network radial, %s opened: %s.", study.Count(len(r.Opened), "line is", "lines are"), study.ListNames(r.Opened, 12))
	}
}

func (r *Result) loopAdvice() table.Problems {
	if len(r.Loops) == 0 {
		return nil
	}
	var suggested []string
	for _, loop := range r.Loops {
		suggested = append(suggested, loop.Suggested)
	}
	return table.Problems{{File: r.sheets[linesFile].File,
		Message: fmt.Sprintf("the network has %s, and a feeder is radial. With %s open, each bus is fed by its path of least impedance.", study.Count(len(r.Loops), "loop", "loops"), study.ListNames(suggested, 12)),
		Remedy:  "Answer with --open auto to open those, or name others, as in " + dialog.Key{Choice: dialog.Open, Of: suggested[0]}.Flag(dialog.Yes) + "."}}
}

// dropUnfed leaves out what no substation reaches, as the network's own program would.
func (r *Result) dropUnfed(buses, lines *sheet) {
	g := r.graphOf(buses, lines)
	if len(g.roots) == 0 || !buses.isMade {
		return
	}
	var names []string
	gone, load := map[string]bool{}, 0.0
	for k, by := range g.feeds() {
		if name := buses.Cell(buses.Rows[k], "bus"); by == unreached {
			names, gone[name], load = append(names, name), true, load+buses.number(buses.Rows[k], "load_kw")
		}
	}
	if names == nil {
		return
	}
	for _, s := range r.sheets {
		if s.isMade {
			s.Rows = slices.DeleteFunc(s.Rows, func(row table.Row) bool {
				return gone[s.Cell(row, "bus")] || gone[s.Cell(row, "from")] || gone[s.Cell(row, "to")]
			})
		}
	}
	r.LeftOut(buses.File, "Close a line or a switch if they are in service.", "no closed line feeds %s, with %s kW of load, so they are left out with all that stands there.", study.ListBuses(names), study.Figure(load))
}

// mergeParallel makes one line of those between the same buses. It is full when the first of them is.
func (r *Result) mergeParallel(lines *sheet) {
	type ends struct{ from, to, tap string }
	first := map[ends]int{}
	impedance := func(row table.Row) complex128 { return complex(lines.number(row, "r_ohm"), lines.number(row, "x_ohm")) }
	var kept []table.Row
	var merged []string
	kv := map[string]string{}
	for _, row := range r.sheets[busesFile].Rows {
		kv[r.sheets[busesFile].Cell(row, "bus")] = r.sheets[busesFile].Cell(row, "base_kv")
	}
	for _, row := range lines.Rows {
		e := ends{lines.Cell(row, "from"), lines.Cell(row, "to"), strings.TrimPrefix(lines.Cell(row, "tap"), "1")}
		if e.tap == "" && e.to < e.from && kv[e.from] == kv[e.to] {
			e.from, e.to = e.to, e.from
		}
		k, isParallel := first[e]
		if !isParallel || !isClosed(lines, row) || impedance(row)+impedance(kept[k]) == 0 {
			if kept = append(kept, row); isClosed(lines, row) {
				first[e] = len(kept) - 1
			}
			continue
		}
		a, b := impedance(kept[k]), impedance(row)
		rating := math.Inf(1)
		for _, part := range []struct {
			row   table.Row
			share float64
		}{{kept[k], cmplx.Abs(b / (a + b))}, {row, cmplx.Abs(a / (a + b))}} {
			if own := lines.number(part.row, "rating_kva"); own > 0 {
				rating = min(rating, own/part.share)
			}
		}
		for column, v := range map[string]float64{"r_ohm": real(a * b / (a + b)), "x_ohm": imag(a * b / (a + b)), "b_us": lines.number(kept[k], "b_us") + lines.number(row, "b_us"), "rating_kva": rating} {
			if !math.IsInf(v, 1) {
				kept[k].Cells[lines.Column(column)] = table.Converted(v)
			}
		}
		merged = append(merged, lines.Cell(row, "line")+" into "+lines.Cell(kept[k], "line"))
	}
	if lines.Rows = kept; merged != nil {
		r.Assumed(lines.File, "An outage takes them out together.", "parallel lines are merged: %s.", study.ListNames(merged, 8))
	}
}
