package study_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gridwright/internal/core/scenario"
	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

const (
	conductors = "conductor,family,ampacity_a,r_ohm_per_km,x_ohm_per_km,b_us_per_km,cost_per_km,fixed_cost,om_per_km_year,lifetime_years"
	upgradable = "line,from,to,r_ohm,x_ohm,rating_kva,length_km,upgrade_to"
	placed     = "bus,base_kv,x,y,connect_year,connect_with"
)

// catalogued has r = 100/A, x = 0.5 - A/2000, b = A/100 and a cost of 1000 + A²/10. Its line is 2 km of Al 100.
var catalogued = fixture.TwoBuses.With(tables{
	"conductors": conductors + " | Al 100,light,100,1,0.45,1,2000,300,10,40 | Al 200,light,200,0.5,0.4,2,5000,600,10,30 | Al 400,,400,0.25,0.3,4,17000,900,40,",
	"lines":      upgradable + " | L,S,A,2,0.9,1732,2,all",
})

func candidateNames(c *study.Case) string {
	var names []string
	for _, l := range c.Lines {
		if l.Candidate {
			names = append(names, l.Name)
		}
	}
	return strings.Join(names, ", ")
}

// checkLine compares r and x in ohms, b in µS, the rating, cost, upkeep and lifetime of a line at 10 kV.
func checkLine(t *testing.T, c *study.Case, name string, want ...float64) {
	t.Helper()
	i := slices.IndexFunc(c.Lines, func(l study.Line) bool { return l.Name == name })
	if i < 0 {
		t.Fatalf("%s is not among %s", name, candidateNames(c))
	}
	l := c.Lines[i]
	for k, got := range []float64{l.R * 1e5, l.X * 1e5, l.ChargingKvar * 10, l.RatingKVA, l.Cost, l.UpkeepPerYear, float64(l.LifetimeYears)} {
		fixture.Near(t, fmt.Sprintf("figure %d of %s", k+1, name), got, want[k], 1e-6*want[k])
	}
}

func TestAnUpgradeTakesItsFiguresFromTheCatalogue(t *testing.T) {
	c := catalogued.With(tables{"lines": upgradable + ",tap | L,S,A,2,0.9,1732,2,all,1.02"}).Case(t)
	checkLine(t, c, "L (Al 200)", 1, 0.8, 4, 3464.102, 600+2*5000, 20, 30)
	checkLine(t, c, "L (Al 400)", 0.5, 0.6, 8, 6928.203, 900+2*17000, 80, 0)
	if l := c.Lines[1]; !slices.Equal(c.Upgrades(0), []int{1, 2}) || l.Tap != 1.02 || !l.Open {
		t.Errorf("got %+v", c.Lines)
	}
}

func TestOnlyTheChosenConductorsThatImproveOnALineAreOffered(t *testing.T) {
	for row, want := range map[string]string{
		"2,1,1732,2,ALL":           "L (Al 200), L (Al 400)", // Al 100 is what it has, but for rounding
		"3,1,1732,2,all":           "L (Al 100), L (Al 200), L (Al 400)",
		"3,1,4000,2,all":           "L (Al 400)",
		"1,1,,2,all":               "L (Al 400)",
		"3,1,1000,2,Al 400 Al 100": "L (Al 100), L (Al 400)",
		"2,1,1732,2,light":         "L (Al 200)",
	} {
		if got := candidateNames(catalogued.With(tables{"lines": upgradable + " | L,S,A," + row}).Case(t)); got != want {
			t.Errorf("%s: got %s", row, got)
		}
	}
}

func TestAContinuousAmpacityFollowsTheFittedCurves(t *testing.T) {
	continuous := catalogued.With(tables{"lines": upgradable + " | L,S,A,2,0.9,1732,2,continuous"})
	c := continuous.Case(t)
	if got := candidateNames(c); len(c.Upgrades(0)) != 15 || !strings.HasPrefix(got, "L (120 A), L (140 A)") {
		t.Errorf("got %s", got)
	}
	checkLine(t, c, "L (320 A)", 2*100.0/320, 2*(0.5-0.16), 2*3.2, 5542.563, 600+2*(1000+10240), 2*20, 30)
	if got := candidateNames(continuous.Case(t, "ampacity_step_a=150")); got != "L (150 A), L (300 A), L (400 A)" {
		t.Errorf("got %s", got)
	}
}

