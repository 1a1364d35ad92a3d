//go:build js && wasm

package planner_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/siting"
	"gridwright/internal/core/siting/audit"
	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
	"gridwright/internal/highs"
)

var sitingCases = flag.Int("siting-cases", 5, "how many random data-centre studies to plan")

// randomSiting is a ring of four buses with a chord, tight enough for congestion and cuts, with more steps than a program holds.
func randomSiting(random *rand.Rand) fixture.Tables {
	between := func(low, high float64) float64 { return math.Round(100*(low+random.Float64()*(high-low))) / 100 }
	tables := twoPrices.With(fixture.Tables{
		"buses":       fmt.Sprintf("bus,base_kv,load_kw | 0,110,0 | 1,110,%v | 2,110,%v | 3,110,%v", between(0, 200), between(0, 200), between(0, 200)),
		"lines":       "line,from,to,r_ohm,x_ohm,rating_kva",
		"generators":  fmt.Sprintf("generator,bus,p_max_kw,cost_per_kwh,cost_per_kwh2 | G0,0,2000,0.02,0.0000%d | G2,2,%v,0.09,0", random.IntN(2), between(100, 700)),
		"modules":     fmt.Sprintf("module,servers,cost,max_per_year,lifetime_years,om_per_year | S,200,%v,2,, | L,500,%v,1,2,900", between(3e4, 5e4), between(5e4, 9e4)),
		"user_groups": "group,requests_per_s,profile | U,700,u | V,600,v",
		"routes":      fmt.Sprintf("route,from,to,requests_per_s,cost | UV,U,V,400,%v", between(1e3, 2e4)),
		"profiles":    "day,days_per_year,hour,load,u,v",
		"outages":     fmt.Sprintf("asset,day,hour,hours | L%d,d0,0,24", random.IntN(5)),
	})
	for i, ends := range []string{"0,1", "1,2", "2,3", "3,0", "0,2"} {
		tables["lines"] += fmt.Sprintf(" | L%d,%s,%v,%v,%v", i, ends, between(0, 3), between(3, 12), between(130, 380))
	}
	for _, ends := range []string{"U,1", "U,2", "V,2", "V,3", "V,1"} {
		tables["routes"] += fmt.Sprintf(" | %c%c,%s,%d,%v", ends[0], ends[2], ends, 600+400*random.IntN(3), between(5e3, 4e4))
	}
	for day := range 10 {
		tables["profiles"] += fmt.Sprintf(" | d%d,36.5,0,%v,%v,%v", day, between(0.5, 1), between(0.3, 1), between(0.3, 1))
	}
	return tables
}

