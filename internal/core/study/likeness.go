package study

import (
	"bytes"
	"maps"
	"reflect"
	"slices"
)

// Likeness says how the days of one case compare with those of another, whatever is built.
type Likeness int

// The degrees of likeness.
const (
	Unlike    Likeness = iota
	NoCheaper          // they have the same limits, and no dispatch costs less
	Same
)

// What no day's operation depends on. Anything that is not listed counts as a difference.
var (
	settingsOfThePlan = []string{"discount_rate", "inflation_rate", "invest_at", "operate_at", "end_of_horizon", "eens_max_kwh",
		"battery_price_factor", "weight_investment", "weight_upkeep", "gap", "time_limit_s", "workers", "alternatives"}
	purchaseColumns  = []string{"cost", "om_per_year", "lifetime_years"}
	columnsOfThePlan = map[string][]string{
		lineSheet.File: purchaseColumns, generatorSheet.File: purchaseColumns,
		StorageFile: append([]string{"cost_per_kw", "cost_per_kwh", "om_per_kw_year", "power_lifetime_years"}, purchaseColumns...),
	}
)

// DaysAgainst compares the case's days with those of an earlier one.
func (c *Case) DaysAgainst(earlier *Case) Likeness {
	if !slices.Equal(c.Files.Names(), earlier.Files.Names()) || !reflect.DeepEqual(c.Switched, earlier.Switched) || c.PowerCuts != nil || earlier.PowerCuts != nil {
		return Unlike
	}
	for name, data := range c.Files {
		if name != SettingsSheet.File && !bytes.Equal(data, earlier.Files[name]) && !bytes.Equal(c.operated(name), earlier.operated(name)) {
			return Unlike
		}
	}
	now, then := WrittenSettings(c.Files), WrittenSettings(earlier.Files)
	same := func(ignored ...string) bool {
		for _, key := range ignored {
			delete(now, key)
			delete(then, key)
		}
		return maps.Equal(now, then)
	}
	// The value of lost load also prices the backup credit, and an imbalance price of 0 unties the scenarios.
	switch {
	case same(settingsOfThePlan...):
		return Same
	case c.LostLoadPerKWh >= earlier.LostLoadPerKWh && c.InterruptionsPerYear == 0 && same("voll_per_kwh"),
		c.LostLoadPerKWh == earlier.LostLoadPerKWh && c.ImbalancePerKWh >= earlier.ImbalancePerKWh && earlier.ImbalancePerKWh > 0 && same("imbalance_price_per_kwh"):
		return NoCheaper
	}
	return Unlike
}

// operated returns a table without the columns that only price a purchase.
func (c *Case) operated(file string) []byte {
	t := Edit(c.Files, file)
	if t == nil || columnsOfThePlan[file] == nil {
		return c.Files[file]
	}
	t.Remove(columnsOfThePlan[file]...)
	return t.Bytes()
}
