package hosting

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// File is where a Result is written.
const File = "hosting.csv"

// Collapse is the Rule of a limit at which the power flow ceases to have a solution.
const Collapse = "power_flow"

// Limit is a rule, at a place and a time.
type Limit struct {
	Rule string     // the setting or column that states it, or Collapse
	At   string     // the bus or the line; empty for the only substation and for Collapse
	Day  *study.Day // nil at nominal load
	Step int
	// Broken means that it is broken before anything is added.
	Broken bool
}

func (m *moment) describe(limit int) Limit {
	if limit == collapse {
		return Limit{Rule: Collapse, Day: m.day, Step: m.step, Broken: m.voltage == nil}
	}
	l := m.limits[limit]
	described := Limit{Rule: l.String(), Day: m.day, Step: m.step, Broken: m.isBroken(limit)}
	if l.OnVoltage() {
		described.At = m.c.Buses[m.Tree[l.At].Bus].Name
	} else if l.Rule == powerflow.Rating {
		described.At = m.c.Lines[m.Tree[l.At].Line].Name
	} else if len(m.c.Substations) > 1 {
		described.At = m.c.Buses[m.Tree[l.At].Bus].Name
	}
	return described
}

var ruleLabels = map[string]string{
	"": "no limit found", Collapse: "voltage collapse", "v_min_pu": "lowest voltage at bus ", "v_max_pu": "highest voltage at bus ",
	"rating_kva": "rating of line ", "grid_rating_kva": "substation's rating", "import_max_kw": "import limit", "export_max_kw": "export limit",
	"grid_q_min_kvar": "least reactive import", "grid_q_max_kvar": "most reactive import", "grid_min_power_factor": "power-factor limit",
}

// What names the limit and its place.
func (l Limit) What() string {
	label := ruleLabels[l.Rule]
	if l.At != "" && !strings.HasSuffix(label, " ") {
		label += " at bus "
	}
	return label + l.At
}

// When names the step; it is empty at nominal load.
func (l Limit) When() string {
	if l.Day == nil {
		return ""
	}
	day := "day " + l.Day.Name
	if l.Day.Probability < 1 {
		day += ", scenario " + l.Day.Scenario
	}
	return day + ", " + study.Clock(l.Day.Hour(l.Step))
}

func (l Limit) whatAndWhen() string {
	if l.Day == nil {
		return l.What()
	}
	return l.What() + " (" + l.When() + ")"
}

// InWords names the limit, where and when.
func (l Limit) InWords() string {
	if l.Broken {
		return l.whatAndWhen() + ", already broken"
	}
	return l.whatAndWhen()
}

// Figure writes the kW for people, never rounding them up.
func (c Capacity) Figure() string {
	switch {
	case math.IsInf(c.KW, 1):
		return "over " + study.Figure(c.CeilingKW)
	case c.KW >= 100:
		return study.Figure(math.Floor(c.KW))
	}
	return study.Figure(c.KW)
}

// InWords says what the figures cover, and what is broken to begin with.
func (r *Result) InWords() string {
	over := "at nominal load"
	if r.Year > 0 {
		over = fmt.Sprintf("in all %s of year %d", study.Count(r.Steps, "step", "steps"), r.Year)
	}
	text := "What each bus can take on its own, at unity power factor, by exact power flow " + over + "."
	var broken []string
	for _, l := range r.Broken {
		broken = append(broken, l.whatAndWhen())
	}
	if broken != nil {
		text += " Broken already: " + study.ListNames(broken, len(broken)) + ". A bus gets 0 where more would make a broken limit worse."
	}
	return text
}

// Rows returns a table for people, with its header.
func (r *Result) Rows() [][]string {
	rows := [][]string{{"Bus", "Generation, kW", "Limited by", "Load, kW", "Limited by"}}
	for _, b := range r.Buses {
		rows = append(rows, []string{b.Name, b.Generation.Figure(), b.Generation.InWords(), b.Load.Figure(), b.Load.InWords()})
	}
	return rows
}

// CSV returns hosting.csv: two rows for each bus.
func (r *Result) CSV() []byte {
	w := table.NewWriter("bus", "kind", "capacity_kw", "limit", "at", "already_broken", "year", "day", "scenario", "hour")
	row := func(bus, kind string, c Capacity) {
		var kw, broken, year, day, scenario, hour string
		if c.Rule != "" {
			kw = table.Rounded(c.KW, 1)
		}
		if c.Broken {
			broken = "yes"
		}
		if r.Year > 0 {
			year = strconv.Itoa(r.Year)
		}
		if c.Day != nil {
			day, scenario, hour = c.Day.Name, c.Day.Scenario, table.Rounded(c.Day.Hour(c.Step), 6)
		}
		w.Row(bus, kind, kw, c.Rule, c.At, cmp.Or(broken, "no"), year, day, scenario, hour)
	}
	for _, b := range r.Buses {
		row(b.Name, "generation", b.Generation)
		row(b.Name, "load", b.Load)
	}
	return w.Bytes()
}
