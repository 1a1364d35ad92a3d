package matpower_test

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/matpower"
	"gridwright/internal/core/planner"
	"gridwright/internal/core/table"
	"gridwright/internal/fixture"
)

// newton solves a case's loads on its admittance matrix, in per unit as MATPOWER defines them. It returns the voltages'
// range, and the power that the reference buses give in kVA.
func newton(t *testing.T, m map[string][][]float64) (lowest, highest float64, supplied complex128) {
	buses, base := m["mpc.bus"], m["mpc.baseMVA"][0][0]
	n, place := len(buses), map[float64]int{}
	v, y := make([]complex128, n), make([]map[int]complex128, n)
	for i, b := range buses {
		place[b[0]], v[i], y[i] = i, 1, map[int]complex128{i: complex(b[4]/base, b[5]/base)}
	}
	for _, g := range m["mpc.gen"] {
		if buses[place[g[0]]][1] == 3 {
			v[place[g[0]]] = complex(g[5], 0)
		}
	}
	for _, b := range m["mpc.branch"] {
		from, to, series, tap := place[b[0]], place[b[1]], complex(b[10], 0)/complex(b[2], b[3]), complex(b[8], 0)
		if tap == 0 {
			tap = 1
		}
		own := series + complex(0, b[10]*b[4]/2)
		y[from][from] += own / tap / tap
		y[to][to] += own
		y[from][to] -= series / tap
		y[to][from] -= series / tap
	}
	for range 20 {
		jacobian, mismatch := mat.NewDense(2*n, 2*n, nil), mat.NewVecDense(2*n, nil)
		lowest, highest, supplied = math.Inf(1), 0, 0
		for i, b := range buses {
			var current complex128
			for k, admittance := range y[i] {
				current += admittance * v[k]
			}
			excess := v[i]*cmplx.Conj(current) + complex(b[2]/base, b[3]/base)
			lowest, highest = min(lowest, cmplx.Abs(v[i])), max(highest, cmplx.Abs(v[i]))
			if b[1] == 3 {
				supplied += excess * complex(1000*base, 0)
				jacobian.Set(2*i, 2*i, 1)
				jacobian.Set(2*i+1, 2*i+1, 1)
				continue
			}
			mismatch.SetVec(2*i, real(excess))
			mismatch.SetVec(2*i+1, imag(excess))
			for k, admittance := range y[i] {
				for part, direction := range []complex128{1, 1i} {
					slope := v[i] * cmplx.Conj(admittance*direction)
					if k == i {
						slope += direction * cmplx.Conj(current)
					}
					jacobian.Set(2*i, 2*k+part, real(slope))
					jacobian.Set(2*i+1, 2*k+part, imag(slope))
				}
			}
		}
		if mat.Norm(mismatch, math.Inf(1)) < 1e-8 {
			return lowest, highest, supplied
		}
		var step mat.VecDense
		if err := step.SolveVec(jacobian, mismatch); err != nil {
			t.Fatal(err)
		}
		for i := range v {
			v[i] -= complex(step.AtVec(2*i), step.AtVec(2*i+1))
		}
	}
	t.Fatal("Newton's method does not converge")
	return
}

func TestEveryPublicFeederMatchesNewtonAndEveryGridCanBeOpened(t *testing.T) {
	feeders := 0
	for name, data := range fixture.Shared(t, "data/matpower/*.m") {
		got, problems := planner.PowerFlow(table.Files{name: data})
		assumed := dialog.Choices{{Choice: dialog.Open}: dialog.Yes, {Choice: dialog.Assume}: dialog.Yes}
		if c, problems := planner.Load(table.Files{name: data, dialog.File: assumed.Bytes()}); c == nil {
			t.Errorf("%s: %s", name, problems)
		}
		if got == nil {
			fixture.Contains(t, problems.String(), "closes a loop", "--open auto")
			continue
		}
		lowest, highest, supplied := newton(t, matpower.Matrices(strings.ReplaceAll(string(data), "\r", "")))
		fixture.Near(t, name+"'s lowest voltage", got.VMin, lowest, 1e-6)
		fixture.Near(t, name+"'s highest voltage", got.VMax, highest, 1e-6)
		fixture.Near(t, name+"'s import", got.ImportKW, real(supplied), 0.01)
		fixture.Near(t, name+"'s reactive import", got.ImportKvar, imag(supplied), 0.01)
		feeders++
	}
	if feeders != 16 {
		t.Errorf("%d feeders were solved", feeders)
	}
}
