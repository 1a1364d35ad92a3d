package report

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

var dispatchColumns = []string{"year", "day", "scenario", "hour", "kind", "name", "bus", "p_kw", "q_kvar", "energy_kwh"}

// columnsOf adds the substation's voltage where that moves.
func columnsOf(c *study.Case) []string {
	if c.HasTapChanger() {
		return append(slices.Clip(dispatchColumns), "v_pu")
	}
	return dispatchColumns
}

func writeDispatch(c *study.Case, p *plan.Plan) []byte {
	columns := columnsOf(c)
	w := table.NewWriter(columns...)
	for i, dispatch := range p.Dispatch {
		day := &c.Days[i]
		year := strconv.Itoa(day.Year)
		for step, injections := range dispatch {
			hour := table.Rounded(day.Hour(step), decimals)
			for _, in := range injections {
				name, bus := in.Describe(c)
				kw, kvar, energy := table.Rounded(in.KW, decimals), table.Rounded(in.Kvar, decimals), ""
				if in.Kind == plan.Storage {
					energy = table.Rounded(in.EnergyKWh, decimals)
				} else if in.Kind != plan.Grid && kw == "0" && kvar == "0" {
					continue
				}
				cells := [...]string{year, day.Name, day.Scenario, hour, plan.KindNames[in.Kind], name, c.Buses[bus].Name, kw, kvar, energy, ""}
				if in.VoltagePU > 0 {
					cells[len(dispatchColumns)] = table.Rounded(in.VoltagePU, decimals+2)
				}
				w.Row(cells[:len(columns)]...)
			}
		}
	}
	return w.Bytes()
}

// ReadDispatch reads dispatch.csv, for the days of this case.
func ReadDispatch(c *study.Case, data []byte) ([]plan.Dispatch, error) {
	var problems table.Problems
	t := table.Read(DispatchFile, data, columnsOf(c), &problems)
	if problems.Blocking() {
		return nil, errors.New(problems[0].String())
	}
	if bare := len(t.Rows) == 0 && slices.Equal(t.Columns, dispatchColumns); !bare && !slices.Equal(t.Columns, columnsOf(c)) {
		return nil, fmt.Errorf("%s does not have the columns of a dispatch", DispatchFile)
	}
	dispatch, days := make([]plan.Dispatch, len(c.Days)), map[[3]string]int{}
	for i, day := range c.Days {
		dispatch[i], days[[3]string{strconv.Itoa(day.Year), day.Name, day.Scenario}] = make(plan.Dispatch, day.Steps), i
	}
	assets := assetsByName(c)
	for _, row := range t.Rows {
		day, knownDay := days[[3]string(row.Cells[:3])]
		asset, knownAsset := assets[[3]string(row.Cells[4:7])]
		readable := true
		number := func(column int) float64 {
			if column >= len(row.Cells) || row.Cells[column] == "" {
				return 0
			}
			v, err := table.DecimalPoint.Parse(row.Cells[column])
			readable = readable && err == nil
			return v
		}
		step := int(math.Round(number(3) / c.Days[day].StepHours()))
		in := plan.Injection{Asset: asset, KW: number(7), Kvar: number(8), EnergyKWh: number(9), VoltagePU: number(10)}
		if !knownDay || !knownAsset || !readable || step < 0 || step >= c.Days[day].Steps {
			return nil, fmt.Errorf("%s, row %d, does not fit this case", DispatchFile, row.Number)
		}
		dispatch[day][step] = append(dispatch[day][step], in)
	}
	return dispatch, nil
}

// assetsByName finds an asset by its kind, name and bus.
func assetsByName(c *study.Case) map[[3]string]plan.Asset {
	assets := map[[3]string]plan.Asset{}
	counts := []int{plan.Grid: len(c.Buses), plan.Generator: len(c.Generators), plan.Storage: len(c.Storage),
		plan.DataCentre: len(c.DataCentres), plan.Shed: len(c.Buses)}
	for kind, count := range counts {
		for i := range count {
			asset := plan.Asset{Kind: plan.Kind(kind), Index: i}
			name, bus := asset.Describe(c)
			assets[[3]string{plan.KindNames[kind], name, c.Buses[bus].Name}] = asset
		}
	}
	return assets
}
