package web

import (
	"fmt"
	"slices"
	"strings"

	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

func allowsBattery(c *study.Case, bus int) bool {
	return slices.ContainsFunc(c.Storage, func(s study.Storage) bool { return s.Candidate && s.Bus == bus })
}

func busNamed(c *study.Case, name string) int {
	return slices.IndexFunc(c.Buses, func(b study.Bus) bool { return b.Name == name && !b.Inner })
}

// toggleSite allows every kind of candidate battery at a bus or, if one is allowed, none.
func (a *App) toggleSite(name string) {
	c := a.input.c
	if c == nil || busNamed(c, name) < 0 {
		return
	}
	allowed, invented := allowsBattery(c, busNamed(c, name)), false
	changed := a.change(study.StorageFile, func(s *sheet) {
		if allowed {
			s.disallow(c, name)
		} else if invented = !s.allow(c, name); invented {
			s.Append("storage", "New battery", "bus", name, "status", "candidate", "power_kw", "100", "energy_kwh", "400", "max_units", "3",
				"cost_per_kwh", "350", "lifetime_years", "15")
		}
	})
	switch {
	case !changed:
	case invented:
		a.notice = notice{label: "Check its figures", action: "table", value: study.StorageFile,
			text: fmt.Sprintf("A battery is now allowed at %s. The case had no candidate, so a made-up one stands in: 100 kW and 400 kWh, at 350 a kWh.", name)}
	case allowed:
		a.remark = fmt.Sprintf("A battery is no longer allowed at %s.", name)
	default:
		a.remark = fmt.Sprintf("A battery is now allowed at %s.", name)
	}
}

func (s *sheet) isCandidate(row table.Row) bool {
	return study.IsChoice(s.Cell(row, "status"), "candidate")
}

// sitesOf reads a row's bus cell as the case's reader does.
func (s *sheet) sitesOf(c *study.Case, row table.Row) (names []string) {
	cell := s.Cell(row, "bus")
	switch {
	case busNamed(c, cell) >= 0:
		return []string{cell}
	case !strings.EqualFold(cell, "all"):
		return strings.Fields(cell)
	}
	for i, b := range c.Buses {
		if !c.IsSubstation(i) && !b.Inner {
			names = append(names, b.Name)
		}
	}
	return names
}

// withSites returns a row for these buses. A list cannot hold a name with a space, so each such bus has a row of its own.
func (s *sheet) withSites(row table.Row, names []string) (rows []table.Row) {
	var listed, cells []string
	for _, name := range names {
		if len(strings.Fields(name)) > 1 {
			cells = append(cells, name)
		} else {
			listed = append(listed, name)
		}
	}
	if listed != nil {
		cells = slices.Insert(cells, 0, strings.Join(listed, " "))
	}
	for _, cell := range cells {
		rows = append(rows, table.Row{Cells: slices.Clone(row.Cells)})
		rows[len(rows)-1].Cells[s.Column("bus")] = cell
	}
	return rows
}

// allow adds a bus to the first row of each candidate, and reports whether there was any.
func (s *sheet) allow(c *study.Case, name string) bool {
	var rows []table.Row
	var kinds []string
	for _, row := range s.Rows {
		if kind := s.Cell(row, "storage"); s.isCandidate(row) && !slices.Contains(kinds, kind) {
			kinds, rows = append(kinds, kind), append(rows, s.withSites(row, append(s.sitesOf(c, row), name))...)
		} else {
			rows = append(rows, row)
		}
	}
	s.Rows = rows
	return kinds != nil
}

func (s *sheet) disallow(c *study.Case, name string) {
	var rows []table.Row
	for _, row := range s.Rows {
		if sites := s.sitesOf(c, row); s.isCandidate(row) && slices.Contains(sites, name) {
			rows = append(rows, s.withSites(row, slices.DeleteFunc(sites, func(site string) bool { return site == name }))...)
		} else {
			rows = append(rows, row)
		}
	}
	s.Rows = rows
}
