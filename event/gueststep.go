package event

import "time"

// GuestStep is one attempt at an ID check, or one step through the guest portal.
// Latchkey writes it itself, for a request that it has authenticated.
type GuestStep struct {
	ReservationID string    `json:"reservation_id"`
	AccountID     string    `json:"account_id,omitempty"`
	EventID       string    `json:"event_id"`
	Timestamp     time.Time `json:"timestamp"`
	// Exactly one of these is set.
	IDCheck *IDAttempt  `json:"id_check,omitempty"`
	Portal  *PortalStep `json:"portal,omitempty"`
}

// Subject implements [Event].
func (s *GuestStep) Subject() Ref { return Ref{s.AccountID, s.ReservationID} }

// Time implements [Event].
func (s *GuestStep) Time() time.Time { return s.Timestamp }

// Normalize implements [Event].
func (s *GuestStep) Normalize() error {
	c := checkOwn(&s.AccountID, s.ReservationID, s.EventID, &s.Timestamp)
	if (s.IDCheck == nil) == (s.Portal == nil) {
		c.fail("id_check", "is required without portal, and not allowed with it")
	} else if s.IDCheck != nil {
		s.IDCheck.check(&c)
	}
	return c.err
}

func (*GuestStep) isEvent() {}
