package formulation

import (
	"math"
	"testing"

	"gridwright/internal/core/powerflow"
	"gridwright/internal/fixture"
)

func TestThePrintedLossTermsHoldOnlyOnAReactiveLine(t *testing.T) {
	const kw, kvar = 1000, 300
	for _, line := range []struct {
		ohms                string
		activeOff, otherOff float64 // printed over exact, from g P²/b² = r P² |z|²/x² and -b Q²/g² = x Q² |z|²/r²
	}{{"0.1,1", 0.92, 8.3}, {"1,1", 1.8, 0.16}, {"1,0.4", 6.5, 0.094}} {
		c := fixture.TwoBuses.With(fixture.Tables{"lines": "line,from,to,r_ohm,x_ohm | L,S,A," + line.ohms}).Case(t)
		draw, err := powerflow.Exact(c, c.Trees(nil)[0], []complex128{0, complex(kw, kvar)}, 1, powerflow.NewState(c))
		if err != nil {
			t.Fatal(err)
		}
		n := &Node{R: c.Lines[0].R, X: c.Lines[0].X, RatingKVA: 2000}
		admittance, lost := 1/complex(n.R, n.X), draw.Power-complex(kw, kvar)
		g, b := real(admittance), imag(admittance)
		fixture.Near(t, "printed over exact active loss at "+line.ohms, g*kw*kw/(b*b)/real(lost), line.activeOff, 0.02*line.activeOff)
		fixture.Near(t, "printed over exact reactive loss at "+line.ohms, -b*kvar*kvar/(g*g)/imag(lost), line.otherOff, 0.02*line.otherOff)

		at := point{p: kw, q: kvar}
		fixture.Near(t, "ours over exact at "+line.ohms, n.R*voltageAngle(20).current(n, at).at(at)/real(lost), 1, 0.03)
	}
}

func TestChordsMeetTheSquareAtTheirEndsAndLieAboveItBetween(t *testing.T) {
	for y := -35.0; y <= 35; y += 2.5 {
		at, within := point{p: y}, y-10*math.Floor(y/10)
		fixture.Near(t, "the chord's excess", chords(at, 10, 10).at(at)-y*y, within*(10-within), 1e-9)
	}
}
