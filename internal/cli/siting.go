package cli

import (
	"fmt"

	"gridwright/internal/core/intake"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// sitingCommands are those that take a data-centre study.
var sitingCommands = []string{"plan", "check", "scenarios"}

// sitingNames lists the files that only a data-centre study's result has.
var sitingNames = []string{report.SitingFile, report.PricesFile, report.RequestsFile}

// sitesDataCentres reports whether these files are a data-centre study, sound or not.
func (in *invocation) sitesDataCentres(files table.Files) bool {
	return !intake.Read(files, intake.ForNetwork, in.overrides...).IsFeeder()
}

func (in *invocation) printSiting(output *planner.Output) {
	r := output.Result
	details, err := report.ParseSiting(output.Files[report.SitingFile])
	if err != nil {
		fmt.Fprintf(in.stderr, "gridwright: %v.\n", err)
		return
	}
	fmt.Fprintf(in.stdout, "Total cost %s (%s): modules %s, fibres %s, upkeep %s and energy %s.\n", study.Figure(*r.TotalCost), r.Status,
		study.Figure(r.Costs["modules"]), study.Figure(r.Costs["fibres"]), study.Figure(r.Costs["upkeep"]), study.Figure(r.Costs["energy"]))
	for _, sentence := range details.InWords(r) {
		fmt.Fprintln(in.stdout, sentence)
	}
}
