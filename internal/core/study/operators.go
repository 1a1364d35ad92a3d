package study

import "slices"

var operatorsField = Field{Name: "operators", Label: "Feeder and data centres", Kind: Choice, Default: "joint", Choices: []string{"joint", "separate"},
	Help: "With separate, the feeder's planner does not see the workload: the data centres' operator checks the power that it is given, and answers with cuts. The optimum is the same."}

// PowerCut is a rule on the data centres' draw in one step, which is all that their operator tells the feeder's planner:
//
//	Σ PerKW × draw ≥ LeastKW
type PowerCut struct {
	Step    int
	PerKW   []float64 // by data centre
	LeastKW float64
}

// WithPowerCuts returns the case as the feeder's planner knows it: with cuts, by day, in place of the workload and of
// what the servers can do. With nil it returns the case itself.
func (c *Case) WithPowerCuts(cuts [][]PowerCut) *Case {
	if cuts == nil {
		return c
	}
	known := *c
	known.PowerCuts, known.WorkloadPeak, known.DataCentres, known.Days = cuts, 0, slices.Clone(c.DataCentres), slices.Clone(c.Days)
	for i := range known.DataCentres {
		known.DataCentres[i].WorkloadMax = 0
	}
	for i := range known.Days {
		day := &known.Days[i]
		day.Values = slices.Clone(day.Values)
		day.Values[workloadSeries], day.PowerCuts = make([]float64, day.Steps), cuts[i]
	}
	return &known
}
