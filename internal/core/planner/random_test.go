//go:build js && wasm

package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"gridwright/internal/core/table"
)

// dice draws the parts of a small random case.
type dice struct {
	*rand.Rand
	files table.Files
	// buses counts the new ones too, which come last.
	buses, newBuses int
	years           int
	upgrades, tied  bool
}

func (d dice) chance(p float64) bool { return d.Float64() < p }

func (d dice) between(low, high float64) float64 {
	return math.Round((low+(high-low)*d.Float64())*1e4) / 1e4
}

func (d dice) oneOf(choices ...any) any { return choices[d.IntN(len(choices))] }

// maybe returns the value with this probability, and otherwise an empty cell.
func (d dice) maybe(p float64, value any) any {
	if d.chance(p) {
		return value
	}
	return ""
}

func (d dice) bus() int { return 2 + d.IntN(d.buses-1) }

func (d dice) row(file string, cells ...any) {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = fmt.Sprint(cell)
	}
	d.files[file] = append(d.files[file], strings.Join(texts, ",")+"\n"...)
}

func (d dice) set(p float64, key string, value any) {
	if d.chance(p) {
		d.row("settings.csv", key, value)
	}
}

// randomCase mixes every feature of the model on a feeder that is small enough to solve whole.
func randomCase(seed uint64) table.Files {
	d := dice{Rand: rand.New(rand.NewPCG(seed, 7)), files: table.Files{}}
	d.buses = 3 + d.IntN(5)
	years, steps := 1+d.IntN(3), d.oneOf(3, 4, 6).(int)
	d.years, d.tied, d.upgrades = years, d.chance(0.3), d.chance(0.3)
	if d.chance(0.3) {
		d.newBuses = min(1+d.IntN(3), d.buses-2)
	}
	d.settings(years)
	loadKW, lines := d.network()
	d.gridLimits(loadKW)
	d.profiles(steps)
	assets := append(lines, d.generators(loadKW)...)
	d.storage(loadKW)
	if d.chance(0.25) {
		d.row("datacenters.csv", "datacenter,bus,p_max_kw,workload_max")
		d.row("datacenters.csv", "DC1", d.bus(), 60, 100)
		d.row("datacenters.csv", "DC2", d.bus(), 90, 110)
		d.set(1, "workload_peak", 80)
		d.set(0.5, "workload_growth", 0.05)
	}
	d.row("outages.csv", "asset,year,day,hour,hours")
	for range d.oneOf(0, 0, 1, 2).(int) {
		d.row("outages.csv", assets[d.IntN(len(assets))], d.maybe(0.5, 1+d.IntN(years)), "rare", 24/steps*d.IntN(steps), 24/steps)
	}
	if seed%2 == 0 && seed != 8 && seed != 42 { // with the checks, these two take longer than all the others together
		d.planningChecks(seed, steps)
	}
	return d.files
}

func (d dice) settings(years int) {
	d.row("settings.csv", "key,value")
	d.set(1, "years", years)
	d.set(0.5, "network_model", "linear")
	d.set(0.3, "polygon_sides", d.oneOf(5, 6, 8))
	d.set(0.3, "inflation_rate", 0.02)
	d.set(0.3, "invest_at", "end")
	d.set(0.3, "operate_at", "start")
	d.set(0.4, "end_of_horizon", d.oneOf("none", "perpetual"))
	d.set(0.3, "build_years", "first")
	d.set(0.3, "one_storage_per_bus", "yes")
	d.set(0.6, "load_growth", d.between(0, 0.15))
	d.set(0.3, "generation_growth", 0.2)
	d.set(0.4, "slack_voltage_pu", d.between(1, 1.04))
	d.set(0.5, "voll_per_kwh", d.between(1, 20))
	d.set(0.25, "eens_max_kwh", d.oneOf(0, 2000, 20000))
	d.set(0.25, "interruptions_per_year", 3)
	d.set(0.3, "export_price_share", d.oneOf(0, 0.5))
	d.set(0.3, "co2_price_per_kg", "0.03 0.08")
	d.set(0.5, "grid_co2_kg_per_kwh", 0.4)
	d.set(0.3, "cost_segments", 3)
	d.set(0.1, "peak_price_per_kw", 80)
	d.set(0.1, "voltage_weight", 500)
	d.set(0.1, "weight_emissions", 3)
	d.set(0.1, "weight_investment", 0.7)
	d.set(0.3, "interruption_profile", "load")
	if d.tied {
		d.set(1, "imbalance_price_per_kwh", d.between(0.05, 0.8))
		d.set(0.4, "dispatch_plan", "forecast")
		d.set(0.2, "offset_price_per_kwh", 0.05)
	}
}

