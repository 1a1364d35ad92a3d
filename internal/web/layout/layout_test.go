package layout

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gridwright/internal/fixture"
)

func TestNoBusesCoincideAndNoLinesCross(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		tables := fixture.Tables{"buses": "bus,base_kv | 0,11", "lines": "line,from,to,r_ohm,x_ohm"}
		for bus, buses, bushiness := 1, 2+random.IntN(60), 1+random.IntN(12); bus < buses; bus++ {
			tables["buses"] += fmt.Sprintf(" | %d,11", bus)
			tables["lines"] += fmt.Sprintf(" | L%d,%d,%d,1,1", bus, max(0, bus-1-random.IntN(bushiness)), bus)
		}
		c := fixture.TwoBuses.With(tables).Case(t)
		// A line runs down the gap to the right of its parent. Only lines from one parent may share a place there.
		places, owner := New(c).Buses, map[Point]int{}
		claim := func(p Point, bus int) {
			if other, taken := owner[p]; taken && other != bus {
				t.Fatalf("buses %d and %d meet at %v in %s", bus, other, p, tables["lines"])
			}
			owner[p] = bus
		}
		for _, line := range c.Lines {
			from, to := places[line.From], places[line.To]
			claim(to, line.To)
			for y := min(from.Y, to.Y); y <= max(from.Y, to.Y); y++ {
				claim(Point{from.X + 0.5, y}, line.From)
			}
		}
	}
}

func TestGivenPositionsKeepTheirShapeWithNorthUp(t *testing.T) {
	l := New(fixture.TwoBuses.With(fixture.Tables{"buses": "bus,base_kv,x,y | S,10,5000,7000 | A,10,5300,7400"}).Case(t))
	if s, a := l.Buses[0], l.Buses[1]; l.Automatic || a.Y != 0 || s.X != 0 {
		t.Errorf("got %+v", l)
	}
	fixture.Near(t, "the slope", l.Height/l.Width, 4.0/3, 1e-9)
}

func TestEveryNewBusGetsAPlaceOfItsOwnAndNoInnerBusDoes(t *testing.T) {
	for _, position := range []string{"1,0", ","} {
		l := New(fixture.TwoBuses.With(fixture.Tables{
			"settings": "key,value | years,2",
			"buses":    "bus,base_kv,x,y,connect_year | S,10,0,0 | A,10," + position + " | M,10,,,2 | N,10,,,1 | O,10,,,1 | Never,10,,,3 | Nor,10,,,3",
			"lines":    "line,from,to,r_ohm,x_ohm,status | L,S,A,1,1 | m,M,N,1,1,candidate | n,A,N,1,1,candidate | o,A,O,1,1,candidate",
			"storage":  "storage,bus,power_kw,energy_kwh,series_r_ohm | B,A N,1,1,1",
		}).Case(t))
		if l.Automatic != (position == ",") || !slices.Equal(l.Parent, []int{-1, 0, 3, 1, 1, -1, -1}) {
			t.Errorf("got %+v", l)
		}
		for i, p := range l.Buses {
			for _, q := range l.Buses[:i] {
				if !(math.Hypot(p.X-q.X, p.Y-q.Y) > 0.99) {
					t.Errorf("bus %d is too near another in %v", i, l.Buses)
				}
			}
		}
	}
}
