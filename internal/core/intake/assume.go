package intake

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// AssumedFile lists what an import made up, so that the case goes on saying so.
const AssumedFile = "assumed.csv"

// Battery is the thing to assume that is no series.
const Battery = "battery"

const standardTariff = "0.12 22-6=0.08 17-21=0.25"

// standard holds made-up series for a first plan. season is 1 in mid-January and -1 in mid-July.
var standard = map[role]struct {
	short, long string
	at          func(season, hour float64) float64
}{
	loadRole: {"a standard load shape", "a made-up shape with a morning and an evening peak, which reaches the nominal load on northern winter evenings", func(season, hour float64) float64 {
		bump := func(centre, width float64) float64 { return math.Exp(-math.Pow((hour-centre)/width, 2)) }
		return (0.87 + 0.13*season) * (0.4 + 0.22*bump(8, 2) + 0.3*bump(13, 4) + 0.555*bump(18.5, 2.8))
	}},
	solarRole: {"a standard solar shape", "a made-up shape of a northern site's mean day", func(season, hour float64) float64 {
		daylight := 12 - 3.5*season
		return (0.5 - 0.2*season) * math.Pow(math.Cos(math.Pi*min(math.Abs(hour-12)/daylight, 0.5)), 2)
	}},
	windRole:  {"a steady wind", "a steady 20% of the rating in summer, and 40% in winter", func(season, _ float64) float64 { return 0.3 + 0.1*season }},
	"":        {"a constant 1", "1 at all times", func(_, _ float64) float64 { return 1 }},
	priceRole: {"a standard tariff", "0.12 per kWh, with 0.08 from 22 to 6 and 0.25 from 17 to 21", nil},
}

// assumes reports whether the user asked for this series to be assumed: by name, or as one of all that are missing.
func (r *Result) assumes(s *Series, isMissing bool) bool {
	names := []string{s.Name, string(s.role)}
	if s.role == priceRole {
		names = append(names, "tariff")
	}
	answer := ""
	for _, name := range names {
		if name != "" {
			answer = cmp.Or(answer, r.Chosen(dialog.Key{Choice: dialog.Assume, Of: name}))
		}
	}
	if isMissing && r.wasAssumed(subjectOf(*s)) && len(r.sources) > 0 {
		answer = cmp.Or(answer, dialog.Yes)
	} else if isMissing {
		answer = cmp.Or(answer, r.Chosen(dialog.Key{Choice: dialog.Assume}))
	}
	return answer == dialog.Yes
}

func (r *Result) assume(what, text string) {
	if !slices.ContainsFunc(r.assumed.Rows, func(row table.Row) bool { return row.Cells[0] == what }) {
		r.assumed.Append("assumed", what, "as", text)
		r.Assumed(AssumedFile, "Replace it with your own data before you rely on the plan, and remove its row from this file.", "%s is assumed: %s.", what, text)
	}
}

func (r *Result) recallAssumptions(it item) {
	if t := table.Read(it.file, it.text, []string{"assumed", "as"}, &r.Problems); t != nil {
		for _, row := range t.Rows {
			r.earlier = append(r.earlier, assumption{t.Cell(row, "assumed"), t.Cell(row, "as")})
		}
	}
}

type assumption struct{ what, as string }

const theTariff = "the tariff"

func subjectOf(s Series) string {
	if s.role == priceRole {
		return theTariff
	}
	return fmt.Sprintf("the series %q", s.Name)
}

func (r *Result) wasAssumed(what string) bool {
	return slices.ContainsFunc(r.earlier, func(a assumption) bool { return a.what == what })
}

// dropAssumedTariff lets new files of prices take its place.
func (r *Result) dropAssumedTariff(all []*candidate) {
	if r.wasAssumed(theTariff) && r.setting("tariff") == standardTariff && slices.ContainsFunc(all, func(c *candidate) bool { return !isProfiles(c.sources[0]) }) {
		s := r.own(settingsFile)
		s.Rows = slices.DeleteFunc(s.Rows, func(row table.Row) bool { return s.Cell(row, "key") == "tariff" })
	}
}

// repeatAssumptions warns again of what an earlier import assumed, unless it has been replaced.
func (r *Result) repeatAssumptions() {
	for _, a := range r.earlier {
		isReplaced := a.what == theTariff && r.setting("tariff") != standardTariff ||
			slices.ContainsFunc(r.Series, func(s Series) bool { return subjectOf(s) == a.what && s.from != nil && !isProfiles(s.from.sources[0]) })
		if !isReplaced && r.purpose != ForNetwork {
			r.assume(a.what, a.as)
		}
	}
}