func (d dice) network() (loadKW float64, lines []string) {
	d.row("buses.csv", "bus,base_kv,load_kw,load_kvar,connect_year")
	d.row("buses.csv", 1, 11, 0, 0, "")
	d.row("lines.csv", "line,from,to,r_ohm,x_ohm,b_us,rating_kva,status,replaces,cost,lifetime_years")
	line := func(name string, from, to int, thickness float64, rating any, candidate ...any) {
		if d.chance(0.3) {
			from, to = to, from
		}
		d.row("lines.csv", append([]any{name, from, to, d.between(0.3, 3) / thickness, d.between(0.2, 2.5), d.maybe(0.3, 100), rating}, candidate...)...)
	}
	due := 1
	for bus := 2; bus <= d.buses; bus++ {
		kw, name := d.between(30, 300), fmt.Sprint("L", bus)
		loadKW, lines = loadKW+kw, append(lines, name)
		kvar, parent := math.Round(kw*d.between(0.05, 0.6)), max(1, bus-1-d.IntN(2))
		if bus <= d.buses-d.newBuses {
			d.row("buses.csv", bus, 11, kw, kvar, "")
			line(name, parent, bus, 1, d.maybe(0.25, d.between(250, 900)), "", "", "", "")
			for k := 0; k < 2 && d.upgrades && d.chance(0.4); k++ {
				line(fmt.Sprint("U", bus, "-", k), parent, bus, 4, d.maybe(0.7, 1500), "candidate", name, d.between(1000, 60000), d.maybe(0.7, 40))
			}
			continue
		}
		due = min(due+d.IntN(2), d.years)
		d.row("buses.csv", bus, 11, kw, kvar, due)
		for k := range 2 + d.IntN(2) {
			line(name+strings.Repeat("+", k), parent, bus, 1, d.maybe(0.4, d.between(150, 700)), "candidate", "", d.between(1000, 30000), d.maybe(0.7, 40))
			parent = 1 + d.IntN(bus-1)
		}
	}
	return loadKW, lines
}

func (d dice) gridLimits(loadKW float64) {
	d.set(0.2, "import_max_kw", math.Round(loadKW*d.between(0.7, 1.1)))
	d.set(0.25, "export_max_kw", d.oneOf(0, 100))
	d.set(0.2, "grid_rating_kva", math.Round(loadKW*d.between(0.8, 1.3)))
	d.set(0.1, "grid_min_power_factor", d.between(0.8, 0.95))
	d.set(0.1, "grid_q_min_kvar", 0)
	d.set(0.1, "grid_q_max_kvar", math.Round(loadKW*0.3))
}

func (d dice) profiles(steps int) {
	d.row("profiles.csv", "day,days_per_year,scenario,probability,hour,load,solar,price,workload")
	negativePrices := d.chance(0.15)
	day := func(name string, days, scenario int, probability float64) {
		for t := range steps {
			price := d.between(0.03, 0.3)
			if negativePrices && d.chance(0.25) {
				price = -price / 2
			}
			sun := math.Round(100*math.Sin(math.Pi*float64(t)/float64(steps))*d.between(0.3, 1)) / 100
			d.row("profiles.csv", name, days, scenario, probability, 24/steps*t, d.between(0.4, 1.1), sun, price, d.between(0.6, 1))
		}
	}
	day("rare", 5, 1, 1)
	if d.chance(0.3) || d.tied {
		day("usual", 360, 1, 0.3)
		day("usual", 360, 2, 0.7)
	} else {
		day("usual", 360, 1, 1)
	}
}

