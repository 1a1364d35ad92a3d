package powerflow

import (
	"math"
	"math/cmplx"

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
		if bus := &c.Buses[tree[k].Bus]; !bus.Inner && !c.Supplies(tree[k]) {
			add(VMin, k, bus.VMin)
			add(VMax, k, bus.VMax)
			add(Rating, k, c.Lines[tree[k].Line].RatingKVA)
		}
	}
	for k, branch := range tree {
		if !c.Supplies(branch) {
			continue
		}
		own := c.LimitsAt(branch.Bus)
		add(GridRating, k, own.GridRatingKVA)
		add(ImportMax, k, own.ImportMaxKW)
		add(ExportMax, k, own.ExportMaxKW)
		add(KvarMin, k, own.GridMinKvar)
		add(KvarMax, k, own.GridMaxKvar)
		if c.MinPowerFactor > 0 {
			add(PowerFactor, k, c.MostKvarPerKW())
		}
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
	switch power := n.Voltage[l.At] * cmplx.Conj(n.Current[l.At]); l.Rule {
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