// assumeSeries returns the series' values, or nil for a tariff, which is a setting.
func (r *Result) assumeSeries(s Series) func(season, hour float64) float64 {
	if s.role == priceRole {
		r.offerSetting("tariff", standardTariff)
	}
	r.assume(subjectOf(s), standard[s.role].long)
	return standard[s.role].at
}

func (r *Result) assumeOnGrid() {
	g := r.Grid
	for _, s := range r.Series {
		if !s.Assumed {
			continue
		}
		if at := r.assumeSeries(s); at != nil {
			values := make([]float64, len(g.Values[0]))
			for step := range values {
				t := g.Time(step)
				values[step] = math.Round(1e4*at(math.Cos(2*math.Pi*float64(t.YearDay()-15)/365), float64(t.Hour())+float64(t.Minute())/60+float64(g.Step)/7200)) / 1e4
			}
			g.Names, g.Values = append(g.Names, s.Name), append(g.Values, values)
		}
	}
}

var seasons = map[string]float64{"assumed winter": 1, "assumed spring and autumn": 0, "assumed summer": -1}

func (r *Result) assumeDays() {
	days := r.own(profilesFile)
	for _, day := range [][2]string{{"assumed winter", "91"}, {"assumed spring and autumn", "183"}, {"assumed summer", "91"}} {
		for hour := range 24 {
			days.Append("day", day[0], "days_per_year", day[1], "hour", fmt.Sprint(hour))
		}
	}
	for _, s := range r.Series {
		r.assumeInDays(days, s)
	}
}

func (r *Result) assumeInDays(days *sheet, s Series) {
	if at := r.assumeSeries(s); at != nil {
		for k, row := range days.Rows {
			days.Set(k, s.Name, table.Rounded(at(seasons[days.Cell(row, "day")], days.number(row, "hour")+0.5), 4))
		}
		days.changed = true
	}
}

// AssumedDays returns the days that were made up, or nil.
func (r *Result) AssumedDays() *table.Table {
	if days := r.sheets[profilesFile]; days != nil && days.text == nil {
		return days.Table
	}
	return nil
}

// CanOfferBattery reports whether the files have loads, and no battery to build.
func (r *Result) CanOfferBattery() bool { return r.batterySites != nil }

// offerBattery adds, if the user asks, a candidate at the buses of greatest load. A unit has a twentieth of all load.
func (r *Result) offerBattery() {
	const mostSites = 5
	hasCandidate, total := false, 0.0
	r.eachRow(storageFile, func(s *sheet, row table.Row) {
		hasCandidate = hasCandidate || table.Key(s.Cell(row, "status")) == "candidate"
	})
	buses := r.sheets[busesFile]
	if hasCandidate || buses == nil || r.purpose == ForNetwork || !r.IsFeeder() {
		return
	}
	type site struct {
		bus string
		kw  float64
	}
	var sites []site
	for _, row := range buses.Rows {
		if kw := buses.number(row, "load_kw"); kw > 0 && buses.Cell(row, "connect_year") == "" {
			sites, total = append(sites, site{buses.Cell(row, "bus"), kw}), total+kw
		}
	}
	slices.SortStableFunc(sites, func(a, b site) int { return cmp.Compare(b.kw, a.kw) })
	for _, s := range sites[:min(len(sites), mostSites)] {
		r.batterySites = append(r.batterySites, s.bus)
	}
	if r.Answer(dialog.Key{Choice: dialog.Assume, Of: Battery}) != dialog.Yes || sites == nil {
		return
	}
	decade := math.Pow(10, math.Floor(math.Log10(total/20)))
	kw := math.Round(total/20/decade) * decade
	cells := r.batterySites
	if list := strings.Join(cells, " "); len(strings.Fields(list)) == len(cells) {
		cells = []string{list}
	}
	for _, cell := range cells {
		r.own(storageFile).Append("storage", "Assumed battery", "bus", cell, "status", "candidate", "power_kw", table.Converted(kw), "energy_kwh", table.Converted(4*kw),
			"max_units", "2", "cost_per_kwh", "300", "lifetime_years", "15")
	}
	r.assume("the battery", fmt.Sprintf("up to 2 units of %s kW and %s kWh at %s, at 300 per kWh, for 15 years", study.Figure(kw), study.Figure(4*kw), study.ListBuses(r.batterySites)))
}
