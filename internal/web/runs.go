package web

import (
	"encoding/json"

	"gridwright/internal/core/report"
)

// gist is what the results of all studies have in common.
type gist struct {
	Status    string   `json:"status"`
	Summary   string   `json:"summary"`
	TotalCost *float64 `json:"total_cost"`
}

func (k *kept) gist() (g gist) {
	_ = json.Unmarshal(k.files[report.ResultFile], &g) // a result that cannot be read says so when it is opened
	return g
}

// beats reports whether a run finished its search, and another of the same case did not.
func (k *kept) beats(other *kept) bool {
	return k.gist().Status == report.Optimal && other.gist().Status != report.Optimal
}
