package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Substation is a bus at which the network meets the grid.
//
// Where there are several, or the grid can be out, an inner bus stands for the grid, and a link with no impedance leads
// from it to each. So all that the grid feeds is one tree in any case, and an outage of the grid is one of lines.
type Substation struct {
	Bus  int
	Link int // in Lines; -1 if the bus is the Root itself

	limits  GridLimits
	voltage float64
}

// GridLimits holds what a substation may carry. A limit that is not set is infinite.
type GridLimits struct{ GridRatingKVA, ImportMaxKW, ExportMaxKW, GridMinKvar, GridMaxKvar float64 }

// gridName is the grid's name in outages.csv.
const gridName = "grid"

// IsSubstation reports whether slack_bus lists a bus.
func (c *Case) IsSubstation(bus int) bool {
	return slices.ContainsFunc(c.Substations, func(s Substation) bool { return s.Bus == bus })
}

// Supplies reports a branch at which the grid's power enters a substation, and holds its voltage.
func (c *Case) Supplies(b Branch) bool {
	if b.Line < 0 {
		return b.Bus == c.Root && c.Root == c.Slack
	}
	return c.Lines[b.Line].Link
}

// LimitsAt returns the limits of the substation at a bus.
func (c *Case) LimitsAt(bus int) GridLimits {
	for _, s := range c.Substations {
		if s.Bus == bus && len(c.Substations) > 1 {
			if !c.LimitsReactivePower() { // as in a baseline
				s.limits.GridMinKvar, s.limits.GridMaxKvar = c.GridMinKvar, c.GridMaxKvar
			}
			return s.limits
		}
	}
	return c.GridLimits
}

// HasTapChanger reports whether the substation's voltage may move.
func (s *Settings) HasTapChanger() bool { return s.TapMin < s.TapMax }

// NearestTap returns the voltage nearest to this one at which the tap changer can stand.
func (s *Settings) NearestTap(voltage float64) float64 {
	if s.TapPositions == nil {
		return min(max(voltage, s.TapMin), s.TapMax)
	}
	return slices.MinFunc(s.TapPositions, func(a, b float64) int { return cmp.Compare(math.Abs(a-voltage), math.Abs(b-voltage)) })
}

// SupplyRange returns the voltages between which the grid holds a substation.
func (c *Case) SupplyRange(s Substation) (low, high float64) {
	if len(c.Substations) > 1 {
		return s.voltage, s.voltage
	}
	return c.TapMin, c.TapMax
}

func (r *reader) readSubstations(settings record) {
	c, cell := r.c, settings.text("slack_bus")
	names := strings.Fields(cell)
	if _, exact := r.busIndex[cell]; exact {
		names = []string{cell}
	}
	for _, name := range names {
		if bus, found := r.findBus(settings, "slack_bus", name); found && c.IsSubstation(bus) {
			settings.fail("slack_bus", fmt.Sprintf("bus %s is listed twice.", name), "List each substation once.")
		} else if found {
			c.Substations = append(c.Substations, Substation{Bus: bus, Link: -1})
		}
	}
	if c.Substations == nil {
		c.Substations = []Substation{{Link: -1}}
	}
	c.Slack, c.Root = c.Substations[0].Bus, c.Substations[0].Bus
	r.readGridLimits(settings, max(len(names), 1))
	r.readTapChanger(settings)
	if len(c.Substations) == 1 {
		return
	}
	for _, key := range []string{"tap_min_pu", "tap_max_pu", "substation_upgrade_cost"} {
		settings.require(settings.number(key) == 0, key, key+" is for one substation, and slack_bus lists several.", "Remove it, or study each substation's network as a case of its own.")
	}
	if c.ExportPriceShare != 1 || c.GridCO2PerKWh > 0 {
		settings.warn("slack_bus", "the substations are billed together, so what one exports offsets what another imports in the same step.",
			"If each has a meter of its own, study each one's network as a case of its own.")
	}
}

