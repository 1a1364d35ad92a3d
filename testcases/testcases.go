// Package testcases holds the example cases, one folder each. It is not part of the program's interface.
package testcases

import "embed"

// Folders holds each example's tables, its about.txt and its expected.json.
//
//go:embed */*
var Folders embed.FS
