package velocity

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// queueLifetime bounds how long the consumer may be away before a queued event
// drops out of its file until it is decided.
const queueLifetime = 7 * 24 * time.Hour

// Record is all that is known of one reservation. It takes in the events that
// were queued and are not decided yet, so a writer reads its own writes.
type Record struct {
	Ref event.Ref
	// Reservation is from the latest reservation event, with the time that it
	// counts as booked at. It is nil until there is one.
	Reservation *event.Reservation
	// Payments, Supervisions, GuestSteps and Decisions are oldest first.
	Payments     []*event.Payment
	Supervisions []*event.ReviewEvent
	GuestSteps   []*event.GuestStep
	Decisions    []*event.Decision

	store   *Store
	journal *journal
	queued  []Identity // on the log, and not decided yet
	stale   []string   // in the queue still, though decided
}

// IsEmpty reports whether the reservation is unknown or erased.
func (f *Record) IsEmpty() bool { return f.journal.history.events == 0 || f.IsErased() }

// IsErased reports whether the reservation has been erased. Its file then holds nothing.
func (f *Record) IsErased() bool { return f.journal.erased }

// Events returns all of the reservation's, as they are on the log and the superseded too, oldest first.
func (f *Record) Events() ([]event.Event, error) {
	facts, err := f.openFacts()
	events := make([]event.Event, len(facts))
	for i, fact := range facts {
		events[i] = fact.asSent()
	}
	return events, err
}

func (f *Record) openFacts() (facts []*fact, err error) {
	for _, e := range f.journal.entries {
		if e.Fact != nil && !f.IsErased() {
			if err := f.store.open(f.Ref, e.Fact); err != nil {
				return nil, err
			}
			facts = append(facts, e.Fact)
		}
	}
	slices.SortFunc(facts, compareFacts)
	return facts, nil
}

// Current returns the decision with the highest revision, or nil.
func (f *Record) Current() *event.Decision {
	if len(f.Decisions) == 0 {
		return nil
	}
	return f.Decisions[len(f.Decisions)-1]
}

// Has reports whether e would be a repeat of one of the file's events.
func (f *Record) Has(e event.Event) bool { return f.journal.events.has(IdentityOf(e)) }

// Queued returns the events that are on the log and not decided yet.
func (f *Record) Queued() []Identity { return f.queued }

// Read returns a file for each reservation, an empty one if it is unknown.
func (s *State) Read(ctx context.Context, refs ...event.Ref) ([]*Record, error) {
	journals, pipe := s.newJournals(), s.store.redis.Pipeline()
	queues := map[event.Ref]*redis.MapStringStringCmd{}
	for _, ref := range refs {
		if journals.open(ref); queues[ref] == nil {
			queues[ref] = pipe.HGetAll(ctx, s.queueKey(ref))
		}
	}
	if err := journals.load(ctx, pipe); err != nil {
		return nil, err
	}
	made := make(map[event.Ref]*Record, len(queues))
	for _, j := range journals.order {
		var err error
		if made[j.ref], err = s.store.fileOf(j, queues[j.ref].Val()); err != nil {
			return nil, err
		}
	}
	records := make([]*Record, len(refs))
	for i, ref := range refs {
		records[i] = made[ref]
	}
	return records, nil
}

func (s *Store) fileOf(j *journal, queue map[string]string) (record *Record, err error) {
	if record = (&Record{Ref: j.ref, store: s, journal: j}); j.erased {
		return record, nil
	}
	for id, raw := range queue {
		f := new(fact)
		if j.events.has(Identity(id)) {
			record.stale = append(record.stale, id)
		} else if err := storage.Unmarshal([]byte(raw), f); err != nil {
			return nil, fmt.Errorf("%w: a queued event is damaged", ErrStateLost)
		} else {
			j.add(entry{Fact: f})
			record.queued = append(record.queued, f.Identity)
		}
	}
	if record.Decisions, err = s.decisionsOf(j); err != nil {
		return nil, err
	}
	for _, f := range j.shownFacts() {
		e, err := s.hasher.eventOf(j.ref, f)
		switch e := e.(type) {
		case *event.Reservation:
			j.update(e)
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

// shownFacts returns, in order of time, all but the superseded reservation events
// and the payment events that have been amended.
func (j *journal) shownFacts() (facts []*fact) {
	for _, e := range j.entries {
		if e.Fact != nil && (e.Fact.Booking == nil && e.Fact.Cancel == nil || e.Fact == j.latest) && !j.seen.payments.isReplaced(e.Fact) {
			facts = append(facts, e.Fact)
		}
	}
	slices.SortFunc(facts, compareFacts)
	return facts
}

func compareFacts(a, b *fact) int {
	return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.Identity, b.Identity))
}

func (s *State) queueKey(ref event.Ref) string {
	return s.key(ref.Account, "q:"+url.QueryEscape(ref.Reservation))
}

// Admit says which of its reservation's limits an event would pass.
func (s *State) Admit(record *Record, a *Arrival) error {
	return record.journal.admit(s.store.factOf(a))
}

// Queue notes an event that has just been put on the log, so that its file
// shows it until it is decided. It counts for nothing before then.
func (s *State) Queue(ctx context.Context, record *Record, a *Arrival) error {
	f := s.store.factOf(a)
	raw, err := storage.Marshal(f)
	if err != nil {
		return fmt.Errorf("encoding an event: %w", err)
	}
	key, pipe := s.queueKey(record.Ref), s.store.redis.Pipeline()
	pipe.HSet(ctx, key, string(f.Identity), raw)
	if len(record.stale) > 0 {
		pipe.HDel(ctx, key, record.stale...)
	}
	pipe.Expire(ctx, key, queueLifetime)
	return run(ctx, pipe, "queueing an event")
}
