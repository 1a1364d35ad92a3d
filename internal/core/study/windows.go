package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Windows lists spans of the day, each from one hour up to another, perhaps across midnight. With none, any time will do.
type Windows [][2]float64

// Hold reports whether an hour lies within a window.
func (w Windows) Hold(hour float64) bool {
	const rounding = 1e-9
	hour += rounding
	return w == nil || slices.ContainsFunc(w, func(span [2]float64) bool {
		if span[0] < span[1] {
			return span[0] <= hour && hour < span[1]
		}
		return span[0] <= hour || hour < span[1]
	})
}

func windowsFrom(rec record, column string) (windows Windows) {
	tidy := strings.NewReplacer("–", "-", " - ", "-", " – ", "-", ";", " ", ", ", " ")
	for span := range strings.FieldsSeq(tidy.Replace(rec.text(column))) {
		window, read := spanFrom(span)
		if !read {
			rec.fail(column, fmt.Sprintf("%q is not a span of hours.", span), "Write it as 22-6 or 17:30-21, with spaces between several. If a spreadsheet made a date of it, format the column as text.")
			return nil
		}
		windows = append(windows, window)
	}
	return windows
}

// spanFrom reads 22-6.
func spanFrom(text string) ([2]float64, bool) {
	start, end, _ := strings.Cut(text, "-")
	from, fromRead := hourFrom(start)
	to, toRead := hourFrom(end)
	return [2]float64{from, to}, fromRead && toRead && from != to && from-to != 24
}

// hourFrom reads 7, 7.5 or 7:30.
func hourFrom(text string) (float64, bool) {
	hours, minutes, hasMinutes := strings.Cut(text, ":")
	hour, err := strconv.ParseFloat(hours, 64)
	if hasMinutes {
		m, wrong := strconv.Atoi(minutes)
		if hour += float64(m) / 60; wrong != nil || m < 0 || m >= 60 {
			return 0, false
		}
	}
	return hour, err == nil && hour >= 0 && hour <= 24
}
