package intake

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/series"
	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/table"
)

// Series is one series of the case, and where it comes from.
type Series struct {
	Name         string
	File, Column string // empty unless a file has it
	Span         string // the times that the file covers
	Assumed      bool

	role    role
	nominal float64 // the sum of what it multiplies
	from    *candidate
}

type role string

const loadRole, priceRole, solarRole, windRole role = "load", "price", "solar", "wind"

var roleWords = []struct {
	role
	*regexp.Regexp
}{
	{priceRole, regexp.MustCompile(`price|preis|prix|tariff|lmp`)},
	{solarRole, regexp.MustCompile(`solar|(^|[^a-z])pv|photovolt|ghi|^g\([hi]\)|irradiance|(^|[^\pL])sun`)},
	{windRole, regexp.MustCompile(`wind`)},
	{loadRole, regexp.MustCompile(`(^|[^k])load|demand|consumption|verbrauch|last($|[^a-z])|lastgang`)},
}

func roleOf(name string) role {
	name = strings.ToLower(name)
	for _, words := range roleWords {
		if words.MatchString(name) {
			return words.role
		}
	}
	return ""
}

// needs lists the series that the tables name, as the study will.
func (r *Result) needs() []Series {
	var needs []Series
	place := map[string]int{}
	need := func(name string, role role, nominal float64) {
		i, found := place[table.Key(name)]
		if !found {
			i, place[table.Key(name)] = len(needs), len(needs)
			needs = append(needs, Series{Name: name, role: role})
		}
		needs[i].nominal += nominal
	}
	r.eachRow(busesFile, func(s *sheet, row table.Row) {
		if kw := s.number(row, "load_kw"); kw != 0 {
			need(cmp.Or(s.Cell(row, "load_profile"), "load"), loadRole, kw)
		}
	})
	active := len(needs)
	r.eachRow(busesFile, func(s *sheet, row table.Row) {
		name := cmp.Or(s.Cell(row, "load_kvar_profile"), s.Cell(row, "load_profile"), "load")
		if i, found := place[table.Key(name)]; s.number(row, "load_kvar") != 0 && (!found || i >= active) {
			need(name, loadRole, s.number(row, "load_kvar"))
		}
	})
	if r.setting("tariff") == "" && r.IsFeeder() {
		need("price", priceRole, 0)
	}
	r.eachRow(generatorsFile, func(s *sheet, row table.Row) {
		if name := s.Cell(row, "profile"); name != "" {
			need(name, cmp.Or(roleOf(s.Cell(row, "type")), roleOf(name)), s.number(row, "p_max_kw")*float64(max(len(strings.Fields(r.unlessBus(s.Cell(row, "bus")))), 1)))
		}
	})
	r.eachRow("user_groups.csv", func(s *sheet, row table.Row) {
		if name := s.Cell(row, "profile"); name != "" {
			need(name, "", 0)
		}
	})
	r.eachRow("datacenters.csv", func(*sheet, table.Row) { need("workload", "", 0) })
	if name := r.setting("interruption_profile"); name != "" {
		need(name, "", 0)
	}
	r.eachRow("uncertainty.csv", func(s *sheet, row table.Row) {
		if kind := table.Key(s.Cell(row, "distribution")); kind != "" && kind != "normal" {
			needs = slices.DeleteFunc(needs, func(n Series) bool { return table.Key(n.Name) == table.Key(s.Cell(row, "series")) })
		}
	})
	return needs
}

// unlessBus returns a cell that lists buses, or "" if it is one bus's name.
func (r *Result) unlessBus(cell string) string {
	buses := r.sheets[busesFile]
	if !strings.Contains(cell, " ") || buses != nil && slices.ContainsFunc(buses.Rows, func(row table.Row) bool { return buses.Cell(row, "bus") == cell }) {
		return ""
	}
	return cell
}

func (r *Result) eachRow(file string, visit func(*sheet, table.Row)) {
	if s := r.sheets[file]; s != nil {
		for _, row := range s.Rows {
			visit(s, row)
		}
	}
}

// candidate is a column that could be a series, in one file or in several that follow one another.
type candidate struct {
	sources []*series.Source
	series.Column
	label string // the column's name, with its file's if others have it too
	role  role
}

func (c *candidate) file() string { return c.sources[0].File }

func withoutDigits(name string) string {
	return strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' {
			return -1
		}
		return r
	}, name)
}

