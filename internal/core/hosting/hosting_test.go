package hosting_test

import (
	"io/fs"
	"math"
	"math/cmplx"
	"path"
	"strings"
	"testing"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/hosting"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
	"gridwright/testcases"
)

func want(t *testing.T, got hosting.Capacity, kw float64, words string) {
	t.Helper()
	if got.KW > kw+1e-6 || got.KW < kw-hosting.ResolutionKW-1e-6 || got.InWords() != words {
		t.Errorf("got %v kW by %q, want %v by %q", got.KW, got.InWords(), kw, words)
	}
}

// resistive has 100 kW, and half of that in the first twelve hours, behind 10 Ω. At V kV the far end takes V (10 - V) / 10 MW.
var resistive = fixture.TwoBuses.With(fixture.Tables{
	"lines":    "line,from,to,r_ohm,x_ohm | L,S,A,10,0",
	"profiles": "day,days_per_year,hour,price,load,sun | d,365,0,0.1,0.5,0 | d,365,12,0.3,1,1",
})

func TestTwoBusesByHand(t *testing.T) {
	r := hosting.Capacities(resistive.Case(t), nil, 1)
	want(t, r.Buses[1].Generation, 525+50, "highest voltage at bus A (day d, 00:00)")
	want(t, r.Buses[1].Load, 475-100, "lowest voltage at bus A (day d, 12:00)")
	want(t, r.Buses[0].Load, math.Inf(1), "no limit found")

	r = hosting.Capacities(resistive.Case(t, "years=2", "load_growth=0.5", "export_max_kw=0"), nil, 2)
	want(t, r.Buses[1].Generation, 75, "export limit (day d, 00:00)")
	want(t, r.Buses[1].Load, 475-150, "lowest voltage at bus A (day d, 12:00)")

	// A current of 200 kVA at 1 p.u. drops 2%.
	rated := resistive.With(fixture.Tables{"lines": "line,from,to,r_ohm,x_ohm,rating_kva | L,S,A,10,0,200"})
	r = hosting.Nominal(rated.Case(t))
	want(t, r.Buses[1].Generation, 204+100, "rating of line L")
	want(t, r.Buses[1].Load, 196-100, "rating of line L")
}

func TestAPlansLinesAndDispatchAreHeld(t *testing.T) {
	c := resistive.With(fixture.Tables{
		"lines":      "line,from,to,r_ohm,x_ohm,status,replaces,cost | L,S,A,10,0 | U,S,A,5,0,candidate,L,1",
		"generators": "generator,bus,p_max_kw,profile | PV,A,300,sun",
	}).Case(t)
	want(t, hosting.Capacities(c, nil, 1).Buses[1].Generation, 525+100-300, "highest voltage at bus A (day d, 12:00)")
	curtailed := plan.Injection{Asset: plan.Asset{Kind: plan.Generator}, KW: 200}
	p := &plan.Plan{Lines: []plan.LineBuild{{Line: 1, Year: 1}}, Dispatch: []plan.Dispatch{{nil, {curtailed}}}}
	want(t, hosting.Capacities(c, p, 1).Buses[1].Generation, 1050+100-200, "highest voltage at bus A (day d, 12:00)")
}

func TestABrokenLimitStopsOnlyWhatWorsensIt(t *testing.T) {
	r := hosting.Nominal(resistive.With(fixture.Tables{
		"buses": "bus,base_kv,load_kw | S,10,0 | A,10,600 | B,10,0",
		"lines": "line,from,to,r_ohm,x_ohm | L,S,A,10,0 | M,S,B,10,0",
	}).Case(t))
	want(t, r.Buses[1].Load, 0, "lowest voltage at bus A, already broken")
	want(t, r.Buses[1].Generation, 525+600, "highest voltage at bus A")
	want(t, r.Buses[2].Load, 475, "lowest voltage at bus B")
	fixture.Contains(t, r.InWords(), "Broken already: lowest voltage at bus A.")
}

func TestAStepInWhichABusIsCutOffDoesNotLimitIt(t *testing.T) {
	c := resistive.With(fixture.Tables{"outages": "asset,hour,hours | L,12,12"}).Case(t)
	want(t, hosting.Capacities(c, nil, 1).Buses[1].Load, 475-50, "lowest voltage at bus A (day d, 00:00)")
}

func TestTheFirstCrossingOfAVoltageHumpBinds(t *testing.T) {
	// The voltage peaks at √(1 + r²/x²) = 1.0535 p.u. It is at 1.05 where |z|²P² - 2 r V² P + V⁴ - E² V² = 0.
	c := resistive.With(fixture.Tables{"buses": "bus,base_kv | S,10 | A,10", "lines": "line,from,to,r_ohm,x_ohm | L,S,A,1,3.015"}).Case(t)
	z2, v2 := 1+3.015*3.015, 10.5*10.5
	want(t, hosting.Nominal(c).Buses[1].Generation, 1000*(v2-math.Sqrt(v2*v2-z2*(v2*v2-100*v2)))/z2, "highest voltage at bus A")
}

