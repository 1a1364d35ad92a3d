package audit

import (
	"cmp"
	"math"
	"slices"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Schedule is one day's dispatch plan, and how its scenarios follow it.
type Schedule struct {
	Days       []*study.Day // the scenarios
	ForecastKW []float64    // by step
	// WithStorage is the plan as it is run. WithoutStorage is the same dispatch with every battery idle.
	WithStorage, WithoutStorage Following
}

// Following is a dispatch plan and the imports that it is set against.
type Following struct {
	PlanKW   []float64   // by step
	ImportKW [][]float64 // by scenario, then step
	ErrorKWh float64     // expected, in one day
}

// track is what one scenario brings to its day's schedule, by step.
type track struct{ importKW, idleImportKW, netLoadKW, idleNetLoadKW []float64 }

func (d *dayReplay) follow(s *Step) {
	idle, injections := s, d.dispatch[s.step]
	isBattery := func(in plan.Injection) bool { return in.Kind == plan.Storage }
	if slices.ContainsFunc(injections, isBattery) {
		if idle = d.network.Solve(ownMethod(d.c), d.day, s.step, slices.DeleteFunc(slices.Clone(injections), isBattery)); !idle.gridSolved {
			idle = s
		}
	}
	kw := d.c.TotalLoadKW(d.day, s.step)
	for _, in := range injections {
		if in.Kind == plan.DataCentre {
			kw -= in.KW
		}
	}
	for i := range d.c.Generators {
		if g := &d.c.Generators[i]; g.Forecast() && !d.day.IsOut(g, s.step) {
			kw -= d.units[i] * d.day.Available(g, s.step)
		}
	}
	t := &d.track
	t.importKW, t.netLoadKW = append(t.importKW, real(s.Grid.Power)), append(t.netLoadKW, kw+s.Grid.LossKW)
	t.idleImportKW, t.idleNetLoadKW = append(t.idleImportKW, real(idle.Grid.Power)), append(t.idleNetLoadKW, kw+idle.Grid.LossKW)
}

// settle finds the dispatch plan that a day's scenarios imply, and pays for their departures from it.
func settle(c *study.Case, days []*dayReplay) Schedule {
	steps, hours := days[0].day.Steps, days[0].day.StepHours()
	s, idleForecastKW := Schedule{ForecastKW: make([]float64, steps)}, make([]float64, steps)
	for _, d := range days {
		s.Days = append(s.Days, d.day)
		s.WithStorage.ImportKW = append(s.WithStorage.ImportKW, d.track.importKW)
		s.WithoutStorage.ImportKW = append(s.WithoutStorage.ImportKW, d.track.idleImportKW)
		for t := range steps {
			s.ForecastKW[t] += d.day.Probability * d.track.netLoadKW[t]
			idleForecastKW[t] += d.day.Probability * d.track.idleNetLoadKW[t]
		}
	}
	s.WithStorage.choosePlan(c, s.Days, s.ForecastKW)
	s.WithoutStorage.choosePlan(c, s.Days, idleForecastKW)
	pay := func(item Item, cost float64) {
		first := days[0]
		first.Costs[item] += first.day.DaysPerYear * c.Running(first.day.Year) * cost
		first.Years[first.day.Year-1][ForImbalance] += first.day.DaysPerYear * cost
	}
	pay(Imbalance, c.ImbalancePerKWh*s.WithStorage.ErrorKWh)
	for t, kw := range s.WithStorage.PlanKW {
		pay(Offset, c.OffsetPerKWh*hours*math.Abs(kw-s.ForecastKW[t]))
	}
	return s
}

// choosePlan takes the forecast or else the cheapest plan, which lies at one of the imports or at the forecast.
// Among equally cheap ones it takes the nearest to the forecast.
func (f *Following) choosePlan(c *study.Case, days []*study.Day, forecastKW []float64) {
	for t, forecast := range forecastKW {
		errorKW := func(planKW float64) (expected float64) {
			for k, day := range days {
				expected += day.Probability * math.Abs(f.ImportKW[k][t]-planKW)
			}
			return expected
		}
		options := []float64{forecast}
		for k := 0; k < len(days) && !c.PlanIsForecast; k++ {
			options = append(options, f.ImportKW[k][t])
		}
		slices.SortFunc(options, func(a, b float64) int { return cmp.Compare(math.Abs(a-forecast), math.Abs(b-forecast)) })
		best, least := forecast, math.Inf(1)
		for _, kw := range options {
			if cost := errorKW(kw) + c.OffsetPerKWh/c.ImbalancePerKWh*math.Abs(kw-forecast); cost < least-1e-9 {
				best, least = kw, cost
			}
		}
		f.PlanKW, f.ErrorKWh = append(f.PlanKW, best), f.ErrorKWh+days[0].StepHours()*errorKW(best)
	}
}
