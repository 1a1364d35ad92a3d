package web

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/study"
)

const mostKeySettings = 6

// keySettings names the few settings that this case turns on. Edits in the form do not change them, so no field moves.
func (in *input) keySettings() []string {
	var keys []string
	offer := func(matters bool, names ...string) {
		for _, name := range names {
			if matters && !slices.Contains(keys, name) {
				keys = append(keys, name)
			}
		}
	}
	written := func(names ...string) {
		for _, name := range names {
			offer(in.written[name] != "" && in.written[name] != settingNamed(name).Default, name)
		}
	}
	offer(true, "years")
	if study.IsChoice(in.written["study"], "datacenter") {
		return append(keys, "workload_growth", "load_growth", "pue", "response_time_ms", "discount_rate")
	}
	written("imbalance_price_per_kwh", "eens_max_kwh", "peak_price_per_kw", "tariff", "co2_price_per_kg")
	offer(true, "load_growth")
	offer(in.files[study.StorageFile] != nil, "battery_price_factor")
	offer(in.files["outages.csv"] != nil, "voll_per_kwh")
	offer(in.files["conductors.csv"] != nil, "candidates")
	written("generation_growth", "days", "scenarios", "export_max_kw", "voll_per_kwh")
	offer(true, "discount_rate")
	return keys[:min(len(keys), mostKeySettings)]
}

func settingNamed(name string) study.Field {
	if i := slices.IndexFunc(study.SettingsSheet.Fields, func(f study.Field) bool { return f.Name == name }); i >= 0 {
		return study.SettingsSheet.Fields[i]
	}
	return study.Field{Name: name, Label: name}
}

// setting is one field of the form.
type setting struct {
	study.Field
	value, problem string
	edited         bool
}

func (in *input) setting(field study.Field) setting {
	s := setting{Field: field, value: in.written[field.Name]}
	for _, o := range in.overrides {
		if o.Key == field.Name {
			s.value, s.edited = o.Value, true
		}
	}
	for _, p := range in.problems {
		if p.File == study.OverrideSource && p.Column == field.Name {
			s.problem = strings.TrimPrefix(p.Message, field.Name+": ") + " " + p.Remedy
		}
	}
	return s
}

type settingGroup struct {
	name     string
	settings []setting
	edited   bool
}

// otherSettings groups all that are not key settings.
func (in *input) otherSettings() (groups []settingGroup) {
	keys := in.keySettings()
	for _, field := range study.SettingsSheet.Fields {
		if slices.Contains(keys, field.Name) {
			continue
		}
		i := slices.IndexFunc(groups, func(g settingGroup) bool { return g.name == field.Group })
		if i < 0 {
			i, groups = len(groups), append(groups, settingGroup{name: field.Group})
		}
		s := in.setting(field)
		groups[i].settings, groups[i].edited = append(groups[i].settings, s), groups[i].edited || s.edited
	}
	return groups
}

func (s setting) placeholder() string { return s.Default + s.Unset }

func (s setting) isChosen(choice string) bool {
	return study.IsChoice(cmp.Or(s.value, s.Default), choice)
}

// isLong reports whether a value needs the panel's whole width.
func (s setting) isLong() bool {
	return s.Name == "tariff" || len(s.value) > 12 && s.Kind != study.Choice
}

func (s setting) help() string {
	if s.Kind == study.Choice || s.Allowed() == "" || s.Range.Min == 0 && s.Range.Max > math.MaxInt32 {
		return s.Help
	}
	return s.Help + " Range: " + s.Allowed() + "."
}
