package web

import (
	"slices"
	"strings"

	"gridwright/internal/core/study"
)

// Lesson is an example's lesson.txt, which testcases/README.md describes.
type Lesson struct {
	Question string
	Steps    []LessonStep
}

// LessonStep is one thing to try.
type LessonStep struct {
	Change, Look string
	Settings     []study.Override
	Tab          string // where to look
}

func readLesson(text string) (l Lesson) {
	for line := range strings.Lines(text) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), ": ")
		if key == "Question" {
			l.Question = value
		} else if key == "Change" {
			l.Steps = append(l.Steps, LessonStep{Change: value})
		}
		if len(l.Steps) == 0 {
			continue
		}
		switch step := &l.Steps[len(l.Steps)-1]; key {
		case "Look":
			step.Look = value
		case "View":
			step.Tab = value
		case "Set":
			setting, to, _ := strings.Cut(value, "=")
			step.Settings = append(step.Settings, study.Override{Key: setting, Value: to})
		}
	}
	return l
}

// tryLesson puts a step's settings on the example as it came, plans, and shows where to look.
func (a *App) tryLesson(index int) {
	e := a.input.exampleOf()
	if e == nil || index < 0 || index >= len(e.Lesson.Steps) || a.busy() {
		return
	}
	step := e.Lesson.Steps[index]
	a.edit(a.input.withFiles(e.Files, step.Settings))
	if slices.ContainsFunc(a.viewsOf(caseSection), func(v view) bool { return v.tab == step.Tab }) {
		a.tab = step.Tab
	} else if a.plan(); a.planning() {
		a.run.leadsTo = step.Tab
	}
}
