package velocity

import (
	"context"
	"errors"
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/keyspace"
)

// ErrNotIdentifier means that a value cannot be an identifier of its kind.
var ErrNotIdentifier = errors.New("not a usable identifier")

// Decisions returns a reservation's decisions, oldest first, and none for a
// reservation that is unknown or erased. The last may be a moment ahead of its topic.
func (s *State) Decisions(ctx context.Context, ref event.Ref) ([]*event.Decision, error) {
	histories := newHistories(s)
	j := histories.open(ref)
	if err := histories.load(ctx, keyspace.Pipeline(s.keys)); err != nil {
		return nil, err
	}
	return j.Decisions()
}

// Lookup returns the counters that a booking made at the given time would get
// from one identifier. A card is its fingerprint, or IIN-last4-MM-YYYY.
func (s *State) Lookup(ctx context.Context, account string, kind Kind, value string, at time.Time) (Counters, error) {
	id := s.store.identify(kind, value)
	if id == "" {
		return Counters{}, ErrNotIdentifier
	}
	// The empty id sorts first, so one microsecond later takes in that instant.
	booking := &history.BookingFact{Created: history.ScoreOf(at) + 1, Stay: Stay{CheckOut: at.Add(24 * time.Hour)}}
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
	snap := history.NewSnapshot("")
	snap.Fold(&history.Fact{Booking: booking})
	snap.Link(id)

	sets := newSets(s, s.store.policy.Load())
	tally := sets.Queries(account, &snap, 0)
	if err := sets.Exchange(ctx); err != nil {
		return Counters{}, err
	}
	return tally.Counters(), nil
}