func TestANetworkWithNoFlowTakesNothing(t *testing.T) {
	r := hosting.Nominal(resistive.With(fixture.Tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,A,260,0"}).Case(t))
	want(t, r.Buses[1].Load, 0, "voltage collapse, already broken")
}

func TestNamesStayTextInTheFile(t *testing.T) {
	c := resistive.With(fixture.Tables{"buses": "bus,base_kv | S,10 | =A,10", "lines": "line,from,to,r_ohm,x_ohm | L,S,=A,10,0"}).Case(t)
	fixture.Contains(t, string(hosting.Capacities(c, nil, 1).CSV()), "\nS,load,,,,no,1,,,\n", "\n'=A,load,475,v_min_pu,'=A,no,1,d,1,0\n")
}

// excesses lists how far a step is beyond each limit, by the audit's power flow with a further load at a bus.
func excesses(c *study.Case, network *audit.Network, day *study.Day, step, bus int, kw float64) (all []float64) {
	s := network.Solve(powerflow.Exact, day, step, append(powerflow.Unmanaged(c, day, step), plan.Injection{Asset: plan.Asset{Kind: plan.Shed, Index: bus}, KW: -kw}))
	for _, branch := range c.Trees(day.LinesOut(step))[0][1:] {
		b, v := &c.Buses[branch.Bus], s.Voltage[branch.Bus]
		all = append(all, 1e3*(b.VMin-v), 1e3*(v-b.VMax), s.LoadKVA[branch.Line]-c.Lines[branch.Line].RatingKVA)
	}
	return append(all, cmplx.Abs(s.Grid.Power)-c.GridRatingKVA, real(s.Grid.Power)-c.ImportMaxKW, -real(s.Grid.Power)-c.ExportMaxKW)
}

func confirm(t *testing.T, files table.Files, settings ...string) {
	c := prepared(t, files, settings...)
	network := audit.Networks(c, nil)[0]
	worsens := func(day *study.Day, step, bus int, kw float64) bool {
		before := excesses(c, network, day, step, bus, 0)
		for j, after := range excesses(c, network, day, step, bus, kw) {
			if after > max(before[j], 0)+1e-6 {
				return true
			}
		}
		return false
	}
	positive := 0
	for _, b := range hosting.Capacities(c, nil, 1).Buses {
		for sign, found := range map[float64]hosting.Capacity{-1: b.Generation, 1: b.Load} {
			if found.Rule == "" {
				continue
			}
			if !worsens(found.Day, found.Step, b.Index, sign*(found.KW+hosting.ResolutionKW)) {
				t.Errorf("bus %s takes more than %v kW (%s)", b.Name, sign*found.KW, found.InWords())
			}
			for i := 0; i < len(c.Days) && c.Days[i].Year == 1 && found.KW > 0; i++ {
				for step := range c.Days[i].Steps {
					if positive++; worsens(&c.Days[i], step, b.Index, sign*found.KW) {
						t.Fatalf("bus %s does not take %v kW in %s, step %d", b.Name, sign*found.KW, c.Days[i].Label(), step)
					}
				}
			}
		}
	}
	if positive == 0 {
		t.Error("no bus takes anything")
	}
}

func prepared(t testing.TB, files table.Files, settings ...string) *study.Case {
	c, problems := planner.Load(files, fixture.Overrides(settings...)...)
	if c == nil {
		t.Fatal(problems)
	}
	s := &planner.Study{Given: c}
	if err := s.Prepare(); err != nil {
		t.Fatal(err)
	}
	return s.Planned
}

func TestEachFigureIsConfirmedJustBelowAndJustAbove(t *testing.T) {
	for _, name := range []string{"village", "solar-park", "estate"} {
		t.Run(name, func(t *testing.T) { confirm(t, example(t, name)) })
	}
	t.Run("case69", func(t *testing.T) { confirm(t, case69(t, 1), "grid_rating_kva=6000") })
}

// case69 gives the public feeder some days on which sun and load peak at different hours and buses.
func case69(t testing.TB, days int) table.Files {
	profiles := table.NewWriter("day", "days_per_year", "hour", "price", "load", "sun")
	for day := range days {
		for hour := range 24 {
			h, size := float64(hour), 1-float64(day)/40
			profiles.Row(strings.Repeat("d", day+1), table.Rounded(365/float64(days), 6), table.Rounded(h, 0), "0.1",
				table.Rounded(size*(0.65+0.3*math.Sin((h-12)*math.Pi/12)), 4), table.Rounded(max(0, math.Sin((h-6)*math.Pi/12)), 4))
		}
	}
	files := fixture.Shared(t, "data/matpower/case69.m")
	files["profiles.csv"], files["generators.csv"] = profiles.Bytes(), []byte("generator,bus,p_max_kw,profile\nPV,27 50,900,sun\n")
	return files
}

func BenchmarkCase69Over288Steps(b *testing.B) {
	c := prepared(b, case69(b, 12))
	for b.Loop() {
		hosting.Capacities(c, nil, 1)
	}
}

func example(t *testing.T, name string) table.Files {
	paths, err := fs.Glob(testcases.Folders, name+"/*.csv")
	files := table.Files{}
	for i := 0; i < len(paths) && err == nil; i++ {
		files[path.Base(paths[i])], err = testcases.Folders.ReadFile(paths[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	return files
}
