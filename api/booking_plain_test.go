package api

import (
	"reflect"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"latchkey/scoring/booking"
)

func bookingDecodersAgree(t *testing.T, text string) (plain bool) {
	t.Helper()
	var got, want booking.Data
	if !decodePlainBooking([]byte(text), &got) {
		return false
	}
	if err := json.Unmarshal([]byte(text), &want, lenientJSON); err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("%q: got %+v, but the library gives %+v, %v", text, got, want, err)
	}
	return true
}

func TestBookingUsualBodiesTakeTheShortcut(t *testing.T) {
	for _, text := range []string{
		bookingBK2001, bookingBare, bookingWith("true", "false"), bookingWith("Ana", "Inês"),
		strings.NewReplacer(":", " : ", ",", " ,\r\n\t", "}", " } ").Replace(bookingBK2001),
	} {
		if !bookingDecodersAgree(t, text) {
			t.Errorf("left to the library: %s", text)
		}
	}
}

func TestBookingShortcutAgreesAfterAnyOneEdit(t *testing.T) {
	const text = `{"id":"a","booking":{"amount":-10.5,"guests":0,"lastMinute":true},"booking":{"guests":2}}`
	for i := range len(text) + 1 {
		for _, edit := range append(strings.Split("{}[]\",:\\ \n\v\x00\xff-+.01en", ""), "") {
			bookingDecodersAgree(t, text[:i]+edit+text[i:])
			bookingDecodersAgree(t, text[:i]+edit+text[min(i+1, len(text)):])
		}
	}
}

func FuzzBookingShortcutAgreesWithTheLibrary(f *testing.F) {
	f.Add(bookingBK2001)
	f.Add(`{"id":"é","booking":{"amount":-0.5,"lastMinute":false}}`)
	f.Fuzz(func(t *testing.T, text string) { bookingDecodersAgree(t, text) })
}
