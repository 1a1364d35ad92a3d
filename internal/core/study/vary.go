package study

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"gridwright/internal/core/table"
)

// Variation is one thing to vary, and the values to give it.
type Variation struct {
	// Key is a setting, or table.column, which @name narrows to the rows of that name or type.
	Key string
	// Values are written as in a cell or, to multiply what is there, as 150% or x1.5.
	Values []string
}

// MostValues is how many values a variation may have.
const MostValues = 50

// ParseVariation reads key=a,b,c.
func ParseVariation(text string) (Variation, error) {
	at := strings.LastIndex(text, "=")
	if at <= 0 || strings.TrimSpace(text[at+1:]) == "" {
		return Variation{}, fmt.Errorf("%q names no values. Write it as key=a,b,c, such as voll_per_kwh=5,10,20", text)
	}
	v := Variation{Key: strings.TrimSpace(text[:at])}
	for value := range strings.SplitSeq(text[at+1:], ",") {
		v.Values = append(v.Values, strings.TrimSpace(value))
	}
	if len(v.Values) > MostValues {
		return Variation{}, fmt.Errorf("%d values are too many. Give at most %d", len(v.Values), MostValues)
	}
	return v, nil
}

// Multiplier reads 150% or x1.5.
func Multiplier(value string) (factor float64, ok bool) {
	if digits, isPercent := strings.CutSuffix(value, "%"); isPercent {
		percent, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
		return percent / 100, err == nil
	}
	digits, isFactor := strings.CutPrefix(value, "x")
	factor, err := strconv.ParseFloat(digits, 64)
	return factor, isFactor && err == nil
}

// With returns the case with one value of a variation's key.
func (c *Case) With(key, value string) (*Case, error) {
	files, overrides := maps.Clone(c.Files), []Override{}
	var err error
	if strings.Contains(key, ".") {
		err = varyColumn(files, key, value)
	} else if value, err = variedSetting(files, key, value); err == nil {
		overrides = append(overrides, Override{key, value})
	}
	if err != nil {
		return nil, err
	}
	varied, problems := Read(files, overrides...)
	if varied == nil {
		problems = slices.DeleteFunc(problems, func(p table.Problem) bool { return p.Warning })
		return nil, errors.New(strings.TrimSuffix(strings.TrimSpace(problems.String()), "."))
	}
	return varied, nil
}

func variedSetting(files table.Files, key, value string) (string, error) {
	i := SettingsSheet.index(table.Key(key))
	factor, multiplies := Multiplier(value)
	if i < 0 || !multiplies {
		return value, nil // Read says what is wrong
	}
	field, was := SettingsSheet.Fields[i], WrittenSettings(files)[table.Key(key)]
	if strings.HasSuffix(value, "%") && field.Range.Max <= 1 {
		return "", fmt.Errorf("%s is a share, so %s could be a value or a multiplier. Write %s for the one, or x%[3]s for the other", key, value, table.Number(factor))
	}
	if was == "" {
		was = field.Default
	}
	scaled, ok := multiplied(was, factor)
	if !ok || was == "" {
		return "", fmt.Errorf("%s has no number for %s to multiply. Give its values themselves", key, value)
	}
	return scaled, nil
}

// multiplied multiplies each number of a cell.
func multiplied(cell string, factor float64) (string, bool) {
	const digits = 12 // so that 110% of 100 is 110
	parts := strings.Fields(cell)
	for i, part := range parts {
		v, err := strconv.ParseFloat(part, 64)
		if err != nil {
			return "", false
		}
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v*factor, 'g', digits, 64), 64)
		parts[i] = table.Number(v)
	}
	return strings.Join(parts, " "), true
}

func varyColumn(files table.Files, key, value string) error {
	names := strings.Split(key, "@")
	name, column, _ := strings.Cut(strings.Replace(names[0], ".csv.", ".", 1), ".")
	file := strings.ToLower(name) + ".csv"
	t := Edit(files, file)
	if t == nil || files[file] == nil {
		return fmt.Errorf("the case has no table %s. %s", file, suggestion(file, files.Names(), "Write the key as table.column, such as storage.cost_per_kwh"))
	}
	field, known := t.Field(column)
	if !known && t.Column(column) < 0 {
		return fmt.Errorf("%s has no column %q. %s", file, column, suggestion(column, slices.Concat(t.Sheet.names(), t.Columns), "See docs/format.md"))
	}
	rows, err := t.rowsNamed(names[1:])
	if err != nil {
		return err
	}
	factor, multiplies := Multiplier(value)
	if known && multiplies && strings.HasSuffix(value, "%") && field.Range.Max <= 1 {
		return fmt.Errorf("%s is a share, so %s could be a value or a multiplier. Write %s for the one, or x%[3]s for the other", column, value, table.Number(factor))
	}
	filled := false
	for _, row := range rows {
		cell, ok := value, true
		if multiplies {
			if cell, ok = multiplied(t.Get(row, column), factor); !ok {
				return fmt.Errorf("%s of %s holds %q, which %s cannot multiply. Give its values themselves", column, file, t.Get(row, column), value)
			}
		}
		t.Set(row, column, cell)
		filled = filled || cell != ""
	}
	if multiplies && !filled {
		return fmt.Errorf("%s of %s has no number for %s to multiply. Give its values themselves", column, file, value)
	}
	files[file] = t.Bytes()
	return nil
}

func suggestion(name string, known []string, otherwise string) string {
	return strings.TrimSuffix(table.Suggest(name, known, otherwise), ".")
}

// rowsNamed returns the rows that have one of these names or types, or with none, all.
func (e *Editor) rowsNamed(names []string) (rows []int, err error) {
	nameOf := e.Name
	if e.Sheet == &profileSheet {
		nameOf = func(row int) string { return e.Get(row, "day") }
	}
	var all []string
	matched := map[string]bool{}
	for row := range e.Rows {
		all = append(all, nameOf(row))
		wanted := len(names) == 0
		for _, name := range names {
			if name == nameOf(row) || name != "" && strings.EqualFold(name, e.Get(row, "type")) {
				wanted, matched[name] = true, true
			}
		}
		if wanted {
			rows = append(rows, row)
		}
	}
	for _, name := range names {
		if !matched[name] {
			return nil, fmt.Errorf("no row of %s has the name or type %q. %s", e.File, name, suggestion(name, all, "Correct what follows the @"))
		}
	}
	return rows, nil
}
