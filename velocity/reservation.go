package velocity

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/keyspace"
)

// queueLifetime bounds how long the consumer may be away before a queued event
// drops out of its record until it is decided.
const queueLifetime = 7 * 24 * time.Hour

// Record is all that is known of one reservation. It takes in the events that
// were queued and are not decided yet, so a writer reads its own writes.
type Record struct {
	Ref event.Ref
	// Reservation is from the latest reservation event, with the time that it
	// counts as booked at. It is nil until there is one.
	Reservation *event.Reservation
	// Payments, Supervisions (the reviews), GuestSteps and Decisions are oldest first.
	Payments     []*event.Payment
	Supervisions []*event.ReviewEvent
	GuestSteps   []*event.GuestStep
	Decisions    []*event.Decision

	history *history.History
	queued  []Identity // in Kafka, and not decided yet
	stale   []string   // in the queue still, though decided
}

// IsEmpty reports whether the reservation is unknown or erased.
func (r *Record) IsEmpty() bool { return r.history.EventCount == 0 || r.IsErased() }

// IsErased reports whether the reservation has been erased. Its record then holds nothing.
func (r *Record) IsErased() bool { return r.history.Erased }

// Events returns all of the reservation's, as they are in Kafka and the superseded too, oldest first.
func (r *Record) Events() ([]event.Event, error) {
	facts, err := r.openFacts()
	events := make([]event.Event, len(facts))
	for i, fact := range facts {
		events[i] = fact.AsSent()
	}
	return events, err
}

func (r *Record) openFacts() (facts []*history.Fact, err error) {
	for _, e := range r.history.Entries {
		if e.Fact != nil && !r.IsErased() {
			if err := r.history.Open(e.Fact); err != nil {
				return nil, err
			}
			facts = append(facts, e.Fact)
		}
	}
	slices.SortFunc(facts, history.CompareForTelling)
	return facts, nil
}

// Current returns the decision with the highest revision, or nil.
func (r *Record) Current() *event.Decision {
	if len(r.Decisions) == 0 {
		return nil
	}
	return r.Decisions[len(r.Decisions)-1]
}

// Has reports whether e would be a repeat of one of the record's events.
func (r *Record) Has(e event.Event) bool { return r.history.Has(IdentityOf(e)) }

// Queued returns the events that are in Kafka and not decided yet.
func (r *Record) Queued() []Identity { return r.queued }

// Read returns a record for each reservation, an empty one if it is unknown.
func (s *State) Read(ctx context.Context, refs ...event.Ref) ([]*Record, error) {
	histories, pipe := newHistories(s), keyspace.Pipeline(s.keys)
	queues := map[event.Ref]*redis.MapStringStringCmd{}
	for _, ref := range refs {
		histories.open(ref)
		if queues[ref] == nil {
			queues[ref] = pipe.HGetAll(ctx, s.queueKey(ref))
		}
	}
	if err := histories.load(ctx, pipe); err != nil {
		return nil, err
	}
	made := make(map[event.Ref]*Record, len(queues))
	for _, h := range histories.order {
		var err error
		if made[h.Ref], err = recordOf(&h.History, queues[h.Ref].Val()); err != nil {
			return nil, err
		}
	}
	records := make([]*Record, len(refs))
	for i, ref := range refs {
		records[i] = made[ref]
	}
	return records, nil
}

func recordOf(h *history.History, queue map[string]string) (record *Record, err error) {
	record = &Record{Ref: h.Ref, history: h}
	if h.Erased {
		return record, nil
	}
	for id, raw := range queue {
		f := new(history.Fact)
		if h.Has(Identity(id)) {
			record.stale = append(record.stale, id)
		} else if err := history.Storage.Unmarshal([]byte(raw), f); err != nil {
			return nil, fmt.Errorf("%w: a queued event is damaged", ErrStateLost)
		} else {
			h.Add(history.Entry{Fact: f})
			record.queued = append(record.queued, f.Identity)
		}
	}
	if record.Decisions, err = h.Decisions(); err != nil {
		return nil, err
	}
	for _, f := range h.ShownFacts() {
		e, err := h.Event(f)
		switch e := e.(type) {
		case *event.Reservation:
			h.Update(e)
			record.Reservation = e
		case *event.Payment:
			record.Payments = append(record.Payments, e)
		case *event.ReviewEvent:
			record.Supervisions = append(record.Supervisions, e)
		case *event.GuestStep:
			record.GuestSteps = append(record.GuestSteps, e)
		default:
			return nil, err
		}
	}
	return record, nil
}

func (s *State) queueKey(ref event.Ref) string {
	return s.keys.Key(ref.Account, "q:"+url.QueryEscape(ref.Reservation))
}

// Admit says which of its reservation's limits an event would pass.
func (s *State) Admit(record *Record, a *Arrival) error {
	return record.history.Admit(s.store.factOf(a))
}

// Queue notes an event that has just been put in Kafka, so that its record
// shows it until it is decided. It counts for nothing before then.
func (s *State) Queue(ctx context.Context, record *Record, a *Arrival) error {
	f := s.store.factOf(a)
	raw, err := history.Storage.Marshal(f)
	if err != nil {
		return fmt.Errorf("encoding an event: %w", err)
	}
	key, pipe := s.queueKey(record.Ref), keyspace.Pipeline(s.keys)
	pipe.HSet(ctx, key, string(f.Identity), raw)
	if len(record.stale) > 0 {
		pipe.HDel(ctx, key, record.stale...)
	}
	pipe.Expire(ctx, key, queueLifetime)
	return keyspace.Run(ctx, pipe, "queueing an event")
}

// Portal takes in the events that are queued too.
func (r *Record) Portal() Portal { return r.history.Portal }
