package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/money"
	"gridwright/internal/core/table"
)

// SettingsSheet lists the keys of settings.csv.
var SettingsSheet = Sheet{File: "settings.csv", Help: "One setting a row, under the header `key,value`.", Fields: slices.Concat(
	group("Study",
		Field{Name: "years", Label: "Horizon", Kind: Whole, Unit: "years", Default: "10", Range: Range{Min: 1, Max: mostYears}, Help: "How many years the plan covers."},
		Field{Name: "build_years", Label: "When to build", Kind: Choice, Default: "any", Choices: []string{"any", "first"}, Help: "In any year, or only in the first."},
		Field{Name: "candidates", Label: "What may be built", Kind: Choice, Default: "all", Choices: []string{"all", "storage", "lines", "generation"}, Help: "All candidates; only batteries; only lines; or generators and lines, with no batteries or capacitors. New buses are connected in any case."},
		Field{Name: "one_storage_per_bus", Label: "One battery a bus", Kind: Choice, Default: "no", Choices: yesNo, Help: "Allow only one new unit at a bus over the horizon."},
		Field{Name: "max_sites", Label: "Most sites", Kind: Whole, Unset: "no limit", Range: Range{Max: 1e6}, Help: "At how many buses batteries and generators may be built."},
		Field{Name: "near_optimal_share", Label: "Other plans within", Kind: Number, Unset: "none are sought", Range: Range{Max: 1, OpenMin: true}, Help: "Also list the best plans at other sites that cost at most this share more, up to five in all. 0.02 is 2%."},
		Field{Name: "workload_peak", Label: "Data-centre workload", Kind: Number, Unset: "none", Range: notNegative, Help: "The work that the data centres share where the workload series is 1."},
		operatorsField,
	),
	group("Money",
		Field{Name: "discount_rate", Label: "Discount rate", Kind: Number, Unit: "a year", Default: "0.07", Range: yearlyRate, Help: "As a share: 0.07 is 7%."},
		Field{Name: "inflation_rate", Label: "Inflation", Kind: Number, Unit: "a year", Default: "0", Range: yearlyRate, Help: "Raises every price and cost."},
		Field{Name: "invest_at", Label: "Purchases are paid at", Kind: Choice, Default: "start", Choices: startOrEnd, Help: "The start or the end of their year."},
		Field{Name: "operate_at", Label: "Running costs are paid at", Kind: Choice, Default: "end", Choices: startOrEnd, Help: "The start or the end of their year."},
		Field{Name: "end_of_horizon", Label: "After the last year", Kind: Choice, Default: "salvage", Choices: []string{"salvage", "perpetual", "none"}, Help: "Credit the assets' unused life, repeat the last year for ever, or count nothing."},
		Field{Name: "capital_budget", Label: "Capital budget", Kind: Numbers, Unit: "a year", Unset: "no limit", Range: notNegative, Help: "The most that a year's new builds may cost, in today's money. One value, or one a year with spaces between; the last repeats."},
		Field{Name: "co2_price_per_kg", Label: "CO₂ price", Kind: Numbers, Unit: "per kg", Default: "0", Range: notNegative, Help: "One value, or one a year with spaces between; the last repeats."},
	),
	group("Growth",
		Field{Name: "load_growth", Label: "Load growth", Kind: Numbers, Unit: "a year", Default: "0", Range: yearlyRate, Help: "Of the loads, and of the cap on unserved energy. 0.03 is 3%. Each growth is one value, or one a year with spaces between: the first leads to year 2, and the last repeats."},
		Field{Name: "generation_growth", Label: "Generation growth", Kind: Numbers, Unit: "a year", Default: "0", Range: yearlyRate, Help: "Of existing generators that have a profile."},
		Field{Name: "workload_growth", Label: "Workload growth", Kind: Numbers, Unit: "a year", Default: "0", Range: yearlyRate, Help: "Of the data centres' workload."},
		Field{Name: "price_growth", Label: "Price growth", Kind: Numbers, Unit: "a year", Default: "0", Range: yearlyRate, Help: "Of the price of energy, on top of inflation."},
	),
	group("Reliability",
		Field{Name: "voll_per_kwh", Label: "Value of lost load", Kind: Number, Unit: "per kWh", Default: "10", Range: notNegative, Help: "What each kWh that is not served costs."},
		Field{Name: "eens_max_kwh", Label: "Cap on unserved energy", Kind: Number, Unit: "kWh a year", Unset: "no limit", Range: notNegative, Help: "Most expected energy not served in year 1. It grows with the load."},
		Field{Name: "outage_foresight", Label: "Outages are foreseen", Kind: Choice, Default: "yes", Choices: yesNo, Help: "With no, a battery meets an outage with only the charge that it would have held anyway."},
		Field{Name: "interruptions_per_year", Label: "Upstream interruptions", Kind: Number, Unit: "a year", Default: "0", Range: Range{Max: 8760}, Help: "Stored energy earns a credit as backup against them."},
		Field{Name: "interruption_profile", Label: "Interruptions by hour", Unset: "even", Help: "A series of profiles.csv that multiplies the rate of interruptions."},
		Field{Name: "interruption_hours", Label: "Length of an interruption", Kind: Number, Unit: "h", Default: "2", Range: Range{Max: 8760}, Help: "How long the backup has to last."},
	),
	group("Steering",
		weightField("investment", "purchases, replacements and salvage"), weightField("upkeep", "upkeep"),
		weightField("energy", "the running costs that no other weight covers"), weightField("unserved", "unserved energy and the backup credit"), weightField("emissions", "CO₂"),
		Field{Name: "voltage_weight", Label: "Weight of voltage deviation", Kind: Number, Unit: "per p.u.² h", Default: "0", Range: notNegative, Help: "Adds this times each bus's (V - 1)² to what is minimised, and nothing to the money totals."},
	),
	group("Network",
		networkModelField,
		Field{Name: "polygon_sides", Label: "Polygon sides", Kind: Whole, Default: "12", Range: Range{Min: 3, Max: 360}, Help: "The linear model draws each rating's circle as this polygon."},
		Field{Name: "slack_bus", Label: "Substation bus", Unset: "first bus", Help: "Where the feeder meets the grid. Several, with spaces between, each feed a tree of their own. The substation's voltage and its limits in kW, kvar and kVA are then one value that holds at each, or one for each."},
		Field{Name: "slack_voltage_pu", Label: "Substation voltage", Kind: Numbers, Unit: "p.u.", Default: "1", Range: voltage, Help: "Held constant, unless there is a tap changer."},
		Field{Name: "tap_min_pu", Label: "Tap changer's lowest voltage", Kind: Number, Unit: "p.u.", Unset: "the substation voltage", Range: voltage, Help: "In each step the substation's voltage may be lowered this far."},
		Field{Name: "tap_max_pu", Label: "Tap changer's highest voltage", Kind: Number, Unit: "p.u.", Unset: "the substation voltage", Range: voltage, Help: "In each step the substation's voltage may be raised this far."},
		Field{Name: "tap_step_pu", Label: "Tap changer's step", Kind: Number, Unit: "p.u.", Unset: "any voltage in its range", Range: Range{Min: 0.001, Max: 0.1}, Help: "Between its positions, one of which is the substation voltage. Positions can make the proof much slower."},
		Field{Name: "v_min_pu", Label: "Lowest voltage", Kind: Number, Unit: "p.u.", Default: "0.95", Range: voltage, Help: "At every bus that has no limit of its own."},
		Field{Name: "v_max_pu", Label: "Highest voltage", Kind: Number, Unit: "p.u.", Default: "1.05", Range: voltage, Help: "At every bus that has no limit of its own."},
	),
	group("Grid",
		Field{Name: "tariff", Label: "Time-of-use tariff", Unit: "per kWh", Unset: "the price series", Help: "Such as 0.12 22-6=0.08 17-21=0.25, where the price that stands alone holds in all other hours. It replaces the price series."},
		Field{Name: "grid_rating_kva", Label: "Substation rating", Kind: Numbers, Unit: "kVA", Unset: "no limit", Range: positive, Help: "Most apparent power, either way."},
		Field{Name: "import_max_kw", Label: "Import limit", Kind: Numbers, Unit: "kW", Unset: "no limit", Range: notNegative, Help: "Most power drawn from the grid."},
		Field{Name: "export_max_kw", Label: "Export limit", Kind: Numbers, Unit: "kW", Unset: "no limit", Range: notNegative, Help: "Most power fed back; 0 forbids export."},
		Field{Name: "grid_min_power_factor", Label: "Least power factor", Kind: Number, Unset: "no limit", Range: efficiency, Help: "At the substation. It also rules out export."},
		Field{Name: "grid_q_min_kvar", Label: "Least reactive import", Kind: Numbers, Unit: "kvar", Unset: "no limit", Range: anyValue, Help: "0 forbids feeding reactive power back."},
		Field{Name: "grid_q_max_kvar", Label: "Most reactive import", Kind: Numbers, Unit: "kvar", Unset: "no limit", Range: anyValue, Help: "Most reactive power drawn from the grid."},
		Field{Name: "peak_price_per_kw", Label: "Peak price", Kind: Number, Unit: "per kW a year", Default: "0", Range: notNegative, Help: "Paid on each year's highest import, over all days and scenarios."},
		Field{Name: "export_price_share", Label: "Export price share", Kind: Number, Default: "1", Range: Range{Max: 10}, Help: "Export earns this share of the price."},
		Field{Name: "grid_co2_kg_per_kwh", Label: "Grid emissions", Kind: Number, Unit: "kg/kWh", Default: "0", Range: notNegative, Help: "CO₂ of imported energy."},
	),
	group("Business case",
		Field{Name: "feeder_upgrade_cost", Label: "Upgrading a feeder", Kind: Numbers, Default: "0", Range: notNegative, Help: "Due once a feeder breaks a rating or a voltage limit at the extremes. One value, or one for each line that leaves the substation."},
		Field{Name: "substation_upgrade_cost", Label: "Upgrading the substation", Kind: Number, Default: "0", Range: notNegative, Help: "Due once the extremes pass its firm capacity."},
		Field{Name: "substation_firm_kva", Label: "Substation's firm capacity", Kind: Number, Unit: "kVA", Unset: "its rating", Range: positive, Help: "It dates the upgrade, and does not limit the dispatch."},
		Field{Name: "upstream_upgrade_cost", Label: "Upgrading the upstream line", Kind: Number, Default: "0", Range: notNegative, Help: "Due once the extremes pass its firm capacity."},
		Field{Name: "upstream_firm_kva", Label: "Upstream firm capacity", Kind: Number, Unit: "kVA", Unset: "none", Range: positive, Help: "What the line to the substation has room for. It does not limit the dispatch."},
		Field{Name: "extreme_load_margin", Label: "Margin on extreme loads", Kind: Number, Default: "0", Range: share, Help: "The share by which the real highest and lowest loads lie beyond those of the study's days."},
		Field{Name: "battery_price_factor", Label: "Battery price factor", Kind: Number, Default: "1", Range: Range{Max: 100}, Help: "Multiplies the purchase prices of storage.csv."},
		Field{Name: "alternatives", Label: "Plan the alternatives", Kind: Choice, Default: "auto", Choices: []string{"auto", "yes", "no"}, Help: "Wires alone, and the price at which a battery would pay. These take further solves, so auto keeps to small cases."},
	),
	group("Dispatchability",
		Field{Name: "imbalance_price_per_kwh", Label: "Imbalance price", Kind: Number, Unit: "per kWh", Default: "0", Range: notNegative, Help: "What each kWh of import costs that departs from the day-ahead plan, either way."},
		Field{Name: "dispatch_plan", Label: "Day-ahead plan", Kind: Choice, Default: "optimised", Choices: []string{"optimised", "forecast"}, Help: "Freely chosen, or the expected net load with losses."},
		Field{Name: "offset_price_per_kwh", Label: "Offset price", Kind: Number, Unit: "per kWh", Default: "0", Range: notNegative, Help: "What each kWh costs by which an optimised plan departs from the forecast."},
	),
	group("Conductors",
		Field{Name: "ampacity_step_a", Label: "Ampacity step", Kind: Number, Unit: "A", Unset: "automatic", Range: Range{Min: 0.1, Max: 100000}, Help: "Between the sizes in which a continuous ampacity is offered. The automatic one gives 10 to 20 sizes or so."},
		Field{Name: "connections_per_bus", Label: "Routes to a new bus", Kind: Whole, Default: "3", Range: Range{Min: 1, Max: 20}, Help: "From how many of the nearest buses a connection is proposed."},
		Field{Name: "km_per_xy", Label: "Scale of x and y", Kind: Number, Unit: "km", Default: "1", Range: Range{Max: 1000, OpenMin: true}, Help: "The length of a proposed connection for each unit of straight distance: 0.001 for metres, and more for detours."},
	),
	group(daysGroup,
		Field{Name: "days", Label: "Representative days", Kind: Whole, Default: "8", Range: Range{Min: 3, Max: 366}, Help: "How many days stand for a measured year, counting those of highest and lowest net load."},
		Field{Name: "steps_per_day", Label: "Steps a day", Kind: Whole, Default: "24", Range: Range{Min: 1, Max: 288}, Help: "Measured values are averaged over each step."},
		Field{Name: "day_method", Label: "How days are picked", Kind: Choice, Default: KMedoids, Choices: []string{KMedoids, KMeans, DS3, Monthly, Calendar, AllDays}, Help: "monthly, calendar and all have their own number of days."},
		Field{Name: "keep_days", Label: "Further days to keep", Unset: "none", Help: "Dates such as 2024-01-17, with spaces between. Each becomes a day of its own."},
		Field{Name: "synthetic_year", Label: "Make a synthetic year", Kind: Choice, Default: "no", Choices: yesNo, Help: "Spread the given days over a year, draw its weather and errors, and treat it as measured."},
	),
	group(scenariosGroup,
		Field{Name: "scenarios", Label: "Scenarios a day", Kind: Whole, Default: "5", Range: Range{Min: 1, Max: 200}, Choices: []string{"auto"}, Help: "Drawn where there is an uncertainty.csv, or day_method is calendar."},
		Field{Name: "samples", Label: "Samples", Kind: Whole, Default: "1000", Range: Range{Min: 1, Max: 5000}, Help: "How many draws the scenarios of each day are reduced from."},
		Field{Name: "reduction", Label: "Reduction", Kind: Choice, Default: KMedoids, Choices: []string{KMedoids, DS3, FastForward, FastBackward}, Help: "How samples become scenarios."},
		Field{Name: "scenario_tolerance", Label: "Tolerance for auto", Kind: Number, Default: "0.02", Range: efficiency, Help: "scenarios=auto takes the fewest whose quantiles are this near to the samples'."},
		Field{Name: "outage_scenarios", Label: "Outages an asset", Kind: Whole, Default: "3", Range: Range{Min: 1, Max: 100}, Help: "How many outages stand for all those of an asset with a failure rate."},
		Field{Name: "seed", Label: "Seed", Kind: Whole, Default: "1", Range: notNegative, Help: "The same seed gives the same days and scenarios."},
	),
	group("Solver",
		Field{Name: "gap", Label: "Gap", Kind: Number, Default: "0.0001", Range: Range{Max: 0.5}, Help: "Stop once the plan is proved to be within this share of the cheapest."},
		Field{Name: "time_limit_s", Label: "Time limit", Kind: Number, Unit: "s", Unset: "no limit", Range: positive, Help: "Stop after this long with the best plan so far."},
		methodField,
		Field{Name: "screening_threshold", Label: "Screening threshold", Kind: Number, Unit: "units", Default: "0", Range: notNegative, Help: "A heuristic: drop the sites at which the relaxed plan builds less than this. Only the relaxation's bound is then proved."},
		Field{Name: "workers", Label: "Workers", Kind: Whole, Unset: "one a core", Range: Range{Min: 1, Max: 256}, Help: "The most workers that share the days. The result does not depend on it."},
		Field{Name: "cost_segments", Label: "Cost segments", Kind: Whole, Default: "10", Range: Range{Min: 1, Max: 200}, Help: "Straight pieces in a generator's quadratic cost."},
	),
	formulationSettings,
	sitingSettings,
)}

