package study

// Sheets lists the tables of a case, besides settings.csv.
var Sheets = append([]*Sheet{&busSheet, &lineSheet, &conductorSheet, &profileSheet, &generatorSheet, &storageSheet, &dataCentreSheet, &outageSheet, &decisionSheet, &uncertaintySheet, &correlationSheet}, sitingSheets...)

var busSheet = Sheet{File: "buses.csv", Required: true, Help: "The points of the network, and their loads.", Fields: []Field{
	{Name: "bus", Required: true, Help: "The bus's name."},
	{Name: "base_kv", Kind: Number, Unit: "kV", Required: true, Range: Range{Max: 2000, OpenMin: true}, Help: "Nominal voltage, line to line."},
	{Name: "load_kw", Kind: Number, Unit: "kW", Default: "0", Range: anyValue, Help: "Nominal load, which its profile multiplies."},
	{Name: "load_kvar", Kind: Number, Unit: "kvar", Default: "0", Range: anyValue, Help: "Nominal reactive load."},
	{Name: "load_profile", Default: "load", Help: "The series that multiplies load_kw."},
	{Name: "load_kvar_profile", Unset: "load_profile", Help: "The series that multiplies load_kvar."},
	{Name: "load_growth", Kind: Numbers, Unit: "a year", Unset: "the setting", Range: yearlyRate, Help: "This bus's own growth, written as the setting is."},
	{Name: "extra_load_kw", Kind: Numbers, Unit: "kW", Unset: "none", Range: notNegative, Help: "A further load on its own schedule, such as a depot: one value a year with spaces between, as in 0 0 400 800. The last repeats, and no growth applies."},
	{Name: "extra_kvar_per_kw", Kind: Number, Default: "0", Range: Range{Min: -10, Max: 10}, Help: "The further load's reactive ratio."},
	{Name: "extra_load_profile", Unset: "constant", Help: "The series that multiplies extra_load_kw."},
	{Name: "voll_per_kwh", Kind: Number, Unit: "per kWh", Unset: "the setting", Range: notNegative, Help: "What each kWh that is not served here costs."},
	{Name: "customers", Kind: Whole, Default: "0", Range: Range{Max: 1e8}, Help: "How many customers it supplies, which weighs it in SAIDI."},
	{Name: "shunt_kvar", Kind: Number, Unit: "kvar", Default: "0", Range: anyValue, Help: "A fixed capacitor's output at 1 p.u.; negative for a reactor."},
	{Name: "v_min_pu", Kind: Number, Unit: "p.u.", Unset: "the setting", Range: voltage, Help: "Lowest voltage allowed here."},
	{Name: "v_max_pu", Kind: Number, Unit: "p.u.", Unset: "the setting", Range: voltage, Help: "Highest voltage allowed here."},
	{Name: "x", Kind: Number, Unset: "automatic", Range: anyValue, Help: "Position rightwards, for the diagram and for proposed connections."},
	{Name: "y", Kind: Number, Unset: "automatic", Range: anyValue, Help: "Position upwards."},
	{Name: "connect_year", Kind: Whole, Unset: "connected", Range: Range{Min: 1, Max: mostYears}, Help: "Makes it a new bus: candidate lines connect it in this year, and before that it has no load or generation."},
	{Name: "connect_with", Unset: "all, if no candidate reaches it", Help: "The conductors in which a new bus is offered its nearest connections; written as upgrade_to is. It needs x and y."},
}}

