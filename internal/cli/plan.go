package cli

import (
	"fmt"
	"os"
	"slices"
	"time"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

func (in *invocation) plan(files table.Files) int {
	s, mpsPath := in.prepare(files), in.flags["--mps"]
	if s == nil {
		return exitBadInput
	}
	if mpsPath != "" && s.Given.Siting != nil {
		return in.refuse("--mps writes one model, but a data-centre study is a bargain between three. Leave it out.")
	}
	if mpsPath != "" && !s.Given.Direct {
		return in.refuse("--mps writes the whole model, which only the direct method builds. Add --set method=direct.")
	}
	if mpsPath != "" && slices.ContainsFunc(s.Given.Lines, func(l study.Line) bool { return l.Candidate }) {
		return in.refuse("--mps writes one model, but with candidate lines there is one for each choice of them. Make the lines that you want closed, and remove the other candidates.")
	}
	if !in.write(nil) { // before the solve, so that a wrong path costs no time
		return exitBadInput
	}
	var hooks planner.Hooks
	var mpsErr error
	if in.flags["--quiet"] == "" {
		hooks.Progress = in.progress()
	}
	if mpsPath != "" {
		hooks.WriteMPS = func(mps []byte) { mpsErr = os.WriteFile(mpsPath, mps, 0o666) }
	}
	output, failure := s.Plan(hooks)
	if failure != nil {
		fmt.Fprintf(in.stderr, "gridwright: %v.\n", failure)
	}
	if output == nil {
		return exitNoPlan
	}
	if failure == nil && s.WantsAlternatives(output.Result) {
		output = in.addAlternatives(s, output)
	}
	if !in.write(output.Files, append(resultNames(), sitingNames...)...) {
		return exitBadInput
	}
	in.printResult(output)
	if r := output.Result; r.LacksWiresAlone(s.Planned) {
		fmt.Fprintln(in.stdout, "Doing nothing flatters any plan. To compare with wires alone, add --set alternatives=yes.")
	} else if r.LacksBreakEven(s.Planned) {
		fmt.Fprintln(in.stdout, "To find the price at which a battery would pay, add --set alternatives=yes.")
	}
	in.printOutages(s)
	switch {
	case mpsErr != nil:
		return in.refuse("%v. Choose another --mps.", mpsErr)
	case !output.Result.HasPlan():
		return exitNoPlan
	}
	return exitOK
}

// addAlternatives keeps the plan as it is if the further solves fail.
func (in *invocation) addAlternatives(s *planner.Study, output *planner.Output) *planner.Output {
	if in.flags["--quiet"] == "" {
		fmt.Fprintln(in.stderr, "Planning the alternatives.")
	}
	completed, err := s.AddAlternatives(output.Files, nil)
	if err != nil {
		fmt.Fprintf(in.stderr, "gridwright: the alternatives could not be planned: %v.\n", err)
		return output
	}
	return completed
}

// progress prints the bounds, a few times a second at most, and always for the first plan.
func (in *invocation) progress() func(report.Round) {
	started, hasPlan := time.Now(), false
	var printed time.Time
	return func(r report.Round) {
		if firstPlan := r.Upper != nil && !hasPlan; time.Since(printed) < 500*time.Millisecond && !firstPlan {
			return
		}
		printed, hasPlan = time.Now(), r.Upper != nil
		best, bound, gap := "none yet", "none yet", ""
		if r.Upper != nil {
			best = study.Figure(*r.Upper)
		}
		if r.Lower != nil {
			bound = study.Figure(*r.Lower)
		}
		if r.Upper != nil && r.Lower != nil {
			gap = "  gap " + report.Percent(solve.Gap(*r.Lower, *r.Upper))
		}
		if r.BoundKind == solve.Local {
			gap += " (local)"
		}
		fmt.Fprintf(in.stderr, "%6.1f s  best plan %12s  bound %12s%s\n", time.Since(started).Seconds(), best, bound, gap)
	}
}

func (in *invocation) printResult(output *planner.Output) {
	r := output.Result
	fmt.Fprintln(in.stdout, r.Summary)
	for _, reason := range r.Explanation {
		fmt.Fprintln(in.stdout, reason.Message)
	}
	if !r.HasPlan() {
		return
	}
	if output.Files[report.SitingFile] != nil {
		in.printSiting(output)
		return
	}
	fmt.Fprintf(in.stdout, "Total cost %s (%s). %s\n", study.Figure(*r.TotalCost), r.Status, r.SavingsInWords())
	fmt.Fprintln(in.stdout, r.ProofInWords())
	fmt.Fprintln(in.stdout, r.CheckInWords())
	if r.Dispatchability != nil {
		fmt.Fprintln(in.stdout, r.Dispatchability.InWords())
	}
	for _, paragraph := range append(r.ChecksInWords(), r.BusinessCase.InWords()...) {
		fmt.Fprintln(in.stdout, paragraph)
	}
	for _, fault := range r.AuditFaults {
		fmt.Fprintf(in.stdout, "Do not rely on this plan; its audit failed: %s.\n", fault)
	}
}