// wholeSiting is the study at fixed prices as one program, with the grid's angles written in. Without a plan there are no prices.
func wholeSiting(c *study.Case, plan *siting.Plan) *lp.Model {
	m, s := lp.NewModel(), c.Siting
	servers, fibres, step := make([]lp.Expr, len(s.Sites)), make([]lp.Expr, len(s.Routes)), 0
	for year := 1; year <= c.Years; year++ {
		buy := func(p study.Purchase, size float64) lp.Expr {
			units := m.Whole(0, float64(p.MaxPerYear))
			m.Pay(units.Expr(), p.Cost*c.Buy(year, p.LifetimeYears).Total()+p.UpkeepPerYear*c.Upkeep(year))
			return units.Times(size)
		}
		spare := make([]lp.Expr, len(s.Sites))
		for site := range servers {
			for _, module := range s.Modules {
				servers[site] = servers[site].Plus(buy(module.Purchase, module.Servers))
			}
			open := m.Whole(0, 1)
			m.AtMost(servers[site], open.Times(1e4))
			m.AtMost(open.Expr(), servers[site])
			spare[site] = open.Times(1 / s.ResponseSeconds / s.RequestsPerServer)
		}
		for i, r := range s.Routes {
			fibres[i] = fibres[i].Plus(buy(r.Purchase, r.RequestsPerS))
		}
		for ; step < len(c.Days) && c.Days[step].Year == year; step++ {
			day := &c.Days[step]
			sent, busy, power := make([]lp.Expr, len(s.Groups)), make([]lp.Expr, len(s.Sites)), make([]lp.Expr, len(c.Buses))
			for i, r := range s.Routes {
				var flow lp.Expr
				if r.BetweenGroups {
					flow = m.Between(fibres[i].Times(-1), fibres[i]).Expr()
					sent[r.To].Add(flow, -1)
				} else {
					flow = m.Between(lp.Expr{}, fibres[i]).Expr()
					busy[r.To].Add(flow, 1/s.RequestsPerServer)
				}
				sent[r.From].Add(flow, 1)
			}
			for g := range sent {
				m.Equal(sent[g], lp.Constant(day.Requests(&s.Groups[g], 0)))
			}
			for site, bus := range s.Sites {
				on := busy[site].Plus(spare[site])
				m.AtMost(on, servers[site])
				kw := on.Times(s.IdleKW + (s.PUE-1)*s.PeakKW).Plus(busy[site].Times(s.PeakKW - s.IdleKW))
				if power[bus].Add(kw, -1); plan != nil {
					m.Pay(kw, plan.Steps[step].Prices[bus]*24*day.Weight()*c.Running(year))
				}
			}
			for _, g := range c.Generators {
				power[g.Bus].Add(m.Variable(0, g.MaxKW).Expr(), 1)
			}
			angles := []lp.Var{m.Variable(0, 0), m.Variable(-1e6, 1e6), m.Variable(-1e6, 1e6), m.Variable(-1e6, 1e6)}
			for i, l := range c.Lines {
				if !slices.Contains(day.LinesOut(0), i) {
					flow := m.Variable(-l.RatingKVA, l.RatingKVA)
					m.Equal(flow.Times(1e6*(l.R*l.R+l.X*l.X)/l.X), angles[l.From].Expr().Minus(angles[l.To].Expr()))
					power[l.From].Add(flow.Expr(), -1)
					power[l.To].Add(flow.Expr(), 1)
				}
			}
			for bus := range power {
				load, _ := day.Load(&c.Buses[bus], 0)
				m.Equal(power[bus], lp.Constant(load))
			}
		}
	}
	return m
}

func TestBargainingAgreesWithOneProgramAtItsPrices(t *testing.T) {
	cut, congested := 0, 0
	for seed := range uint64(*sitingCases) {
		c := randomSiting(rand.New(rand.NewPCG(seed, 6))).Case(t, "years=2", "discount_rate=0.1", "workload_growth=0.4", "gap=0.001", "end_of_horizon="+[]string{"none", "salvage"}[seed%2])
		found, err := siting.Solve(c, highs.Solver{}, siting.Options{})
		if err != nil {
			t.Fatal(seed, err)
		}
		whole, err := highs.Solver{}.SolveInteger(&wholeSiting(c, found.Plan).Matrix, lp.IntegerOptions{Seconds: lp.Infinity})
		if err != nil || (whole.Status == lp.Infeasible) != (found.Reasons != nil) || (found.Plan == nil) != (found.Reasons != nil) {
			t.Fatalf("seed %d: one program is %v (%v), but the bargaining says %v", seed, whole.Status, err, found.Reasons)
		}
		if found.Plan == nil {
			continue
		}
		replay, room := audit.Replay(c, found.Plan), 1e-6*found.Total
		fixture.Near(t, fmt.Sprint("the replay of seed ", seed), replay.Costs.Total(), found.Total, room)
		if replay.Faults != nil || found.Bound > whole.Objective+room || found.Total < whole.Objective-room {
			t.Errorf("seed %d: the optimum is %v, outside %v to %v; faults %q", seed, whole.Objective, found.Bound, found.Total, replay.Faults)
		}
		if !found.Cycled && found.Total-found.Bound > c.Gap*found.Total {
			t.Errorf("seed %d: it ended at %v to %v, and does not say why", seed, found.Bound, found.Total)
		}
		if slices.ContainsFunc(found.Checks, func(check siting.Check) bool { return check.Cuts > 0 }) {
			cut++
		}
		if slices.ContainsFunc(found.Plan.Steps, func(s siting.Step) bool { return len(s.Shadow) > 0 }) {
			congested++
		}
	}
	if cut == 0 || congested == 0 {
		t.Errorf("the cases are too easy: %d had cuts, and %d congestion", cut, congested)
	}
}
