package powerflow

import (
	"math"

	"gridwright/internal/core/study"
)

// Rule is a kind of limit.
type Rule uint8

// The rules. The first two are in p.u., and the others in kW, kvar or kVA.
const (
	VMin Rule = iota
	VMax
	Rating
	GridRating
	ImportMax
	ExportMax
	KvarMin
	KvarMax
	PowerFactor
)

// String returns the setting or column that states the rule.
func (r Rule) String() string {
	return [...]string{"v_min_pu", "v_max_pu", "rating_kva", "grid_rating_kva", "import_max_kw", "export_max_kw",
		"grid_q_min_kvar", "grid_q_max_kvar", "grid_min_power_factor"}[r]
}

// OnVoltage tells a rule in p.u. from one on power.
func (r Rule) OnVoltage() bool { return r <= VMax }

// Limit is a rule at one position of the tree that the substation feeds.
type Limit struct {
	Rule
	At    int
	Value float64
}

// Limits lists those that are set on the tree that the substation feeds.
func Limits(c *study.Case, tree study.Tree) []Limit {
	limits := make([]Limit, 0, 3*len(tree)+3)
	add := func(rule Rule, at int, value float64) {
		if !math.IsInf(value, 0) {
			limits = append(limits, Limit{rule, at, value})
		}
	}
	for k := 1; k < len(tree); k++ {
		if bus := &c.Buses[tree[k].Bus]; !bus.Inner {
			add(VMin, k, bus.VMin)
			add(VMax, k, bus.VMax)
			add(Rating, k, c.Lines[tree[k].Line].RatingKVA)
		}
	}
	add(GridRating, 0, c.GridRatingKVA)
	add(ImportMax, 0, c.ImportMaxKW)
	add(ExportMax, 0, c.ExportMaxKW)
	add(KvarMin, 0, c.GridMinKvar)
	add(KvarMax, 0, c.GridMaxKvar)
	if c.MinPowerFactor > 0 {
		add(PowerFactor, 0, c.MostKvarPerKW())
	}
	return limits
}

// Excess is how far the flow is beyond a limit; negative within it.
func (n *Circuit) Excess(l Limit) float64 {
	switch l.Rule {
	case VMin:
		return l.Value - Size(n.Voltage[l.At])
	case VMax:
		return Size(n.Voltage[l.At]) - l.Value
	case Rating:
		return Size(n.Current[l.At]) - l.Value
	}
	switch power := n.Import(); l.Rule {
	case GridRating:
		return Size(power) - l.Value
	case ImportMax:
		return real(power) - l.Value
	case ExportMax:
		return -real(power) - l.Value
	case KvarMin:
		return l.Value - imag(power)
	case KvarMax:
		return imag(power) - l.Value
	default:
		return math.Abs(imag(power)) - l.Value*real(power)
	}
}
