// Package intake is the page's import view: it asks what the files leave open, and shows what was understood of them.
package intake

import (
	"maps"
	"slices"
	"strings"

	"gridwright/internal/core/intake"
	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// View is an import that is under way. The page's case stays as it is until the user takes the result.
type View struct {
	// IsNew means that the files have a network of their own. Otherwise they go into the present case.
	IsNew bool
	// Source is the files that the import started with, which name a new case.
	Source table.Files

	files     table.Files // the user's
	present   table.Files
	overrides []study.Override
	choices   dialog.Choices
	week      int

	taken    *intake.Result
	c        *study.Case
	problems table.Problems // the study's
}

// Take adds files to an import, or starts one. It returns nil where they are the format's own tables and need nothing,
// or cannot be gathered at all.
func Take(v *View, files, present table.Files, overrides []study.Override) *View {
	gathered, problems := intake.Gather(files)
	if problems.Blocking() || len(gathered) == 0 {
		return nil
	}
	alone := intake.Read(gathered, intake.ForNetwork)
	supplied := alone.Supplied()
	// Lines that come with their measurements are a network too, and so may be a file that cannot be read at all.
	isNew := alone.HasWholeNetwork() || !intake.AreTables(gathered) &&
		(slices.Contains(supplied, "lines.csv") && slices.Contains(supplied, intake.Measurements) || len(supplied) == 0 && alone.Blocked() && v == nil)
	if v != nil && (!isNew || !v.IsNew && !intake.AreTables(v.files)) {
		maps.Copy(v.files, gathered)
		v.IsNew = v.IsNew || isNew
		v.read()
		return v
	}
	v = &View{IsNew: isNew, Source: files, files: gathered, present: present, overrides: overrides, choices: dialog.ReadChoices(gathered[dialog.File], new(table.Problems))}
	if delete(gathered, dialog.File); intake.AreTables(gathered) && len(v.choices) == 0 && v.readFor(intake.ForStudy).NeedsNothing() {
		return nil
	}
	v.read()
	return v
}

func (v *View) readFor(purpose intake.Purpose) *intake.Result {
	files, overrides := maps.Clone(v.files), []study.Override(nil)
	if !v.IsNew {
		supplied := intake.Read(v.files, intake.ForNetwork).Supplied()
		for name, data := range v.present {
			if !slices.Contains(supplied, name) && (name != "profiles.csv" || !slices.Contains(supplied, intake.Measurements) || !intake.HasWeightedDays(data)) && files[name] == nil {
				files[name] = data
			}
		}
		if !slices.Contains(supplied, study.SettingsSheet.File) {
			overrides = v.overrides
		}
	}
	if len(v.choices) > 0 {
		files[dialog.File] = v.choices.Bytes()
	}
	return intake.Read(files, purpose, overrides...)
}

func (v *View) read() {
	v.taken, v.c, v.problems = v.readFor(intake.ForPreview), nil, nil
	if len(v.taken.Loops) == 0 {
		v.c, v.problems = v.taken.Check()
	}
	v.week = min(v.week, max(v.weeks()-1, 0))
}

// Tables returns the clean case, or nil while something stands in the way.
func (v *View) Tables() table.Files {
	if v.c == nil {
		return nil
	}
	return v.taken.Clean(v.c)
}

// The names of the view's controls, other than those of questions.
const (
	weekControl   = "week"
	removeControl = "remove"
	loopControl   = "loop"
	closeControl  = "close"
	assumeControl = "assume-missing"
)

func controlOf(key dialog.Key) string { return key.Choice + "=" + key.Of }

// Act takes the name and the value of a control whose action is "import".
func (v *View) Act(name, value string) {
	choice, of, isQuestion := strings.Cut(name, "=")
	switch {
	case v == nil: // it has just ended
		return
	case name == weekControl:
		week, _ := table.DecimalPoint.Parse(value)
		v.week = min(max(int(week), 0), max(v.weeks()-1, 0))
		return
	case name == removeControl:
		delete(v.files, value)
		clear(v.choices)
	case name == loopControl && value == "":
		for _, loop := range v.taken.Loops {
			v.choices[dialog.Key{Choice: dialog.Open, Of: loop.Suggested}] = dialog.Yes
		}
	case name == loopControl:
		v.choices[dialog.Key{Choice: dialog.Open, Of: value}] = dialog.Yes
	case name == closeControl:
		maps.DeleteFunc(v.choices, func(key dialog.Key, _ string) bool { return key.Choice == dialog.Open })
	case name == assumeControl:
		for _, q := range v.assumable() {
			v.choices[q.Key] = intake.AssumedSeries
		}
		if v.choices[batteryKey] == "" && v.IsNew {
			v.choices[batteryKey] = dialog.Yes
		}
	case isQuestion:
		key := dialog.Key{Choice: choice, Of: of}
		if v.choices[key] = strings.TrimSpace(value); v.choices[key] == "" {
			delete(v.choices, key)
		}
		if choice == dialog.Series { // another column has another unit
			delete(v.choices, dialog.Key{Choice: dialog.Unit, Of: of})
		}
	}
	v.read()
}

var batteryKey = dialog.Key{Choice: dialog.Assume, Of: intake.Battery}

func (v *View) question(key dialog.Key) *dialog.Question {
	if i := slices.IndexFunc(v.taken.Questions, func(q dialog.Question) bool { return q.Key == key }); i >= 0 {
		return &v.taken.Questions[i]
	}
	return nil
}

// assumable lists the series that are still to be found, and could be assumed.
func (v *View) assumable() []dialog.Question {
	return slices.DeleteFunc(slices.Clone(v.taken.Questions), func(q dialog.Question) bool {
		return q.Choice != dialog.Series || q.Value() != "" || q.Options[len(q.Options)-1].Value != intake.AssumedSeries
	})
}

// general lists the questions that are not about one series.
func (v *View) general() []dialog.Question {
	return slices.DeleteFunc(slices.Clone(v.taken.Questions), func(q dialog.Question) bool {
		return q.Choice == dialog.Series || q.Choice == dialog.Unit && slices.ContainsFunc(v.taken.Series, func(s intake.Series) bool { return s.Name == q.Of })
	})
}

const mostSeriesShown = 12

// series lists the first few, and those first that have a question open.
func (v *View) series() []intake.Series {
	all := slices.Clone(v.taken.Series)
	rank := func(s intake.Series) int {
		for _, choice := range []string{dialog.Series, dialog.Unit} {
			if q := v.question(dialog.Key{Choice: choice, Of: s.Name}); q != nil && q.Default == "" {
				return 0
			}
		}
		return 1
	}
	if len(all) > mostSeriesShown {
		slices.SortStableFunc(all, func(a, b intake.Series) int { return rank(a) - rank(b) })
	}
	return all[:min(len(all), mostSeriesShown)]
}

func (v *View) open() int {
	return len(v.taken.Loops) + len(slices.DeleteFunc(slices.Clone(v.taken.Questions), func(q dialog.Question) bool { return q.Value() != "" }))
}

func (v *View) findings(warnings bool) table.Problems {
	return slices.DeleteFunc(slices.Concat(v.taken.Problems, v.problems), func(p table.Problem) bool { return p.Warning != warnings || p.File == dialog.File })
}

func (v *View) notes(kind dialog.Kind) []dialog.Note {
	return slices.DeleteFunc(slices.Clone(v.taken.Notes), func(n dialog.Note) bool { return n.Kind != kind })
}

func (v *View) status() string {
	switch {
	case v.c != nil:
		return "Ready: " + v.c.Contents() + "."
	case len(v.findings(false)) > 0:
		return "Correct the files and drop them in again. Your answers are kept."
	}
	return study.Count(v.open(), "question needs", "questions need") + " an answer. You can also drop in more files."
}

// onPage leaves out a remedy that is for the command line, since the view has a control for it.
func onPage(remedy string) string {
	if strings.Contains(remedy, "--") {
		return ""
	}
	return remedy
}

func sentence(text string) string {
	if text == "" || text[0] < 'a' || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}
