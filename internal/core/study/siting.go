package study

// ReservedGroup holds the settings that the format names for studies which this version does not plan.
const ReservedGroup = "Reserved"

var sitingSettings = group(ReservedGroup,
	Field{Name: "study", Kind: Choice, Default: "feeder", Choices: []string{"feeder", "datacenter"}, Help: "Only feeder is planned."},
	Field{Name: "requests_per_server", Kind: Number, Range: positive, Help: "For the data-centre study."},
	Field{Name: "response_time_ms", Kind: Number, Range: positive, Help: "For the data-centre study."},
	Field{Name: "server_idle_w", Kind: Number, Range: notNegative, Help: "For the data-centre study."},
	Field{Name: "server_peak_w", Kind: Number, Range: notNegative, Help: "For the data-centre study."},
	Field{Name: "pue", Kind: Number, Default: "1", Range: Range{Min: 1, Max: 10}, Help: "For the data-centre study."},
)

var sitingSheets []*Sheet

// Siting holds what only a data-centre study has.
type Siting struct{}
