package web

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/chart"
	"gridwright/internal/web/parts"
)

// sweeping is the form of a sweep, and the last one that was made.
type sweeping struct {
	key, values string // empty until the user chooses
	last        *kept
	result      *report.Sweep
}

// suggestion is a sweep that suits the case.
type suggestion struct{ label, key, values string }

func (in *input) sweepSuggestions() (all []suggestion) {
	c := in.c
	offer := func(suits bool, label, key, values string) {
		if suits {
			all = append(all, suggestion{label, key, values})
		}
	}
	offer(c.ImbalancePerKWh > 0, "Imbalance price", "imbalance_price_per_kwh", "25%, 50%, 100%, 200%, 400%")
	offer(candidates(c) != nil, "Battery price", "battery_price_factor", "0.5, 0.75, 1, 1.5, 2")
	offer(true, "Value of lost load", "voll_per_kwh", "0.5, 1, 2, 5, 10, 20")
	offer(true, "Cap on unserved energy", "eens_max_kwh", "0, 100, 300, 1000, 3000")
	offer(true, "Load growth", "load_growth", "0, 0.02, 0.04, 0.06, 0.08")
	offer(true, "Discount rate", "discount_rate", "0.03, 0.05, 0.07, 0.1")
	for _, kind := range []string{"solar", "wind"} {
		offer(slices.ContainsFunc(c.Generators, func(g study.Generator) bool { return g.Type == kind && !g.Candidate }),
			capitalised(kind)+" power", "generators.p_max_kw@"+kind, "0%, 100%, 200%, 300%, 500%")
	}
	offer(true, "All loads", "buses.load_kw", "80%, 90%, 100%, 110%, 120%")
	return all
}

// sweepForm returns what the form holds.
func (a *App) sweepForm() (key, values string) {
	if first := a.input.sweepSuggestions()[0]; a.sweeping.key == "" {
		return first.key, cmp.Or(a.sweeping.values, first.values)
	}
	return a.sweeping.key, a.sweeping.values
}

// chooseSweep takes a key, with the values that go with it if it is a suggested one.
func (a *App) chooseSweep(key string) {
	if key = strings.TrimSpace(key); key == "" || a.input.c == nil {
		return
	}
	_, a.sweeping.values = a.sweepForm()
	a.sweeping.key = key
	for _, s := range a.input.sweepSuggestions() {
		if s.key == key {
			a.sweeping.values = s.values
		}
	}
}

func (a *App) sweepOptions() (options []parts.Option) {
	key, _ := a.sweepForm()
	for _, s := range a.input.sweepSuggestions() {
		options = append(options, parts.Option{Value: s.key, Label: s.label, Chosen: s.key == key})
	}
	if !slices.ContainsFunc(options, func(o parts.Option) bool { return o.Chosen }) {
		options = append(options, parts.Option{Label: "Your own key", Chosen: true})
	}
	return options
}

// sweepKeys lists all that can be varied.
func (in *input) sweepKeys() (keys []string) {
	for _, f := range study.SettingsSheet.Fields {
		keys = append(keys, f.Name)
	}
	for _, s := range study.Sheets {
		for _, f := range s.Fields {
			if in.c.Files[s.File] != nil && f.Kind != study.Text {
				keys = append(keys, strings.TrimSuffix(s.File, "csv")+f.Name)
			}
		}
	}
	return keys
}

func (a *App) startSweep() {
	if a.input.c != nil {
		key, values := a.sweepForm()
		a.start(SweepJob, key+"="+values)
	}
}

func (w *worker) sweep() (table.Files, error) {
	variation, err := study.ParseVariation(w.ask)
	if err != nil {
		return nil, err
	}
	sweep, err := w.study.Sweep(variation, func(soFar *report.Sweep, _ *planner.Output) {
		if files, err := soFar.Files(); err == nil {
			w.Improved(files)
		}
		w.progress(float64(len(soFar.Points)) / float64(len(variation.Values)))
	})
	if err != nil {
		return nil, err
	}
	return sweep.Files()
}

func (a *App) takeSweep(r *run) error {
	k := r.asKept()
	a.host.Store(sweepKey, k.asWork(a.currency).PackQuickly())
	return a.sweeping.open(k)
}

func (s *sweeping) open(k *kept) error {
	s.last, s.result = k, nil
	return decode(k.files[report.SweepFile], &s.result)
}

// shownSweep is the one under way, as far as it has come, or else this case's last. It may be nil.
func (a *App) shownSweep() (sweep *report.Sweep) {
	if a.doing(SweepJob) {
		_ = decode(a.run.best[report.SweepFile], &sweep) // a fault in it is reported at its end
	} else if last := a.sweeping.last; last != nil && last.title == a.input.title {
		sweep = a.sweeping.result
	}
	return sweep
}

// planPoint makes one value of the sweep the case, and plans it in full.
func (a *App) planPoint(value string) {
	if a.sweeping.result == nil {
		return
	}
	c, _ := planner.Load(a.sweeping.last.tables)
	if c == nil {
		return
	}
	varied, err := c.With(a.sweeping.result.Key, value)
	if err != nil {
		a.complain(err.Error())
		return
	}
	a.edit(a.input.withFiles(varied.Files, nil))
	a.plan()
}

func sweepCharts(s *report.Sweep) []*chart.Chart {
	field := settingNamed(s.Key)
	plot := func(id, title, note, unit string) *chart.Chart {
		c := &chart.Chart{ID: "sweep-" + id, Title: title, Note: note, Unit: unit, Axis: field.Label}
		for _, p := range s.Points {
			c.Categories = append(c.Categories, cmp.Or(p.Value, "unset"))
		}
		return c
	}
	each := func(figure func(report.SweepPoint) *float64) (values []float64) {
		for _, p := range s.Points {
			if values = append(values, math.NaN()); figure(p) != nil && p.TotalCost != nil {
				values[len(values)-1] = *figure(p)
			}
		}
		return values
	}
	cost := plot("cost", "Total cost", "Present values. Where there is no point, there is no plan.", chart.Money)
	cost.FitRange, cost.Series = true, []chart.Series{
		{Name: "The plan", Colour: chart.Green, Values: each(func(p report.SweepPoint) *float64 { return p.TotalCost })},
		{Name: "Doing nothing", Colour: chart.Grey, Values: each(func(p report.SweepPoint) *float64 { return p.BaselineCost })}}

	storage := plot("storage", "Batteries built", "By bus, over the horizon.", "kWh")
	others := plot("others", "Other builds", "Lines, generators and capacitors.", "units")
	for i, p := range s.Points {
		for _, b := range p.Builds {
			if b.IsLine() || b.Generator {
				others.Stack(cmp.Or(b.Replaces, b.Asset), i, float64(b.Units))
			} else {
				storage.Stack(b.Bus, i, b.EnergyKWh)
			}
		}
	}
	unserved := plot("unserved", "Unserved energy", "Expected, over the horizon.", "kWh")
	if slices.ContainsFunc(s.Points, func(p report.SweepPoint) bool { return p.UnservedKWh >= 0.5 }) {
		unserved.Add(chart.Series{Name: "The plan", Style: chart.Bars, Colour: chart.Vermillion, Values: each(func(p report.SweepPoint) *float64 { return &p.UnservedKWh })})
	}
	charts := slices.DeleteFunc([]*chart.Chart{cost, storage, others, unserved}, func(c *chart.Chart) bool { return c.Series == nil })
	charts[len(charts)-1].Wide = len(charts)%2 == 1
	return charts
}
