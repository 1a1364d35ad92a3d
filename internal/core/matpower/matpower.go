// Package matpower reads MATPOWER case files (format version 2) as data, and writes them as a case's tables.
//
// Many feeders are given in ohms and kW, and end with statements that convert them. Those are worked out by a small
// calculator that knows arithmetic and indexing. Anything else in the file is refused, never run or skipped.
package matpower

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// The columns of MATPOWER's matrices, counted from 0.
const (
	busNumber, busType, busP, busQ, busG, busB, busVoltage, busBaseKV, busVMax, busVMin    = 0, 1, 2, 3, 4, 5, 7, 9, 11, 12
	branchFrom, branchTo, branchR, branchX, branchB, branchRating, branchTap, branchStatus = 0, 1, 2, 3, 4, 5, 8, 10
	genBus, genQMax, genQMin, genVoltage, genStatus, genPMax, genPMin                      = 0, 3, 4, 5, 7, 8, 9
	costModel, costCount, costFirst                                                        = 0, 3, 4

	branchShift = 9

	heldType, slackType, isolatedType, polynomialCost = 2, 3, 4, 2
)

type converter struct {
	file                         string
	problems                     *table.Problems
	baseMVA                      float64
	buses, branches, gens, costs matrix
	baseKV                       map[float64]float64 // by bus number, for the buses in service
	slacks                       matrix
	isolated                     map[float64]bool
	omitted                      map[string][]string // the names of what has no place in the model, by what it is
	isGrid                       bool
}

// Tables converts a feeder, in which the generator at a reference bus stands for the grid.
// It returns nil if the file cannot be read.
func Tables(file string, data []byte, problems *table.Problems) table.Files {
	return convert(file, data, false, problems)
}

// GridTables converts a transmission grid, in which that generator is one like the others.
func GridTables(file string, data []byte, problems *table.Problems) table.Files {
	return convert(file, data, true, problems)
}

func convert(file string, data []byte, isGrid bool, problems *table.Problems) table.Files {
	const mostBytes = 100 << 20
	if len(data) > mostBytes {
		problems.Add(table.Problem{File: file, Message: fmt.Sprintf("a MATPOWER file may have %d MB.", mostBytes>>20), Remedy: "Keep only the part of the network that is studied."})
		return nil
	}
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
	for name, value := range maps.Clone(p.values) { // the case may have another name, or, as in version 1, none
		field := name[strings.LastIndex(name, ".")+1:]
		if slices.Contains([]string{"baseMVA", "bus", "branch", "gen", "gencost"}, field) && p.values["mpc."+field] == nil && strings.HasPrefix(name, p.result) {
			p.values["mpc."+field] = value
		}
	}
	c := &converter{file: file, problems: problems, buses: p.values["mpc.bus"], branches: p.values["mpc.branch"],
		gens: p.values["mpc.gen"], costs: p.values["mpc.gencost"], baseKV: map[float64]float64{}, isolated: map[float64]bool{}, omitted: map[string][]string{}, isGrid: isGrid}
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
	if c.slacks == nil {
		problems.Add(table.Problem{File: file, Message: "the network has no reference bus.", Remedy: "Give the substation's bus the type 3."})
		return nil
	}
	files := table.Files{"buses.csv": buses, "lines.csv": c.lineTable(), "generators.csv": c.generatorTable(), "settings.csv": c.settingTable()}
	c.listOmissions(p.values)
	return files
}

func (c *converter) warn(remedy, format string, arguments ...any) {
	c.problems.Add(table.Problem{File: c.file, Warning: true, Message: fmt.Sprintf(format, arguments...), Remedy: remedy})
}

// figure drops the last digits, which converting units back and forth leaves wrong.
func figure(v float64) string { return fmt.Sprintf("%.12g", v) }

