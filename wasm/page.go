//go:build js && wasm

package main

import (
	"encoding/json"
	"fmt"
	"syscall/js"

	"gridwright/internal/core/report"
	"gridwright/internal/core/table"
	"gridwright/internal/web"
)

// browser implements web.Host by posting orders to wasm/js/page.mjs.
type browser struct{ js.Value }

func (b browser) order(kind string, arguments ...any) { b.Call("order", kind, arguments) }

func (b browser) Show(html string)                  { b.order("show", html) }
func (b browser) Download(name string, data []byte) { b.order("download", name, bytesToJS(data)) }
func (b browser) StopSolver()                       { b.order("stopSolver") }
func (b browser) Copy(text string)                  { b.order("copy", text) }
func (b browser) SavePage(name, fragment string)    { b.order("savePage", name, fragment) }
func (b browser) StartSolver(job web.Job, files table.Files) {
	b.order("startSolver", string(job), filesToJS(files))
}

func (b browser) Store(key string, data []byte) {
	if data == nil {
		b.order("store", key)
	} else {
		b.order("store", key, bytesToJS(data))
	}
}

func runPage(host js.Value) {
	visit := host.Get("visit")
	app := web.New(browser{host}, web.Visit{Address: visit.Get("address").String(), Fragment: visit.Get("fragment").String(),
		Records: filesFromJS(visit.Get("records"))})
	visit.Delete("records")
	host.Call("listen", js.FuncOf(func(_ js.Value, arguments []js.Value) any {
		deliver(app, arguments[0])
		return nil
	}))
	select {}
}

// deliver hands a message from the document or the worker to the app. A fault of ours must not cost the user the case.
func deliver(app *web.App, message js.Value) {
	defer func() {
		if fault := recover(); fault != nil {
			app.Recover(fmt.Sprint(fault))
		}
	}()
	text := func(key string) string { return message.Get(key).String() }
	switch text("kind") {
	case "act":
		app.Act(text("action"), text("name"), text("value"))
	case "upload":
		app.Upload(filesFromJS(message.Get("files")))
	case "unreadable":
		app.Complain(fmt.Sprintf("The files could not be read: %s. Close them in other programs, and try again.", text("text")))
	case "complain":
		app.Complain(text("text"))
	case "not-stored":
		app.NotStored(text("text"))
	case "tick":
		app.Tick()
	case "progress":
		var round report.Round
		if json.Unmarshal([]byte(text("text")), &round) == nil {
			app.Progress(round)
		}
	case "done":
		app.Done(message.Get("share").Float())
	case "improved":
		app.Improved(filesFromJS(message.Get("files")))
	case "finished":
		app.Finished(filesFromJS(message.Get("files")))
	case "failed":
		app.Failed(text("text"))
	}
}
