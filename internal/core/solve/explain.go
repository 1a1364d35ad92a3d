package solve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/feeder"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Reason is one cause of there being no plan: which limit fails, where and when, and what would mend it.
type Reason struct {
	Message  string   `json:"message"`
	Limit    string   `json:"limit"` // the setting or column that states it
	Assets   []string `json:"assets"`
	Buses    []string `json:"buses"`
	Year     int      `json:"year,omitempty"`
	Day      string   `json:"day,omitempty"`
	Scenario string   `json:"scenario,omitempty"`
	Hour     float64  `json:"hour"`
	Hours    float64  `json:"hours"`
}

const mostReasons = 6

// explain looks at what still fails with everything built that may be, and the new buses connected as in these lines.
func explain(c *study.Case, lines []plan.LineBuild, solver lp.Solver) ([]Reason, error) {
	// With a price on lost load that dwarfs all others, each day sheds as little as it can.
	careful := *c
	careful.LostLoadPerKWh, careful.InterruptionsPerYear, careful.ImbalancePerKWh = 1e4*max(1, math.Abs(c.Days[0].MeanPrice())), 0, 0
	careful.VoltageWeight, careful.LostLoadByBus = 0, nil
	lines = withThickestUpgrades(c, lines)
	reasons, err := failures(&careful, lines, largestSizes(c, false), solver)
	if err == nil && len(reasons) == 0 && c.OneStoragePerBus {
		reasons, err = failures(&careful, lines, largestSizes(c, true), solver)
		for i := range reasons {
			reasons[i].Message += " Setting one_storage_per_bus to no would also do."
		}
	}
	if err == nil && len(reasons) == 0 {
		reasons = tooRestricted(c)
	}
	if err == nil && len(reasons) == 0 {
		reasons = []Reason{{Limit: "storage.csv", Assets: []string{}, Buses: []string{}, Message: "No plan was found that keeps every limit in the exact power flow, " +
			"although each day can be run with every candidate built. Offer more sizes of battery, or try network_model linear to see which limit binds."}}
	}
	return reasons, err
}

// tooRestricted blames the rules on what may be built, if there are any.
func tooRestricted(c *study.Case) []Reason {
	rules := c.BuildRules()
	if rules == nil {
		return nil
	}
	return []Reason{{Limit: rules[0], Assets: []string{}, Buses: []string{},
		Message: fmt.Sprintf("No plan builds all that is needed and keeps to %s. Ease that, or the limits that call for the builds.", study.ListNames(rules, len(rules)))}}
}

func withThickestUpgrades(c *study.Case, lines []plan.LineBuild) []plan.LineBuild {
	lines = slices.DeleteFunc(lines, func(l plan.LineBuild) bool { return c.Lines[l.Line].Replaces >= 0 })
	for i := range c.Lines {
		if upgrades := slices.DeleteFunc(c.Upgrades(i), func(l int) bool { return !c.OffersLine(&c.Lines[l]) }); len(upgrades) > 0 {
			lines = append(lines, plan.LineBuild{Year: 1, Line: slices.MaxFunc(upgrades, func(a, b int) int {
				return cmp.Or(cmp.Compare(c.Lines[a].RatingKVA, c.Lines[b].RatingKVA), cmp.Compare(c.Lines[b].R, c.Lines[a].R))
			})})
		}
	}
	return lines
}

// mostUnits builds every candidate generator that cannot make matters worse.
func mostUnits(c *study.Case) []float64 {
	units := plan.Units(c, nil, 1)
	for i := range c.Generators {
		if g := &c.Generators[i]; feeder.MayIdle(c, g) {
			units[i] = float64(c.MostUnits(g))
		}
	}
	return units
}

// largestSizes builds every candidate to the full. With onePerBus it keeps only the largest at each bus.
func largestSizes(c *study.Case, onePerBus bool) []plan.Size {
	free := *c
	free.OneStoragePerBus = onePerBus
	sizes, kept := make([]plan.Size, len(c.Storage)), map[int]int{}
	for i := range c.Storage {
		s := &c.Storage[i]
		if sizes[i] = feeder.LargestSize(&free, s); !onePerBus || !s.Candidate {
			continue
		}
		if rival, taken := kept[s.Bus]; taken && sizes[rival].EnergyKWh >= sizes[i].EnergyKWh {
			sizes[i] = plan.Size{}
			continue
		} else if taken {
			sizes[rival] = plan.Size{}
		}
		kept[s.Bus] = i
	}
	return sizes
}

