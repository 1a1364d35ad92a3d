package table

import (
	"bytes"
	"html"
	"strings"
)

// markup steps through the tags of a workbook's XML. It allocates nothing for a cell, which a sheet has millions of.
type markup struct {
	rest []byte
	// The present tag, and the text that came before it.
	name, attributes, before []byte
	closes, empty            bool
}

func (m *markup) next() bool {
	start := 0
	for {
		i := bytes.IndexByte(m.rest[start:], '<')
		if i < 0 {
			return false
		}
		tag := m.rest[start+i+1:]
		if len(tag) > 0 && (tag[0] == '!' || tag[0] == '?') {
			closing := ">"
			if bytes.HasPrefix(tag, []byte("!--")) {
				closing = "-->"
			} else if bytes.HasPrefix(tag, []byte("![CDATA[")) {
				closing = "]]>"
			}
			_, after, _ := bytes.Cut(tag, []byte(closing))
			start = len(m.rest) - len(after)
			continue
		}
		m.before = m.rest[:start+i]
		return m.read(tag)
	}
}

func (m *markup) read(tag []byte) bool {
	if m.closes = len(tag) > 0 && tag[0] == '/'; m.closes {
		tag = tag[1:]
	}
	first, last := 0, 0
	for ; last < len(tag) && tag[last] > ' ' && tag[last] != '>' && tag[last] != '/'; last++ {
		if tag[last] == ':' {
			first = last + 1
		}
	}
	var quote byte
	for end := last; end < len(tag); end++ {
		switch c := tag[end]; {
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == '>':
			m.name, m.attributes, m.rest, m.empty = tag[first:last], tag[last:end], tag[end+1:], end > 0 && tag[end-1] == '/'
			return true
		}
	}
	return false
}

func (m *markup) opens(name string) bool { return !m.closes && string(m.name) == name }
func (m *markup) ends(name string) bool  { return (m.closes || m.empty) && string(m.name) == name }

// attribute returns a value as it is written. A prefix of the name is ignored.
func (m *markup) attribute(name string) []byte {
	for rest := m.attributes; ; {
		key, after, found := bytes.Cut(rest, []byte("="))
		if after = bytes.TrimSpace(after); !found || len(after) == 0 {
			return nil
		}
		var value []byte
		value, rest, _ = bytes.Cut(after[1:], after[:1])
		if key = bytes.TrimSpace(key); string(key[bytes.IndexByte(key, ':')+1:]) == name {
			return value
		}
	}
}

func (m *markup) attributeText(name string) string { return unescape(m.attribute(name)) }

// richText joins the runs of text up to the end of an element, without their phonetic guides.
func (m *markup) richText(element string) string {
	var text strings.Builder
	for guide := false; !m.ends(element) && m.next(); {
		if string(m.name) == "rPh" {
			guide = !m.ends("rPh")
		} else if m.closes && string(m.name) == "t" && !guide {
			text.WriteString(unescape(m.before))
		}
	}
	return text.String()
}

func unescape(raw []byte) string {
	var out strings.Builder
	for rest := string(raw); rest != ""; {
		var escaped, literal string
		escaped, rest, _ = strings.Cut(rest, "<![CDATA[")
		literal, rest, _ = strings.Cut(rest, "]]>")
		out.WriteString(html.UnescapeString(escaped) + literal)
	}
	if !strings.Contains(out.String(), "_x") {
		return out.String()
	}
	return escapedRune.ReplaceAllStringFunc(out.String(), func(code string) string { return html.UnescapeString("&#x" + code[2:6] + ";") })
}
