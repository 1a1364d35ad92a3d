// Package cli is the command line.
package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// The exit codes.
const (
	exitOK       = 0
	exitBadInput = 1
	exitNoPlan   = 2
)

const usage = `Gridwright plans batteries on a feeder.

  gridwright plan CASE --out DIR [--set key=value]... [--mps FILE] [--quiet]
  gridwright check CASE [--set key=value]...
  gridwright powerflow CASE [--set key=value]...

CASE is a folder of CSV tables, or a zip of one. For powerflow it may be a MATPOWER file.

  --out DIR        where result.json, dispatch.csv and case/ are written
  --set key=value  replaces a row of settings.csv; an empty value restores the default
  --mps FILE       with --set method=direct, also writes the whole model as MPS
  --quiet          prints no progress

Exit codes: 0 done, 1 bad input, 2 no plan was found.
`

type invocation struct {
	solver         lp.Solver
	stdout, stderr io.Writer

	casePath, out, mps string
	overrides          []study.Override
	quiet              bool
}

type command struct {
	run   func(*invocation, table.Files) int
	flags []string
}

var commands = map[string]command{
	"plan":      {(*invocation).plan, []string{"--out", "--set", "--mps", "--quiet"}},
	"check":     {(*invocation).check, []string{"--set"}},
	"powerflow": {(*invocation).powerFlow, []string{"--set"}},
}

// Run carries out a command, and returns its exit code.
func Run(arguments []string, solver lp.Solver, stdout, stderr io.Writer) int {
	if len(arguments) == 0 {
		fmt.Fprint(stderr, usage)
		return exitBadInput
	}
	if arguments[0] == "help" || slices.Contains(arguments, "--help") || slices.Contains(arguments, "-h") {
		fmt.Fprint(stdout, usage)
		return exitOK
	}
	in := &invocation{solver: solver, stdout: stdout, stderr: stderr}
	cmd, known := commands[arguments[0]]
	if !known {
		return in.refuse("there is no command %q. %s", arguments[0], table.Suggest(arguments[0], []string{"plan", "check", "powerflow"}, "See gridwright --help."))
	}
	if err := in.parse(arguments[1:], cmd.flags); err != nil {
		return in.refuse("%v. See gridwright --help.", err)
	}
	files, err := readCase(in.casePath)
	if err != nil {
		return in.refuse("%v. Name a folder of CSV tables, or a zip of one.", err)
	}
	return cmd.run(in, files)
}

func (in *invocation) refuse(format string, arguments ...any) int {
	fmt.Fprintf(in.stderr, "gridwright: "+format+"\n", arguments...)
	return exitBadInput
}

func (in *invocation) parse(arguments, flags []string) error {
	for i := 0; i < len(arguments); i++ {
		flag, value, joined := strings.Cut(arguments[i], "=")
		switch {
		case !strings.HasPrefix(flag, "-") && in.casePath == "":
			in.casePath = arguments[i]
			continue
		case !slices.Contains(flags, flag):
			return fmt.Errorf("this command does not take %q", arguments[i])
		case flag == "--quiet":
			in.quiet = true
			continue
		case !joined && i+1 == len(arguments):
			return fmt.Errorf("%s needs a value", flag)
		case !joined:
			i++
			value = arguments[i]
		}
		switch key, setting, isPair := strings.Cut(value, "="); {
		case flag == "--out":
			in.out = value
		case flag == "--mps":
			in.mps = value
		case isPair:
			in.overrides = append(in.overrides, study.Override{Key: key, Value: setting})
		default:
			return fmt.Errorf("--set needs key=value, not %q", value)
		}
	}
	if in.casePath == "" {
		return fmt.Errorf("no case is named")
	}
	return nil
}

// load prints every problem, and returns nil if the case cannot be used.
func (in *invocation) load(files table.Files) (*study.Case, table.Problems) {
	c, problems := planner.Load(files, in.overrides...)
	fmt.Fprint(in.stderr, problems)
	return c, problems
}

func (in *invocation) check(files table.Files) int {
	c, _ := in.load(files)
	if c == nil {
		return exitBadInput
	}
	fmt.Fprintf(in.stdout, "The case can be planned: %s.\n", c.Contents())
	printOutages(in.stdout, c)
	return exitOK
}

func printOutages(w io.Writer, c *study.Case) {
	for _, o := range c.Outages {
		fmt.Fprintf(w, "Outage of %s, %s h from %s: %s.\n", o.Asset, study.Figure(o.Hours), study.Clock(o.Hour), o.Implied())
	}
}

func (in *invocation) powerFlow(files table.Files) int {
	summary, problems := planner.PowerFlow(files, in.overrides...)
	if fmt.Fprint(in.stderr, problems); summary == nil {
		return exitBadInput
	}
	encoder := json.NewEncoder(in.stdout)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(summary); err != nil {
		return in.refuse("%v", err)
	}
	return exitOK
}
