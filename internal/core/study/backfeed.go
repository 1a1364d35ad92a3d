package study

import (
	"fmt"
	"math"
	"slices"
)

// Which ties close in an outage follows from the case alone, and never from the plan. So each step has one network, as it
// has without ties, and a bound on the plan is a true one.

func (r *reader) checkTies(records []record) {
	for i, rec := range records {
		if l := &r.c.Lines[i]; l.BackFeeds {
			rec.require(l.Open && !l.Candidate && !l.Switchable, "switching_hours", "only an open line that is not switchable can back-feed.", "Set status to open and switchable to no, or empty this cell.")
			rec.require(r.c.Buses[l.From].ConnectYear+r.c.Buses[l.To].ConnectYear == 0, "switching_hours", "a tie back-feeds only between existing buses.", "Empty this cell.")
		}
	}
}

// BackFed reports a step in which ties are closed. Every generator may then be turned down, as in an island.
func (d *Day) BackFed(step int) bool { return d.backFed != nil && d.backFed[step] }

// scheduleTies decides which ties close in each step that has lines out.
func (c *Case) scheduleTies() {
	var ties []int
	slowest := 0.0
	for i := range c.Lines {
		if c.Lines[i].BackFeeds {
			ties, slowest = append(ties, i), max(slowest, c.Lines[i].SwitchingHours)
		}
	}
	known := map[string][]int{}
	for i := 0; i < len(c.Days) && ties != nil; i++ {
		d := &c.Days[i]
		if d.outages == nil {
			continue
		}
		idle, backFed, since := make([][]int, d.Steps), make([]bool, d.Steps), map[int]float64{}
		for step := range d.Steps {
			out, before := d.LinesOut(step), since
			since = map[int]float64{}
			for _, line := range out {
				since[line] = 0
				if hours, lasts := before[line]; lasts {
					since[line] = min(hours+d.StepHours(), slowest)
				}
			}
			if out == nil {
				continue
			}
			key := fmt.Sprint(since)
			if _, seen := known[key]; !seen {
				known[key] = c.idleTies(ties, out, since)
			}
			idle[step] = known[key]
			backFed[step] = slices.ContainsFunc(ties, func(tie int) bool { return !slices.Contains(idle[step], tie) && !slices.Contains(out, tie) })
		}
		d.idleTies, d.backFed = idle, backFed
	}
}

// idleTies returns the ties that stay open while these lines have been out for these hours. One at a time, of the ties that
// are ready and lead from what is fed to an island, that one closes which can carry the largest share of the island's load.
func (c *Case) idleTies(ties, out []int, hoursOut map[int]float64) []int {
	const rounding = 1e-9
	idle := slices.Clone(ties)
	if slices.ContainsFunc(c.Lines, func(l Line) bool { return l.Switchable }) {
		// The islands are not known before the topology is, so Trees is left to take the first tie that reaches each.
		latest := math.Inf(1)
		for _, hours := range hoursOut {
			latest = min(latest, hours)
		}
		return slices.DeleteFunc(idle, func(tie int) bool { return c.Lines[tie].SwitchingHours <= latest+rounding })
	}
	feeding := map[int]int{}
	for _, branch := range c.Trees(nil)[0] {
		feeding[branch.Bus] = branch.Line
	}
	for {
		trees, part := c.Trees(slices.Concat(out, idle)), make([]int, len(c.Buses))
		for k, tree := range trees {
			for _, branch := range tree {
				part[branch.Bus] = k
			}
		}
		best, most := -1, math.Inf(-1)
		for at, tie := range idle {
			l := &c.Lines[tie]
			island := max(part[l.From], part[l.To])
			if island == 0 || min(part[l.From], part[l.To]) > 0 || slices.Contains(out, tie) || hoursOut[feeding[trees[island][0].Bus]]+rounding < l.SwitchingHours {
				continue
			}
			joined := c.Trees(slices.Concat(out, idle[:at], idle[at+1:]))[0]
			if share := c.shareCarried(joined, func(bus int) bool { return part[bus] == island }); best < 0 || share > most {
				best, most = at, share
			}
		}
		if best < 0 {
			return idle
		}
		idle = slices.Delete(idle, best, best+1)
	}
}

// shareCarried is the multiple of some buses' load that a tree can take on top of the others', before it meets a rating or
// a lowest voltage. The loads are the nominal ones of the last year, and the flow has no losses.
func (c *Case) shareCarried(tree Tree, added func(bus int) bool) float64 {
	type flow struct{ kw, kvar, drop float64 }
	flows := make([][2]flow, len(tree)) // of the others, and of those added
	for k := len(tree) - 1; k >= 0; k-- {
		b, own := &c.Buses[tree[k].Bus], &flows[k][0]
		if added(tree[k].Bus) {
			own = &flows[k][1]
		}
		growth, extraKW := b.schedule.in(&c.Days[len(c.Days)-1])
		own.kw, own.kvar = own.kw+growth*b.LoadKW+extraKW, own.kvar+growth*b.LoadKvar
		for i := 0; i < 2 && k > 0; i++ {
			flows[tree[k].Parent][i].kw += flows[k][i].kw
			flows[tree[k].Parent][i].kvar += flows[k][i].kvar
		}
	}
	share := math.Inf(1)
	limit := func(room, need float64) {
		if need > 0 {
			share = min(share, room/need)
		}
	}
	for k, branch := range tree {
		others, more, rating := &flows[k][0], &flows[k][1], math.Inf(1)
		if c.Supplies(branch) {
			own := c.LimitsAt(branch.Bus)
			limit(own.ImportMaxKW-others.kw, more.kw)
			_, high := c.SupplyRange(c.Substations[slices.IndexFunc(c.Substations, func(s Substation) bool { return s.Bus == branch.Bus })])
			rating, others.drop = own.GridRatingKVA, 1-high*high
		} else if k > 0 {
			l := &c.Lines[branch.Line]
			for i := range 2 {
				flows[k][i].drop = flows[branch.Parent][i].drop + 2*(l.R*flows[k][i].kw+l.X*flows[k][i].kvar)
			}
			limit(1-others.drop-math.Pow(c.Buses[branch.Bus].VMin, 2), more.drop)
			rating = l.RatingKVA
		}
		limit(rating-math.Hypot(others.kw, others.kvar), math.Hypot(more.kw, more.kvar))
	}
	return share
}
