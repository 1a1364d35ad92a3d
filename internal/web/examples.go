package web

import (
	"io/fs"
	"path"
	"strings"

	"gridwright/internal/core/table"
	"gridwright/testcases"
)

// Example is a case that the page offers.
type Example struct {
	Folder, Title, Question string
	Files                   table.Files
}

// firstExample is the one that the page opens with.
const firstExample = "village"

// Examples returns the cases of testcases/, starting with the simplest.
func Examples() []Example {
	var examples []Example
	abouts, _ := fs.Glob(testcases.Folders, "*/about.txt") // embedded files cannot fail to be read
	for _, about := range abouts {
		text, _ := testcases.Folders.ReadFile(about)
		e := Example{Folder: path.Dir(about), Files: table.Files{}}
		e.Title, e.Question, _ = strings.Cut(strings.TrimSpace(string(text)), "\n")
		tables, _ := fs.Glob(testcases.Folders, e.Folder+"/*.csv")
		for _, name := range tables {
			e.Files[path.Base(name)], _ = testcases.Folders.ReadFile(name)
		}
		if e.Folder == firstExample {
			examples = append([]Example{e}, examples...)
		} else {
			examples = append(examples, e)
		}
	}
	return examples
}
