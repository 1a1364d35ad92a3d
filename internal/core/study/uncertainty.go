package study

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"gridwright/internal/core/table"
)

// The distributions of uncertainty.csv.
const (
	Normal  = "normal"
	Weibull = "weibull"
	Beta    = "beta"
)

// Uncertainty says how one series is drawn. Speeds are in m/s.
type Uncertainty struct {
	Series                     int
	Distribution               string
	Deviation, Autocorrelation float64

	Shape, Scale, CutIn, Rated, CutOut float64
	Alpha, Beta, LatitudeDeg, KneeWM2  float64
}

// Failure is how often a line or a generator is out.
type Failure struct {
	Asset       string
	Share       float64 // of the time
	RepairHours float64 // infinite if outages last whole days
}

// PeakOutage takes a line out once a year, at the peak.
type PeakOutage struct {
	Line  string
	Hours float64
}

func (r *reader) readFailure(rec record, asset string) {
	f := Failure{Asset: asset, Share: rec.number("forced_outage_rate"), RepairHours: rec.numberOr("mttr_hours", math.Inf(1))}
	switch byTime, byRate := rec.given("mttf_hours"), rec.given("forced_outage_rate"); {
	case byTime && byRate:
		rec.require(false, "forced_outage_rate", "mttf_hours says how often it is out as well.", "Keep one of the two.")
	case byTime:
		f.Share = f.RepairHours / (rec.number("mttf_hours") + f.RepairHours)
		rec.require(rec.given("mttr_hours"), "mttr_hours", "there is a time to failure, but none to repair.", "Fill it in.")
		rec.require(!(f.Share > 0.5), "mttr_hours", "it would be out for more than half of the time.", "Are mttf_hours and mttr_hours swapped, or in other units?")
	case !byRate:
		rec.require(!rec.given("mttr_hours"), "mttf_hours", "there is a time to repair, but nothing says how often it fails.", "Fill in mttf_hours or forced_outage_rate.")
	}
	if f.Share > 0 {
		known := slices.IndexFunc(r.c.Failures, func(other Failure) bool { return other.Asset == asset })
		if rec.require(known < 0 || r.c.Failures[known] == f, "mttr_hours", fmt.Sprintf("another row gives %q other failure rates.", asset), "Give each its own name."); known < 0 {
			r.c.Failures = append(r.c.Failures, f)
		}
	}
}

// knownSeries finds a series that the case uses.
func (r *reader) knownSeries(rec record, column, name string) int {
	i := r.findSeries(name)
	if i < 0 && name != "" {
		var names []string
		for _, use := range r.series {
			if use.name != "" {
				names = append(names, use.name)
			}
		}
		rec.fail(column, fmt.Sprintf("no table uses a series %q.", name), table.Suggest(name, names, "Name one of "+ListNames(names, 8)+"."))
	}
	return i
}

func (r *reader) readUncertainties() {
	records, _ := r.records(&uncertaintySheet)
	names := uniqueNames{}
	for _, rec := range records {
		u := Uncertainty{Series: r.knownSeries(rec, "series", rec.text("series")), Distribution: rec.text("distribution"),
			Deviation: rec.number("deviation"), Autocorrelation: rec.number("autocorrelation"),
			Shape: rec.number("shape"), Scale: rec.number("scale_m_s"), CutIn: rec.number("cut_in_m_s"), Rated: rec.number("rated_m_s"), CutOut: rec.number("cut_out_m_s"),
			Alpha: rec.number("alpha"), Beta: rec.number("beta"), LatitudeDeg: rec.number("latitude_deg"), KneeWM2: rec.number("knee_w_m2")}
		rec.require(u.CutIn < u.Rated && u.Rated <= u.CutOut, "rated_m_s", "the rated speed is not between cut_in_m_s and cut_out_m_s.", "Put the three in order.")
		rec.require(!r.fromTariff(u.Series) || u.Distribution == Normal, "distribution", "the tariff gives the price, so it cannot be drawn from scratch.", "Make it normal, or empty the setting tariff.")
		if u.Series >= 0 && names.claim(rec, "series", table.Key(rec.text("series"))) {
			r.series[u.Series].drawn = u.Distribution != Normal
			r.c.Uncertainties = append(r.c.Uncertainties, u)
		}
	}
}

func (r *reader) readCorrelations() {
	t := r.open(&correlationSheet)
	if t == nil {
		return
	}
	before := len(r.problems)
	sheet := &Sheet{File: t.File, Fields: slices.Clone(correlationSheet.Fields)}
	for _, use := range r.series {
		if use.name != "" {
			sheet.Fields = append(sheet.Fields, Field{Name: use.name, Kind: Number, Range: Range{Min: -1, Max: 1}})
		}
	}
	r.warnOfUnknownColumns(t, sheet)
	records, _ := r.cleanRows(t, sheet)
	n := len(r.series)
	matrix, cells := mat.NewSymDense(n, nil), map[[2]int]record{}
	for _, rec := range records {
		i := r.knownSeries(rec, "series", rec.text("series"))
		for _, f := range sheet.Fields[1:] {
			j, value := r.findSeries(f.Name), rec.number(f.Name)
			if i < 0 || !rec.given(f.Name) {
				continue
			}
			pair := [2]int{min(i, j), max(i, j)}
			if first, twice := cells[pair]; i == j {
				rec.require(value == 1, f.Name, "a series' correlation with itself is 1.", "Write 1, or leave the cell empty.")
			} else if twice {
				rec.require(value == matrix.At(i, j), f.Name, fmt.Sprintf("row %d gives %v for the same pair.", first.row, matrix.At(i, j)), "Make the matrix symmetric, or fill in one half only.")
			} else {
				matrix.SetSym(i, j, value)
				cells[pair] = rec
			}
		}
	}
	r.c.Correlations = make([][]float64, n)
	for i := range n {
		matrix.SetSym(i, i, 1)
		r.c.Correlations[i] = mat.Row(nil, i, matrix)
	}
	if !r.problems[before:].Blocking() {
		r.checkPossible(matrix)
	}
}

// CorrelationJitter, added to the diagonal, lets a matrix with perfect correlations be factored.
const CorrelationJitter = 1e-9

// checkPossible refuses a matrix that is not positive semidefinite, with three series to blame where there are three.
func (r *reader) checkPossible(matrix *mat.SymDense) {
	n := matrix.SymmetricDim()
	for i := range n {
		matrix.SetSym(i, i, 1+CorrelationJitter)
	}
	failsAt := 2
	for ; failsAt <= n && new(mat.Cholesky).Factorize(matrix.SliceSym(0, failsAt)); failsAt++ {
	}
	if failsAt > n {
		return
	}
	name, k := func(i int) string { return r.series[i].name }, failsAt-1
	p := table.Problem{File: correlationSheet.File, Column: name(k), Remedy: "Move these correlations nearer to 0.",
		Message: fmt.Sprintf("no data can have these correlations: with those of %s, some mix of the series would have a negative variance.", name(k))}
	for i := range k {
		for j := range i {
			a, b := matrix.At(i, j), matrix.At(j, k)
			if room := math.Sqrt((1 - a*a) * (1 - b*b)); math.Abs(matrix.At(i, k)-a*b) > room+CorrelationJitter {
				p.Message = fmt.Sprintf("no data can have these correlations: if %s has %v with %s and %v with %s, those two must have between %.2f and %.2f, not %v.",
					name(j), a, name(i), b, name(k), a*b-room, a*b+room, matrix.At(i, k))
				p.Remedy = "Change one of the three."
			}
		}
	}
	r.problems.Add(p)
}
