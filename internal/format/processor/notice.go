// Package processor verifies Stripe's and Adyen's webhooks and turns them into
// payment events. It does no I/O.
//
// Processors repeat and reorder what they send, so an event's id is chosen to
// give one fact one identity, whichever webhook tells it. An optional value
// that a payment event cannot hold is dropped: refusing the webhook would only
// bring the same value back.
//
// Every charge or authorization event counts as an attempt to pay, whatever its
// status. What is no attempt, such as a released hold, gives no such event.
// The exception is a capture that Adyen could not make: a charge with a warning.
package processor

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"

	"latchkey/event"
)

// Notice is a payment event that has yet to be placed on a reservation. It is
// stored as JSON while it waits.
type Notice struct {
	// Payment lacks ReservationID and AccountID, and is otherwise normalized.
	Payment event.Payment `json:"payment"`
	// Reservation is the reservation's id, from the metadata.
	Reservation string `json:"reservation,omitempty"`
	// Reference may be a reservation's id or its confirmation code.
	Reference string `json:"reference,omitempty"`
	// Related holds the processor's ids under which events of the same payment
	// are known, most specific first.
	Related []string `json:"related,omitempty"`
	// Opens marks an attempt to pay, which needs no earlier payment.
	Opens bool `json:"opens,omitempty"`
	// Checkout is set on a notice that is no payment event, and has nothing else.
	Checkout *Checkout `json:"checkout,omitempty"`
}

// maxIDBytes is the longest id that an event may have.
const maxIDBytes = 512

// metadata is what the merchant attached to a payment.
type metadata map[string]text

// get finds a key however it is spelled: reservation_id, reservationId or
// Reservation-ID. The exact spelling wins, and then the first in order, so
// that a repeated webhook reads the same.
func (m metadata) get(key string) string {
	if value := m[key].trimmed(); value != "" {
		return value
	}
	key = fold(key)
	for _, name := range slices.Sorted(maps.Keys(m)) {
		if value := m[name].trimmed(); value != "" && fold(name) == key {
			return value
		}
	}
	return ""
}

// fold keeps only letters and digits, in lower case.
func fold(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, s)
}

// label fills in from metadata what n does not have yet.
func (n *Notice) label(m metadata) {
	n.Reservation = cmp.Or(n.Reservation, usableID(m.get("reservation_id")))
	n.Reference = cmp.Or(n.Reference, usableID(m.get("confirmation_code")))
	n.attribute("purpose", m.get("purpose"))
}

// attribute keeps the first value that a name is given.
func (n *Notice) attribute(name, value string) {
	if _, has := n.Payment.Attributes[name]; !has {
		setAttribute(&n.Payment, name, value)
	}
}

// dueBy notes by when a dispute must be answered, unless the time is zero.
func (n *Notice) dueBy(at time.Time) {
	if !at.IsZero() {
		n.attribute(attrDueBy, at.UTC().Format(time.RFC3339))
	}
}

// identify gives n its event id and the id of the payment that it belongs to.
// Ids that lie between the two, such as a refund's charge, go in between.
func (n *Notice) identify(eventID, payment text, between ...text) {
	n.Payment.EventID = string(eventID)
	n.attribute("payment_reference", usableID(string(payment)))
	for _, id := range slices.Concat([]text{eventID}, between, []text{payment}) {
		if id := usableID(string(id)); id != "" && !slices.Contains(n.Related, id) {
			n.Related = append(n.Related, id)
		}
	}
}

func usableID(id string) string {
	if len(id) > maxIDBytes {
		return ""
	}
	return id
}

// normalize fails now, while the sender can be told, if n could never be placed.
func (n *Notice) normalize(source string) error {
	p := &n.Payment
	p.EventSource, p.ReservationID = source, "unplaced"
	err := p.Normalize()
	p.ReservationID, p.AccountID = "", ""
	if err != nil {
		return fmt.Errorf("as a payment event: %w", err)
	}
	return nil
}
