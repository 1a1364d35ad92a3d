//go:build js && wasm

// Command wasm is the one program behind the page, its worker and the command line. The host names the role in argv[0].
package main

import (
	"os"

	"gridwright/internal/cli"
	"gridwright/internal/highs"
)

func main() {
	switch os.Args[0] {
	default:
		os.Exit(cli.Run(os.Args[1:], highs.Solver{}, os.Stdout, os.Stderr))
	}
}
