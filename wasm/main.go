//go:build js && wasm

// Command wasm is the one program behind the page, its worker and the command line. The host names the role in argv[0].
package main

import (
	"os"
	"runtime/debug"
	"syscall/js"

	"gridwright/internal/cli"
	"gridwright/internal/highs"
)

func main() {
	// Solving makes much short-lived garbage on a small heap, and the collector has no thread of its own here.
	debug.SetGCPercent(300)
	switch host := js.Global().Get("gridwrightHost"); os.Args[0] {
	case "page":
		runPage(host)
	case "worker":
		runWorker(host)
	default:
		os.Exit(cli.Run(os.Args[1:], highs.Solver{}, os.Stdout, os.Stderr))
	}
}
