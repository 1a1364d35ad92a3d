// Package cli is the command line.
package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/lp"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/solve"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// The exit codes.
const (
	exitOK       = 0
	exitBadInput = 1
	exitNoPlan   = 2
)

const usage = `Gridwright plans batteries, generators and lines on a feeder, and data centres on a grid.

  gridwright plan CASE --out DIR [--set key=value]... [--mps FILE] [--quiet]
  gridwright sweep CASE --vary key=a,b,c --out DIR [--set key=value]... [--quiet]
  gridwright scenarios CASE --out DIR [--set key=value]...
  gridwright replay CASE --plan result.json --out DIR [--fresh N] [--set key=value]... [--quiet]
  gridwright assess CASE --out DIR [--seeds N] [--counts a,b,c] [--set key=value]... [--quiet]
  gridwright options CASE --out DIR [--set key=value]... [--quiet]
  gridwright compare CASE [--with a,b,c] [--out DIR] [--set key=value]... [--quiet]
  gridwright renewables CASE --out DIR [--set key=value]... [--quiet]
  gridwright hosting CASE [--plan result.json] [--year N] [--out DIR] [--set key=value]...
  gridwright serve [--port N]
  gridwright import FILE... --out DIR [--workbook] [--set key=value]...
  gridwright check CASE [--set key=value]...
  gridwright powerflow CASE [--set key=value]...
  gridwright reconfigure CASE [--set key=value]...

scenarios writes the days and scenarios that plan would make, as an ordinary case. replay runs a plan over every
measured day, or over fresh samples. assess says what scenarios gained, and how the total spreads over seeds.
options plans with storage only, with lines only and with both. renewables plans with and without storage and
capacitors. hosting gives the further generation and load that each bus can take. reconfigure looks for the tree
of least loss at nominal load. compare plans by each network model and method, and replays each plan exactly.

CASE is one or more files, folders or zips: CSV tables, an Excel workbook, a MATPOWER or pandapower network, and
measured series. import writes them as a clean case, and says what it converted, assumed and left out.

  --out DIR        where the results are written
  --set key=value  replaces a row of settings.csv; an empty value restores the default
  --vary key=a,b   plans for each value of a setting, or of table.column; add @name for some rows only, and
                   write 150% or x1.5 to multiply: generators.p_max_kw@solar=0%,100%,500%
  --mps FILE       with --set method=direct, also writes the whole model as MPS
  --plan FILE      the result.json whose builds are replayed, or are held for hosting
  --year N         the year of the hosting capacities (1)
  --fresh N        replays N new samples of each day, in place of the measured days
  --seeds N        how many seeds to plan with (3)
  --counts a,b,c   the numbers of scenarios to plan with, or of days where none are drawn
  --with a,b,c     the models and methods to compare, such as ac,pwl,ar-opf+sequential (all that apply)
  --workbook       also writes the clean case as workbook/case.xlsx
  --quiet          prints no progress

Where a file can be read in two ways, every command asks, and takes these answers. FILE= limits one to that file.

  --series NAME=[FILE:]COLUMN    which column is a series, or NAME=assumed
  --unit NAME=UNIT               what a series' values are (shape, multiplier, kW, MWh, /MWh), or a column's unit
  --assume all|a,b               assumes what is missing: load, solar, wind, tariff, battery
  --open auto|a,b                opens lines, to make a meshed network radial
  --decimal [FILE=]point|comma   --dates [FILE=]day-first|month-first   --encoding [FILE=]windows-1250
  --stamps [FILE=]start|end      --clock [FILE=]+01:00   --step-minutes [FILE=]N   --align [FILE=]calendar
  --base-kv N   --base-mva N   --power-factor N   --frequency 50|60

Exit codes: 0 done, 1 bad input, 2 no plan was found.
`

type invocation struct {
	solver         lp.Solver
	pool           solve.Pool
	stdout, stderr io.Writer

	paths     []string
	casePath  string // the first of them
	choices   dialog.Choices
	flags     map[string]string
	overrides []study.Override
}

type command struct {
	run func(*invocation, table.Files) int
	// The flags that it needs, and those that it may have besides --set.
	needs, takes []string
}

var commands = map[string]command{
	"plan":        {(*invocation).plan, []string{"--out"}, []string{"--mps", "--quiet"}},
	"sweep":       {(*invocation).sweep, []string{"--out", "--vary"}, []string{"--quiet"}},
	"scenarios":   {(*invocation).scenarios, []string{"--out"}, nil},
	"replay":      {(*invocation).replay, []string{"--out", "--plan"}, []string{"--fresh", "--quiet"}},
	"assess":      {(*invocation).assess, []string{"--out"}, []string{"--seeds", "--counts", "--quiet"}},
	"options":     {(*invocation).options, []string{"--out"}, []string{"--quiet"}},
	"compare":     {(*invocation).compare, nil, []string{"--out", "--with", "--quiet"}},
	"renewables":  {(*invocation).renewables, []string{"--out"}, []string{"--quiet"}},
	"hosting":     {(*invocation).hosting, nil, []string{"--out", "--plan", "--year"}},
	"import":      {(*invocation).importCase, []string{"--out"}, []string{"--workbook"}},
	"check":       {(*invocation).check, nil, nil},
	"powerflow":   {(*invocation).powerFlow, nil, nil},
	"reconfigure": {(*invocation).reconfigure, nil, nil},
}

