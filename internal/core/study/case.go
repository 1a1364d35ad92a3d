// Package study reads a case: a folder of tables that describes a feeder, its days and what may be built.
//
// One table of fields (Sheets and SettingsSheet) says what each column means. Read checks the files against it,
// finds every problem in one pass, and returns a Case in which all names are resolved to indices. The rest of
// the program looks data up through a Case and never sees a file.
package study

import (
	"math"
	"slices"

	"gridwright/internal/core/money"
	"gridwright/internal/core/table"
)

// Case is a checked study. Power is in kW and kvar, energy in kWh, and impedance per unit on 1 kVA.
type Case struct {
	Settings
	Buses       []Bus
	Substations []Substation
	Slack       int // the bus of the first substation
	Root        int // the bus at the root of all that the grid feeds; see Substation
	Lines       []Line
	Generators  []Generator // one for each bus that a row names
	Storage     []Storage   // likewise
	DataCentres []DataCentre
	PowerCuts   [][]PowerCut // by day; nil unless they stand in for the workload
	Outages     []Outage
	Siting      *Siting // nil in a feeder study
	// LostLoadByBus is nil unless some bus has a value of its own; see LostLoadAt.
	LostLoadByBus []float64
	// Switched lists by year the lines that are open or closed against what Lines says. It is nil as a case is read.
	Switched [][]int
	Days     []Day // every year, day and scenario, in that order

	// Series lists the columns of profiles.csv. A Day's Values follow it.
	Series []Series
	// Measured means that each of Days is a date, and DiffersByYear that profiles.csv has a year column.
	Measured, DiffersByYear bool
	Uncertainties           []Uncertainty
	Correlations            [][]float64 // by series; nil if there are none
	Failures                []Failure
	PeakOutages             []PeakOutage

	// Files is the case as clean CSV, with every override applied.
	Files table.Files

	interruptionSeries int // plus 1
}

// Bus is a point of the network.
type Bus struct {
	Name             string
	BaseKV           float64
	LoadKW, LoadKvar float64
	ShuntKvar        float64
	VMin, VMax       float64
	X, Y             float64 // NaN if not given
	ConnectYear      int     // 0 for a bus that is connected from the start
	Customers        int
	// Inner marks a point that no table names: behind a battery's series resistance, or the grid's. Such buses come last.
	Inner bool

	loadSeries, kvarSeries int
	schedule               *loadSchedule // nil if it has only a load that grows as all do
}

// Line joins two buses.
type Line struct {
	Name           string
	From, To       int
	R, X           float64
	ChargingKvar   float64 // in all, at 1 p.u.
	Tap            float64
	RatingKVA      float64
	Open           bool // so is a candidate, until it is built
	Switchable     bool
	BackFeeds      bool // an open tie that may close in an outage, after SwitchingHours
	SwitchingHours float64
	Inner          bool // a battery's series resistance, or a link
	Link           bool // from the grid to a substation

	Candidate           bool
	EarliestYear        int
	Replaces            int // the line that a candidate upgrades; -1 for any other line
	Cost, UpkeepPerYear float64
	LifetimeYears       int // 0 if never replaced
}

// Generator is one generator at one bus.
type Generator struct {
	Name, Type       string
	Bus              int
	MaxKW, MinKW     float64
	Curtailable      bool
	MinKvar, MaxKvar float64
	FixedRatio       bool // KvarPerKW holds, in place of the reactive limits
	KvarPerKW        float64
	CostPerKWh       float64
	CostPerKWh2      float64
	CO2PerKWh        float64
	Follows          bool // it forms no grid

	// A candidate's figures are those of one unit.
	Candidate              bool
	MaxUnits, EarliestYear int
	Cost, UpkeepPerYear    float64
	LifetimeYears          int // 0 if never replaced

	series, connectYear int
}

// Forecast reports whether a generator's available output counts in the forecast of the feeder's import.
func (g *Generator) Forecast() bool { return g.series != noSeries || !g.Curtailable }

