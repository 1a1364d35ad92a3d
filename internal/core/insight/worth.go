package insight

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Worth is what one more kWh of storage, on top of a plan, would save in running costs. It is a rate at the margin, and
// the most that a first kWh could save: each further one saves less.
type Worth struct {
	// Battery is the case's first candidate, whose efficiencies and hours the kWh has; empty where a standard one stands in.
	Battery string  `json:"battery"`
	Hours   float64 `json:"hours"`
	// CostPerKWh is that candidate's present cost, bought in year 1.
	CostPerKWh float64    `json:"cost_per_kwh"`
	Buses      []BusWorth `json:"buses"`
}

// BusWorth is the worth at one bus.
type BusWorth struct {
	Bus string `json:"bus"`
	// PerKWh is the present value over the horizon, and ByYear each year's saving, undiscounted.
	PerKWh float64   `json:"per_kwh"`
	ByYear []float64 `json:"by_year"`
}

const standardHours = 4

// FindWorth values a small battery at every bus, at the prices of the plan's own operation. Progress may be nil.
func FindWorth(planned *report.Opened, solver lp.Solver, progress func(share float64)) (*Worth, error) {
	if !planned.HasPlan() {
		return nil, errors.New("there is no plan to add to")
	}
	worth := &Worth{Hours: standardHours, Buses: []BusWorth{}}
	if first := slices.IndexFunc(planned.Case.Storage, func(s study.Storage) bool { return s.Candidate }); first >= 0 {
		s := &planned.Case.Storage[first]
		one := plan.Build{Site: first, Year: 1, Units: 1, Size: plan.Size{PowerKW: s.PowerKW, EnergyKWh: s.EnergyKWh}}
		worth.Battery, worth.Hours = s.Name, s.EnergyKWh/s.PowerKW
		worth.CostPerKWh = audit.InvestmentCosts(planned.Case, &plan.Plan{Builds: []plan.Build{one}}).Total() / s.EnergyKWh
	}
	c, probe, err := withProbe(planned.Case, worth)
	if err != nil {
		return nil, err
	}
	builds := planned.Plan // the probe's row comes last, so the plan's sites keep their places
	builds.PeakKW = planned.PeakKW
	margin, err := solve.NewMargin(c, builds, solver, progress)
	if err != nil {
		return nil, err
	}
	for site := range c.Storage {
		if s := &c.Storage[site]; s.Name == probe {
			more, at := builds, BusWorth{Bus: c.Buses[s.Bus].Name}
			more.Builds = append(slices.Clip(builds.Builds), plan.Build{Site: site, Year: 1, Units: 1, Size: plan.Size{PowerKW: 1 / worth.Hours, EnergyKWh: 1}})
			for year := 1; year <= c.Years; year++ {
				saving, _ := margin.Gain(&more, year)
				at.PerKWh, at.ByYear = at.PerKWh+max(saving, 0)*c.Running(year), append(at.ByYear, max(saving, 0))
			}
			worth.Buses = append(worth.Buses, at)
		}
	}
	return worth, nil
}

// withProbe adds a row to storage.csv that offers the battery at every bus, and returns its name.
func withProbe(c *study.Case, like *Worth) (*study.Case, string, error) {
	name := "probe"
	for k := 1; slices.ContainsFunc(c.Storage, func(s study.Storage) bool { return s.Name == name }); k++ {
		name = "probe" + strconv.Itoa(k)
	}
	t := study.Edit(c.Files, study.StorageFile)
	row := t.Append(t.Find(like.Battery))
	for column, value := range map[string]string{"storage": name, "bus": "all", "status": "candidate", "sizing": "units", "max_units": "1"} {
		t.Set(row, column, value)
	}
	t.Clear(row, "step_kw", "step_kwh", "min_hours", "min_power_kw", "min_energy_kwh", "series_r_ohm")
	if like.Battery == "" {
		t.Set(row, "power_kw", "100")
		t.Set(row, "energy_kwh", table.Number(100*standardHours))
	}
	files := maps.Clone(c.Files)
	files[study.StorageFile] = t.Bytes()
	probed, problems := study.Read(files, study.Override{Key: "candidates"})
	if probed == nil {
		return nil, "", fmt.Errorf("a battery cannot be offered at every bus: %s", problems)
	}
	return probed, name, nil
}
