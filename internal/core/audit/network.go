package audit

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
)

// Network runs the power flows of a case's steps.
type Network struct {
	c     *study.Case
	whole []study.Tree
	// watched tells by bus whether it has voltage limits to keep.
	watched []bool
	// Feeder gives by bus the line by which it is fed from the substation, or the line that that one replaces.
	Feeder []int
}

func newNetwork(c *study.Case) *Network {
	n := &Network{c, c.Trees(nil), make([]bool, len(c.Buses)), feeders(c)}
	for _, branch := range n.whole[0] {
		n.watched[branch.Bus] = !c.Buses[branch.Bus].Inner
	}
	return n
}

// Networks prepares a case's network as it stands in each year, from the first.
func Networks(c *study.Case, lines []plan.LineBuild) []*Network {
	networks := make([]*Network, c.Years)
	for y := range networks {
		networks[y] = newNetwork(plan.Network(c, lines, y+1))
	}
	return networks
}

// Step is the network's state in one step.
type Step struct {
	*powerflow.State
	Grid    powerflow.Draw
	Islands []Island
	Solved  bool // false if there is no power flow

	onGrid     study.Tree
	supplied   []study.Branch // the substations that the grid feeds
	gridSolved bool
	c          *study.Case
	watched    []bool
	day        *study.Day
	step       int
}

// Island is a part that an outage has cut off. Its Draw is what it lacks, which should be nothing.
type Island struct {
	study.Tree
	powerflow.Draw
	Dark bool // nothing in it draws or gives power
}

// Solve finds a step's flows, given what the assets inject.
func (n *Network) Solve(method powerflow.Method, day *study.Day, step int, injections []plan.Injection) *Step {
	c := n.c
	loads := make([]complex128, len(c.Buses))
	for bus := range loads {
		loads[bus] = complex(day.Load(&c.Buses[bus], step))
	}
	live := map[int]bool{}
	for _, in := range injections {
		if bus := in.Terminal(c); in.Kind != plan.Grid {
			loads[bus] -= complex(in.KW, in.Kvar)
			if in.Kind != plan.Shed && math.Abs(in.KW)+math.Abs(in.Kvar) > slackKW {
				live[bus] = true
			}
		}
	}
	trees := n.whole
	if linesOut := day.LinesOut(step); len(linesOut) > 0 {
		trees = c.Trees(linesOut)
	}
	s := &Step{State: powerflow.NewState(c), c: c, onGrid: trees[0], watched: n.watched, day: day, step: step}
	var err error
	s.Grid, err = method(c, trees[0], loads, plan.RootVoltage(c, injections), s.State)
	s.Solved, s.gridSolved = err == nil, err == nil
	for _, branch := range trees[0][:min(len(trees[0]), 1+len(c.Substations))] {
		if c.Supplies(branch) {
			s.supplied = append(s.supplied, branch)
		}
	}
	for _, tree := range trees[1:] {
		island := Island{Tree: tree, Dark: true}
		for _, branch := range tree {
			island.Dark = island.Dark && !live[branch.Bus] && cmplx.Abs(loads[branch.Bus]) <= slackKW
		}
		island.Draw, err = solveIsland(c, tree, func(voltage float64) (powerflow.Draw, error) { return method(c, tree, loads, voltage, s.State) }, s.State)
		s.Islands, s.Solved = append(s.Islands, island), s.Solved && err == nil
	}
	return s
}

