// Command glpk plans a case as an ordinary Go program, with GLPK's glpsol as the solver.
//
//	go run ./examples/glpk testcases/village
package main

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"gridwright/core"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("name a case's folder")
	}
	if err := plan(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func plan(folder string) error {
	paths, err := filepath.Glob(filepath.Join(folder, "*.csv"))
	files := map[string][]byte{}
	for i := 0; i < len(paths) && err == nil; i++ {
		files[filepath.Base(paths[i])], err = os.ReadFile(paths[i])
	}
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "glpk")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	result, err := core.Plan(files, core.Options{Solver: glpsol{scratch}, Settings: map[string]string{"alternatives": "no"}})
	if err != nil {
		return err
	}
	if fmt.Println(result.Summary); result.TotalCost != nil {
		fmt.Printf("Total cost %.0f (%s)\n", *result.TotalCost, result.Status)
	}
	return nil
}

// glpsol solves each program to its optimum, through files in a folder.
type glpsol struct{ folder string }

func (g glpsol) Solve(p *core.Program) (*core.Solution, error) {
	in, out := filepath.Join(g.folder, "program"), filepath.Join(g.folder, "solution")
	if err := os.WriteFile(in, write(p), 0o666); err != nil {
		return nil, err
	}
	if log, err := exec.Command("glpsol", "--glp", in, "--nopresol", "--write", out).CombinedOutput(); err != nil {
		return nil, fmt.Errorf("glpsol: %w\n%s", err, log)
	}
	text, err := os.ReadFile(out)
	if err != nil {
		return nil, err
	}
	return read(string(text))
}

// write gives a program in GLPK's own format, which counts from 1.
func write(p *core.Program) []byte {
	class, entries := "lp", 0
	var body bytes.Buffer
	for _, v := range p.Variables {
		if v.Whole {
			class = "mip"
		}
	}
	for j, v := range p.Variables {
		kind := ""
		if class == "mip" {
			kind = map[bool]string{true: "i ", false: "c "}[v.Whole]
		}
		fmt.Fprintf(&body, "j %d %s%s\na 0 %[1]d %[4]g\n", j+1, kind, bounds(v.Lower, v.Upper), v.Cost)
	}
	for i, row := range p.Rows {
		fmt.Fprintf(&body, "i %d %s\n", i+1, bounds(row.Lower, row.Upper))
		for _, term := range row.Terms {
			if math.Abs(term.Coefficient) > 1e-11 { // smaller ones upset its scaling
				fmt.Fprintf(&body, "a %d %d %g\n", i+1, term.Variable+1, term.Coefficient)
				entries++
			}
		}
	}
	return fmt.Appendf(nil, "p %s min %d %d %d\n%se\n", class, len(p.Rows), len(p.Variables), entries, &body)
}

func bounds(lower, upper float64) string {
	switch noLower, noUpper := math.IsInf(lower, 0), math.IsInf(upper, 0); {
	case noLower && noUpper:
		return "f"
	case noLower:
		return fmt.Sprint("u ", upper)
	case noUpper:
		return fmt.Sprint("l ", lower)
	case lower == upper:
		return fmt.Sprint("s ", lower)
	}
	return fmt.Sprint("d ", lower, upper)
}

// read takes the lines "s" (the status), "i" (a row) and "j" (a variable) of a solution.
func read(text string) (*core.Solution, error) {
	s, whole := &core.Solution{}, false
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		last, _ := strconv.ParseFloat(fields[len(fields)-1], 64)
		switch {
		case fields[0] == "s":
			whole, s.Bound = fields[1] == "mip", last
			if status := fields[4]; status == "n" || status == "i" || whole && status == "u" {
				s.Status = core.Infeasible
			} else if status != "o" && (whole || status+fields[5] != "ff") {
				return nil, fmt.Errorf("glpsol ended with %q", line)
			}
		case fields[0] == "i":
			s.Duals = append(s.Duals, last)
		case fields[0] == "j" && whole:
			s.Values = append(s.Values, last)
		case fields[0] == "j":
			value, _ := strconv.ParseFloat(fields[3], 64)
			s.Values = append(s.Values, value)
		}
	}
	return s, nil
}
