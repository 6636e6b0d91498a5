package event

import (
	"cmp"
	"time"
)

// Supervision is a person's verdict on a reservation, a note on it, both, or its erasure.
// Latchkey writes it itself, for a request that it has authenticated.
type Supervision struct {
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

// Subject implements [Event].
func (s *Supervision) Subject() Ref { return Ref{s.AccountID, s.ReservationID} }

// Time implements [Event].
func (s *Supervision) Time() time.Time { return s.Timestamp }

// Normalize implements [Event].
func (s *Supervision) Normalize() error {
	s.AccountID = cmp.Or(s.AccountID, DefaultAccount)

	var c checker
	c.required("reservation_id", s.ReservationID)
	c.required("event_id", s.EventID)
	c.id("reservation_id", s.ReservationID)
	c.id("account_id", s.AccountID)
	c.id("event_id", s.EventID)
	c.instant("timestamp", &s.Timestamp)
	c.oneOf("verdict", (*string)(&s.Verdict), string(Approve), string(Decline))
	if s.Fraud && s.Verdict != Decline {
		c.fail("fraud", "needs the verdict decline")
	}
	return c.err
}

func (*Supervision) isEvent() {}
