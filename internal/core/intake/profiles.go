package intake

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gridwright/internal/core/intake/dialog"
	"gridwright/internal/core/intake/series"
	"gridwright/internal/core/intake/unit"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// AssumedSeries is the answer by which a series is made up.
const AssumedSeries = "assumed"

func (r *Result) readSeries() {
	if r.purpose == ForNetwork || r.IsBare() {
		return
	}
	days := r.sheets[profilesFile]
	if days != nil {
		for _, s := range r.sources {
			r.leaveOutFile(s.File)
		}
		r.completeDays(days)
		return
	}
	all := r.candidates()
	r.attachToBuses(all)
	r.dropAssumedTariff(all)
	switch {
	case r.HasNetwork():
		r.Series = r.needs()
		asked := len(r.Questions)
		r.pickColumns(all)
		// Where only the format's own table could have had a series, the study says best what is missing, and who needs it.
		isOwn := len(r.sources) == 0 || len(r.sources) == 1 && r.sources[0].File == profilesFile && r.sources[0].TimeColumn() == "time"
		if r.purpose == ForStudy && isOwn && len(r.Choices) == 0 && slices.ContainsFunc(r.Series, func(s Series) bool { return s.from == nil && !s.Assumed && s.role != loadRole || len(all) == 0 }) {
			r.Questions, r.Series = r.Questions[:asked], nil
			r.keepOwnProfiles()
			return
		}
	case r.purpose == ForStudy:
		r.keepOwnProfiles()
		return
	default:
		r.listColumns(all)
	}
	used := map[*series.Source]bool{}
	for _, s := range r.Series {
		for i := 0; s.from != nil && i < len(s.from.sources); i++ {
			if source := s.from.sources[i]; !used[source] {
				used[source] = true
				source.ReadTimes(&r.Log)
			}
		}
	}
	if !r.Blocked() {
		r.noteUnused(all, used)
	}
	switch {
	case len(used) > 0:
		r.joinSeries()
	case r.Blocked() || !r.HasNetwork():
	case slices.ContainsFunc(r.Series, func(s Series) bool { return s.Assumed }) || len(r.Series) == 0 && !r.keepOwnProfiles():
		r.assumeDays()
	}
}

// keepOwnProfiles hands on a profiles.csv from which no series is needed.
func (r *Result) keepOwnProfiles() bool {
	i := slices.IndexFunc(r.sources, func(s *series.Source) bool { return s.File == profilesFile })
	if i >= 0 {
		r.measured, r.origin, r.verbatim = r.texts[r.sources[i]], profilesFile, true
	}
	return i >= 0
}

func isProfiles(s *series.Source) bool {
	return fileNameOf(s.File[strings.LastIndex(s.File, "/")+1:]) == profilesFile
}

// pickColumns finds each needed series: the user's choice, a column of its name, or the only one that looks like it.
func (r *Result) pickColumns(all []*candidate) {
	byName, named := map[string][]*candidate{}, map[string]bool{}
	var options []dialog.Option
	for _, c := range all {
		byName[table.Key(c.Name)] = append(byName[table.Key(c.Name)], c)
		options = append(options, dialog.Option{Value: c.label, Label: c.Name + " (" + c.file() + ")"})
	}
	for _, s := range r.Series {
		named[table.Key(s.Name)] = true
	}
	for i := range r.Series {
		s := &r.Series[i]
		q := dialog.Question{Key: seriesKey(s.Name), File: profilesFile, Options: options, Text: fmt.Sprintf("which column is the series %q?", s.Name)}
		likely := byName[table.Key(s.Name)]
		if own := slices.IndexFunc(likely, func(c *candidate) bool { return isProfiles(c.sources[0]) }); own >= 0 {
			likely = likely[own : own+1]
		}
		isGuess := len(likely) == 0
		if isGuess {
			likely = s.guesses(all, named)
		}
		if len(likely) == 1 {
			q.Default = likely[0].label
		} else if len(likely) > 1 { // the likely ones first
			q.Options = slices.Clone(options)
			slices.SortStableFunc(q.Options, func(a, b dialog.Option) int {
				rank := func(o dialog.Option) int {
					return -min(1, 1+slices.IndexFunc(likely, func(c *candidate) bool { return c.label == o.Value }))
				}
				return rank(a) - rank(b)
			})
		}
		if isGuess || len(r.Series) < 20 {
			q.Options = append(slices.Clip(q.Options), dialog.Option{Value: AssumedSeries, Label: "Assume " + standard[s.role].short})
		}
		if len(likely) == 0 {
			q.Text = fmt.Sprintf("no file has the series %q. Load one, or assume %s (--assume all assumes whatever is missing).", s.Name, standard[s.role].short)
			if len(all) > 0 {
				q.Text = fmt.Sprintf("no column is named %q. Which is it?", s.Name)
			}
		}
		chosen := r.Chosen(q.Key)
		if c := find(all, chosen); chosen != "" && chosen != AssumedSeries && c != nil {
			q.Answer = c.label
		} else if chosen == "" && r.assumes(s, len(likely) == 0) {
			q.Answer = AssumedSeries
		}
		answer := r.Ask(q)
		if s.Assumed = answer == AssumedSeries; s.Assumed || answer == "" {
			continue
		}
		s.from = all[slices.IndexFunc(all, func(c *candidate) bool { return c.label == answer })]
		s.File, s.Column = s.from.file(), s.from.Name
		if isGuess && chosen == "" && s.from.Stem != unit.Stem(s.Name) {
			r.Assumed(s.File, "To take another, answer with "+q.Flag("COLUMN")+".", "the column %q is taken as the series %q.", s.Column, s.Name)
		}
	}
}

