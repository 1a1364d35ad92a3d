package intake

import (
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// doubts warns of values that are allowed, but look a thousand times off.
func doubts(c *study.Case, r *Result) (problems table.Problems) {
	doubt := func(file, column, remedy, format string, arguments ...any) {
		problems.Add(table.Problem{File: file, Column: column, Warning: true, Message: fmt.Sprintf(format, arguments...), Remedy: remedy})
	}
	loads, total, loaded := peakLoads(c), 0.0, 0
	lowestKV := math.Inf(1)
	for i, kw := range loads {
		if kw > 0 {
			total, loaded, lowestKV = total+kw, loaded+1, min(lowestKV, c.Buses[i].BaseKV)
		}
	}
	switch drop := worstDrop(c, loads); {
	case loaded > 0 && lowestKV >= 200 && total < 2000:
		doubt(busesFile, "base_kv", `If they are volts, head the column "base_kv (V)".`, "%s kW at %s kV is very little: the voltages look like volts.", study.Figure(total), study.Figure(lowestKV))
	case loaded >= 3 && lowestKV > 1 && total < 2*lowestKV:
		doubt(busesFile, "load_kw", `If they are MW, head the column "load (MW)".`, "all loads come to %s kW, on a network of %s kV: they look like MW.", study.Figure(total), study.Figure(lowestKV))
	case drop > 5:
		doubt(busesFile, "load_kw", "Check that loads are in kW, impedances in ohms and base_kv in kV, and that the load series holds multipliers.",
			"a load of %s kW is about %s times what these lines can carry: something looks a thousand times off.", study.Figure(total), study.Figure(math.Round(4*drop)))
	}
	var amperes []float64
	for _, l := range c.Lines {
		if !math.IsInf(l.RatingKVA, 1) && !l.Inner {
			amperes = append(amperes, l.RatingKVA/math.Sqrt(3)/c.Buses[l.From].BaseKV)
		}
	}
	if slices.Sort(amperes); len(amperes) > 0 && amperes[len(amperes)-1] < 1 {
		doubt(linesFile, "rating_kva", `If they are MVA, head the column "rating (MVA)".`, "no line is rated for as much as 1 A: the ratings look like MVA.")
	}
	// No one buys energy for more than going without it costs, whatever the currency.
	dear, price := max(c.LostLoadPerKWh, 5), meanPrice(c)
	if price > dear {
		doubt(profilesFile, "price", `If they are per MWh, head the column "price (per MWh)". Otherwise raise voll_per_kwh.`,
			"the mean price of %s per kWh is above the value of lost load: the prices look like those of a MWh.", study.Figure(price))
	}
	for i, file := range []string{generatorsFile, storageFile} {
		highest, limit := 0.0, []float64{dear, 3000 * dear}[i]
		r.eachRow(file, func(s *sheet, row table.Row) { highest = max(highest, s.number(row, "cost_per_kwh")) })
		if highest > limit && price <= dear && r.purpose != ForNetwork {
			doubt(file, "cost_per_kwh", `If so, head the column "cost (per MWh)".`, "%s per kWh looks like the cost of a MWh.", study.Figure(highest))
		}
	}
	return problems
}

// peakLoads returns each bus's highest load on the first day, or its nominal load if there are no days.
func peakLoads(c *study.Case) []float64 {
	loads := make([]float64, len(c.Buses))
	for i := range c.Buses {
		if loads[i] = c.Buses[i].LoadKW; len(c.Days) == 0 || c.NeedsScenarios() && !c.Measured || len(c.Uncertainties) > 0 {
			continue
		}
		day := &c.Days[0]
		loads[i] = 0
		for t := range day.Steps {
			kw, _ := day.Load(&c.Buses[i], t)
			loads[i] = max(loads[i], kw)
		}
	}
	return loads
}

// worstDrop estimates the largest fall of voltage, in p.u. A feeder collapses at about a quarter.
func worstDrop(c *study.Case, loads []float64) (worst float64) {
	if c.Siting != nil {
		return 0
	}
	tree := c.Trees(nil)[0]
	below, drop := make([]float64, len(tree)), make([]float64, len(tree))
	for k := len(tree) - 1; k > 0; k-- {
		below[k] += loads[tree[k].Bus]
		below[tree[k].Parent] += below[k]
	}
	for k := 1; k < len(tree); k++ {
		drop[k] = drop[tree[k].Parent] + below[k]*c.Lines[tree[k].Line].R
		worst = max(worst, drop[k])
	}
	return worst
}

func meanPrice(c *study.Case) (mean float64) {
	if len(c.Days) == 0 || len(c.Days[0].Values) <= study.PriceSeries {
		return 0
	}
	prices := c.Days[0].Values[study.PriceSeries]
	for _, price := range prices {
		mean += price / float64(len(prices))
	}
	return mean
}