// The groups whose settings are used up once days and scenarios have been made.
const (
	daysGroup      = "Measured year"
	scenariosGroup = "Scenarios"
)

func weightField(name, of string) Field {
	return Field{Name: "weight_" + name, Label: "Weight of " + name, Kind: Number, Default: "1", Range: Range{Min: 0.001, Max: 1000},
		Help: "In what is minimised, multiplies " + of + ". The money totals stay unweighted."}
}

var startOrEnd = []string{"start", "end"}

func group(name string, fields ...Field) []Field {
	for i := range fields {
		fields[i].Group = name
	}
	return fields
}

// Settings holds a case's settings. A limit that is not set is +Inf.
type Settings struct {
	money.Horizon
	BuildFirstYearOnly, OneStoragePerBus                              bool
	OffersStorage, OffersUpgrades, OffersGenerators, OffersCapacitors bool
	Weights                                                           Weights
	VoltageWeight, ScreeningThreshold                                 float64
	SeparateOperators                                                 bool
	WorkloadPeak                                                      float64
	CO2Prices                                                         []float64

	LoadGrowth, GenerationGrowth, WorkloadGrowth, PriceGrowth Growth

	BuildLimits
	NearOptimalShare float64 // 0 if no other plans are sought
	Unannounced      bool    // outages are not foreseen

	tariff             tariff
	UpgradeCosts       UpgradeCosts
	BatteryPriceFactor float64 // the case's prices have it in them
	Alternatives       string  // auto, yes or no

	LostLoadPerKWh, UnservedMaxKWh          float64
	InterruptionsPerYear, InterruptionHours float64

	Formulation
	SlackVoltage, TapMin, TapMax float64   // of the Root
	TapPositions                 []float64 // from TapMin to TapMax; nil if any voltage between them will do

	GridLimits                              // of all substations together; see LimitsAt
	MinPowerFactor                  float64 // 0 if not set
	ExportPriceShare, GridCO2PerKWh float64
	PeakPerKW                       float64

	ImbalancePerKWh, OffsetPerKWh float64
	PlanIsForecast                bool

	Gap, TimeLimitSeconds float64
	Workers               int // 0 for one a core
	CostSegments          int

	Sampling Sampling
}