// guesses returns the columns that have the series' name and a unit or, for a series named after its role, that role.
func (s *Series) guesses(all []*candidate, named map[string]bool) (likely []*candidate) {
	for _, fits := range []func(*candidate) bool{
		func(c *candidate) bool { return c.Stem == unit.Stem(s.Name) },
		func(c *candidate) bool {
			return c.role == s.role && s.role != "" && table.Key(s.Name) == string(s.role)
		},
	} {
		for _, c := range all {
			if fits(c) && !named[table.Key(c.Name)] && !c.Empty {
				likely = append(likely, c)
			}
		}
		if likely != nil {
			break
		}
	}
	return likely
}

// listColumns takes, where there is no network, the series that the user named, or else all.
func (r *Result) listColumns(all []*candidate) {
	for _, key := range r.Choices.Keys() {
		if key.Choice == dialog.Series && key.Of != "" {
			r.Series = append(r.Series, Series{Name: key.Of, role: roleOf(key.Of)})
		}
	}
	if r.Series != nil {
		r.pickColumns(all)
		return
	}
	for _, c := range all {
		r.Series = append(r.Series, Series{Name: c.label, File: c.file(), Column: c.Name, role: c.role, from: c})
	}
}

func (r *Result) noteUnused(all []*candidate, used map[*series.Source]bool) {
	taken := map[*candidate]bool{}
	for _, s := range r.Series {
		taken[s.from] = true
	}
	for _, source := range r.sources {
		var others []string
		for _, c := range all {
			if c.sources[0] == source && !taken[c] {
				others = append(others, c.Name)
			}
		}
		if !used[source] && source.File != profilesFile {
			r.leaveOutFile(source.File)
		} else if others != nil && !isProfiles(source) {
			r.Converted(source.File, "no series is taken from %s.", study.ListNames(others, 6))
		}
	}
}

// isVerbatim reports whether the series are those of one profiles table, which the study can read as it is.
func (r *Result) isVerbatim() bool {
	var source *series.Source
	for _, s := range r.Series {
		if s.from == nil || table.Key(s.from.Name) != table.Key(s.Name) || r.Chosen(dialog.Key{Choice: dialog.Unit, Of: s.Name}) != "" || r.actual[s.from] ||
			len(s.from.sources) > 1 || source != nil && s.from.sources[0] != source {
			return false
		}
		source = s.from.sources[0]
	}
	return isProfiles(source) && table.Key(source.TimeColumn()) == "time" && source.Simple() && r.Chosen(dialog.Key{Choice: dialog.Clock}) == "" && r.HasNetwork()
}

func (r *Result) joinSeries() {
	var files []string
	wanted := map[*series.Source][]series.Column{}
	for i := range r.Series {
		if s := &r.Series[i]; s.from != nil {
			for _, source := range s.from.sources {
				if source.Times == nil {
					return
				}
				if wanted[source] == nil {
					files = append(files, source.File)
					r.Converted(source.File, "it has %s.", source.Span())
				}
				wanted[source] = append(wanted[source], source.Columns[slices.IndexFunc(source.Columns, func(c series.Column) bool { return c.Name == s.from.Name })])
			}
			s.Span = s.from.sources[0].Span()
		}
	}
	r.origin = study.ListNames(files, 3)
	if r.verbatim = r.isVerbatim(); r.verbatim {
		if r.measured = r.texts[r.Series[0].from.sources[0]]; r.purpose != ForPreview {
			return
		}
	}
	values := map[*series.Source][][]float64{}
	for _, source := range r.sources {
		if wanted[source] != nil {
			if values[source] = source.Values(wanted[source], &r.Log); values[source] == nil {
				return
			}
		}
	}
	var tracks []series.Track
	for i := range r.Series {
		if s := &r.Series[i]; s.from != nil {
			track := series.Track{Name: s.Name}
			for _, source := range s.from.sources {
				track.Parts, values[source] = append(track.Parts, series.Part{Source: source, Values: values[source][0]}), values[source][1:]
			}
			if r.scaleTrack(s, &track) {
				tracks = append(tracks, track)
			}
		}
	}
	if len(tracks) == 0 {
		return
	}
	if r.Grid = series.Join(tracks, r.HasNetwork() && !r.verbatim, &r.Log); r.Grid != nil && !r.verbatim && !r.Blocked() {
		r.assumeOnGrid()
		r.measured = r.Grid.Bytes()
	}
}

func (r *Result) scaleTrack(s *Series, track *series.Track) bool {
	factor, suffix, ok := r.scaleOf(s, track.Parts, func() {
		for _, p := range track.Parts {
			p.Source.PerHour(p.Values)
		}
	})
	if suffix != "" {
		track.Name = cmp.Or(strings.Join(strings.Fields(bracketed.ReplaceAllString(s.Name, " ")), " "), "value") + suffix
		s.Name = track.Name
	}
	for _, p := range track.Parts {
		for i := 0; i < len(p.Values) && factor != 1; i++ {
			p.Values[i] *= factor
		}
	}
	return ok
}