func TestTheFitIsByLeastSquares(t *testing.T) {
	// The costs are 1000 + A²/10 plus 100 × (-1, 3, -3, 1), and the reactances 0.4 plus (1, -1, -1, 1)/100. No
	// quadratic and no line, respectively, can take up any of those. The cable is not in the family.
	c := catalogued.With(tables{"lines": upgradable + " | L,S,A,2,0.9,1732,1,continuous air",
		"conductors": conductors + " | a,air,100,1.2,0.41,,1900 | b,air,200,0.6,0.39,,5300 | c,air,300,0.4,0.39,,9700 | d,air,400,0.3,0.41,,17100 | e,cable,250,0.1,0.1,90,90000",
	}).Case(t)
	checkLine(t, c, "L (200 A)", 0.6, 0.4, 0, 3464.102, 5000, 0, 0)
}

var estate = catalogued.With(tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,A,1,1 | T,A,Low,1,1", "settings": "key,value | years,3"})

func TestANewBusIsOfferedItsNearestConnections(t *testing.T) {
	const old = placed + " | S,10,0,0 | A,10,3000,0 | Low,0.4,6000,3900"
	for _, test := range []struct{ buses, routes, want string }{
		{"N,10,6000,4000,2,Al 200", "3", "A-N (Al 200), S-N (Al 200)"},
		{"N,10,6000,4000,2", "1", "A-N (Al 100), A-N (Al 200), A-N (Al 400)"},
		// N is nearest to M, which comes too late to feed it.
		{"N,10,6000,4000,2,Al 200 | M,10,6000,4100,3,Al 100", "1", "A-N (Al 200), N-M (Al 100)"},
		// They are nearest to each other, so each gets a way to the network too.
		{"N,10,6000,4000,2,Al 200 | M,10,6000,4100,2,Al 200", "1", "M-N (Al 200), A-N (Al 200), A-M (Al 200)"},
	} {
		c := estate.With(tables{"buses": old + " | " + test.buses}).Case(t, "km_per_xy=0.001", "connections_per_bus="+test.routes)
		if got := candidateNames(c); got != test.want {
			t.Errorf("%s: got %s", test.buses, got)
		}
		checkLine(t, c, "A-N (Al 200)", 2.5, 2, 10, 3464.102, 600+5*5000, 50, 30)
	}
}

func TestAUsersOwnConnectionIsNotJoinedByOthersUnasked(t *testing.T) {
	own := catalogued.With(tables{"lines": "line,from,to,r_ohm,x_ohm,status,cost | L,S,A,1,1 | A-N (Al 100),S,N,1,1,candidate,5"})
	for choice, want := range map[string]string{"": "A-N (Al 100)", "Al 100": "A-N (Al 100), A-N (Al 100) 2"} {
		if got := candidateNames(own.With(tables{"buses": placed + " | S,10,0,0 | A,10,1,0 | N,10,2,0,1," + choice}).Case(t, "connections_per_bus=1")); got != want {
			t.Errorf("with %q, got %s", choice, got)
		}
	}
}

func TestMadeCandidatesReadBackAsAnOrdinaryCase(t *testing.T) {
	c := catalogued.With(tables{"buses": "bus,base_kv,load_kw,x,y,connect_year,connect_with | S,10,,0,0 | =A,10,100,1,0.3 | N,10,5,2,1.7,1,light",
		"lines": "note;" + strings.ReplaceAll(upgradable, ",", ";") + ";forced_outage_rate;mttr_hours | old;-L;S;=A;2;0,9;1732;2,1;continuous;0,001;12"}).Case(t)
	again, problems := study.Read(c.Files)
	if problems.Blocking() || !reflect.DeepEqual(again, c) || len(c.Lines) < 20 {
		t.Fatalf("got %+v\nthen %+v\n%s", c, again, problems)
	}
	if text := string(c.Files["lines.csv"]) + string(c.Files["buses.csv"]); c.Files["conductors.csv"] != nil || strings.Contains(text, "upgrade_to") || strings.Contains(text, "connect_with") {
		t.Errorf("the clean case would make its candidates again:\n%s", text)
	}
	files, _ := scenario.Reduce(c)
	reduced, problems := study.Read(files)
	if problems.Blocking() || !reflect.DeepEqual(reduced.Lines, c.Lines) || len(c.Failures) != 1 {
		t.Fatalf("got %+v\n%s", reduced, problems)
	}
	if !slices.ContainsFunc(reduced.Days, func(d study.Day) bool { return len(d.LinesOut(0))+len(d.LinesOut(1)) > len(c.Upgrades(0)) }) {
		t.Error("the upgrades do not fail with their line")
	}
}

func TestProblemsWithConductors(t *testing.T) {
	line := func(row string) tables { return tables{"lines": upgradable + " | L,S,A,2,1," + row} }
	fit := func(rows string) tables {
		return line("1732,2,continuous").With(tables{"conductors": conductors + rows})
	}
	newBus := func(rows string) tables { return tables{"buses": placed + " | S,10 | " + rows} }
	requireOneProblem(t, catalogued, false, map[string]tables{
		`lines.csv, row 2, column "upgrade_to": there are no conductors to choose from.`:      {"conductors": ""},
		`there is no conductor or family "Al 2000" in conductors.csv. Did you mean "Al 200"?`: line("1732,2,Al 2000"),
		`there is no conductor or family "Copper" in conductors.csv. Name some`:               line("1732,2,Copper light"),
		`row 2, column "length_km": an upgrade's impedance and cost go by the km`:             line("1732,,all"),
		`at least 3 different ampacities, but this choice has 2.`:                             line("1732,2,continuous light"),
		`the curve fitted to b_us_per_km in conductors.csv comes to -15 at 100 A`:             fit(" | a,,100,1,1,0,1 | b,,200,1,1,0,1 | c,,300,1,1,90,1"),
		`the curve fitted to r_ohm_per_km in conductors.csv comes to -`:                       fit(" | a,,100,9,1,0,1 | b,,200,0.01,1,0,1 | c,,400,0.01,1,0,1"),
		`would make more than 200 candidates for one line. Raise the setting`:                 line("1732,2,continuous").With(tables{"settings": "key,value | ampacity_step_a,1"}),
		`conductors.csv, row 3, column "conductor": "a" is already in row 2.`:                 fit(" | a,,100,1,1,0,1 | a,,200,1,1,0,1"),
		`conductors.csv, row 2, column "family": "all" has a meaning of its own`:              fit(" | a,All,100,1,1,0,1"),
		`the cost of candidate L (Al 400) would be too large.`:                                line("1732,1e8,Al 400"),
		`column "upgrade_to": its ends differ in base_kv, so this is a transformer`:           {"buses": "bus,base_kv | S,10 | A,0.4"},
		`row 3, column "upgrade_to": only a closed line can be upgraded.`:                     {"lines": upgradable + ",status | L,S,A,2,1,1732,2,all | M,S,A,2,1,,2,all,open"},
		`buses.csv, row 3, column "connect_with": only a new bus gets connections.`:           newBus("A,10,0,0,,all"),
		`buses.csv, row 4, column "y": connections are proposed by distance`:                  newBus("A,10,0,0 | N,10,1,,1,all"),
		`row 4, column "connect_year": no connection can be proposed for new bus N`:           newBus("A,10,0,0 | N,20,1,1,1"),
		`conductors.csv, row 2, column "ampacity_a": "many" is not a number.`:                 newBus("A,10,0,0 | N,10,1,1,1").With(fit(" | a,,many,1,1,0,1")),
	})
	requireOneProblem(t, catalogued, true, map[string]tables{
		`none of these conductors improves on the line's 9,000 kVA`: line("9000,2,all"),
		`the line has no rating, and none of these conductors`:      line(",20,all"),
		`conductors.csv: no line or new bus uses these conductors`:  line("1732,2,"),
		`"Cable." and the "cable" of row 2 count as two families.`:  {"conductors": conductors + " | a,cable,200,1,1,0,1 | b,Cable.,300,1,1,0,1"},
		`this conductor costs nothing to build.`:                    {"conductors": conductors + " | a,,200,1,1,0,0"},
	})
}
