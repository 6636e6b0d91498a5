package velocity

import (
	"context"
	"slices"

	"latchkey/event"
	"latchkey/velocity/internal/counter"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/keyspace"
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
	histories := newHistories(s)
	for _, p := range published {
		h := histories.open(p.Decision.Subject())
		if err := h.Restore(p.Decision, p.Identity); err != nil {
			return err
		}
		// The expiry is set properly when the reservation's events are restored.
		h.arrived = s.store.opts.Now()
	}
	return histories.save(ctx, true)
}

// RestoreEvents is the second half of a rebuild. It takes the whole input, and
// restores exactly the events that have a published decision, so it needs no
// offsets: any other is either refused or still to be consumed. It returns how
// many it restored.
func (s *State) RestoreEvents(ctx context.Context, arrivals []Arrival) (restored int, err error) {
	histories, err := historiesOf(ctx, s, arrivals)
	if err != nil {
		return 0, err
	}
	sets, claims := newSets(s, s.store.policy.Load()), keyspace.Pipeline(s.keys)
	for i := range arrivals {
		a := &arrivals[i]
		h, f := histories.open(a.Event.Subject()), s.store.factOf(a)
		if h.Has(f.Identity) || !slices.ContainsFunc(h.Entries, func(e history.Entry) bool { return e.Decides == f.Identity }) {
			continue
		}
		if h.arrived.IsZero() {
			if h.arrived, err = h.LastDecided(); err != nil {
				return 0, err
			}
		}
		if was := h.Snapshot; h.Erased || f.Erases() {
			sets.Erase(&h.History, f, a.Origin.stored(), nil, i+1)
		} else {
			h.Add(history.Entry{Fact: f, Origins: []history.Origin{a.Origin.stored()}})
			sets.Write(&counter.Change{AccountID: h.Ref.Account, Fact: f, Was: &was, Now: &h.Snapshot, Place: i + 1, Arrived: h.arrived})
		}
		if p, ok := a.Event.(*event.Payment); ok {
			claim(ctx, s, claims, p, f.Identity, h.arrived)
		}
		restored++
	}
	if err := keyspace.Run(ctx, claims, "restoring payments"); err != nil {
		return 0, err
	}
	if err := sets.Exchange(ctx); err != nil {
		return 0, err
	}
	return restored, histories.save(ctx, true)
}