// HasProfile reports whether a series says what the generator can give.
func (g *Generator) HasProfile() bool { return g.series != noSeries }

// Storage is one kind of battery at one bus.
type Storage struct {
	Name                   string
	Bus                    int
	Terminal               int // the bus at which it injects: Bus, or the inner bus behind its series resistance
	Row                    int // sites from one row of storage.csv differ in their bus alone
	Candidate              bool
	Continuous             bool
	PowerKW, EnergyKWh     float64
	MaxUnits, EarliestYear int
	StepKW, StepKWh        float64 // 0 for any size
	MinHours               float64
	MinKW, MinKWh          float64 // of a continuous site that is built at all

	Circle    bool    // the converter's circle limits power, in place of KvarPerKW
	KvarPerKW float64 // of rated power

	ChargeEfficiency, DischargeEfficiency float64
	SocMin, SocMax                        float64
	Cyclic                                bool // a day ends where it began, in place of SocStart
	SocStart, SocEndTolerance             float64
	MaxCyclesPerDay                       float64
	WearPerKWh                            float64
	ChargeHours, DischargeHours           Windows
	Follows                               bool // it forms no grid
	FadePerYear                           float64

	Cost, CostPerKW, CostPerKWh       float64
	CostTrend                         money.Trend
	UpkeepPerYear, UpkeepPerKWYear    float64
	LifetimeYears, PowerLifetimeYears int // 0 if never replaced
}

// DataCentre draws power in proportion to the work that it does.
type DataCentre struct {
	Name               string
	Bus                int
	MaxKW, WorkloadMax float64
}

// Day is one scenario of one representative day in one year.
type Day struct {
	Year           int
	Name, Scenario string
	DaysPerYear    float64
	Probability    float64
	Steps          int
	Values         [][]float64 // by series, then step; nil for a series that is not needed, or is yet to be drawn
	PowerCuts      []PowerCut

	outages                                      []*Outage
	idleTies                                     [][]int            // by step; see backfeed.go
	backFed                                      []bool             // by step
	surprises                                    map[int][]Surprise // by row of storage.csv
	interruptionSeries                           int                // plus 1
	loadGrowth, generationGrowth, workloadGrowth float64
	priceGrowth                                  float64
}

// The series that every case has a place for. Those that tables name follow them.
const (
	noSeries = iota - 1
	PriceSeries
	workloadSeries
)

func (d *Day) value(series, step int) float64 {
	if series == noSeries {
		return 1
	}
	return d.Values[series][step]
}

// Weight is how many times a year this day and scenario is expected to occur.
func (d *Day) Weight() float64 { return d.DaysPerYear * d.Probability }

// StepHours is the length of a step.
func (d *Day) StepHours() float64 { return 24 / float64(d.Steps) }

// Hour is when a step starts.
func (d *Day) Hour(step int) float64 { return 24 * float64(step) / float64(d.Steps) }

// Price is the grid's price for a kWh.
func (d *Day) Price(step int) float64 { return d.priceGrowth * d.Values[PriceSeries][step] }

// MeanPrice values the charge that a battery gains or loses over the day.
func (d *Day) MeanPrice() float64 {
	total := 0.0
	for _, price := range d.Values[PriceSeries] {
		total += price
	}
	return d.priceGrowth * total / float64(d.Steps)
}

// Load is a bus's demand before any shedding.
func (d *Day) Load(b *Bus, step int) (kw, kvar float64) {
	if d.Year < b.ConnectYear {
		return 0, 0
	}
	if b.schedule != nil {
		return d.scheduledLoad(b, step)
	}
	return b.LoadKW * d.loadGrowth * d.value(b.loadSeries, step), b.LoadKvar * d.loadGrowth * d.value(b.kvarSeries, step)
}