// continues reports whether a file is more of an earlier one: alike in name and columns, and of another time.
func (r *Result) continues(s *series.Source, earlier []*series.Source) bool {
	first := earlier[0]
	return withoutDigits(s.File) == withoutDigits(first.File) && s.Dated() && first.Dated() &&
		slices.EqualFunc(s.Columns, first.Columns, func(a, b series.Column) bool { return a.Name == b.Name && a.Unit == b.Unit }) && s.ReadTimes(&r.Log) &&
		!slices.ContainsFunc(earlier, func(e *series.Source) bool {
			return !e.ReadTimes(&r.Log) || e.Times[0] < s.End() && s.Times[0] < e.End()
		})
}

func (r *Result) candidates() (all []*candidate) {
	var groups [][]*series.Source
	for _, s := range r.sources {
		if i := slices.IndexFunc(groups, func(earlier []*series.Source) bool { return r.continues(s, earlier) }); i >= 0 {
			groups[i] = append(groups[i], s)
			r.Converted(s.File, "it is joined in time to %s.", groups[i][0].File)
		} else {
			groups = append(groups, []*series.Source{s})
		}
	}
	uses := map[string]int{}
	for _, group := range groups {
		for _, column := range group[0].Columns {
			c := &candidate{sources: group, Column: column, label: column.Name, role: roleOf(column.Name)}
			if column.Unit.Of == unit.Money && column.Unit.Per == unit.Energy {
				c.role = priceRole
			} else if c.role == "" && len(group[0].Columns) == 1 {
				c.role = roleOf(c.file())
			}
			all, uses[table.Key(c.Name)] = append(all, c), uses[table.Key(c.Name)]+1
		}
	}
	for _, c := range all {
		if uses[table.Key(c.Name)] > 1 || c.Name == AssumedSeries {
			c.label = c.file() + ":" + c.Name
		}
	}
	return all
}

// find returns the column that an answer means: COLUMN, FILE:COLUMN or FILE, where a column's first letters will do.
func find(all []*candidate, answer string) *candidate {
	answer = strings.ToLower(answer)
	for _, matches := range []func(full, name string) bool{
		func(full, name string) bool { return full == answer || name == answer },
		func(full, name string) bool {
			return strings.HasPrefix(full, answer) || strings.HasPrefix(name, answer)
		},
	} {
		found := slices.DeleteFunc(slices.Clone(all), func(c *candidate) bool {
			return !matches(strings.ToLower(c.file()+":"+c.Name), strings.ToLower(c.Name))
		})
		if len(found) == 1 {
			return found[0]
		}
	}
	return nil
}

var perBusColumn = regexp.MustCompile(`(?i)^([a-z]+)[_ ](kw|mw|kvar|mvar)[_ ](.+)$`)

// attachToBuses gives a network without loads those of columns such as load_kw_17, and generators their like.
func (r *Result) attachToBuses(all []*candidate) {
	buses := r.sheets[busesFile]
	if buses == nil || !buses.changed || buses.Column("load_kw") >= 0 {
		return
	}
	attached := 0
	for _, c := range all {
		parts := perBusColumn.FindStringSubmatch(c.Name)
		if parts == nil {
			continue
		}
		c.Unit, _ = unit.Parse(parts[2])
		s, column, size := buses, "load_profile", "load_kw"
		if c.Unit.Is(unit.Reactive) {
			column, size = "load_kvar_profile", "load_kvar"
		}
		if !strings.EqualFold(parts[1], "load") {
			s, column, size = r.sheets[generatorsFile], "profile", ""
		}
		if s == nil || size == "" && !c.Unit.Is(unit.Active) {
			continue
		}
		for k, row := range s.Rows {
			if s.Cell(row, "bus") != parts[3] || size == "" && !strings.EqualFold(s.Cell(row, "type"), parts[1]) {
				continue
			}
			if s.Set(k, column, c.Name); size != "" {
				r.sizedBySeries = append(r.sizedBySeries, sizedBus{k, size, c.Name})
				s.Set(k, size, "1")
			}
			s.changed, attached = true, attached+1
			r.actual[c] = true
		}
	}
	if attached > 0 {
		r.Converted(all[0].file(), "%d columns are the power of the loads and generators at the buses that they name.", attached)
	}
}

// sizedBus is a bus whose nominal load is to be the peak of its series.
type sizedBus struct {
	row            int
	column, series string
}

func peakOf(parts []series.Part) (peak float64) {
	for _, p := range parts {
		for _, v := range p.Values {
			if math.Abs(v) > peak {
				peak = math.Abs(v)
			}
		}
	}
	return peak
}

func seriesKey(name string) dialog.Key { return dialog.Key{Choice: dialog.Series, Of: name} }
