package branchflow_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gridwright/internal/core/branchflow"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

const buses = 7

// randomNetwork has lines that run either way, charging, taps and shunts.
func randomNetwork(t *testing.T, random *rand.Rand, model string) (*study.Case, *branchflow.Circuit) {
	tables := fixture.Tables{"buses": "bus,base_kv,shunt_kvar | 0,11,20", "lines": "line,from,to,r_ohm,x_ohm,b_us,tap"}
	for bus := 1; bus < buses; bus++ {
		ends := []int{random.IntN(bus), bus}
		random.Shuffle(2, func(i, j int) { ends[i], ends[j] = ends[j], ends[i] })
		tables["buses"] += fmt.Sprintf(" | %d,11,%d", bus, random.IntN(50))
		tables["lines"] += fmt.Sprintf(" | L%d,%d,%d,%f,%f,%d,%f", bus, ends[0], ends[1], 0.2+random.Float64(), 0.2+random.Float64(), random.IntN(200), 0.98+0.04*random.Float64())
	}
	c := fixture.TwoBuses.With(tables).Case(t, "network_model="+model)
	return c, branchflow.New(c, c.Trees(nil)[0])
}

func randomLoads(random *rand.Rand) (loads branchflow.Loads) {
	for range buses {
		loads.KW, loads.Kvar = append(loads.KW, 1200*random.Float64()-500), append(loads.Kvar, 600*random.Float64()-300)
	}
	return loads
}

func TestFlowsAgreeWithTheAuditsPowerFlow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 30 {
		for _, model := range []string{"ac", "linear"} {
			c, circuit := randomNetwork(t, random, model)
			loads, state, complexLoads := randomLoads(random), powerflow.NewState(c), []complex128{}
			for bus, kw := range loads.KW {
				complexLoads = append(complexLoads, complex(kw, loads.Kvar[bus]))
			}
			method := map[string]powerflow.Method{"ac": powerflow.Exact, "linear": powerflow.Lossless}[model]
			draw, _ := method(c, c.Trees(nil)[0], complexLoads, 1.02, state)
			flow := circuit.Solve(loads, 1.02*1.02)
			fixture.Near(t, "import", flow.P[0], real(draw.Power), 1e-5)
			fixture.Near(t, "reactive import", flow.Q[0], imag(draw.Power), 1e-5)
			for k, node := range circuit.Nodes {
				fixture.Near(t, "a voltage", math.Sqrt(flow.V[k]), state.Voltage[node.Bus], 1e-9)
			}
		}
	}
}

func randomQuantity(random *rand.Rand) branchflow.Quantity {
	node := 1 + random.IntN(buses-1)
	return []branchflow.Quantity{{P: 1}, {P: -0.6, Q: 1}, {Node: node, V: -1e4}, {Node: node, V: 1e4},
		{Node: node, P: random.NormFloat64(), Q: random.NormFloat64(), SendingV: -300}}[random.IntN(5)]
}

func TestTangentsMatchFiniteDifferences(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for i := range 60 {
		_, circuit := randomNetwork(t, random, []string{"ac", "linear"}[i%2])
		loads, g, rootV := randomLoads(random), randomQuantity(random), 1.03
		flow := circuit.Solve(loads, rootV)
		tangent := flow.Tangent(g, buses)
		fixture.Near(t, "the tangent at its own flow", tangent.At(loads, rootV), flow.Value(g), 1e-5)
		slope := func(input *float64, step float64) float64 {
			*input += step
			above := circuit.Solve(loads, rootV).Value(g)
			*input -= 2 * step
			below := circuit.Solve(loads, rootV).Value(g)
			*input += step
			return (above - below) / (2 * step)
		}
		for bus := range buses {
			fixture.Near(t, "the slope in kW", tangent.PerKW[bus], slope(&loads.KW[bus], 1), 1e-6)
			fixture.Near(t, "the slope in kvar", tangent.PerKvar[bus], slope(&loads.Kvar[bus], 1), 1e-6)
		}
		fixture.Near(t, "the slope in voltage", tangent.PerRootV, slope(&rootV, 1e-4), 1e-2)
	}
}

// Every global bound rests on this.
func TestATangentThatClaimsToHoldEverywhereDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	mended := 0
	for range 200 {
		_, circuit := randomNetwork(t, random, "ac")
		g := randomQuantity(random)
		tangent, multiple := circuit.Solve(randomLoads(random), 1).TangentWithDraw(g, buses)
		if !tangent.Everywhere {
			t.Fatal("on lines with resistance, enough of the draw makes any tangent hold")
		}
		if multiple > 0 {
			mended++
		}
		for range 20 {
			loads, rootV := randomLoads(random), 0.9+0.2*random.Float64()
			if flow := circuit.Solve(loads, rootV); flow.Value(g)+multiple*flow.P[0] < tangent.At(loads, rootV)-1e-5 {
				t.Fatalf("%+v falls below its tangent", g)
			}
		}
	}
	if mended < 20 || mended > 180 {
		t.Errorf("%d of 200 tangents needed the draw, so one of the two kinds was hardly tested", mended)
	}
}