// solveIsland finds the island's own voltage, which a dispatch does not state: among those that keep its buses
// within their limits, the one at which its losses come nearest to balancing it.
func solveIsland(c *study.Case, tree study.Tree, solveAt func(rootVoltage float64) (powerflow.Draw, error), state *powerflow.State) (powerflow.Draw, error) {
	// edge moves the root's voltage until the tightest bus stands at its limit.
	edge := func(room func(bus *study.Bus, voltage float64) float64, direction float64) (float64, powerflow.Draw, error) {
		voltage := c.Buses[tree[0].Bus].VMax
		for tries := 0; ; tries++ {
			draw, err := solveAt(voltage)
			least := math.Inf(1)
			for _, branch := range tree {
				least = min(least, room(&c.Buses[branch.Bus], state.Voltage[branch.Bus]))
			}
			if err != nil || math.Abs(least) < 1e-9 || tries == 50 {
				return voltage, draw, err
			}
			voltage += 0.9 * direction * least
		}
	}
	high, atHigh, err := edge(func(bus *study.Bus, v float64) float64 { return bus.VMax - v }, 1)
	if err != nil {
		return atHigh, err
	}
	low, atLow, err := edge(func(bus *study.Bus, v float64) float64 { return v - bus.VMin }, -1)
	if err != nil || low > high {
		return solveAt(high)
	}
	// Losses go with 1/V², so the imbalance is close to a straight line in that.
	share, spread := 0.5, atLow.Power-atHigh.Power
	if size := cmplx.Abs(spread); size > slackKW/4 {
		share = min(max(-real(atHigh.Power*cmplx.Conj(spread))/(size*size), 0), 1)
	}
	return solveAt(1 / math.Sqrt((1-share)/(high*high)+share/(low*low)))
}

// apparent is the rating that a flow needs: its size, or with polygon, the radius of the polygon that passes through it.
func apparent(c *study.Case, power complex128, polygon bool) float64 {
	size, angle := cmplx.Polar(power)
	if !polygon {
		return size
	}
	half := math.Pi / float64(c.PolygonSides)
	return size * math.Cos(math.Remainder(angle-half, 2*half)) / math.Cos(half)
}

// reading is how one limit stands: the value may be at most the limit, or for a floor at least.
type reading struct {
	rule, unit   string
	element      int // the bus or the line, where the rule has one
	value, limit float64
	floor        bool
	slack        float64
}

func (r reading) beyond() float64 {
	if r.floor {
		return r.limit - r.value
	}
	return r.value - r.limit
}

func (s *Step) subject(r reading) string {
	switch r.rule {
	case "v_min_pu", "v_max_pu":
		return "the voltage at bus " + s.c.Buses[r.element].Name
	case "rating_kva":
		return "the load on line " + s.c.Lines[r.element].Name
	}
	subject := cmp.Or(map[string]string{"grid_rating_kva": "the load on the substation", "import_max_kw": "import", "export_max_kw": "export"}[r.rule], "the substation's reactive power")
	if len(s.c.Substations) > 1 {
		subject += " at bus " + s.c.Buses[r.element].Name
	}
	return subject
}

// supply returns what a bus takes from the grid, and whether the grid holds its voltage.
func (s *Step) supply(bus int) (power complex128, held bool) {
	for _, branch := range s.supplied {
		if branch.Bus == bus && branch.Line < 0 {
			return s.Grid.Power, true
		} else if branch.Bus == bus {
			return s.Power[branch.Line], true
		}
	}
	return 0, false
}

func (s *Step) readings(polygon bool, visit func(reading)) {
	c := s.c
	for i := range c.Buses {
		if _, held := s.supply(i); !held && s.watched[i] {
			visit(reading{"v_min_pu", "p.u.", i, s.Voltage[i], c.Buses[i].VMin, true, slackVoltage})
			visit(reading{"v_max_pu", "p.u.", i, s.Voltage[i], c.Buses[i].VMax, false, slackVoltage})
		}
	}
	for i := range c.Lines {
		kva, rating := s.LoadKVA[i], c.Lines[i].RatingKVA
		if polygon && kva > rating/4 {
			kva = apparent(c, s.Power[i], true)
		}
		visit(reading{"rating_kva", "kVA", i, kva, rating, false, slackKW})
	}
	for _, branch := range s.supplied {
		bus, own := branch.Bus, c.LimitsAt(branch.Bus)
		power, _ := s.supply(bus)
		visit(reading{"grid_rating_kva", "kVA", bus, apparent(c, power, polygon), own.GridRatingKVA, false, slackKW})
		visit(reading{"import_max_kw", "kW", bus, real(power), own.ImportMaxKW, false, slackKW})
		visit(reading{"export_max_kw", "kW", bus, -real(power), own.ExportMaxKW, false, slackKW})
		visit(reading{"grid_q_min_kvar", "kvar", bus, imag(power), own.GridMinKvar, true, slackKW})
		visit(reading{"grid_q_max_kvar", "kvar", bus, imag(power), own.GridMaxKvar, false, slackKW})
		if c.MinPowerFactor > 0 {
			visit(reading{"grid_min_power_factor", "kvar", bus, math.Abs(imag(power)), c.MostKvarPerKW() * real(power), false, slackKW})
		}
	}
}

