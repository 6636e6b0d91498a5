package velocity

import (
	"latchkey/event"
	"latchkey/velocity/internal/counter"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/identifier"
	"latchkey/velocity/internal/index"
)

// What a reservation is linked by. Package identifier documents each.
type (
	// Kind is a kind of identifier that links reservations.
	Kind = identifier.Kind
	// Contact is the part of a guest's details that lists are matched against.
	Contact = identifier.Contact
)

// The kinds of identifier.
const (
	Email  = identifier.Email
	Phone  = identifier.Phone
	Card   = identifier.Card
	Device = identifier.Device
	IP     = identifier.IP
)

// Kinds lists the kinds of identifier.
func Kinds() []Kind { return identifier.Kinds() }

// Canonical returns the same text for every spelling of an identifier, or "" for
// what is none. region is the country of a phone number written without one.
func Canonical(kind Kind, value, region string) string {
	return identifier.Canonical(kind, value, region)
}

// EarlierForms returns what [Canonical] gave for a value in earlier releases, where
// that differs. It serves keyed hashes that are stored outside Redis.
func EarlierForms(kind Kind, value, region string) []string {
	return identifier.EarlierForms(kind, value, region)
}

// PhoneNumber returns the number to dial, which for some mobiles is not what [Canonical] gives.
func PhoneNumber(text, region string) string { return identifier.PhoneNumber(text, region) }

// MailDomain returns an e-mail address's own domain, in lower case and ASCII, or "".
func MailDomain(address string) string { return identifier.MailDomain(address) }

// CardOf returns what a payment's card is known by, and whether that is enough to link reservations.
func CardOf(p *event.Payment) (card string, links bool) { return identifier.CardOf(p) }

// What a reservation's own events say. Package history documents each.
type (
	// Identity is the same for an event and its repeats, and for no other event.
	Identity = history.Identity
	// Summary is all that is known of one reservation, whatever order its events came in.
	Summary = history.Summary
	// Stay is what one event says of a booking.
	Stay = history.Stay
	// Traits are what a guest's e-mail address and phone say of themselves.
	Traits = history.Traits
	// PaymentKind is what payment events are tallied by.
	PaymentKind = history.PaymentKind
	// Tally counts the payment events of one kind.
	Tally = history.Tally
	// Billing is what a payment says of its card and its payer.
	Billing = history.Billing
	// GuestSteps sums up what a guest has done in the portal and in ID checks.
	GuestSteps = history.GuestSteps
	// Passes are the documents that passed an ID check.
	Passes = history.Passes
	// Portal is what a reservation's events say of the guest portal.
	Portal = history.Portal
	// Hit is an entry of a block or an allow list that an event matches.
	Hit = history.Hit
)

const (
	// AmendsAttribute gives the event_id of the payment event that an amendment stands for.
	AmendsAttribute = history.AmendsAttribute
	// AmendsStatusAttribute gives that event's status.
	AmendsStatusAttribute = history.AmendsStatusAttribute
	// SkipAttribute says, when it is true, that a booking does not wait for the guest portal.
	SkipAttribute = history.SkipAttribute
	// MaxSourceLength is the most bytes of a source that the portal can have settings for.
	MaxSourceLength = history.MaxSourceLength
)

// IdentityOf returns the identity of an event that has its event_id.
func IdentityOf(e event.Event) Identity { return history.IdentityOf(e) }

// IsAmendment reports whether a payment event only adds to an earlier one.
func IsAmendment(e event.Event) bool { return history.IsAmendment(e) }

// SourceKey returns a booking's source as the portal's settings spell it.
func SourceKey(source string) string { return history.SourceKey(source) }

// What other reservations say of one. Package counter documents each.
type (
	// Counters are the built-in counts of the reservations that share an identifier.
	Counters = counter.Counters
	// Count is one of them.
	Count = counter.Count
	// Attempt is a charge or an authorization, with its customer's earlier ones.
	Attempt = counter.Attempt
	// Earlier is one of a customer's earlier attempts.
	Earlier = counter.Earlier
	// Counter is a configured counter.
	Counter = counter.Counter
	// Series says which events configured counters count, and under which key.
	Series = counter.Series
	// Aggregate is what a configured counter makes of its events.
	Aggregate = counter.Aggregate
	// Measure is a configured counter's value.
	Measure = counter.Measure
	// Link is one of a reservation's identifiers, with the other reservations that have had it.
	Link = counter.Link
	// Linked is one of those other reservations.
	Linked = counter.Linked
)

// MaxCount is the count up to which counters are exact.
const MaxCount = counter.MaxCount

// The aggregates.
const (
	AggregateCount    = counter.AggregateCount
	AggregateSum      = counter.AggregateSum
	AggregateMean     = counter.AggregateMean
	AggregateMax      = counter.AggregateMax
	AggregateDistinct = counter.AggregateDistinct
)

// What reservations are listed by. Package index documents each.
type (
	// Label is something that a reservation's current decision says.
	Label = index.Label
	// LabelKind says what a label's name is.
	LabelKind = index.LabelKind
	// Search picks a page of an account's reservations.
	Search = index.Search
	// Waiting picks a page of the reservations that wait for a verdict.
	Waiting = index.Waiting
	// CountQuery asks how many reservations with a label were booked in a period.
	CountQuery = index.CountQuery
)

// The kinds of label.
const (
	LabelOutcome    = index.LabelOutcome
	LabelReason     = index.LabelReason
	LabelRule       = index.LabelRule
	LabelShadowRule = index.LabelShadowRule
	LabelShadow     = index.LabelShadow
	LabelVerdict    = index.LabelVerdict
	LabelFraud      = index.LabelFraud
	LabelPortal     = index.LabelPortal
)

// ErrTooBroad means that a search would have to look through too many reservations.
var ErrTooBroad = index.ErrTooBroad

// ParseLabel is the inverse of a label's String.
func ParseLabel(text string) Label { return index.ParseLabel(text) }