// Available is what one unit of a generator can give when it is in service.
func (d *Day) Available(g *Generator, step int) float64 {
	if g.series == noSeries {
		return g.MaxKW
	}
	if g.Candidate {
		return g.MaxKW * d.Values[g.series][step]
	}
	return g.MaxKW * d.generationGrowth * d.Values[g.series][step]
}

// Workload is the work that the data centres must do together.
func (c *Case) Workload(d *Day, step int) float64 {
	if len(c.DataCentres) == 0 {
		return 0
	}
	return c.WorkloadPeak * d.workloadGrowth * d.Values[workloadSeries][step]
}

// OperateAlike reports whether two days differ in nothing but their year.
func (c *Case) OperateAlike(a, b *Day) bool {
	return !c.DiffersByYear && a.Name == b.Name && a.Scenario == b.Scenario && slices.Equal(a.outages, b.outages) && c.CO2Price(a.Year) == c.CO2Price(b.Year) &&
		a.loadGrowth == b.loadGrowth && a.generationGrowth == b.generationGrowth && a.workloadGrowth == b.workloadGrowth && a.priceGrowth == b.priceGrowth && c.schedulesAlike(a.Year, b.Year)
}

// TotalLoadKW is the demand of all buses.
func (c *Case) TotalLoadKW(d *Day, step int) float64 {
	total := 0.0
	for i := range c.Buses {
		kw, _ := d.Load(&c.Buses[i], step)
		total += kw
	}
	return total
}

// CO2Price is the price of a kg in this year.
func (s *Settings) CO2Price(year int) float64 { return s.CO2Prices[min(year, len(s.CO2Prices))-1] }

// UnservedCapKWh is the most expected energy that may go unserved in this year.
func (s *Settings) UnservedCapKWh(year int) float64 {
	return s.UnservedMaxKWh * s.LoadGrowth.By(year)
}

// MostKvarPerKW is the power-factor limit as a ratio.
func (s *Settings) MostKvarPerKW() float64 { return math.Tan(math.Acos(s.MinPowerFactor)) }

// BackupCreditPerKWhHour is what a kWh earns for each hour that it stands ready for an interruption.
func (s *Settings) BackupCreditPerKWhHour() float64 {
	return s.LostLoadPerKWh * s.InterruptionsPerYear / 8760
}

// InterruptionRisk multiplies the backup credit in a step.
func (d *Day) InterruptionRisk(step int) float64 { return d.value(d.interruptionSeries-1, step) }

// LimitsReactivePower reports whether the substation's reactive power has a limit of its own.
func (s *Settings) LimitsReactivePower() bool {
	return s.MinPowerFactor > 0 || !math.IsInf(s.GridMaxKvar, 1) || !math.IsInf(s.GridMinKvar, -1)
}

// Growth lists the rates from each year to the next. The last repeats.
type Growth []float64

// By is what a figure of year 1 is multiplied by in this year.
func (g Growth) By(year int) float64 {
	factor, listed := 1.0, min(year, len(g))-1
	for _, rate := range g[:listed] {
		factor *= 1 + rate
	}
	return factor * math.Pow(1+g[len(g)-1], float64(year-1-listed))
}

// Baseline returns the study that doing nothing is held to: no cap on unserved energy, no limit on the substation's
// power factor or reactive power, no budget or forced builds, and the lines as they stand.
func (c *Case) Baseline() *Case {
	relaxed := *c
	relaxed.UnservedMaxKWh, relaxed.MinPowerFactor = math.Inf(1), 0
	relaxed.GridMinKvar, relaxed.GridMaxKvar, relaxed.Switched = math.Inf(-1), math.Inf(1), nil
	relaxed.BuildLimits = BuildLimits{MaxSites: math.Inf(1)}
	return &relaxed
}

// EnergyLeft is the share of its energy that a battery which was first bought in one year has in another.
func (s *Storage) EnergyLeft(bought, year int) float64 {
	age := year - bought
	if s.Candidate && s.LifetimeYears > 0 {
		age %= s.LifetimeYears
	}
	return math.Pow(1-s.FadePerYear, float64(age))
}
