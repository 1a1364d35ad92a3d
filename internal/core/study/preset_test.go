package study_test

import (
	"maps"
	"testing"

	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

func TestAPresetYieldsToWhatIsSetBesideItOrLater(t *testing.T) {
	inFile := fixture.TwoBuses.With(fixture.Tables{"settings": "key,value | preset,santos | loss_pieces,7"})
	for _, want := range []struct {
		tables   fixture.Tables
		settings []string
		model    string
		pieces   int
	}{
		{inFile, nil, study.VoltageAngle, 7},
		{inFile, []string{"network_model=pwl"}, study.PiecewiseLinear, 7},
		{inFile, []string{"preset=none"}, study.ExactAC, 7},
		{fixture.TwoBuses, []string{"preset=santos"}, study.VoltageAngle, 5},
		{fixture.TwoBuses, []string{"loss_pieces=3", "preset=Santos"}, study.VoltageAngle, 3},
		{fixture.TwoBuses, []string{"preset=santos", "network_model="}, study.ExactAC, 5},
	} {
		c := want.tables.Case(t, want.settings...)
		again, problems := study.Read(c.Files)
		if again == nil {
			t.Fatal(problems)
		}
		for _, got := range []*study.Case{c, again} {
			if got.Model != want.model || got.LossPieces != want.pieces {
				t.Errorf("with %v the model is %s in %d pieces", want.settings, got.Model, got.LossPieces)
			}
		}
	}
}

func TestTheFormShowsWhatAPresetSets(t *testing.T) {
	shown := study.WithPreset(study.WrittenSettings(fixture.TwoBuses.Files()), fixture.Overrides("preset=damavandi"))
	shown["preset"] = "damavandi"
	if used := study.WrittenSettings(fixture.TwoBuses.Case(t, "preset=damavandi").Files); !maps.Equal(shown, used) {
		t.Errorf("it shows %v, but %v are used", shown, used)
	}
}

func TestAHeuristicRefusesSwitches(t *testing.T) {
	ring := fixture.TwoBuses.With(fixture.Tables{"lines": "line,from,to,r_ohm,x_ohm,status,switchable | L,S,A,1,1,closed,yes | Tie,S,A,2,2,open,yes"})
	c, problems := study.Read(ring.Files(), fixture.Overrides("method=site-then-size")...)
	if c != nil {
		t.Error("the case is accepted")
	}
	fixture.Contains(t, problems.String(), "keeps the lines as they are switched", "Set method to benders")
}
