// Package unit reads the units that headers and cells state.
package unit

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"gridwright/internal/core/table"
)

// Quantity is what a unit measures.
type Quantity int

// The quantities, with the unit in which a case has each.
const (
	Plain       Quantity = iota // a bare number
	Money                       // in the case's one currency
	Active                      // kW
	Reactive                    // kvar
	Apparent                    // kVA
	Energy                      // kWh
	Voltage                     // kV
	Current                     // A
	Impedance                   // Ω
	Admittance                  // µS
	Capacitance                 // µF
	Inductance                  // H
	Length                      // km
	Area                        // m²
	Hours
	Years
	Mass    // kg
	PerUnit // percent too
)

// Unit is one quantity, or one per another. A value times Factor is in the case's units.
type Unit struct {
	Of, Per Quantity
	Factor  float64
	Text    string // as written; empty if none was stated
}

// Is reports whether the unit measures this, and is per nothing.
func (u Unit) Is(quantities ...Quantity) bool {
	return u.Text != "" && u.Per == Plain && slices.Contains(quantities, u.Of)
}

type scale struct {
	Quantity
	factor float64
}

var scales = func() map[string]scale {
	all := map[string]scale{}
	for names, s := range map[string]scale{
		"w": {Active, 1e-3}, "kw kwp": {Active, 1}, "mw mwp": {Active, 1e3}, "gw": {Active, 1e6},
		"var": {Reactive, 1e-3}, "kvar": {Reactive, 1}, "mvar": {Reactive, 1e3},
		"va": {Apparent, 1e-3}, "kva": {Apparent, 1}, "mva": {Apparent, 1e3},
		"wh": {Energy, 1e-3}, "kwh": {Energy, 1}, "mwh": {Energy, 1e3}, "gwh": {Energy, 1e6},
		"v volt volts": {Voltage, 1e-3}, "kv": {Voltage, 1}, "a amp amps ampere amperes": {Current, 1}, "ka": {Current, 1e3},
		"ohm ohms": {Impedance, 1}, "mohm": {Impedance, 1e-3},
		"s siemens mho": {Admittance, 1e6}, "ms": {Admittance, 1e3}, "us": {Admittance, 1},
		"uf": {Capacitance, 1}, "nf": {Capacitance, 1e-3}, "mh": {Inductance, 1e-3},
		"km": {Length, 1}, "m metres meters": {Length, 1e-3}, "mi mile miles": {Length, 1.609344}, "ft feet": {Length, 0.0003048}, "kft": {Length, 0.3048},
		"m2": {Area, 1}, "h hr hrs hour hours": {Hours, 1}, "min minutes": {Hours, 1.0 / 60}, "days": {Hours, 24}, "year years yr yrs": {Years, 1},
		"kg kgco2": {Mass, 1}, "g gco2": {Mass, 1e-3}, "t tonne tonnes tco2": {Mass, 1e3},
		"pu": {PerUnit, 1}, "% percent pct": {PerUnit, 0.01},
		"€ $ £ ¥ ₹ eur euro euros usd gbp chf cad aud nzd sek nok dkk pln czk huf jpy cny inr brl zar": {Money, 1},
		"ct cent cents c ¢ p pence rp": {Money, 0.01}, "k€ k$ k£ keur kusd kgbp kchf teur": {Money, 1e3}, "m€ m$ m£ meur musd mgbp mchf": {Money, 1e6},
	} {
		for name := range strings.FieldsSeq(names) {
			all[name] = s
		}
	}
	return all
}()

var spellings = strings.NewReplacer("p.u.", "pu", "p.u", "pu", "per unit", "pu", "per_unit", "pu", "ω", "ohm", "µ", "u", "μ", "u", "²", "2", "^2", "2", "₂", "2",
	"/", " per ", "_", " ", "-", " ", "·", " ", ",", " ", "%", " % ")

func words(text string) []string { return strings.Fields(spellings.Replace(strings.ToLower(text))) }

// Parse reads a unit such as "MW", "ohm/km" or "EUR per kW a year". It ignores "a year", which a field implies.
func Parse(text string) (Unit, bool) {
	u, ok := fromWords(words(text))
	u.Text = strings.TrimSpace(text)
	return u, ok
}

func fromWords(w []string) (Unit, bool) {
	isYear := func(word string) bool { return word == "year" || word == "yr" || word == "a" || word == "annum" }
	switch n := len(w); {
	case n == 0:
		return Unit{}, false
	case n >= 2 && isYear(w[n-1]) && (w[n-2] == "per" || w[n-2] == "a"):
		w = w[:n-2]
	case n >= 3 && isYear(w[n-1]) && w[n-3] == "per":
		w = w[:n-1]
	}
	if len(w) == 2 && w[1] == "m2" { // as in irradiance_w_m2
		w = []string{w[0], "per", w[1]}
	}
	u := Unit{Factor: 1}
	if len(w) > 0 && w[0] != "per" {
		s, known := scales[w[0]]
		if !known {
			return Unit{}, false
		}
		u.Of, u.Factor, w = s.Quantity, s.factor, w[1:]
	}
	if len(w) == 0 {
		return u, true
	}
	s, known := scales[w[len(w)-1]]
	if len(w) != 2 || w[0] != "per" || !known {
		return Unit{}, false
	}
	if u.Per, u.Factor = s.Quantity, u.Factor/s.factor; u.Of == Plain {
		u.Of = Money
	}
	return u, true
}