var lineSheet = Sheet{File: "lines.csv", Required: true, Help: "The lines. The closed ones must form a tree from each substation.", Fields: []Field{
	{Name: "line", Required: true, Help: "The line's name."},
	{Name: "from", Required: true, Help: "The bus at one end. Ohms and siemens are at this bus's voltage."},
	{Name: "to", Required: true, Help: "The bus at the other end."},
	{Name: "r_ohm", Kind: Number, Unit: "Ω", Required: true, Range: notNegative, Help: "Resistance of the whole line."},
	{Name: "x_ohm", Kind: Number, Unit: "Ω", Required: true, Range: anyValue, Help: "Reactance of the whole line."},
	{Name: "b_us", Kind: Number, Unit: "µS", Default: "0", Range: anyValue, Help: "Total charging, half at each end."},
	{Name: "tap", Kind: Number, Default: "1", Range: voltage, Help: "Off-nominal turns ratio at the from end."},
	{Name: "rating_kva", Kind: Number, Unit: "kVA", Unset: "no limit", Range: positive, Help: "Thermal rating at 1 p.u."},
	{Name: "length_km", Kind: Number, Unit: "km", Range: notNegative, Help: "Only upgrade_to uses it: the impedances here are not per km."},
	{Name: "status", Kind: Choice, Default: "closed", Choices: []string{"closed", "open", "candidate"}, Help: "An open line carries nothing. A candidate upgrades a line, connects a new bus, or is a switchable tie between existing ones."},
	{Name: "switchable", Kind: Choice, Default: "no", Choices: yesNo, Help: "With yes, the plan may open or close it, year by year."},
	{Name: "switching_hours", Kind: Number, Unit: "h", Unset: "stays open", Range: Range{Max: 24}, Help: "Makes an open line a tie that back-feeds what an outage cuts off, once this long has passed."},
	{Name: "replaces", Unset: "a connection", Help: "The line whose place this candidate takes, from the year in which it is built."},
	{Name: "upgrade_to", Unset: "no upgrades are made", Help: "Offers a closed line thicker conductors: names or families from conductors.csv with spaces between, all, or continuous. It needs length_km."},
	earliestField, costField, upkeepField, lifetimeField, mttfField, mttrField, outageRateField,
	{Name: "peak_outage_hours", Kind: Number, Unit: "h", Unset: "none", Range: Range{Max: 24, OpenMin: true}, Help: "Takes the line out for this long, once a year, at the peak."},
}}

var conductorSheet = Sheet{File: "conductors.csv", Help: "A catalogue, from which [candidate lines are made](lines.md).", Fields: []Field{
	{Name: "conductor", Required: true, Help: "The conductor's name."},
	{Name: "family", Unset: "none", Help: "A name for like conductors, such as overhead or cable, by which to choose them together."},
	{Name: "ampacity_a", Kind: Number, Unit: "A", Required: true, Range: Range{Min: 1, Max: 100000}, Help: "Most current. A line's rating is √3 × base_kv × this."},
	{Name: "r_ohm_per_km", Kind: Number, Unit: "Ω/km", Required: true, Range: positive, Help: "Resistance."},
	{Name: "x_ohm_per_km", Kind: Number, Unit: "Ω/km", Required: true, Range: notNegative, Help: "Reactance."},
	{Name: "b_us_per_km", Kind: Number, Unit: "µS/km", Default: "0", Range: notNegative, Help: "Charging."},
	{Name: "cost_per_km", Kind: Number, Unit: "per km", Required: true, Range: notNegative, Help: "Purchase price, with the works that go by length."},
	{Name: "fixed_cost", Kind: Number, Default: "0", Range: notNegative, Help: "Purchase price of a line, whatever its length."},
	{Name: "om_per_km_year", Kind: Number, Unit: "per km a year", Default: "0", Range: notNegative, Help: "Upkeep."},
	lifetimeField,
}}

var profileSheet = Sheet{File: "profiles.csv", Required: true,
	Help: "The days that stand for a year, one row a step. Every further column is a series: `price` per kWh, and the multipliers " +
		"`load`, `workload` and any that a table names. For measured data, a column `time` stands in for all those below; " +
		"see [scenarios](scenarios.md).", Fields: []Field{
		{Name: "year", Kind: Whole, Unset: "every year", Range: Range{Min: 1, Max: mostYears}, Help: "The year in which this day occurs."},
		{Name: "day", Required: true, Help: "The day's name."},
		{Name: "days_per_year", Kind: Number, Unit: "days", Required: true, Range: Range{Max: 366}, Help: "How many days of the year it stands for."},
		{Name: "scenario", Default: "1", Help: "The scenario's name."},
		{Name: "probability", Kind: Number, Default: "1", Range: share, Help: "The scenario's probability. A day's add up to 1."},
		{Name: "hour", Kind: Number, Unit: "h", Required: true, Range: Range{Max: 24}, Help: "When the step starts. A day's steps divide 24 hours evenly, from 0."},
	}}

