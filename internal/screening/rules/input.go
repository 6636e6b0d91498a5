package rules

import (
	"math"
	"strconv"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

// valueType is what an input or an expression holds.
type valueType uint8

const (
	numberType valueType = iota
	textType
	timeType
	flagType
)

func (t valueType) String() string {
	return [...]string{"a number", "text", "a time", "true or false"}[t]
}

// input is a name, and how to read it. Of its functions, only the one for what
// it holds is set. A missing value is NaN, "", the zero time, or false.
type input struct {
	name   string
	holds  valueType
	number func(*Facts) float64
	text   func(*Facts) string
	time   func(*Facts) time.Time
	flag   func(*Facts) bool

	ofEvent    bool
	identifier string // its sort, as in Series.By
	setting    string // the part of the locale that it depends on
	// spell returns a text as the field would hold it, or says why it never could. It may be nil.
	spell func(string) (string, error)
}

func (in *input) read(f *Facts) any {
	switch in.holds {
	case numberType:
		return in.number(f)
	case textType:
		return in.text(f)
	case timeType:
		return in.time(f)
	}
	return in.flag(f)
}

// or returns an input that falls back on another of the same type.
func (in input) or(other input) input {
	switch in.holds {
	case numberType:
		in.number = either(in.number, other.number, func(x float64) bool { return !math.IsNaN(x) })
	case textType:
		in.text = either(in.text, other.text, func(s string) bool { return s != "" })
	case flagType:
		in.flag = either(in.flag, other.flag, func(on bool) bool { return on })
	}
	return in
}

func either[T any](first, second func(*Facts) T, present func(T) bool) func(*Facts) T {
	return func(f *Facts) T {
		if value := first(f); present(value) {
			return value
		}
		return second(f)
	}
}

func (in input) asText() input {
	switch number, at := in.number, in.time; in.holds {
	case numberType:
		in.text = func(f *Facts) string { return numberText(number(f)) }
	case timeType:
		in.text = func(f *Facts) string {
			if t := at(f); !t.IsZero() {
				return t.Format(time.DateTime)
			}
			return ""
		}
	}
	in.holds, in.number, in.time = textType, nil, nil
	return in
}

func numberText(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// eventOf returns nil if the facts have no event of that kind.
func (f *Facts) eventOf(kind codec.Kind) event.Event {
	switch {
	case kind == codec.Payment && f.Payment != nil:
		return f.Payment
	case kind == codec.Reservation && f.Reservation != nil:
		return f.Reservation
	}
	return nil
}

// from makes a function of an event into one of facts, which may lack the event.
func from[T any](kind codec.Kind, missing T, read func(event.Event, *Facts) T) func(*Facts) T {
	return func(f *Facts) T {
		if e := f.eventOf(kind); e != nil {
			return read(e, f)
		}
		return missing
	}
}

func attributeInput(kind codec.Kind, name string, want valueType) input {
	column := codec.SnakeCase(name) // as a file's column of that name is called
	value := from(kind, event.Attribute{}, func(e event.Event, _ *Facts) event.Attribute {
		attributes := codec.AttributesOf(e)
		if a, ok := attributes[name]; ok {
			return a
		}
		return attributes[column]
	})
	switch want {
	case textType:
		return input{holds: textType, text: func(f *Facts) string { return attributeText(value(f)) }}
	case flagType:
		return input{holds: flagType, flag: func(f *Facts) bool { return attributeNumber(value(f)) == 1 }}
	}
	return input{holds: numberType, number: func(f *Facts) float64 { return attributeNumber(value(f)) }}
}

// attributeText makes 3156 and "3156" the same, as a CSV file cannot tell them apart.
func attributeText(a event.Attribute) string {
	switch v := a.Value().(type) {
	case string:
		return v
	case float64:
		return numberText(v)
	case bool:
		return strconv.FormatBool(v)
	}
	return ""
}

func attributeNumber(a event.Attribute) float64 {
	if x, ok := a.Value().(float64); ok {
		return finite(x)
	}
	switch text := strings.ToLower(strings.TrimSpace(attributeText(a))); text {
	case "true":
		return 1
	case "false":
		return 0
	default:
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			return finite(x)
		}
	}
	return math.NaN()
}