// readGridLimits gives each substation its own, and the settings their sum.
func (r *reader) readGridLimits(settings record, listed int) {
	c := r.c
	each := func(key string, unset float64, place func(*Substation) *float64) (sum float64) {
		values := settings.numbers(key)
		settings.require(len(values) <= 1 || len(values) == listed, key,
			fmt.Sprintf("%s has %d values, but there %s.", key, len(values), map[bool]string{true: "is 1 substation", false: fmt.Sprintf("are %d substations", listed)}[listed == 1]),
			"Give one value for all, or one for each bus of slack_bus in that order, with no spaces within a number.")
		if values == nil {
			values = []float64{unset}
		}
		for k := range c.Substations {
			value := values[min(k, len(values)-1)]
			*place(&c.Substations[k]), sum = value, sum+value
		}
		return sum
	}
	unlimited := math.Inf(1)
	c.GridLimits = GridLimits{
		GridRatingKVA: each("grid_rating_kva", unlimited, func(s *Substation) *float64 { return &s.limits.GridRatingKVA }),
		ImportMaxKW:   each("import_max_kw", unlimited, func(s *Substation) *float64 { return &s.limits.ImportMaxKW }),
		ExportMaxKW:   each("export_max_kw", unlimited, func(s *Substation) *float64 { return &s.limits.ExportMaxKW }),
		GridMinKvar:   each("grid_q_min_kvar", -unlimited, func(s *Substation) *float64 { return &s.limits.GridMinKvar }),
		GridMaxKvar:   each("grid_q_max_kvar", unlimited, func(s *Substation) *float64 { return &s.limits.GridMaxKvar }),
	}
	each("slack_voltage_pu", 1, func(s *Substation) *float64 { return &s.voltage })
	c.SlackVoltage = c.Substations[0].voltage
	settings.require(!slices.ContainsFunc(c.Substations, func(s Substation) bool { return s.limits.GridMinKvar > s.limits.GridMaxKvar }),
		"grid_q_min_kvar", "grid_q_min_kvar is above grid_q_max_kvar.", "Lower it.")
}

func (r *reader) readTapChanger(settings record) {
	c := r.c
	c.TapMin, c.TapMax = settings.numberOr("tap_min_pu", c.SlackVoltage), settings.numberOr("tap_max_pu", c.SlackVoltage)
	const remedy = "The tap changer rests at slack_voltage_pu: set that to a voltage within its range."
	settings.require(c.TapMin <= c.SlackVoltage, "tap_min_pu", "tap_min_pu is above slack_voltage_pu.", remedy)
	settings.require(c.TapMax >= c.SlackVoltage, "tap_max_pu", "tap_max_pu is below slack_voltage_pu.", remedy)
	step := settings.number("tap_step_pu")
	if step == 0 || c.TapMin > c.SlackVoltage || c.TapMax < c.SlackVoltage {
		return
	}
	const rounding = 1e-6
	for k := math.Ceil((c.TapMin-c.SlackVoltage)/step - rounding); k <= (c.TapMax-c.SlackVoltage)/step+rounding; k++ {
		c.TapPositions = append(c.TapPositions, c.SlackVoltage+k*step)
	}
	if c.TapMin, c.TapMax = c.TapPositions[0], slices.Max(c.TapPositions); !c.HasTapChanger() {
		c.TapPositions = nil
		settings.warn("tap_step_pu", "not one step fits between tap_min_pu and tap_max_pu, so the substation's voltage stays as it is.", "Widen their range, or use a smaller step.")
	}
}

// linkSubstations gives the grid a bus of its own, unless it has one.
func (c *Case) linkSubstations() {
	if c.Root != c.Slack {
		return
	}
	c.Root = len(c.Buses)
	c.Buses = append(c.Buses, Bus{Name: gridName, BaseKV: c.Buses[c.Slack].BaseKV, VMin: voltage.Min, VMax: voltage.Max, X: math.NaN(), Y: math.NaN(),
		Inner: true, loadSeries: noSeries, kvarSeries: noSeries})
	for k := range c.Substations {
		s, name := &c.Substations[k], gridName
		if len(c.Substations) > 1 {
			name += " " + c.Buses[s.Bus].Name
		}
		s.Link = len(c.Lines)
		c.Lines = append(c.Lines, Line{Name: name, From: c.Root, To: s.Bus, Tap: c.SlackVoltage / s.voltage, RatingKVA: math.Inf(1), Inner: true, Link: true, Replaces: -1})
	}
}

func (c *Case) substationNames() (names []string) {
	for _, s := range c.Substations {
		names = append(names, c.Buses[s.Bus].Name)
	}
	return names
}
