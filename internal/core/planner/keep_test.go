//go:build js && wasm

package planner_test

import (
	"fmt"
	"testing"
)

// With -keep, this also hands the cases to test/reference.test.mjs.
func TestRandomCasesCanBeRead(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*randomCases; seed++ {
		keepFiles(t, fmt.Sprint(seed), loadFiles(t, randomCase(seed)).Files)
	}
}
