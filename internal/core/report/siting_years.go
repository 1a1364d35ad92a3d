package report

import (
	"math"
	"slices"

	"gridwright/internal/core/siting"
	"gridwright/internal/core/siting/audit"
	"gridwright/internal/core/study"
)

// SitingYear is one year of a data-centre plan. Means are over its expected hours, and peaks over all its steps.
type SitingYear struct {
	Year   int         `json:"year"`
	Bill   float64     `json:"bill"` // not discounted
	Sites  []SiteYear  `json:"sites"`
	Routes []RouteYear `json:"routes"`
	Prices []BusPrice  `json:"prices"`
	Lines  []LineYear  `json:"lines"`
}

// SiteYear is a bus that has modules.
type SiteYear struct {
	Bus          string  `json:"bus"`
	Modules      int     `json:"modules"`
	Servers      float64 `json:"servers"`
	MeanRequests float64 `json:"mean_requests_per_s"`
	MeanKW       float64 `json:"mean_kw"`
	PeakKW       float64 `json:"peak_kw"`
}

// RouteYear is a route that has fibres. Back is from its to group to its from group.
type RouteYear struct {
	Route    string  `json:"route"`
	From     string  `json:"from"`
	To       string  `json:"to"`
	Fibres   int     `json:"fibres"`
	Mean     float64 `json:"mean_requests_per_s"`
	MeanBack float64 `json:"mean_back_requests_per_s"`
	Peak     float64 `json:"peak_requests_per_s"`
}

// BusPrice is what a kWh costs at a bus.
type BusPrice struct {
	Bus  string  `json:"bus"`
	Mean float64 `json:"mean_per_kwh"`
	Peak float64 `json:"peak_per_kwh"`
}

// LineYear is a line's load. It is congested while its rating sets prices apart.
type LineYear struct {
	Line           string  `json:"line"`
	PeakKW         float64 `json:"peak_kw"`
	CongestedHours float64 `json:"congested_hours"`
}

func sitingYears(c *study.Case, p *siting.Plan, replay *audit.Report) []SitingYear {
	s := c.Siting
	standing := SitingYear{}
	for _, bus := range s.Sites {
		standing.Sites = append(standing.Sites, SiteYear{Bus: c.Buses[bus].Name})
	}
	for i, route := range s.Routes {
		standing.Routes = append(standing.Routes, RouteYear{Route: route.Name, From: s.Groups[route.From].Name, To: c.RouteEnd(&s.Routes[i])})
	}
	for _, bus := range c.Buses {
		standing.Prices = append(standing.Prices, BusPrice{Bus: bus.Name, Peak: math.Inf(-1)})
	}
	for _, line := range c.Lines {
		standing.Lines = append(standing.Lines, LineYear{Line: line.Name})
	}
	years, hours := make([]SitingYear, c.Years), make([]float64, c.Years)
	for y := range years {
		for site, added := range p.Modules[y] {
			for k, units := range added {
				standing.Sites[site].Modules += units
				standing.Sites[site].Servers += float64(units) * s.Modules[k].Servers
			}
		}
		for route, units := range p.Fibres[y] {
			standing.Routes[route].Fibres += units
		}
		years[y] = SitingYear{Year: y + 1, Sites: slices.Clone(standing.Sites), Routes: slices.Clone(standing.Routes), Prices: slices.Clone(standing.Prices), Lines: slices.Clone(standing.Lines)}
	}
	for _, step := range p.Steps {
		hours[step.Day.Year-1] += step.HoursPerYear()
	}
	for i := range p.Steps {
		y := p.Steps[i].Day.Year - 1
		years[y].add(&p.Steps[i], &replay.Steps[i], p.Steps[i].HoursPerYear()/max(hours[y], 1e-9))
	}
	for y := range years {
		years[y].Sites = slices.DeleteFunc(years[y].Sites, func(site SiteYear) bool { return site.Modules == 0 })
		years[y].Routes = slices.DeleteFunc(years[y].Routes, func(route RouteYear) bool { return route.Fibres == 0 })
	}
	return years
}

// add counts in a step, which is this share of its year.
func (y *SitingYear) add(step *siting.Step, replayed *audit.Step, share float64) {
	y.Bill += step.HoursPerYear() * replayed.BillPerHour
	for i, kw := range replayed.SiteKW {
		site := &y.Sites[i]
		site.MeanRequests, site.MeanKW, site.PeakKW = site.MeanRequests+share*replayed.SiteRequests[i], site.MeanKW+share*kw, max(site.PeakKW, kw)
	}
	for i, flow := range step.Requests {
		route := &y.Routes[i]
		route.Mean, route.MeanBack, route.Peak = route.Mean+share*max(flow, 0), route.MeanBack+share*max(-flow, 0), max(route.Peak, math.Abs(flow))
	}
	for bus, price := range step.Prices {
		y.Prices[bus].Mean, y.Prices[bus].Peak = y.Prices[bus].Mean+share*price, max(y.Prices[bus].Peak, price)
	}
	for line, kw := range replayed.LineKW {
		if y.Lines[line].PeakKW = max(y.Lines[line].PeakKW, round(math.Abs(kw))); step.Shadow[line] != 0 {
			y.Lines[line].CongestedHours += step.HoursPerYear()
		}
	}
}
