//go:build js && wasm

package planner_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/siting"
	"gridwright/internal/core/siting/audit"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
	"gridwright/internal/web"
)

// twoPrices has a full line from a cheap bus A to a dear bus B, for one undiscounted year. Its 1,000 requests a second keep
// 500 servers busy and 1 spare, which draw 501 × 0.3 + 500 × 0.1 = 200.3 kW.
var twoPrices = fixture.Tables{
	"settings": "key,value | study,datacenter | years,1 | discount_rate,0 | end_of_horizon,none | requests_per_server,2 | response_time_ms,500 | " +
		"server_idle_w,100 | server_peak_w,200 | pue,2",
	"buses":       "bus,base_kv,load_kw | A,110,0 | B,110,1500",
	"lines":       "line,from,to,r_ohm,x_ohm,rating_kva | AB,A,B,0,10,1000",
	"generators":  "generator,bus,p_max_kw,cost_per_kwh | Cheap,A,5000,0.02 | Dear,B,5000,0.1",
	"profiles":    "day,days_per_year,hour,load | d,365,0,1",
	"modules":     "module,servers,cost | M,600,1000000",
	"user_groups": "group,requests_per_s | U,1000",
	"routes":      "route,from,to,requests_per_s,cost | toA,U,A,2000,50000 | toB,U,B,2000,10000",
}

const yearlyKWh = 200.3 * 8760

func planSiting(t *testing.T, tables fixture.Tables, settings ...string) (*planner.Output, *report.Siting) {
	t.Helper()
	output, err := (&planner.Study{Given: loadFiles(t, tables.Files(), settings...), Solver: highs.Solver{}}).Plan(planner.Hooks{})
	if err != nil || output.Result.AuditFaults != nil {
		t.Fatal(err, output)
	}
	details, err := report.ParseSiting(output.Files[report.SitingFile])
	if err != nil {
		t.Fatal(err)
	}
	return output, details
}

func TestDataCentresByHand(t *testing.T) {
	for _, c := range []struct {
		name, builds, status string
		changes              fixture.Tables
		purchases, bill      float64
		cuts, cycled         bool
	}{
		{name: "the cheap bus pays for the longer fibre", builds: "M@A toA@", purchases: 1050000, bill: 0.02 * yearlyKWh},
		{name: "a fibre too dear for that", builds: "M@B toB@", purchases: 1010000, bill: 0.1 * yearlyKWh,
			changes: fixture.Tables{"routes": "route,from,to,requests_per_s,cost | toA,U,A,2000,151000 | toB,U,B,2000,10000"}},
		{name: "the bill is at the price that the plan causes", builds: "M@A toA@", purchases: 1050000, bill: 0.05 * yearlyKWh,
			changes: fixture.Tables{"generators": "generator,bus,p_max_kw,cost_per_kwh | Cheap,A,1100,0.02 | Next,A,5000,0.05 | Dear,B,5000,0.1"}},
		{name: "a quadratic cost behind a full line", builds: "M@A toA@", purchases: 1050000, bill: (0.02 + 2*1e-5*1200.3) * yearlyKWh,
			changes: fixture.Tables{"generators": "generator,bus,p_max_kw,cost_per_kwh,cost_per_kwh2 | Cheap,A,5000,0.02,0.00001 | Dear,B,5000,0.1,0"}},
		{name: "the spare server takes a second module", builds: "M@A M@A toA@", purchases: 2050000, bill: 0.02 * yearlyKWh,
			changes: fixture.Tables{"modules": "module,servers,cost,max_per_year | M,500,1000000,2"}},
		{name: "the grid refuses the near bus", builds: "M@A toA@", purchases: 1500000, bill: 0.02 * yearlyKWh, cuts: true, changes: fixture.Tables{
			"generators": "generator,bus,p_max_kw,cost_per_kwh | Cheap,A,5000,0.02 | Dear,B,600,0.1",
			"routes":     "route,from,to,requests_per_s,cost | toA,U,A,2000,500000 | toB,U,B,2000,10000"}},
		{name: "an outage that costs nothing still rules a site out", builds: "M@B toB@", purchases: 1010000, bill: 0.1 * yearlyKWh, cuts: true, changes: fixture.Tables{
			"profiles": "day,days_per_year,hour,load | d,365,0,1 | storm,0,0,1",
			"outages":  "asset,day,hour,hours | AB,storm,0,24 | Cheap,storm,0,24"}},
		{name: "each site makes the other look better", builds: "M@B toB@", status: report.Stopped, purchases: 1010000, bill: 0.08 * yearlyKWh, cycled: true, changes: fixture.Tables{
			"buses":      "bus,base_kv,load_kw | A,110,10 | B,110,10",
			"lines":      "line,from,to,r_ohm,x_ohm,rating_kva | AB,A,B,0,10,5",
			"generators": "generator,bus,p_max_kw,cost_per_kwh | Cheap,A B,100,0.02 | DearA,A,500,0.1 | DearB,B,500,0.08"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			output, details := planSiting(t, twoPrices.With(c.changes))
			r := output.Result
			var builds []string
			for _, b := range r.Builds {
				builds = append(builds, slices.Repeat([]string{b.Asset + "@" + b.Bus}, b.Units)...)
			}
			cuts := slices.ContainsFunc(details.Checks, func(check siting.Check) bool { return check.MismatchKW > 0 })
			if c.status == "" {
				c.status = report.Optimal
			}
			if strings.Join(builds, " ") != c.builds || r.Status != c.status || r.BoundKind != report.LastPrices || cuts != c.cuts || details.Cycled != c.cycled {
				t.Errorf("got %v, %s, with cuts %v and cycled %v", builds, describe(r), cuts, details.Cycled)
			}
			fixture.Near(t, "the bill", r.Costs["energy"], c.bill, 1e-5*c.bill)
			fixture.Near(t, "the purchases", *r.TotalCost-r.Costs["energy"], c.purchases, 0.01)
			if c.cycled {
				fixture.Contains(t, strings.Join(details.InWords(r), " "), "cycled")
				fixture.Near(t, "the bound, which is a site at A at 0.02", *r.LowerBound, 1050000+0.02*yearlyKWh, 1e-4**r.TotalCost)
			}
		})
	}
}

