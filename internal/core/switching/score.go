package switching

import (
	"math"
	"math/cmplx"
	"slices"

	"gridwright/internal/core/powerflow"
	"gridwright/internal/core/study"
)

// score estimates a year's running cost on a tree, with the injections held.
type score struct {
	money       float64
	unservedKWh float64 // in islands
	reliefKWh   float64 // what would have to be shed to keep the limits
	// breachKWh is beyond limits that shedding may not mend: generation that cannot be curtailed, and reactive power.
	breachKWh float64
}

// prices turn the kWh of a score into money.
type prices struct{ unserved, relief, breach float64 }

func (s score) at(p prices) float64 {
	return s.money + p.unserved*s.unservedKWh + p.relief*s.reliefKWh + p.breach*s.breachKWh
}

// scorer scores trees over some situations, and remembers what it has found.
type scorer struct {
	c          *study.Case // with its own Lines, which it switches
	serving    []int       // by line: its upgrade, if that is built, or itself
	situations []situation
	known      map[string]score
	work       int // buses in all power flows so far
}

func newScorer(c *study.Case, built []int, situations []situation) *scorer {
	own := *c.WithLines(built)
	own.Lines = slices.Clone(own.Lines)
	s := &scorer{c: &own, serving: make([]int, len(c.Lines)), situations: situations, known: map[string]score{}}
	for i := range s.serving {
		s.serving[i] = i
	}
	for _, i := range built {
		if old := c.Lines[i].Replaces; old >= 0 {
			s.serving[old] = i
		}
	}
	return s
}

func (s *scorer) toggle(t topology) {
	for _, i := range t {
		l := &s.c.Lines[s.serving[i]]
		l.Open = !l.Open
	}
}

func (s *scorer) score(t topology) score {
	key := t.key()
	total, known := s.known[key]
	if known {
		return total
	}
	s.toggle(t)
	defer s.toggle(t)
	peakKW := 0.0
	for _, situation := range s.situations {
		trees := s.c.Trees(situation.linesOut)
		fed := newFedPart(s.c, trees[0])
		for i := range situation.moments {
			m := &situation.moments[i]
			peakKW = max(peakKW, fed.add(&total, m))
			for _, island := range trees[1:] {
				total.unservedKWh += m.hours * lackKW(island, m)
			}
			s.work += len(s.c.Buses)
		}
	}
	total.money += s.c.PeakPerKW * peakKW
	s.known[key] = total
	return total
}

func lackKW(island study.Tree, m *moment) (kw float64) {
	for _, branch := range island {
		if kw += real(m.loads[branch.Bus]); len(m.spareKW) > 0 {
			kw -= m.spareKW[branch.Bus]
		}
	}
	return max(kw, 0)
}

// fedPart is the tree that the substation feeds.
type fedPart struct {
	*powerflow.Circuit
	c      *study.Case
	limits []powerflow.Limit
	// puPerKW is about how far a position's voltage moves with its own load.
	puPerKW []float64
	// What must go, of the load and of the generation, at or beyond each position.
	load, generation, scratch []float64
	state                     *powerflow.State
}

func newFedPart(c *study.Case, tree study.Tree) *fedPart {
	n := len(tree)
	f := &fedPart{Circuit: powerflow.NewCircuit(c, tree), c: c, limits: powerflow.Limits(c, tree),
		puPerKW: make([]float64, n), load: make([]float64, n), generation: make([]float64, n), scratch: make([]float64, n)}
	f.Flatten(c.SlackVoltage)
	const kvarPerKW = 0.4 // of a usual load
	f.puPerKW[0] = 1e-12
	for k := 1; k < n; k++ {
		l := &c.Lines[tree[k].Line]
		f.puPerKW[k] = f.puPerKW[tree[k].Parent] + math.Abs(l.R) + kvarPerKW*math.Abs(l.X)
	}
	return f
}

// flow solves in the case's own model, and returns false on voltage collapse. The lossless flow then stands in, so that
// the search can still tell a bad tree from a worse one.
func (f *fedPart) flow(loads []complex128) bool {
	const mostSweeps, converged = 50, 1e-7
	for sweep := 0; f.c.AC && sweep < mostSweeps; sweep++ {
		if f.Sweep(loads) < converged {
			return true
		}
	}
	if f.state == nil {
		f.state = powerflow.NewState(f.c)
	}
	draw, err := powerflow.Lossless(f.c, f.Tree, loads, f.c.SlackVoltage, f.state)
	f.Current[0] = cmplx.Conj(draw.Power) / f.Voltage[0]
	for k := 1; k < len(f.Tree); k++ {
		branch := f.Tree[k]
		f.Voltage[k], f.Current[k] = complex(f.state.Voltage[branch.Bus], 0), cmplx.Conj(f.state.Power[branch.Line])
		if f.c.Lines[branch.Line].From == branch.Bus {
			f.Current[k] = -f.Current[k]
		}
	}
	return !f.c.AC && err == nil
}

// add scores a moment, and returns its import.
func (f *fedPart) add(total *score, m *moment) (importKW float64) {
	solved := f.flow(m.loads)
	clear(f.load)
	clear(f.generation)
	breach := 0.0
	for _, l := range f.limits {
		excess := f.Excess(l)
		if !(excess > 0) {
			continue
		}
		if l.OnVoltage() {
			excess /= f.puPerKW[l.At]
		}
		switch {
		case l.Rule >= powerflow.KvarMin:
			breach += excess
		case l.Rule == powerflow.VMax, l.Rule != powerflow.VMin && real(f.Current[l.At]) < 0:
			f.generation[l.At] = max(f.generation[l.At], excess)
		default:
			f.load[l.At] = max(f.load[l.At], excess)
		}
	}
	shed, surplus := f.relief(f.load), f.relief(f.generation)
	importKW = real(f.Import()) + surplus - shed
	if importKW > 0 {
		total.money += m.hours * m.buy * importKW
	} else {
		total.money += m.hours * m.sell * importKW
	}
	for k := 1; k < len(f.Tree) && f.c.VoltageWeight > 0; k++ {
		if off := powerflow.Size(f.Voltage[k]) - 1; !f.c.Buses[f.Tree[k].Bus].Inner {
			total.money += m.hours * f.c.VoltageWeight * off * off
		}
	}
	if !solved {
		shed += powerflow.Size(f.Import()) / 2
		f.Flatten(f.c.SlackVoltage)
	}
	total.reliefKWh += m.hours * shed
	total.breachKWh += m.hours * (breach + max(0, surplus-m.curtailableKW))
	return importKW
}

// relief adds up the needs of a tree, given that what goes beyond a position also relieves that position.
func (f *fedPart) relief(need []float64) float64 {
	beyond := f.scratch
	clear(beyond)
	for k := len(need) - 1; k > 0; k-- {
		beyond[f.Tree[k].Parent] += max(need[k], beyond[k])
	}
	return max(need[0], beyond[0])
}
