package velocity

import (
	"context"
	"slices"
	"time"

	"latchkey/event"
)

// Published is a decision as it is published and read back.
type Published struct {
	Decision *event.Decision
	// Identity is that of the event that it decides. A re-screen has none.
	Identity Identity
}

// RestoreDecisions is the first half of a rebuild. It takes every committed
// decision once, in any order.
func (s *State) RestoreDecisions(ctx context.Context, published []Published) error {
	journals := s.newJournals()
	for _, p := range published {
		raw, err := s.store.encode(p.Decision)
		if err != nil {
			return err
		}
		j := journals.open(p.Decision.Subject())
		j.add(entry{Revision: p.Decision.Revision, Decision: raw, Decides: p.Identity})
		// The expiry is set properly when the reservation's events are restored.
		j.arrived = s.store.opts.Now()
	}
	return journals.save(ctx, true)
}

// RestoreEvents is the second half of a rebuild. It takes the whole input, and
// restores exactly the events that have a published decision, so it needs no
// offsets: any other is either refused or still to be consumed. It returns how
// many it restored.
func (s *State) RestoreEvents(ctx context.Context, arrivals []Arrival) (restored int, err error) {
	journals := s.newJournals()
	for i := range arrivals {
		journals.open(arrivals[i].Event.Subject())
	}
	if err := journals.load(ctx, s.store.redis.Pipeline()); err != nil {
		return 0, err
	}
	round, claims := s.newRound(s.store.policy.Load()), s.store.redis.Pipeline()
	for i := range arrivals {
		a := &arrivals[i]
		j, f := journals.open(a.Event.Subject()), s.store.factOf(a)
		if j.events.has(f.Identity) || !slices.ContainsFunc(j.entries, func(e entry) bool { return e.Decides == f.Identity }) {
			continue
		}
		if j.arrived.IsZero() {
			if j.arrived, err = s.lastDecided(j); err != nil {
				return 0, err
			}
		}
		if was := j.history; j.erased || f.erases() {
			round.erase(j, f, a.Origin.stored(), nil, i+1)
		} else {
			j.add(entry{Fact: f, Origins: []storedOrigin{a.Origin.stored()}})
			round.write(&change{account: j.ref.Account, fact: f, was: &was, now: &j.history, place: i + 1, arrived: j.arrived})
		}
		if p, ok := a.Event.(*event.Payment); ok {
			s.claim(ctx, claims, p, f.Identity, j.arrived)
		}
		restored++
	}
	if err := run(ctx, claims, "restoring payments"); err != nil {
		return 0, err
	}
	if err := round.exchange(ctx); err != nil {
		return 0, err
	}
	return restored, journals.save(ctx, true)
}

// lastDecided stands for when a reservation's last event arrived. A record's
// timestamp cannot, as a producer may set it years back.
func (s *State) lastDecided(j *journal) (time.Time, error) {
	d, err := s.store.decisionOf(j.ref, &j.entries[j.current])
	if err != nil {
		return time.Time{}, err
	}
	return d.DecidedAt, nil
}
