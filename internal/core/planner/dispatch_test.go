//go:build js && wasm

package planner_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"testing"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

func TestTheScheduleAndItsErrorAreReported(t *testing.T) {
	files := fixture.TwoBuses.With(tables{"profiles": uncertain, "storage": lossless + ",soc_start,soc_end_tolerance | B,A,existing,5,500,1,1,0.5,0.5"}).Files()
	d := planFiles(t, files, "imbalance_price_per_kwh=0.5").Result.Dispatchability
	fixture.Near(t, "the plan", d.Days[0].PlanKW[0], 105, 1e-4)
	fixture.Near(t, "the offset", d.Days[0].OffsetKW[0], -5, 1e-4)
	fixture.Near(t, "the error", d.ErrorKWh[0], 8760*0.25*30, 0.01)
	fixture.Near(t, "the error without storage", d.ErrorKWhWithoutStorage[0], 8760*0.25*40, 0.01)
	fixture.Near(t, "the rate", *d.LDER, 0.75, 1e-6)
}

// drawKW is what a resistive line takes in to deliver this much, at 10 kV.
func drawKW(kw, ohms float64) float64 {
	r := ohms / 1e5
	return (1 - math.Sqrt(1-4*r*kw)) / (2 * r)
}

func TestNoLossIsInventedToMeetThePlan(t *testing.T) {
	// The likelier scenario is the high one, so 40 kW of waste in the other would save all the imbalance.
	files := fixture.TwoBuses.With(tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,A,10,0",
		"profiles": "day,days_per_year,scenario,probability,hour,price,load | d,365,a,0.25,0,0.1,1 | d,365,b,0.75,0,0.1,1.4"}).Files()
	low, high := drawKW(100, 10), drawKW(140, 10)
	r := planFiles(t, files, "network_model=ac", "imbalance_price_per_kwh=0.5").Result
	fixture.Near(t, "the total", *r.TotalCost, 8760*(0.1*(0.25*low+0.75*high)+0.5*0.25*(high-low)), 1)
	if r.Status != report.Optimal || r.BoundKind != solve.Local {
		t.Errorf("it is %s", describe(r))
	}
}

func TestASeriesResistanceLosesWithTheSquareOfPower(t *testing.T) {
	files := fixture.TwoBuses.With(tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,A,0,0", "storage": lossless + ",series_r_ohm | B,A,existing,50,600,1,1,40"}).Files()
	want := idle + hours*(0.1*drawKW(50, 40)+0.3*drawKW(-50, 40))
	fixture.Near(t, "the total", *planFiles(t, files, "network_model=ac").Result.TotalCost, want, 1e-4*want)
}

func TestTheVoltageTermSteersAndIsNotPaid(t *testing.T) {
	// Without the capacitor v = 1 - 2 (10 × 100) / 100,000; with it the voltage is flat.
	files := fixture.TwoBuses.With(tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,A,10,10",
		"generators": "generator,bus,status,q_min_kvar,q_max_kvar,cost | C,A,candidate,0,100,1000"}).Files()
	perWeight := 8760 * math.Pow(1-math.Sqrt(0.98), 2)
	light := planFiles(t, files, "voltage_weight=1000", "gap=0.000001").Result
	fixture.Near(t, "the total", *light.TotalCost, idle, 0.01)
	fixture.Near(t, "the objective", *light.Objective, idle+1000*perWeight, 0.5)
	heavy := planFiles(t, files, "voltage_weight=1200", "gap=0.000001").Result
	fixture.Near(t, "the total", *heavy.TotalCost, idle+1000, 0.01)
	fixture.Near(t, "the objective", *heavy.Objective, idle+1000, 0.5)
}

func TestScreeningKeepsOnlyTheBoundThatItProved(t *testing.T) {
	// The relaxation builds a tenth of the large unit, which is dropped; the best whole plan has that unit.
	files := fixture.TwoBuses.With(tables{"profiles": sunAtNoon, "generators": units + " | Large,A,candidate,1000,sun,1,50000"}).Files()
	exact, screened := planFiles(t, files, "export_max_kw=0").Result, planFiles(t, files, "export_max_kw=0", "screening_threshold=0.5").Result
	fixture.Near(t, "the exact total", *exact.TotalCost, idle-hours*30+50000, 0.01)
	fixture.Near(t, "the screened total", *screened.TotalCost, idle, 0.01)
	if !screened.Screened || screened.Status == report.Optimal || *screened.LowerBound > *exact.TotalCost {
		t.Errorf("screened, it is %s", describe(screened))
	}
}

// pool runs its workers in this process, through the same messages as real ones.
type pool struct {
	cores    int
	messages *int
	// breaksAt is the message that gets no reply; 0 for none.
	breaksAt int
}

type peer struct {
	pool
	*solve.Worker
	reply []byte
}

func (p pool) Cores() int { return p.cores }

func (p pool) Start(workers int) (peers []solve.Peer) {
	for range workers {
		peers = append(peers, &peer{pool: p, Worker: solve.NewWorker(highs.Solver{})})
	}
	return peers
}

func (p *peer) Send(message []byte) { p.reply, *p.messages = p.Answer(message), *p.messages+1 }

func (p *peer) Receive() ([]byte, error) {
	if p.breaksAt > 0 && *p.messages >= p.breaksAt {
		return nil, errors.New("it is gone")
	}
	return p.reply, nil
}