func (c *converter) busTable() []byte {
	w := table.NewWriter("bus", "base_kv", "load_kw", "load_kvar", "shunt_kvar", "v_min_pu", "v_max_pu")
	withoutVoltage := 0
	for _, b := range c.buses {
		name, kv := figure(b[busNumber]), b[busBaseKV]
		if b[busType] == isolatedType {
			c.isolated[b[busNumber]] = true
			c.omit("isolated buses, with all that stands at them", name)
			continue
		}
		if kv == 0 {
			kv, withoutVoltage = 1, withoutVoltage+1
		}
		if b[busG] != 0 {
			c.omit("the active power of a shunt", "at bus "+name)
		}
		if b[busType] == slackType {
			c.slacks = append(c.slacks, b)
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
	return w.Bytes()
}

func (c *converter) lineTable() []byte {
	w := table.NewWriter("line", "from", "to", "r_ohm", "x_ohm", "b_us", "tap", "rating_kva", "status")
	parallel := map[string]int{}
	for _, b := range c.branches {
		if c.isolated[b[branchFrom]] || c.isolated[b[branchTo]] {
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
		if b[branchShift] != 0 {
			c.omit("a phase shift, which changes no flow in a radial network", name)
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
	held := map[float64]bool{}
	for _, b := range c.buses {
		held[b[busNumber]] = b[busType] == heldType
	}
	if len(c.costs) > len(c.gens) {
		c.omit("the costs of reactive power", "in mpc.gencost")
	}
	for i, g := range c.gens {
		name := fmt.Sprintf("G%d", i+1)
		switch {
		case g[genStatus] <= 0:
			c.omit("generators that are out of service", name)
			continue
		case c.isSubstation(g[genBus]) && !c.isGrid, c.isolated[g[genBus]]:
			continue
		case g[genPMin] < 0:
			c.omit("the power that a generator may draw", name)
		}
		if held[g[genBus]] && !c.isGrid {
			c.omit("the voltage that a generator holds", name)
		}
		linear, quadratic := c.cost(i)
		w.Row(name, figure(g[genBus]), kilo(max(g[genPMax], 0)), kilo(max(g[genPMin], 0)), kilo(g[genQMax]), kilo(g[genQMin]), figure(linear/1e3), figure(quadratic/1e6))
	}
	return w.Bytes()
}

// cost returns a generator's cost per MWh and per MW²h. A constant term changes no decision.
func (c *converter) cost(gen int) (linear, quadratic float64) {
	if gen >= len(c.costs) || len(c.costs[gen]) <= costCount {
		c.omit("a cost that the file does not give, so that the generator runs for free", fmt.Sprintf("G%d", gen+1))
		return 0, 0
	}
	row := c.costs[gen]
	if points := int(min(row[costCount], 1e6)); row[costModel] != polynomialCost && points >= 2 && len(row) >= costFirst+2*points {
		first, last := row[costFirst:], row[costFirst+2*points-2:]
		if points > 2 {
			c.omit("the bends of a piecewise cost, which is taken as one straight line", fmt.Sprintf("G%d", gen+1))
		}
		return (last[1] - first[1]) / (last[0] - first[0]), 0
	}
	if count := row[costCount]; row[costModel] != polynomialCost || !(count >= 0 && count <= 3) || len(row) < costFirst+int(count) {
		c.omit("a cost of a degree above 2", fmt.Sprintf("G%d", gen+1))
		return 0, 0
	}
	coefficients := append([]float64{0, 0, 0}, row[costFirst:costFirst+int(row[costCount])]...)
	return coefficients[len(coefficients)-2], coefficients[len(coefficients)-3]
}

func (c *converter) isSubstation(bus float64) bool {
	return slices.ContainsFunc(c.slacks, func(b []float64) bool { return b[busNumber] == bus })
}

func (c *converter) settingTable() []byte {
	var names, voltages []string
	for _, slack := range c.slacks {
		voltage := slack[busVoltage]
		for _, g := range c.gens {
			if g[genBus] == slack[busNumber] && g[genStatus] > 0 {
				voltage = g[genVoltage]
			}
		}
		names, voltages = append(names, figure(slack[busNumber])), append(voltages, figure(voltage))
	}
	w := table.NewWriter("key", "value")
	w.Row("slack_bus", strings.Join(names, " "))
	w.Row("slack_voltage_pu", strings.Join(voltages, " "))
	return w.Bytes()
}

func (c *converter) omit(what, name string) { c.omitted[what] = append(c.omitted[what], name) }

// listOmissions also names the matrices that are not read, other than those that say nothing of the network.
func (c *converter) listOmissions(values map[string]matrix) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if field, isField := strings.CutPrefix(name, "mpc."); isField && len(values[name]) > 0 && !slices.Contains([]string{"baseMVA", "bus", "branch", "gen", "gencost", "areas", "version"}, field) {
			c.omit("other matrices", name)
		}
	}
	for _, what := range slices.Sorted(maps.Keys(c.omitted)) {
		c.warn("If it matters, import the network and add its effect to the tables.", "left out: %s (%s).", what, study.ListNames(c.omitted[what], 6))
	}
}
