package investor

import (
	"cmp"
	"slices"

	"gridwright/internal/core/lp"
)

// routing is one step's flows on a given stock.
type routing struct {
	flows    []float64 // by route; negative from a route's far group to its first
	unserved float64
	// premium is what the requests cost beyond the price of the cheapest site, and slopes how that changes with the stock.
	premium float64
	slopes  []float64
}

// router sends requests to the cheapest sites first. With costs at the sites alone, that is optimal.
// Its nodes are the groups, and then the sites.
type router struct {
	*Problem
	stock    Stock
	touching [][]int   // the routes at each node
	room     []float64 // by site
	rooms    []lp.Expr

	flows, waiting, taken []float64
	arrivedBy             []int // by node: the route of the last search; unreached or source
	queue                 []int
}

const (
	unreached = -1
	source    = -2
	// fewRequests is what rounding may leave unserved.
	fewRequests = 1e-6
)

func (p *Problem) newRouter(stock Stock) *router {
	r := &router{Problem: p, stock: stock, touching: make([][]int, p.Groups+p.Sites), arrivedBy: make([]int, p.Groups+p.Sites)}
	for i, route := range p.Routes {
		r.touching[route.From], r.touching[r.far(i)] = append(r.touching[route.From], i), append(r.touching[r.far(i)], i)
	}
	for site := range p.Sites {
		r.rooms = append(r.rooms, p.siteRoom(site))
		r.room = append(r.room, r.rooms[site].At(stock))
	}
	return r
}

func (r *router) far(route int) int {
	if r.Routes[route].BetweenGroups {
		return r.Routes[route].To
	}
	return r.Groups + r.Routes[route].To
}

// onward returns the node across a route, and how much more may go there.
func (r *router) onward(route, from int) (to int, room float64) {
	width := r.Routes[route].Requests * r.stock[r.RouteItem(route)]
	switch {
	case from == r.Routes[route].From:
		return r.far(route), width - r.flows[route]
	case r.Routes[route].BetweenGroups:
		return r.Routes[route].From, width + r.flows[route]
	}
	return r.Routes[route].From, r.flows[route]
}

// route serves a step at these prices. Sites of one price are loaded alike where they can be, which spares the grid.
func (r *router) route(step *Step, prices []float64) routing {
	r.flows, r.waiting, r.taken = make([]float64, len(r.Routes)), slices.Clone(step.Requests), make([]float64, r.Sites)
	result, order, limits := routing{flows: r.flows}, make([]int, r.Sites), make([]float64, r.Sites)
	for site := range order {
		order[site] = site
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(prices[a], prices[b]) })
	for first, end := 0, 0; first < len(order) && sum(r.waiting) > fewRequests; first = end {
		room := 0.0
		for ; end < len(order) && prices[order[end]] == prices[order[first]]; end++ {
			room += r.room[order[end]]
		}
		for _, share := range []float64{min(1, sum(r.waiting)/max(room, fewRequests)), 1} {
			for _, site := range order[first:end] {
				limits[site] = share * r.room[site]
			}
			for r.push(limits) {
			}
		}
		if left := sum(r.waiting); end < len(order) && left > fewRequests {
			rise := (prices[order[end]] - prices[order[first]]) * step.Hours * r.kwPerRequest()
			result.premium += rise * left
			r.addBottleneck(&result, order[:end], rise)
		}
	}
	result.unserved = sum(r.waiting)
	return result
}

// push sends waiting requests along a shortest path to a site below its limit, if there is one.
func (r *router) push(limits []float64) bool {
	const nothing = 1e-9
	r.queue = r.queue[:0]
	for node := range r.arrivedBy {
		if r.arrivedBy[node] = unreached; node < r.Groups && r.waiting[node] > nothing {
			r.arrivedBy[node], r.queue = source, append(r.queue, node)
		}
	}
	for k := 0; k < len(r.queue); k++ {
		node := r.queue[k]
		if site := node - r.Groups; site >= 0 && limits[site]-r.taken[site] > nothing {
			r.taken[site] += r.send(node, limits[site]-r.taken[site])
			return true
		}
		for _, route := range r.touching[node] {
			if next, room := r.onward(route, node); room > nothing && r.arrivedBy[next] == unreached {
				r.arrivedBy[next], r.queue = route, append(r.queue, next)
			}
		}
	}
	return false
}

// send moves as much as it can, up to most, along the last search's path to a node.
func (r *router) send(node int, most float64) float64 {
	route := r.arrivedBy[node]
	if route == source {
		most = min(most, r.waiting[node])
		r.waiting[node] -= most
		return most
	}
	from, _ := r.onward(route, node)
	_, room := r.onward(route, from)
	sent := r.send(from, min(most, room))
	if from == r.Routes[route].From {
		r.flows[route] += sent
	} else {
		r.flows[route] -= sent
	}
	return sent
}

// addBottleneck credits what kept the waiting requests from these sites: the minimum cut of the search that failed.
func (r *router) addBottleneck(result *routing, sites []int, saving float64) {
	if result.slopes == nil {
		result.slopes = make([]float64, r.items())
	}
	reached := func(node int) bool { return r.arrivedBy[node] != unreached }
	for i, route := range r.Routes {
		if from, to := reached(route.From), reached(r.far(i)); from && !to || to && !from && route.BetweenGroups {
			result.slopes[r.RouteItem(i)] -= saving * route.Requests
		}
	}
	for _, site := range sites {
		for _, term := range r.rooms[site].Terms {
			if reached(r.Groups + site) {
				result.slopes[term.Var] -= saving * term.Coefficient
			}
		}
	}
}
