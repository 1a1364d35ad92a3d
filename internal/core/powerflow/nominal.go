package powerflow

import (
	"math"

	"gridwright/internal/core/study"
)

// Summary is a power flow in a few figures.
type Summary struct {
	LossKW     float64 `json:"loss_kw"`
	VMin       float64 `json:"v_min_pu"`
	VMinBus    string  `json:"v_min_bus"`
	VMax       float64 `json:"v_max_pu"`
	VMaxBus    string  `json:"v_max_bus"`
	ImportKW   float64 `json:"import_kw"`
	ImportKvar float64 `json:"import_kvar"`
}

// Nominal solves the network with every load as buses.csv gives it, with no generator or battery running, and no new bus.
func Nominal(c *study.Case) (Summary, error) {
	loads, state := make([]complex128, len(c.Buses)), NewState(c)
	for i, bus := range c.Buses {
		loads[i] = complex(bus.LoadKW, bus.LoadKvar)
	}
	draw, err := Exact(c, c.Trees(nil)[0], loads, c.SlackVoltage, state)
	s := Summary{LossKW: draw.LossKW, VMin: math.Inf(1), ImportKW: real(draw.Power), ImportKvar: imag(draw.Power)}
	for i, v := range state.Voltage {
		if c.Buses[i].ConnectYear > 0 || c.Buses[i].Inner {
			continue
		}
		if v < s.VMin {
			s.VMin, s.VMinBus = v, c.Buses[i].Name
		}
		if v > s.VMax {
			s.VMax, s.VMaxBus = v, c.Buses[i].Name
		}
	}
	return s, err
}
