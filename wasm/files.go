//go:build js && wasm

package main

import (
	"syscall/js"

	"gridwright/internal/core/table"
)

// Files cross to JavaScript as an array of [name, Uint8Array].

func bytesToJS(data []byte) js.Value {
	array := js.Global().Get("Uint8Array").New(len(data))
	js.CopyBytesToJS(array, data)
	return array
}

func bytesFromJS(array js.Value) []byte {
	data := make([]byte, array.Length())
	js.CopyBytesToGo(data, array)
	return data
}

func filesToJS(files table.Files) js.Value {
	var pairs []any
	for name, data := range files {
		pairs = append(pairs, []any{name, bytesToJS(data)})
	}
	return js.ValueOf(pairs)
}

func filesFromJS(pairs js.Value) table.Files {
	files := table.Files{}
	for i := range pairs.Length() {
		files[pairs.Index(i).Index(0).String()] = bytesFromJS(pairs.Index(i).Index(1))
	}
	return files
}
