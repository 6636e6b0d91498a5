package openapi_test

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"latchkey/internal/format/codec"
	"latchkey/internal/web/openapi"
	"latchkey/scoring"
	"latchkey/scoring/booking"
)

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func load(t *testing.T, text []byte) *openapi3.T {
	return must(openapi3.NewLoader().LoadFromData(text))(t)
}

func schemas(t *testing.T) openapi3.Schemas {
	return load(t, must(openapi.Build())(t).JSON).Components.Schemas
}

func TestYAMLSaysWhatJSONSays(t *testing.T) {
	doc := must(openapi.Build())(t)
	if !reflect.DeepEqual(must(json.Marshal(load(t, doc.YAML)))(t), must(json.Marshal(load(t, doc.JSON)))(t)) {
		t.Error("the two encodings differ")
	}
}

func TestEveryFeatureHasItsRangeDefaultAndMeaning(t *testing.T) {
	properties := schemas(t)["FeaturesInput"].Value.Properties
	for f := range scoring.Features() {
		p := properties[f.String()].Value
		least, most := f.Range()
		if *p.Min != least || (p.Max == nil) != math.IsInf(most, 1) || p.Max != nil && *p.Max != most || p.Default != f.Default() || p.Description != f.Meaning() {
			t.Errorf("%s is documented as %+v", f, p)
		}
	}
}

func TestEventFieldListsExactlyTheWordsThatItAccepts(t *testing.T) {
	all := schemas(t)
	for kind, name := range map[codec.Kind]string{codec.Reservation: "ReservationInput", codec.Payment: "PaymentInput"} {
		s := all[name].Value
		example := must(json.Marshal(s.Example))(t)
		for field, p := range s.Properties {
			var words []string
			for _, word := range p.Value.Enum {
				if word != nil {
					words = append(words, fmt.Sprint(word))
				}
			}
			_, err := codec.ParseJSON(kind, example, map[string]string{"reservation_id": "R", field: "?"})
			_, accepted, _ := strings.Cut(strings.TrimSuffix(fmt.Sprint(err), `, got "?"`), "must be one of ")
			if documented := strings.Join(words, ", "); documented != accepted {
				t.Errorf("%s.%s lists %q, but accepts %q", name, field, documented, accepted)
			}
		}
	}
}

func TestBookingHasEveryInputOfTheRules(t *testing.T) {
	var paths []string
	for name, p := range schemas(t)["BookingInput"].Value.Properties {
		for inner := range p.Value.Properties {
			paths = append(paths, name+"."+inner)
		}
	}
	slices.Sort(paths)
	if want := slices.Sorted(slices.Values(booking.Inputs())); !slices.Equal(paths, want) {
		t.Errorf("documented %v\nwant %v", paths, want)
	}
}

func BenchmarkBuild(b *testing.B) {
	for b.Loop() {
		if _, err := openapi.Build(); err != nil {
			b.Fatal(err)
		}
	}
}
