package feeder

import (
	"slices"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
)

// aim is what a day's program minimises.
type aim int

const (
	leastCost           aim = iota
	leastBreach             // limits may give way, and the sum of that is minimised
	leastCostNearly         // limits may give way by breachTolerance, for a capacity on the very edge of them
	leastBreachThenCost     // limits may give way at a price above all others, for a plan that must be run regardless
)

// breachTolerance, in kW or the like, is how far a day may break a limit and still count as keeping it.
const breachTolerance = 1e-3

// shape says which program to build for a day.
type shape struct {
	aim aim
	// whole brings every site and every bus's shedding in, with binaries for the switches.
	whole bool
	// positions fixes switches; see switches.go.
	positions map[toggle]bool
	// local holds the rows that are true only near the flow at which they were taken.
	local []*limitRow
	// meters holds, by step, the local row that measures import against the dispatch plan.
	meters []*limitRow
}

// The kinds of group by which a basis carries over.
const (
	groupParameters uint8 = iota
	groupGrid
	groupGenerator
	groupDataCentres
	groupBattery
	groupExclusive
	groupBackup
	groupShed
	groupAllowance
	groupIslands
	groupFacet
	groupFirstRow
	groupRow
	groupImbalance
	groupMeter
	groupPeak
	groupVoltageTerm
	groupForming
)

// program is one day written into a model.
type program struct {
	*Operator
	shape
	formulated
	m      *lp.Model
	weight float64 // of the day's cost in the objective: 1, or 0 where only breaches count

	capacity     []lp.Expr
	injections   [][]injection // by step; the grid's comes first
	exchanges    []exchange
	trade        lp.Expr      // the costs that depend on the flows, which the true ones may correct
	metered      []lp.Expr    // by step: the import that is set against the dispatch plan
	forecastRows []lp.Row     // by step of the day
	deviations   []lp.Var     // by step; see voltage.go
	batteries    [][]*battery // by scenario
	backupRows   []lp.Row
	formingRows  []formingRow
	binaries     map[toggle]lp.Var
	rootV        [][]lp.Expr // by step, then circuit

	allowanceRow    lp.Row // -1 if there is none
	rows, meterRows []placedRow
	corrections     int                  // of the meters
	tuned           map[tunedKey]float64 // reactive power, from the last round
	tunedInVain     []int                // by step: the rounds in which tuning left its loss misjudged
	scratch         []lp.Term
	breaches        map[breachKey]lp.Var
}

// injection is an asset's power into its bus.
type injection struct {
	plan.Asset
	bus                 int
	kw, kvar, energyKWh lp.Expr
}

// build writes the day into a model, given its capacity as expressions. Sites and generators that have none are left out.
func (o *Operator) build(m *lp.Model, s shape, capacity []lp.Expr) *program {
	active := func(i int) bool { return len(capacity[i].Terms) > 0 || capacity[i].Constant > 0 }
	p := &program{Operator: o, shape: s, m: m, weight: 1, capacity: capacity, injections: make([][]injection, o.steps),
		batteries: make([][]*battery, len(o.day.Days)),
		binaries:  map[toggle]lp.Var{}, breaches: map[breachKey]lp.Var{}, tuned: map[tunedKey]float64{}, tunedInVain: make([]int, o.steps)}
	p.local = slices.Clip(p.local) // outcomes share it
	if s.aim == leastBreach {
		p.weight = 0
	}
	p.addGrid()
	m.Pay(lp.Constant(o.fixedCost), p.weight)
	for i := range o.c.Generators {
		if active(unitsAt(o.c, i)) {
			p.addGenerator(i)
		}
	}
	p.addDataCentres()
	for site := range o.c.Storage {
		for scenario := 0; scenario < len(o.day.Days) && active(2*site); scenario++ {
			p.addBattery(site, scenario)
		}
	}
	p.shareBackup()
	p.addForming()
	p.addShedding()
	p.addImbalance()
	p.addPeak()
	p.addVoltageTerm()
	m.Pay(p.trade, p.weight)
	p.addNetwork()
	return p
}

// buildAlone writes the day into a model of its own, with the capacity as parameters.
func (o *Operator) buildAlone(s shape, capacity Capacity) *program {
	m := lp.NewModelLike(o.feeder.lastModel)
	o.feeder.lastModel = m
	parameters := make([]lp.Expr, len(capacity))
	for i, value := range capacity {
		switch generator := i - unitsAt(o.c, 0); {
		case !limited(value), generator >= 0 && i < peakAt(o.c) && !o.c.Generators[generator].Candidate:
			parameters[i] = lp.Constant(value)
		case generator < 0 && capacity.built(i/2), i < peakAt(o.c) && value > 0, i == peakAt(o.c), i == len(capacity)-1:
			m.Group(lp.NewKey(groupParameters, i, 0))
			parameters[i] = m.Parameter(value).Expr()
		}
	}
	return o.build(m, s, parameters)
}

// stepWeight turns a cost per kWh into the objective's cost per kW.
func (p *program) stepWeight(step int) float64 { return p.weight * p.stepHours(step) }

func (p *program) inject(step int, in injection) {
	p.injections[step] = append(p.injections[step], in)
}

// signed adds a quantity that may go either way. Where it can be 0 it is two variables, so that it rests at 0
// when nothing depends on it, and not at one of its limits.
func signed(m *lp.Model, mostDown, mostUp lp.Expr) lp.Expr {
	up, down := m.Between(lp.Expr{}, mostUp), m.Between(lp.Expr{}, mostDown)
	return lp.Expr{Terms: []lp.Term{{Var: up, Coefficient: 1}, {Var: down, Coefficient: -1}}}
}
