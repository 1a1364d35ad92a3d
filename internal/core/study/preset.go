package study

import (
	"maps"
	"slices"
	"strings"

	"gridwright/internal/core/table"
)

// Preset is one paper's model, method, scenario technique and money conventions, as settings.
type Preset struct {
	Name, Paper string
	// Example is the one among the examples that suits it.
	Example  string
	Settings []Override
}

// Presets lists the choices of the setting preset.
var Presets = []Preset{
	{"alobaidi", "Alobaidi et al.: batteries on a feeder with data centres and outages", "outages34",
		parseSettings("network_model=linear polygon_sides=6 method=benders day_method=ds3 reduction=ds3 " +
			"discount_rate=0.1 inflation_rate=0 invest_at=end operate_at=end end_of_horizon=none build_years=any one_storage_per_bus=yes")},
	{"damavandi", "Damavandi, Martí and Krishnamurthy: the stacked benefits of storage", "peak-shaving",
		parseSettings("network_model=rectangular method=benders day_method=monthly " +
			"discount_rate=0.05 inflation_rate=0.01 invest_at=start operate_at=start end_of_horizon=none build_years=first")},
	{"santos", "Santos et al.: wind, solar, storage, capacitors and lines together", "wind-valley",
		parseSettings("network_model=voltage-angle loss_pieces=5 method=benders day_method=k-means " +
			"discount_rate=0.07 inflation_rate=0 invest_at=end operate_at=end end_of_horizon=perpetual build_years=any")},
	{"vafamehr", "Vafamehr et al.: data-centre modules and fibre routes on a transmission grid", "data-centres",
		parseSettings("study=datacenter method=benders samples=3000 reduction=fast-backward end_of_horizon=none")},
	{"yi", "Yi: storage and lines for a feeder that follows a day-ahead plan", "solar-park",
		parseSettings("network_model=ar-opf method=two-block dispatch_plan=forecast day_method=calendar samples=1000 reduction=k-medoids " +
			"discount_rate=0.07 inflation_rate=0 invest_at=start operate_at=end end_of_horizon=none build_years=first")},
}

func parseSettings(text string) (all []Override) {
	for setting := range strings.FieldsSeq(text) {
		key, value, _ := strings.Cut(setting, "=")
		all = append(all, Override{key, value})
	}
	return all
}

func presetField() Field {
	field := Field{Name: "preset", Label: "Paper's preset", Kind: Choice, Default: "none", Choices: []string{"none"},
		Help: "Sets a paper's model, method, scenario technique and money conventions. A setting that is given beside it wins."}
	for _, p := range Presets {
		field.Choices = append(field.Choices, p.Name)
	}
	return field
}

// applyPreset fills in a preset's settings. They yield to those that are given in the same place or later: a preset in
// settings.csv to all, and one in an override to the other overrides.
func (r record) applyPreset() {
	chosen := slices.IndexFunc(Presets, func(p Preset) bool { return p.Name == r.text("preset") })
	if chosen < 0 {
		return
	}
	place := r.places[r.sheet.index("preset")]
	for _, setting := range Presets[chosen].Settings {
		i := r.sheet.index(setting.Key)
		switch overridden := r.places[i].File == OverrideSource; {
		case overridden && r.cells[i] == "": // written out, or the preset would fill it when the case is read again
			r.cells[i] = r.sheet.Fields[i].Default
		case !overridden && (r.cells[i] == "" || place.File == OverrideSource):
			r.cells[i], r.places[i] = setting.Value, place
		}
	}
}

// WithPreset returns the values of settings.csv as they stand once the preset, there or in an override, is applied.
func WithPreset(written map[string]string, overrides []Override) map[string]string {
	values, name, overridden := maps.Clone(written), written["preset"], false
	for _, o := range overrides {
		if table.Key(o.Key) == "preset" {
			name, overridden = o.Value, true
		}
	}
	for _, p := range Presets {
		for _, setting := range p.Settings {
			if IsChoice(name, p.Name) && (overridden || values[setting.Key] == "") {
				values[setting.Key] = setting.Value
			}
		}
	}
	return values
}