func (d dice) generators(loadKW float64) (names []string) {
	d.row("generators.csv", "generator,bus,p_max_kw,p_min_kw,profile,curtailable,q_max_kvar,kvar_per_kw,cost_per_kwh,cost_per_kwh2,co2_kg_per_kwh,status,max_units,cost")
	if d.chance(0.6) {
		d.row("generators.csv", "PV", d.bus(), math.Round(loadKW*d.between(0.3, 2.5)), 0, "solar", d.maybe(0.2, "no"), d.maybe(0.3, 80), d.maybe(0.2, -0.2), "", "", "", "", "", "")
		names = append(names, "PV")
	}
	if d.chance(0.4) {
		d.row("generators.csv", "CHP", d.bus(), 150, d.maybe(0.4, 30), "", "", d.maybe(0.7, 70), "", d.between(0.05, 0.2), d.maybe(0.5, 0.0003), 0.5, "", "", "")
		names = append(names, "CHP")
	}
	if d.chance(0.35) {
		d.row("generators.csv", "New", d.bus(), 60, d.maybe(0.2, 10), d.maybe(0.7, "solar"), d.maybe(0.2, "no"), d.maybe(0.5, 30), d.maybe(0.2, -0.2),
			d.maybe(0.3, 0.05), d.maybe(0.2, 0.0005), d.maybe(0.2, 0.3), "candidate", 1+d.IntN(4), d.between(5000, 90000))
		names = append(names, "New")
	}
	return names
}

func (d dice) storage(loadKW float64) {
	d.row("storage.csv", "storage,bus,status,sizing,power_kw,energy_kwh,max_units,step_kw,step_kwh,q_max_kvar,charge_efficiency,discharge_efficiency,"+
		"soc_min,soc_start,soc_end_tolerance,max_cycles_per_day,wear_per_kwh,cost,cost_per_kw,cost_per_kwh,om_per_year,lifetime_years,power_lifetime_years,min_power_kw,series_r_ohm,charge_hours")
	for kind := range 1 + d.IntN(2) {
		power, status, sites := math.Round(loadKW*d.between(0.1, 0.5)), "candidate", fmt.Sprint(d.bus())
		if kind == 1 && d.chance(0.4) {
			status = "existing"
		} else if other := fmt.Sprint(d.bus()); other != sites {
			sites += " " + other
		}
		sizing, units, efficiency := d.oneOf("units", "continuous"), 1, d.oneOf(0.85, 0.95, 1)
		stepKW, stepKWh := d.maybe(0.2, 5), d.maybe(0.2, 10)
		if sizing == "units" {
			units, stepKW, stepKWh = 1+d.IntN(3), "", ""
		}
		d.row("storage.csv", fmt.Sprint("B", kind), sites, status, sizing, power, power*float64(2+d.IntN(7)), units, stepKW, stepKWh,
			d.maybe(0.4, math.Round(power/2)), efficiency, efficiency, d.maybe(0.4, 0.1), d.maybe(0.5, 0.5), d.maybe(0.3, 0.1), d.maybe(0.3, 0.7),
			d.maybe(0.3, 0.01), d.maybe(0.6, 4000), d.maybe(0.6, 80), d.between(30, 300), d.maybe(0.3, 200), d.maybe(0.8, d.oneOf(2, 10, 15)), d.maybe(0.2, 20),
			d.maybe(0.1, math.Round(power/3)), d.maybe(0.1, 4), d.maybe(0.1, "22-13"))
	}
}
