package insight

import (
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/study"
)

// InWords gives a sentence for each change that was tried.
func (w *Why) InWords() []string {
	if w.Without == nil && w.Later == nil && w.Earlier == nil && w.Elsewhere == nil {
		return []string{"The case's rules call for it, as they do for a new bus's connection."}
	}
	var sentences []string
	for i, change := range []*Change{w.Without, w.Later, w.Earlier, w.Elsewhere} {
		if change != nil {
			how := []string{"Without it", "Built a year later", "Built a year earlier", "Built at bus " + w.OtherBus + ", the most promising other site"}[i]
			sentences = append(sentences, how+", "+change.inWords(i == 0)+".")
		}
	}
	if relieves := w.Relieves(); relieves != nil {
		sentences = slices.Insert(sentences, 0, "It saves on "+study.ListNames(relieves, 4)+".")
	}
	return sentences
}

// Relieves names the running costs that would rise most without the build, with their present values.
func (w *Why) Relieves() (costs []string) {
	const most, leastShare = 3, 0.05
	if w.Without == nil {
		return nil
	}
	for _, part := range w.Without.Parts {
		if len(costs) < most && part.Label != investmentLabel && part.Cost >= max(leastShare*w.Without.Parts[0].Cost, 0.5) {
			costs = append(costs, fmt.Sprintf("%s (%s)", part.Label, study.Figure(part.Cost)))
		}
	}
	return costs
}

func (c *Change) inWords(withUnserved bool) string {
	if len(c.LimitsBroken) > 0 {
		return "a limit is broken: " + c.LimitsBroken[0]
	}
	text := "the total is the same"
	if extra := math.Round(*c.ExtraCost); extra > 0 {
		text = fmt.Sprintf("the total is %s higher", study.Figure(extra))
	} else if extra < 0 {
		text = fmt.Sprintf("the total is %s lower", study.Figure(-extra))
	}
	if withUnserved && c.UnservedKWh >= 1 {
		text += fmt.Sprintf(", and %s kWh more go unserved", study.Figure(c.UnservedKWh))
	}
	return text
}

// InWords names the best bus, and sets it against the battery's cost.
func (w *Worth) InWords() string {
	if len(w.Buses) == 0 {
		return "There is no bus at which to put a battery."
	}
	best := w.Buses[0]
	for _, bus := range w.Buses {
		if bus.PerKWh > best.PerKWh {
			best = bus
		}
	}
	text := fmt.Sprintf("On top of this plan, one more kWh of a %s-hour battery from year 1 would save most at bus %s: %s over the horizon.",
		study.Figure(w.Hours), best.Bus, study.Figure(best.PerKWh))
	if w.CostPerKWh > 0 {
		text += fmt.Sprintf(" A kWh of %s costs %s over that time.", w.Battery, study.Figure(w.CostPerKWh))
	}
	return text
}
