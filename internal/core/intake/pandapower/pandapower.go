package pandapower

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

type bus struct {
	name                    string
	kv                      float64
	loadKW, loadKvar, shunt float64
	vMin, vMax, x, y        string
}

type converter struct {
	*network
	file     string
	problems *table.Problems

	buses                      []*bus
	byID                       map[int]*bus // nil for a bus that is out of service
	lines, generators, storage *table.Table
	names                      map[string]bool
	// omitted lists the names of what has no place in the model, by what it is.
	omitted map[string][]string
}

// converted lists the tables that are read, and those that say nothing of the power flow.
var converted = strings.Fields("bus line trafo trafo3w switch impedance ext_grid gen sgen storage load motor shunt ward xward asymmetric_load asymmetric_sgen poly_cost bus_geodata line_geodata")

// Tables converts a network. It returns nil if the file cannot be read.
func Tables(file string, data []byte, problems *table.Problems) table.Files {
	text, ok := table.Decode(file, data, problems)
	if !ok {
		return nil
	}
	before := len(*problems)
	n, err := parse(text)
	if err == nil && slices.ContainsFunc(slices.Concat(n.frames["load"], n.frames["sgen"]), func(e element) bool { return e.values["p_kw"] != nil }) {
		err = fmt.Errorf("this network is from pandapower 1, which counts in kW")
	}
	if err != nil {
		problems.Add(table.Problem{File: file, Message: err.Error() + ".", Remedy: "Write it with to_json of pandapower 2 or later."})
		return nil
	}
	c := &converter{network: n, file: file, problems: problems, byID: map[int]*bus{}, names: map[string]bool{}, omitted: map[string][]string{},
		lines:      &table.Table{Columns: []string{"line", "from", "to", "r_ohm", "x_ohm", "b_us", "tap", "rating_kva", "length_km", "status"}},
		generators: &table.Table{Columns: []string{"generator", "bus"}}, storage: &table.Table{Columns: []string{"storage", "bus"}}}
	c.readBuses()
	settings := c.readSubstations()
	c.readBranches()
	c.readLoads()
	c.readGenerators()
	c.readStorage()
	for _, name := range slices.Sorted(maps.Keys(n.frames)) {
		if rows := n.frames[name]; len(rows) > 0 && !slices.Contains(converted, name) {
			c.omit("its table "+name, study.Count(len(rows), "row", "rows"))
		}
	}
	for _, what := range slices.Sorted(maps.Keys(c.omitted)) {
		problems.Add(table.Problem{File: file, Warning: true, Remedy: "If it matters, import the network and add its effect to the tables.",
			Message: fmt.Sprintf("left out: %s (%s).", what, study.ListNames(c.omitted[what], 6))})
	}
	if (*problems)[before:].Blocking() {
		return nil
	}
	return table.Files{"buses.csv": c.busTable(), "lines.csv": c.lines.Bytes(), "generators.csv": c.generators.Bytes(), "storage.csv": c.storage.Bytes(), "settings.csv": settings}
}

func (c *converter) omit(what, name string) { c.omitted[what] = append(c.omitted[what], name) }

func (c *converter) fail(format string, arguments ...any) {
	if len(*c.problems) < 50 || !c.problems.Blocking() {
		c.problems.Add(table.Problem{File: c.file, Message: fmt.Sprintf(format, arguments...), Remedy: "Mend the network in pandapower, until runpp solves it."})
	}
}

// need returns a number that an element must have.
func (c *converter) need(frame string, e element, column string) float64 {
	v := e.number(column, math.NaN())
	if math.IsNaN(v) {
		c.fail("%s %d has no %s.", frame, e.index, column)
		return 1
	}
	return v
}

// nameOf gives a line or a generator a name that no other has.
func (c *converter) nameOf(frame string, e element) string {
	name := cmp.Or(strings.TrimSpace(e.text("name")), fmt.Sprintf("%s %d", frame, e.index))
	for c.names[name] {
		name += fmt.Sprintf(" (%s %d)", frame, e.index)
	}
	c.names[name] = true
	return name
}

