package codec_test

import (
	"context"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/test/testenv/recount"
)

const (
	reservation = `{"confirmation_code": "A", "status": "CONFIRMED", "source": "direct", "listing_id": "loft",
		"number_of_guests": 2, "total_price": 450, "check_in_date": "2026-04-01", "check_out_date": "2026-04-04"`
	payment = `{"reservation_id": "A", "event_source": "stripe", "event_id": "e1", "event_type": "charge", "event_status": "success"`
)

// decode reads base with more members, which override its own.
func decode(base, more string) (event.Event, error) {
	kind := codec.Reservation
	if base == payment {
		kind = codec.Payment
	}
	if more != "" {
		base += ", " + more
	}
	return codec.NewDecoder(nil).Event(context.Background(), kind, "topic", []byte(base+"}"))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestSpellingsOfAValueGiveTheSameEvent(t *testing.T) {
	const created = `"created_at": "2026-03-01T10:00:00Z"`
	for _, tc := range []struct{ base, loose, strict string }{
		{reservation, `"status": " Cancelled "`, `"status": "CANCELED"`},
		{reservation, `"id": "A", "account_id": "default", "currency": null, "guest": null, "event_id": ""`, ``},
		{reservation, `"_id": 7, "Status": "?", "extra": {"a": [1, {"b": 2}]}, "guest": {"pets": [1]}`, ``},
		{reservation, `"confirmation_code": 12345678901234567890`, `"confirmation_code": "12345678901234567890"`},
		{reservation, `"total_price": "450.00", "number_of_guests": 2.0`, ``},
		{reservation, `"guest.email": "ada@example.com"`, `"guest": {"email": "ada@example.com"}`},
		{reservation, `"guest": {"full_name": "Zoe\u0308\u00a0King"}`, `"guest": {"full_name": "Zoë King"}`},
		{reservation, `"created_at": "2026-03-01T15:30:00+05:30"`, created},
		{reservation, `"created_at": "2026-03-01 10:00"`, created},
		{reservation, `"created_at": 1772359200`, created},
		{reservation, `"created_at": 1772359200000`, created},
		{payment, `"event_source": "Stripe", "event_type": "CHARGE", "currency": "usd"`, `"currency": "USD"`},
		{payment, `"card_last4": 42, "card_expiry_month": 3, "card_expiry_year": "30"`, `"card_last4": "0042", "card_expiry_month": "03", "card_expiry_year": "2030"`},
	} {
		got, err := decode(tc.base, tc.loose)
		if want := must(decode(tc.base, tc.strict)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gave %+v, %v\nwant %+v", tc.loose, got, err, want)
		}
	}
}

func TestRefusalNamesTheFieldAndTheCause(t *testing.T) {
	nested := func(depth int) string {
		return `"extra": ` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1)
	}
	for _, tc := range []struct{ base, more, want string }{
		{reservation, `"total_price": 0, "number_of_guests": 0, "check_out_date": "2026-04-01"`, ""},
		{reservation, `"guest": {"full_name": "half an emoji \ud83d"}`, ""},
		{reservation, nested(32), ""},
		{reservation, nested(33), "invalid JSON: nested deeper than the limit of 32"},
		{reservation, `"total_price": -6.38`, "total_price: must not be negative, got -6.38"},
		{reservation, `"total_price": "NaN"`, `total_price: must be a number, got "NaN"`},
		{reservation, `"total_price": {"amount": 1}`, "total_price: must be a number, got an object"},
		{reservation, `"number_of_guests": 1.5`, `number_of_guests: must be a whole number, got "1.5"`},
		{reservation, `"status": "BOOKED"`, `status: must be one of CONFIRMED, CANCELED, INQUIRY, got "BOOKED"`},
		{reservation, `"check_out_date": "2026-03-31"`, "check_out_date: must not be before check_in_date"},
		{reservation, `"check_in_date": "2026-02-30"`, "check_in_date: must be an ISO 8601 date"},
		{reservation, `"check_in_date": "01/04/2026"`, "check_in_date: must be an ISO 8601 date"},
		{reservation, `"created_at": 20260301`, "created_at: must be an ISO 8601 time"},
		{reservation, `"created_at": "9999-01-01"`, "created_at: must be in the years 1900 to 2199, got 9999"},
		{reservation, `"listing_timezone_name": "Local"`, "listing_timezone_name: must be an IANA time zone"},
		{reservation, `"guest": "Ada Lovelace"`, "guest: must be an object"},
		{reservation, `"attributes": {"tags": []}`, "attributes.tags: must be a string, a number or a boolean, got a list"},
		{reservation, `"id": "` + strings.Repeat("x", 513) + `"`, "id: must be at most 512 bytes, got 513"},
		{reservation, `"source": "` + "\xff" + `"`, "invalid JSON: not UTF-8"},
		{reservation, `"a": 1} {"b": 2`, "invalid JSON: more follows the object"},
		{reservation, `"a": `, "invalid JSON at byte"},
		{`{"confirmation_code": "A", "status": "CONFIRMED", "source": "a", "listing_id": "b"`, ``, "number_of_guests: is required"},
		{payment + " ", ``, "confirmation_code: is required; this is a payment event, on the topic for reservations"},
		{payment, `"event_type": "capture"`, "event_type: must be one of"},
		{payment, `"card_last4": "4242424242424242"`, "card_last4: must have 4 characters, got 16"},
		{payment, `"currency": "dollars"`, "currency: must be a code of 3 letters"},
	} {
		_, err := decode(tc.base, tc.more)
		if tc.want == "" && err != nil || tc.want != "" && (err == nil || !strings.HasPrefix(err.Error(), tc.want)) {
			t.Errorf("%.80s: got %v, want %q", tc.more, err, tc.want)
		}
	}
}

