package scenario

import (
	"cmp"
	"strconv"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

func write(c *study.Case, years [][]*day) table.Files {
	columns := []string{"year", "day", "days_per_year", "scenario", "probability", "hour"}
	for _, series := range c.Series {
		if series.Name != "" {
			columns = append(columns, series.Name)
		}
	}
	profiles, outages := table.NewWriter(columns...), newOutageWriter(c)
	for y, days := range years {
		year := ""
		if c.DiffersByYear {
			year = strconv.Itoa(y + 1)
		}
		for _, d := range days {
			for _, s := range d.scenarios {
				outages.add(year, d.name, s)
				steps := s.values.steps()
				row := []string{year, d.name, significant(d.weight, 12), s.name, significant(s.probability, 12), ""}
				for t := range steps {
					row = append(row[:5], table.Rounded(24*float64(t)/float64(steps), 6))
					for _, series := range s.values {
						if series != nil {
							row = append(row, significant(series[t], 6))
						}
					}
					profiles.Row(row...)
				}
			}
		}
	}
	return c.FilesWith(profiles.Bytes(), outages.bytes())
}

func significant(v float64, digits int) string { return strconv.FormatFloat(v, 'g', digits, 64) }

// outageWriter writes the case's own outages, and those that were drawn.
type outageWriter struct {
	*table.Writer
	own  []study.Outage
	rows int
}

func newOutageWriter(c *study.Case) *outageWriter {
	w := &outageWriter{own: c.Outages, Writer: table.NewWriter("asset", "year", "day", "scenario", "hour", "hours")}
	for _, o := range c.Outages {
		w.row(outage{o.Asset, o.Hour, o.Hours}, yearCell(o.Year), o.Day, o.Scenario)
	}
	return w
}

func yearCell(year int) string {
	if year == 0 {
		return ""
	}
	return strconv.Itoa(year)
}

func (w *outageWriter) add(year, day string, s scenario) {
	for _, o := range s.outages {
		w.row(o, year, day, s.name)
	}
	for _, o := range w.own {
		sameYear := o.Year == 0 || year == "" || year == yearCell(o.Year)
		if s.from != "" && o.Scenario == s.from && (o.Day == "" || o.Day == day) && sameYear {
			w.row(outage{o.Asset, o.Hour, o.Hours}, cmp.Or(yearCell(o.Year), year), day, s.name)
		}
	}
}

func (w *outageWriter) row(o outage, year, day, scenario string) {
	w.rows++
	w.Row(o.asset, year, day, scenario, table.Number(o.hour), table.Number(o.hours))
}

func (w *outageWriter) bytes() []byte {
	if w.rows == 0 {
		return nil
	}
	return w.Bytes()
}
