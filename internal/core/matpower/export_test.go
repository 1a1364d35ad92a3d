package matpower

import "math"

// Matrices returns what a file assigns, for tests that solve it without our conversion.
func Matrices(source string) map[string][][]float64 {
	p := &parser{tokens: scan(source), values: map[string]matrix{"pi": scalar(math.Pi), "Inf": scalar(math.Inf(1))}}
	p.file()
	all := map[string][][]float64{}
	for name, m := range p.values {
		all[name] = m
	}
	return all
}
