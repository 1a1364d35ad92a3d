// Package insight explains a feeder and its plan: where the feeder fails if nothing is done, what each build is for,
// and what one more kWh of storage would be worth at each bus.
package insight

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/plan"
	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
)

// Stress is the feeder as load grows, with nothing built and nobody dispatching it.
type Stress struct {
	Years []StressYear `json:"years"`
	// Breaches lists each limit that is broken, the earliest first.
	Breaches []Breach `json:"breaches"`
}

// StressYear is a year's extremes.
type StressYear struct {
	// VMin and VMax are by bus, and 0 for one that never has a voltage. Loading is by line, as a share of its rating.
	VMin    []float64 `json:"v_min_pu"`
	VMax    []float64 `json:"v_max_pu"`
	Loading []float64 `json:"loading"`
	// CutOffKWh is by bus: the expected load that outages part from the substation.
	CutOffKWh []float64 `json:"cut_off_kwh"`
	// BrokenHours is how long some limit is expected to be broken.
	BrokenHours float64 `json:"broken_hours"`
}

// Breach is one limit at one place.
type Breach struct {
	Rule      string `json:"rule"`
	Bus       string `json:"bus,omitempty"`
	Line      string `json:"line,omitempty"`
	FirstYear int    `json:"first_year"`
	// Hours is by year: how long it is expected to be broken.
	Hours []float64 `json:"hours"`
	// Worst says what it comes to, and when.
	Worst string `json:"worst"`

	beyond, share float64
}

// FindStress runs an exact power flow of every step. The case's days must have been made. Progress may be nil.
func FindStress(c *study.Case, progress func(share float64)) *Stress {
	s := &stressing{Stress: Stress{Breaches: []Breach{}}, c: c, places: map[[2]string]int{}}
	for range c.Years {
		byBus := func() []float64 { return make([]float64, len(c.Buses)) }
		s.Years = append(s.Years, StressYear{VMin: byBus(), VMax: byBus(), CutOffKWh: byBus(), Loading: make([]float64, len(c.Lines))})
	}
	networks := audit.Networks(c, nil)
	for i := range c.Days {
		for step := range c.Days[i].Steps {
			s.look(networks[c.Days[i].Year-1], &c.Days[i], step)
		}
		if progress != nil {
			progress(float64(i+1) / float64(len(c.Days)))
		}
	}
	slices.SortStableFunc(s.Breaches, func(a, b Breach) int {
		return cmp.Or(cmp.Compare(a.FirstYear, b.FirstYear), cmp.Compare(b.share, a.share))
	})
	return &s.Stress
}

type stressing struct {
	Stress
	c      *study.Case
	places map[[2]string]int // of the breaches, by rule and subject
}

func (s *stressing) look(network *audit.Network, day *study.Day, step int) {
	c, year, hours := s.c, &s.Years[day.Year-1], day.Weight()*day.StepHours()
	injections := powerflow.Unmanaged(c, day, step)
	state := network.SolveRegulated(day, step, injections)
	if state.Islands != nil { // with nobody to run them, they go dark
		state = network.SolveRegulated(day, step, s.darken(state.Islands, day, step, injections))
	}
	strains := []audit.Strain{{Rule: "power_flow", Bus: -1, Line: -1}}
	if state.Solved {
		strains = state.Strains()
		for bus, v := range state.Voltage {
			if state.Energised(bus) {
				year.VMin[bus], year.VMax[bus] = min(cmp.Or(year.VMin[bus], v), v), max(year.VMax[bus], v)
			}
		}
		for i, kva := range state.LoadKVA {
			year.Loading[i] = max(year.Loading[i], kva/c.Lines[i].RatingKVA)
		}
	}
	for _, strain := range strains {
		s.note(strain, day, step)
	}
	if strains != nil {
		year.BrokenHours += hours
	}
}

// darken returns the injections with the islands' load shed and their assets off, and counts that load.
func (s *stressing) darken(islands []audit.Island, day *study.Day, step int, injections []plan.Injection) []plan.Injection {
	for _, island := range islands {
		for _, branch := range island.Tree {
			injections = slices.DeleteFunc(injections, func(in plan.Injection) bool { return in.Terminal(s.c) == branch.Bus })
			kw, kvar := day.Load(&s.c.Buses[branch.Bus], step)
			injections = append(injections, plan.Injection{Asset: plan.Asset{Kind: plan.Shed, Index: branch.Bus}, KW: kw, Kvar: kvar})
			if s.c.Buses[branch.Bus].ConnectYear == 0 {
				s.Years[day.Year-1].CutOffKWh[branch.Bus] += max(kw, 0) * day.Weight() * day.StepHours()
			}
		}
	}
	return injections
}

func (s *stressing) note(strain audit.Strain, day *study.Day, step int) {
	key := [2]string{strain.Rule, strain.Subject}
	place, known := s.places[key]
	if !known {
		b := Breach{Rule: strain.Rule, FirstYear: day.Year, Hours: make([]float64, s.c.Years), beyond: -1}
		if strain.Bus >= 0 {
			b.Bus = s.c.Buses[strain.Bus].Name
		} else if strain.Line >= 0 {
			b.Line = s.c.Lines[strain.Line].Name
		}
		place, s.Breaches = len(s.Breaches), append(s.Breaches, b)
		s.places[key] = place
	}
	b := &s.Breaches[place]
	if b.Hours[day.Year-1] += day.Weight() * day.StepHours(); strain.Beyond > b.beyond {
		b.beyond, b.share = strain.Beyond, strain.Beyond/max(math.Abs(strain.Limit), 1e-9)
		b.Worst = fmt.Sprintf("%s in %s, at %s", strainInWords(strain), day.Label(), study.Clock(day.Hour(step)))
	}
}

func strainInWords(s audit.Strain) string {
	switch s.Unit {
	case "":
		return "the network cannot carry the load at any voltage"
	case "p.u.":
		return fmt.Sprintf("%s is %.3f p.u., against a limit of %.3f,", s.Subject, s.Value, s.Limit)
	}
	return fmt.Sprintf("%s is %s %s, against a limit of %s,", s.Subject, study.Figure(s.Value), s.Unit, study.Figure(s.Limit))
}

// InWords says when the trouble starts, and how large it grows.
func (s *Stress) InWords() string {
	last := s.Years[len(s.Years)-1]
	text := "As it stands, the feeder keeps its limits in every year."
	if len(s.Breaches) > 0 {
		text = fmt.Sprintf("As it stands, the feeder first breaks a limit in year %d. At its worst, %s.", s.Breaches[0].FirstYear, s.Breaches[0].Worst)
		if hours := math.Round(last.BrokenHours); hours > 0 {
			text += fmt.Sprintf(" In year %d, some limit is broken for %s hours.", len(s.Years), study.Figure(hours))
		}
	}
	cutOff := 0.0
	for _, year := range s.Years {
		for _, kwh := range year.CutOffKWh {
			cutOff += kwh
		}
	}
	if cutOff > 0 {
		text += fmt.Sprintf(" Outages cut off %s kWh of load over the horizon.", study.Figure(cutOff))
	}
	return text
}