// largeStudy is a case with enough idle buses and years to be worth sharing out.
func largeStudy(t *testing.T, workers pool) *planner.Study {
	files := fixture.TwoBuses.With(tables{"storage": lossless + ",sizing,cost_per_kw,cost_per_kwh | B,A,candidate,500,9000,1,1,continuous,100,30",
		"profiles": "day,days_per_year,scenario,probability,hour,price,load"}).Files()
	for bus := range 200 {
		files["buses.csv"] = fmt.Appendf(files["buses.csv"], "%d,10,1\n", bus)
		files["lines.csv"] = fmt.Appendf(files["lines.csv"], "L%d,A,%d,1,1\n", bus, bus)
	}
	for i := range 4 * 2 * 12 {
		files["profiles.csv"] = fmt.Appendf(files["profiles.csv"], "d%d,91.25,%d,0.5,%d,%.3f,%.3f\n", i/24, i/12%2, i%12*2, 0.1+0.05*math.Sin(float64(i%12)), 1+0.3*math.Sin(float64(i)))
	}
	c := loadFiles(t, files, "years=6", "load_growth=0.05", "network_model=ac", "imbalance_price_per_kwh=0.3", "build_years=first", "gap=0.002")
	return &planner.Study{Given: c, Solver: highs.Solver{}, Pool: workers}
}

func TestTheResultDoesNotDependOnTheWorkers(t *testing.T) {
	var alone *planner.Output
	for _, cores := range []int{1, 3} {
		workers := pool{cores: cores, messages: new(int)}
		output, err := largeStudy(t, workers).Plan(planner.Hooks{})
		if err != nil || output.Result.Status != report.Optimal || len(output.Result.Builds) == 0 || (*workers.messages > 0) != (cores > 1) {
			t.Fatal(err, describe(output.Result), *workers.messages)
		}
		if alone == nil {
			alone = output
		}
		for name, data := range alone.Files {
			if !bytes.Equal(data, output.Files[name]) {
				t.Errorf("with %d workers %s differs", cores, name)
			}
		}
	}
}

func TestALostWorkerLeavesThePlanThatWasAnnounced(t *testing.T) {
	output, err := largeStudy(t, pool{cores: 2, messages: new(int), breaksAt: 10}).Plan(planner.Hooks{Improved: func(*planner.Output) {}})
	if err == nil || !output.Result.HasPlan() || output.Result.AuditFaults != nil {
		t.Fatal(err, describe(output.Result), output.Result.AuditFaults)
	}
	fixture.Contains(t, err.Error(), "a worker failed", "it is gone")
}

func TestLossesAreSeenWhereImportTurnsToExport(t *testing.T) {
	// Export earns nothing in this case, so a step that balances at 0 has no price on its losses.
	if r := planFiles(t, randomCase(140)).Result; r.Status != report.Optimal {
		t.Error(describe(r))
	}
}

// Negative prices and lossy batteries move a day into the master, on other lines than those of its last solve.
func TestADayEntersTheMasterOnLinesThatItHasNoDispatchFor(t *testing.T) {
	files := tables{
		"buses": "bus,base_kv,load_kw,load_kvar,connect_year | 1,11,0,0, | 2,11,139.805,54, | 3,11,134.2129,17,1 | 4,11,292.0904,175,1",
		"lines": "line,from,to,r_ohm,x_ohm,rating_kva,status,cost,lifetime_years | L2,1,2,0.4604,0.2185,9000,,, | " +
			"L3,3,1,0.4361,0.6492,9000,candidate,12974.4612,40 | L3+,2,3,0.4362,0.8171,589.5189,candidate,21032.404,40 | " +
			"L4,3,4,2.6607,0.5632,9000,candidate,2822.9729,40 | L4+,3,4,1.0241,1.3878,611.5823,candidate,17398.53,40 | " +
			"L4++,4,2,1.8504,1.0911,683.7724,candidate,6343.2287,40",
		"generators": "generator,bus,p_max_kw,cost_per_kwh,cost_per_kwh2,co2_kg_per_kwh | CHP,2,150,0.1975,0.0003,0.5",
		"storage": "storage,bus,status,sizing,power_kw,energy_kwh,max_units,q_max_kvar,charge_efficiency,discharge_efficiency,soc_min,soc_start," +
			"soc_end_tolerance,max_cycles_per_day,cost,cost_per_kw,cost_per_kwh,lifetime_years,power_lifetime_years | " +
			"B0,4 2,candidate,units,125,625,3,63,0.95,0.95,,0.5,0.1,,4000,,298.5609,10, | " +
			"B1,4 2,candidate,continuous,252,1260,1,,0.95,0.95,0.1,0.5,0.1,0.7,,80,208.8162,10,20",
		"outages": "asset,day,hour,hours | L2,rare,0,12",
		"profiles": "day,days_per_year,scenario,probability,hour,load,price | " +
			"rare,5,1,1,0,0.4508,0.127 | rare,5,1,1,6,1.0357,-0.0783 | rare,5,1,1,12,0.7403,0.2978 | rare,5,1,1,18,0.7214,0.0687 | " +
			"usual,360,1,0.3,0,1.0018,-0.08415 | usual,360,1,0.3,6,0.9005,0.2741 | usual,360,1,0.3,12,0.7486,-0.06145 | usual,360,1,0.3,18,0.7757,0.2 | " +
			"usual,360,2,0.7,0,0.5512,-0.09005 | usual,360,2,0.7,6,0.5776,0.1588 | usual,360,2,0.7,12,0.9199,0.2993 | usual,360,2,0.7,18,0.8512,0.0954",
		"settings": "key,value | years,1 | inflation_rate,0.02 | invest_at,end | end_of_horizon,perpetual | co2_price_per_kg,0.03 | " +
			"slack_voltage_pu,1.0369 | imbalance_price_per_kwh,0.499 | dispatch_plan,forecast",
	}.Files()
	if r := planFiles(t, files).Result; !r.HasPlan() || *r.TotalCost > 0.8**r.Baseline.TotalCost {
		t.Errorf("it is %s", describe(r))
	}
}
