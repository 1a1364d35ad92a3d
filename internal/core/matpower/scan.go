package matpower

import (
	"regexp"
	"strings"
)

type tokenKind int

const (
	endOfFile tokenKind = iota
	number
	name
	text
	symbol // also the end of a line, as "\n"
)

type token struct {
	kind   tokenKind
	text   string
	line   int
	spaced bool // white space comes before it, which separates cells inside brackets
}

var (
	numberPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	namePattern   = regexp.MustCompile(`^[A-Za-z_]\w*(\.[A-Za-z_]\w*)*`)
	textPattern   = regexp.MustCompile(`^('([^'\n]|'')*'|"[^"\n]*")`)
)

// scan splits MATLAB source into tokens, without its comments and line continuations.
func scan(source string) []token {
	var tokens []token
	commentDepth, lineNumber := 0, 0
	for line := range strings.SplitSeq(source, "\n") {
		lineNumber++
		switch bare := strings.TrimSpace(line); {
		case bare == "%{":
			commentDepth++
		case bare == "%}" && commentDepth > 0:
			commentDepth--
		case commentDepth == 0:
			tokens = scanLine(tokens, line, lineNumber)
		}
	}
	return append(tokens, token{kind: endOfFile, line: lineNumber})
}

func scanLine(tokens []token, line string, lineNumber int) []token {
	for first := true; ; first = false {
		rest := strings.TrimLeft(line, " \t\u00a0")
		if strings.HasPrefix(rest, "...") {
			return tokens
		}
		if rest == "" || rest[0] == '%' {
			return append(tokens, token{kind: symbol, text: "\n", line: lineNumber})
		}
		t := token{kind: symbol, text: rest[:1], line: lineNumber, spaced: first || len(rest) < len(line)}
		if found := numberPattern.FindString(rest); found != "" {
			t.kind, t.text = number, found
		} else if found := namePattern.FindString(rest); found != "" {
			t.kind, t.text = name, found
		} else if found := textPattern.FindString(rest); found != "" {
			t.kind, t.text = text, found
		} else if strings.HasPrefix(rest, ".*") || strings.HasPrefix(rest, "./") || strings.HasPrefix(rest, ".^") {
			t.text = rest[:2]
		}
		tokens, line = append(tokens, t), rest[len(t.text):]
	}
}
