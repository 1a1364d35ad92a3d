//go:build js && wasm

// Command wasm is the one program behind the page, its workers and the command line. The host names the role in argv[0].
package main

import (
	"os"
	"runtime"
	"syscall/js"

	"gridwright/internal/cli"
	"gridwright/internal/highs"
)

func main() {
	// Ballast makes a small heap look large: the collector has no thread of its own here, and would run often.
	defer runtime.KeepAlive(make([]byte, 32<<20))
	switch host := js.Global().Get("gridwrightHost"); os.Args[0] {
	case "page":
		runPage(host)
	case "worker":
		runWorker(host)
	case "peer":
		runPeer(host)
	default:
		os.Exit(cli.Run(os.Args[1:], highs.Solver{}, pool{host}, os.Stdout, os.Stderr))
	}
}
