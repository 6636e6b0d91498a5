package booking

import (
	"errors"
	"fmt"
	"math"
	"net/netip"
	"strings"
	"time"
	"unicode/utf8"

	"latchkey/event"
)

// Signals checks the booking and returns what the rules read of it. The error
// names every required field that is missing and every impossible value; a
// field that no rule reads is not held against the booking. Nothing is
// inferred: without a duration, say, the dates do not stand in for it.
func (d *Data) Signals() (Signals, error) {
	var (
		c checker
		s Signals
	)
	guest, stay, payment := &d.Guest, &d.Booking, &d.Payment

	c.require("guest.email", guest.Email != "")
	c.require("guest.registrationDate", guest.RegistrationDate != "")
	c.require("booking.amount", stay.Amount != nil)
	c.require("booking.checkIn", stay.CheckIn != "")
	c.require("booking.checkOut", stay.CheckOut != "")
	c.require("payment.paymentAttempts", payment.PaymentAttempts != nil)

	s.EmailDomain = c.emailDomain("guest.email", guest.Email)
	registered := c.date("guest.registrationDate", guest.RegistrationDate)
	s.PreviousBookings = c.count("guest.previousBookings", guest.PreviousBookings)
	s.CancellationRate = c.upTo("guest.cancellationRate", guest.CancellationRate, 1)
	s.Verification = c.verification("guest.verificationStatus", guest.VerificationStatus)
	s.IP = c.ip("guest.ipAddress", guest.IPAddress)
	if fingerprint := guest.DeviceFingerprint; fingerprint != "" {
		s.DeviceLength = Some(utf8.RuneCountInString(fingerprint))
		s.DeviceSuspicious = strings.Contains(strings.ToLower(fingerprint), "suspicious")
	}

	s.HostProperties = c.count("host.propertyCount", d.Host.PropertyCount)
	s.HostRating = c.upTo("host.rating", d.Host.Rating, 5)
	s.HostResponseRate = c.upTo("host.responseRate", d.Host.ResponseRate, 1)

	c.stayDates(stay)
	if booked := c.date("booking.bookingDate", stay.BookingDate); booked.Known && registered.Known {
		// A registration after the booking is as new as an account can be: a
		// bare date is midnight, and so comes before any time on that day.
		s.AccountAge = Some(max(booked.Value.Sub(registered.Value), 0))
	}
	s.Amount = c.notNegative("booking.amount", stay.Amount)
	s.Guests = c.count("booking.guests", stay.Guests)
	s.Nights = c.count("booking.duration", stay.Duration)
	s.PricePerNight = c.notNegative("booking.pricePerNight", stay.PricePerNight)
	s.LastMinute = stay.LastMinute != nil && *stay.LastMinute
	s.HoursToCheckIn = c.finite("booking.timeToCheckIn", stay.TimeToCheckIn)
	s.AveragePrice = c.notNegative("property.averagePrice", d.Property.AveragePrice)

	s.HasCardType = strings.TrimSpace(payment.CardType) != ""
	s.CardCountry, s.BillingCountry = strings.TrimSpace(payment.CardCountry), strings.TrimSpace(payment.BillingCountry)
	s.PaymentAttempts = c.count("payment.paymentAttempts", payment.PaymentAttempts)
	s.PreviousDeclines = c.count("payment.previousDeclines", payment.PreviousDeclines)

	if c.problems != nil {
		return Signals{}, errors.New(strings.Join(c.problems, "; "))
	}
	return s, nil
}

// checker gathers what is wrong with a booking. Its methods pass a missing
// value through, and repeat no text, which may be personal.
type checker struct{ problems []string }

func (c *checker) fail(field, problem string) { c.problems = append(c.problems, field+": "+problem) }

func (c *checker) require(field string, present bool) {
	if !present {
		c.fail(field, "is required")
	}
}

func (c *checker) finite(field string, x *float64) Optional[float64] {
	switch {
	case x == nil:
	case math.IsNaN(*x) || math.IsInf(*x, 0):
		c.fail(field, "must be a finite number")
	default:
		return Some(*x)
	}
	return Optional[float64]{}
}

func (c *checker) notNegative(field string, x *float64) Optional[float64] {
	o := c.finite(field, x)
	if o.Value < 0 {
		c.fail(field, fmt.Sprintf("must not be negative, got %v", o.Value))
		return Optional[float64]{}
	}
	return o
}

func (c *checker) upTo(field string, x *float64, most float64) Optional[float64] {
	o := c.finite(field, x)
	if o.Value < 0 || o.Value > most {
		c.fail(field, fmt.Sprintf("must be from 0 to %v, got %v", most, o.Value))
	}
	return o
}

// count takes a float because JSON does not tell 2.0 from 2.
func (c *checker) count(field string, x *float64) Optional[int] {
	o := c.notNegative(field, x)
	if o.Value != math.Trunc(o.Value) || o.Value > math.MaxInt32 {
		c.fail(field, fmt.Sprintf("must be a whole number up to %d, got %v", math.MaxInt32, o.Value))
	}
	return Optional[int]{int(o.Value), o.Known}
}

func (c *checker) date(field, text string) Optional[time.Time] {
	if text == "" {
		return Optional[time.Time]{}
	}
	// ParseTime would first try a bare date as a time, and allocate the error.
	if len(text) == len(time.DateOnly) {
		if t, err := time.Parse(time.DateOnly, text); err == nil {
			return Some(t)
		}
	}
	t, err := event.ParseTime(text, time.UTC)
	if err != nil {
		c.fail(field, err.Error())
	}
	return Optional[time.Time]{t, err == nil}
}

// stayDates refuses a check-out only on an earlier day, as one given as a bare
// date is midnight, and so precedes a check-in at any time on that day.
func (c *checker) stayDates(stay *Details) {
	in, out := c.date("booking.checkIn", stay.CheckIn), c.date("booking.checkOut", stay.CheckOut)
	if in.Known && out.Known && out.Value.Before(in.Value) &&
		event.Date(stay.CheckOut).Day().Before(event.Date(stay.CheckIn).Day()) {
		c.fail("booking.checkOut", "must not be before booking.checkIn")
	}
}

func (c *checker) emailDomain(field, address string) string {
	if address == "" {
		return ""
	}
	address = strings.TrimSpace(address)
	at := strings.LastIndexByte(address, '@')
	domain := address[at+1:]
	if at < 1 || domain == "" || len(domain) > 253 || strings.ContainsAny(domain, " <>,;") {
		c.fail(field, "must be an e-mail address")
	}
	return domain
}

func (c *checker) verification(field string, status Verification) Verification {
	for _, known := range []Verification{"", Verified, Pending, Unverified} {
		if strings.EqualFold(string(status), string(known)) {
			return known
		}
	}
	c.fail(field, "must be verified, pending or unverified")
	return ""
}

func (c *checker) ip(field, text string) netip.Addr {
	if text = strings.TrimSpace(text); text == "" {
		return netip.Addr{}
	}
	ip, err := netip.ParseAddr(text)
	if err != nil {
		c.fail(field, "must be an IPv4 or IPv6 address")
	}
	return ip
}