func TestEventOfExactlyTheLimitIsAccepted(t *testing.T) {
	for extra, accepted := range []bool{true, false} {
		padding := event.MaxSize - len(reservation) - len(`, "note": ""}`) + extra
		if _, err := decode(reservation, `"note": "`+strings.Repeat("x", padding)+`"`); (err == nil) != accepted {
			t.Errorf("%d bytes over the limit: %v", extra, err)
		}
	}
}

func schemaOf(e event.Event) string {
	return []string{event.ReservationSchema(), event.PaymentSchema()}[codec.KindOf(e)]
}

func TestEventsSurviveEveryEncoding(t *testing.T) {
	_, registry := newRegistry(t)
	events := append(recount.Tangle(rand.New(rand.NewPCG(1, 1)), 12), must(decode(reservation,
		`"nights": 3, "identification": {"sex": "F"}, "attributes": {"a": "<b>", "b": -1.5, "c": false}`)))
	decoder := codec.NewDecoder(registry)
	for _, e := range events {
		for _, encoder := range []*codec.Encoder{
			must(codec.NewEncoder(t.Context(), codec.FormatJSON, schemaOf(e), nil, "t")),
			must(codec.NewEncoder(t.Context(), codec.FormatAvro, schemaOf(e), nil, "t")),
			must(codec.NewEncoder(t.Context(), codec.FormatAvro, schemaOf(e), registry, codec.KindOf(e).String())),
		} {
			value := must(encoder.Event(e))
			if got, err := decoder.Event(t.Context(), codec.KindOf(e), "t", value); err != nil || !reflect.DeepEqual(got, e) {
				t.Fatalf("%q gave %+v, %v\nwant %+v", value, got, err, e)
			}
		}
	}
}

func TestDecisionsSurviveEveryEncoding(t *testing.T) {
	_, registry := newRegistry(t)
	at := time.Date(2026, 3, 1, 10, 0, 0, 123456000, time.UTC)
	want := &event.Decision{
		DecisionID: "d", AccountID: "a", ReservationID: "r", Revision: 3, Cause: event.CauseRescreen, EventID: "e",
		EventTime: at, TriggeredBy: "other", DecidedAt: at.Add(time.Second), Outcome: event.Review, FraudProbability: 0.2,
		RiskTier: event.TierReview, Reasons: []event.Reason{{Source: "s", Code: "c", Text: "t", Weight: 1.5}},
		Features: map[string]float64{"nights": 3}, Capped: []string{"x"},
		Models: map[string]event.ModelScore{"m": {Version: "v", Score: 0.2, Outcome: event.Flag, Label: "hold", Flags: []string{"f"}}, "n": {}}, ConfigVersion: "c",
		Supervised: event.Approve, Reopened: true, Unsupervised: event.Flag, Missing: []string{"mean"},
		BusinessRules: []string{"r", "s"}, ShadowRules: []string{"t"}, ShadowOutcome: event.Decline, Erased: true,
	}
	for format, registries := range map[codec.Format][]*codec.Registry{codec.FormatJSON: {nil}, codec.FormatAvro: {nil, registry}} {
		for _, r := range registries {
			value := must(must(codec.NewEncoder(t.Context(), format, event.DecisionSchema(), r, "t")).Decision(want))
			for _, reader := range []*codec.Registry{nil, registry} {
				if got, err := codec.NewDecoder(reader).Decision(t.Context(), "t", value); err != nil || !reflect.DeepEqual(got, want) {
					t.Errorf("%q gave %+v, %v", value, got, err)
				}
			}
		}
	}
}

func TestEventIDIsAHashOfTheContent(t *testing.T) {
	id := func(more string, stamp time.Time) string {
		e := must(decode(reservation, more))
		codec.Identify(e, stamp)
		return e.(*event.Reservation).EventID
	}
	const updated = `"updated_at": "2026-03-01T10:00:00Z"`
	var file time.Time
	first, second := time.UnixMilli(1), time.UnixMilli(2)
	// Ids are stored, so this one is pinned.
	if got := id(updated+`, "attributes": {"floor": 3}`, file); got != "74d17dced13f37e4f8aea72a" {
		t.Errorf("the hash has changed to %s", got)
	}
	if id(updated, first) != id(updated, second) || id(updated, first) != id(updated, file) {
		t.Error("an event that states its time has an id that depends on its record")
	}
	if id("", first) == id("", second) {
		t.Error("two records of an event without updated_at have one id")
	}
	if id(`"source": "ab", "listing_id": "c"`, file) == id(`"source": "a", "listing_id": "bc"`, file) {
		t.Error("different events have one id")
	}
	if got := id(`"event_id": "mine"`, first); got != "mine" {
		t.Errorf("the sender's id became %s", got)
	}
}

// Whatever is accepted must come back the same from its own JSON.
func FuzzEvent(f *testing.F) {
	for _, base := range []string{reservation, payment} {
		e := must(decode(base, `"attributes": {"a": 1}`))
		f.Add([]byte(base+"}"), base == payment)
		f.Add(must(must(codec.NewEncoder(f.Context(), codec.FormatAvro, schemaOf(e), nil, "t")).Event(e)), base == payment)
	}
	decoder := codec.NewDecoder(nil)
	f.Fuzz(func(t *testing.T, value []byte, isPayment bool) {
		kind := map[bool]codec.Kind{true: codec.Payment}[isPayment]
		e, err := decoder.Event(t.Context(), kind, "t", value)
		if err != nil {
			return
		}
		if again, err := decoder.Event(t.Context(), kind, "t", must(codec.JSON(e))); err != nil || !reflect.DeepEqual(again, e) {
			t.Errorf("%+v came back as %+v, %v", e, again, err)
		}
	})
}
