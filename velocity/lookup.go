package velocity

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"latchkey/event"
)

// ErrNotIdentifier means that a value cannot be an identifier of its kind.
var ErrNotIdentifier = errors.New("not a usable identifier")

// Decisions returns a reservation's decisions, oldest first, and none for a
// reservation that is unknown or erased. The last may be a moment ahead of its topic.
func (s *State) Decisions(ctx context.Context, ref event.Ref) ([]*event.Decision, error) {
	journals := s.newJournals()
	j := journals.open(ref)
	if err := journals.load(ctx, s.store.redis.Pipeline()); err != nil {
		return nil, err
	}
	return s.store.decisionsOf(j)
}

func (s *Store) decisionsOf(j *journal) (decisions []*event.Decision, err error) {
	if j.erased {
		return nil, nil
	}
	for i := range j.entries {
		d, err := s.decisionOf(j.ref, &j.entries[i])
		if err != nil {
			return nil, err
		} else if d != nil {
			decisions = append(decisions, d)
		}
	}
	slices.SortFunc(decisions, func(a, b *event.Decision) int { return cmp.Compare(a.Revision, b.Revision) })
	return decisions, nil
}

// Lookup returns the counters that a booking made at the given time would get
// from one identifier. A card is its fingerprint, or IIN-last4-MM-YYYY.
func (s *State) Lookup(ctx context.Context, account string, kind Kind, value string, at time.Time) (Counters, error) {
	id := s.store.identify(kind, value)
	if id == "" {
		return Counters{}, ErrNotIdentifier
	}
	// The empty id sorts first, so one microsecond later takes in that instant.
	booking := &bookingFact{Created: position(at) + 1, Stay: Stay{CheckOut: at.Add(24 * time.Hour)}}
	switch kind {
	case Email:
		booking.Email = id
	case Phone:
		booking.Phone = id
	case Device:
		booking.Device = id
	case IP:
		booking.IP = id
	}
	h := newHistory("")
	h.add(&fact{Booking: booking})
	h.link(id)

	round := s.newRound(s.store.policy.Load())
	tally := round.tally(account, &h, 0)
	if err := round.exchange(ctx); err != nil {
		return Counters{}, err
	}
	return tally.counters(), nil
}
