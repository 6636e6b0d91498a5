package velocity

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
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
func (f *Record) Moments() ([]Moment, error) {
	if f.IsErased() {
		return nil, nil
	}
	facts, err := f.openFacts()
	if err != nil {
		return nil, err
	}
	// A rebuild leaves a decision and its event in two entries.
	byIdentity := make(map[Identity]*fact, len(facts))
	for _, fact := range facts {
		byIdentity[fact.Identity] = fact
	}
	decided := slices.DeleteFunc(slices.Clone(f.journal.entries), func(e entry) bool { return e.Decision == nil })
	slices.SortFunc(decided, func(a, b entry) int { return cmp.Compare(a.Revision, b.Revision) })

	moments, h := make([]Moment, len(decided)), newHistory(f.Ref.Reservation)
	for i := range decided {
		m, current := &moments[i], cmp.Or(decided[i].Fact, byIdentity[decided[i].Decides])
		if m.Decision, err = f.store.decisionOf(f.Ref, &decided[i]); err != nil {
			return nil, err
		} else if current != nil {
			h.add(current)
			m.Event = current.event
		}
		v := view{history: &h, booking: h.latest, payment: h.paymentInView(current)}
		var c Case
		v.describe(&c, nil)
		m.Reservation, m.Payment = c.Reservation, c.Payment
	}
	return moments, nil
}

// Span returns when an account's first and last reservations were booked, or zero times.
func (s *State) Span(ctx context.Context, account string) (first, last time.Time, err error) {
	key, pipe := s.key(account, string(shelfAll)), s.store.redis.Pipeline()
	one := &redis.ZRangeBy{Min: "-inf", Max: "+inf", Count: 1}
	lowest, highest := pipe.ZRangeByScoreWithScores(ctx, key, one), pipe.ZRevRangeByScoreWithScores(ctx, key, one)
	if err := run(ctx, pipe, "reading the span of bookings"); err != nil || len(lowest.Val()) == 0 || len(highest.Val()) == 0 {
		return first, last, err
	}
	return time.UnixMicro(int64(lowest.Val()[0].Score)).UTC(), time.UnixMicro(int64(highest.Val()[0].Score)).UTC(), nil
}
