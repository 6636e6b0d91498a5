// Package booking scores a booking by seventeen rules. Each rule that holds
// raises a flag, and the flags' weights combine as independent chances of
// fraud.
//
// [Analyze] reads [Signals], which come from a [Data] or from any other source
// that knows some of them. [Train] fits the [Weights] to labelled bookings.
package booking

import (
	"net/netip"
	"time"
)

// Name is the model's name in decisions and in the config.
const Name = "booking"

// Optional is a value that may be missing, as its zero value is.
type Optional[T any] struct {
	Value T
	Known bool
}

// Some returns a value that is known.
func Some[T any](value T) Optional[T] { return Optional[T]{value, true} }

// Verification says how far a guest's identity has been checked.
type Verification string

// The states of verification. The empty one is unknown, and is not Unverified.
const (
	Verified   Verification = "verified"
	Pending    Verification = "pending"
	Unverified Verification = "unverified"
)

// Signals are what the rules read. Every field's zero value means that it is
// missing, and a missing value raises no flag. Numbers must be finite, and
// prices are compared with the thresholds as they stand, in whatever currency.
type Signals struct {
	// AccountAge is the time from the guest's registration to the booking.
	AccountAge       Optional[time.Duration]
	Verification     Verification
	PreviousBookings Optional[int]
	// CancellationRate is the share of the previous bookings, from 0 to 1.
	CancellationRate Optional[float64]
	// EmailDomain is what follows the @, in any case.
	EmailDomain string
	IP          netip.Addr
	// DeviceLength counts the characters of the device's fingerprint.
	DeviceLength     Optional[int]
	DeviceSuspicious bool

	// Amount is the price of the whole stay.
	Amount        Optional[float64]
	PricePerNight Optional[float64]
	// AveragePrice is the market's price for a night. Zero counts as missing.
	AveragePrice Optional[float64]
	Nights       Optional[int]
	Guests       Optional[int]
	// HoursToCheckIn is negative for a booking made after check-in.
	HoursToCheckIn Optional[float64]
	// LastMinute says that check-in is within 24 hours of the booking.
	LastMinute bool

	PaymentAttempts  Optional[int]
	PreviousDeclines Optional[int]
	// CardCountry and BillingCountry are compared in any case, so both must
	// be codes of one kind.
	CardCountry    string
	BillingCountry string
	HasCardType    bool

	HostProperties Optional[int]
	// HostRating runs from 0 to 5, and HostResponseRate from 0 to 1.
	HostRating       Optional[float64]
	HostResponseRate Optional[float64]
}
