package web

import (
	"cmp"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"gridwright/internal/core/plan"
	"gridwright/internal/core/table"
	"gridwright/testcases"
)

// Example is a case that the page offers.
type Example struct {
	Folder, Title, Question string
	Files                   table.Files
	Lesson                  Lesson

	drawn *diagram
}

// firstExamples come before any others, the simplest first. The page opens with that one.
var firstExamples = []string{"village", "peak-shaving", "battery-or-cable", "estate", "solar-park", "wind-valley", "weather", "outages34"}

// exampleCurrency labels the examples' money.
const exampleCurrency = "€"

func (e *Example) input() *input {
	return source{key: newKey(casePrefix), title: e.Title, example: e.Folder, files: e.Files}.read()
}

// picture is the example's network, drawn when it is first wanted.
func (e *Example) picture() *diagram {
	if e.drawn == nil {
		if c := e.input().c; c != nil {
			e.drawn = newDiagram(c, plan.Plan{}, 0)
			if c.Siting != nil { // such a grid has sites for data centres, and no substation
				e.drawn.buses[c.Slack].symbols = slices.DeleteFunc(e.drawn.buses[c.Slack].symbols, func(s string) bool { return s == "grid" })
				for _, bus := range c.Siting.Sites {
					e.drawn.buses[bus].symbols = append(e.drawn.buses[bus].symbols, "datacentre")
				}
			}
		}
	}
	return e.drawn
}

// exampleOf returns the example that a case started from, or nil.
func (s source) exampleOf() *Example {
	all := Examples()
	if i := slices.IndexFunc(all, func(e Example) bool { return e.Folder == s.example }); i >= 0 {
		return &all[i]
	}
	return nil
}

// isPlainExample reports whether a case holds nothing of the user's.
func (s source) isPlainExample() bool {
	e := s.exampleOf()
	return e != nil && s.sameContent(source{title: e.Title, files: e.Files})
}

func (a *App) openExample(folder string) {
	if e := (source{example: folder}).exampleOf(); e != nil {
		a.open(e.input(), exampleCurrency)
	}
}

// Examples returns the cases of testcases/, starting with the simplest.
var Examples = sync.OnceValue(func() []Example {
	var examples []Example
	abouts, _ := fs.Glob(testcases.Folders, "*/about.txt") // embedded files cannot fail to be read
	for _, about := range abouts {
		text, _ := testcases.Folders.ReadFile(about)
		e := Example{Folder: path.Dir(about), Files: table.Files{}}
		e.Title, e.Question, _ = strings.Cut(strings.TrimSpace(string(text)), "\n")
		lesson, _ := testcases.Folders.ReadFile(e.Folder + "/lesson.txt")
		e.Lesson = readLesson(string(lesson))
		tables, _ := fs.Glob(testcases.Folders, e.Folder+"/*.csv")
		for _, name := range tables {
			e.Files[path.Base(name)], _ = testcases.Folders.ReadFile(name)
		}
		examples = append(examples, e)
	}
	rank := func(e Example) int {
		if i := slices.Index(firstExamples, e.Folder); i >= 0 {
			return i
		}
		return len(firstExamples)
	}
	slices.SortFunc(examples, func(a, b Example) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a.Folder, b.Folder)) })
	return examples
})
