package event

import (
	"cmp"
	"time"
)

// ReviewEvent is a person's verdict on a reservation, a note on it, both, or its erasure.
// Latchkey writes it itself, for a request that it has authenticated.
type ReviewEvent struct {
	ReservationID string    `json:"reservation_id"`
	AccountID     string    `json:"account_id,omitempty"`
	EventID       string    `json:"event_id"`
	Timestamp     time.Time `json:"timestamp"`
	// Verdict is approve or decline. Without one, the last verdict stands.
	Verdict Outcome `json:"verdict,omitempty"`
	// Fraud marks a declined reservation as fraud, which makes it a label for
	// training. The next verdict replaces the mark.
	Fraud bool `json:"fraud,omitempty"`
	// Erase removes the guest's details, and all that counts them, for good.
	Erase bool `json:"erase,omitempty"`
	// Revision is the decision that the person had before them.
	Revision int64  `json:"revision,omitempty"`
	Note     string `json:"note,omitempty"`
	// Author is the id of the key that it was sent with.
	Author string `json:"author,omitempty"`
}

// Supervision is the earlier name of [ReviewEvent].
//
// Deprecated: Use [ReviewEvent].
type Supervision = ReviewEvent

// Subject implements [Event].
func (s *ReviewEvent) Subject() Ref { return Ref{s.AccountID, s.ReservationID} }

// Time implements [Event].
func (s *ReviewEvent) Time() time.Time { return s.Timestamp }

// Normalize implements [Event].
func (s *ReviewEvent) Normalize() error {
	c := checkOwn(&s.AccountID, s.ReservationID, s.EventID, &s.Timestamp)
	c.oneOf("verdict", (*string)(&s.Verdict), string(Approve), string(Decline))
	if s.Fraud && s.Verdict != Decline {
		c.fail("fraud", "needs the verdict decline")
	}
	return c.err
}

func (*ReviewEvent) isEvent() {}

// checkOwn starts on the fields that all of Latchkey's own events have.
func checkOwn(account *string, reservation, id string, at *time.Time) (c checker) {
	*account = cmp.Or(*account, DefaultAccount)
	c.required("reservation_id", reservation)
	c.required("event_id", id)
	c.id("reservation_id", reservation)
	c.id("account_id", *account)
	c.id("event_id", id)
	c.instant("timestamp", at)
	return c
}