func TestTheFilesOfADataCentrePlan(t *testing.T) {
	output, details := planSiting(t, twoPrices)
	fixture.Contains(t, string(output.Files[report.PricesFile]), "1,d,1,0,A,0.02\n", "1,d,1,0,B,0.1\n")
	fixture.Contains(t, string(output.Files[report.RequestsFile]), "1,d,1,0,toA,U,A,1000\n")
	fixture.Contains(t, string(output.Files[report.DispatchFile]), "generator,Cheap,A,1200.3", "datacenter,A,A,-200.3,")
	fixture.Near(t, "the congested hours", details.Years[0].Lines[0].CongestedHours, 8760, 1e-9)
	fixture.Near(t, "the year's bill", details.Years[0].Bill, 0.02*yearlyKWh, 1e-6)
}

func TestRequestsThatSwingBetweenSitesAreDamped(t *testing.T) {
	// Both sites are needed. Prices meet at 0.02 + 2e-4 × 200.3 = 0.06006 when they share the work evenly.
	output, details := planSiting(t, twoPrices.With(fixture.Tables{
		"buses":       "bus,base_kv,load_kw | A,110,0 | B,110,0",
		"lines":       "line,from,to,r_ohm,x_ohm,rating_kva,status | AB,A,B,0,10,1,open",
		"generators":  "generator,bus,p_max_kw,cost_per_kwh,cost_per_kwh2 | GA,A,5000,0.01,0.0001 | GB,B,5000,0.03,0.0001",
		"modules":     "module,servers,cost | M,900,1000000",
		"user_groups": "group,requests_per_s | U,2000",
	}))
	if sites := details.Years[0].Sites; output.Result.Status != report.Optimal || !details.Damped || len(sites) != 2 {
		t.Fatalf("got %s, damped %v, sites %v", describe(output.Result), details.Damped, sites)
	}
	for site, kw := range []float64{250.3, 150.3} {
		fixture.Near(t, "the draw", details.Years[0].Sites[site].MeanKW, kw, 0.1)
		fixture.Near(t, "the price", details.Years[0].Prices[site].Mean, 0.06006, 2e-5)
	}
}

func TestWhatRoutesBetweenGroupsSave(t *testing.T) {
	two := twoPrices.With(fixture.Tables{"user_groups": "group,requests_per_s | U,600 | V,400"})
	const header = "route,from,to,requests_per_s,cost | UA,U,A,2000,50000 | UV,U,V,2000,5000"
	_, details := planSiting(t, two.With(fixture.Tables{"routes": header + " | VA,V,A,2000,70000"}))
	fixture.Near(t, "the saving", *details.GroupRoutes.Saving, 65000, 0.01)
	fixture.Near(t, "the requests from V back to U", details.Years[0].Routes[1].MeanBack, 400, 1e-6)
	if _, details = planSiting(t, two.With(fixture.Tables{"routes": header})); !details.GroupRoutes.Needed {
		t.Errorf("V has no other way, but got %+v", details.GroupRoutes)
	}
}

func TestAnImpossibleDataCentreStudyIsExplained(t *testing.T) {
	atB := fixture.Tables{"routes": "route,from,to,requests_per_s,cost | toB,U,B,9000,10000", "generators": "generator,bus,p_max_kw,cost_per_kwh | Cheap,A,5000,0.02 | Dear,B,800,0.1"}
	for _, c := range []struct {
		changes fixture.Tables
		setting string
		words   []string
	}{
		{nil, "load_growth=0.1", []string{"year 2, day d, 00:00-24:00", "line AB is at its rating", "at least 50 kW"}},
		{fixture.Tables{"outages": "asset,year,hour,hours | AB,3,0,24"}, "pue=2", []string{"year 3", "with AB out", "bus B", "at least 900 kW"}},
		{fixture.Tables{"modules": "module,servers,cost | M,400,1"}, "pue=2", []string{"year 1", "200 requests a second", "max_per_year"}},
	} {
		output, _ := planSiting(t, twoPrices.With(atB).With(c.changes), "years=3", c.setting)
		if r := output.Result; r.Status != report.Infeasible || r.HasPlan() {
			t.Fatalf("got %s", describe(r))
		}
		fixture.Contains(t, output.Result.Explanation[0].Message, c.words...)
	}
}

