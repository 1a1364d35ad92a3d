package solve

import (
	"errors"
	"testing"

	"gridwright/internal/core/lp"
)

func TestAMasterRefusesADayThatWouldNotFit(t *testing.T) {
	whole := lp.NewModel()
	whole.AtMost(whole.Variable(0, 2).Expr(), lp.Constant(1))
	ms := &master{m: lp.NewModel(), unit: 1, capacities: make([][]lp.Expr, 1)}
	if err := ms.addWhole(&day{}, &answer{Whole: &whole.Matrix}); err != nil || !ms.holdsDays || len(ms.m.Value) != 1 {
		t.Fatal(err, ms.m.Value)
	}
	huge := &lp.Matrix{Value: make([]float64, mostEntriesInMemory)}
	if err := ms.addWhole(&day{}, &answer{Whole: huge}); !errors.Is(err, errTooLarge) {
		t.Errorf("got %v", err)
	}
}
