package processor

import (
	"cmp"

	"latchkey/event"
)

// stripeSetup is a setup intent: a card is checked with its issuer and saved, and nothing is paid.
type stripeSetup struct {
	stripeObject
	Attempt text        `json:"latest_attempt"`
	Error   stripeError `json:"last_setup_error"`
}

// setupNotices takes each attempt for an authorization of no amount, which is
// how stolen cards are tried out.
func setupNotices(e *stripeEvent[stripeSetup]) []Notice {
	s := &e.Data.Object
	status, withoutAttempt := event.StatusSuccess, s.ID
	if e.Type == "setup_intent.setup_failed" {
		status, withoutAttempt = event.StatusFailure, cmp.Or(e.ID, s.ID)
	}
	n := s.notice(event.TypeAuthorization, status, unixTime(e.Created, s.Created))
	n.Opens = true
	n.identify(cmp.Or(s.Attempt, withoutAttempt), s.ID)
	if status == event.StatusFailure {
		s.Error.describe(&n.Payment)
	}
	// A card that is saved for a deposit must not show as a deposit that was taken.
	delete(n.Payment.Attributes, "purpose")
	if len(n.Payment.Attributes) == 0 {
		n.Payment.Attributes = nil
	}
	return []Notice{n}
}
