//go:build js && wasm

package planner_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

// smallMesh has five buses in two arms, an open tie, a candidate tie, an upgrade, a battery, sun and an outage.
func smallMesh(random *rand.Rand) (fixture.Tables, []string) {
	between := func(least, most int) int { return least + random.IntN(most-least+1) }
	buses := "bus,base_kv,load_kw,load_kvar | S,10,0,0"
	for _, bus := range "ABCD" {
		buses += fmt.Sprintf(" | %c,10,%d,30", bus, between(50, 400))
	}
	lines := "line,from,to,status,switchable,cost,replaces,r_ohm,x_ohm,rating_kva"
	for _, line := range []string{"SA,S,A,,,,", "AB,A,B,,yes,,", "SC,S,C,,,,", "CD,C,D,,yes,,", "BD,B,D,open,yes,,",
		fmt.Sprintf("SB,S,B,candidate,,%d,", between(1000, 60000))} {
		lines += fmt.Sprintf(" | %s,%d,2,%d", line, between(1, 6), between(300, 700))
	}
	lines += fmt.Sprintf(" | U,S,A,candidate,,%d,SA,1,1,1200", between(1000, 60000))
	return fixture.Tables{"buses": buses, "lines": lines,
		"profiles":   "day,days_per_year,hour,price,load,sun | d,360,0,0.1,0.5,0 | d,360,8,0.1,0.6,1 | d,360,16,0.2,0.8,0 | peak,5,0,0.1,0.6,0 | peak,5,8,0.1,0.7,0 | peak,5,16,0.3,1.1,0",
		"generators": fmt.Sprintf("generator,bus,p_max_kw,profile | PV,D,%d,sun", between(0, 1200)),
		"storage":    fmt.Sprintf("storage,bus,status,power_kw,energy_kwh,max_units,cost | K,B D,candidate,60,500,2,%d", between(20000, 90000)),
		"outages":    fmt.Sprintf("asset,day,hour,hours | %s,peak,8,8", []string{"AB", "CD", "SA"}[random.IntN(3)]),
	}, []string{"years=2", "load_growth=0.2", "end_of_horizon=none", "voll_per_kwh=3", "network_model=" + []string{"ac", "linear"}[random.IntN(2)]}
}

// cheapestOfAllSchedules plans on every pair of trees.
func cheapestOfAllSchedules(t *testing.T, c *study.Case) float64 {
	const tie = 5
	trees := [][]int{nil}
	for _, tree := range [][]int{{1, 4}, {3, 4}, {1, tie}, {1, 3, 4, tie}} {
		if faults := audit.CheckBuilds(c, &plan.Plan{Switched: [][]int{tree, tree}, Lines: []plan.LineBuild{{Line: tie, Year: 1}}}); faults != nil {
			t.Fatal(faults)
		}
		trees = append(trees, tree)
	}
	least := math.Inf(1)
	for _, first := range trees {
		for _, second := range trees {
			r, err := solve.Solve(c.WithSwitching([][]int{first, second}), highs.Solver{}, solve.Options{Baseline: &solve.Result{}})
			if err != nil {
				t.Fatal(err)
			}
			least = min(least, r.Upper)
		}
	}
	return least
}

var meshes = flag.Uint64("meshes", 3, "how many random meshes to plan on every schedule")

// The search is a heuristic, so it may miss one case in ten, by a little.
func TestOnSmallMeshesTheSearchComesNearTheCheapestOfAllSchedules(t *testing.T) {
	seeds := map[uint64]bool{11: true, 13: true} // their best trees pay only with other builds
	for seed := range *meshes {
		seeds[seed] = true
	}
	missed := 0
	for seed := range seeds {
		tables, settings := smallMesh(rand.New(rand.NewPCG(seed, 3)))
		least, found := cheapestOfAllSchedules(t, tables.Case(t, settings...)), *planFiles(t, tables.Files(), settings...).Result.TotalCost
		if fixture.Near(t, fmt.Sprint("the total of seed ", seed), found, least, 0.02*least); solve.Gap(least, found) > 3e-4 {
			missed++
			t.Logf("seed %d is %.2f%% dearer", seed, 100*solve.Gap(least, found))
		}
	}
	if 10*missed > len(seeds) {
		t.Errorf("the cheapest schedule was missed in %d cases of %d", missed, len(seeds))
	}
}
