package evaluate

import (
	"time"

	"latchkey/event"
	"latchkey/internal/offline/replay"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/drift"
	"latchkey/velocity"
)

// Examples picks out of a history what was made in a period: each reservation,
// or each charge and authorization. Labels come from the whole history.
type Examples struct {
	Labels Labels
	// First and Last are the times of the history's first and last events.
	First, Last time.Time

	history  *replay.History
	payments bool
	period   Period
	// stays has the period's reservations, unless the examples are payments.
	stays map[event.Ref]stay
	// The times of the last event whose decision may stand, and of the last that may follow one.
	lastStanding, lastLater time.Time
}

// stay is what settles a reservation's day and its horizon, in Unix microseconds.
type stay struct {
	made, began      int64
	booked, inquired bool // whether created_at was stated; whether it is yet to be confirmed
	confirmed        bool
}

// NewExamples reads the history without screening it. kind is config.Reservations or config.Payments.
func NewExamples(history *replay.History, kind string, period Period) *Examples {
	x := &Examples{history: history, payments: kind == config.Payments, period: period, stays: map[event.Ref]stay{}}
	for a := range history.AsGiven() {
		x.Last = a.Time()
		x.First = earliest(x.First, x.Last)
		if x.Labels.Add(a.Event, x.Last); !x.payments {
			x.place(a.Event, x.Last.UnixMicro())
		}
	}
	for ref, s := range x.stays {
		if !period.Contains(time.UnixMicro(s.made)) {
			delete(x.stays, ref)
		}
	}
	known := hindsight{}
	for a := range history.AsGiven() {
		if known.after(a.Event) {
			continue
		}
		switch role, _ := x.roleOf(a.Event, a.Time()); role {
		case Standing:
			x.lastStanding, x.lastLater = a.Time(), a.Time()
		case Later:
			x.lastLater = a.Time()
		}
	}
	return x
}

// place follows a reservation's events in time order. It was made when it was
// booked, or else at its first event. Its horizon begins at the latest of its
// first event, its booking, and the confirmation of what began as an inquiry.
func (x *Examples) place(e event.Event, at int64) {
	switch e.(type) {
	case *event.ReviewEvent, *event.GuestStep:
		return
	}
	s, seen := x.stays[e.Subject()]
	if !seen {
		s = stay{made: at, began: at}
	}
	if r, ok := e.(*event.Reservation); ok {
		if created := r.CreatedAt.UnixMicro(); !r.CreatedAt.IsZero() && (!s.booked || created < s.made) {
			s.made, s.booked = created, true
		}
		if r.Status == event.StatusConfirmed && s.inquired && !s.confirmed {
			s.began = at
		}
		s.inquired = s.inquired || r.Status == event.StatusInquiry
		s.confirmed = s.confirmed || r.Status == event.StatusConfirmed
	}
	x.stays[e.Subject()] = s
}

// roleOf returns what an event's own decision is to the period, hindsight
// aside, and when its example was made.
func (x *Examples) roleOf(e event.Event, at time.Time) (Role, time.Time) {
	if x.payments {
		p, ok := e.(*event.Payment)
		if ok && (p.EventType == event.TypeCharge || p.EventType == event.TypeAuthorization) && x.period.Contains(at) && !velocity.IsAmendment(p) {
			return Standing, at
		}
		return none, at
	}
	s, ok := x.stays[e.Subject()]
	made := time.UnixMicro(s.made).UTC()
	switch _, review := e.(*event.ReviewEvent); {
	case !ok || review: // When a person looks is no part of what happened.
		return none, made
	case at.UnixMicro() <= max(s.made, s.began)+drift.Horizon.Microseconds():
		return Standing, made
	}
	return Later, made
}

// hindsight holds the reservations whose label has been given away. It goes by
// the order of screening, so a charge still stands if its chargeback follows it
// with the same time.
type hindsight map[event.Ref]bool

// after takes the next event, and reports whether its decision is made with hindsight.
func (h hindsight) after(e event.Event) bool {
	if IsHindsight(e) {
		h[e.Subject()] = true
	}
	return h[e.Subject()]
}
