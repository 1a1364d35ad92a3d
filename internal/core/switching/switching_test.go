package switching

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/matpower"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
)

func never() bool { return false }

func TestTheLeastLossTreeOfCase33bwIsFoundWithAnySeed(t *testing.T) {
	files := matpower.Tables("case33bw.m", fixture.Shared(t, "data/matpower/case33bw.m")["case33bw.m"], new(table.Problems))
	for seed := range 3 {
		c, problems := study.ReadNetwork(files, fixture.Overrides(fmt.Sprint("seed=", seed))...)
		if c == nil {
			t.Fatal(problems)
		}
		r, err := LeastLoss(c)
		if err != nil || !r.WithinLimits || r.Exhaustive || !slices.Equal(r.Opened, []string{"L7-8", "L9-10", "L14-15", "L32-33"}) {
			t.Fatalf("%+v, %v", r, err)
		}
		fixture.Near(t, "the loss before", r.Before.LossKW, 202.68, 0.01)
		fixture.Near(t, "the loss after", r.After.LossKW, 139.55, 0.01)
	}
}

func TestARatingComesBeforeLosses(t *testing.T) {
	for rating, want := range map[int]string{101: "[short]", 99: "[middle]"} {
		r, err := LeastLoss(fixture.TwoBuses.With(fixture.Tables{"lines": fmt.Sprintf(
			"line,from,to,r_ohm,x_ohm,status,rating_kva | long,S,A,3,1 | middle,S,A,2,1,open | short,A,S,1,1,open,%d", rating)}).Case(t))
		if err != nil || fmt.Sprint(r.Closed) != want || !r.Exhaustive || r.TreesTried != 3 {
			t.Errorf("with a rating of %d: %+v, %v", rating, r, err)
		}
	}
}

// randomMesh is a tree with further lines, open or candidate. Some lines have no switch.
func randomMesh(t *testing.T, random *rand.Rand) *study.Case {
	buses, lines := "bus,base_kv,load_kw,load_kvar | 0,10,0,0", "line,from,to,r_ohm,x_ohm,status,switchable,cost,rating_kva"
	n := 4 + random.IntN(12)
	line := func(name string, a, b int, status string, switchable bool) {
		lines += fmt.Sprintf(" | %s,%d,%d,%.2f,1,%s,%s,%d,%d", name, a, b, 0.2+3*random.Float64(), status,
			map[bool]string{true: "yes", false: "no"}[switchable], 1+random.IntN(3000), 400+random.IntN(3000))
	}
	for bus := 1; bus < n; bus++ {
		buses += fmt.Sprintf(" | %d,10,%d,50", bus, random.IntN(400))
		line(fmt.Sprint("L", bus), random.IntN(bus), bus, "closed", bus == 1 || random.IntN(4) > 0)
	}
	for tie := range 1 + random.IntN(4) {
		a := random.IntN(n)
		line(fmt.Sprint("T", tie), a, (a+1+random.IntN(n-1))%n, []string{"open", "candidate"}[random.IntN(2)], random.IntN(5) > 0)
	}
	return fixture.TwoBuses.With(fixture.Tables{"buses": buses, "lines": lines, "outages": "asset,hour,hours,year | L2,12,12,2"}).
		Case(t, "years=3", "load_growth=0.2", "network_model=ac", "build_years="+[]string{"any", "first"}[random.IntN(2)])
}

func TestEveryProposalIsConnectedAndRadial(t *testing.T) {
	switched := 0
	for seed := range uint64(60) {
		c := randomMesh(t, rand.New(rand.NewPCG(seed, 1)))
		if !Possible(c) {
			continue
		}
		e := newExplorer(c, never)
		if seed%2 == 0 {
			e.all = nil // by exchanges, however few the trees
		}
		for _, s := range newView(e, &plan.Plan{}, make(schedule, c.Years)).propose(prices{10, 10, 10}, 3) {
			if faults := audit.CheckBuilds(c, &plan.Plan{Switched: s, Lines: s.tieBuilds(c)}); faults != nil {
				t.Errorf("seed %d, %v: %s", seed, s, faults[0].Message)
			}
			switched += min(len(s[0]), 1)
		}
	}
	if switched < 50 {
		t.Errorf("only %d proposals switch anything", switched)
	}
}

func TestExchangesReachEverySpanningTree(t *testing.T) {
	// Cayley: four buses that are all joined have 4² trees.
	c := fixture.TwoBuses.With(fixture.Tables{"buses": "bus,base_kv | 1,10 | 2,10 | 3,10 | 4,10", "lines": "line,from,to,r_ohm,x_ohm,switchable,status" +
		" | a,1,2,1,1,yes | b,2,3,1,1,yes | c,3,4,1,1,yes | d,1,3,1,1,yes,open | e,1,4,1,1,yes,open | f,2,4,1,1,yes,open"}).Case(t)
	if n := len(allTrees(c, 100)); n != 16 || allTrees(c, 15) != nil {
		t.Errorf("got %d trees", n)
	}
}

func TestExchangesFindWhatTryingAllTreesFinds(t *testing.T) {
	for seed := range uint64(30) {
		c := randomMesh(t, rand.New(rand.NewPCG(seed, 2)))
		if !Possible(c) {
			continue
		}
		loss := func(tree topology) float64 {
			summary, err := powerflow.Nominal(c.WithSwitching([][]int{tree}).InYear(1))
			if err != nil {
				return math.Inf(1)
			}
			return summary.LossKW
		}
		e := newExplorer(c, never)
		e.all = nil
		found := e.explore([]topology{nil}, loss, func() bool { return true })[0]
		fixture.Near(t, fmt.Sprint("the loss of seed ", seed), loss(found), loss(rank(allTrees(c, 1e5), loss)[0]), 1e-9)
	}
}

func TestATieIsBoughtOnceForAllTheYearsThatItServes(t *testing.T) {
	tables := fixture.TwoBuses.With(fixture.Tables{"lines": "line,from,to,r_ohm,x_ohm,switchable,status,cost | L,S,A,1,1,yes | T,S,A,1,1,,candidate,100"})
	for gains, want := range map[[3]float64]string{{60, -5, 60}: "[[0 1] [] [0 1]]", {45, -5, 45}: "[[] [] []]", {-1, 60, 60}: "[[] [0 1] [0 1]]"} {
		var years [][]choice
		for _, gain := range gains {
			years = append(years, []choice{{nil, 1000}, {topology{0, 1}, 1000 - gain}})
		}
		if got := cheapestSchedule(tables.Case(t, "years=3"), years).key(); got != want {
			t.Errorf("with gains of %v got %s, want %s", gains, got, want)
		}
	}
}
