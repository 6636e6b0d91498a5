package velocity

import (
	"time"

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

	store   *Store
	journal *journal
}

// view is a reservation at one moment, and the probes that its case needs.
type view struct {
	*history
	booking, payment *fact // with their events, or nil
	tally            tally
	measures         []probe
}

// view queues the probes for a history. current is the event to decide, or nil.
func (r *round) view(j *journal, h *history, current *fact, asOf int) (*view, error) {
	v := &view{history: h, tally: r.tally(j.ref.Account, h, asOf)}
	if !r.policy.Events {
		return v, nil
	}
	v.booking, v.payment = h.latest, h.paymentInView(current)
	for _, f := range []*fact{v.booking, v.payment} {
		if err := r.state.store.open(j.ref, f); err != nil {
			return nil, err
		}
	}
	v.measures = r.measure(j.ref.Account, v, asOf)
	return v, nil
}

// paymentInView returns the event to decide, which may be nil, if it is a payment, and else the latest one.
func (h *history) paymentInView(current *fact) *fact {
	if current != nil && current.Payment != nil {
		return current
	}
	return h.paid
}

// open gives a fact, which may be nil, its event.
func (s *Store) open(ref event.Ref, f *fact) (err error) {
	if f != nil && f.event == nil {
		f.event, err = s.hasher.eventOf(ref, f)
	}
	return err
}

// caseOf needs the view's round to have been read.
func (s *Store) caseOf(p *Policy, j *journal, v *view, attempt *Attempt) (c *Case, err error) {
	c = &Case{Account: j.ref.Account, Summary: &v.Summary, Counters: v.tally.counters(), Attempt: attempt, store: s, journal: j}
	if v.latest != nil {
		c.Contact = s.hasher.unseal(v.latest.Booking.Contact)
	}
	v.describe(c, p)
	if c.Hits, err = s.hits(p, j, v.events); err != nil {
		return nil, err
	}
	if c.Passes, err = s.passesOf(j.ref, v.history); err != nil {
		return nil, err
	}
	if len(v.Payments) > 0 && j.current >= 0 {
		if c.Previous, err = s.decisionOf(j.ref, &j.entries[j.current]); err != nil {
			return nil, err
		}
	}
	if v.verdict != nil {
		c.Verdict = v.verdict.Review.Verdict
	}
	if c.Verdict == event.Approve {
		c.Approved, err = s.decisionOf(j.ref, j.entryAt(v.verdict.Review.Seen))
	}
	return c, err
}

// describe gives a case its events, the same whether they have just come or were stored.
func (v *view) describe(c *Case, p *Policy) {
	if v.booking != nil {
		c.Reservation = new(*v.booking.event.(*event.Reservation))
		v.update(c.Reservation)
	}
	if v.payment != nil {
		if c.Payment = v.payment.event.(*event.Payment); c.Payment.Timestamp.UnixMicro() != v.payment.At {
			c.Payment = new(*c.Payment)
			c.Payment.Timestamp = time.UnixMicro(v.payment.At).UTC()
		}
	}
	for i, probe := range v.measures {
		c.Measures = append(c.Measures, p.Counters[i].measure(probe))
	}
}

// hits looks up a journal's first so many events, each once in a batch.
func (s *Store) hits(p *Policy, j *journal, events int) (hits []Hit, err error) {
	if p.Lists == nil {
		return nil, nil
	}
	match := p.Lists(j.ref.Account)
	var seen set[Hit]
	for i := 0; match != nil && events > 0; i++ {
		e := &j.entries[i]
		if e.Fact == nil {
			continue
		}
		if events--; e.hits == nil {
			if err := s.open(j.ref, e.Fact); err != nil {
				return nil, err
			}
			e.hits = append([]Hit{}, match(e.Fact.event)...)
		}
		for _, hit := range e.hits {
			if seen.add(hit) {
				hits = append(hits, hit)
			}
		}
	}
	return hits, nil
}
