// Package parts holds the components that every view is built of: tiles, tables and plots.
// A table or a plot brings its own downloads, and a tile explains the term in its label.
package parts

import (
	"context"
	"math"
	"strings"
	"unicode"

	"gridwright/internal/core/report"
	"gridwright/internal/core/study"
	"gridwright/internal/core/table"
	"gridwright/internal/web/chart"
)

type currencyKey struct{}

// WithCurrency has the components write money in this currency. It is a label: nothing is converted.
func WithCurrency(ctx context.Context, currency string) context.Context {
	return context.WithValue(ctx, currencyKey{}, currency)
}

// Currency is the user's symbol or code, or "".
func Currency(ctx context.Context) string {
	currency, _ := ctx.Value(currencyKey{}).(string)
	return currency
}

// Money writes an amount: €1,200, or CHF 1,200.
func Money(ctx context.Context, v float64) string {
	currency := Currency(ctx)
	if letters := []rune(currency); len(letters) > 0 && unicode.IsLetter(letters[len(letters)-1]) {
		currency += "\u00a0"
	}
	if figure, negative := strings.CutPrefix(study.Figure(v), "-"); negative {
		return "−" + currency + figure
	}
	return currency + study.Figure(v)
}

// MoneyOf writes an amount that may not exist.
func MoneyOf(ctx context.Context, v *float64) string {
	if v == nil {
		return report.NoFigure
	}
	return Money(ctx, *v)
}

// InCurrency adds the currency to a heading.
func InCurrency(ctx context.Context, heading string) string {
	if currency := Currency(ctx); currency != "" {
		return heading + ", " + currency
	}
	return heading
}

// priced returns the chart with the currency in its unit, where that is money.
func priced(ctx context.Context, c *chart.Chart) *chart.Chart {
	shown := *c
	if currency := Currency(ctx); currency != "" {
		shown.Unit = strings.Replace(c.Unit, chart.Money, currency, 1)
	}
	return &shown
}

func chartCell(c *chart.Chart, v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return report.NoFigure
	}
	if math.Abs(v) >= 1000 {
		return study.Figure(v)
	}
	return table.Rounded(v, c.Decimals)
}

// Option is one entry of a list to choose from.
type Option struct {
	Value, Label string
	Chosen       bool
}
