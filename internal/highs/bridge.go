//go:build js && wasm

package highs

import (
	"errors"
	"math"
	"unsafe"
)

// HiGHS is a WebAssembly module of its own. wasm/js/highs.mjs supplies these imports: they call its C functions,
// and copy bytes between its memory and ours.

//go:wasmimport highs lookup
func lookup(name string) int32

//go:wasmimport highs call
func call(function int32, arguments *float64, count int32) float64

//go:wasmimport highs crashed
func crashed() bool

//go:wasmimport highs write
func write(to uint32, from unsafe.Pointer, bytes uint32)

//go:wasmimport highs read
func read(to unsafe.Pointer, from uint32, bytes uint32)

// ErrCrashed means that HiGHS aborted, most likely for want of memory. It cannot be used again.
var ErrCrashed = errors.New("the solver stopped abruptly, most likely because it ran out of memory")

var functions = map[string]int32{}

// invoke calls a C function. Integers and pointers travel as float64, which holds them exactly.
func invoke(name string, arguments ...float64) float64 {
	function, known := functions[name]
	if !known {
		function = lookup(name)
		functions[name] = function
	}
	return call(function, unsafe.SliceData(arguments), int32(len(arguments)))
}

// arena holds the arrays of a few calls in the solver's memory, and remembers the first thing that went wrong.
type arena struct {
	blocks []float64
	err    error
}

func (a *arena) allocate(bytes int) float64 {
	block := invoke("malloc", float64(max(bytes, 8)))
	if block == 0 || math.IsNaN(block) {
		a.err = ErrCrashed
		return 0
	}
	a.blocks = append(a.blocks, block)
	return block
}

// close frees the arrays and returns the first error.
func (a *arena) close() error {
	for _, block := range a.blocks {
		invoke("free", block)
	}
	if crashed() {
		return ErrCrashed
	}
	return a.err
}

// do calls a function of the C API that returns a status.
func (a *arena) do(name string, arguments ...float64) {
	const statusError = -1
	if a.err == nil && invoke(name, arguments...) == statusError {
		a.err = errors.New("the solver refused " + name)
	}
}

type element interface{ float64 | int32 | byte }

func byteLength[T element](count int) int {
	var one T
	return count * int(unsafe.Sizeof(one))
}

func put[T element](a *arena, values []T) float64 {
	block := a.allocate(byteLength[T](len(values)))
	if a.err == nil && len(values) > 0 {
		write(uint32(block), unsafe.Pointer(&values[0]), uint32(byteLength[T](len(values))))
	}
	return block
}

func get[T element](a *arena, block float64, count int) []T {
	values := make([]T, count)
	if a.err == nil && count > 0 {
		read(unsafe.Pointer(&values[0]), uint32(block), uint32(byteLength[T](count)))
	}
	return values
}

func (a *arena) text(s string) float64 { return put(a, append([]byte(s), 0)) }
