package chart

// waterfallOptions floats each bar on an unseen one, which reaches to the bar's lower end.
func (c *Chart) waterfallOptions(s Series) []object {
	var bases, bars []any
	sum := 0.0
	for i, v := range s.Values {
		colour := Green
		if i == len(s.Values)-1 {
			sum, colour = 0, Blue
		} else if v < 0 {
			colour = Vermillion
		}
		bases = append(bases, min(sum, sum+v))
		bars = append(bars, object{"value": max(v, -v), "itemStyle": object{"color": colour}, "label": object{"formatter": s.Labels[i]}})
		sum += v
	}
	stacked := func(data []any, key string, more object) object {
		return object{"type": "bar", "stack": "fall", "stackStrategy": "all", "barMaxWidth": 24, "silent": true, "data": data, key: more}
	}
	return []object{stacked(bases, "itemStyle", object{"color": "transparent"}), stacked(bars, "label", object{"show": true, "position": "right", "color": Ink})}
}
