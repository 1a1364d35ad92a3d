// Package pandapower reads a network that pandapower's to_json wrote, and writes it as a case's tables.
package pandapower

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"

	"gridwright/internal/core/table"
)

// Is reports whether a file says that it is a pandapower network.
func Is(data []byte) bool {
	head := bytes.ReplaceAll(data[:min(len(data), 4096)], []byte{0}, nil) // whatever its encoding
	return bytes.Contains(head, []byte("pandapower")) || bytes.Contains(data, []byte(`"pandapowerNet"`))
}

// element is one row of a table, by column.
type element struct {
	index  int
	values map[string]any
}

// number returns a cell, or the fallback where it is absent or null.
func (e element) number(column string, fallback float64) float64 {
	if v, isNumber := e.values[column].(float64); isNumber {
		return v
	}
	return fallback
}

func (e element) flag(column string, fallback bool) bool {
	switch v := e.values[column].(type) {
	case bool:
		return v
	case float64:
		return v != 0
	}
	return fallback
}

func (e element) text(column string) string {
	switch v := e.values[column].(type) {
	case string:
		return v
	case float64:
		return table.Number(v)
	}
	return ""
}

func (e element) id(column string) int { return int(e.number(column, -1)) }

// network is the file's tables and numbers.
type network struct {
	frames  map[string][]element
	numbers element
}

type wrapped struct {
	Class  string          `json:"_class"`
	Object json.RawMessage `json:"_object"`
}

// notFinite finds what Python writes into JSON, though JSON has no such numbers.
var notFinite = regexp.MustCompile(`([:,\[]\s*)(NaN|-?Infinity)\b`)

// unmarshal also takes JSON that is held in a string, as pandas' tables are.
func unmarshal(data []byte, into any) error {
	var inner string
	if bytes.HasPrefix(data, []byte(`"`)) && json.Unmarshal(data, &inner) == nil {
		data = []byte(inner)
	}
	if json.Unmarshal(data, into) == nil {
		return nil
	}
	return json.Unmarshal(notFinite.ReplaceAll(data, []byte("${1}null")), into)
}

func parse(text []byte) (*network, error) {
	var outer wrapped
	var members map[string]json.RawMessage
	if err := unmarshal(text, &outer); err != nil {
		return nil, fmt.Errorf("this is not whole JSON: %w", err)
	}
	if outer.Class != "pandapowerNet" || unmarshal(outer.Object, &members) != nil {
		return nil, errors.New("this is not a pandapower network")
	}
	n := &network{frames: map[string][]element{}, numbers: element{values: map[string]any{}}}
	for name, raw := range members {
		var member wrapped
		if v, err := strconv.ParseFloat(string(raw), 64); err == nil {
			n.numbers.values[name] = v
		} else if json.Unmarshal(raw, &member) != nil || member.Class != "DataFrame" && member.Class != "GeoDataFrame" || len(name) > 4 && name[:4] == "res_" {
			continue
		} else if n.frames[name], err = parseFrame(member.Object); err != nil && member.Class == "DataFrame" {
			return nil, fmt.Errorf("the table %q cannot be read: %w", name, err)
		}
	}
	return n, nil
}

func parseFrame(raw []byte) ([]element, error) {
	var frame struct {
		Columns, Index []any
		Data           [][]any
	}
	if err := unmarshal(raw, &frame); err != nil {
		return nil, err
	}
	if frame.Columns == nil || len(frame.Index) != len(frame.Data) {
		return nil, errors.New("it is not split into columns, index and data")
	}
	elements := make([]element, len(frame.Data))
	for i, row := range frame.Data {
		if len(row) != len(frame.Columns) {
			return nil, fmt.Errorf("its row %d has %d cells for %d columns", i+1, len(row), len(frame.Columns))
		}
		index, _ := frame.Index[i].(float64)
		elements[i] = element{int(math.Mod(index, 1e15)), map[string]any{}}
		for j, column := range frame.Columns {
			name, _ := column.(string)
			elements[i].values[name] = row[j]
		}
	}
	return elements, nil
}
