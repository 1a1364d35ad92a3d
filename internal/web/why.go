package web

import (
	"context"
	"fmt"
	"math"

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

// worthDiagram grades the buses in four equal bands, from the least worth to the most.
func (o *outcome) worthDiagram(ctx context.Context) *diagram {
	byName, least, most := map[string]float64{}, math.Inf(1), 0.0
	for _, b := range o.worth.Buses {
		byName[b.Bus], least, most = b.PerKWh, min(least, b.PerKWh), max(most, b.PerKWh)
	}
	least = min(least, 0.96*most) // so that differences of no account do not look large
	band, scale := (most-least)/4, []grade{{level: 'a'}, {level: 'g'}, {level: 'h'}, {level: 'i'}}
	for i := range scale {
		scale[i].label = study.Figure(least+float64(i)*band) + " to " + study.Figure(least+float64(i+1)*band)
	}
	if band == 0 {
		band, scale = 1, []grade{{'a', "Nothing"}}
	}
	c := plan.Network(o.Case, o.Plan.Lines, o.Case.Years)
	return newDiagram(o.Case, o.Plan, o.Case.Years).withGauges(c, parts.InCurrency(ctx, "Worth of one more kWh"), scale, func(bus, _ int) gauge {
		worth, known := byName[c.Buses[bus].Name]
		if !known {
			return nil
		}
		return gauge{{scale[min(int((worth-least)/band), len(scale)-1)].level, study.Figure(worth)}}
	}).withoutWashes()
}

func worthRows(ctx context.Context, worth *insight.Worth) [][]string {
	rows := [][]string{{"Bus", parts.InCurrency(ctx, "Present value of one more kWh")}}
	for _, b := range worth.Buses {
		rows = append(rows, []string{b.Bus, study.Figure(b.PerKWh)})
	}
	return rows
}
