package siting_test

import (
	"go/build"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gridwright/internal/fixture"
)

// reaches lists the project's packages that one imports, directly or not, by their paths within internal/core.
func reaches(t *testing.T, name string) (all []string) {
	p, err := build.ImportDir(filepath.Join(fixture.Root(t), "internal/core", name), 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range p.Imports {
		if inner, own := strings.CutPrefix(path, "gridwright/internal/core/"); own {
			all = append(append(all, inner), reaches(t, inner)...)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func TestThePartiesAreKeptApart(t *testing.T) {
	if got := reaches(t, "siting/investor"); !slices.Equal(got, []string{"lp", "siting/terms"}) {
		t.Errorf("the investor must see no case and no grid, but reaches %v", got)
	}
	for party, other := range map[string]string{"siting/owner": "siting/market", "siting/market": "siting/owner"} {
		if got := reaches(t, party); slices.Contains(got, other) || slices.Contains(got, "siting/investor") {
			t.Errorf("%s reaches another party: %v", party, got)
		}
	}
}