// Override replaces one row of settings.csv, as --set and the page's form do. An empty value restores the default.
type Override struct{ Key, Value string }

// OverrideSource is the File of a problem with an Override.
const OverrideSource = "setting"

// readSettings returns the settings as one record with a column for each key.
func (r *reader) readSettings(overrides []Override) record {
	fields := SettingsSheet.Fields
	settings := record{sheet: &SettingsSheet, cells: make([]string, len(fields)), places: make([]table.Problem, len(fields)), problems: &r.problems}
	set := func(key, value string, mark table.DecimalMark, place table.Problem) {
		i := SettingsSheet.index(table.Key(key))
		if i < 0 {
			place.Message = fmt.Sprintf("there is no setting %q.", key)
			place.Remedy = table.Suggest(key, SettingsSheet.names(), "Remove it; docs/format.md lists the settings.")
			r.problems.Add(place)
			return
		}
		if first := settings.places[i].Row; first > 0 && place.Row > 0 {
			place.Message, place.Remedy = fmt.Sprintf("%s is already set in row %d.", key, first), "Keep one of the two rows."
			r.problems.Add(place)
		}
		place.Column = fields[i].Name
		if place.Row > 0 {
			place.Column = "value"
		}
		settings.places[i] = place
		var wrong *fault
		if settings.cells[i], wrong = fields[i].clean(value, mark); wrong != nil {
			settings.fail(fields[i].Name, fields[i].Name+": "+wrong.message, wrong.remedy)
		}
	}
	rows, mark := settingRows(r.files, &r.problems)
	for _, row := range rows {
		if !slices.ContainsFunc(overrides, func(o Override) bool { return table.Key(o.Key) == table.Key(row.Cells[0]) }) {
			set(row.Cells[0], row.Cells[1], mark, table.Problem{File: SettingsSheet.File, Row: row.Number, Column: "key"})
		}
	}
	for _, o := range overrides {
		set(o.Key, strings.TrimSpace(o.Value), table.UnknownMark, table.Problem{File: OverrideSource})
	}
	settings.applyPreset()
	clean := table.NewWriter("key", "value")
	for i, value := range settings.cells {
		if value != "" {
			clean.Row(fields[i].Name, value)
		}
	}
	r.clean[SettingsSheet.File] = clean.Bytes()
	return settings
}

