package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/appraisal"
	"gridwright/internal/core/study"
)

// Rival is something that a plan is appraised against.
type Rival struct {
	Name string
	*appraisal.Appraisal
}

// Rivals lists those against which any money moves. Wires alone lead, since doing nothing may shed load for ever.
func (b *BusinessCase) Rivals() (rivals []Rival) {
	if w := b.WiresAlone; w != nil && w.Against != nil && w.Against.Moves() {
		rivals = append(rivals, Rival{"wires alone", w.Against})
	}
	if a := b.AgainstNothing; a != nil && a.Moves() {
		rivals = append(rivals, Rival{"doing nothing", a})
	}
	return rivals
}

// InWords is the business case, a paragraph at a time.
func (b *BusinessCase) InWords() (paragraphs []string) {
	if b.WiresAlone != nil {
		paragraphs = append(paragraphs, b.WiresAlone.InWords())
	}
	for _, rival := range b.Rivals() {
		paragraphs = append(paragraphs, rival.InWords()+" "+rival.splitInWords())
		for _, u := range rival.Upgrades {
			if u.YearWith != nil || u.YearWithout != nil {
				paragraphs = append(paragraphs, upgradeInWords(u))
			}
		}
	}
	if b.BreakEven != nil {
		paragraphs = append(paragraphs, b.BreakEven.InWords())
	}
	return paragraphs
}

// SavingsInWords says how the plan compares with wires alone, if that is known, and then with doing nothing.
func (r *Result) SavingsInWords() string {
	switch w := r.BusinessCase.WiresAlone; {
	case w == nil || w.Against == nil:
		return r.SavingInWords()
	case w.Against.Saving < 0:
		return fmt.Sprintf("It costs %s more than wires alone. %s", study.Figure(-w.Against.Saving), r.SavingInWords())
	default:
		return fmt.Sprintf("It saves %s against wires alone. %s", study.Figure(w.Against.Saving), r.SavingInWords())
	}
}

// InWords says what wires alone would build and cost.
func (w *WiresAlone) InWords() string {
	switch {
	case w.Status == Infeasible:
		return "Wires alone cannot keep every limit."
	case w.TotalCost == nil:
		return "The search for a plan of wires alone stopped before it found one."
	}
	plan := "cheapest plan of wires alone"
	if w.Status != Optimal {
		plan = "best plan so far of wires alone"
	}
	return fmt.Sprintf("The %s costs %s. %s", plan, study.Figure(*w.TotalCost), w.Summary)
}

// InWords gives the price at which a battery would pay.
func (b *BreakEven) InWords() string {
	if b.Share == nil {
		return "No battery is worth building, and none would be even if it were free to buy."
	}
	var power, energy float64
	for _, build := range b.Builds {
		power, energy = power+build.PowerKW, energy+build.EnergyKWh
	}
	return fmt.Sprintf("No battery is worth building at these prices. That changes below %s of them, where %s kW / %s kWh would pay at %s per kWh, all in.",
		Percent(*b.Share), study.Figure(power), study.Figure(energy), FigureOf(b.PerKWh))
}

// InWords gives the net present value, the rate of return and the payback.
func (r Rival) InWords() string {
	parts := []string{"the net present value is " + study.Figure(r.NPV)}
	if r.IRR != nil {
		parts = append(parts, "the internal rate of return is "+Percent(*r.IRR))
	}
	switch {
	case r.Payback == nil:
		parts = append(parts, "the plan does not pay back within the horizon")
	case *r.Payback == 0:
		parts = append(parts, "the plan is never out of pocket")
	default:
		parts = append(parts, fmt.Sprintf("the plan has paid back by the end of year %d", *r.Payback))
	}
	return fmt.Sprintf("Against %s %s.", r.Name, study.ListNames(parts, len(parts)))
}

// Share is one part of a net present value, in whole money.
type Share struct {
	Label string
	Value float64
}

// Shares lists the parts that are not 0. Those nearest to a half are rounded the other way, so that they add up.
func (r Rival) Shares() []Share {
	var shares []Share
	var lost []float64 // by rounding
	left := math.Round(r.NPV)
	add := func(label string, value float64) {
		whole := math.Round(value)
		shares, lost, left = append(shares, Share{label, whole}), append(lost, value-whole), left-whole
	}
	for _, part := range appraisal.Parts {
		if part.Key == "purchases" { // gains come before what they cost
			add("Deferred upgrades", r.Deferral)
		}
		add(part.Label, r.Split[part.Key])
	}
	for range min(int(math.Abs(left)), len(shares)) {
		i := slices.Index(lost, slices.Max(lost))
		if left < 0 {
			i = slices.Index(lost, slices.Min(lost))
		}
		step := math.Copysign(1, left)
		shares[i].Value, lost[i] = shares[i].Value+step, lost[i]-step
	}
	return slices.DeleteFunc(shares, func(s Share) bool { return s.Value == 0 })
}

func (r Rival) splitInWords() string {
	var parts []string
	for _, share := range r.Shares() {
		parts = append(parts, strings.ToLower(share.Label)+" "+Signed(share.Value))
	}
	if parts == nil {
		return ""
	}
	return "It is made of: " + strings.Join(parts, "; ") + "."
}

// Signed writes a gain or a loss.
func Signed(v float64) string {
	if v > 0 {
		return "+" + study.Figure(v)
	}
	return study.Figure(v)
}

// DueInWords says when an upgrade is needed.
func DueInWords(year *int) string {
	if year == nil {
		return "after the horizon"
	}
	return fmt.Sprintf("in year %d", *year)
}

// CreditInWords says how an upgrade's overload counts.
func CreditInWords(u appraisal.Upgrade) string {
	return map[string]string{appraisal.AsDeferral: "deferral", appraisal.AsUpgrade: "an upgrade that is bought",
		appraisal.AsShedding: "unserved energy", appraisal.AsCurtailment: "curtailment"}[u.CreditedAs]
}

func upgradeInWords(u appraisal.Upgrade) string {
	text := fmt.Sprintf("Upgrading %s is due %s without the plan, and %s with it", u.Label(), DueInWords(u.YearWithout), DueInWords(u.YearWith))
	if u.CreditedAs != appraisal.AsDeferral {
		return fmt.Sprintf("%s. That overload counts as %s, and so not as a deferral.", text, CreditInWords(u))
	}
	return fmt.Sprintf("%s, which is worth %s.", text, study.Figure(u.Value))
}
