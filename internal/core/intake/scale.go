package intake

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/series"
	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

const multiplier, shape = "multiplier", "shape"

var (
	priceMeanings = []dialog.Option{{Value: "/kWh", Label: "A price per kWh"}, {Value: "/MWh", Label: "A price per MWh"}, {Value: "ct/kWh", Label: "A price in cents per kWh"}}
	meanings      = []dialog.Option{{Value: shape, Label: "A shape: its peak is the nominal value"}, {Value: multiplier, Label: "Multipliers of the nominal value"},
		{Value: "kW", Label: "Power in kW"}, {Value: "MW", Label: "Power in MW"}, {Value: "kWh", Label: "Energy of each step, in kWh"}, {Value: "MWh", Label: "Energy of each step, in MWh"},
		{Value: "W", Label: "Power in W"}, {Value: "Wh", Label: "Energy of each step, in Wh"}, {Value: "%", Label: "Percent of the nominal value"}, {Value: "W/m2", Label: "Irradiance in W/m²"}}

	bracketed  = regexp.MustCompile(`[(\[][^()\[\]]*[)\]]`)
	irradiance = regexp.MustCompile(`(?i)^(ghi|g\([hi]\))$`)
)

// scaleOf works out what a series' values are, and returns the factor that makes them multipliers or prices per kWh.
// With no network to scale power to, it stays in kW, and suffix says so for the header. perHour turns energy into power.
func (r *Result) scaleOf(s *Series, parts []series.Part, perHour func()) (factor float64, suffix string, ok bool) {
	stated, peak := s.from.Unit, peakOf(parts)
	if irradiance.MatchString(s.Column) {
		stated, _ = unit.Parse("W/m2")
	}
	isStated := stated.Is(unit.Active, unit.Reactive, unit.Apparent, unit.Energy, unit.PerUnit) || stated.Per == unit.Area || stated.Per == unit.Energy
	// The format's own table holds multipliers, whatever a series is called.
	isOwn := len(s.from.sources) > 0 && isProfiles(s.from.sources[0]) && table.Key(s.Column) == table.Key(s.Name) && r.HasNetwork() && !r.actual[s.from] && !strings.Contains(stated.Text, "%")
	q := dialog.Question{Key: dialog.Key{Choice: dialog.Unit, Of: s.Name}, File: s.File, Options: meanings,
		Text: fmt.Sprintf("the column %q reaches %s, and states no unit. What are its values?", s.Column, study.Figure(peak))}
	asItIs := multiplier
	if s.role == priceRole || stated.Per == unit.Energy {
		q.Options, asItIs = priceMeanings, "/kWh"
		isStated = stated.Per == unit.Energy
	}
	switch {
	case isOwn, !isStated && (!r.HasNetwork() || peak <= 2):
		q.Default = asItIs
	case isStated:
		q.Text = fmt.Sprintf("what are the values of the column %q?", s.Column)
		i := slices.IndexFunc(q.Options, func(o dialog.Option) bool {
			u, _ := unit.Parse(o.Value)
			return u.Of == stated.Of && u.Per == stated.Per && math.Abs(u.Factor/stated.Factor-1) < 1e-9
		})
		if i < 0 {
			i, q.Options = len(q.Options), append(slices.Clone(q.Options), dialog.Option{Value: stated.Text, Label: "Values in " + stated.Text})
		}
		q.Default = q.Options[i].Value
	}
	if r.Chosen(q.Key) == "" && q.Default != "" {
		q.Answer = q.Default // an answer for all is only for the columns that leave it open
	}
	meaning := r.Ask(q)
	u, _ := unit.Parse(meaning)
	switch {
	case meaning == "":
		return 1, "", false
	case meaning == asItIs:
		return 1, "", true
	case meaning == shape:
		r.Converted(s.File, "%q is scaled so that its peak of %s is 1.", s.Column, study.Figure(peak))
		return 1 / cmp.Or(peak, 1), "", true
	case u.Per == unit.Area: // a panel is rated at 1 kW/m²
		if !r.HasNetwork() {
			return 1, "", true
		}
		r.Assumed(s.File, "Use a panel's output if you have it.", "%q is irradiance, and panels are taken to give their rating at 1,000 W/m², and in proportion below.", s.Column)
		return u.Factor, "", true
	case u.Per == unit.Energy || u.Is(unit.PerUnit):
		r.Converted(s.File, "%q is in %s, and is multiplied by %s.", s.Column, meaning, table.Converted(u.Factor))
		if suffix = " [/kWh]"; u.Is(unit.PerUnit) {
			suffix = " [pu]"
		}
		if r.HasNetwork() || s.Name == "price" {
			suffix = ""
		}
		return u.Factor, suffix, true
	case u.Is(unit.Energy):
		perHour()
		r.Converted(s.File, "%q is the energy of each step, and is turned into power.", s.Column)
	}
	if !r.HasNetwork() {
		if u.Is(unit.Reactive) {
			return u.Factor, " [kvar]", true
		}
		return u.Factor, " [kW]", true
	}
	return r.overNominal(s, q.Key, peakOf(parts)*u.Factor) * u.Factor, "", true
}

// overNominal returns the factor that makes a multiplier of a series in kW.
func (r *Result) overNominal(s *Series, key dialog.Key, peakKW float64) float64 {
	for _, bus := range r.sizedBySeries {
		if bus.series == s.Name {
			r.sheets[busesFile].Set(bus.row, bus.column, table.Converted(cmp.Or(peakKW, 1)))
			return 1 / cmp.Or(peakKW, 1)
		}
	}
	// A feeder's own load is within a few times its nominal load; a region's or a single meter's is not.
	isPlausible := peakKW <= 3*math.Abs(s.nominal) && peakKW >= 0.1*math.Abs(s.nominal)
	if s.nominal != 0 && (isPlausible || r.actual[s.from] || r.Chosen(key) != "") {
		if !r.actual[s.from] {
			r.Assumed(s.File, "If only its shape counts, answer with "+key.Flag(shape)+".",
				"%q is taken as the real power of all that follows the series %q: a peak of %s kW, against %s kW nominal.", s.Column, s.Name, study.Figure(peakKW), study.Figure(s.nominal))
		}
		return 1 / s.nominal
	}
	if i := slices.IndexFunc(r.Questions, func(q dialog.Question) bool { return q.Key == key }); i >= 0 {
		r.Questions[i].Default, r.Questions[i].Answer = shape, ""
	}
	r.Assumed(s.File, "If it is the real power, answer with "+key.Flag("UNIT")+".",
		"%q peaks at %s kW, far from the %s kW nominal that follow the series %q, so only its shape is taken.", s.Column, study.Figure(peakKW), study.Figure(s.nominal), s.Name)
	return 1 / cmp.Or(peakKW, 1)
}
