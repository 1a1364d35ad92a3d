package powerflow_test

import (
	"math"
	"testing"

	"gridwright/internal/core/powerflow"
	"gridwright/internal/fixture"
)

func TestTwoBusesAgainstTheClosedForm(t *testing.T) {
	c := fixture.TwoBuses.With(fixture.Tables{"buses": "bus,base_kv,load_kw,load_kvar | S,10,0,0 | A,10,2000,1000", "lines": "line,from,to,r_ohm,x_ohm | L,S,A,2,3"}).Case(t)
	// In kV, MW and ohms: V⁴ + (2(rP + xQ) - E²) V² + |z|²|S|² = 0.
	b := 2*(2*2+3*1) - 100.0
	squared := (-b + math.Sqrt(b*b-4*13*5)) / 2
	got, err := powerflow.Nominal(c)
	if err != nil || got.VMinBus != "A" {
		t.Fatal(got, err)
	}
	fixture.Near(t, "the voltage", got.VMin, math.Sqrt(squared)/10, 1e-9)
	fixture.Near(t, "the loss", got.LossKW, 1000*2*5/squared, 1e-6)
}

func TestATapDividesTheFromVoltageWhicheverWayTheLineRuns(t *testing.T) {
	for line, want := range map[string]float64{"L,S,A,0,0,1.1": 1 / 1.1, "L,A,S,0,0,0.9": 0.9} {
		got, _ := powerflow.Nominal(fixture.TwoBuses.With(fixture.Tables{"lines": "line,from,to,r_ohm,x_ohm,tap | " + line}).Case(t))
		fixture.Near(t, line, got.VMin, want, 1e-12)
	}
}

func TestALoadBeyondCollapseHasNoSolution(t *testing.T) {
	if got, err := powerflow.Nominal(fixture.TwoBuses.With(fixture.Tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,A,260,0"}).Case(t)); err == nil {
		t.Errorf("10 kV can deliver at most 96 kW through 260 Ω, but 100 kW gave %+v", got)
	}
}
