// Package reservation reads and changes reservations for the API, the console and
// the guest portal. A read comes from Redis. A change is written to Kafka as an
// event, which the consumer decides like any other.
package reservation

import (
	"context"
	"errors"
	"net/url"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/lock"
	"latchkey/velocity"
)

// ErrUnknown is the input error for a reservation that the account does not have.
var ErrUnknown = inputerror.NotFound.New("no such reservation")

// ErrErased is the input error for a write to a reservation whose guest has been erased.
var ErrErased = inputerror.NotFound.New("the reservation has been erased, and takes nothing more")

// Service reads and changes reservations. It is safe for concurrent use.
type Service struct {
	// State fails unless the state holds every event that has been acknowledged.
	State  func(context.Context) (*velocity.State, error)
	Client *kgo.Client
	Topics kafka.Topics
	Locks  lock.Locks
	Now    func() time.Time
}

// Name is a reservation's id, or its confirmation code.
type Name struct {
	event.Ref
	IsCode bool
}

// Find returns a reservation's record, which may hold only payments.
func (s *Service) Find(ctx context.Context, name Name) (*velocity.Record, error) {
	state, err := s.State(ctx)
	if err != nil {
		return nil, err
	}
	var record *velocity.Record
	if name.IsCode {
		record, err = state.ByCode(ctx, name.Account, name.Reservation)
	} else {
		record, err = recordOf(ctx, state, name.Ref)
	}
	if err == nil && (record == nil || record.IsEmpty()) {
		return nil, ErrUnknown
	}
	return record, err
}

// Resolve takes a name for a booking's id, or else for its confirmation code,
// and returns the id. It returns "" if no booking that has arrived has that name.
func (s *Service) Resolve(ctx context.Context, name event.Ref) (string, error) {
	for _, isCode := range []bool{false, true} {
		if record, err := s.Find(ctx, Name{name, isCode}); err == nil && record.Reservation != nil {
			return record.Ref.Reservation, nil
		} else if err != nil && !errors.Is(err, ErrUnknown) {
			return "", err
		}
	}
	return "", nil
}

func recordOf(ctx context.Context, state *velocity.State, ref event.Ref) (*velocity.Record, error) {
	records, err := state.Read(ctx, ref)
	if err != nil {
		return nil, err
	}
	return records[0], nil
}

// Search returns a page of an account's reservations, and how many all pages hold.
func (s *Service) Search(ctx context.Context, account string, q velocity.Search) ([]*velocity.Record, int, error) {
	state, err := s.State(ctx)
	if err != nil {
		return nil, 0, err
	}
	records, total, err := state.Search(ctx, account, q)
	if errors.Is(err, velocity.ErrTooBroad) {
		err = inputerror.Invalid.New("%v; narrow it with created_from and created_to", err)
	}
	return records, total, err
}

// Receipt says that an event is on Kafka.
type Receipt struct {
	Event event.Event
	// Before is the reservation's record without it.
	Before *velocity.Record
	// Repeat is set if it was there already, and was not written again.
	Repeat bool
}

// write has compose make an event from a reservation's record, and writes it to
// Kafka. The lock spans both, and the queue shows the event to the next writer, so
// two edits at once never start from the same record.
func (s *Service) write(ctx context.Context, ref event.Ref, headers []kgo.RecordHeader, compose func(*velocity.Record) (event.Event, error)) (r Receipt, err error) {
	err = s.Locks.With(ctx, "reservation:"+url.QueryEscape(string(kafka.Key(ref))), func(ctx context.Context) error {
		state, err := s.State(ctx)
		if err != nil {
			return err
		}
		if r.Before, err = recordOf(ctx, state, ref); err != nil {
			return err
		} else if r.Before.IsErased() {
			return ErrErased
		}
		if r.Event, err = compose(r.Before); err != nil {
			return err
		}
		if r.Repeat = r.Before.Has(r.Event); r.Repeat {
			return nil
		}
		return s.append(ctx, state, r, headers)
	})
	return r, err
}

// append refuses what the consumer would make a dead letter of.
func (s *Service) append(ctx context.Context, state *velocity.State, r Receipt, headers []kgo.RecordHeader) error {
	if err := r.Event.Normalize(); err != nil {
		return inputerror.Invalid.New("%v", err)
	}
	value, err := codec.EventJSON(r.Event)
	if err != nil {
		return err
	} else if len(value) > event.MaxSize {
		return inputerror.TooLarge.New("%v", codec.TooLarge(len(value)))
	}
	arrival := &velocity.Arrival{Event: r.Event, Received: s.Now().Truncate(time.Millisecond)}
	if err := state.Admit(r.Before, arrival); err != nil {
		return inputerror.Invalid.New("%v", err)
	}
	err = kafka.Append(ctx, s.Client, &kgo.Record{
		Topic: s.Topics.Inputs()[codec.KindOf(r.Event)], Key: kafka.Key(r.Event.Subject()),
		Value: value, Headers: headers, Timestamp: arrival.Received,
	})
	if err != nil {
		return err
	}
	return state.Queue(ctx, r.Before, arrival)
}

// patience is how long a caller waits for a decision.
const patience = 15 * time.Second

// Await returns the record once a receipt's event has been decided, or nil if
// that takes too long. The event will be decided all the same.
func (s *Service) Await(ctx context.Context, r Receipt) *velocity.Record {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for pause := 2 * time.Millisecond; ; pause = min(pause*3/2, 100*time.Millisecond) {
		// An error here passes: state that is lost is rebuilt, and then has the event.
		record, err := s.Find(ctx, Name{Ref: r.Event.Subject()})
		if err == nil && record.Has(r.Event) && !slices.Contains(record.Queued(), velocity.IdentityOf(r.Event)) {
			return record
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pause):
		}
	}
}
