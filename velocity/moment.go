package velocity

import (
	"cmp"
	"slices"

	"latchkey/event"
	"latchkey/velocity/internal/history"
)

// Moment is a decision, with the events that its rules had in view.
type Moment struct {
	Decision *event.Decision
	// Event is the one that was decided. It is nil for a re-screen.
	Event event.Event
	// Reservation and Payment are as in a [Case].
	Reservation *event.Reservation
	Payment     *event.Payment
}

// Moments returns one for each decision, oldest first. They follow the order in
// which the events were decided, which need not be that of their times.
func (r *Record) Moments() ([]Moment, error) {
	if r.IsErased() {
		return nil, nil
	}
	facts, err := r.openFacts()
	if err != nil {
		return nil, err
	}
	// A rebuild leaves a decision and its event in two entries.
	byIdentity := make(map[Identity]*history.Fact, len(facts))
	for _, fact := range facts {
		byIdentity[fact.Identity] = fact
	}
	decided := slices.DeleteFunc(slices.Clone(r.history.Entries), func(e history.Entry) bool { return e.Decision == nil })
	slices.SortFunc(decided, func(a, b history.Entry) int { return cmp.Compare(a.Revision, b.Revision) })

	moments, snap := make([]Moment, len(decided)), history.NewSnapshot(r.Ref.Reservation)
	for i := range decided {
		m, current := &moments[i], cmp.Or(decided[i].Fact, byIdentity[decided[i].Decides])
		if m.Decision, err = r.history.Decision(&decided[i]); err != nil {
			return nil, err
		} else if current != nil {
			snap.Fold(current)
			m.Event = current.Opened
		}
		v := view{Snapshot: &snap, booking: snap.LatestBooking, payment: snap.PaymentInView(current)}
		m.Reservation, m.Payment = v.events()
	}
	return moments, nil
}
