package study

import (
	"fmt"
	"slices"
)

// The network models. All but the first two are published formulations.
const (
	ExactAC         = "ac"
	Lossless        = "linear"
	PiecewiseLinear = "pwl"
	VoltageAngle    = "voltage-angle"
	Rectangular     = "rectangular"
	Cone            = "socp"
	AugmentedCone   = "ar-opf"
)

// The methods. All but the first two are published heuristics.
const (
	Benders      = "benders"
	Direct       = "direct"
	TwoBlock     = "two-block"
	SiteThenSize = "site-then-size"
	Sequential   = "sequential"
)

// NetworkModels and Methods list the choices of the two settings.
var (
	NetworkModels = []string{ExactAC, Lossless, PiecewiseLinear, VoltageAngle, Rectangular, Cone, AugmentedCone}
	Methods       = []string{Benders, Direct, TwoBlock, SiteThenSize, Sequential}
)

var (
	networkModelField = Field{Name: "network_model", Label: "Network model", Kind: Choice, Default: ExactAC, Choices: NetworkModels,
		Help: "ac is exact; linear leaves losses out. The others are published approximations and relaxations, and are slower."}
	methodField = Field{Name: "method", Label: "Method", Kind: Choice, Default: Benders, Choices: Methods,
		Help: "Decomposition, or the whole model at once for comparison. The others are published heuristics, which prove no bound."}

	formulationSettings = group("Published methods",
		presetField(),
		Field{Name: "loss_pieces", Label: "Pieces of the losses", Kind: Whole, Default: "10", Range: Range{Min: 1, Max: 200}, Help: "Straight pieces in each squared flow, on the pwl and voltage-angle models."},
	)
)

// Formulation says how the network is modelled, and how the model is solved.
type Formulation struct {
	Model, Method string
	// AC holds for every model that has losses. Its plans are costed in the exact power flow.
	AC                       bool
	PolygonSides, LossPieces int
	Direct                   bool
	// LeftoverKW is set for the second of two blocks: how far import may depart from the plan, by a Day's Label and step.
	LeftoverKW map[string][]float64
}

// Published reports a network model that is neither the exact nor the lossless one.
func (f *Formulation) Published() bool { return slices.Index(NetworkModels, f.Model) > 1 }

// Heuristic reports a method that proves no bound.
func (f *Formulation) Heuristic() bool { return slices.Index(Methods, f.Method) > 1 }

// Unbounded reports that a search's bound says nothing about the cost which is stated for its plan.
func (f *Formulation) Unbounded() bool { return f.Heuristic() || f.Published() && f.Model != Cone }

func formulationFrom(s record) Formulation {
	f := Formulation{Model: s.text("network_model"), Method: s.text("method"), PolygonSides: s.whole("polygon_sides"), LossPieces: s.whole("loss_pieces")}
	if s.text("study") != "feeder" && (f.Published() || f.Heuristic()) {
		name := "method"
		if f.Published() {
			name = "network_model"
		}
		s.fail(name, fmt.Sprintf("%s %s is for feeders; a data-centre study has its own model and method.", name, s.text(name)), "Remove this setting, or the preset that sets it.")
	}
	if f.Method == TwoBlock {
		if s.given("network_model") && f.Model != AugmentedCone {
			s.warn("network_model", fmt.Sprintf("the two-block method plans on ar-opf, so network_model %s has no effect.", f.Model), "Set it to ar-opf, or choose another method.")
		}
		f.Model = AugmentedCone
	}
	f.AC, f.Direct = f.Model != Lossless, f.Method == Direct
	return f
}

func (r *reader) checkFormulation(settings record) {
	c := r.c
	switches := slices.ContainsFunc(c.Lines, func(l Line) bool { return l.Open && (l.Switchable && !l.Candidate || c.IsTie(&l)) })
	settings.require(!c.Heuristic() || !switches, "method", fmt.Sprintf("the %s method keeps the lines as they are switched, but this case has open lines that may close.", c.Method),
		"Set method to benders, or take the open switchable lines and the candidate ties out of lines.csv.")
	if c.Method == TwoBlock && c.ImbalancePerKWh == 0 {
		settings.warn("method", "with no imbalance price the first block has no dispatch error to fix, so only the second is solved.", "Set imbalance_price_per_kwh.")
	}
	if c.Method == Sequential && len(c.Connections()) == 0 {
		settings.warn("method", "there is no new bus to connect, so this plans as site-then-size does.", "Give a bus a connect_year, or choose another method.")
	}
}

// WithoutBuses returns the case as if these new buses were never due.
func (c *Case) WithoutBuses(buses []int) *Case {
	less, never := *c, c.Years+1
	less.Buses, less.Generators, less.Storage = slices.Clone(c.Buses), slices.Clone(c.Generators), slices.Clone(c.Storage)
	for _, bus := range buses {
		less.Buses[bus].ConnectYear = never
	}
	for i := range less.Generators {
		if g := &less.Generators[i]; slices.Contains(buses, g.Bus) {
			g.connectYear, g.MaxUnits = never, 0
		}
	}
	for i := range less.Storage {
		if s := &less.Storage[i]; s.Candidate && slices.Contains(buses, s.Bus) {
			s.MaxUnits = 0
		}
	}
	return &less
}
