package study

var (
	networkModelField = Field{Name: "network_model", Label: "Network model", Kind: Choice, Default: "ac", Choices: []string{"ac", "linear"}, Help: "ac is exact; linear leaves losses out."}
	methodField       = Field{Name: "method", Label: "Method", Kind: Choice, Default: "benders", Choices: []string{"benders", "direct"}, Help: "Decomposition, or the whole model at once for comparison."}

	formulationSettings = group("Published methods")
)

// Formulation says how the network is modelled, and how the model is solved.
type Formulation struct {
	AC           bool
	PolygonSides int
	Direct       bool
}

func formulationFrom(s record) Formulation {
	return Formulation{AC: s.text("network_model") == "ac", PolygonSides: s.whole("polygon_sides"), Direct: s.text("method") == "direct"}
}
