// Package matpower reads MATPOWER case files (format version 2) as data, and writes them as a case's tables.
//
// Many feeders are given in ohms and kW, and end with statements that convert them. Those are worked out by a small
// calculator that knows arithmetic and indexing. Anything else in the file is refused, never run or skipped.
package matpower

import (
	"fmt"
	"math"

	"gridwright/internal/core/table"
)

// The columns of MATPOWER's matrices, counted from 0.
const (
	busNumber, busType, busP, busQ, busG, busB, busVoltage, busBaseKV, busVMax, busVMin    = 0, 1, 2, 3, 4, 5, 7, 9, 11, 12
	branchFrom, branchTo, branchR, branchX, branchB, branchRating, branchTap, branchStatus = 0, 1, 2, 3, 4, 5, 8, 10
	genBus, genQMax, genQMin, genVoltage, genStatus, genPMax, genPMin                      = 0, 3, 4, 5, 7, 8, 9
	costModel, costCount, costFirst                                                        = 0, 3, 4

	slackType, isolatedType, polynomialCost = 3, 4, 2
)

type converter struct {
	file                         string
	problems                     *table.Problems
	baseMVA                      float64
	buses, branches, gens, costs matrix
	baseKV                       map[float64]float64 // by bus number, for the buses in service
	slack                        []float64
}

// Tables converts a case file. It returns nil if the file cannot be read.
func Tables(file string, data []byte, problems *table.Problems) table.Files {
	source, ok := table.Text(file, data, problems)
	if !ok {
		return nil
	}
	p := &parser{tokens: scan(source), values: map[string]matrix{"pi": scalar(math.Pi), "Inf": scalar(math.Inf(1)), "inf": scalar(math.Inf(1))}}
	if p.file(); p.fault != nil {
		problems.Add(table.Problem{File: file, Row: p.fault.line, Message: p.fault.message + ".",
			Remedy: "The file is read as data and never run. Load it in MATPOWER, and write it out plainly with savecase."})
		return nil
	}
	c := &converter{file: file, problems: problems, buses: p.values["mpc.bus"], branches: p.values["mpc.branch"],
		gens: p.values["mpc.gen"], costs: p.values["mpc.gencost"], baseKV: map[float64]float64{}}
	base := p.values["mpc.baseMVA"]
	wideEnough := func(m matrix, last int) bool { return len(m) == 0 || len(m[0]) > last }
	if !base.isScalar() || !(base[0][0] > 0) || len(c.buses) == 0 || c.branches == nil ||
		!wideEnough(c.buses, busVMin) || !wideEnough(c.branches, branchStatus) || !wideEnough(c.gens, genPMin) {
		problems.Add(table.Problem{File: file, Message: "mpc.baseMVA, mpc.bus or mpc.branch is missing, or a matrix has too few columns.",
			Remedy: "Save the case in MATPOWER's format, version 2."})
		return nil
	}
	c.baseMVA = base[0][0]
	buses := c.busTable()
	if c.slack == nil {
		return nil
	}
	return table.Files{"buses.csv": buses, "lines.csv": c.lineTable(), "generators.csv": c.generatorTable(), "settings.csv": c.settingTable()}
}

func (c *converter) warn(remedy, format string, arguments ...any) {
	c.problems.Add(table.Problem{File: c.file, Warning: true, Message: fmt.Sprintf(format, arguments...), Remedy: remedy})
}

// figure drops the last digits, which converting units back and forth leaves wrong.
func figure(v float64) string { return fmt.Sprintf("%.12g", v) }

func (c *converter) busTable() []byte {
	w := table.NewWriter("bus", "base_kv", "load_kw", "load_kvar", "shunt_kvar", "v_min_pu", "v_max_pu")
	slacks, withoutVoltage := 0, 0
	for _, b := range c.buses {
		name, kv := figure(b[busNumber]), b[busBaseKV]
		if b[busType] == isolatedType {
			c.warn("Change its type if it is in service.", "bus %s is isolated (type 4), so it is left out, with its branches.", name)
			continue
		}
		if kv == 0 {
			kv, withoutVoltage = 1, withoutVoltage+1
		}
		if b[busG] != 0 {
			c.warn("Add it to the bus's load if it matters.", "the shunt conductance of bus %s has no place in the model, so it is left out.", name)
		}
		if b[busType] == slackType {
			c.slack, slacks = b, slacks+1
		}
		limits := []string{figure(b[busVMin]), figure(b[busVMax])}
		if b[busVMin] == b[busVMax] { // a held voltage, not a range
			limits = []string{"", ""}
		}
		c.baseKV[b[busNumber]] = kv
		w.Row(append([]string{name, figure(kv), figure(1000 * b[busP]), figure(1000 * b[busQ]), figure(1000 * b[busB])}, limits...)...)
	}
	if withoutVoltage > 0 {
		c.warn("Per-unit results are not affected.", "%d buses have no base voltage, so 1 kV is assumed.", withoutVoltage)
	}
	if slacks != 1 {
		c.slack = nil
		c.problems.Add(table.Problem{File: c.file, Message: fmt.Sprintf("the network has %d reference buses (type 3), and this version needs exactly one.", slacks),
			Remedy: "Keep one substation and its feeder in the file."})
	}
	return w.Bytes()
}

