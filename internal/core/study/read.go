package study

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"gridwright/internal/core/table"
)

type reader struct {
	files    table.Files
	clean    table.Files
	problems table.Problems
	c        *Case
	busIndex map[string]int // nil if buses.csv cannot be used
	series   []seriesUse
	// seriesOhms holds each storage site's series resistance.
	seriesOhms []float64
}

// Gather picks a case's tables out of whatever was handed over: files, folders or archives.
func Gather(files table.Files) (table.Files, table.Problems) {
	return table.Flatten(files, IsInput)
}

// IsInput reports whether a file of this name may be meant as part of a case.
func IsInput(name string) bool {
	name = strings.ToLower(name)
	return slices.Contains([]string{".csv", ".m", ".xlsx", ".xls"}, path.Ext(name)) && name != "dispatch.csv"
}

// TableNames lists the files that a case may have.
func TableNames() []string {
	names := []string{SettingsSheet.File}
	for _, sheet := range Sheets {
		names = append(names, sheet.File)
	}
	return names
}

// Read checks gathered files and returns the case, or nil if any problem is more than a warning.
func Read(files table.Files, overrides ...Override) (*Case, table.Problems) {
	r, settings := readNetwork(files, overrides)
	linesKnown := r.c.Lines != nil
	if r.c.Siting == nil {
		r.readStorage()
	}
	generatorsKnown := r.readGenerators()
	if r.c.Siting == nil {
		r.readDataCentres(settings)
	} else {
		r.readSiting(settings)
	}
	if settings.given("interruption_profile") {
		r.c.interruptionSeries = 1 + r.useSeries(settings, "interruption_profile", true)
	}
	r.readUncertainties()
	r.readCorrelations()
	daysKnown := r.readProfiles(settings)
	if linesKnown && generatorsKnown {
		r.readOutages(daysKnown)
	}
	r.warnOfUnknownFiles()
	r.warnOfOtherStudy()
	if r.problems.Blocking() {
		return r.finish()
	}
	r.describeSeries()
	r.checkSampling(settings)
	if r.c.Siting != nil {
		r.describeRequests()
	} else {
		r.checkWorkload(settings)
		r.checkDispatchability(settings)
		r.checkFormulation(settings)
		r.checkFeederCosts(settings)
		r.scaleBatteryPrices()
		r.addSeriesResistances()
		r.readPlanningChecks(settings)
	}
	return r.finish()
}

// ReadNetwork reads the buses and lines alone, which is all that a power flow at nominal load needs.
func ReadNetwork(files table.Files, overrides ...Override) (*Case, table.Problems) {
	r, _ := readNetwork(files, overrides)
	return r.finish()
}

func readNetwork(files table.Files, overrides []Override) (*reader, record) {
	r := &reader{files: files, clean: table.Files{}, series: []seriesUse{PriceSeries: {name: "price"}, workloadSeries: {}}}
	settings := r.readSettings(overrides)
	r.c = &Case{Settings: settingsFrom(settings), Files: r.clean}
	if settings.text("study") == "datacenter" {
		r.c.Siting, r.c.tariff, r.series[PriceSeries] = &Siting{}, nil, seriesUse{} // the market sets the prices
	}
	buses := r.readBuses(settings)
	r.readLines(buses, r.readCatalogue(settings))
	return r, settings
}

// mostProblemsPerColumn keeps one mistake that repeats down a long column from burying the others.
const mostProblemsPerColumn = 25

func (r *reader) finish() (*Case, table.Problems) {
	var shown table.Problems
	type place struct {
		file, column string
		warning      bool
	}
	counts, summaries := map[place]int{}, map[place]int{}
	for _, p := range r.problems {
		at := place{p.File, p.Column, p.Warning}
		counts[at]++
		if counts[at] <= mostProblemsPerColumn+1 {
			summaries[at] = len(shown)
			shown.Add(p)
		} else {
			summary := &shown[summaries[at]]
			summary.Message = fmt.Sprintf("%d more problems follow in this column, from this row on.", counts[at]-mostProblemsPerColumn)
			summary.Remedy = "Mend those above, and load the file again."
		}
	}
	if shown.Blocking() {
		return nil, shown
	}
	return r.c, shown
}

func (r *reader) warnOfUnknownFiles() {
	known := TableNames()
	for _, name := range r.files.Names() {
		if !slices.Contains(known, name) {
			r.problems.Add(table.Problem{File: name, Warning: true, Message: "no table of a study has this name, so the file has no effect.",
				Remedy: table.Suggest(name, known, "If it belongs to the case, save it as CSV under a name from docs/format.md.")})
		}
	}
}
