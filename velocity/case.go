package velocity

import (
	"latchkey/event"
)

// Judge returns a decision's features, scores and outcome. It must have no
// effects: it is called again when a step is lost, and from several goroutines.
type Judge func(*Case) *event.Decision

// Case is what a reservation is judged on.
type Case struct {
	Account string
	*Summary
	Contact  Contact
	Counters Counters
	// Attempt is set when the event to decide is a charge or an authorization.
	Attempt *Attempt
	// Previous is the last decision, if there is one and there has been a payment.
	Previous *event.Decision
	// Verdict is the latest that a person gave, or empty.
	Verdict event.Outcome
	// Approved is the decision that the person saw, if the verdict is approve and there was one.
	Approved *event.Decision
}

// caseOf needs the tally's round to have been read.
func (s *Store) caseOf(j *journal, h *history, t *tally, attempt *Attempt) (c *Case, err error) {
	c = &Case{Account: j.ref.Account, Summary: &h.Summary, Counters: t.counters(), Attempt: attempt}
	if h.latest != nil {
		c.Contact = s.hasher.unseal(h.latest.Booking.Contact)
	}
	if len(h.Payments) > 0 && j.current >= 0 {
		if c.Previous, err = s.decisionOf(j.ref, &j.entries[j.current]); err != nil {
			return nil, err
		}
	}
	if h.verdict != nil {
		c.Verdict = h.verdict.Review.Verdict
	}
	if c.Verdict == event.Approve {
		c.Approved, err = s.decisionOf(j.ref, j.entryAt(h.verdict.Review.Seen))
	}
	return c, err
}
