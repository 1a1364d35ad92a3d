//go:build js && wasm

package main

import (
	"errors"
	"syscall/js"

	"gridwright/internal/core/solve"
	"gridwright/internal/highs"
)

// pool implements solve.Pool on the host's cores and startPeer. Waiting on a channel hands control back to the host,
// which is how replies get in.
type pool struct{ host js.Value }

func (p pool) Cores() int { return p.host.Get("cores").Int() }

func (p pool) Start(workers int) (started []solve.Peer) {
	peers := make([]*peer, workers)
	for i := range peers {
		peers[i] = startPeer(p.host)
	}
	for _, peer := range peers {
		if _, err := peer.Receive(); err == nil {
			started = append(started, peer)
		} else {
			peer.Close() // the others take its days
		}
	}
	return started
}

type peer struct {
	handle   js.Value
	replies  chan []byte
	lost     chan struct{}
	failure  error
	listener js.Func
}

func startPeer(host js.Value) *peer {
	p := &peer{replies: make(chan []byte, 1), lost: make(chan struct{})}
	p.listener = js.FuncOf(func(_ js.Value, arguments []js.Value) any {
		if message := arguments[0]; message.Type() != js.TypeString {
			p.replies <- bytesFromJS(message)
		} else if p.failure == nil {
			p.failure = errors.New(message.String())
			close(p.lost)
		}
		return nil
	})
	p.handle = host.Call("startPeer", p.listener)
	return p
}

func (p *peer) Send(message []byte) { p.handle.Call("send", bytesToJS(message)) }

func (p *peer) Receive() ([]byte, error) {
	select {
	case reply := <-p.replies:
		return reply, nil
	case <-p.lost:
		return nil, p.failure
	}
}

func (p *peer) Close() {
	p.handle.Call("close")
	p.listener.Release()
}

// runPeer answers messages until it is ended from outside. Its first reply, which is empty, says that it is ready.
func runPeer(host js.Value) {
	worker := solve.NewWorker(highs.Solver{})
	host.Call("listen", js.FuncOf(func(_ js.Value, arguments []js.Value) any {
		host.Call("reply", bytesToJS(worker.Answer(bytesFromJS(arguments[0]))))
		return nil
	}))
	host.Call("reply", bytesToJS(nil))
	select {}
}
