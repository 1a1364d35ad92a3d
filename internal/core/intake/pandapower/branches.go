package pandapower

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"gridwright/internal/core/table"
)

// branch is a line as the format has it: an ideal tap at the from end, and then ohms and siemens at that end's base.
type branch struct {
	name                  string
	from, to              *bus
	ohms                  complex128
	siemens, tap, kva, km float64
	open                  bool
}

func (c *converter) add(b branch) {
	if b.from == nil || b.to == nil {
		c.omit("what is out of service", b.name)
		return
	}
	unlessZero := func(v float64) string {
		if v <= 0 || v > 1e9 {
			return ""
		}
		return table.Converted(v)
	}
	status := "closed"
	if b.open {
		status = "open"
	}
	c.lines.Rows = append(c.lines.Rows, table.Row{Cells: []string{b.name, b.from.name, b.to.name, table.Converted(real(b.ohms)), table.Converted(imag(b.ohms)),
		table.Converted(1e6 * b.siemens), unlessZero(b.tap), unlessZero(b.kva), unlessZero(b.km), status}})
}

// switchAt is a switch between a bus and an element of some kind.
type switchAt struct {
	kind         string
	element, bus int
}

func (c *converter) readBranches() {
	isOpen := map[switchAt]bool{}
	for _, e := range c.frames["switch"] {
		if e.text("et") != "b" && !e.flag("closed", true) {
			isOpen[switchAt{e.text("et"), e.id("element"), e.id("bus")}] = true
		}
	}
	for _, e := range c.frames["line"] {
		c.addLine(e, isOpen[switchAt{"l", e.index, e.id("from_bus")}], isOpen[switchAt{"l", e.index, e.id("to_bus")}])
	}
	for _, e := range c.frames["trafo"] {
		c.addTransformer(e, isOpen[switchAt{"t", e.index, e.id("hv_bus")}] || isOpen[switchAt{"t", e.index, e.id("lv_bus")}])
	}
	for _, e := range c.frames["trafo3w"] {
		c.addThreeWindings(e, isOpen)
	}
	for _, e := range c.frames["impedance"] {
		b := branch{name: c.nameOf("impedance", e), from: c.busAt("impedance", e, "from_bus"), to: c.busAt("impedance", e, "to_bus"), open: !e.flag("in_service", true)}
		r, x := c.need("impedance", e, "rft_pu"), c.need("impedance", e, "xft_pu")
		if b.from != nil {
			b.ohms = complex(r, x) * complex(b.from.kv*b.from.kv/c.need("impedance", e, "sn_mva"), 0)
		}
		if e.number("rtf_pu", r) != r || e.number("xtf_pu", x) != x || e.number("gf_pu", 0) != 0 || e.number("bf_pu", 0) != 0 || e.number("gt_pu", 0) != 0 || e.number("bt_pu", 0) != 0 {
			c.omit("the shunts and the asymmetry of an impedance", b.name)
		}
		c.add(b)
	}
	for _, e := range c.frames["switch"] {
		if e.text("et") == "b" { // pandapower gives a switch's impedance twice as much resistance as reactance
			c.add(branch{name: c.nameOf("switch", e), from: c.busAt("switch", e, "bus"), to: c.busAt("switch", e, "element"),
				ohms: complex(2, 1) * complex(e.number("z_ohm", 0)/math.Sqrt(5), 0), open: !e.flag("closed", true)})
		}
	}
}

func (c *converter) addLine(e element, openAtFrom, openAtTo bool) {
	km, parallel, inService := c.need("line", e, "length_km"), e.number("parallel", 1), e.flag("in_service", true)
	b := branch{name: c.nameOf("line", e), from: c.busAt("line", e, "from_bus"), to: c.busAt("line", e, "to_bus"), km: km, open: openAtFrom || openAtTo || !inService,
		ohms:    complex(c.need("line", e, "r_ohm_per_km")*km/parallel, c.need("line", e, "x_ohm_per_km")*km/parallel),
		siemens: 2 * math.Pi * c.numbers.number("f_hz", 50) * e.number("c_nf_per_km", 0) * 1e-9 * km * parallel}
	if b.from != nil && e.number("max_i_ka", 0) < 1000 { // more stands for no limit
		b.kva = math.Sqrt(3) * b.from.kv * 1000 * e.number("max_i_ka", 0) * e.number("df", 1) * parallel
	}
	if e.number("g_us_per_km", 0) != 0 {
		c.omit("the conductance of a line", b.name)
	}
	// A line that is open at one end only is still charged from the other.
	live := b.from
	if openAtFrom || live == nil {
		live = b.to
	}
	if (openAtFrom || b.from == nil) != (openAtTo || b.to == nil) && inService && b.siemens != 0 {
		half := complex(0, b.siemens/2)
		live.shunt += 1000 * live.kv * live.kv * imag(half+1/(b.ohms+1/half))
	}
	c.add(b)
}