// unplannedLossKVA is how much an island's sources are trusted to make up of the losses that a linear plan ignores.
const unplannedLossKVA = 0.5

func (s *Step) check(polygon bool, found *Findings) {
	if !s.Solved {
		found.add("power_flow", 0, func() string { return "the network cannot carry the load at any voltage " + when(s.day, s.step) })
		return
	}
	s.readings(polygon, func(r reading) {
		if r.beyond() > r.slack {
			found.add(r.rule, r.beyond(), func() string {
				figure := study.Figure
				if r.unit == "p.u." {
					figure = func(v float64) string { return fmt.Sprintf("%.4f", v) }
				}
				return fmt.Sprintf("%s is %s %s, against a limit of %s, %s", s.subject(r), figure(r.value), r.unit, figure(r.limit), when(s.day, s.step))
			})
		}
	})
	slack := slackKW
	if !s.c.AC && !polygon {
		slack = unplannedLossKVA
	}
	for _, island := range s.Islands {
		if imbalance := cmplx.Abs(island.Power); imbalance > slack+0.005*island.LossKW {
			found.add("island_balance", imbalance, func() string {
				return fmt.Sprintf("the island around bus %s is %s kVA out of balance %s", s.c.Buses[island.Tree[0].Bus].Name, study.Figure(imbalance), when(s.day, s.step))
			})
		}
	}
}

// Energised reports whether a bus has a voltage.
func (s *Step) Energised(bus int) bool {
	for _, island := range s.Islands {
		for _, branch := range island.Tree {
			if branch.Bus == bus {
				return !island.Dark && s.watched[bus]
			}
		}
	}
	return s.Solved && s.watched[bus]
}

// squaredDeviation adds up (V - 1)² over the buses that the substation feeds.
func (s *Step) squaredDeviation() (total float64) {
	for _, branch := range s.onGrid[1:] {
		if s.watched[branch.Bus] && !s.c.Supplies(branch) {
			total += (s.Voltage[branch.Bus] - 1) * (s.Voltage[branch.Bus] - 1)
		}
	}
	return total
}

func (s *Step) widen(check *NetworkCheck) {
	if !s.Solved {
		return
	}
	for bus, v := range s.Voltage {
		if s.Energised(bus) {
			check.VMin, check.VMax = min(check.VMin, v), max(check.VMax, v)
		}
	}
	for i, kva := range s.LoadKVA {
		check.MaxLoading = max(check.MaxLoading, kva/s.c.Lines[i].RatingKVA)
	}
}

// Binding names the limits at which a step stands in the case's own model, and the lines among them.
func Binding(c *study.Case, day *study.Day, step int, injections []plan.Injection) (limits, lines []string) {
	s := newNetwork(c).Solve(ownMethod(c), day, step, injections)
	lines = []string{}
	s.readings(!c.AC, func(r reading) {
		if r.beyond() > -10*r.slack {
			limits = append(limits, fmt.Sprintf("%s within %s", s.subject(r), r.rule))
			if r.rule == "rating_kva" {
				lines = append(lines, c.Lines[r.element].Name)
			}
		}
	})
	if len(limits) == 0 {
		limits = []string{"the network within its limits"}
	}
	return limits, lines
}
