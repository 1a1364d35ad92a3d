//go:build js && wasm

package main

import (
	"encoding/json"
	"syscall/js"

	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
	"gridwright/internal/highs"
	"gridwright/internal/web"
)

// listener implements web.Listener by posting to the page.
type listener struct{ host js.Value }

func (l listener) post(kind, key string, value any) {
	l.host.Call("post", map[string]any{"kind": kind, key: value})
}

func (l listener) Done(share float64)         { l.post("done", "share", share) }
func (l listener) Improved(files table.Files) { l.post("improved", "files", filesToJS(files)) }
func (l listener) Progress(round report.Round) {
	if text, err := json.Marshal(round); err == nil {
		l.post("progress", "text", string(text))
	}
}

// runWorker does one job.
func runWorker(host js.Value) {
	l := listener{host}
	files, err := web.Work(web.Job(host.Get("job").String()), filesFromJS(host.Get("files")), highs.Solver{}, pool{host}, l)
	if err != nil {
		l.post("failed", "text", err.Error())
		return
	}
	l.post("finished", "files", filesToJS(files))
}
