package scenario

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gridwright/internal/core/cluster"
	"gridwright/internal/core/study"
)

// OutageMark stands in the name of a day or scenario, before the assets that are out in it.
const OutageMark = " without "

// addPeakOutages adds, for each listed line, a copy of the day of highest net load with the line out around that hour.
// Each stands for one day, which the ordinary days give up.
func (m *maker) addPeakOutages(days []*day) []*day {
	if len(m.c.PeakOutages) == 0 {
		return days
	}
	var peak values
	peakStep, highest := 0, math.Inf(-1)
	for _, d := range days {
		mean := d.mean()
		if kw := m.c.NetLoadKW(mean); slices.Max(kw) > highest {
			peak, peakStep, highest = mean, slices.Index(kw, slices.Max(kw)), slices.Max(kw)
		}
	}
	givers := slices.DeleteFunc(slices.Clone(days), func(d *day) bool { return d.kept && m.DayMethod != study.AllDays })
	if totalWeight(givers) == 0 {
		givers = days
	}
	left := max(0, 1-float64(len(m.c.PeakOutages))/totalWeight(givers))
	for _, d := range givers {
		d.weight *= left
	}
	steps := peak.steps()
	for _, o := range m.c.PeakOutages {
		length := min(int(math.Ceil(o.Hours*float64(steps)/24-1e-9)), steps)
		first := min(max(peakStep-(length-1)/2, 0), steps-length)
		d := certain("peak"+OutageMark+o.Line, 1, peak.clone())
		d.kept, d.scenarios[0].outages = true, []outage{stepsOut(o.Line, first, length, steps)}
		days = append(days, d)
	}
	return days
}

func totalWeight(days []*day) float64 {
	total := 0.0
	for _, d := range days {
		total += d.weight
	}
	return total
}

// stepsOut rounds the start down and the end short, so that the outage covers the same steps however hours are rounded.
func stepsOut(asset string, first, length, steps int) outage {
	down := func(count int) float64 { return math.Floor(24e6*float64(count)/float64(steps)) / 1e6 }
	return outage{asset, down(first), down(length)}
}

// spell is the steps of one day in which an asset is out.
type spell struct {
	day         int
	out         []bool
	occurrences float64 // a year
	asset       string
}

func (s spell) hours() float64 {
	count := 0
	for _, out := range s.out {
		if out {
			count++
		}
	}
	return 24 * float64(count) / float64(len(s.out))
}

// addFailures gives each asset that can fail a few outages, as scenarios of their own.
//
// Drawing whole years would lose a rare outage, or blow one up to a scenario's probability. So every sample is a day
// on which the asset is out, and the chosen ones get the probability that gives exactly its expected hours.
func (m *maker) addFailures(days []*day, year int) {
	// A day that has an outage of its own keeps it as the only one.
	hosts := slices.DeleteFunc(slices.Clone(days), func(d *day) bool { return d.weight == 0 || d.scenarios[0].outages != nil })
	if len(hosts) == 0 || len(m.c.Failures) == 0 {
		return
	}
	byDay, loads := make([][]spell, len(hosts)), make([][]float64, len(hosts))
	for i, d := range hosts {
		loads[i] = m.c.NetLoadKW(d.mean())
	}
	for _, f := range m.c.Failures {
		for _, s := range fit(m.chooseSpells(f, hosts, loads, year), hosts, f.Share*24*totalWeight(days)) {
			s.asset = f.Asset
			byDay[s.day] = append(byDay[s.day], s)
		}
	}
	for i, d := range hosts {
		d.split(byDay[i])
	}
}

// chooseSpells returns a few days on which the asset is out, with their shares of all such days as occurrences.
func (m *maker) chooseSpells(f study.Failure, days []*day, loads [][]float64, year int) []spell {
	const mostSamples = 300 // ample for so few kinds of outage
	purpose := fmt.Sprint("outages ", year, " ", f.Asset)
	random, weights, typical := m.draws(purpose), make([]float64, len(days)), 0.0
	for i, d := range days {
		weights[i], typical = d.weight, max(typical, slices.Max(loads[i]), -slices.Min(loads[i]))
	}
	spells := make([]spell, cmp.Or(m.fresh, min(m.Samples, mostSamples)))
	points := make([][]float64, len(spells))
	for i := range spells {
		d := pickByWeight(weights, random.Float64())
		spells[i] = spell{day: d, out: drawSpell(f, len(loads[d]), random), occurrences: 1 / float64(len(spells))}
		// Outages are alike if they are as long, as deep, and at about the same time.
		energy, deepest, middle, hours := 0.0, math.Inf(-1), 0.0, 24/float64(len(loads[d]))
		for t, out := range spells[i].out {
			if kw := loads[d][t] / max(typical, 1e-9); out {
				energy, deepest, middle = energy+kw*hours, max(deepest, kw), middle+(float64(t)+0.5)*hours*hours/spells[i].hours()
			}
		}
		usual := min(24, max(f.RepairHours, hours))
		points[i] = []float64{spells[i].hours() / usual, energy / usual, deepest, middle / 24}
	}
	if m.fresh > 0 {
		return spells
	}
	choice := m.choose(cluster.New(points), m.Reduction, m.OutageScenarios, purpose)
	var chosen []spell
	for i, share := range choice.Shares() {
		s := spells[choice.Picked[i]]
		s.occurrences = share
		chosen = append(chosen, s)
	}
	return chosen
}