func TestADataCentreSearchReportsAsItGoesAndStopsInTime(t *testing.T) {
	var improved *planner.Output
	var last report.Round
	s := planner.Study{Given: twoPrices.Case(t), Solver: highs.Solver{}}
	output, err := s.Plan(planner.Hooks{Improved: func(o *planner.Output) { improved = o }, Progress: func(r report.Round) { last = r }})
	if err != nil || *improved.Result.TotalCost != *output.Result.TotalCost || last.BoundKind != report.LastPrices {
		t.Errorf("got %v, %s and %+v", err, describe(improved.Result), last)
	}
	if stopped, _ := planSiting(t, twoPrices, "time_limit_s=1e-9"); stopped.Result.Status != report.Stopped || stopped.Result.LowerBound != nil {
		t.Errorf("got %s", describe(stopped.Result))
	}
}

func TestALargeDataCentreStudyShowsAPlanBeforeItsBound(t *testing.T) {
	// Thirty sites hang from the cheap bus, and the fibre to the last costs least.
	tables := twoPrices.With(nil)
	for site := 1; site <= 30; site++ {
		tables["buses"] += fmt.Sprintf(" | S%d,110,0", site)
		tables["lines"] += fmt.Sprintf(" | L%d,A,S%[1]d,0,10,1000", site)
		tables["routes"] += fmt.Sprintf(" | to%d,U,S%[1]d,2000,%d", site, 50000-1000*site)
	}
	var first *report.Result
	s := planner.Study{Given: tables.Case(t, "years=20"), Solver: highs.Solver{}}
	output, err := s.Plan(planner.Hooks{Improved: func(o *planner.Output) { first = cmp.Or(first, o.Result) }})
	if err != nil || output.Result.Status != report.Optimal {
		t.Fatal(err, describe(output.Result))
	}
	if !first.HasPlan() || first.LowerBound != nil || first.Status != report.Stopped || first.AuditFaults != nil {
		t.Errorf("the first result is %s", describe(first))
	}
	total := 1000000 + 20000 + 20*0.02*yearlyKWh
	fixture.Near(t, "the total", *output.Result.TotalCost, total, 1)
	fixture.Near(t, "the bound", *output.Result.LowerBound, total, 1e-4*total)
}

func TestTheDataCentreAuditFindsEachKindOfFault(t *testing.T) {
	for words, spoil := range map[string]func(*siting.Plan, fixture.Tables){
		"cannot be added":        func(p *siting.Plan, _ fixture.Tables) { p.Fibres[0][0] = 2 },
		"on 0 fibres":            func(p *siting.Plan, _ fixture.Tables) { p.Fibres[0][0] = 0 },
		"900 of the 1,000":       func(p *siting.Plan, _ fixture.Tables) { p.Steps[0].Requests[0] = 900 },
		"has 0 servers":          func(p *siting.Plan, _ fixture.Tables) { p.Modules[0][0][0] = 0 },
		"keep the response time": func(_ *siting.Plan, ts fixture.Tables) { ts["modules"] = "module,servers,cost | M,500,1" },
		"not 150":                func(p *siting.Plan, _ fixture.Tables) { p.Steps[0].SiteKW[0] = 150 },
		"out of balance":         func(p *siting.Plan, _ fixture.Tables) { p.Steps[0].GeneratorKW[1] = 400 },
		"line AB carries 1,500":  func(p *siting.Plan, _ fixture.Tables) { p.Steps[0].GeneratorKW = []float64{1700.3, 0} },
		"generator Dear gives":   func(p *siting.Plan, _ fixture.Tables) { p.Steps[0].GeneratorKW[1] = -5 },
		"price at generator":     func(p *siting.Plan, _ fixture.Tables) { p.Steps[0].Prices[0] = 0.01 },
		"no congested line":      func(p *siting.Plan, _ fixture.Tables) { p.Steps[0].Shadow = nil },
	} {
		found, err := siting.Solve(twoPrices.Case(t), highs.Solver{}, siting.Options{})
		if err != nil {
			t.Fatal(err)
		}
		tables := twoPrices.With(nil)
		spoil(found.Plan, tables)
		fixture.Contains(t, fmt.Sprint(audit.Replay(tables.Case(t), found.Plan).Faults), words)
	}
}

// checkSitingExample stops at the first good plan, since a proof to the example's own gap takes many times longer.
func checkSitingExample(t *testing.T, example web.Example, total, tolerance float64) {
	s := planner.Study{Given: loadFiles(t, example.Files, "gap=0.04", "alternatives=no"), Solver: highs.Solver{}}
	output, err := s.Plan(planner.Hooks{})
	if err != nil || output.Result.Status != report.Optimal || *output.Result.LowerBound > total {
		t.Fatal(example.Folder, err, describe(output.Result), output.Result.AuditFaults)
	}
	fixture.Near(t, example.Folder, *output.Result.TotalCost, total, tolerance*total)
}
