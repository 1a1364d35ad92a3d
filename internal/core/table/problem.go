package table

import (
	"fmt"
	"slices"
	"strings"
)

// Problem is one thing wrong with the input: where it is, what is wrong and what to do.
type Problem struct {
	File    string `json:"file,omitempty"`
	Row     int    `json:"row,omitempty"` // as a spreadsheet numbers it; 0 for the whole file
	Column  string `json:"column,omitempty"`
	Message string `json:"message"`
	Remedy  string `json:"remedy"`
	Warning bool   `json:"warning,omitempty"` // a warning does not stop a plan
}

// Place names the file, row and column, as far as they are known.
func (p Problem) Place() string {
	var parts []string
	if p.File != "" {
		parts = append(parts, p.File)
	}
	if p.Row > 0 {
		parts = append(parts, fmt.Sprintf("row %d", p.Row))
	}
	if p.Column != "" {
		parts = append(parts, fmt.Sprintf("column %q", p.Column))
	}
	return strings.Join(parts, ", ")
}

func (p Problem) String() string {
	text := p.Message + " " + p.Remedy
	if place := p.Place(); place != "" {
		text = place + ": " + text
	}
	if p.Warning {
		text = "warning: " + text
	}
	return text
}

// Problems collects everything found in one pass over the input.
type Problems []Problem

// Add records a problem.
func (ps *Problems) Add(p Problem) { *ps = append(*ps, p) }

// Blocking reports whether any problem is more than a warning.
func (ps Problems) Blocking() bool {
	return slices.ContainsFunc(ps, func(p Problem) bool { return !p.Warning })
}

// Warnings returns the problems that do not stop a plan.
func (ps Problems) Warnings() Problems {
	return slices.DeleteFunc(slices.Clone(ps), func(p Problem) bool { return !p.Warning })
}

func (ps Problems) String() string {
	var b strings.Builder
	for _, p := range ps {
		b.WriteString(p.String() + "\n")
	}
	return b.String()
}

// Nearest returns the known word that a slip of the keyboard would most likely turn into word, or "".
func Nearest(word string, known []string) string {
	typed := []rune(strings.ToLower(word))
	best, bestDistance := "", min(1+len(typed)/4, 3)+1
	for _, candidate := range known {
		if d := editDistance(typed, []rune(strings.ToLower(candidate))); d < bestDistance {
			best, bestDistance = candidate, d
		}
	}
	return best
}

// Suggest asks "Did you mean ...?" where a known word is near, and otherwise returns the fallback.
func Suggest(word string, known []string, fallback string) string {
	if near := Nearest(word, known); near != "" {
		return fmt.Sprintf("Did you mean %q?", near)
	}
	return fallback
}

// editDistance counts insertions, deletions, substitutions and swaps of neighbours.
func editDistance(a, b []rune) int {
	if len(a) > 64 || len(b) > 64 {
		return len(a) + len(b)
	}
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			substitution := last[j]
			if a[i] != b[j] {
				substitution++
			}
			row[j+1] = min(substitution, row[j]+1, last[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
