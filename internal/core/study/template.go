package study

import (
	"maps"
	"slices"

	"gridwright/internal/core/table"
)

type sample = map[string]string

// samples fill the template with a case that can be planned as it is.
var samples = map[*Sheet][]sample{
	&busSheet: {
		{"bus": "Substation", "base_kv": "11"},
		{"bus": "A", "base_kv": "11", "load_kw": "300", "load_kvar": "100"},
		{"bus": "B", "base_kv": "11", "load_kw": "200", "load_kvar": "60"},
	},
	&lineSheet: {
		{"line": "L1", "from": "Substation", "to": "A", "r_ohm": "0.8", "x_ohm": "0.6", "rating_kva": "1000"},
		{"line": "L2", "from": "A", "to": "B", "r_ohm": "1.2", "x_ohm": "0.7", "rating_kva": "500", "length_km": "1.5", "upgrade_to": "all"},
	},
	&conductorSheet: {{"conductor": "Al 50", "ampacity_a": "170", "r_ohm_per_km": "0.6", "x_ohm_per_km": "0.38", "cost_per_km": "40000", "lifetime_years": "40"}},
	&profileSheet: {
		{"day": "typical", "days_per_year": "365", "hour": "0", "price": "0.06", "load": "0.5", "solar": "0"},
		{"day": "typical", "days_per_year": "365", "hour": "6", "price": "0.12", "load": "0.8", "solar": "0.4"},
		{"day": "typical", "days_per_year": "365", "hour": "12", "price": "0.1", "load": "0.8", "solar": "0.5"},
		{"day": "typical", "days_per_year": "365", "hour": "18", "price": "0.26", "load": "1", "solar": "0"},
	},
	&generatorSheet: {{"generator": "PV", "bus": "B", "type": "solar", "p_max_kw": "150", "profile": "solar"}},
	&storageSheet: {{"storage": "Battery", "bus": "A B", "status": "candidate", "power_kw": "50", "energy_kwh": "200", "max_units": "2",
		"cost_per_kwh": "350", "lifetime_years": "15"}},
}

// Template returns a tiny case with every table, column and setting, to fill in.
func Template() table.Files {
	settings := table.NewWriter("key", "value")
	for _, f := range SettingsSheet.Fields {
		if f.Group != SitingGroup {
			settings.Row(f.Name, f.Default)
		}
	}
	files := table.Files{SettingsSheet.File: settings.Bytes()}
	for _, sheet := range Sheets {
		if sheet == &correlationSheet || slices.Contains(sitingSheets, sheet) { // the user's own series; not a feeder's
			continue
		}
		columns := sheet.names()
		for _, row := range samples[sheet] {
			for _, name := range slices.Sorted(maps.Keys(row)) {
				if !slices.Contains(columns, name) {
					columns = append(columns, name)
				}
			}
		}
		w := table.NewWriter(columns...)
		for _, row := range samples[sheet] {
			cells := make([]string, len(columns))
			for i, column := range columns {
				cells[i] = row[column]
			}
			w.Row(cells...)
		}
		files[sheet.File] = w.Bytes()
	}
	return files
}
