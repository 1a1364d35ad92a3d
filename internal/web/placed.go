package web

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/parts"
)

const placedFile = "placed.json"

// placed is how the batteries that the user has placed do.
type placed struct {
	*report.Replay
	ShedKWh []float64 // by bus, over the horizon
	Strain  string    // which limits have load shed, where that is at its worst; empty if none do
}

// thePlacing is the case and, if it has lines or generators to lend, its result.
func thePlacing(r *run) table.Files {
	if r.outcome != nil {
		return theResult(r)
	}
	return theCase(r)
}

func (w *worker) place() (table.Files, error) {
	var batteries []report.Build
	var beside *report.Result
	if err := json.Unmarshal([]byte(w.ask), &batteries); err != nil {
		return nil, err
	} else if err = decode(w.files[report.ResultFile], &beside); err != nil {
		return nil, err
	}
	replayed, err := w.study.Place(batteries, beside, nil)
	if err != nil {
		return nil, err
	}
	answer := placed{Replay: replayed.Replay, ShedKWh: make([]float64, len(replayed.Case.Buses))}
	if replayed.Plan != nil {
		answer.findShedding(replayed.Case, replayed.Plan)
	}
	return asFile(placedFile, answer, nil)
}

func (p *placed) findShedding(c *study.Case, run *plan.Plan) {
	const noticeableKW = 0.5
	most, worstDay, worstStep := noticeableKW, -1, 0
	for i, dispatch := range run.Dispatch {
		day := &c.Days[i]
		for step, injections := range dispatch {
			kw := 0.0
			for _, in := range injections {
				if in.Kind == plan.Shed {
					kw += in.KW
					p.ShedKWh[in.Index] += in.KW * day.Weight() * day.StepHours()
				}
			}
			if kw > most && len(day.LinesOut(step)) == 0 {
				most, worstDay, worstStep = kw, i, step
			}
		}
	}
	if worstDay >= 0 {
		day := &c.Days[worstDay]
		limits, _ := audit.Binding(plan.Network(c.WithSwitching(run.Switched), run.Lines, day.Year), day, worstStep, run.Dispatch[worstDay][worstStep])
		p.Strain = fmt.Sprintf("Up to %s kW must be cut off to keep %s, in %s, at %s.", study.Figure(most), study.ListNames(limits, 3), day.Label(), study.Clock(day.Hour(worstStep)))
	}
}

func takePlaced(a *App, r *run) error {
	if r.input.key != a.input.key {
		return nil
	}
	a.placing.answered = r.question
	return decode(r.best[placedFile], &a.placing.answer)
}

func batteriesOf(builds []report.Build) (batteries []string) {
	for _, b := range builds {
		if !b.IsLine() && !b.Generator {
			batteries = append(batteries, buildInWords(b))
		}
	}
	slices.Sort(batteries)
	return batteries
}

// verdict sets the user's batteries against the plan's.
func (p *placed) verdict(ctx context.Context, o *outcome) string {
	best := "the optimum"
	if o.Status != report.Optimal {
		best = "the best plan found"
	}
	switch {
	case p.TotalCost == nil:
		return "Your batteries cannot be run, and " + best + " can."
	case slices.Equal(batteriesOf(p.Builds), batteriesOf(o.Builds)):
		return "You have found " + best + ": its batteries are the same as yours."
	case len(p.LimitsBroken) > 0:
		return "Your batteries break a limit, which " + best + " may not do, so the totals cannot be compared."
	case *p.TotalCost < *o.TotalCost-0.5:
		return fmt.Sprintf("Yours cost %s less than %s. You are free of the case's rules on sites, numbers and years; the plan is not, and it stops within its gap.",
			parts.Money(ctx, *o.TotalCost-*p.TotalCost), best)
	}
	return fmt.Sprintf("Yours cost %s more than %s.", parts.Money(ctx, max(0, math.Round(*p.TotalCost-*o.TotalCost))), best)
}

func (p *placed) beside(ctx context.Context, o *outcome) [][]string {
	list := func(builds []report.Build) string {
		if batteries := batteriesOf(builds); batteries != nil {
			return strings.Join(batteries, "; ")
		}
		return "none"
	}
	return [][]string{{"", "Yours", "The plan"},
		{"Batteries", list(p.Builds), list(o.Builds)},
		{"Total cost", parts.MoneyOf(ctx, p.TotalCost), parts.MoneyOf(ctx, o.TotalCost)},
		{"Unserved energy, kWh", study.Figure(math.Round(sum(p.UnservedKWh))), study.Figure(math.Round(sum(o.UnservedKWh)))},
		{"Limits broken", strconv.Itoa(len(p.LimitsBroken)), strconv.Itoa(len(o.AuditFaults))}}
}
