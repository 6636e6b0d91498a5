package velocity

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"strings"
	"time"
	"unicode/utf8"

	"latchkey/event"
)

// Arrival is a normalized event, with its event_id, as it came off the log.
type Arrival struct {
	Event  event.Event
	Origin Origin
	// Received is the record's timestamp, which stands in for a time that the
	// event does not state.
	Received time.Time

	fact *fact // set by Prepare
}

// Prepare does the part of recording that needs no state, such as hashing, so
// that it can be done for one batch while another is recorded. It is optional.
func (s *Store) Prepare(arrivals []Arrival) {
	for i := range arrivals {
		arrivals[i].fact = s.factOf(&arrivals[i])
	}
}

// Time returns the event's time.
func (a *Arrival) Time() time.Time {
	if t := a.Event.Time(); !t.IsZero() {
		return t
	}
	return a.Received.UTC().Truncate(time.Microsecond)
}

// Compare gives the order in which events cause the fewest re-screens: by time,
// and then by id, as counters break ties.
func (a *Arrival) Compare(b *Arrival) int {
	if order := a.Time().Compare(b.Time()); order != 0 {
		return order
	}
	return cmp.Or(strings.Compare(a.Event.Subject().Reservation, b.Event.Subject().Reservation), a.Received.Compare(b.Received))
}

// Identity is the same for an event and its repeats, and for no other event.
// It is stored with published decisions, so it must never change.
type Identity string

// IdentityOf returns the identity of an event that has its event_id.
func IdentityOf(e event.Event) Identity {
	switch e := e.(type) {
	case *event.Reservation:
		return identityOf("reservation", e.AccountID, e.ID, e.EventID)
	case *event.Payment:
		return identityOf("payment", e.AccountID, e.EventSource, e.EventID, e.EventType, e.EventStatus)
	case *event.GuestStep:
		return identityOf("guest", e.AccountID, e.ReservationID, e.EventID)
	}
	s := e.(*event.ReviewEvent)
	return identityOf("supervision", s.AccountID, s.ReservationID, s.EventID)
}

// fact is what is kept of an event. Whatever names a person is hashed or sealed.
// Times are in microseconds since 1970.
type fact struct {
	Identity Identity     `cbor:"1,keyasint"`
	At       int64        `cbor:"2,keyasint"`
	Booking  *bookingFact `cbor:"3,keyasint,omitempty"`
	Payment  *paymentFact `cbor:"4,keyasint,omitempty"`
	Review   *reviewFact  `cbor:"5,keyasint,omitempty"`
	Document []byte       `cbor:"6,keyasint,omitempty"` // sealed
	Guest    *guestFact   `cbor:"7,keyasint,omitempty"`
	Cancel   *version     `cbor:"8,keyasint,omitempty"` // for a reservation event that only cancels

	event event.Event // Document, if it has been opened or has just arrived
}

// version orders the events of one reservation that state the same time.
type version struct {
	EventID  string `cbor:"2,keyasint"`
	Received int64  `cbor:"3,keyasint"`
}

// version needs the fact of a reservation event.
func (f *fact) version() version {
	if f.Cancel != nil {
		return *f.Cancel
	}
	return version{f.Booking.EventID, f.Booking.Received}
}

type reviewFact struct {
	Verdict event.Outcome `cbor:"1,keyasint,omitempty"`
	Seen    int64         `cbor:"2,keyasint,omitempty"` // the revision that the person saw
	Fraud   bool          `cbor:"3,keyasint,omitempty"`
	Erase   bool          `cbor:"4,keyasint,omitempty"`
}

// Stay is what one event says of a booking.
type Stay struct {
	CheckIn   time.Time      `cbor:"1,keyasint"` // midnight UTC of the calendar day
	CheckOut  time.Time      `cbor:"2,keyasint"`
	Zone      string         `cbor:"3,keyasint,omitempty"`
	Guests    int            `cbor:"4,keyasint,omitempty"`
	Price     float64        `cbor:"5,keyasint,omitempty"`
	Currency  string         `cbor:"6,keyasint,omitempty"`
	NameWords int            `cbor:"7,keyasint,omitempty"`
	HasPhone  bool           `cbor:"8,keyasint,omitempty"`
	IDChecks  event.IDChecks `cbor:"9,keyasint,omitzero"`
	// Arrives is the time of check-in, if the event gives more than a day.
	Arrives time.Time `cbor:"10,keyasint,omitzero"`
	// FingerprintLength is in characters.
	FingerprintLength int `cbor:"11,keyasint,omitempty"`
	// Kept is what Options.Keep picked.
	Kept map[string]float64 `cbor:"12,keyasint,omitempty"`
	// ListingID is empty if it is too long to name a stored listing.
	ListingID string `cbor:"13,keyasint,omitempty"`
	// Floating says that Arrives was written without an offset.
	Floating bool `cbor:"14,keyasint,omitempty"`
	// Traits are what Options.Traits found.
	Traits Traits `cbor:"15,keyasint,omitzero"`
	// Source is as [SourceKey] gives it.
	Source string `cbor:"20,keyasint,omitempty"`
	// NoGuests and NoPrice say that the event's source does not have Guests or Price.
	NoGuests bool `cbor:"21,keyasint,omitempty"`
	NoPrice  bool `cbor:"22,keyasint,omitempty"`
}

