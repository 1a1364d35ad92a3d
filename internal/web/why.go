package web

import (
	"context"
	"fmt"
	"math"
	"strings"

	"gridwright/internal/core/insight"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/parts"
)

// The files in which the explanations join a result.
const (
	whyFile   = "why.json"
	worthFile = "worth.json"
)

func (w *worker) why() (table.Files, error) {
	planned, err := w.opened()
	if err != nil {
		return nil, err
	}
	whys, err := insight.Explain(planned, w.study.Solver, w.progress)
	return asFile(whyFile, whys, err)
}

func (w *worker) worth() (table.Files, error) {
	planned, err := w.opened()
	if err != nil {
		return nil, err
	}
	worth, err := insight.FindWorth(planned, w.study.Solver, w.progress)
	return asFile(worthFile, worth, err)
}

func (a *App) whyQuestion() *question {
	switch o := a.outcome; {
	case o.whys == nil && len(o.Builds) > 0:
		return &question{job: WhyJob, outcome: o}
	case o.worth == nil:
		return &question{job: WorthJob, outcome: o}
	}
	return nil
}

func buildInWords(b report.Build) string {
	switch {
	case b.Replaces != "":
		return fmt.Sprintf("Upgrade of line %s in year %d", b.Replaces, b.Year)
	case b.IsLine():
		return fmt.Sprintf("Line %s in year %d", b.Asset, b.Year)
	case b.Generator:
		return fmt.Sprintf("%s of %s at %s in year %d", study.Count(b.Units, "unit", "units"), b.Asset, b.Bus, b.Year)
	}
	return fmt.Sprintf("%s kW / %s kWh at %s in year %d", study.Figure(b.PowerKW), study.Figure(b.EnergyKWh), b.Bus, b.Year)
}

// costOfLeavingOut is the headline of a build's explanation, or "".
func costOfLeavingOut(ctx context.Context, why *insight.Why) string {
	switch without := why.Without; {
	case without == nil:
		return ""
	case len(without.LimitsBroken) > 0:
		return "Needed to keep a limit"
	case *without.ExtraCost < 0:
		return "Leaving it out saves " + parts.Money(ctx, math.Round(-*without.ExtraCost))
	}
	return "Leaving it out costs " + parts.Money(ctx, math.Round(*why.Without.ExtraCost))
}

// worthDiagram grades each bus against the battery's cost or, with no candidate, against the best bus.
func (o *outcome) worthDiagram(ctx context.Context) *diagram {
	byName, most := map[string]float64{}, 1e-9
	for _, b := range o.worth.Buses {
		byName[b.Bus], most = b.PerKWh, max(most, b.PerKWh)
	}
	against, scale := o.worth.CostPerKWh, []grade{{'a', "Under half its cost"}, {'g', "Half to three quarters"}, {'h', "Nearly its cost"}, {'i', "More than its cost"}}
	if against <= 0 {
		against, scale = most, []grade{{'a', "Under half the best"}, {'g', "Half to three quarters"}, {'h', "Nearly the best"}, {'i', "The best"}}
	}
	c := plan.Network(o.Case, o.Plan.Lines, o.Case.Years)
	return newDiagram(o.Case, o.Plan, o.Case.Years).withGauges(c, parts.InCurrency(ctx, "Worth of one more kWh"), scale, func(bus, _ int) gauge {
		worth, known := byName[c.Buses[bus].Name]
		if !known {
			return nil
		}
		r := reading{'a', strings.ReplaceAll(study.Figure(worth), ",", "")}
		for i, from := range []float64{0.5, 0.75, 1} {
			if worth >= from*against {
				r.level = scale[i+1].level
			}
		}
		return gauge{r}
	}).withoutWashes()
}

func worthRows(ctx context.Context, worth *insight.Worth) [][]string {
	rows := [][]string{{"Bus", parts.InCurrency(ctx, "Present value of one more kWh")}}
	for _, b := range worth.Buses {
		rows = append(rows, []string{b.Bus, study.Figure(b.PerKWh)})
	}
	return rows
}