var generatorSheet = Sheet{File: "generators.csv", Help: "Generators and capacitors on the feeder.", Fields: []Field{
	{Name: "generator", Required: true, Help: "The generator's name."},
	sitesField,
	{Name: "type", Help: "A label: thermal, solar, wind, hydro or capacitor."},
	{Name: "status", Kind: Choice, Default: "existing", Choices: statuses, Help: "The plan decides how many units of a candidate to build. Its figures are those of one unit."},
	{Name: "p_max_kw", Kind: Number, Unit: "kW", Default: "0", Range: notNegative, Help: "Rated output."},
	{Name: "p_min_kw", Kind: Number, Unit: "kW", Default: "0", Range: notNegative, Help: "Least output while on the grid."},
	{Name: "profile", Unset: "always available", Help: "The series that multiplies p_max_kw."},
	{Name: "curtailable", Kind: Choice, Default: "yes", Choices: yesNo, Help: "With no, it gives all that is available."},
	{Name: "q_max_kvar", Kind: Number, Unit: "kvar", Default: "0", Range: anyValue, Help: "Most reactive output."},
	{Name: "q_min_kvar", Kind: Number, Unit: "kvar", Unset: "-q_max_kvar", Range: anyValue, Help: "Least reactive output."},
	{Name: "kvar_per_kw", Kind: Number, Unset: "free within limits", Range: anyValue, Help: "A fixed reactive ratio instead of those limits; negative absorbs."},
	{Name: "cost_per_kwh", Kind: Number, Unit: "per kWh", Default: "0", Range: anyValue, Help: "Running cost."},
	{Name: "cost_per_kwh2", Kind: Number, Unit: "per kW²h", Default: "0", Range: notNegative, Help: "Quadratic running cost."},
	{Name: "co2_kg_per_kwh", Kind: Number, Unit: "kg/kWh", Default: "0", Range: notNegative, Help: "Emissions."},
	formingField, maxUnitsField, earliestField, costField, upkeepField, lifetimeField, mttfField, mttrField, outageRateField,
}}

