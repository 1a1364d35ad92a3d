package planner

import (
	"fmt"
	"maps"
	"slices"

	"gridwright/internal/core/insight"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
)

// Stress finds where and when the feeder breaks its limits if nothing is done. It needs no solver. Progress may be nil.
func (s *Study) Stress(progress func(share float64)) (*insight.Stress, error) {
	if err := s.Prepare(); err != nil {
		return nil, err
	}
	return insight.FindStress(s.Planned, progress), nil
}

// Place runs the study's days with batteries that a user has chosen: units of the case's candidates, at any bus,
// in any number and year. A build with no size has that of its units. The lines and generators are those
// of beside, which may be nil unless the case has new buses. Progress may be nil.
func (s *Study) Place(batteries []report.Build, beside *report.Result, progress func(share float64)) (*Replayed, error) {
	if err := s.Prepare(); err != nil {
		return nil, err
	}
	chosen := &report.Result{}
	if beside != nil {
		*chosen = *beside
		chosen.Builds = slices.DeleteFunc(slices.Clone(beside.Builds), func(b report.Build) bool { return !b.IsLine() && !b.Generator })
	} else if len(s.Planned.Connections()) > 0 {
		return nil, fmt.Errorf("%w: its new buses need lines. Plan it first, and place batteries beside that plan's lines", ErrWrongPlan)
	}
	storage, sites := study.Edit(s.Planned.Files, study.StorageFile), map[[2]string]bool{}
	for _, site := range s.Planned.Storage {
		sites[[2]string{site.Name, s.Planned.Buses[site.Bus].Name}] = true
	}
	for _, b := range batteries {
		site := slices.IndexFunc(s.Planned.Storage, func(site study.Storage) bool { return site.Candidate && site.Name == b.Asset })
		if site < 0 {
			return nil, fmt.Errorf("%w: storage.csv has no candidate %q", ErrWrongPlan, b.Asset)
		}
		if offered := &s.Planned.Storage[site]; b.PowerKW+b.EnergyKWh == 0 {
			b.PowerKW, b.EnergyKWh = float64(b.Units)*offered.PowerKW, float64(b.Units)*offered.EnergyKWh
		}
		chosen.Builds = append(chosen.Builds, b)
		if at := [2]string{b.Asset, b.Bus}; !sites[at] {
			sites[at] = true
			storage.Set(storage.Append(storage.Find(b.Asset)), "bus", b.Bus)
		}
	}
	for row := range storage.Rows {
		if storage.Get(row, "status") == "candidate" && storage.Get(row, "sizing") == "units" {
			storage.Set(row, "max_units", "10000")
		}
	}
	files := maps.Clone(s.Planned.Files)
	if len(batteries) > 0 {
		files[study.StorageFile] = storage.Bytes()
	}
	c, err := readMade(files, study.Override{Key: "one_storage_per_bus"}, study.Override{Key: "build_years"}, study.Override{Key: "candidates"})
	if err != nil {
		return nil, err
	}
	return s.runBuilds(c, chosen, "the study's days", func(string) bool { return false }, progress)
}
