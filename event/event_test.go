package event_test

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"time"

	"latchkey/event"
)

// Each struct's fields stand in its schema under the same name, in the same
// order, with a doc, and are optional in both or in neither.
func TestSchemasDescribeTheStructs(t *testing.T) {
	for schema, value := range map[string]any{
		event.ReservationSchema(): event.Reservation{},
		event.PaymentSchema():     event.Payment{},
		event.DecisionSchema():    event.Decision{},
	} {
		compare(t, json.RawMessage(schema), reflect.TypeOf(value))
	}
}

func compare(t *testing.T, schema json.RawMessage, goType reflect.Type) {
	t.Helper()
	var union []json.RawMessage
	if json.Unmarshal(schema, &union) == nil {
		schema = union[1]
	}
	var record struct {
		Items, Values json.RawMessage
		Fields        []struct {
			Name, Doc     string
			Type, Default json.RawMessage
		}
	}
	switch {
	case goType.Kind() == reflect.String || goType == reflect.TypeFor[time.Time]() || goType == reflect.TypeFor[event.Attribute]() || json.Unmarshal(schema, &record) != nil:
		return
	case goType.Kind() == reflect.Slice || goType.Kind() == reflect.Map:
		compare(t, append(record.Items, record.Values...), goType.Elem())
		return
	case len(record.Fields) != goType.NumField():
		t.Fatalf("%v has %d fields, and its schema %d", goType, goType.NumField(), len(record.Fields))
	}
	for i, f := range record.Fields {
		name, options, _ := strings.Cut(goType.Field(i).Tag.Get("json"), ",")
		if f.Name != name || f.Doc == "" || (f.Default == nil) != (options == "") {
			t.Errorf("%v.%s is %s in the schema, with the doc %q and the default %s", goType, name, f.Name, f.Doc, f.Default)
		}
		compare(t, f.Type, goType.Field(i).Type)
	}
}

func TestDateKeepsTheDayThatWasWritten(t *testing.T) {
	for written, want := range map[event.Date]event.Date{
		"2026-03-01":                    "2026-03-01",
		"2026-03-01 00:00:00":           "2026-03-01",
		"2026-03-01 15:00":              "2026-03-01T15:00:00",
		"2026-03-01T23:30:00-0800":      "2026-03-01T23:30:00-08:00",
		"2026-03-01t00:30:00.000+14:00": "2026-03-01T00:30:00+14:00",
		"2026-03-01 15:00:00 UTC":       "2026-03-01T15:00:00Z",
	} {
		r := event.Reservation{
			ConfirmationCode: "A", Status: "confirmed", Source: "direct", ListingID: "loft",
			CheckInDate: written, CheckOutDate: "2026-03-01",
		}
		if err := r.Normalize(); err != nil || r.CheckInDate != want || !r.CheckInDate.Day().Equal(time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)) {
			t.Errorf("%s became %s, %v; want %s", written, r.CheckInDate, err, want)
		}
	}
}

func FuzzParseTime(f *testing.F) {
	for _, seed := range []string{"2026-03-01", "2026-03-01 10:00", "2026-03-01T10:00:00.5+0530", "2026-03-01 10:00:00 UTC"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := event.ParseTime(text, time.UTC)
		if err == nil && parsed.Format(time.DateOnly) != text[:10] {
			t.Errorf("%q was read as %v", text, parsed)
		}
	})
}
