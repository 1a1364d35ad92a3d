package cli

import (
	"fmt"
	"slices"

	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
)

// writeDocument writes the JSON file of a job, unless the job failed. It returns an exit code.
func (in *invocation) writeDocument(name string, document any, failure error) int {
	var text []byte
	if failure == nil {
		text, failure = report.JSON(document)
	}
	if failure != nil {
		in.refuse("%v.", failure)
		return exitNoPlan
	}
	if !in.write(table.Files{name: text}, name) {
		return exitBadInput
	}
	return exitOK
}

func (in *invocation) printDoubts(label string, o report.Option) {
	for _, reason := range o.Explanation {
		fmt.Fprintf(in.stdout, "%s: %s\n", label, reason.Message)
	}
	for _, fault := range o.AuditFaults {
		fmt.Fprintf(in.stdout, "%s: do not rely on this plan; its audit failed: %s.\n", label, fault)
	}
}

func (in *invocation) options(files table.Files) int {
	s := in.prepare(files)
	if s == nil || !in.write(nil) {
		return exitBadInput
	}
	c, err := s.Compare(nil, in.shareDone())
	if code := in.writeDocument(report.ComparisonFile, c, err); code != exitOK {
		return code
	}
	fmt.Fprintln(in.stdout, c.InWords())
	header := []string{""}
	for _, o := range c.Options {
		header = append(header, o.Label())
	}
	in.printTable(append([][]string{header}, c.Rows()...))
	for _, o := range c.Options {
		in.printDoubts(o.Label(), o)
	}
	if !slices.ContainsFunc(c.Options, func(o report.Option) bool { return o.TotalCost != nil }) {
		return exitNoPlan
	}
	return exitOK
}

func (in *invocation) renewables(files table.Files) int {
	s := in.prepare(files)
	if s == nil || !in.write(nil) {
		return exitBadInput
	}
	n, err := s.Renewables(nil, in.shareDone())
	if code := in.writeDocument(report.IntegrationFile, n, err); code != exitOK {
		return code
	}
	fmt.Fprintln(in.stdout, n.InWords())
	for i, p := range []report.IntegrationPlan{n.With, n.Without} {
		label := []string{report.WithLabel, report.WithoutLabel}[i]
		fmt.Fprintf(in.stdout, "\n%s: %s\n", label, p.Summary)
		if in.printDoubts(label, p.Option); p.Years != nil {
			fmt.Fprintf(in.stdout, "Total cost %s (%s).\n", report.FigureOf(p.TotalCost), p.Status)
			in.printTable(p.Years.Rows())
		}
	}
	if n.With.Years == nil && n.Without.Years == nil {
		return exitNoPlan
	}
	return exitOK
}
