package history

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"

	"latchkey/event"
)

// Identity is the same for an event and its repeats, and for no other event.
// It is stored with published decisions, so it must never change.
type Identity string

// IdentityOf returns the identity of an event that has its event_id.
func IdentityOf(e event.Event) Identity {
	switch e := e.(type) {
	case *event.Reservation:
		return HashIdentity("reservation", e.AccountID, e.ID, e.EventID)
	case *event.Payment:
		return HashIdentity("payment", e.AccountID, e.EventSource, e.EventID, e.EventType, e.EventStatus)
	case *event.GuestStep:
		return HashIdentity("guest", e.AccountID, e.ReservationID, e.EventID)
	}
	s := e.(*event.ReviewEvent)
	return HashIdentity("supervision", s.AccountID, s.ReservationID, s.EventID)
}

// HashIdentity returns the identity that some texts make, in order.
func HashIdentity(parts ...string) Identity {
	text := make([]byte, 0, 128)
	for _, part := range parts {
		text = append(binary.AppendUvarint(text, uint64(len(part))), part...)
	}
	sum := sha256.Sum256(text)
	return Identity(base64.RawURLEncoding.EncodeToString(sum[:15]))
}
