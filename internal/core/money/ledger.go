package money

import (
	"math"
	"slices"
)

// Purchase is something that is bought, renewed and kept up. With a negative price and upkeep, it is one that is avoided.
type Purchase struct {
	Price, Upkeep  float64
	Year, Lifetime int
	Trend          Trend // of the price, which is that of year 1
}

// Equals reports whether two purchases are the same.
func (p Purchase) Equals(other Purchase) bool {
	return p.Price == other.Price && p.Upkeep == other.Upkeep && p.Year == other.Year && p.Lifetime == other.Lifetime && slices.Equal(p.Trend, other.Trend)
}

// Payment is an investment that is made once, and is neither renewed nor salvaged.
type Payment struct {
	Amount float64
	Year   int
}

// Ledger is what one course of action gains and spends against another, in today's money.
type Ledger struct {
	Gains     []float64 // of running, by year
	Purchases []Purchase
	Payments  []Payment
}

// Investing is the weight of an investment in this year.
func (h Horizon) Investing(year int) float64 { return h.at(year, h.InvestAtEnd) }

// Value is the ledger's net present value.
func (l *Ledger) Value(h Horizon) (value float64) {
	for y, gain := range l.Gains {
		value += gain * h.Running(y+1)
	}
	for _, p := range l.Purchases {
		value -= p.Price*h.BuyOn(p.Trend, p.Year, p.Lifetime).Total() + p.Upkeep*h.Upkeep(p.Year)
	}
	for _, p := range l.Payments {
		value -= p.Amount * h.Investing(p.Year)
	}
	return value
}

// Flow is the cash of one moment, with inflation in it. Income is positive.
type Flow struct {
	Investment float64 `json:"investment"`
	Operation  float64 `json:"operation"`
	Deferral   float64 `json:"deferral"`
	// Residual is what all that follows the horizon is worth at its end.
	Residual float64 `json:"residual"`
}

// Net adds the parts up.
func (f Flow) Net() float64 { return f.Investment + f.Operation + f.Deferral + f.Residual }

// Flows returns the cash at the start of year 1, and at the end of each year, which is also the start of the next.
func (l *Ledger) Flows(h Horizon) []Flow {
	flows := make([]Flow, h.Years+1)
	inflated := func(moment int) float64 { return math.Pow(1+h.Inflation, float64(moment)) }
	moment := func(year int, end bool) int {
		if end {
			return year
		}
		return year - 1
	}
	beyond := 0.0 // a present value
	run := func(year int, gain float64) {
		at := moment(year, h.OperateAtEnd)
		if flows[at].Operation += gain * inflated(at); year == h.Years && h.Ending == Perpetual {
			beyond += gain * h.at(year+1, h.OperateAtEnd) / (1 - h.Lambda())
		}
	}
	for y, gain := range l.Gains {
		run(y+1, gain)
	}
	for _, p := range l.Purchases {
		for year := p.Year; year <= h.Years; year++ {
			run(year, -p.Upkeep)
		}
		due := p.Year
		for ; due <= h.Years && (due == p.Year || p.Lifetime > 0); due += max(p.Lifetime, 1) {
			at := moment(due, h.InvestAtEnd)
			flows[at].Investment -= p.Price * p.Trend.In(due) * inflated(at)
		}
		if beyond -= p.Price * h.BuyOn(p.Trend, p.Year, p.Lifetime).Salvage; h.Ending == Perpetual && p.Lifetime > 0 {
			beyond -= p.Price * h.BuyOn(p.Trend, due, p.Lifetime).Total()
		}
	}
	for _, p := range l.Payments {
		if at := moment(p.Year, h.InvestAtEnd); p.Year <= h.Years {
			flows[at].Deferral -= p.Amount * inflated(at)
		} else {
			beyond -= p.Amount * h.Investing(p.Year)
		}
	}
	flows[h.Years].Residual = beyond / h.Discounting(h.Years)
	return flows
}

// Discounting is the weight of the Flow of a moment.
func (h Horizon) Discounting(moment int) float64 { return math.Pow(1+h.Discount, -float64(moment)) }

// Return is the internal rate of return: the discount rate at which the value is 0. Of several it is the nearest above
// the horizon's own rate if the value is positive, and the nearest below if not. It is false if there is none.
func (l *Ledger) Return(h Horizon) (float64, bool) {
	const lowest, highest, stride = -0.99, 100, 1.01
	// A perpetual horizon is valued anew at each rate, and has no value at or below inflation.
	floor := lowest
	if h.Ending == Perpetual {
		floor = h.Inflation + 1e-9
	}
	pays := func(rate float64) bool {
		other := h
		other.Discount = rate
		return l.Value(other) > 0
	}
	near, paid := h.Discount, pays(h.Discount)
	for l.Value(h) != 0 && near > floor && near < highest {
		far := max((1+near)/stride-1, floor)
		if paid {
			far = (1+near)*stride - 1
		}
		if pays(far) == paid {
			near = far
			continue
		}
		for range 50 {
			if middle := (near + far) / 2; pays(middle) == paid {
				near = middle
			} else {
				far = middle
			}
		}
		return near, true
	}
	return 0, false
}

// Payback returns the moment from which the sum of the flows, discounted at this rate, stays at 0 or above. What
// follows the horizon does not count. It is false if the sum ends below 0.
func Payback(flows []Flow, rate float64) (moment int, reached bool) {
	const rounding = 1e-6
	sum := 0.0
	for at, f := range flows {
		if sum += (f.Net() - f.Residual) * (Horizon{Discount: rate}).Discounting(at); sum < -rounding {
			moment = at + 1
		}
	}
	return moment, moment < len(flows)
}
