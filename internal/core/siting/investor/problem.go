// Package investor chooses modules and fibres at given prices. It knows nothing of the grid but the prices at its
// sites and the cuts that its draws have met with.
//
// The years are tied to each other only in that nothing is sold and little can be added. So a plan is made year by
// year, and a bound from short runs of years, each a small integer program; the whole horizon is one program only
// as a last resort. A program holds the flows of the few steps that decide something. The others are routed outside.
package investor

import "gridwright/internal/core/lp"

// Problem is all that the investor knows. Years count from 0, and requests are per second.
type Problem struct {
	Years, Sites, Groups int
	Modules              []Module
	Routes               []Route
	Steps                []Step

	RequestsPerServer, ResponseSeconds float64
	IdleKW, PeakKW, PUE                float64
}

// Purchase gives, by year, the present value of buying a unit and keeping it, and how many may be bought.
type Purchase struct{ Cost, Most []float64 }

// Module is a kind of block of servers, on offer at every site.
type Module struct {
	Purchase
	Servers float64
}

// Route leads from a group to a site, or joins two groups.
type Route struct {
	Purchase
	From, To      int
	BetweenGroups bool
	Requests      float64 // of one fibre
}

// Step is a moment of one scenario.
type Step struct {
	Year     int
	Hours    float64   // that it counts for, discounted
	Requests []float64 // by group
}

// Stock is what stands in one year: each site's modules by kind, each route's fibres, and then 1 for each site that is open.
type Stock []float64

// ModuleItem is the place of a site's modules of one kind in a Stock.
func (p *Problem) ModuleItem(site, module int) int { return site*len(p.Modules) + module }

// RouteItem is the place of a route's fibres in a Stock.
func (p *Problem) RouteItem(route int) int { return p.Sites*len(p.Modules) + route }

func (p *Problem) openItem(site int) int { return p.purchases() + site }
func (p *Problem) purchases() int        { return p.RouteItem(len(p.Routes)) }
func (p *Problem) items() int            { return p.openItem(p.Sites) }

func (p *Problem) purchase(item int) *Purchase {
	if route := item - p.RouteItem(0); route >= 0 {
		return &p.Routes[route].Purchase
	}
	return &p.Modules[item%len(p.Modules)].Purchase
}

// holding is what a stock costs for standing in a run of years: its price at their start, less its price after them.
func (p *Problem) holding(first, end int) (cost lp.Expr) {
	for item := range p.purchases() {
		price := p.purchase(item).Cost[first]
		if end < p.Years {
			price -= p.purchase(item).Cost[end]
		}
		cost.Terms = append(cost.Terms, lp.Term{Var: lp.Var(item), Coefficient: price})
	}
	return cost
}

// spareServers is the 1/(Dμ) that an open site keeps on beyond its busy servers, so that requests wait no longer than D.
func (p *Problem) spareServers() float64 { return 1 / (p.ResponseSeconds * p.RequestsPerServer) }
func (p *Problem) spareKW() float64      { return p.spareServers() * (p.IdleKW + (p.PUE-1)*p.PeakKW) }
func (p *Problem) kwPerRequest() float64 { return p.PUE * p.PeakKW / p.RequestsPerServer }

// siteRoom is the most requests that a site can take, over the items of a Stock:
//
//	μ (servers - spare open)
func (p *Problem) siteRoom(site int) lp.Expr {
	room := lp.Var(p.openItem(site)).Times(-p.spareServers() * p.RequestsPerServer)
	for k, module := range p.Modules {
		room.Add(lp.Var(p.ModuleItem(site, k)).Expr(), module.Servers*p.RequestsPerServer)
	}
	return room
}

// DrawKW is what each site draws when the routes carry these requests.
func (p *Problem) DrawKW(stock Stock, flows []float64) []float64 {
	kw := make([]float64, p.Sites)
	for site := range kw {
		kw[site] = p.spareKW() * stock[p.openItem(site)]
	}
	for i, r := range p.Routes {
		if !r.BetweenGroups {
			kw[r.To] += p.kwPerRequest() * flows[i]
		}
	}
	return kw
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}