// busAt returns nil if the bus is out of service.
func (c *converter) busAt(frame string, e element, column string) *bus {
	b, exists := c.byID[e.id(column)]
	if !exists {
		c.fail("%s %d stands at bus %s, which the network does not have.", frame, e.index, e.text(column))
	}
	return b
}

// serving goes through the elements of a table that are in service at a bus that is.
func (c *converter) serving(frame string, visit func(e element, at *bus)) {
	for _, e := range c.frames[frame] {
		if at := c.busAt(frame, e, "bus"); at != nil && e.flag("in_service", true) {
			visit(e, at)
		} else {
			c.omit("what is out of service", cmp.Or(e.text("name"), fmt.Sprintf("%s %d", frame, e.index)))
		}
	}
}

// readBuses takes the buses' names if each has its own, and otherwise their numbers.
func (c *converter) readBuses() {
	names, places := map[string]bool{}, map[int]element{}
	for _, e := range c.frames["bus"] {
		names[table.Key(e.text("name"))] = true
	}
	for _, e := range c.frames["bus_geodata"] {
		places[e.index] = e
	}
	for _, e := range c.frames["bus"] {
		b := &bus{name: fmt.Sprint(e.index), kv: c.need("bus", e, "vn_kv"), x: places[e.index].text("x"), y: places[e.index].text("y")}
		if len(names) == len(c.frames["bus"]) && !names[""] {
			b.name = strings.TrimSpace(e.text("name"))
		}
		if !e.flag("in_service", true) {
			c.byID[e.index] = nil
			c.omit("what is out of service", "bus "+b.name)
			continue
		}
		if low, high := e.number("min_vm_pu", 0), e.number("max_vm_pu", 2); low < high { // else a held voltage, not a range
			b.vMin, b.vMax = voltageLimit(low), voltageLimit(high)
		}
		var point struct{ Coordinates []float64 }
		if json.Unmarshal([]byte(e.text("geo")), &point) == nil && len(point.Coordinates) >= 2 {
			b.x, b.y = table.Converted(point.Coordinates[0]), table.Converted(point.Coordinates[1])
		}
		c.buses, c.byID[e.index] = append(c.buses, b), b
	}
}

// voltageLimit is empty for the 0 and 2 that pandapower writes for none.
func voltageLimit(pu float64) string {
	if pu < 0.5 || pu > 1.5 {
		return ""
	}
	return table.Converted(pu)
}

func (c *converter) busTable() []byte {
	w := table.NewWriter("bus", "base_kv", "load_kw", "load_kvar", "shunt_kvar", "v_min_pu", "v_max_pu", "x", "y")
	for _, b := range c.buses {
		w.Row(b.name, table.Converted(b.kv), table.Converted(b.loadKW), table.Converted(b.loadKvar), table.Converted(b.shunt), b.vMin, b.vMax, b.x, b.y)
	}
	return w.Bytes()
}

func (c *converter) readSubstations() []byte {
	var at []*bus
	var names, voltages []string
	add := func(e element, b *bus) {
		if !slices.Contains(at, b) {
			at, voltages = append(at, b), append(voltages, table.Converted(e.number("vm_pu", 1)))
		}
		if e.values["max_p_mw"] != nil || e.values["max_q_mvar"] != nil {
			c.omit("the power limits of a substation, for which there are settings", "at bus "+b.name)
		}
	}
	c.serving("ext_grid", add)
	for _, e := range c.frames["gen"] {
		if b := c.byID[e.id("bus")]; b != nil && e.flag("slack", false) && e.flag("in_service", true) {
			add(e, b)
		}
	}
	for _, b := range at {
		if len(at) > 1 { // the setting has spaces between the names
			b.name = strings.Join(strings.Fields(b.name), "_")
		}
		names = append(names, b.name)
	}
	if at == nil {
		c.fail("no external grid is in service.")
	}
	w := table.NewWriter("key", "value")
	w.Row("slack_bus", strings.Join(names, " "))
	w.Row("slack_voltage_pu", strings.Join(voltages, " "))
	return w.Bytes()
}
