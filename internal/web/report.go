package web

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/web/chart"
	"gridwright/internal/web/parts"
)

// gapMoney is the most by which another plan could undercut this one. It is nil with no bound.
func (o *outcome) gapMoney() *float64 {
	if o.LowerBound == nil {
		return nil
	}
	return new(max(0, *cmp.Or(o.Objective, o.TotalCost)-*o.LowerBound))
}

func (o *outcome) gapInWords(ctx context.Context) string {
	if o.LowerBound == nil {
		return "No bound has been proved, so the gap cannot be put in money."
	}
	gap := parts.MoneyOf(ctx, o.gapMoney())
	if *o.gapMoney() < 1 {
		gap = "less than " + parts.Money(ctx, 1)
	}
	switch {
	case o.BoundKind != solve.Global || o.Topology != nil:
		return fmt.Sprintf("In money, the gap is %s. The bound is local, so this is an estimate of what a better plan could save, and not a proof.", gap)
	case o.Objective != nil:
		return fmt.Sprintf("The gap is %s, on the weighted objective.", gap)
	}
	return fmt.Sprintf("In money, the gap is %s: under these assumptions, no other plan can save more than that.", gap)
}

func (o *outcome) acRows() [][]string {
	check, loading := o.ACCheck, "no line has a rating"
	if check.MaxLoading > 0 {
		loading = report.Percent(check.MaxLoading)
	}
	lowest := report.NoFigure
	if check.VMin != nil {
		lowest = fmt.Sprintf("%.3f", *check.VMin)
	}
	return [][]string{{"Over every step of every day", "Found"}, {"Lowest voltage, p.u.", lowest}, {"Highest voltage, p.u.", fmt.Sprintf("%.3f", check.VMax)},
		{"Highest loading of a line", loading}, {"Limits broken", strconv.Itoa(check.Violations)}}
}

// hardestDay is the day of the last year with the highest load.
func (o *outcome) hardestDay() (hardest int) {
	c, most := o.Case, 0.0
	for i := range c.Days {
		for t := 0; t < c.Days[i].Steps && c.Days[i].Year == c.Years; t++ {
			if kw := c.TotalLoadKW(&c.Days[i], t); kw > most || c.Days[hardest].Year < c.Years {
				hardest, most = i, kw
			}
		}
	}
	return hardest
}

func (o *outcome) reportCharts() []*chart.Chart {
	return slices.DeleteFunc(o.dayCharts(o.hardestDay()), func(c *chart.Chart) bool {
		c.Wide = c.ID == "dispatch"
		return !slices.Contains([]string{"dispatch", "voltage", "loading"}, c.ID)
	})
}

// assumptions lists the settings that the case gives, and those that weigh on every total.
func (o *outcome) assumptions() [][]string {
	always := []string{"years", "discount_rate"}
	if o.given.Siting == nil {
		always = append(always, "inflation_rate", "end_of_horizon", "load_growth", "voll_per_kwh", "v_min_pu", "v_max_pu", "network_model")
	}
	rows, written := [][]string{{"Setting", "Value", "Meaning"}}, study.WrittenSettings(o.tables)
	for _, f := range study.SettingsSheet.Fields {
		if value := written[f.Name]; value != "" && value != f.Default || slices.Contains(always, f.Name) {
			rows = append(rows, []string{cmp.Or(f.Label, f.Name), cmp.Or(value, f.Default, f.Unset) + " " + f.Unit, plainHelp(f.Help)})
		}
	}
	return rows
}

// offers lists the kinds of battery that the plan could choose from.
func (o *outcome) offers(ctx context.Context) [][]string {
	rows, sites := [][]string{{"Candidate battery", "Size", parts.InCurrency(ctx, "Price"), "Allowed at"}}, map[int][]string{}
	for _, s := range o.Case.Storage {
		sites[s.Row] = append(sites[s.Row], o.Case.Buses[s.Bus].Name)
	}
	for _, s := range o.Case.Storage {
		if !s.Candidate || sites[s.Row] == nil {
			continue
		}
		size, price := fmt.Sprintf("%s kW / %s kWh", study.Figure(s.PowerKW), study.Figure(s.EnergyKWh)), study.Figure(s.Cost+s.PowerKW*s.CostPerKW+s.EnergyKWh*s.CostPerKWh)
		if s.Continuous {
			size, price = "up to "+size, fmt.Sprintf("%s, and %s a kW and %s a kWh", study.Figure(s.Cost), study.Figure(s.CostPerKW), study.Figure(s.CostPerKWh))
		}
		rows, sites[s.Row] = append(rows, []string{s.Name, size, price, study.ListNames(sites[s.Row], 6)}), nil
	}
	return rows
}