var storageSheet = Sheet{File: "storage.csv", Help: "Batteries that exist, and those that may be built.", Fields: []Field{
	{Name: "storage", Required: true, Help: "The battery's name."},
	sitesField,
	{Name: "status", Kind: Choice, Default: "existing", Choices: statuses, Help: "The plan decides whether to build a candidate."},
	{Name: "sizing", Kind: Choice, Default: "units", Choices: []string{"units", "continuous"}, Help: "Whole units, or one purchase of any size."},
	{Name: "power_kw", Kind: Number, Unit: "kW", Required: true, Range: positive, Help: "One unit's power; if continuous, the most at one bus."},
	{Name: "energy_kwh", Kind: Number, Unit: "kWh", Required: true, Range: positive, Help: "One unit's energy; if continuous, the most at one bus."},
	maxUnitsField, earliestField,
	{Name: "step_kw", Kind: Number, Unit: "kW", Unset: "any size", Range: positive, Help: "If continuous: power is a multiple of this."},
	{Name: "step_kwh", Kind: Number, Unit: "kWh", Unset: "any size", Range: positive, Help: "If continuous: energy is a multiple of this."},
	{Name: "min_hours", Kind: Number, Unit: "h", Default: "0.5", Range: notNegative, Help: "If continuous: least energy for each kW."},
	{Name: "min_power_kw", Kind: Number, Unit: "kW", Default: "0", Range: notNegative, Help: "If continuous: least power of a site that is built."},
	{Name: "min_energy_kwh", Kind: Number, Unit: "kWh", Default: "0", Range: notNegative, Help: "If continuous: least energy of a site that is built."},
	{Name: "series_r_ohm", Kind: Number, Unit: "Ω", Default: "0", Range: notNegative, Help: "A resistance between a site and its bus, at the bus's voltage, for losses that go with the square of power. AC model only."},
	{Name: "q_max_kvar", Kind: Number, Unit: "kvar", Unset: "the converter's circle", Range: notNegative, Help: "A reactive limit apart from the power limit, at power_kw."},
	{Name: "charge_efficiency", Kind: Number, Default: "0.95", Range: efficiency, Help: "Share of the energy drawn that is stored."},
	{Name: "discharge_efficiency", Kind: Number, Default: "0.95", Range: efficiency, Help: "Share of the energy released that is delivered."},
	{Name: "soc_min", Kind: Number, Default: "0", Range: share, Help: "Lowest state of charge."},
	{Name: "soc_max", Kind: Number, Default: "1", Range: share, Help: "Highest state of charge."},
	{Name: "soc_start", Kind: Number, Unset: "free, and cyclic", Range: share, Help: "State of charge at the start of each day."},
	{Name: "soc_end_tolerance", Kind: Number, Default: "0", Range: share, Help: "How far from soc_start a day may end."},
	{Name: "max_cycles_per_day", Kind: Number, Unset: "no limit", Range: notNegative, Help: "Most full cycles a day."},
	{Name: "charge_hours", Unset: "any time", Help: "When it may charge, such as 22-6 13-15. A step counts if it starts within."},
	{Name: "discharge_hours", Unset: "any time", Help: "When it may discharge."},
	formingField,
	{Name: "fade_per_year", Kind: Number, Unit: "a year", Default: "0", Range: Range{Max: 0.5}, Help: "The share of its energy that it loses with each year of age, until it is replaced."},
	{Name: "wear_per_kwh", Kind: Number, Unit: "per kWh", Default: "0", Range: notNegative, Help: "Cost of each kWh charged or discharged."},
	costField,
	{Name: "cost_per_kw", Kind: Number, Unit: "per kW", Default: "0", Range: notNegative, Help: "Purchase price of power."},
	{Name: "cost_per_kwh", Kind: Number, Unit: "per kWh", Default: "0", Range: notNegative, Help: "Purchase price of energy."},
	{Name: "cost_growth", Kind: Numbers, Unit: "a year", Default: "0", Range: yearlyRate, Help: "Of the three purchase prices, on top of inflation: -0.05 is a fall of 5%. One value, or one a year; the last repeats."},
	upkeepField,
	{Name: "om_per_kw_year", Kind: Number, Unit: "per kW a year", Default: "0", Range: notNegative, Help: "Upkeep of power."},
	lifetimeField,
	{Name: "power_lifetime_years", Kind: Whole, Unit: "years", Unset: "lifetime_years", Range: lifetimes, Help: "Life of what cost_per_kw buys."},
}}

var dataCentreSheet = Sheet{File: "datacenters.csv", Help: "Data centres that share one workload.", Fields: []Field{
	{Name: "datacenter", Required: true, Help: "The data centre's name."},
	{Name: "bus", Required: true, Help: "Its bus."},
	{Name: "p_max_kw", Kind: Number, Unit: "kW", Required: true, Range: positive, Help: "Its draw at full work."},
	{Name: "workload_max", Kind: Number, Required: true, Range: positive, Help: "The work that it then does, in the unit of workload_peak."},
}}

var outageSheet = Sheet{File: "outages.csv", Help: "When lines, generators and the grid are out of service.", Fields: []Field{
	{Name: "asset", Required: true, Help: "A line, a generator, or grid. With several substations grid takes all out, and grid followed by a space and a bus takes out one."},
	{Name: "year", Kind: Whole, Unset: "every year", Range: Range{Min: 1, Max: mostYears}, Help: "The year."},
	{Name: "day", Unset: "every day", Help: "A day of profiles.csv, or a measured date. The outage recurs on every day that it stands for."},
	{Name: "scenario", Unset: "every scenario", Help: "A scenario of profiles.csv."},
	{Name: "hour", Kind: Number, Unit: "h", Required: true, Range: Range{Max: 24}, Help: "When it starts."},
	{Name: "hours", Kind: Number, Unit: "h", Required: true, Range: positive, Help: "How long it lasts. It covers the steps that start within it, up to midnight."},
}}

