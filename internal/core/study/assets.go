package study

import (
	"fmt"
	"math"
	"strings"
)

// sites resolves a row's bus cell: one bus's exact name, "all", or a list.
func (r *reader) sites(rec record, nameColumn string, names uniqueNames) []int {
	cell := rec.text("bus")
	var buses []int
	if bus, exact := r.busIndex[cell]; exact {
		buses = []int{bus}
	} else if strings.EqualFold(cell, "all") {
		for bus := range r.c.Buses {
			if !r.c.IsSubstation(bus) && !r.c.Buses[bus].Inner {
				buses = append(buses, bus)
			}
		}
	} else {
		for name := range strings.FieldsSeq(cell) {
			if bus, found := r.findBus(rec, "bus", name); found {
				buses = append(buses, bus)
			}
		}
	}
	for _, bus := range buses {
		site := rec.text(nameColumn) + "\x00" + r.c.Buses[bus].Name
		if first, taken := names[site]; taken {
			rec.fail(nameColumn, fmt.Sprintf("%q already stands at bus %s, in row %d.", rec.text(nameColumn), r.c.Buses[bus].Name, first),
				"Give each its own name, and list a bus once.")
			break
		}
		names[site] = rec.row
	}
	return buses
}

func (r *reader) readGenerators() bool {
	records, ok := r.records(&generatorSheet)
	names := uniqueNames{}
	for _, rec := range records {
		g := Generator{
			Name: rec.text("generator"), Type: strings.ToLower(rec.text("type")),
			MaxKW: rec.number("p_max_kw"), MinKW: rec.number("p_min_kw"), Curtailable: rec.text("curtailable") == "yes",
			MaxKvar: rec.number("q_max_kvar"), MinKvar: rec.numberOr("q_min_kvar", -rec.number("q_max_kvar")),
			FixedRatio: rec.given("kvar_per_kw"), KvarPerKW: rec.number("kvar_per_kw"),
			CostPerKWh: rec.number("cost_per_kwh"), CostPerKWh2: rec.number("cost_per_kwh2"), CO2PerKWh: rec.number("co2_kg_per_kwh"),
			Candidate: rec.text("status") == "candidate", MaxUnits: rec.whole("max_units"),
			Cost: rec.number("cost"), UpkeepPerYear: rec.number("om_per_year"), LifetimeYears: rec.whole("lifetime_years"),
			EarliestYear: rec.whole("earliest_year"), Follows: rec.text("grid_forming") == "no", series: noSeries,
		}
		if rec.given("profile") {
			g.series = r.useSeries(rec, "profile", true)
		}
		rec.require(g.MinKW <= g.MaxKW, "p_min_kw", "p_min_kw is above p_max_kw.", "Lower it, or raise p_max_kw.")
		rec.require(g.MinKvar <= g.MaxKvar, rec.firstGiven("q_min_kvar", "q_max_kvar"), "q_min_kvar is above q_max_kvar.", "Give a q_min_kvar that is lower.")
		if !rec.damaged && g.Candidate && !rec.given("cost") {
			rec.warn("cost", "this candidate costs nothing to buy.", "Give it a cost.")
		}
		if !rec.damaged && g.Cost > 0 && !rec.given("status") {
			rec.warn("status", "this generator has a price but no status, so it counts as existing, and free.", "Set status to candidate to let the plan decide.")
		}
		r.readFailure(rec, g.Name)
		sites := r.sites(rec, "generator", names)
		ok = ok && len(sites) > 0
		for _, g.Bus = range sites {
			g.connectYear = r.c.Buses[g.Bus].ConnectYear
			r.c.Generators = append(r.c.Generators, g)
		}
	}
	return ok
}

func (r *reader) readStorage() {
	records, _ := r.records(&storageSheet)
	names := uniqueNames{}
	for _, rec := range records {
		s := storageFrom(rec)
		s.CostTrend = Growth(rec.numbers("cost_growth")).trend(r.c.Years)
		s.ChargeHours, s.DischargeHours = windowsFrom(rec, "charge_hours"), windowsFrom(rec, "discharge_hours")
		rec.require(s.SocMin < s.SocMax, rec.firstGiven("soc_min", "soc_max"), "soc_min is not below soc_max.", "Leave room between them.")
		rec.require(s.Cyclic || s.SocMin <= s.SocStart && s.SocStart <= s.SocMax, "soc_start",
			"soc_start is outside soc_min and soc_max.", "Choose a value between them.")
		rec.require(!s.Continuous || s.StepKW <= s.PowerKW, "step_kw", "one step is more than power_kw, the most at one bus.", "Use a smaller step.")
		rec.require(!s.Continuous || s.StepKWh <= s.EnergyKWh, "step_kwh", "one step is more than energy_kwh, the most at one bus.", "Use a smaller step.")
		rec.require(s.MinKW <= s.PowerKW, "min_power_kw", "min_power_kw is above power_kw, the most at one bus.", "Lower it, or raise power_kw.")
		rec.require(max(s.MinKWh, s.MinHours*s.MinKW) <= s.EnergyKWh, rec.firstGiven("min_energy_kwh", "min_power_kw"),
			"the least site needs more energy than energy_kwh, the most at one bus.", "Lower it or min_hours, or raise energy_kwh.")
		if rec.number("series_r_ohm") > 0 && !r.c.AC {
			rec.warn("series_r_ohm", "the linear model has no losses, so this resistance costs nothing in the plan.", "Set network_model to ac, or use the efficiencies.")
		}
		priced := s.Cost+s.CostPerKW+s.CostPerKWh > 0
		if !rec.damaged && s.Candidate && !priced {
			rec.warn("cost", "this candidate costs nothing to buy.", "Give it a cost, a cost_per_kw or a cost_per_kwh.")
		}
		if !rec.damaged && priced && !rec.given("status") {
			rec.warn("status", "this battery has a price but no status, so it counts as existing, and free.", "Set status to candidate to let the plan decide.")
		}
		for _, s.Bus = range r.sites(rec, "storage", names) {
			s.Terminal = s.Bus
			r.c.Storage, r.seriesOhms = append(r.c.Storage, s), append(r.seriesOhms, rec.number("series_r_ohm"))
		}
	}
}

