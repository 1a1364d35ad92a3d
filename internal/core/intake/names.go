package intake

import (
	"path"
	"slices"
	"strings"
	"sync"

	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// loadsFile is no table of the format: its rows are added to the buses.
const loadsFile = "loads.csv"

// otherNames are what people call the tables.
var otherNames = map[string]string{
	busesFile: "bus busses busbars node nodes knoten", linesFile: "line branch branches edges sections leitungen",
	generatorsFile: "generator gen gens generation", storageFile: "storages battery batteries bess ess", settingsFile: "setting parameters",
	profilesFile: "profile timeseries series", "conductors.csv": "conductor", "outages.csv": "outage", "datacenters.csv": "datacenter datacentre datacentres",
	loadsFile: "load loads lasten",
}

// generatorTypes are the tables that hold one type of generator.
var generatorTypes = map[string]string{"solar": "solar", "pv": "solar", "wind": "wind", "hydro": "hydro"}

// otherHeaders are what people call the columns, by table, without their units.
var otherHeaders = map[string]map[string]string{
	busesFile: {"bus": busNames + " name id", "base_kv": "- vn un vnom unom vbase voltage nominalvoltage basevoltage ratedvoltage voltagelevel",
		"load_kw": activeNames, "load_kvar": reactiveNames, "load_profile": "profile loadshape", "shunt_kvar": "bs capacitor qc",
		"v_min_pu": "minvm minvoltage minimumvoltage umin", "v_max_pu": "maxvm maxvoltage maximumvoltage umax", powerFactor: powerFactorNames},
	loadsFile: {"bus": busNames, "load_kw": activeNames, "load_kvar": reactiveNames, "load_profile": "profile loadshape", powerFactor: powerFactorNames, "name": "id"},
	linesFile: {"line": "name id no linename lineid lineno linenumber branch branchname branchid branchno branchnumber section",
		"from":  "frombus fbus busfrom fromnode nodefrom sendingbus sendingend sendingnode startbus startnode bus0 von",
		"to":    "tobus tbus busto tonode nodeto receivingbus receivingend receivingnode endbus endnode nach",
		"r_ohm": "resistance r1 brr", "x_ohm": "reactance x1 brx", "b_us": "susceptance charging b1 brb c capacitance", "tap": "ratio tapratio",
		"rating_kva": "ratea rate smax snom maxi imax ampacity capacity limit thermallimit ratedcurrent currentrating maxcurrent",
		"length_km":  "len distance länge", "status": "inservice state closed"},
	generatorsFile: {"generator": "name id gen unit", "bus": busNames, "p_max_kw": "- maxp pnom capacity rating ratedpower size power p installedcapacity", "p_min_kw": "minp",
		"q_max_kvar": "maxq", "q_min_kvar": "minq", "cost_per_kwh": "marginalcost fuelcost runningcost", "type": "technology", "cost": "capex investment"},
	storageFile: {"storage": "name id battery", "bus": busNames, "power_kw": "- p pmax pnom ratedpower rating", "energy_kwh": "- e emax maxe capacity energycapacity",
		"soc_min": "minsoc", "soc_max": "maxsoc", "cost": "capex investment", "cost_per_kw": "capex powercost", "cost_per_kwh": "capex energycost", "lifetime_years": "life"},
	"conductors.csv": {"conductor": "name id", "ampacity_a": "imax maxi rating ratedcurrent", "r_ohm_per_km": "resistance", "x_ohm_per_km": "reactance", "b_us_per_km": "susceptance"},
	settingsFile:     {"key": "setting parameter name", "unit": "units"},
	profilesFile:     {"days_per_year": "weight"},
}

const (
	busNames         = "busname busid busno busnumber busi node nodename nodeid nodeno knoten"
	activeNames      = "- p pd pl pload loadp demand activepower realpower activeload peakload s"
	reactiveNames    = "- q qd ql qload loadq demand reactivepower reactiveload"
	powerFactorNames = "pf cosphi cosφ"
	powerFactor      = "power_factor"
)

// kind is one sort of table.
type kind struct {
	file          string
	spec          *study.Sheet
	generatorType string
}

func specOf(file string) *study.Sheet {
	if file == settingsFile {
		return &settingsLayout
	}
	if i := slices.IndexFunc(study.Sheets, func(s *study.Sheet) bool { return s.File == file }); i >= 0 {
		return study.Sheets[i]
	}
	return nil
}

var (
	settingsLayout   = study.Sheet{File: settingsFile, Fields: []study.Field{{Name: "key", Required: true}, {Name: "value", Required: true}, {Name: "unit"}}}
	powerFactorField = study.Field{Name: powerFactor, Kind: study.Number, Range: study.Range{Max: 1}}
	loadsLayout      = study.Sheet{File: loadsFile, Fields: []study.Field{{Name: "bus", Required: true}, {Name: "load_kw", Kind: study.Number, Unit: "kW", Required: true},
		{Name: "load_kvar", Kind: study.Number, Unit: "kvar"}, {Name: "load_profile"}, {Name: "name"}}}
)

func kindByName(name string) *kind {
	stem := unit.Stem(strings.TrimSuffix(name, path.Ext(name)))
	stem = strings.TrimSuffix(stem, "data")
	for _, file := range append(study.TableNames(), loadsFile) {
		if stem == unit.Stem(strings.TrimSuffix(file, ".csv")) || slices.Contains(strings.Fields(otherNames[file]), stem) {
			if file == loadsFile {
				return &kind{file: file, spec: &loadsLayout}
			}
			return &kind{file: file, spec: specOf(file)}
		}
	}
	if generatorTypes[stem] != "" {
		return &kind{generatorsFile, specOf(generatorsFile), generatorTypes[stem]}
	}
	return nil
}

// target is a field, as headers are matched to it.
type target struct {
	study.Field
	stems []string
	unit  unit.Unit
}

func targetOf(f study.Field, others string) target {
	t := target{Field: f, stems: strings.Fields(others), unit: unit.Unit{Factor: 1}}
	if i := slices.Index(t.stems, "-"); i >= 0 { // the unit alone names it
		t.stems[i] = ""
	}
	t.stems = append(t.stems, unit.Stem(f.Name))
	if u, known := unit.Parse(f.Unit); known {
		t.unit, t.stems = u, append(t.stems, unit.Split(f.Name).Stem)
	} else if f.Unit != "" {
		t.unit = unit.Unit{Of: -1, Text: f.Unit, Factor: 1}
	}
	return t
}

var targetsByFile sync.Map

func (k *kind) targets() []target {
	if known, found := targetsByFile.Load(k.file); found {
		return known.([]target)
	}
	fields := k.spec.Fields
	if k.file == busesFile || k.file == loadsFile {
		fields = append(slices.Clone(fields), powerFactorField)
	}
	var targets []target
	for _, f := range fields {
		targets = append(targets, targetOf(f, otherHeaders[k.file][f.Name]))
	}
	targetsByFile.Store(k.file, targets)
	return targets
}

func (t *target) isNumeric() bool { return t.Kind != study.Text && t.Kind != study.Choice }

// isNamed reports whether a header, by its name alone, could be this field.
func (t *target) isNamed(header string, h unit.Header) bool {
	if stem := unit.Stem(header); stem != "" && slices.Contains(t.stems, stem) {
		return true
	}
	return slices.Contains(t.stems, h.Stem) && (h.Stem != "" || h.Unit.Text != "" && (h.Unit.Of == t.unit.Of || t.Name == "p_max_kw" && h.Unit.Is(unit.Apparent)))
}

func (k *kind) knows(header string) bool {
	h := unit.Split(header)
	return slices.ContainsFunc(k.targets(), func(t target) bool { return t.isNamed(header, h) })
}

// findHeader goes by the format's own names if a row has all that are required.
func (k *kind) findHeader(text []byte) (line int, delimiter rune, found bool) {
	required := 0
	for _, f := range k.spec.Fields {
		if f.Required {
			required++
		}
	}
	line, delimiter, named := table.FindHeader(text, func(cell string) bool {
		return slices.ContainsFunc(k.spec.Fields, func(f study.Field) bool { return f.Required && f.Name == table.Key(cell) })
	})
	if named < max(required, 2) {
		line, delimiter, named = table.FindHeader(text, k.knows)
	}
	return line, delimiter, named > 0
}

// fits reports whether a header names the columns that make a table of this kind.
func (k *kind) fits(text []byte) bool {
	line, delimiter, found := k.findHeader(text)
	if !found {
		return false
	}
	headers := table.Split(table.Head(text, line+1)[line], delimiter)
	needed := map[string][]string{busesFile: {"bus", "base_kv|load_kw"}, linesFile: {"from", "to", "r_ohm"}, generatorsFile: {"bus", "p_max_kw"}}[k.file]
	for _, f := range k.spec.Fields {
		if f.Required && !slices.Contains([]string{busesFile, linesFile, generatorsFile}, k.file) && f.Name != "storage" {
			needed = append(needed, f.Name)
		}
	}
	for _, names := range needed {
		if !slices.ContainsFunc(k.targets(), func(t target) bool {
			return slices.Contains(strings.Split(names, "|"), t.Name) && slices.ContainsFunc(headers, func(header string) bool { return t.isNamed(header, unit.Split(header)) })
		}) {
			return false
		}
	}
	return true
}
