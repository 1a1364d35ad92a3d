package pandapower

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gridwright/internal/core/table"
)

// power returns an element's kW and kvar, scaled, and with its phases summed.
func power(e element) (kw, kvar float64) {
	for _, phase := range []string{"", "_a", "_b", "_c"} {
		kw, kvar = kw+e.number("p"+phase+"_mw", 0), kvar+e.number("q"+phase+"_mvar", 0)
	}
	scale := 1000 * e.number("scaling", 1)
	return kw * scale, kvar * scale
}

func (c *converter) readLoads() {
	for _, frame := range []string{"load", "asymmetric_load"} {
		c.serving(frame, func(e element, at *bus) {
			kw, kvar := power(e)
			at.loadKW, at.loadKvar = at.loadKW+kw, at.loadKvar+kvar
			for column := range e.values {
				if strings.HasPrefix(column, "const_") && e.number(column, 0) != 0 {
					c.omit("how a load follows its voltage", "at bus "+at.name)
					break
				}
			}
			if frame != "load" {
				c.omit("the imbalance between phases", "at bus "+at.name)
			}
		})
	}
	c.serving("motor", func(e element, at *bus) {
		kw := 1000 * c.need("motor", e, "pn_mech_mw") / e.number("efficiency_percent", 100) * e.number("loading_percent", 100) * e.number("scaling", 1)
		at.loadKW, at.loadKvar = at.loadKW+kw, at.loadKvar+kw*math.Tan(math.Acos(e.number("cos_phi", 1)))
	})
	c.serving("shunt", func(e element, at *bus) {
		ratio := at.kv / cmp.Or(e.number("vn_kv", 0), at.kv)
		if at.shunt -= 1000 * e.number("q_mvar", 0) * e.number("step", 1) * ratio * ratio; e.number("p_mw", 0) != 0 {
			c.omit("the active power of a shunt", "at bus "+at.name)
		}
		if e.flag("step_dependency_table", false) {
			c.omit("a table of a shunt's data by step", "at bus "+at.name)
		}
	})
	for _, frame := range []string{"ward", "xward"} {
		c.serving(frame, func(e element, at *bus) {
			at.loadKW, at.loadKvar, at.shunt = at.loadKW+1000*e.number("ps_mw", 0), at.loadKvar+1000*e.number("qs_mvar", 0), at.shunt-1000*e.number("qz_mvar", 0)
			if e.number("pz_mw", 0) != 0 {
				c.omit("the active power of a shunt", "at bus "+at.name)
			}
			if frame == "xward" {
				c.omit("the voltage source of an extended ward", "at bus "+at.name)
			}
		})
	}
}

func typeOf(e element) string {
	switch kind := strings.ToLower(e.text("type")); {
	case strings.Contains(kind, "pv"), strings.Contains(kind, "solar"):
		return "solar"
	case kind == "wp", kind == "wt", strings.Contains(kind, "wind"):
		return "wind"
	case strings.Contains(kind, "hydro"):
		return "hydro"
	}
	return ""
}

// readGenerators gives sun and wind their ratings and a series. Others are held at their output, unless controllable.
func (c *converter) readGenerators() {
	costs := map[string]element{}
	for _, e := range c.frames["poly_cost"] {
		if costs[fmt.Sprint(e.text("et"), e.id("element"))] = e; e.text("et") != "gen" && e.text("et") != "sgen" {
			c.omit("a cost that is not a generator's", e.text("et")+" "+e.text("element"))
		}
	}
	for _, frame := range []string{"gen", "sgen", "asymmetric_sgen"} {
		c.serving(frame, func(e element, at *bus) {
			if e.flag("slack", false) {
				return
			}
			name, kind := c.nameOf(frame, e), typeOf(e)
			kw, kvar := power(e)
			cells := []string{"generator", name, "bus", at.name, "type", kind}
			set := func(column string, v float64) { cells = append(cells, column, table.Converted(min(max(v, -1e9), 1e9))) }
			isFree := e.flag("controllable", frame == "gen")
			switch {
			case kw < 0:
				at.loadKW, at.loadKvar = at.loadKW-kw, at.loadKvar-kvar
				return
			case kind == "solar" || kind == "wind":
				cells = append(cells, "profile", kind)
				set("p_max_kw", max(kw, 1000*e.number("p_mw", 0), 1000*e.number("max_p_mw", e.number("sn_mva", 0))))
				if e.number("scaling", 1) != 1 {
					c.omit("the scaling of sun and wind, whose output follows a series instead", name)
				}
			case isFree:
				set("p_max_kw", 1000*e.number("max_p_mw", kw/1000))
				set("p_min_kw", 1000*max(e.number("min_p_mw", 0), 0))
			default:
				cells = append(cells, "curtailable", "no")
				set("p_max_kw", kw)
			}
			switch {
			case isFree && e.values["max_q_mvar"] != nil:
				set("q_max_kvar", 1000*e.number("max_q_mvar", 0))
				set("q_min_kvar", 1000*e.number("min_q_mvar", 0))
			case kvar != 0 && kw != 0:
				set("kvar_per_kw", kvar/kw)
			case kvar != 0:
				set("q_max_kvar", kvar)
				set("q_min_kvar", kvar)
			}
			if cost, has := costs[fmt.Sprint(frame, e.index)]; has {
				set("cost_per_kwh", cost.number("cp1_eur_per_mw", 0)/1e3)
				set("cost_per_kwh2", cost.number("cp2_eur_per_mw2", 0)/1e6)
			} else if isFree {
				c.omit("a cost that the file does not give, so that the generator runs for free", name)
			}
			if frame == "gen" {
				c.omit("the voltage that a generator holds", name)
			}
			c.generators.Append(cells...)
		})
	}
}

func (c *converter) readStorage() {
	c.serving("storage", func(e element, at *bus) {
		name, kwh := c.nameOf("storage", e), 1000*e.number("max_e_mwh", 0)
		kw := 1000 * max(math.Abs(e.number("p_mw", 0)), e.number("max_p_mw", 0), -e.number("min_p_mw", 0), e.number("sn_mva", 0))
		if kw <= 0 || kwh <= 0 {
			c.omit("a battery with no power or no energy", name)
			return
		}
		c.storage.Append("storage", name, "bus", at.name, "power_kw", table.Converted(kw), "energy_kwh", table.Converted(kwh), "soc_min", table.Converted(1000*e.number("min_e_mwh", 0)/kwh))
	})
}
