package booking

import (
	"encoding/json"
	"math"
	"net/netip"
	"strings"
	"testing"
	"time"
)

// bareWith lays JSON over a booking that has only the required fields.
func bareWith(t *testing.T, more string) *Data {
	t.Helper()
	d := &Data{
		Guest:   Guest{Email: "ana@example.com", RegistrationDate: "2026-03-01"},
		Booking: Details{Amount: new(0.0), CheckIn: "2026-03-10", CheckOut: "2026-03-11"},
		Payment: Payment{PaymentAttempts: new(0.0)},
	}
	if err := json.Unmarshal([]byte(more), d); err != nil {
		t.Fatal(err)
	}
	return d
}

func TestEveryMissingRequiredFieldIsNamed(t *testing.T) {
	_, err := new(Data).Signals()
	want := "guest.email: is required; guest.registrationDate: is required; booking.amount: is required; " +
		"booking.checkIn: is required; booking.checkOut: is required; payment.paymentAttempts: is required"
	if err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func TestZeroIsKnownAndAbsentIsNot(t *testing.T) {
	got, err := bareWith(t, `{"host":{"rating":null}}`).Signals()
	if want := (Signals{EmailDomain: "example.com", Amount: Some(0.0), PaymentAttempts: Some(0)}); err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestEachFieldReachesItsSignal(t *testing.T) {
	got, err := bareWith(t, `{
		"guest": {"previousBookings": 2, "cancellationRate": 0.25, "verificationStatus": "Verified",
			"ipAddress": "2001:db8::1", "deviceFingerprint": "é-Suspicious"},
		"host": {"propertyCount": 3, "rating": 4.5, "responseRate": 0.75},
		"booking": {"bookingDate": "2026-03-02T12:00:00+02:00", "amount": 900, "guests": 4, "duration": 5,
			"pricePerNight": 180, "lastMinute": true, "timeToCheckIn": -6},
		"property": {"averagePrice": 170, "rating": 9.1},
		"payment": {"cardType": "Visa", "cardCountry": "PT ", "billingCountry": "ES", "paymentAttempts": 7, "previousDeclines": 8}
	}`).Signals()
	want := Signals{
		AccountAge: Some(34 * time.Hour), Verification: Verified, PreviousBookings: Some(2), CancellationRate: Some(0.25),
		EmailDomain: "example.com", IP: netip.MustParseAddr("2001:db8::1"), DeviceLength: Some(12), DeviceSuspicious: true,
		Amount: Some(900.0), PricePerNight: Some(180.0), AveragePrice: Some(170.0), Nights: Some(5), Guests: Some(4),
		HoursToCheckIn: Some(-6.0), LastMinute: true, PaymentAttempts: Some(7), PreviousDeclines: Some(8),
		CardCountry: "PT", BillingCountry: "ES", HasCardType: true,
		HostProperties: Some(3), HostRating: Some(4.5), HostResponseRate: Some(0.75),
	}
	if err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestABareDateDoesNotPrecedeATimeOnItsDay(t *testing.T) {
	got, err := bareWith(t, `{"guest": {"registrationDate": "2026-03-01T09:00:00Z"},
		"booking": {"bookingDate": "2026-03-01", "checkIn": "2026-03-11T15:00"}}`).Signals()
	if err != nil || got.AccountAge != Some(time.Duration(0)) {
		t.Errorf("got age %v, %v", got.AccountAge, err)
	}
}

func TestImpossibleValuesAreRefusedByName(t *testing.T) {
	for more, want := range map[string]string{
		`{"guest":{"email":"ana"}}`:                   "guest.email: must be an e-mail address",
		`{"guest":{"email":"Ana <a@tempmail.org>"}}`:  "guest.email: must be an e-mail address",
		`{"guest":{"registrationDate":"2026-02-30"}}`: "guest.registrationDate: must be an ISO 8601 date",
		`{"guest":{"cancellationRate":60}}`:           "guest.cancellationRate: must be from 0 to 1, got 60",
		`{"guest":{"verificationStatus":"yes"}}`:      "guest.verificationStatus: must be verified, pending or unverified",
		`{"guest":{"ipAddress":"1.2.3"}}`:             "guest.ipAddress: must be an IPv4 or IPv6 address",
		`{"host":{"rating":-1}}`:                      "host.rating: must be from 0 to 5",
		`{"booking":{"amount":-6.38}}`:                "booking.amount: must not be negative, got -6.38",
		`{"booking":{"guests":1.5}}`:                  "booking.guests: must be a whole number",
		`{"booking":{"checkOut":"2026-03-09"}}`:       "booking.checkOut: must not be before booking.checkIn",
		`{"payment":{"paymentAttempts":1e30}}`:        "payment.paymentAttempts: must be a whole number",
	} {
		if _, err := bareWith(t, more).Signals(); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", more, err, want)
		}
	}
	d := bareWith(t, `{}`)
	d.Booking.Amount = new(math.NaN())
	if _, err := d.Signals(); err == nil {
		t.Error("an amount of NaN passed")
	}
}