// addSeriesResistances moves each battery that has one to a bus of its own, behind a line of that resistance.
func (r *reader) addSeriesResistances() {
	c := r.c
	for i, ohms := range r.seriesOhms {
		if ohms == 0 {
			continue
		}
		s := &c.Storage[i]
		outer := c.Buses[s.Bus]
		name := fmt.Sprintf("%s (inside %s)", outer.Name, s.Name)
		s.Terminal = len(c.Buses)
		c.Buses = append(c.Buses, Bus{Name: name, BaseKV: outer.BaseKV, VMin: voltage.Min, VMax: voltage.Max, X: outer.X, Y: outer.Y, Inner: true,
			loadSeries: noSeries, kvarSeries: noSeries})
		c.Lines = append(c.Lines, Line{Name: name, From: s.Bus, To: s.Terminal, R: ohms / outer.baseOhm(), Tap: 1, RatingKVA: math.Inf(1), Inner: true, Replaces: -1})
	}
}

func storageFrom(rec record) Storage {
	s := Storage{
		Name: rec.text("storage"), Row: rec.row, Candidate: rec.text("status") == "candidate",
		PowerKW: rec.numberOr("power_kw", 1), EnergyKWh: rec.numberOr("energy_kwh", 1), MaxUnits: rec.whole("max_units"),
		StepKW: rec.number("step_kw"), StepKWh: rec.number("step_kwh"), MinHours: rec.number("min_hours"),
		Circle:           !rec.given("q_max_kvar"),
		ChargeEfficiency: rec.number("charge_efficiency"), DischargeEfficiency: rec.number("discharge_efficiency"),
		SocMin: rec.number("soc_min"), SocMax: rec.number("soc_max"),
		Cyclic: !rec.given("soc_start"), SocStart: rec.number("soc_start"), SocEndTolerance: rec.number("soc_end_tolerance"),
		MaxCyclesPerDay: rec.numberOr("max_cycles_per_day", math.Inf(1)), WearPerKWh: rec.number("wear_per_kwh"),
		Cost: rec.number("cost"), CostPerKW: rec.number("cost_per_kw"), CostPerKWh: rec.number("cost_per_kwh"),
		UpkeepPerYear: rec.number("om_per_year"), UpkeepPerKWYear: rec.number("om_per_kw_year"),
		LifetimeYears: rec.whole("lifetime_years"), EarliestYear: rec.whole("earliest_year"),
		Follows: rec.text("grid_forming") == "no", FadePerYear: rec.number("fade_per_year"),
	}
	s.KvarPerKW = rec.number("q_max_kvar") / s.PowerKW
	s.PowerLifetimeYears = int(rec.numberOr("power_lifetime_years", float64(s.LifetimeYears)))
	if s.Continuous = s.Candidate && rec.text("sizing") == "continuous"; s.Continuous {
		s.MaxUnits, s.MinKW, s.MinKWh = min(s.MaxUnits, 1), rec.number("min_power_kw"), rec.number("min_energy_kwh")
	}
	return s
}

func (r *reader) readDataCentres(settings record) {
	records, _ := r.records(&dataCentreSheet)
	names := uniqueNames{}
	for _, rec := range records {
		names.claim(rec, "datacenter", rec.text("datacenter"))
		bus, _ := r.findBus(rec, "bus", rec.text("bus"))
		r.c.DataCentres = append(r.c.DataCentres, DataCentre{Name: rec.text("datacenter"), Bus: bus,
			MaxKW: rec.number("p_max_kw"), WorkloadMax: rec.number("workload_max")})
	}
	if len(records) == 0 {
		return
	}
	r.series[workloadSeries] = seriesUse{name: "workload", notNegative: true}
	if !settings.given("workload_peak") {
		settings.fail("workload_peak", "there are data centres, but workload_peak is not set.", "Set it to the work that they share where the workload series is 1.")
	}
}

// checkWorkload finds a workload that the data centres could not do with all the power in the world.
func (r *reader) checkWorkload(settings record) {
	most := 0.0
	for _, centre := range r.c.DataCentres {
		most += centre.WorkloadMax
	}
	for i := range r.c.Days {
		day := &r.c.Days[i]
		for step := range day.Values[workloadSeries] {
			if work := r.c.Workload(day, step); work > most*(1+1e-9) {
				settings.fail("workload_peak", fmt.Sprintf("in %s, at %s, the workload is %s, but the data centres together can do %s.",
					day.Label(), Clock(day.Hour(step)), Figure(work), Figure(most)), "Lower workload_peak or workload_growth, or raise workload_max in datacenters.csv.")
				return
			}
		}
	}
}
