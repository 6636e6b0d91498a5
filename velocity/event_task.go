package velocity

import (
	"context"
	"errors"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity/internal/counter"
	"latchkey/velocity/internal/history"
)

// Result is what became of an arrival. If it has no decision and was not refused, it was a repeat.
type Result struct {
	// Decision is to be published in the transaction that commits the arrival's
	// offset. After a crash, the same origin gets the same decision.
	Decision *event.Decision
	// Identity goes with the published decision, for a rebuild to read.
	Identity Identity
	// Refused says which of a reservation's limits the event would pass.
	Refused error

	arrival *Arrival
	affects []string // the reservations to re-screen
}

// eventTask is one attempt to add an arrival to its reservation's history.
type eventTask struct {
	*Result
	fact *history.Fact
	// written is the reservation as this task or an earlier attempt wrote it to
	// the counters. An erasure that wins the race knows nothing of those members.
	written *history.Snapshot

	history *openHistory
	claim   *redis.StatusCmd // for a payment: the reservation that claimed it first
	entry   int              // the event's index in the history, or -1 if it has no decision to publish

	view     *view // set if the event is to be judged
	erased   bool  // set if the event is to get an erased reservation's decision
	customer []counter.Query
	affected []counter.Query
}

func (t *eventTask) open(ctx context.Context, hs *histories, pipe redis.Pipeliner) *openHistory {
	t.history = hs.open(t.arrival.Event.Subject())
	if p, ok := t.arrival.Event.(*event.Payment); ok {
		t.claim = claim(ctx, hs.state, pipe, p, t.Identity, hs.state.keys.Now())
	}
	return t.history
}

func (t *eventTask) record(b *Batch, sets *counter.Sets, place int) error {
	h, now := t.history, b.state.keys.Now()
	t.entry = h.Find(t.Identity)
	if t.entry < 0 {
		return t.recordNew(b.policy, sets, place, now)
	}

	h.reindex()
	if h.Erased && t.written != nil {
		// Since the last attempt, another instance has recorded the event, and then an erasure.
		sets.Forget(&h.History, t.written, t.fact)
	}
	switch stored := &h.Entries[t.entry]; {
	case stored.Origins[0] != t.arrival.Origin.stored():
		// A producer sent the event twice.
		t.entry = -1
	case stored.Decision == nil:
		// A rebuild found the event's decision published but its offset not
		// committed, so its re-screens may not have been published.
		snapshot := h.Snapshot
		t.sample(sets, 0, now)
		t.entry = -1
		t.affected = sets.Affected(&counter.Change{AccountID: h.Ref.Account, Was: &history.Snapshot{}, Now: &snapshot, Place: place})
	default:
		// The same Kafka record is replayed after a crash. Redis may have taken its
		// entry but not the expiry and the alias, and the config may have changed.
		h.arrived = now
		t.sample(sets, 0, now)
	}
	return nil
}

func (t *eventTask) recordNew(p *Policy, sets *counter.Sets, place int, now time.Time) (err error) {
	h, origin := t.history, t.arrival.Origin.stored()
	if t.claim != nil && !errors.Is(t.claim.Err(), redis.Nil) && t.claim.Val() != h.ReservationID {
		return nil // The payment is a repeat of one on another reservation.
	}
	t.Refused = h.Admit(t.fact)
	if t.Refused != nil {
		return nil //nolint:nilerr // being refused is the event's result
	}
	h.arrived = now
	if h.Erased || t.fact.Erases() {
		t.erased = true
		t.entry, t.affected = sets.Erase(&h.History, t.fact, origin, t.written, place)
		return nil
	}

	before := h.Snapshot
	t.entry = h.Add(history.Entry{Fact: t.fact, Origins: []history.Origin{origin}})
	after := h.Snapshot
	change := &counter.Change{AccountID: h.Ref.Account, Fact: t.fact, Was: &before, Now: &after, Place: place, Arrived: now}
	sets.Write(change)
	t.sample(sets, place, now)
	t.written = &after

	t.affected, t.customer = sets.Affected(change), sets.Customer(change)
	t.view, err = newView(p, sets, &h.History, &after, t.fact, place)
	return err
}

// sample writes the event to the configured counters.
func (t *eventTask) sample(sets *counter.Sets, place int, now time.Time) {
	if h := t.history; !h.Erased {
		sets.SampleAll(t.arrival.Event, h.Entries[t.entry].Fact, place, h.LastUse(now))
	}
}

func (t *eventTask) decide(b *Batch, judge Judge) error {
	t.affects = counter.Reservations(t.affected)
	if t.view == nil && !t.erased {
		return nil
	}
	d, err := t.decision(b, judge)
	if err != nil {
		return err
	}
	d.Cause, d.EventID = causeOf(t.arrival.Event)
	d.EventTime = time.UnixMicro(t.fact.At).UTC()
	t.history.Entries[t.entry].Affects = t.affects
	return t.history.Attach(t.entry, d, b.state.keys.Now())
}

func (t *eventTask) decision(b *Batch, judge Judge) (*event.Decision, error) {
	if t.erased {
		return t.history.ErasedDecision()
	}
	c, err := b.caseOf(&t.history.History, t.view)
	if err != nil {
		return nil, err
	}
	if p, ok := t.fact.Opened.(*event.Payment); ok && t.fact.Payment.Kind.IsAttempt() {
		c.Attempt = counter.AttemptOf(p, t.fact.At, t.customer)
	}
	c.IsBooking = t.fact.Booking != nil
	return judge(c), nil
}

func (t *eventTask) finish(*Batch) (retry task, err error) {
	switch {
	case !t.history.settled:
		t.Refused = nil
		return &eventTask{Result: t.Result, fact: t.fact, written: t.written}, nil
	case t.entry >= 0:
		stored := &t.history.Entries[t.entry]
		t.affects = stored.Affects
		t.Decision, err = t.history.Decision(stored)
	}
	return nil, err
}

func causeOf(e event.Event) (cause event.Cause, eventID string) {
	switch e := e.(type) {
	case *event.Payment:
		return event.CausePayment, e.EventID
	case *event.ReviewEvent:
		return event.CauseReview, e.EventID
	case *event.GuestStep:
		return event.CauseGuest, e.EventID
	}
	return event.CauseReservation, e.(*event.Reservation).EventID
}
