package velocity

import (
	"cmp"
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/counter"
	"latchkey/velocity/internal/history"
)

// Judge returns a decision's features, scores and outcome. It must have no
// effects: it is called from several goroutines, and again for a decision that
// lost the race to be stored.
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

	// Reservation is the latest reservation event. Payment is the event to decide
	// if that is a payment, and else the latest one. Each states its times, and is
	// nil if there is none or the policy does not ask for events.
	Reservation *event.Reservation
	Payment     *event.Payment
	// Measures has one for each of the policy's counters.
	Measures []Measure
	// Hits are the entries of the account's lists that any of its events match.
	Hits   []Hit
	Passes Passes
	// IsBooking says that the event to decide is a reservation event.
	IsBooking bool

	history *history.History
}

// AwaitedPortal reports whether the last decision waited for the guest. It may have to decode it.
func (c *Case) AwaitedPortal() bool {
	if c.history == nil {
		return false
	}
	last, _ := c.history.Current() // A damaged decision is reported when the reservation's record is read.
	return history.AwaitsPortal(last)
}

// view is a reservation as it was after one event, and the queries that its case needs.
type view struct {
	*history.Snapshot
	booking, payment *history.Fact // opened, or nil
	counters         counter.Queries
	measures         []counter.Query
}

// newView queues the queries for a snapshot of a history. current is the event to
// decide and place its place in the batch, or nil and 0 for a re-screen.
func newView(p *Policy, sets *counter.Sets, h *history.History, s *history.Snapshot, current *history.Fact, place int) (*view, error) {
	v := &view{Snapshot: s, counters: sets.Queries(h.Ref.Account, s, place)}
	if !p.Events {
		return v, nil
	}
	v.booking, v.payment = s.LatestBooking, s.PaymentInView(current)
	if err := cmp.Or(h.Open(v.booking), h.Open(v.payment)); err != nil {
		return nil, err
	}
	v.measures = sets.MeasureQueries(h.Ref.Account, v.booking, v.payment, place)
	return v, nil
}

// caseOf gathers what a reservation is judged on. The view's queries must have been answered.
func (b *Batch) caseOf(h *history.History, v *view) (c *Case, err error) {
	store := b.state.store
	c = &Case{
		Account: h.Ref.Account, Summary: &v.Summary, history: h,
		Counters: v.counters.Counters(), Measures: counter.Measures(store.counting(b.policy), v.measures),
	}
	c.Reservation, c.Payment = v.events()
	if v.LatestBooking != nil {
		c.Contact = store.codec.Hasher.OpenContact(v.LatestBooking.Booking.Contact)
	}
	if c.Hits, err = b.policy.hits(h, v.EventCount); err != nil {
		return nil, err
	}
	if c.Passes, err = h.Passes(v.Snapshot); err != nil {
		return nil, err
	}
	if len(v.Payments) > 0 {
		if c.Previous, err = h.Current(); err != nil {
			return nil, err
		}
	}
	if v.LatestVerdict != nil {
		c.Verdict = v.LatestVerdict.Review.Verdict
	}
	if c.Verdict == event.Approve {
		c.Approved, err = h.DecisionAt(v.LatestVerdict.Review.Seen)
	}
	return c, err
}

// events returns the view's, the same whether they have just come or were stored. Either may be nil.
func (v *view) events() (booking *event.Reservation, payment *event.Payment) {
	if v.booking != nil {
		booking = new(*v.booking.Opened.(*event.Reservation))
		v.Update(booking)
	}
	if v.payment != nil {
		payment = v.payment.Opened.(*event.Payment)
		if payment.Timestamp.UnixMicro() != v.payment.At {
			payment = new(*payment)
			payment.Timestamp = time.UnixMicro(v.payment.At).UTC()
		}
	}
	return booking, payment
}

// hits looks up a history's first so many events in its account's block and allow lists.
func (p *Policy) hits(h *history.History, events int) ([]Hit, error) {
	if p.Lists == nil {
		return nil, nil
	}
	match := p.Lists(h.Ref.Account)
	if match == nil {
		return nil, nil
	}
	return h.Hits(events, match)
}