type bookingFact struct {
	Stay     Stay       `cbor:"1,keyasint"`
	EventID  string     `cbor:"2,keyasint"`
	Received int64      `cbor:"3,keyasint"`
	Created  int64      `cbor:"4,keyasint"`
	Undated  bool       `cbor:"5,keyasint,omitempty"` // Created is only the record's timestamp
	Inquiry  bool       `cbor:"6,keyasint,omitempty"`
	Listing  listing    `cbor:"7,keyasint"`
	Email    identifier `cbor:"8,keyasint,omitempty"`
	Phone    identifier `cbor:"9,keyasint,omitempty"`
	Device   identifier `cbor:"10,keyasint,omitempty"`
	IP       identifier `cbor:"11,keyasint,omitempty"`
	Engine   string     `cbor:"12,keyasint,omitempty"`
	Canceled bool       `cbor:"13,keyasint,omitempty"`
	Contact  []byte     `cbor:"14,keyasint,omitempty"` // sealed
	Code     string     `cbor:"15,keyasint,omitempty"` // the confirmation code, unless it is the id
	Skip     *bool      `cbor:"20,keyasint,omitempty"` // the portal, if the event says
}

func (b *bookingFact) status() string {
	switch {
	case b.Inquiry:
		return event.StatusInquiry
	case b.Canceled:
		return event.StatusCanceled
	}
	return event.StatusConfirmed
}

func (b *bookingFact) identifiers() [4]identifier {
	return [...]identifier{b.Email, b.Phone, b.Device, b.IP}
}

// listing is a hash of a listing's id, so that roster members stay small.
type listing uint64

// noListing is the listing of a booking whose source has none. It is not counted.
var noListing = listingOf("")

func listingOf(id string) listing {
	sum := sha256.Sum256([]byte(id))
	return listing(binary.BigEndian.Uint64(sum[:]))
}

// PaymentKind is what payment events are tallied by.
type PaymentKind struct {
	Source string `cbor:"1,keyasint"`
	Type   string `cbor:"2,keyasint"`
	Status string `cbor:"3,keyasint"`
	Code   string `cbor:"4,keyasint,omitempty"` // processor_status_code, in lower case
}

// IsAttempt reports whether the event tries to take money. Adyen's charge with
// a warning does not: it is the merchant's capture, which failed.
func (k PaymentKind) IsAttempt() bool {
	failedCapture := k.Source == event.SourceAdyen && k.Status == event.StatusWarning
	return k.Type == event.TypeCharge && !failedCapture || k.Type == event.TypeAuthorization
}

// Billing is what a payment says of its card and its payer.
type Billing struct {
	CardCountry    string `cbor:"1,keyasint,omitempty"`
	BillingCountry string `cbor:"2,keyasint,omitempty"`
	CardProvider   string `cbor:"3,keyasint,omitempty"`
}

type paymentFact struct {
	Kind      PaymentKind `cbor:"1,keyasint"`
	Card      identifier  `cbor:"2,keyasint,omitempty"`
	CardLinks bool        `cbor:"3,keyasint,omitempty"`
	IP        identifier  `cbor:"4,keyasint,omitempty"`
	Customer  identifier  `cbor:"5,keyasint,omitempty"`
	Amount    float64     `cbor:"6,keyasint,omitempty"`
	Currency  string      `cbor:"7,keyasint,omitempty"`
	Billing   Billing     `cbor:"8,keyasint,omitzero"`

	Amends     Identity        `cbor:"9,keyasint,omitempty"` // the event that this one is a later version of
	OtherCodes []string        `cbor:"10,keyasint,omitempty"`
	RefundOf   *refundedCharge `cbor:"11,keyasint,omitempty"`
	Released   float64         `cbor:"12,keyasint,omitempty"`
	OwnID      string          `cbor:"13,keyasint,omitempty"` // an amendment's event_id
}

