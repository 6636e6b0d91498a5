package codec

import (
	"math"
	"reflect"
	"time"

	"latchkey/event"
)

func (f *Field) in(e event.Event) reflect.Value {
	return reflect.ValueOf(e).Elem().FieldByIndex(f.index)
}

// Text returns the value of a text or a date field. Like Number and Time, it
// needs an event of the field's kind.
func (f *Field) Text(e event.Event) string { return f.in(e).String() }

// IsZero reports whether the event leaves the field empty.
func (f *Field) IsZero(e event.Event) bool { return f.in(e).IsZero() }

// IsMissing reports whether the event names the field as one that its source lacks.
func (f *Field) IsMissing(e event.Event) bool {
	missing, _ := notesOf(e)
	return missing.Has(f.Name)
}

// Number returns the value of an integer or a number field, or NaN if it is missing.
func (f *Field) Number(e event.Event) float64 {
	if f.IsMissing(e) {
		return math.NaN()
	}
	if f.Type == IntegerField {
		return float64(f.in(e).Int())
	}
	return f.in(e).Float()
}

// Time returns the value of a time field.
func (f *Field) Time(e event.Event) time.Time { return *f.in(e).Addr().Interface().(*time.Time) }

// AttributesOf returns those of a reservation or a payment.
func AttributesOf(e event.Event) event.Attributes { return *attributesOf(e) }

// Spell returns a text as the field holds it in a normalized event, or says why it cannot.
func (f *Field) Spell(kind Kind, text string) (string, error) {
	var e event.Event = &event.Payment{
		ReservationID: "r", EventID: "e", EventSource: event.SourceOther, EventType: event.TypeCharge, EventStatus: event.StatusInfo,
	}
	if kind == Reservation {
		e = &event.Reservation{
			ConfirmationCode: "r", Status: event.StatusConfirmed, Source: "s", ListingID: "l", CheckInDate: "2000-01-01", CheckOutDate: "2000-01-01",
		}
	}
	f.in(e).SetString(text)
	err := e.Normalize()
	return f.Text(e), err
}