// Header is a column's name, taken apart.
type Header struct {
	Stem    string // as Stem gives it
	Unit    Unit
	Unknown string  // what stands in brackets, if that is no unit
	BaseMVA float64 // if it is stated
}

var (
	brackets = regexp.MustCompile(`\s*[(\[{]([^()\[\]{}]*)[)\]}]`)
	baseMVA  = regexp.MustCompile(`(?i)[,;@ ]*(?:on |at )?(?:an? )?(?:base:? ?)?(\d+(?:[.,]\d+)?) ?mva(?: base)?`)
	titleMVA = regexp.MustCompile(`(?i)base[^\d\n]{0,12}?(\d+(?:\.\d+)?)[ ,;\t]*mva|(\d+(?:\.\d+)?) ?mva base|(?:base[ _]?mva|mva[ _]?base)[^\d\n]{1,4}(\d+(?:\.\d+)?)`)
)

// BaseIn returns the base power in MVA that a title states, or 0.
func BaseIn(title string) float64 {
	found := titleMVA.FindStringSubmatch(title)
	if found == nil {
		return 0
	}
	v, _ := table.DecimalPoint.Parse(found[1] + found[2] + found[3])
	return v
}

// Split finds the unit in "R (ohm)", "P [MW]", "load_mw", "P in MW" and "P / MW".
func Split(header string) (h Header) {
	const longest = 200
	if len(header) > longest {
		return Header{Stem: Stem(header)}
	}
	if strings.ContainsAny(header, "([{") {
		h.Stem = Stem(brackets.ReplaceAllString(header, " "))
		for _, found := range brackets.FindAllStringSubmatch(header, -1) {
			inside := found[1]
			if base := baseMVA.FindStringSubmatch(inside); base != nil {
				h.BaseMVA, _ = table.UnknownMark.Parse(base[1])
				inside = strings.Replace(inside, base[0], "", 1)
			}
			// In "G(h)" and "Gb(n)" the letter is part of the name.
			if u, ok := Parse(inside); ok && !(inside == "h" && len(h.Stem) <= 2) {
				h.Unit = u
			} else if inside != "-" {
				h.Unknown = strings.TrimSpace(inside)
			}
		}
		if h.Unit.Text != "" {
			h.Unknown = ""
			return h
		}
		header = brackets.ReplaceAllString(header, " ")
	}
	w := words(header)
	for i := range w {
		// A name is never all unit, unless that is plain from its length: "kW" is, "A" and "R" are not.
		if u, ok := fromWords(w[i:]); ok && (i > 0 || len(w) == 1 && len(w[0]) > 1 && u.Of >= Active && u.Of <= Voltage) {
			if i > 0 && w[i] == "per" && strings.Contains(header, "/") && isQuantitySymbol(w[:i]) { // "P / MW" is in MW
				continue
			}
			u.Text = symbols(w[i:])
			for i > 1 && (w[i-1] == "in" || w[i-1] == "per") {
				i--
			}
			h.Stem, h.Unit = Stem(strings.Join(w[:i], "")), u
			return h
		}
	}
	h.Stem = Stem(header)
	return h
}

// symbols writes a unit's words as they are usually printed.
func symbols(words []string) string {
	printed := slices.Clone(words)
	for _, symbol := range strings.Fields("W kW MW GW Mvar VA kVA MVA Wh kWh MWh GWh V kV A kA S mS uS uF nF mH") {
		if i := slices.Index(words, strings.ToLower(symbol)); i >= 0 {
			printed[i] = symbol
		}
	}
	return strings.Join(printed, " ")
}

func isQuantitySymbol(name []string) bool {
	return !slices.ContainsFunc(name, func(word string) bool {
		return slices.Contains([]string{"cost", "price", "capex", "opex", "om", "wear", "voll", "r", "x", "b", "c"}, word)
	})
}

// Stem is the form in which names are compared: letters and digits, in lower case.
func Stem(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, strings.ReplaceAll(name, "₂", "2"))
}

// InCell takes "5 kW", "7%" and "€1,200" apart. The unit's Text is empty if the cell is anything else.
func InCell(cell string) (number string, u Unit) {
	first := strings.IndexAny(cell, "0123456789")
	if first < 0 || table.IsNumber(cell) {
		return cell, Unit{}
	}
	end := len(cell) - len(strings.TrimLeft(cell[first:], "0123456789.,'’ \u00a0\u202f"))
	before := cell[:first]
	sign := strings.Map(func(r rune) rune {
		if strings.ContainsRune("-−+.", r) {
			return r
		}
		return -1
	}, before)
	number = sign + strings.TrimSpace(cell[first:end])
	u, ok := Parse(strings.Trim(before, "-−+. \u00a0") + cell[end:])
	if !ok || !table.IsNumber(number) || before != sign && u.Of != Money {
		return cell, Unit{}
	}
	return number, u
}
