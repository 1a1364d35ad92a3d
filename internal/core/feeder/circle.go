package feeder

import (
	"math"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/study"
)

// face is one straight side of a rating:
//
//	cos P + sin Q ≤ reach × rating
type face struct{ cos, sin, reach float64 }

// faceTowards returns the side that (p, q) is nearest to crossing: on the AC model a tangent to the circle,
// on the linear one a side of the inscribed polygon.
func faceTowards(s *study.Settings, p, q float64) face {
	if size := math.Hypot(p, q); s.AC && size > 0 {
		return face{p / size, q / size, 1}
	}
	return faceNumber(s, s.PolygonSides, int(math.Floor(math.Atan2(q, p)*float64(s.PolygonSides)/(2*math.Pi))))
}

func faceNumber(s *study.Settings, sides, k int) face {
	half := math.Pi / float64(sides)
	sin, cos := math.Sincos(float64(2*k+1) * half)
	if s.AC {
		return face{cos, sin, 1}
	}
	return face{cos, sin, math.Cos(half)}
}

// allFaces returns the linear model's polygon, or a polygon around the AC model's circle.
func allFaces(s *study.Settings) []face {
	sides := s.PolygonSides
	if s.AC {
		sides = 12
	}
	faces := make([]face, sides)
	for k := range faces {
		faces[k] = faceNumber(s, sides, k)
	}
	return faces
}

// corner is a point on the edge of a rating of 1.
type corner struct{ kw, kvar float64 }

// outline follows the upper edge of allFaces from P = 0 to its end in one direction, with P counted that way.
func outline(s *study.Settings, direction float64) []corner {
	faces := allFaces(s)
	at := func(kw float64) corner {
		kvar := math.Inf(1)
		for _, f := range faces {
			if f.sin > 1e-9 {
				kvar = min(kvar, (f.reach-f.cos*direction*kw)/f.sin)
			}
		}
		return corner{kw, kvar}
	}
	// The polygon's corners lie between its faces, at this distance.
	half := math.Pi / float64(len(faces))
	radius, corners := faces[0].reach/math.Cos(half), []corner{at(0)}
	for k := len(faces) / 2; k >= 0; k-- {
		turns := k
		if direction < 0 {
			turns = len(faces)/2 - k
		}
		if kw := min(1, direction*radius*math.Cos(2*half*float64(turns))); kw > corners[len(corners)-1].kw+1e-9 {
			corners = append(corners, at(kw))
		}
	}
	return corners
}

// facet is a side of one converter's rating in one step, kept from solve to solve while it is of use.
type facet struct {
	face
	usage
	step int
}

// keepWithin adds one side of the converter's rating.
func (b *battery) keepWithin(m *lp.Model, step int, f face) lp.Row {
	return m.AtMost(b.kw[step].Times(f.cos).Plus(b.kvar[step].Times(f.sin)), b.power.Times(f.reach))
}

func (b *battery) keepWithinAllFaces(m *lp.Model, s *study.Settings) {
	for _, f := range allFaces(s) {
		for t := range b.kw {
			b.keepWithin(m, t, f)
		}
	}
}

func (p *program) addFacets(b *battery) {
	if p.whole {
		b.keepWithinAllFaces(p.m, &p.c.Settings)
		if !p.c.AC {
			return
		}
	}
	for _, f := range p.facets[b.site] {
		if t := f.step - b.first; t >= 0 && t < len(b.kw) {
			p.placeFacet(b, f)
		}
	}
}

func (p *program) placeFacet(b *battery, f *facet) {
	p.m.Group(lp.NewKey(groupFacet, f.id, 0))
	p.rows = append(p.rows, placedRow{usage: &f.usage, row: b.keepWithin(p.m, f.step-b.first, f.face)})
}

// cutCorners adds a side for each converter that the solution has outside its rating in this step, by more than a
// share of it, and reports whether it did. Where tuned values have the converter on its circle, the side touches there.
func (p *program) cutCorners(step int, solved, tuned []float64, share float64) bool {
	added := false
	for _, b := range p.batteriesIn(step) {
		t := step - b.first
		kw, kvar, rating := b.kw[t].At(solved), b.kvar[t].At(solved), b.power.At(solved)
		cuts := func(f face) bool { return f.cos*kw+f.sin*kvar > (f.reach+share)*rating+1e-5 }
		if !b.Circle || kvar == 0 && kw >= 0 {
			continue
		}
		faces := []face{faceTowards(&p.c.Settings, kw, kvar)}
		if onCircle := b.kvar[t].At(tuned); onCircle != kvar && math.Hypot(kw, onCircle) > rating*(1-1e-9) {
			faces = append(faces, faceTowards(&p.c.Settings, kw, (3*onCircle+kvar)/4))
		}
		for _, f := range faces {
			if cuts(f) {
				kept := &facet{face: f, usage: p.newUsage(), step: step}
				p.facets[b.site] = append(p.facets[b.site], kept)
				p.placeFacet(b, kept)
				added = true
			}
		}
	}
	return added
}
