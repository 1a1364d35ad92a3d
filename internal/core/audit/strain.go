package audit

// Strain is a limit that a step breaks.
type Strain struct {
	Rule, Unit string
	Subject    string // such as "the voltage at bus 4"
	// Bus and Line say where; each is -1 where the rule is not about one.
	Bus, Line    int
	Value, Limit float64
	Beyond       float64
}

// Strains lists the limits that a step breaks, once it has been solved exactly.
func (s *Step) Strains() (strains []Strain) {
	s.readings(false, func(r reading) {
		if !(r.beyond() > r.slack) {
			return
		}
		strain := Strain{Rule: r.rule, Unit: r.unit, Subject: s.subject(r), Bus: -1, Line: -1, Value: r.value, Limit: r.limit, Beyond: r.beyond()}
		if r.unit == "p.u." {
			strain.Bus = r.element
		} else if r.rule == "rating_kva" {
			strain.Line = r.element
		}
		strains = append(strains, strain)
	})
	return strains
}
