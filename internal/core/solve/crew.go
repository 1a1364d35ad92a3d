package solve

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"errors"
	"fmt"
	"slices"
	"time"

	"gridwright/internal/core/lp"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
)

// Pool starts workers, each of which hands every message to a Worker of its own.
type Pool interface {
	// Cores is how many workers can run at once, counting the one that asks.
	Cores() int
	// Start returns once the workers can take a message. It may return fewer than were asked for.
	Start(workers int) []Peer
}

// Peer is a worker, seen from outside.
type Peer interface {
	// Send does not wait for the reply.
	Send(message []byte)
	Receive() ([]byte, error)
	Close()
}

// brief says which study a worker has days of.
type brief struct {
	Files     table.Files
	Switched  [][]int
	PowerCuts [][]study.PowerCut
	Baseline  bool // see baselineStudy
}

type batch struct {
	Brief       *brief // in the first batch only
	Orders      []order
	SecondsLeft float64
}

type reply struct {
	Answers   []answer
	OutOfTime bool
	Failure   string
}

// Worker carries out the orders for the lanes that it is given.
type Worker struct {
	solver lp.Solver
	c      *study.Case
	days   []study.Bundle
	laneOf []int // by day
	lanes  map[int]*lane
	clock  clock
}

// NewWorker returns a worker that learns its case from its first message.
func NewWorker(solver lp.Solver) *Worker { return &Worker{solver: solver, lanes: map[int]*lane{}} }

func (w *Worker) open(c *study.Case) {
	w.c, w.days = c, c.Bundles()
	w.laneOf = divide(c, w.days)
}

// divide gives each day a lane, keeping together the years of one day, which lend each other rows. It looks at the case
// alone. A small case has one lane, since starting a worker would take longer than solving it.
func divide(c *study.Case, days []study.Bundle) (laneOf []int) {
	const leastWorkToShare, daysALane = 100_000, 4
	work, order := 0, make([]int, len(days))
	for i := range days {
		work, order[i] = work+days[i].Steps()*(len(c.Buses)+len(c.Storage)+len(c.Generators)), i
	}
	lanes := 8
	if work < leastWorkToShare {
		lanes = 1
	} else if work >= 8*leastWorkToShare && len(days) >= 16*daysALane {
		lanes = 16
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(days[a].Days[0].Name, days[b].Days[0].Name) })
	laneOf, lanes = make([]int, len(days)), min(lanes, len(days))
	for place, day := range order {
		laneOf[day] = place * lanes / len(days)
	}
	return laneOf
}

// Close frees the solver's memory.
func (w *Worker) Close() {
	for _, l := range w.lanes {
		l.close()
	}
}

func (w *Worker) carryOut(b batch) (r reply) {
	w.clock = clock{time.Now(), b.SecondsLeft}
	for _, o := range b.Orders {
		if o.Verb <= realise && w.clock.secondsLeft() <= 0 {
			return reply{OutOfTime: true}
		}
		at := w.laneOf[o.Day]
		if w.lanes[at] == nil {
			w.lanes[at] = newLane(w.c, w.solver, func() float64 { return w.clock.secondsLeft() })
		}
		a, err := w.lanes[at].carryOut(o, w.days[o.Day])
		if err != nil {
			return reply{Failure: err.Error()}
		}
		r.Answers = append(r.Answers, a)
	}
	return r
}

// Answer carries out a message from a Peer, and returns the reply.
func (w *Worker) Answer(message []byte) []byte {
	var b batch
	if err := decode(message, &b); err != nil {
		return encode(reply{Failure: err.Error()})
	}
	if b.Brief != nil {
		c, problems := study.Read(b.Brief.Files)
		if c == nil {
			return encode(reply{Failure: problems.String()})
		}
		if c = c.Weighted().WithSwitching(b.Brief.Switched).WithPowerCuts(b.Brief.PowerCuts); b.Brief.Baseline {
			c = baselineStudy(c)
		}
		w.open(c)
	}
	return encode(w.carryOut(b))
}

func encode(message any) []byte {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(message); err != nil {
		panic(err) // only a type that gob cannot write would cause it
	}
	return data.Bytes()
}

func decode(data []byte, message any) error {
	return gob.NewDecoder(bytes.NewReader(data)).Decode(message)
}

// crew shares the lanes between the search's own worker and its peers.
type crew struct {
	own   *Worker
	peers []Peer
	brief *brief // nil once it has been sent
}

func newCrew(c *study.Case, isBaseline bool, solver lp.Solver, pool Pool) *crew {
	cr := &crew{own: NewWorker(solver), brief: &brief{c.Files, c.Switched, c.PowerCuts, isBaseline}}
	if cr.own.open(c); pool != nil {
		if workers := min(cmp.Or(c.Workers, pool.Cores()), slices.Max(cr.own.laneOf)+1); workers > 1 {
			cr.peers = pool.Start(workers - 1)
		}
	}
	return cr
}

func (cr *crew) close() {
	cr.own.Close()
	for _, peer := range cr.peers {
		peer.Close()
	}
}

// do has the orders carried out, and returns the answers in their order.
func (cr *crew) do(orders []order, secondsLeft float64) ([]answer, error) {
	workers := len(cr.peers) + 1
	batches, places := make([]batch, workers), make([][]int, workers)
	for i, o := range orders {
		// Lanes are dealt there and back, so that no worker has all the late years, which are the hard ones.
		turn := cr.own.laneOf[o.Day] % (2 * workers)
		w := min(turn, 2*workers-1-turn)
		batches[w].Orders, places[w] = append(batches[w].Orders, o), append(places[w], i)
	}
	for w := range batches {
		if batches[w].Brief, batches[w].SecondsLeft = cr.brief, secondsLeft; w > 0 {
			cr.peers[w-1].Send(encode(batches[w]))
		}
	}
	cr.brief = nil
	replies := append(make([]reply, 0, workers), cr.own.carryOut(batches[0]))
	for _, peer := range cr.peers {
		var r reply
		message, err := peer.Receive()
		if err == nil {
			err = decode(message, &r)
		}
		if err != nil {
			r.Failure = fmt.Sprintf("a worker failed (%v); with fewer workers the solve needs less memory", err)
		}
		replies = append(replies, r)
	}
	answers := make([]answer, len(orders))
	for w, r := range replies {
		if r.Failure != "" {
			return nil, errors.New(r.Failure)
		} else if r.OutOfTime {
			return nil, errOutOfTime
		}
		for k, a := range r.Answers {
			answers[places[w][k]] = a
		}
	}
	return answers, nil
}
