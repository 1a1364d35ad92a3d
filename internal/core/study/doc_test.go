package study_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

var update = flag.Bool("update", false, "rewrite the tables of docs/format.md")

func TestTheFormatsDocFollowsTheFields(t *testing.T) {
	const marker = "<!-- Written from the fields by: go test ./internal/core/study -update -->\n"
	path := filepath.Join(fixture.Root(t), "docs", "format.md")
	text, err := os.ReadFile(path)
	prose, written, found := strings.Cut(string(text), marker)
	if !found {
		t.Fatal("the marker is missing", err)
	}
	var want strings.Builder
	for _, sheet := range append([]*study.Sheet{&study.SettingsSheet}, study.Sheets...) {
		need := map[bool]string{true: "Required.", false: "Optional."}[sheet.Required]
		fmt.Fprintf(&want, "\n### %s\n\n%s %s\n\n| Name | Unit | If empty | Values | Meaning |\n|---|---|---|---|---|\n", sheet.File, need, sheet.Help)
		for _, f := range sheet.Fields {
			empty := map[bool]string{true: "required", false: cmp.Or(f.Default, f.Unset)}[f.Required]
			fmt.Fprintf(&want, "| `%s` | %s | %s | %s | %s |\n", f.Name, f.Unit, empty, f.Allowed(), f.Help)
		}
	}
	if *update {
		err = os.WriteFile(path, []byte(prose+marker+want.String()), 0o666)
	}
	if err != nil || !*update && written != want.String() {
		t.Error("docs/format.md is out of date; run go test ./internal/core/study -update", err)
	}
}
