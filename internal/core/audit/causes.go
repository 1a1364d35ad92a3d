package audit

import (
	"gridwright/internal/core/plan"
	"gridwright/internal/core/study"
)

// Cause is what a running cost is owed to. Unlike an Item, it looks through the grid's bill to what moved the energy.
type Cause int

// The causes.
const (
	ForDemand Cause = iota // the same in every plan
	ForArbitrage
	ForLosses
	ForCurtailment
	ForNewGeneration
	ForRedispatch
	ForExportDiscount
	ForDataCentres
	ForUnserved
	ForResilience
	ForImbalance
	ForEmissions
	ForPeak
	ForWear
	causes
)

// ByCause is a breakdown of running costs.
type ByCause [causes]float64

func causeOf(g *study.Generator) Cause {
	switch {
	case g.Candidate:
		return ForNewGeneration
	case g.Forecast():
		return ForCurtailment
	}
	return ForRedispatch
}

func (d *dayReplay) blame(cause Cause, cost float64) {
	d.Years[d.day.Year-1][cause] += cost * d.day.Weight()
}

// splitTrade shares out a step's bill, which is first laid on the losses, so that they keep just what is left:
//
//	bill = price × (load - Σ injections + losses) + price × (1 - export share) × export
func (d *dayReplay) splitTrade(step int, importKW float64) {
	perKW := d.day.StepHours() * d.day.Price(step)
	move := func(cause Cause, kw float64) {
		d.blame(cause, perKW*kw)
		d.blame(ForLosses, -perKW*kw)
	}
	move(ForDemand, d.c.TotalLoadKW(d.day, step))
	move(ForExportDiscount, (1-d.c.ExportPriceShare)*max(-importKW, 0))
	for _, in := range d.dispatch[step] {
		switch in.Kind {
		case plan.Storage:
			move(ForArbitrage, -in.KW)
		case plan.Generator:
			move(causeOf(&d.c.Generators[in.Index]), -in.KW)
		case plan.DataCentre:
			move(ForDataCentres, -in.KW)
		case plan.Shed:
			move(ForUnserved, -in.KW)
		}
	}
}