func (s *Store) factOf(a *Arrival) *fact {
	if a.fact != nil {
		return a.fact
	}
	f := &fact{Identity: IdentityOf(a.Event), At: position(a.Time())}
	var amends bool
	f.event, amends = restated(a.Event)
	switch e := f.event.(type) {
	case *event.Reservation:
		if e.OnlyCancels() {
			f.Cancel = &version{e.EventID, position(a.Received)}
			break
		}
		f.Booking = s.bookingOf(e, a.Received)
		if s.opts.Keep != nil {
			f.Booking.Stay.Kept = s.opts.Keep(e.Attributes)
		}
	case *event.Payment:
		card, links := CardOf(e)
		f.Payment = &paymentFact{
			Kind: PaymentKind{e.EventSource, e.EventType, e.EventStatus, keyword(e.ProcessorStatusCode)},
			Card: s.identify(Card, card), CardLinks: links, IP: s.identify(IP, e.IPAddress),
			Customer: s.identify(payer, e.CustomerID), Amount: e.Amount, Currency: e.Currency,
			Billing:    Billing{e.CardCountry, e.BillingCountryCode, e.CardProvider},
			OtherCodes: otherCodesOf(e), RefundOf: refundedChargeOf(e),
		}
		f.Payment.Released, _ = e.Attributes[releasedAttribute].Value().(float64)
		if amends {
			f.Payment.Amends, f.Payment.OwnID = IdentityOf(e), a.Event.(*event.Payment).EventID
		}
	case *event.ReviewEvent:
		f.Review = &reviewFact{e.Verdict, e.Revision, e.Fraud, e.Erase}
	case *event.GuestStep:
		f.Guest = guestFactOf(e)
	}
	if s.opts.Files || s.opts.Events {
		f.Document = s.hasher.sealDocument(f.event)
	}
	return f
}

func (s *Store) bookingOf(r *event.Reservation, received time.Time) *bookingFact {
	name := r.Guest.FullName
	if name == "" {
		name = r.Guest.FirstName + " " + r.Guest.LastName
	}
	created := r.CreatedAt
	if created.IsZero() {
		created = received
	}
	phone := PhoneNumber(r.Guest.Phone, s.policy.Load().PhoneRegion)
	b := &bookingFact{
		Stay: Stay{
			CheckIn: r.CheckInDate.Day(), CheckOut: r.CheckOutDate.Day(), Zone: r.ListingTimezoneName,
			Guests: r.NumberOfGuests, Price: r.TotalPrice, Currency: r.Currency,
			NameWords: len(strings.Fields(name)), IDChecks: r.IDChecks,
			FingerprintLength: utf8.RuneCountInString(r.Device.Fingerprint),
			NoGuests:          r.Missing.Has("number_of_guests"), NoPrice: r.Missing.Has("total_price"),
		},
		EventID: r.EventID, Received: position(received), Created: position(created), Undated: r.CreatedAt.IsZero(),
		Inquiry: r.Status == event.StatusInquiry, Listing: listingOf(r.ListingID),
		Email: s.identify(Email, r.Guest.Email), Phone: s.hasher.hash(Phone, lineOf(phone)),
		Device: s.identify(Device, r.Device.Fingerprint), IP: s.identify(IP, r.Device.IPAddress),
		Engine: keyword(r.Device.Engine), Canceled: r.Status == event.StatusCanceled,
		Contact: s.hasher.seal(r.Guest.Email, r.Device.IPAddress),
	}
	b.Stay.HasPhone = b.Phone != ""
	if s.opts.Traits != nil {
		b.Stay.Traits = s.opts.Traits(visible(r.Guest.Email), phone)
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

func identityOf(parts ...string) Identity {
	text := make([]byte, 0, 128)
	for _, part := range parts {
		text = append(binary.AppendUvarint(text, uint64(len(part))), part...)
	}
	sum := sha256.Sum256(text)
	return Identity(base64.RawURLEncoding.EncodeToString(sum[:15]))
}

// keyword keeps a code, and drops free text, which could name someone.
func keyword(text string) string {
	if len(text) > 48 || strings.ContainsAny(text, " @") {
		return ""
	}
	return strings.ToLower(text)
}