// tapped returns a winding's voltage over its rated one.
func (c *converter) tapped(e element, name, side string) float64 {
	ratio := 1.0
	for _, tap := range []string{"tap", "tap2"} {
		steps := e.number(tap+"_pos", 0) - e.number(tap+"_neutral", 0)
		_, hasType := e.values[tap+"_changer_type"]
		kind := e.text(tap + "_changer_type")
		switch {
		case e.text(tap+"_side") != side || e.values[tap+"_pos"] == nil:
		case kind == "Ideal" || e.flag(tap+"_phase_shifter", false): // it turns only the angle
		case hasType && kind == "":
			if steps != 0 {
				c.omit("a tap position with no tap_changer_type, which pandapower ignores too", name)
			}
		default:
			ratio *= cmplx.Abs(1 + cmplx.Rect(steps*e.number(tap+"_step_percent", 0)/100, e.number(tap+"_step_degree", 0)*math.Pi/180))
		}
	}
	if side == "hv" && (e.flag("tap_dependency_table", false) || e.flag("tap_dependent_impedance", false)) {
		c.omit("a table of a transformer's data by tap", name)
	}
	return ratio
}

// winding is a two-winding transformer's data, in kV, MVA and per unit.
type winding struct {
	highKV, lowKV, mva, r, z float64
}

// between refers the impedance to the low side, and the tap to the high side.
func (w winding) between(b branch) branch {
	if b.from == nil || b.to == nil {
		return b
	}
	low := w.lowKV / b.to.kv
	base := low * low * b.from.kv * b.from.kv / w.mva
	b.ohms, b.tap = complex(w.r*base, math.Copysign(math.Sqrt(max(w.z*w.z-w.r*w.r, 0)), w.z)*base), w.highKV/b.from.kv/low
	return b
}

// magnetise adds the magnetising current, which the format has as negative charging.
func (c *converter) magnetise(e element, w winding, units float64, b branch) branch {
	ironKW, kva := e.number("pfe_kw", 0)*units, 10*e.number("i0_percent", 0)*w.mva
	if ironKW != 0 && !b.open {
		c.omit("a transformer's iron losses", fmt.Sprintf("%s kW in %s", table.Converted(ironKW), b.name))
	}
	if b.from != nil && b.to != nil {
		kv := w.lowKV / b.to.kv * b.from.kv
		b.siemens = -math.Sqrt(max(kva*kva-ironKW*ironKW, 0)) / 1000 / (kv * kv)
	}
	return b
}

func (c *converter) addTransformer(e element, open bool) {
	need := func(column string) float64 { return c.need("trafo", e, column) }
	name, units := c.nameOf("trafo", e), e.number("parallel", 1)
	w := winding{need("vn_hv_kv") * c.tapped(e, name, "hv"), need("vn_lv_kv") * c.tapped(e, name, "lv"), need("sn_mva") * units, need("vkr_percent") / 100, need("vk_percent") / 100}
	b := branch{name: name, from: c.busAt("trafo", e, "hv_bus"), to: c.busAt("trafo", e, "lv_bus"), kva: 1000 * w.mva * e.number("df", 1), open: open || !e.flag("in_service", true)}
	c.add(c.magnetise(e, w, units, w.between(b)))
}

// addThreeWindings makes a star of three transformers about a new bus.
func (c *converter) addThreeWindings(e element, isOpen map[switchAt]bool) {
	need := func(column string) float64 { return c.need("trafo3w", e, column) }
	name, sides := c.nameOf("trafo3w", e), []string{"hv", "mv", "lv"}
	high := c.busAt("trafo3w", e, "hv_bus")
	if !e.flag("in_service", true) {
		c.omit("what is out of service", name)
		return
	}
	star := &bus{name: name + " star", kv: cmp.Or(high, &bus{kv: need("vn_hv_kv")}).kv, vMin: "0.5", vMax: "1.5"}
	c.buses = append(c.buses, star)
	// Each short-circuit voltage is between a side and the next, on the smaller of their ratings. These are on 1 MVA.
	var pairs [3]complex128
	for i, side := range sides {
		r, z := need("vkr_"+side+"_percent")/100, need("vk_"+side+"_percent")/100
		pairs[i] = complex(r, math.Sqrt(max(z*z-r*r, 0))) / complex(min(need("sn_"+side+"_mva"), need("sn_"+sides[(i+1)%3]+"_mva")), 0)
	}
	for i, side := range sides {
		arm, mva := (pairs[i]+pairs[(i+2)%3]-pairs[(i+1)%3])/2, need("sn_"+side+"_mva")
		if real(arm) < 0 {
			arm = complex(0, imag(arm))
			c.omit("the negative resistance of a transformer's star equivalent", name)
		}
		w := winding{need("vn_hv_kv"), need("vn_" + side + "_kv"), mva, real(arm) * mva, math.Copysign(cmplx.Abs(arm), imag(arm)) * mva}
		b := branch{name: name + " " + side, from: star, to: c.busAt("trafo3w", e, side+"_bus"), kva: 1000 * mva, open: isOpen[switchAt{"t3", e.index, e.id(side + "_bus")}]}
		ratio := c.tapped(e, name, side)
		if ratio != 1 && e.flag("tap_at_star_point", false) {
			c.omit("that a tap is at the star point; it is put at the terminal", name)
		}
		if i == 0 {
			b.from, b.to, w.highKV = high, star, w.highKV*ratio
			c.add(c.magnetise(e, w, 1, w.between(b)))
		} else {
			w.lowKV *= ratio
			c.add(w.between(b))
		}
	}
}
