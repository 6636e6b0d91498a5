package report_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/report"
)

// fill sets most fields, whatever fields there are, to values that JSON spells in different ways.
func fill(rng *rand.Rand, v reflect.Value) {
	if rng.IntN(5) == 0 {
		return
	}
	texts := []string{"plain", "<a&b>", `q"\`, "\n\x00\x7f", "é\u2028", "\xff"}
	numbers := []float64{math.Copysign(0, -1), 1, -3, 1e9, 1e-6, 9e-7, 1e21, 1e20, rng.NormFloat64()}
	switch v.Kind() {
	case reflect.String:
		v.SetString(texts[rng.IntN(len(texts))])
	case reflect.Float64:
		v.SetFloat(numbers[rng.IntN(len(numbers))])
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), rng.IntN(3), 2))
		for i := range v.Len() {
			fill(rng, v.Index(i))
		}
	case reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		for range rng.IntN(4) {
			value := reflect.New(v.Type().Elem()).Elem()
			fill(rng, value)
			v.SetMapIndex(reflect.ValueOf(texts[rng.IntN(len(texts))]), value)
		}
	case reflect.Struct:
		if t, ok := v.Addr().Interface().(*time.Time); ok {
			*t = time.UnixMicro(rng.Int64N(4e15)).UTC()
			return
		}
		for i := range v.NumField() {
			fill(rng, v.Field(i))
		}
	default:
		v.SetInt(rng.Int64())
	}
}

func TestJSONIsWhatTheLibraryWrites(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		var d event.Decision
		fill(rng, reflect.ValueOf(&d).Elem())
		var got strings.Builder
		w := report.NewWriter(&got, report.JSON, report.Screen{})
		want, err := codec.JSON(&d)
		if err != nil || w.Write(&d) != nil || w.Flush() != nil || got.String() != string(want)+"\n" {
			t.Fatalf("%v\n got %s\nwant %s", err, &got, want)
		}
	}
	if report.NewWriter(new(strings.Builder), report.JSON, report.Screen{}).Write(&event.Decision{FraudProbability: math.NaN()}) == nil {
		t.Error("NaN was written as JSON")
	}
}