// Run carries out a command, and returns its exit code.
func Run(arguments []string, solver lp.Solver, pool solve.Pool, stdout, stderr io.Writer) int {
	if len(arguments) == 0 {
		fmt.Fprint(stderr, usage)
		return exitBadInput
	}
	if arguments[0] == "help" || slices.Contains(arguments, "--help") || slices.Contains(arguments, "-h") {
		fmt.Fprint(stdout, usage)
		return exitOK
	}
	in := &invocation{solver: solver, pool: pool, stdout: stdout, stderr: stderr, flags: map[string]string{}, choices: dialog.Choices{}}
	cmd, known := commands[arguments[0]]
	if !known {
		return in.refuse("there is no command %q. %s", arguments[0], table.Suggest(arguments[0], slices.Sorted(maps.Keys(commands)), "See gridwright --help."))
	}
	if err := in.parse(arguments[1:], cmd); err != nil {
		return in.refuse("%v. See gridwright --help.", err)
	}
	files, err := readCase(in.paths)
	if err != nil {
		return in.refuse("%v. See gridwright --help.", err)
	}
	if !in.addChoices(files) {
		return exitBadInput
	}
	if !slices.Contains(sitingCommands, arguments[0]) && arguments[0] != "import" && in.sitesDataCentres(files) {
		return in.refuse("%s is for feeders, and this case is a data-centre study. It can be given to %s.", arguments[0], study.ListNames(sitingCommands, 8))
	}
	return cmd.run(in, files)
}

func (in *invocation) refuse(format string, arguments ...any) int {
	fmt.Fprintf(in.stderr, "gridwright: "+format+"\n", arguments...)
	return exitBadInput
}

func (in *invocation) parse(arguments []string, cmd command) error {
	flags := slices.Concat(cmd.needs, cmd.takes, []string{"--set"})
	for _, choice := range dialog.Names {
		flags = append(flags, "--"+choice)
	}
	for i := 0; i < len(arguments); i++ {
		flag, value, joined := strings.Cut(arguments[i], "=")
		switch {
		case !strings.HasPrefix(flag, "-"):
			in.paths = append(in.paths, arguments[i])
			in.casePath = in.paths[0]
			continue
		case !slices.Contains(flags, flag):
			return fmt.Errorf("this command does not take %q", arguments[i])
		case flag == "--quiet", flag == "--workbook":
			in.flags[flag] = "yes"
			continue
		case !joined && i+1 == len(arguments):
			return fmt.Errorf("%s needs a value", flag)
		case !joined:
			i++
			value = arguments[i]
		}
		switch key, setting, isPair := strings.Cut(value, "="); {
		case slices.Contains(dialog.Names, flag[2:]):
			in.choices.Take(flag[2:], value)
		case flag != "--set":
			in.flags[flag] = value
		case isPair:
			in.overrides = append(in.overrides, study.Override{Key: key, Value: setting})
		default:
			return fmt.Errorf("--set needs key=value, not %q", value)
		}
	}
	if in.casePath == "" {
		return fmt.Errorf("no case is named")
	}
	for _, flag := range cmd.needs {
		if in.flags[flag] == "" {
			return fmt.Errorf("this command needs %s", flag)
		}
	}
	return nil
}

// load prints every problem, and returns nil if the case cannot be used.
func (in *invocation) load(files table.Files) *planner.Study {
	c, problems := planner.Load(files, in.overrides...)
	if fmt.Fprint(in.stderr, problems); c == nil {
		return nil
	}
	return &planner.Study{Given: c, Warnings: problems, Solver: in.solver, Pool: in.pool}
}

// prepare also makes the study's days and scenarios.
func (in *invocation) prepare(files table.Files) *planner.Study {
	s := in.load(files)
	if s == nil {
		return nil
	}
	if err := s.Prepare(); err != nil {
		in.refuse("%v", err)
		return nil
	}
	return s
}

func (in *invocation) check(files table.Files) int {
	s := in.prepare(files)
	if s == nil {
		return exitBadInput
	}
	fmt.Fprintf(in.stdout, "The case can be planned: %s.\n", s.Given.Contents())
	in.printOutages(s)
	return exitOK
}

func (in *invocation) printOutages(s *planner.Study) {
	for _, o := range s.Given.Outages {
		fmt.Fprintf(in.stdout, "Outage of %s, %s h from %s: %s.\n", o.Asset, study.Figure(o.Hours), study.Clock(o.Hour), o.Implied())
	}
	if s.Summary == nil {
		return
	}
	for _, f := range s.Summary.Failures {
		fmt.Fprintf(in.stdout, "Failures of %s: %s h a year in the study, %s h expected.\n", f.Asset, study.Figure(f.StudyHours), study.Figure(f.ExpectedHours))
	}
	for _, note := range s.Summary.Notes {
		fmt.Fprintln(in.stdout, note)
	}
}

func (in *invocation) powerFlow(files table.Files) int {
	summary, problems := planner.PowerFlow(files, in.overrides...)
	if fmt.Fprint(in.stderr, problems); summary == nil {
		return exitBadInput
	}
	return in.printJSON(summary)
}

func (in *invocation) reconfigure(files table.Files) int {
	r, problems := planner.Reconfigure(files, in.overrides...)
	if fmt.Fprint(in.stderr, problems); r == nil {
		return exitBadInput
	}
	return in.printJSON(r)
}

func (in *invocation) printJSON(document any) int {
	encoder := json.NewEncoder(in.stdout)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(document); err != nil {
		return in.refuse("%v", err)
	}
	return exitOK
}
