//go:build js && wasm

// Command wasm is the one program behind the page, its worker and the command line. The host names the role in argv[0].
package main

import (
	"os"
	"runtime"
	"syscall/js"

	"gridwright/internal/cli"
	"gridwright/internal/highs"
)

func main() {
	reserveMemory()
	switch host := js.Global().Get("gridwrightHost"); os.Args[0] {
	case "page":
		runPage(host)
	case "worker":
		runWorker(host)
	default:
		os.Exit(cli.Run(os.Args[1:], highs.Solver{}, os.Stdout, os.Stderr))
	}
}

// ballast makes a small heap look large. The collector has no thread of its own here, and without it would run often.
var ballast []byte

// reserveMemory grows the memory once, since every growth stalls the host. Pages that are never touched cost nothing.
func reserveMemory() {
	ballast = make([]byte, 128<<20)
	ballast = nil
	runtime.GC()
	ballast = make([]byte, 32<<20)
}