func (c *converter) isolated(number float64) bool {
	for _, b := range c.buses {
		if b[busNumber] == number {
			return b[busType] == isolatedType
		}
	}
	return false
}

func (c *converter) lineTable() []byte {
	w := table.NewWriter("line", "from", "to", "r_ohm", "x_ohm", "b_us", "tap", "rating_kva", "status")
	parallel := map[string]int{}
	for _, b := range c.branches {
		if c.isolated(b[branchFrom]) || c.isolated(b[branchTo]) {
			continue
		}
		from, to := figure(b[branchFrom]), figure(b[branchTo])
		name := "L" + from + "-" + to
		if parallel[name]++; parallel[name] > 1 {
			name += fmt.Sprintf("_%d", parallel[name])
		}
		kv := max(c.baseKV[b[branchFrom]], 1e-3) // an unknown bus is reported when the tables are read
		baseOhm, status := kv*kv/c.baseMVA, "closed"
		if b[branchStatus] == 0 {
			status = "open"
		}
		w.Row(name, from, to, figure(b[branchR]*baseOhm), figure(b[branchX]*baseOhm), figure(1e6*b[branchB]/baseOhm),
			unlessUnset(b[branchTap]), unlessUnset(1000*b[branchRating]), status)
	}
	return w.Bytes()
}

// unlessUnset leaves a cell empty where MATPOWER writes 0 or Inf for "none".
func unlessUnset(v float64) string {
	if v == 0 || math.IsInf(v, 1) {
		return ""
	}
	return figure(v)
}

func (c *converter) generatorTable() []byte {
	w := table.NewWriter("generator", "bus", "p_max_kw", "p_min_kw", "q_max_kvar", "q_min_kvar", "cost_per_kwh", "cost_per_kwh2")
	kilo := func(mega float64) string { return figure(min(max(1000*mega, -1e9), 1e9)) }
	for i, g := range c.gens {
		if g[genStatus] <= 0 || g[genBus] == c.slack[busNumber] || c.isolated(g[genBus]) {
			continue
		}
		linear, quadratic := c.cost(i)
		w.Row(fmt.Sprintf("G%d", i+1), figure(g[genBus]), kilo(g[genPMax]), kilo(g[genPMin]), kilo(g[genQMax]), kilo(g[genQMin]), figure(linear/1e3), figure(quadratic/1e6))
	}
	return w.Bytes()
}

// cost returns a generator's cost per MWh and per MW²h. A constant term changes no decision.
func (c *converter) cost(gen int) (linear, quadratic float64) {
	if gen >= len(c.costs) || len(c.costs[gen]) <= costCount {
		return 0, 0
	}
	row := c.costs[gen]
	if count := row[costCount]; row[costModel] != polynomialCost || !(count >= 0 && count <= 3) || len(row) < costFirst+int(count) {
		c.warn("Give it a polynomial of degree 2 at most.", "the cost of generator %d has no place in the model, so it is left out.", gen+1)
		return 0, 0
	}
	coefficients := append([]float64{0, 0, 0}, row[costFirst:costFirst+int(row[costCount])]...)
	return coefficients[len(coefficients)-2], coefficients[len(coefficients)-3]
}

func (c *converter) settingTable() []byte {
	voltage := c.slack[busVoltage]
	for _, g := range c.gens {
		if g[genBus] == c.slack[busNumber] && g[genStatus] > 0 {
			voltage = g[genVoltage]
		}
	}
	w := table.NewWriter("key", "value")
	w.Row("slack_bus", figure(c.slack[busNumber]))
	w.Row("slack_voltage_pu", figure(voltage))
	return w.Bytes()
}
