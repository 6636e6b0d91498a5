package mapping

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

// signature is what a function takes and gives. It needs the first least of its arguments.
type signature struct {
	gives valueType
	least int
	takes []valueType
}

func gives(result valueType, least int, takes ...valueType) signature {
	return signature{result, least, takes}
}

// signatures lists what an expression may call. Those without an entry in functions are expr's own.
var signatures = map[string]signature{
	"abs": gives(numberType, 1, numberType), "ceil": gives(numberType, 1, numberType), "floor": gives(numberType, 1, numberType),
	"round": gives(numberType, 1, numberType), "int": gives(numberType, 1, numberType), "float": gives(numberType, 1, numberType),
	"log": gives(numberType, 1, numberType), "len": gives(numberType, 1, anyType), "row": gives(numberType, 0),
	"max": gives(numberType, 2, numberType, numberType, numberType, numberType),
	"min": gives(numberType, 2, numberType, numberType, numberType, numberType),

	"string": gives(textType, 1, anyType), "lower": gives(textType, 1, textType), "upper": gives(textType, 1, textType),
	"trim": gives(textType, 1, textType, textType), "replace": gives(textType, 3, textType, textType, textType),
	"trimPrefix": gives(textType, 2, textType, textType), "trimSuffix": gives(textType, 2, textType, textType),
	"split": gives(listType, 2, textType, textType), "join": gives(textType, 2, listType, textType),
	"first": gives(textType, 1, listType), "last": gives(textType, 1, listType), "indexOf": gives(numberType, 2, textType, textType),
	"hasPrefix": gives(flagType, 2, textType, textType), "hasSuffix": gives(flagType, 2, textType, textType),
	"missing": gives(flagType, 1, anyType), "digest": gives(textType, 0),

	"date": gives(timeType, 1, timeType, textType, textType), "days": gives(durationType, 1, numberType),
	"duration": gives(durationType, 1, textType), "hours": gives(numberType, 2, timeType, timeType),
	"hour": gives(numberType, 1, timeType), "weekday": gives(numberType, 1, timeType),
}

// errMissing ends an evaluation whose result has no value.
var errMissing = errors.New("a value is missing")

// function is given the evaluation, and then the arguments that the expression wrote.
type function func(e *evaluation, args []any) (any, error)

func (f function) call(args ...any) (any, error) { return f(args[0].(*evaluation), args[1:]) }

func numeric(f func(a, b float64) float64) function {
	return func(_ *evaluation, args []any) (any, error) {
		result := toNumber(args[0])
		for _, next := range args[min(1, len(args)-1):] {
			result = f(result, toNumber(next))
		}
		return result, nil
	}
}

// ofTimes gives NaN if a time is missing.
func ofTimes(f func(first, last time.Time) float64) function {
	return func(_ *evaluation, args []any) (any, error) {
		first, _ := args[0].(time.Time)
		last, _ := args[len(args)-1].(time.Time)
		if isMissing(first) || isMissing(last) {
			return math.NaN(), nil
		}
		return f(first, last), nil
	}
}

// functions replace those of expr that know no missing values, and add the rest.
var functions = map[string]function{
	"column":  func(e *evaluation, args []any) (any, error) { return e.read(args[0].(int)) },
	"missing": func(_ *evaluation, args []any) (any, error) { return isMissing(args[0]), nil },
	"orNil": func(_ *evaluation, args []any) (any, error) {
		if isMissing(args[0]) {
			return nil, nil
		}
		return args[0], nil
	},
	"differs": func(_ *evaluation, args []any) (any, error) {
		return !isMissing(args[0]) && !isMissing(args[1]) && toNumber(args[0]) != toNumber(args[1]), nil
	},
	"row": func(e *evaluation, _ []any) (any, error) {
		if e.number == 0 {
			return nil, errors.New("row() has a value only in a file")
		}
		return e.number, nil
	},
	"item": item, "digest": digest,

	"remainder": numeric(math.Mod), "min": numeric(math.Min), "max": numeric(math.Max),
	"int": numeric(func(x, _ float64) float64 { return math.Trunc(x) }),
	"log": numeric(func(x, _ float64) float64 { return math.Log(x) }),
	"float": func(e *evaluation, args []any) (any, error) {
		if text, ok := args[0].(string); ok {
			return e.convert(cell.Cell{Text: cell.Trim(text)}, numberType, &codec.Field{Name: "the text"})
		}
		return toNumber(args[0]), nil
	},
	"string": func(e *evaluation, args []any) (any, error) {
		if text, ok := args[0].(string); ok {
			return text, nil
		}
		c, err := e.cellOf(args[0])
		return c.Text, err
	},

	"date":    date,
	"hours":   ofTimes(func(from, to time.Time) float64 { return to.Sub(from).Hours() }),
	"hour":    ofTimes(func(t, _ time.Time) float64 { return float64(t.Hour()) }),
	"weekday": ofTimes(func(t, _ time.Time) float64 { return float64((t.Weekday()+6)%7 + 1) }),
	"days": func(_ *evaluation, args []any) (any, error) {
		switch n := toNumber(args[0]); {
		case math.IsNaN(n):
			return nil, errMissing
		case math.Abs(n) > 100_000:
			return nil, fmt.Errorf("days takes at most 100000, got %v", n)
		default:
			return time.Duration(n * float64(24*time.Hour)), nil
		}
	},
}

