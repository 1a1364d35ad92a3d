package report

import (
	"fmt"
	"math"

	"gridwright/internal/core/audit"
	"gridwright/internal/core/study"
)

// Dispatchability is how well the feeder follows its day-ahead plans. "Without storage" is the same dispatch with every
// battery idle, set against the plan that is best for that.
type Dispatchability struct {
	// The expected leftover error, by year.
	ErrorKWh               []float64 `json:"error_kwh"`
	ErrorKWhWithoutStorage []float64 `json:"error_kwh_without_storage"`
	// LDER is the leftover error as a share of the error without storage; nil if there is no such error.
	LDER *float64   `json:"lder"`
	Days []Schedule `json:"days"`
}

// Schedule is one day's dispatch plan. Its lists have one value a step.
type Schedule struct {
	Year     int       `json:"year"`
	Day      string    `json:"day"`
	PlanKW   []float64 `json:"plan_kw"`
	OffsetKW []float64 `json:"offset_kw"` // the plan less the forecast
	ErrorKW  []float64 `json:"error_kw"`  // expected

	PlanKWWithoutStorage  []float64 `json:"plan_kw_without_storage"`
	ErrorKWWithoutStorage []float64 `json:"error_kw_without_storage"`
	LDER                  *float64  `json:"lder"`
}

func newDispatchability(c *study.Case, schedules []audit.Schedule) *Dispatchability {
	if schedules == nil {
		return nil
	}
	d := &Dispatchability{ErrorKWh: make([]float64, c.Years), ErrorKWhWithoutStorage: make([]float64, c.Years)}
	for _, s := range schedules {
		day, with, without := s.Days[0], s.WithStorage, s.WithoutStorage
		d.ErrorKWh[day.Year-1] += day.DaysPerYear * with.ErrorKWh
		d.ErrorKWhWithoutStorage[day.Year-1] += day.DaysPerYear * without.ErrorKWh
		offset := make([]float64, day.Steps)
		for t := range offset {
			offset[t] = with.PlanKW[t] - s.ForecastKW[t]
		}
		d.Days = append(d.Days, Schedule{Year: day.Year, Day: day.Name, OffsetKW: roundAll(offset), LDER: errorRate(with.ErrorKWh, without.ErrorKWh),
			ErrorKW: expectedError(s.Days, with), ErrorKWWithoutStorage: expectedError(s.Days, without),
			PlanKW: roundAll(with.PlanKW), PlanKWWithoutStorage: roundAll(without.PlanKW)})
	}
	d.LDER = errorRate(sum(roundAll(d.ErrorKWh)), sum(roundAll(d.ErrorKWhWithoutStorage)))
	return d
}

func expectedError(days []*study.Day, f audit.Following) []float64 {
	kw := make([]float64, len(f.PlanKW))
	for k, day := range days {
		for t := range kw {
			kw[t] += day.Probability * math.Abs(f.ImportKW[k][t]-f.PlanKW[t])
		}
	}
	return roundAll(kw)
}

func errorRate(leftKWh, withoutStorageKWh float64) *float64 {
	if round(withoutStorageKWh) == 0 {
		return nil
	}
	return finite(round(leftKWh / withoutStorageKWh))
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

// InWords says how much of the forecast error is left.
func (d *Dispatchability) InWords() string {
	years := float64(len(d.ErrorKWh))
	text := fmt.Sprintf("Import departs from the day-ahead plan by %s kWh a year", study.Figure(sum(d.ErrorKWh)/years))
	if d.LDER == nil {
		return text + "."
	}
	return fmt.Sprintf("%s, against %s kWh with the batteries idle: %s of the error is left.", text, study.Figure(sum(d.ErrorKWhWithoutStorage)/years), Percent(*d.LDER))
}
