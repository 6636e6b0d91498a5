package history

import (
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/fxamacker/cbor/v2"

	"latchkey/event"
	"latchkey/velocity/internal/identifier"
)

// ErrLost means that what Redis holds cannot be trusted, and must be rebuilt.
var ErrLost = errors.New("the state in Redis is missing or behind Kafka")

// Storage is the encoding of all that is stored. CBOR with numbered fields is
// compact, and lets a later release add fields.
var Storage = func() (s struct {
	cbor.EncMode
	cbor.DecMode
},
) {
	var encErr, decErr error
	s.EncMode, encErr = cbor.EncOptions{ShortestFloat: cbor.ShortestFloat16, Time: cbor.TimeUnix}.EncMode()
	s.DecMode, decErr = cbor.DecOptions{UTF8: cbor.UTF8DecodeInvalid, MaxArrayElements: 1 << 24}.DecMode()
	if encErr != nil || decErr != nil {
		panic(fmt.Sprint(encErr, decErr))
	}
	return s
}()

// Codec turns events and decisions into what is stored, and back.
type Codec struct {
	Hasher *identifier.Hasher
	// Vocabulary, Keep and Traits are those of velocity's Options.
	Vocabulary Vocabulary
	Keep       func(event.Attributes) map[string]float64
	Traits     func(email, phone string) Traits
	// KeepsEvents stores each event whole, encrypted, beside what deciding needs of it.
	KeepsEvents bool
}

// Fact returns what is stored of an event. at is the event's time, received its
// Kafka record's, and region the country of a phone number written without one.
func (c *Codec) Fact(sent event.Event, at, received time.Time, region string) *Fact {
	f := &Fact{Identity: IdentityOf(sent), At: ScoreOf(at)}
	var amends bool
	f.Opened, amends = Restated(sent)
	switch e := f.Opened.(type) {
	case *event.Reservation:
		if e.OnlyCancels() {
			f.Cancel = &version{e.EventID, ScoreOf(received)}
			break
		}
		f.Booking = c.bookingOf(e, received, region)
		if c.Keep != nil {
			f.Booking.Stay.Kept = c.Keep(e.Attributes)
		}
	case *event.Payment:
		card, links := identifier.CardOf(e)
		f.Payment = &paymentFact{
			Kind: PaymentKind{e.EventSource, e.EventType, e.EventStatus, keyword(e.ProcessorStatusCode)},
			Card: c.Hasher.Identify(identifier.Card, card, region), CardLinks: links, IP: c.Hasher.Identify(identifier.IP, e.IPAddress, region),
			Customer: c.Hasher.Identify(identifier.Payer, e.CustomerID, region), Amount: e.Amount, Currency: e.Currency,
			Billing:    Billing{e.CardCountry, e.BillingCountryCode, e.CardProvider},
			OtherCodes: otherCodesOf(e), RefundOf: refundedChargeOf(e),
		}
		f.Payment.Released, _ = e.Attributes[releasedAttribute].Value().(float64)
		if amends {
			f.Payment.Amends, f.Payment.OwnID = IdentityOf(e), sent.(*event.Payment).EventID
		}
	case *event.ReviewEvent:
		f.Review = &reviewFact{e.Verdict, e.Revision, e.Fraud, e.Erase}
	case *event.GuestStep:
		f.Guest = guestFactOf(e)
	}
	if c.KeepsEvents {
		f.Document = c.sealDocument(f.Opened)
	}
	return f
}

func (c *Codec) bookingOf(r *event.Reservation, received time.Time, region string) *BookingFact {
	name := r.Guest.FullName
	if name == "" {
		name = r.Guest.FirstName + " " + r.Guest.LastName
	}
	created := r.CreatedAt
	if created.IsZero() {
		created = received
	}
	phone := identifier.PhoneNumber(r.Guest.Phone, region)
	b := &BookingFact{
		Stay: Stay{
			CheckIn: r.CheckInDate.Day(), CheckOut: r.CheckOutDate.Day(), Zone: r.ListingTimezoneName,
			Guests: r.NumberOfGuests, Price: r.TotalPrice, Currency: r.Currency,
			NameWords: len(strings.Fields(name)), IDChecks: r.IDChecks,
			FingerprintLength: utf8.RuneCountInString(r.Device.Fingerprint),
			NoGuests:          r.Missing.Has("number_of_guests"), NoPrice: r.Missing.Has("total_price"),
		},
		EventID: r.EventID, Received: ScoreOf(received), Created: ScoreOf(created), Undated: r.CreatedAt.IsZero(),
		Inquiry: r.Status == event.StatusInquiry, Listing: ListingOf(r.ListingID),
		Email: c.Hasher.Identify(identifier.Email, r.Guest.Email, region), Phone: c.Hasher.Hash(identifier.Phone, identifier.LineOf(phone)),
		Device: c.Hasher.Identify(identifier.Device, r.Device.Fingerprint, region), IP: c.Hasher.Identify(identifier.IP, r.Device.IPAddress, region),
		Engine: keyword(r.Device.Engine), Canceled: r.Status == event.StatusCanceled,
		Contact: c.Hasher.SealContact(r.Guest.Email, r.Device.IPAddress),
	}
	b.Stay.HasPhone = b.Phone != ""
	if c.Traits != nil {
		b.Stay.Traits = c.Traits(identifier.Visible(r.Guest.Email), phone)
	}
	b.Stay.Source, b.Skip = SourceKey(r.Source), skipOf(r.Attributes)
	b.Stay.Arrives, b.Stay.Floating = arrivalTime(r)
	if len(r.ListingID) <= 512 {
		b.Stay.ListingID = r.ListingID
	}
	if r.ConfirmationCode != r.ID {
		b.Code = r.ConfirmationCode
	}
	return b
}

// arrivalTime takes midnight for a date that had to be sent as a date-time.
func arrivalTime(r *event.Reservation) (at time.Time, floating bool) {
	if len(r.CheckInDate) == len(time.DateOnly) || strings.Contains(string(r.CheckInDate), "T00:00:00") {
		return time.Time{}, false
	}
	t, _ := event.ParseTime(string(r.CheckInDate), event.Zone(r.ListingTimezoneName)) // Normalize has checked it.
	return t.Truncate(time.Second), !strings.ContainsAny(string(r.CheckInDate[len(time.DateOnly):]), "Z+-")
}

// keyword keeps a code, and drops free text, which could name someone.
func keyword(text string) string {
	if len(text) > 48 || strings.ContainsAny(text, " @") {
		return ""
	}
	return strings.ToLower(text)
}