// digest hashes the row's values, for an id that no different row of another file has.
func digest(e *evaluation, _ []any) (any, error) {
	var content []byte
	for _, c := range e.cells {
		if c.Text != "" {
			content = append(append(content, c.Text...), 0)
		}
	}
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:6]), nil
}

// item counts a negative place from the end. Past either end, the value is missing.
func item(_ *evaluation, args []any) (any, error) {
	list, _ := args[0].([]string)
	place := toNumber(args[1])
	if place < 0 {
		place += float64(len(list))
	}
	if !(place >= 0 && place < float64(len(list))) {
		return "", nil
	}
	return list[int(place)], nil
}

// date reads text as any date of the file is read, or else by a layout and perhaps a zone.
func date(e *evaluation, args []any) (any, error) {
	text, isText := args[0].(string)
	if text = cell.Trim(text); !isText {
		return args[0], nil
	} else if len(args) == 1 || text == "" {
		return e.convert(cell.Cell{Text: text}, timeType, &codec.Field{Name: "the text"})
	}
	layout, zone := fmt.Sprint(args[1]), e.reader.Location()
	if len(args) == 3 {
		var err error
		if zone, err = time.LoadLocation(fmt.Sprint(args[2])); err != nil {
			return nil, fmt.Errorf("%.40q is not an IANA time zone", args[2])
		}
	}
	t, err := time.ParseInLocation(goLayout(layout), text, zone)
	if err != nil {
		return nil, fmt.Errorf("%.40q does not fit the layout %.40q", text, layout)
	}
	return t, nil
}

var (
	percentLayout = strings.NewReplacer("%Y", "2006", "%y", "06", "%m", "01", "%d", "02", "%B", "January", "%b", "Jan",
		"%H", "15", "%I", "03", "%M", "04", "%S", "05", "%p", "PM", "%z", "-0700")
	letterLayout = strings.NewReplacer("YYYY", "2006", "yyyy", "2006", "YY", "06", "yy", "06", "MMMM", "January", "MMM", "Jan", "MM", "01", "M", "1",
		"DD", "02", "dd", "02", "D", "2", "d", "2", "HH", "15", "H", "15", "hh", "03", "h", "3", "mm", "04", "ss", "05", "A", "PM", "a", "PM")
)

// goLayout takes a layout as Go, strftime or a spreadsheet writes it.
func goLayout(layout string) string {
	switch {
	case strings.Contains(layout, "%"):
		return percentLayout.Replace(layout)
	case strings.Contains(strings.ToLower(layout), "yy"):
		return letterLayout.Replace(layout)
	}
	return layout
}

// isMissing also knows a missing time that has since been moved by some days.
func isMissing(value any) bool {
	switch v := value.(type) {
	case float64:
		return math.IsNaN(v) || math.IsInf(v, 0)
	case string:
		return v == ""
	case time.Time:
		return v.Year() < 1000
	}
	return value == nil
}

func toNumber(value any) float64 {
	switch v := value.(type) {
	case float64:
		return v
	case int:
		return float64(v)
	}
	return math.NaN()
}
