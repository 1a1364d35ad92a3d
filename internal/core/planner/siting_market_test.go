//go:build js && wasm

package planner_test

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/siting/dcflow"
	"gridwright/internal/core/siting/market"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

// pglibTables reads a PGLib case on a base of 1 kV, with every bus as a site.
func pglibTables(text string, quadratic float64) fixture.Tables {
	matrix := func(name string) (rows [][]float64) {
		for line := range strings.Lines(regexp.MustCompile(`(?s)mpc\.` + name + ` = \[\n(.*?)\];`).FindStringSubmatch(text)[1]) {
			var row []float64
			for cell := range strings.FieldsSeq(strings.Split(line, ";")[0]) {
				v, _ := strconv.ParseFloat(cell, 64)
				row = append(row, v)
			}
			rows = append(rows, row)
		}
		return rows
	}
	tables := twoPrices.With(fixture.Tables{"buses": "bus,base_kv,load_kw", "routes": "route,from,to,requests_per_s,cost",
		"lines": "line,from,to,r_ohm,x_ohm,rating_kva", "generators": "generator,bus,p_max_kw,p_min_kw,cost_per_kwh,cost_per_kwh2"})
	for _, b := range matrix("bus") {
		tables["buses"] += fmt.Sprintf(" | %v,1,%f", b[0], 1000*b[2])
		tables["routes"] += fmt.Sprintf(" | r%v,U,%[1]v,1,1", b[0])
	}
	for i, l := range matrix("branch") {
		tables["lines"] += fmt.Sprintf(" | L%d,%v,%v,%.9f,%.9f,%f", i, l[0], l[1], l[2]/100, l[3]/100, 1000*l[5])
	}
	costs := matrix("gencost")
	for i, g := range matrix("gen") {
		tables["generators"] += fmt.Sprintf(" | G%d,%v,%f,%f,%.12f,%.15f", i, g[0], 1000*g[8], 1000*g[9], costs[i][5]/1e3, (costs[i][4]+quadratic)/1e6)
	}
	return tables
}

func TestTheMarketReproducesPGLibAndItsPricesAreMarginal(t *testing.T) {
	session := &lp.Session{Solver: highs.Solver{}}
	defer session.Close()
	for _, c := range []struct {
		name                       string
		published, unit, quadratic float64 // the cost of an hour, and its last printed digit
	}{{"case5_pjm", 1.7480e4, 1, 0}, {"case30_ieee", 7.4728e3, 0.1, 0}, {"case118_ieee", 9.3101e4, 1, 0}, {"case5_pjm", 0, 0, 0.01}, {"case30_ieee", 0, 0, 0.02}} {
		file := "pglib_opf_" + c.name + ".m"
		study := pglibTables(string(fixture.Shared(t, "data/matpower/"+file)[file]), c.quadratic).Case(t)
		steps, err := dcflow.Steps(study)
		if err != nil {
			t.Fatal(err)
		}
		clear := func(bus int, kw float64) (d *market.Dispatch, cost float64) {
			draws := make([]float64, len(study.Buses))
			draws[bus] = kw
			if d, err = market.Clear(steps[0], draws, session); d == nil {
				t.Fatal(c.name, "has no dispatch", err)
			}
			for i, u := range steps[0].Units {
				cost += (u.CostPerKWh + u.CostPerKWh2*d.UnitKW[i]) * d.UnitKW[i]
			}
			return d, cost
		}
		base, cost := clear(0, 0)
		if c.published > 0 {
			fixture.Near(t, c.name, cost, c.published, c.unit/2)
		}
		if len(base.Shadow) == 0 {
			t.Errorf("%s is not congested", c.name)
		}
		rounding := 1e-9 + 1e-5*c.quadratic
		for bus, price := range base.Prices {
			_, less := clear(bus, -1)
			if _, more := clear(bus, 1); price < cost-less-rounding || price > more-cost+rounding {
				t.Errorf("%s, bus %s: the price is %v, but a kW less saves %v and a kW more costs %v", c.name, study.Buses[bus].Name, price, cost-less, more-cost)
			}
		}
	}
}