var uncertaintySheet = Sheet{File: "uncertainty.csv", Help: "Series that are drawn at random.", Fields: []Field{
	{Name: "series", Required: true, Help: "The series' name."},
	{Name: "distribution", Kind: Choice, Default: Normal, Choices: []string{Normal, Weibull, Beta},
		Help: "A forecast error on a column of profiles.csv; or, in place of a column, wind or sun."},
	{Name: "deviation", Kind: Number, Default: "0.03", Range: share, Help: "normal: the error's standard deviation, as a share of the value."},
	{Name: "autocorrelation", Kind: Number, Default: "0", Range: share, Help: "Correlation of the draws one hour apart."},
	{Name: "shape", Kind: Number, Default: "2", Range: Range{Min: 0.5, Max: 10}, Help: "weibull: the shape of wind speed."},
	{Name: "scale_m_s", Kind: Number, Unit: "m/s", Default: "8", Range: Range{Max: 50, OpenMin: true}, Help: "weibull: the scale of wind speed."},
	{Name: "cut_in_m_s", Kind: Number, Unit: "m/s", Default: "3", Range: notNegative, Help: "weibull: the turbine starts here."},
	{Name: "rated_m_s", Kind: Number, Unit: "m/s", Default: "12", Range: positive, Help: "weibull: it reaches full output here."},
	{Name: "cut_out_m_s", Kind: Number, Unit: "m/s", Default: "25", Range: positive, Help: "weibull: it stops here."},
	{Name: "alpha", Kind: Number, Default: "2.5", Range: Range{Min: 0.1, Max: 100}, Help: "beta: with beta, the share of clear-sky irradiance that arrives."},
	{Name: "beta", Kind: Number, Default: "1.5", Range: Range{Min: 0.1, Max: 100}, Help: "beta: the mean share is alpha / (alpha + beta)."},
	{Name: "latitude_deg", Kind: Number, Unit: "°", Default: "45", Range: Range{Min: -90, Max: 90}, Help: "beta: sets the clear sky; south is negative."},
	{Name: "knee_w_m2", Kind: Number, Unit: "W/m²", Default: "150", Range: Range{Max: 1000}, Help: "beta: below this a panel's output goes with the square of irradiance."},
}}

var correlationSheet = Sheet{File: "correlations.csv", Help: "A correlation matrix. Each further column is named after a series. " +
	"An empty cell takes the value across the diagonal, or else 0.", Fields: []Field{
	{Name: "series", Required: true, Help: "The row's series."},
}}

const mostYears = 100

var (
	mttfField       = Field{Name: "mttf_hours", Kind: Number, Unit: "h", Unset: "never fails", Range: positive, Help: "Mean time to failure. It needs mttr_hours."}
	mttrField       = Field{Name: "mttr_hours", Kind: Number, Unit: "h", Unset: "whole days", Range: positive, Help: "Mean time to repair."}
	outageRateField = Field{Name: "forced_outage_rate", Kind: Number, Unset: "from mttf_hours", Range: Range{Max: 0.5}, Help: "The share of the time that it is out."}
	earliestField   = Field{Name: "earliest_year", Kind: Whole, Default: "1", Range: Range{Min: 1, Max: mostYears}, Help: "A candidate cannot be built before this year. On a line it also holds for what upgrade_to offers."}
	formingField    = Field{Name: "grid_forming", Kind: Choice, Default: "yes", Choices: yesNo, Help: "With no, it runs in an island only while something else there forms the grid."}
	statuses        = []string{"existing", "candidate"}
	lifetimes       = Range{Min: 1, Max: 1000}
	sitesField      = Field{Name: "bus", Required: true, Help: "A bus, several with spaces between, or all (every bus but the slack)."}
	maxUnitsField   = Field{Name: "max_units", Kind: Whole, Default: "1", Range: Range{Max: 10000}, Help: "Most units of a candidate at one bus."}
	costField       = Field{Name: "cost", Kind: Number, Default: "0", Range: notNegative, Help: "Purchase price of a candidate unit, site or line."}
	upkeepField     = Field{Name: "om_per_year", Kind: Number, Unit: "a year", Default: "0", Range: notNegative, Help: "Upkeep of a candidate unit, site or line."}
	lifetimeField   = Field{Name: "lifetime_years", Kind: Whole, Unit: "years", Unset: "never replaced", Range: lifetimes, Help: "A candidate is bought again after this long."}
)
