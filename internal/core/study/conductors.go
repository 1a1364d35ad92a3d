package study

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"gridwright/internal/core/table"
)

// conductor is a row of the catalogue, or a point on the curves fitted to it. All but the fixed cost go by the km.
type conductor struct {
	name, family            string
	amperes                 float64
	ohmR, ohmX, microS      float64
	cost, upkeep, fixedCost float64
	lifetimeYears           int // 0 if never replaced
}

// The words that a choice of conductors may hold, beside names.
const (
	allConductors = "all"
	continuous    = "continuous"
)

// catalogue is conductors.csv.
type catalogue struct {
	conductors []conductor
	unusable   bool // a problem in it has been reported
	settings   record
	// chosen remembers what each cell stands for, so that a mistake copied down a column is reported once.
	chosen map[string][]conductor
}

func (r *reader) readCatalogue(settings record) *catalogue {
	before := len(r.problems)
	records, _ := r.records(&conductorSheet)
	delete(r.clean, conductorSheet.File) // the clean case has the candidates in its place
	cat, names := &catalogue{settings: settings, chosen: map[string][]conductor{}}, uniqueNames{}
	for _, rec := range records {
		k := conductor{name: rec.text("conductor"), family: rec.text("family"), amperes: rec.number("ampacity_a"),
			ohmR: rec.number("r_ohm_per_km"), ohmX: rec.number("x_ohm_per_km"), microS: rec.number("b_us_per_km"),
			cost: rec.number("cost_per_km"), upkeep: rec.number("om_per_km_year"), fixedCost: rec.number("fixed_cost"),
			lifetimeYears: rec.whole("lifetime_years")}
		if k.name != "" {
			names.claim(rec, "conductor", k.name)
		}
		for _, column := range []string{"conductor", "family"} {
			word := table.Key(rec.text(column))
			rec.require(word != allConductors && word != continuous, column, fmt.Sprintf("%q has a meaning of its own where conductors are chosen.", word), "Use another name.")
		}
		if !rec.damaged && k.cost+k.fixedCost == 0 {
			rec.warn("cost_per_km", "this conductor costs nothing to build.", "Give it a cost.")
		}
		if i := slices.IndexFunc(cat.conductors, func(other conductor) bool { return spelling(other.family) == spelling(k.family) }); i >= 0 && cat.conductors[i].family != k.family {
			rec.warn("family", fmt.Sprintf("%q and the %q of row %d count as two families.", k.family, cat.conductors[i].family, records[i].row), "If they are one, spell them alike.")
		}
		cat.conductors = append(cat.conductors, k)
	}
	cat.unusable = r.problems[before:].Blocking()
	return cat
}

// spelling is what is left of a name without its letter case, spaces and punctuation.
func spelling(name string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(norm.NFKC.String(name)), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsPunct(r) }), "")
}

// choose returns the conductors that a cell stands for, or nil if it or the catalogue has a problem.
func (cat *catalogue) choose(rec record, column, cell string) []conductor {
	chosen, known := cat.chosen[cell]
	if known || cat.unusable {
		return chosen
	}
	chosen, fitted, wrong := cat.named(cell)
	if wrong == nil && fitted {
		chosen, wrong = fittedSizes(chosen, cat.settings.number("ampacity_step_a"))
	}
	if cat.chosen[cell] = chosen; wrong != nil {
		rec.fail(column, wrong.message, wrong.remedy)
	}
	return chosen
}

// named resolves a list with spaces between. Names may hold spaces too, so the longest that fits is taken.
func (cat *catalogue) named(cell string) (chosen []conductor, fitted bool, wrong *fault) {
	if len(cat.conductors) == 0 {
		return nil, false, &fault{"there are no conductors to choose from.", "List them in conductors.csv; the template shows its columns. Or empty this cell."}
	}
	var names []string
	for _, k := range cat.conductors {
		names = append(names, k.name, k.family)
	}
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	wanted, all := map[string]bool{}, false
	for words := strings.Fields(cell); len(words) > 0; {
		taken := 0
		for _, name := range names {
			parts := strings.Fields(name)
			if len(parts) > taken && len(parts) <= len(words) && slices.Equal(parts, words[:len(parts)]) {
				taken = len(parts)
			}
		}
		switch word := table.Key(words[0]); {
		case taken > 0:
			wanted[strings.Join(words[:taken], " ")] = true
		case word == allConductors:
			all = true
		case word == continuous:
			fitted = true
		default:
			unknown, known := strings.Join(words, " "), append(names, allConductors, continuous)
			if table.Nearest(unknown, known) == "" {
				unknown = words[0]
			}
			return nil, false, &fault{fmt.Sprintf("there is no conductor or family %q in conductors.csv.", unknown),
				table.Suggest(unknown, known, "Name some with spaces between, or write all or continuous.")}
		}
		words = words[max(taken, 1):]
	}
	isWanted := func(name string) bool { return wanted[strings.Join(strings.Fields(name), " ")] }
	for _, k := range cat.conductors {
		if all || len(wanted) == 0 || isWanted(k.name) || isWanted(k.family) {
			chosen = append(chosen, k)
		}
	}
	return chosen, fitted, nil
}
