package codec

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"latchkey/event"
)

// Form is how a record wrote a value.
type Form uint8

// The forms of a value. An object's members follow it as values of their own.
const (
	Text Form = iota
	Number
	Bool
	Time
	Object
	List
	Null
)

// Value is one value of a record, before it is matched with a field. Only
// [Payload.Flatten] visits nulls.
type Value struct {
	Form Form
	Text string    // the text, the number's digits, or true or false
	Time time.Time // for the form Time
	// Logical is the name that Kafka Connect has given the value's type in an
	// Avro schema, such as io.debezium.time.Date. It has not been applied.
	Logical string
}

// Visitor receives a record's values in the order in which they were written.
type Visitor func(name string, v Value)

func (v Value) mismatch(want string) error {
	if v.Form == Text || v.Form == Number {
		return fmt.Errorf("must be %s, got %.40q", want, v.Text)
	}
	got := [...]string{Bool: "a boolean", Time: "a time", Object: "an object", List: "a list", Null: "null"}[v.Form]
	return fmt.Errorf("must be %s, got %s", want, got)
}

// text accepts numbers too, since ids and card digits are often sent as such.
func (v Value) text() (string, error) {
	switch v.Form {
	case Text:
		if !utf8.ValidString(v.Text) {
			return "", errors.New("must be UTF-8 text")
		}
		// Text that looks the same must be the same, as ids are matched and hashed.
		return strings.ReplaceAll(norm.NFC.String(v.Text), "\u00a0", " "), nil
	case Number:
		return strings.TrimSuffix(v.Text, ".0"), nil
	case Time:
		return v.Time.UTC().Format(time.RFC3339Nano), nil
	}
	return "", v.mismatch("text")
}

func (v Value) number() (float64, error) {
	if v.Form == Text || v.Form == Number {
		x, err := strconv.ParseFloat(v.Text, 64)
		if err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) && !strings.ContainsAny(v.Text, "xX_") {
			return x + 0, nil // adding zero turns -0 into 0
		}
	}
	return 0, v.mismatch("a number")
}

func (v Value) integer() (int64, error) {
	x, err := v.number()
	if err != nil || x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 {
		return 0, v.mismatch("a whole number")
	}
	return int64(x), nil
}

func (v Value) instant() (time.Time, error) {
	if v.Form == Time {
		return v.Time, nil
	}
	if v.Form == Text {
		if t, err := event.ParseTime(v.Text, time.UTC); err == nil {
			return t, nil
		}
	}
	if t, ok := v.Epoch(); ok {
		return t, nil
	}
	return time.Time{}, v.mismatch("an ISO 8601 time, like 2026-03-01T10:00:00Z")
}

// Epoch reads a Unix time, telling its unit by its size. Numbers that would
// fall before 1973 are more likely something else, such as 20260301.
func (v Value) Epoch() (time.Time, bool) {
	x, err := v.number()
	switch {
	case err != nil || x < 1e8 || x > 9e18:
		return time.Time{}, false
	case x < 1e11:
		x *= 1e6
	case x < 1e14:
		x *= 1e3
	case x >= 1e17:
		x /= 1e3
	}
	return time.UnixMicro(int64(math.Round(x))).UTC(), true
}

// date leaves text as it is written, for the event to check.
func (v Value) date() (string, error) {
	if v.Form == Text && strings.Contains(v.Text, "-") {
		return v.Text, nil
	}
	t, err := v.instant()
	if err != nil {
		return "", v.mismatch("an ISO 8601 date, like 2026-03-01")
	}
	return t.Format(time.RFC3339Nano), nil
}

func (v Value) attribute() (event.Attribute, error) {
	switch v.Form {
	case Number:
		x, err := v.number()
		return event.Attr(x), err
	case Bool:
		return event.Attr(v.Text == "true"), nil
	case Text, Time:
		s, err := v.text()
		return event.Attr(s), err
	}
	return event.Attribute{}, v.mismatch("a string, a number or a boolean")
}
