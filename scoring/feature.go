// Package scoring defines what the models see: the features of a reservation,
// each with its range, default, meaning and reason text, and the risk tiers.
// Each model is a sub-package.
package scoring

import (
	"iter"
	"math"
	"slices"

	"latchkey/event"
)

// Feature names one input of the rental-fraud model.
//
// The numbers are part of the format of stored decisions, so a new feature
// goes at the end.
type Feature int

// Features yields every feature, in order.
func Features() iter.Seq[Feature] {
	return func(yield func(Feature) bool) {
		for f := range featureCount {
			if !yield(f) {
				return
			}
		}
	}
}

// Named returns the feature with the given name.
func Named(name string) (Feature, bool) {
	f, ok := byName[name]
	return f, ok
}

var byName = func() map[string]Feature {
	names := make(map[string]Feature, featureCount)
	for f := range Features() {
		names[f.String()] = f
	}
	return names
}()

// String returns the name that decisions, requests and model files use.
func (f Feature) String() string { return table[f].name }

// Range returns the least and the greatest value that a model is given. The
// greatest may be +Inf.
func (f Feature) Range() (least, most float64) { return table[f].span.least, table[f].span.most }

// Default returns the value of a feature that nothing has set.
func (f Feature) Default() float64 { return table[f].initial }

// Clamp returns the value within the feature's range that is nearest to x.
func (f Feature) Clamp(x float64) float64 {
	return min(max(x, table[f].span.least), table[f].span.most)
}

// IsAmount reports whether the feature is money, in the base currency.
func (f Feature) IsAmount() bool { return table[f].span.money }

// Direction returns +1 if a higher value may only raise the risk, -1 if it may
// only lower it, and 0 if it may do either.
func (f Feature) Direction() int { return table[f].direction }

// NeedsBooking reports whether the feature says nothing until there is a
// booking. A model then gets its default, and a rule finds it missing.
func (f Feature) NeedsBooking() bool {
	return f <= NameWordCount || f == PricePerNight || f == WatchlistMatches || EmailInvalid <= f && f <= IPCountryMismatch
}

// Meaning says how the feature is computed from events.
func (f Feature) Meaning() string { return table[f].meaning }

// Reason says, in a host's words, that the feature has the value x. currency
// is the code of the base currency.
func (f Feature) Reason(x float64, currency string) string { return table[f].reason(x, currency) }

// Vector holds a value for every feature.
type Vector [featureCount]float64

// Defaults returns the vector of a reservation about which nothing is known.
func Defaults() Vector { return defaults }

var defaults = func() (v Vector) {
	for f := range Features() {
		v[f] = f.Default()
	}
	return v
}()

// Map returns the features that differ from their defaults, by name.
func (v *Vector) Map() map[string]float64 {
	named := make(map[string]float64, 24)
	for f := range featureCount {
		if v[f] != defaults[f] {
			named[f.String()] = v[f]
		}
	}
	return named
}

// VectorOf is the inverse of [Vector.Map]. It ignores unknown names.
func VectorOf(named map[string]float64) Vector {
	v := defaults
	for name, x := range named {
		if f, ok := Named(name); ok {
			v[f] = x
		}
	}
	return v
}

// Input returns what a model is given for a feature of a decision: a built-in
// one within its range, and one of the config's as it is, or NaN if it is missing.
func Input(d *event.Decision, name string) float64 {
	x, stated := d.Features[name]
	switch f, builtIn := Named(name); {
	case builtIn && stated:
		return f.Clamp(x)
	case builtIn:
		return f.Default()
	case !stated && slices.Contains(d.Missing, name):
		return math.NaN()
	}
	return x
}

type definition struct {
	name      string
	span      span
	initial   float64
	direction int
	meaning   string
	reason    phrase
}

type span struct {
	least, most float64
	money       bool
}

var (
	unit   = span{most: 1}
	count  = span{most: math.Inf(1)}
	amount = span{most: math.Inf(1), money: true}
)

func between(least, most float64) span { return span{least: least, most: most} }

func upTo(most float64) span { return between(0, most) }

const (
	lowers = -1
	either = 0
	raises = +1
)
