package rules

import (
	"math"
	"slices"
	"strings"
	"time"
)

// builtins are those of expr's functions that may be used. The others take
// collections, which nothing here holds, or read the clock.
var builtins = strings.Fields("abs ceil floor round max min len lower upper trim hasPrefix hasSuffix date duration")

// takesText reports whether an attribute that is passed to the function is read as text.
func takesText(function string) bool {
	return slices.Contains(strings.Fields("len lower upper trim hasPrefix hasSuffix date duration missing"), function)
}

type function struct {
	name      string
	signature any
	call      func(args []any) any
}

// The functions that only rewriting can call, as no expression can spell their names.
const knownFunction, finiteFunction, remainderFunction = "#known", "#finite", "#remainder"

var functions = []function{
	{"missing", new(func(any) bool), func(args []any) any { return !allKnown(args) }},
	{knownFunction, new(func(...any) bool), func(args []any) any { return allKnown(args) }},
	{remainderFunction, new(func(any, any) float64), func(args []any) any { return math.Mod(toNumber(args[0]), toNumber(args[1])) }},
	{finiteFunction, new(func(any) float64), func(args []any) any { return toNumber(args[0]) }},
	// expr's own min and max pass over NaN.
	{"#min", new(func(...any) float64), func(args []any) any { return fold(args, math.Min) }},
	{"#max", new(func(...any) float64), func(args []any) any { return fold(args, math.Max) }},
	{"log", new(func(float64) float64), func(args []any) any { return finite(math.Log(toNumber(args[0]))) }},
	{"hour", new(func(time.Time) float64), func(args []any) any { return float64(toTime(args[0]).Hour()) }},
	{"weekday", new(func(time.Time) float64), func(args []any) any { return float64((toTime(args[0]).Weekday()+6)%7 + 1) }},
	{"hours", new(func(from, to time.Time) float64), func(args []any) any { return toTime(args[1]).Sub(toTime(args[0])).Hours() }},
}

func allKnown(values []any) bool {
	for _, value := range values {
		known := true
		switch v := value.(type) {
		case float64:
			known = !math.IsNaN(finite(v))
		case string:
			known = v != ""
		case time.Time:
			known = !v.IsZero()
		}
		if !known {
			return false
		}
	}
	return true
}

func fold(values []any, pick func(a, b float64) float64) float64 {
	picked := toNumber(values[0])
	for _, value := range values[1:] {
		picked = pick(picked, toNumber(value))
	}
	return picked
}

func toNumber(value any) float64 {
	switch v := value.(type) {
	case float64:
		return finite(v)
	case int:
		return float64(v)
	case bool:
		if v {
			return 1
		}
		return 0
	}
	return math.NaN()
}

func toTime(value any) time.Time {
	t, _ := value.(time.Time)
	return t
}