// settingRows returns the rows of settings.csv as key and value.
func settingRows(files table.Files, problems *table.Problems) (rows []table.Row, mark table.DecimalMark) {
	data, present := files[SettingsSheet.File]
	if !present {
		return nil, mark
	}
	t := table.Read(SettingsSheet.File, data, []string{"key", "value"}, problems)
	if t == nil {
		return nil, mark
	}
	key, value := t.Column("key"), t.Column("value")
	if key < 0 || value < 0 {
		problems.Add(table.Problem{File: t.File, Row: t.HeaderRow, Message: "the header lacks a column.", Remedy: `Write it as "key,value".`})
		return nil, mark
	}
	mark = t.Mark
	for _, row := range t.Rows {
		mark.Observe(row.Cells[value])
		rows = append(rows, table.Row{Number: row.Number, Cells: []string{row.Cells[key], row.Cells[value]}})
	}
	return rows, mark
}

// WrittenSettings returns the values that settings.csv gives, by key, whether or not they are valid.
func WrittenSettings(files table.Files) map[string]string {
	rows, _ := settingRows(files, new(table.Problems))
	values := map[string]string{}
	for _, row := range rows {
		values[table.Key(row.Cells[0])] = row.Cells[1]
	}
	return values
}

func settingsFrom(s record) Settings {
	unlimited := math.Inf(1)
	offers := func(choices ...string) bool { return slices.Contains(append(choices, "all"), s.text("candidates")) }
	settings := Settings{
		Horizon: money.Horizon{
			Years: s.whole("years"), Discount: s.number("discount_rate"), Inflation: s.number("inflation_rate"),
			InvestAtEnd: s.text("invest_at") == "end", OperateAtEnd: s.text("operate_at") == "end",
			Ending: money.Ending(s.text("end_of_horizon")),
		},
		BuildFirstYearOnly: s.text("build_years") == "first", OneStoragePerBus: s.text("one_storage_per_bus") == "yes",
		WorkloadPeak: s.number("workload_peak"), SeparateOperators: s.text("operators") == "separate",
		BuildLimits:      BuildLimits{Budgets: s.numbers("capital_budget"), MaxSites: s.numberOr("max_sites", unlimited)},
		NearOptimalShare: s.number("near_optimal_share"), Unannounced: s.text("outage_foresight") == "no",
		LoadGrowth: s.numbers("load_growth"), GenerationGrowth: s.numbers("generation_growth"), WorkloadGrowth: s.numbers("workload_growth"),
		PriceGrowth: s.numbers("price_growth"), CO2Prices: s.numbers("co2_price_per_kg"), tariff: tariffFrom(s),
		UpgradeCosts: upgradeCostsFrom(s), BatteryPriceFactor: s.number("battery_price_factor"), Alternatives: s.text("alternatives"),
		LostLoadPerKWh: s.number("voll_per_kwh"), UnservedMaxKWh: s.numberOr("eens_max_kwh", unlimited),
		InterruptionsPerYear: s.number("interruptions_per_year"), InterruptionHours: s.number("interruption_hours"),
		Formulation:      formulationFrom(s),
		MinPowerFactor:   s.number("grid_min_power_factor"),
		ExportPriceShare: s.number("export_price_share"), GridCO2PerKWh: s.number("grid_co2_kg_per_kwh"),
		Gap: s.number("gap"), TimeLimitSeconds: s.numberOr("time_limit_s", unlimited),
		Sampling: samplingFrom(s), Workers: s.whole("workers"),
		OffersStorage: offers("storage"), OffersUpgrades: offers("lines", "generation"), OffersGenerators: offers("generation"), OffersCapacitors: offers(),
		Weights:       Weights{s.number("weight_investment"), s.number("weight_upkeep"), s.number("weight_energy"), s.number("weight_unserved"), s.number("weight_emissions")},
		VoltageWeight: s.number("voltage_weight"), ScreeningThreshold: s.number("screening_threshold"),
		PeakPerKW:       s.number("peak_price_per_kw"),
		ImbalancePerKWh: s.number("imbalance_price_per_kwh"), OffsetPerKWh: s.number("offset_price_per_kwh"),
		PlanIsForecast: s.text("dispatch_plan") == "forecast",
		CostSegments:   s.whole("cost_segments"),
	}
	if settings.Ending == money.Perpetual && settings.Lambda() >= 1 {
		s.fail("end_of_horizon", "a perpetual horizon costs without end unless the discount rate is above inflation.",
			"Raise discount_rate, or choose salvage.")
	}
	if s.number("v_min_pu") >= s.number("v_max_pu") {
		s.fail(s.firstGiven("v_min_pu", "v_max_pu"), "v_min_pu is not below v_max_pu.", "Leave room between them.")
	}
	return settings
}