func failures(c *study.Case, lines []plan.LineBuild, sizes []plan.Size, solver lp.Solver) ([]Reason, error) {
	var reasons []Reason
	add := func(r Reason) {
		repeats := slices.ContainsFunc(reasons, func(old Reason) bool {
			return old.Limit == r.Limit && slices.Equal(old.Assets, r.Assets) && slices.Equal(old.Buses, r.Buses)
		})
		if !repeats && len(reasons) < mostReasons {
			reasons = append(reasons, r)
		}
	}
	outcomes, unserved := make([]*feeder.Outcome, len(c.Days)), make([]float64, c.Years+1)
	for i, bundle := range c.Bundles() {
		day, wired := &c.Days[i], plan.Network(c, lines, bundle.Year())
		f := feeder.New(wired, solver)
		out, err := f.RunOnce(bundle, feeder.NewCapacity(sizes, mostUnits(c), lp.Infinity), 1, false)
		if f.Close(); err != nil {
			return nil, err
		}
		outcomes[i], unserved[day.Year] = out, unserved[day.Year]+out.UnservedKWh
		for _, run := range worstRuns(out.Breaches) {
			add(describeBreach(wired, day, run))
		}
	}
	order := make([]int, len(c.Days))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(c.Days[a].Year, c.Days[b].Year), cmp.Compare(outcomes[b].UnservedKWh, outcomes[a].UnservedKWh))
	})
	const roundingKWh = 1e-3
	for _, i := range order {
		if day := &c.Days[i]; unserved[day.Year] > c.UnservedCapKWh(day.Year)+roundingKWh && outcomes[i].UnservedKWh > roundingKWh {
			add(describeShedding(plan.Network(c, lines, day.Year), day, outcomes[i].Dispatch(outcomes[i].Capacity)[0], unserved[day.Year]))
		}
	}
	return reasons, nil
}

// run is a breach at its worst, and the steps around that in which it lasts.
type run struct {
	feeder.Breach
	first, last int
}

// worstRuns returns the worst breach of each kind.
func worstRuns(breaches []feeder.Breach) []run {
	var runs []run
	for _, b := range breaches {
		if n := len(runs); n == 0 || runs[n-1].Kind != b.Kind {
			runs = append(runs, run{Breach: b})
		} else if b.Amount > runs[n-1].Amount {
			runs[n-1].Breach = b
		}
	}
	for i := range runs {
		runs[i].first, runs[i].last = stepsAround(runs[i].Step, func(step int) bool {
			return slices.ContainsFunc(breaches, func(b feeder.Breach) bool { return b.Kind == runs[i].Kind && b.Step == step })
		})
	}
	return runs
}

func stepsAround(step int, holds func(step int) bool) (first, last int) {
	first, last = step, step
	for holds(first - 1) {
		first--
	}
	for holds(last + 1) {
		last++
	}
	return first, last
}

func newReason(day *study.Day, first, last int) (r Reason, when string) {
	r = Reason{Assets: []string{}, Buses: []string{}, Year: day.Year, Day: day.Name, Scenario: day.Scenario,
		Hour: day.Hour(first), Hours: day.Hour(last + 1 - first)}
	return r, fmt.Sprintf("In %s, %s-%s,", day.Label(), study.Clock(day.Hour(first)), study.Clock(day.Hour(last+1)))
}

