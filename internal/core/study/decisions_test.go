package study_test

import (
	"testing"

	"gridwright/internal/core/study"
	"gridwright/internal/fixture"
)

func TestPlanningChecksThatCannotHoldAreRefused(t *testing.T) {
	offered := fixture.TwoBuses.With(fixture.Tables{
		"storage": "storage,bus,status,sizing,power_kw,energy_kwh,cost,earliest_year | B,A,candidate,,10,20,1, | Late,A,candidate,,10,20,1,2 | Any,A,candidate,continuous,10,20,1,",
	})
	newBus := fixture.Tables{"buses": "bus,base_kv,connect_year | S,10, | A,10,1", "lines": "line,from,to,r_ohm,x_ohm,status,cost | L,S,A,1,1,candidate,1"}
	decide := func(rows string) fixture.Tables {
		return fixture.Tables{"decisions": "decision,asset,bus,units,power_kw | " + rows}
	}
	for want, changes := range map[string]fixture.Tables{
		`there is no candidate "C"`:         decide("force,C,,,"),
		"B is not offered at bus S":         decide("force,B,S,,"),
		"Name a candidate":                  decide("force,,A,,"),
		"at most 1 unit of B":               decide("force,B,,2,"),
		"at most 10 kW and 20 kWh of B":     decide("force,B,,,11"),
		"Late cannot be built by year 1":    decide("force,Late,,,"),
		"B cannot be built by year 1":       decide("force,B,,, | forbid,,A,,"),
		"so forcing it takes one":           decide("force,Any,,,"),
		"forbidden whatever its size":       decide("forbid,B,,,5"),
		"none reaches new bus A":            newBus.With(decide("forbid,L,,,")),
		"only an open line":                 {"lines": "line,from,to,r_ohm,x_ohm,switching_hours | L,S,A,1,1,1"},
		"tap_min_pu is above slack_voltage": {"settings": "key,value | tap_min_pu,1.02"},
		"its island depends on the connection": newBus.With(fixture.Tables{"outages": "asset,hour,hours | grid,0,12",
			"generators": "generator,bus,p_max_kw,grid_forming | G,S,1,no"}),
	} {
		c, problems := study.Read(offered.With(changes).Files())
		if fixture.Contains(t, problems.String(), want); c != nil {
			t.Errorf("%v is accepted", changes)
		}
	}
}

func TestTheChargeThatABatteryHoldsAnyway(t *testing.T) {
	// It fills in two steps of six hours, and the outage starts at noon.
	const columns = "storage,bus,power_kw,energy_kwh,charge_efficiency,discharge_efficiency,soc_start,max_cycles_per_day,wear_per_kwh | B,A,10,120,1,1,"
	for name, c := range map[string]struct {
		prices         [4]string
		battery, rates string
		want           float64
	}{
		"full before the peak":         {[4]string{"1", "1", "3", "3"}, ",,", "0", 1},
		"empty after it":               {[4]string{"3", "3", "1", "1"}, ",,", "0", 0},
		"in the middle of it":          {[4]string{"1", "3", "3", "1"}, ",,", "0", 0.5},
		"full when nothing pays":       {[4]string{"3", "3", "1", "1"}, ",,1.5", "0", 1},
		"a quarter of a cycle":         {[4]string{"3", "3", "1", "1"}, ",0.25,", "0", 0.75},
		"held to its start":            {[4]string{"3", "3", "1", "1"}, "0.6,0,", "0", 0.6},
		"from a low start":             {[4]string{"3", "1", "5", "1"}, "0.2,,", "0", 0.5},
		"two hours of backup are kept": {[4]string{"3", "3", "1", "1"}, ",,", "2000", 20.0 / 120},
	} {
		profiles := "day,days_per_year,hour,load,price"
		for step, hour := range []string{"0", "6", "12", "18"} {
			profiles += " | d,365," + hour + ",1," + c.prices[step]
		}
		read := fixture.TwoBuses.With(fixture.Tables{"profiles": profiles, "storage": columns + c.battery, "outages": "asset,hour,hours | L,12,6"}).
			Case(t, "outage_foresight=no", "interruptions_per_year="+c.rates)
		fixture.Near(t, name, read.Surprises(&read.Days[0], &read.Storage[0])[0].Soc, c.want, 1e-6)
	}
}
