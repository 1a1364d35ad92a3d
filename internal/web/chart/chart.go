// Package chart describes plots, and turns them into options for ECharts.
package chart

import (
	"encoding/json"
	"math"
)

// Colours that stay apart for colour-blind readers (Okabe and Ito), and a grey.
const (
	Blue       = "#0072b2"
	Orange     = "#e69f00"
	Green      = "#009e73"
	Vermillion = "#d55e00"
	Sky        = "#56b4e9"
	Purple     = "#cc79a7"
	Yellow     = "#f0d442"
	Grey       = "#8a96a3"
	Ink        = "#1c2733"
)

// Money stands in a Unit for the currency, which the user chooses.
const Money = "money"

// Colour returns the i-th colour for series that have no meaning of their own.
func Colour(i int) string {
	colours := []string{Blue, Orange, Green, Vermillion, Purple, Sky, Grey, Yellow}
	return colours[i%len(colours)]
}

// Style is how a series is drawn.
type Style int

// The styles.
const (
	Line Style = iota
	Steps
	Limit // dashed
	Thin
	Strand // one of many thin lines, which the legend leaves out
	Dots
	Bars
	StackedBars
	Waterfall // each bar starts where the last ended, and the final one is their total
)

// Series is one named row of values. NaN is a gap.
type Series struct {
	Name   string
	Style  Style
	Colour string
	Values []float64
	Labels []string // of a Waterfall's bars
}

// Chart is a plot over named categories, and the table behind it.
type Chart struct {
	ID, Title, Note string
	Unit, Axis      string // of the values, and the name of the categories
	Categories      []string
	Series          []Series
	Decimals        int
	FitRange        bool // the axis need not reach 0
	Sideways        bool
	Wide            bool

	scale *scale // nil to leave the axis to ECharts
}

// Add appends a series, unless all its values are 0.
func (c *Chart) Add(s Series) {
	for _, v := range s.Values {
		if c.Round(v) != 0 {
			c.Series = append(c.Series, s)
			return
		}
	}
}

// Round cuts a value to the chart's decimals.
func (c *Chart) Round(v float64) float64 {
	scale := math.Pow10(c.Decimals)
	return math.Round(v*scale) / scale
}

type object = map[string]any

// Options returns the chart as JSON for ECharts. Tooltips are drawn as plain text, so users' names are never markup.
func (c *Chart) Options() string {
	const muted, faint, paper = "#55626f", "#e6eaee", "#fffffe" // in the dark, the style sheet swaps these, Ink and Blue
	categories := object{"type": "category", "data": c.Categories, "name": c.Axis, "nameLocation": "middle", "nameGap": 28,
		"axisLine": object{"lineStyle": object{"color": muted}, "onZero": false}, "axisTick": object{"show": false}, "axisLabel": object{"color": muted}}
	values := object{"type": "value", "name": c.Unit, "scale": c.FitRange, "splitLine": object{"lineStyle": object{"color": faint}},
		"axisLabel": object{"hideOverlap": true, "color": muted}, "nameTextStyle": object{"align": "right"}}
	if c.scale != nil {
		values["min"], values["max"], values["interval"] = c.scale.least, c.scale.most, c.scale.step
	}
	series, listed := []object{}, []string{}
	for _, s := range c.Series {
		if s.Style == Waterfall {
			series = append(series, c.waterfallOptions(s)...)
			values["boundaryGap"] = []string{"0%", "6%"}
		} else if series = append(series, c.seriesOptions(s)); s.Style != Strand {
			listed = append(listed, s.Name)
		}
	}
	options := object{
		"animation": false,
		"textStyle": object{"fontFamily": "sans-serif", "color": muted},
		"grid":      object{"left": 8, "right": 20, "top": 36, "bottom": 72},
		"legend": object{"type": "scroll", "data": listed, "bottom": 0, "itemWidth": 16, "itemHeight": 9,
			"textStyle": object{"color": Ink}, "pageTextStyle": object{"color": muted}, "pageIconColor": muted, "pageIconInactiveColor": faint},
		"tooltip": object{"trigger": "axis", "renderMode": "richText", "confine": true, "backgroundColor": paper, "textStyle": object{"color": Ink}},
		"xAxis":   categories, "yAxis": values, "series": series,
	}
	if c.Sideways {
		categories["inverse"], categories["name"] = true, ""
		values["nameLocation"], values["nameGap"], values["nameTextStyle"] = "middle", 26, nil
		options["xAxis"], options["yAxis"] = values, categories
	}
	if len(listed) == 0 {
		options["grid"] = object{"left": 8, "right": 56, "top": 12, "bottom": 46}
		delete(options, "tooltip") // each bar has its figure beside it
	}
	text, _ := json.Marshal(options) // it holds only text and finite numbers
	return string(text)
}

func (c *Chart) seriesOptions(s Series) object {
	data := make([]any, len(s.Values))
	for i, v := range s.Values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			data[i] = c.Round(v)
		}
	}
	o := object{"name": s.Name, "data": data, "color": s.Colour, "type": "line", "symbol": "circle", "symbolSize": 5, "showSymbol": len(data) <= 12}
	switch s.Style {
	case Steps:
		o["step"], o["symbol"] = "middle", "none"
	case Limit:
		o["step"], o["symbol"], o["lineStyle"] = "middle", "none", object{"type": "dashed", "width": 1.5}
	case Thin:
		o["showSymbol"], o["lineStyle"] = false, object{"width": 1.2}
	case Strand:
		o["showSymbol"], o["lineStyle"] = false, object{"width": 1.2, "opacity": 0.75}
	case Dots:
		o["showSymbol"], o["showAllSymbol"], o["symbolSize"], o["lineStyle"] = true, true, 7, object{"width": 0}
	case Bars:
		o["type"], o["barMaxWidth"] = "bar", 28
	case StackedBars:
		o["type"], o["stack"], o["barCategoryGap"] = "bar", "all", "8%"
		o["barMaxWidth"] = 64
	}
	return o
}
