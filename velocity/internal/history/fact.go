package history

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/identifier"
)

// Fact is what is kept of an event. Whatever names a person is hashed or sealed.
// Times are in microseconds since 1970.
type Fact struct {
	Identity Identity     `cbor:"1,keyasint"`
	At       int64        `cbor:"2,keyasint"`
	Booking  *BookingFact `cbor:"3,keyasint,omitempty"`
	Payment  *paymentFact `cbor:"4,keyasint,omitempty"`
	Review   *reviewFact  `cbor:"5,keyasint,omitempty"`
	Document []byte       `cbor:"6,keyasint,omitempty"` // sealed
	Guest    *guestFact   `cbor:"7,keyasint,omitempty"`
	Cancel   *version     `cbor:"8,keyasint,omitempty"` // for a reservation event that only cancels

	// Opened is the event in Document, once it has been decrypted or if it has just arrived.
	Opened event.Event `cbor:"-"`
}

// version orders the events of one reservation that state the same time.
type version struct {
	EventID  string `cbor:"2,keyasint"`
	Received int64  `cbor:"3,keyasint"`
}

// version needs the fact of a reservation event.
func (f *Fact) version() version {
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

// BookingFact is what deciding needs of a reservation event.
type BookingFact struct {
	Stay     Stay          `cbor:"1,keyasint"`
	EventID  string        `cbor:"2,keyasint"`
	Received int64         `cbor:"3,keyasint"`
	Created  int64         `cbor:"4,keyasint"`
	Undated  bool          `cbor:"5,keyasint,omitempty"` // Created is only the record's timestamp
	Inquiry  bool          `cbor:"6,keyasint,omitempty"`
	Listing  Listing       `cbor:"7,keyasint"`
	Email    identifier.ID `cbor:"8,keyasint,omitempty"`
	Phone    identifier.ID `cbor:"9,keyasint,omitempty"`
	Device   identifier.ID `cbor:"10,keyasint,omitempty"`
	IP       identifier.ID `cbor:"11,keyasint,omitempty"`
	Engine   string        `cbor:"12,keyasint,omitempty"`
	Canceled bool          `cbor:"13,keyasint,omitempty"`
	Contact  []byte        `cbor:"14,keyasint,omitempty"` // sealed
	Code     string        `cbor:"15,keyasint,omitempty"` // the confirmation code, unless it is the id
	Skip     *bool         `cbor:"20,keyasint,omitempty"` // the portal, if the event says
}

func (b *BookingFact) status() string {
	switch {
	case b.Inquiry:
		return event.StatusInquiry
	case b.Canceled:
		return event.StatusCanceled
	}
	return event.StatusConfirmed
}

// Identifiers returns the e-mail address, the phone, the device and the IP address. Any may be empty.
func (b *BookingFact) Identifiers() [4]identifier.ID {
	return [...]identifier.ID{b.Email, b.Phone, b.Device, b.IP}
}

// Listing is a hash of a listing's id, so that the members of a set stay small.
type Listing uint64

// NoListing is the listing of a booking whose source has none. It is not counted.
var NoListing = ListingOf("")

// ListingOf hashes an id.
func ListingOf(id string) Listing {
	sum := sha256.Sum256([]byte(id))
	return Listing(binary.BigEndian.Uint64(sum[:]))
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
	Kind      PaymentKind   `cbor:"1,keyasint"`
	Card      identifier.ID `cbor:"2,keyasint,omitempty"`
	CardLinks bool          `cbor:"3,keyasint,omitempty"`
	IP        identifier.ID `cbor:"4,keyasint,omitempty"`
	Customer  identifier.ID `cbor:"5,keyasint,omitempty"`
	Amount    float64       `cbor:"6,keyasint,omitempty"`
	Currency  string        `cbor:"7,keyasint,omitempty"`
	Billing   Billing       `cbor:"8,keyasint,omitzero"`

	Amends     Identity        `cbor:"9,keyasint,omitempty"` // the event that this one is a later version of
	OtherCodes []string        `cbor:"10,keyasint,omitempty"`
	RefundOf   *refundedCharge `cbor:"11,keyasint,omitempty"`
	Released   float64         `cbor:"12,keyasint,omitempty"`
	OwnID      string          `cbor:"13,keyasint,omitempty"` // an amendment's event_id
}

// Traits are what a guest's address and phone say of themselves. They name
// nobody, and are all that is kept of either beside its hash and the address's domain.
type Traits struct {
	EmailInvalid bool   `cbor:"1,keyasint,omitempty"`
	EmailRole    bool   `cbor:"2,keyasint,omitempty"`
	EmailTypo    bool   `cbor:"3,keyasint,omitempty"`
	PhoneLine    string `cbor:"4,keyasint,omitempty"`
	PhoneCountry string `cbor:"5,keyasint,omitempty"`
}

// CompareForTelling is [CompareFacts], but puts an instant's reservation events first,
// and in the order in which they supersede each other.
func CompareForTelling(a, b *Fact) int {
	aIsVersion, bIsVersion := a.Booking != nil || a.Cancel != nil, b.Booking != nil || b.Cancel != nil
	switch {
	case a.At != b.At || !aIsVersion && !bIsVersion:
		return CompareFacts(a, b)
	case !bIsVersion:
		return -1
	case !aIsVersion:
		return 1
	}
	return compareBookings(a, b)
}

// CompareFacts orders facts by time, and those of one instant in a fixed way.
func CompareFacts(a, b *Fact) int {
	return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.Identity, b.Identity))
}

// Hit is an entry of a block or an allow list that an event matches.
type Hit struct {
	Entry string // its id
	Kind  string
	Allow bool
}