func describeBreach(c *study.Case, day *study.Day, b run) Reason {
	r, when := newReason(day, b.first, b.last)
	amount := study.Figure(b.Amount)
	var goal, fact, remedy string
	switch b.Kind {
	case feeder.LowVoltage:
		bus := &c.Buses[b.Index]
		r.Limit, r.Buses = "v_min_pu", []string{bus.Name}
		goal, fact = fmt.Sprintf("keeps bus %s at %g p.u. or more", bus.Name, bus.VMin), fmt.Sprintf("it falls to %.3f p.u.", math.Sqrt(max(0, bus.VMin*bus.VMin-b.Amount)))
		remedy = "Allow a battery near it, raise slack_voltage_pu, or lower v_min_pu."
	case feeder.HighVoltage:
		bus := &c.Buses[b.Index]
		r.Limit, r.Buses = "v_max_pu", []string{bus.Name}
		goal, fact = fmt.Sprintf("keeps bus %s at %g p.u. or less", bus.Name, bus.VMax), fmt.Sprintf("it rises to %.3f p.u.", math.Sqrt(bus.VMax*bus.VMax+b.Amount))
		remedy = "Let generators be curtailed, allow a battery near it, lower slack_voltage_pu, or raise v_max_pu."
	case feeder.LineRating:
		line := &c.Lines[b.Index]
		r.Limit, r.Assets, r.Buses = "rating_kva", []string{line.Name}, []string{c.Buses[line.From].Name, c.Buses[line.To].Name}
		goal, fact = fmt.Sprintf("keeps line %s within %s kVA", line.Name, study.Figure(line.RatingKVA)), "it carries "+amount+" kVA too much."
		remedy = "Allow a battery beyond it, let generators there be curtailed, offer an upgrade, or raise its rating_kva."
	case feeder.IslandShortfall, feeder.IslandSurplus:
		island := islandAround(c, day, b.Step, b.Index)
		r.Limit, r.Assets, r.Buses = "outages.csv", island.lines, island.buses
		what, unit := "lacks", "kW"
		if b.Kind == feeder.IslandSurplus {
			what = "has nowhere to put"
		}
		if b.Reactive {
			unit = "kvar"
		}
		goal, fact = "balances an island", fmt.Sprintf("%s, which %s %s %s that cannot be shed.", island.cutOff(), what, amount, unit)
		remedy = "Allow a battery there, or enter a negative load as a generator."
	case feeder.Workload:
		r.Limit, goal, fact = "workload_peak", "does all the data centres' work", "they lack "+amount+" kW for it."
		if r.Assets = lineNames(c, day.LinesOut(b.Step)); len(r.Assets) > 0 {
			fact = fmt.Sprintf("with %s out, %s", study.ListNames(r.Assets, 6), fact)
		}
		remedy = "Allow a battery at a data centre, raise another site's workload_max, or lower workload_peak."
	default:
		own := *c
		own.GridLimits, r.Buses = c.LimitsAt(b.Index), []string{c.Buses[b.Index].Name}
		if r.Limit, goal, fact, remedy = describeGridBreach(&own, b.Kind, amount); len(c.Substations) > 1 {
			goal += " at bus " + r.Buses[0]
		}
	}
	r.Message = fmt.Sprintf("No plan %s. %s even with every candidate built, %s %s", goal, when, fact, remedy)
	return r
}

func describeGridBreach(c *study.Case, kind feeder.LimitKind, amount string) (limit, goal, fact, remedy string) {
	switch {
	case kind == feeder.GridRating:
		return "grid_rating_kva", "keeps the substation within " + study.Figure(c.GridRatingKVA) + " kVA", "it carries " + amount + " kVA too much.",
			"Allow more storage, let generators be curtailed, or raise grid_rating_kva."
	case kind == feeder.LeastKvar:
		return "grid_q_min_kvar", "keeps reactive import at " + study.Figure(c.GridMinKvar) + " kvar or more", "it is " + amount + " kvar too low.",
			"Allow something that absorbs reactive power, or lower grid_q_min_kvar."
	case kind == feeder.MostKvar:
		return "grid_q_max_kvar", "keeps reactive import within " + study.Figure(c.GridMaxKvar) + " kvar", "it is " + amount + " kvar too high.",
			"Allow more capacitors or storage, or raise grid_q_max_kvar."
	case kind == feeder.ImportLimit:
		return "import_max_kw", "keeps import within " + study.Figure(c.ImportMaxKW) + " kW", "the feeder draws " + amount + " kW too much.",
			"Allow more storage, or raise import_max_kw."
	case kind == feeder.ExportLimit && c.MinPowerFactor == 0:
		return "export_max_kw", "keeps export within " + study.Figure(c.ExportMaxKW) + " kW", "the feeder feeds back " + amount + " kW too much.",
			"Let generators be curtailed, lower their p_min_kw, allow more storage, or raise export_max_kw."
	}
	return "grid_min_power_factor", fmt.Sprintf("keeps the substation's power factor at %g or more, which also rules out export", c.MinPowerFactor),
		"it is " + amount + " kvar beyond that.", "Allow more storage or reactive output, let generators be curtailed, or lower grid_min_power_factor."
}