// drawSpell follows the asset's two-state Markov chain from step to step, given that it is out in at least one.
func drawSpell(f study.Failure, steps int, random *rand.Rand) []bool {
	renewal := -math.Expm1(-24 / float64(steps) / (f.RepairHours * (1 - f.Share)))
	fails, mends := f.Share*renewal, (1-f.Share)*renewal
	firstOut := []float64{f.Share}
	for working := 1 - f.Share; len(firstOut) < steps; working *= 1 - fails {
		firstOut = append(firstOut, working*fails)
	}
	out := make([]bool, steps)
	first := pickByWeight(firstOut, random.Float64())
	out[first] = true
	for t := first + 1; t < steps; t++ {
		if out[t-1] {
			out[t] = random.Float64() >= mends
		} else {
			out[t] = random.Float64() < fails
		}
	}
	return out
}

// fit scales one asset's spells to its expected hours. What would take more than half of its day becomes whole
// days out, on the days that have room.
func fit(spells []spell, days []*day, hoursPerYear float64) []spell {
	meanHours, used := 0.0, make([]float64, len(days))
	for _, s := range spells {
		meanHours += s.occurrences * s.hours()
	}
	overflow := 0.0
	for i := range spells {
		s := &spells[i]
		wanted := s.occurrences * hoursPerYear / meanHours
		s.occurrences = min(wanted, days[s.day].weight/2-used[s.day])
		used[s.day], overflow = used[s.day]+s.occurrences, overflow+(wanted-s.occurrences)*s.hours()
	}
	for d := 0; d < len(days) && overflow > 1e-9; d++ {
		occurrences := min(overflow/24, days[d].weight-used[d])
		spells = append(spells, spell{day: d, out: slices.Repeat([]bool{true}, days[d].scenarios[0].values.steps()), occurrences: occurrences})
		overflow -= 24 * occurrences
	}
	return spells
}

// split carves scenarios with outages out of the day's own. Scenarios and spells are each laid end to end along the
// day's probability, and every stretch between two ends becomes a scenario. So all keep their exact probabilities,
// and outages coincide only if there are more of them than the day can hold one at a time.
func (d *day) split(spells []spell) {
	if len(spells) == 0 {
		return
	}
	slices.SortStableFunc(d.scenarios, func(a, b scenario) int { return cmp.Compare(b.probability, a.probability) })
	ends, probabilities, total := []float64{0}, []float64{}, 0.0
	for _, s := range d.scenarios {
		total += s.probability
		ends, probabilities = append(ends, total), append(probabilities, s.probability)
	}
	starts, at := make([]float64, len(spells)), 0.0
	for i, s := range spells {
		starts[i], at = at, math.Mod(at+s.occurrences/d.weight, total)
		ends = append(ends, at)
	}
	slices.Sort(ends)
	var pieces []scenario
	taken := map[string]bool{}
	for k := 1; k < len(ends); k++ {
		middle, width := (ends[k]+ends[k-1])/2, ends[k]-ends[k-1]
		if width < 1e-13 {
			continue
		}
		base := d.scenarios[pickByWeight(probabilities, middle/total)]
		piece, assets := scenario{name: base.name, probability: width, values: base.values}, []string{}
		for i, s := range spells {
			if math.Mod(middle-starts[i]+total, total) < s.occurrences/d.weight {
				piece.outages, assets = append(piece.outages, s.outages()...), append(assets, s.asset)
			}
		}
		if len(assets) > 0 {
			piece.from, piece.name = base.name, base.name+OutageMark+strings.Join(assets, " and ")
			for n, plain := 2, piece.name; taken[piece.name]; n++ {
				piece.name = fmt.Sprintf("%s (%d)", plain, n)
			}
		}
		taken[piece.name], pieces = true, append(pieces, piece)
	}
	// The plain scenarios come first. One that has been used up stays, since outages.csv may name it.
	for i := range d.scenarios {
		d.scenarios[i].probability = 0
	}
	for _, piece := range pieces {
		if piece.from != "" {
			d.scenarios = append(d.scenarios, piece)
		} else {
			d.scenarios[slices.IndexFunc(d.scenarios, func(s scenario) bool { return s.name == piece.name })].probability += piece.probability
		}
	}
}

func (s spell) outages() []outage {
	var runs []outage
	for first := 0; first < len(s.out); first++ {
		length := 0
		for first+length < len(s.out) && s.out[first+length] {
			length++
		}
		if length > 0 {
			runs = append(runs, stepsOut(s.asset, first, length, len(s.out)))
		}
		first += length
	}
	return runs
}
