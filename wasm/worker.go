//go:build js && wasm

package main

import (
	"encoding/json"
	"syscall/js"

	"gridwright/internal/core/planner"
	"gridwright/internal/core/report"
	"gridwright/internal/highs"
)

// runWorker plans one case. A busy worker hears no message, so it posts each better plan, and Stop ends it from outside.
func runWorker(host js.Value) {
	post := func(kind, key string, value any) { host.Call("post", map[string]any{"kind": kind, key: value}) }
	c, problems := planner.Load(filesFromJS(host.Get("files")))
	if c == nil {
		post("failed", "text", problems.String())
		return
	}
	output, err := planner.Plan(c, problems, highs.Solver{}, planner.Hooks{
		Progress: func(round report.Round) {
			if text, err := json.Marshal(round); err == nil {
				post("progress", "text", string(text))
			}
		},
		Improved: func(output *planner.Output) { post("improved", "files", filesToJS(output.Files)) },
	})
	if err == nil {
		post("finished", "files", filesToJS(output.Files))
		return
	}
	if output != nil && output.Result.HasPlan() {
		post("improved", "files", filesToJS(output.Files))
	}
	post("failed", "text", err.Error())
}
