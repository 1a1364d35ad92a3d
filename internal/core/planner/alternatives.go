package planner

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// WantsAlternatives reports whether a result is to have further solves without being asked.
func (s *Study) WantsAlternatives(r *report.Result) bool {
	return s.wantsBusinessCase(r) || s.wantsChecks(r)
}

func (s *Study) wantsChecks(r *report.Result) bool {
	return r.LacksForesight(s.Planned) || r.LacksNearOptimal(s.Planned)
}

// Size is measured by counts and never by time, so that a case always gives the same result.
func (s *Study) wantsBusinessCase(r *report.Result) bool {
	const mostBusSteps, mostRounds = 5000, 100
	c, steps := s.Planned, 0
	for i := range c.Days {
		steps += c.Days[i].Steps
	}
	small := r.Status == report.Optimal && steps*len(c.Buses) <= mostBusSteps && len(r.Convergence) <= mostRounds
	return (c.Alternatives == "yes" || c.Alternatives == "auto" && small) && (r.LacksWiresAlone(c) || r.LacksBreakEven(c))
}

// AddAlternatives completes the business case in the files of the study's result: with the cheapest plan of wires
// alone, and with the price at which a battery would pay. It also adds the checks that the settings ask for. Progress may be nil.
func (s *Study) AddAlternatives(files table.Files, progress func(share float64)) (*Output, error) {
	own, err := report.Open(files)
	if err != nil {
		return nil, err
	}
	solves := 0.0
	solved := func() {
		if solves++; progress != nil {
			progress(solves / (solves + 2)) // how many it takes is not known
		}
	}
	replan := func(key, value string) (*report.Opened, error) {
		c, err := readMade(own.Case.Files, study.Override{Key: key, Value: value})
		if err != nil {
			return nil, err
		}
		output, err := (&Study{Given: c, Solver: s.Solver, Pool: s.Pool}).Plan(Hooks{})
		if err != nil {
			return nil, fmt.Errorf("with %s=%s: %w", key, value, err)
		}
		solved()
		return report.Open(output.Files)
	}
	// The checks come right after the plan. Only a call for the business case itself has it done whatever its size.
	made := &Study{Planned: own.Case, Solver: s.Solver, Pool: s.Pool}
	business := !made.wantsChecks(own.Result) || made.wantsBusinessCase(own.Result)
	if err := made.addChecks(own, solved); err != nil {
		return nil, err
	}
	if business && own.LacksWiresAlone(own.Case) {
		wires, err := replan("candidates", "lines")
		if err != nil {
			return nil, err
		}
		own.BusinessCase.WiresAlone = report.NewWiresAlone(own, wires)
	}
	if business && own.LacksBreakEven(own.Case) {
		if own.BusinessCase.BreakEven, err = breakEven(own, replan); err != nil {
			return nil, err
		}
	}
	files = maps.Clone(files)
	files[report.ResultFile], err = report.JSON(own.Result)
	return &Output{Result: own.Result, Files: files}, err
}

// breakEven finds the highest share of the batteries' prices at which any pays, by Dinkelbach's method. A plan's cost
// is a straight line in that share, so each plan with batteries says where it breaks even. The next solve, just above
// that, finds a plan that bears more or shows that there is none. It returns nil if a search is cut short.
func breakEven(own *report.Opened, replan func(key, value string) (*report.Opened, error)) (*report.BreakEven, error) {
	const first, above, mostSolves = 0.5, 1.005, 20
	c, without, best := own.Case, *cmp.Or(own.Objective, own.TotalCost), &report.BreakEven{}
	for share, solves := first, 0; share < 1 && solves < mostSolves; solves++ {
		r, err := replan("battery_price_factor", table.Number(share*c.BatteryPriceFactor))
		if err != nil || !r.HasPlan() {
			return nil, err
		}
		batteries := &plan.Plan{Builds: r.Plan.Builds}
		costs := audit.InvestmentCosts(c, batteries)
		gain, slope := without-*cmp.Or(r.Objective, r.TotalCost), c.Weights.Investment*(costs.Total()-costs[audit.Upkeep])
		switch {
		case gain > 0 && slope > 0:
			even, price, energy := min(share+gain/slope, 1), 0.0, 0.0
			for _, b := range audit.Bought(c, batteries) {
				price += even * b.Price * b.Trend.In(b.Year)
			}
			best = &report.BreakEven{Share: &even, Builds: slices.Clone(r.Builds[:len(batteries.Builds)])}
			for _, b := range batteries.Builds {
				energy += b.EnergyKWh
			}
			if share = even * above; energy > 0 {
				best.PerKWh = new(price / energy)
			}
		case r.Status != report.Optimal:
			return nil, nil
		case share == first && best.Share == nil:
			share = 0
		default:
			return best, nil
		}
	}
	return best, nil
}
