// Package reservation is the front desk: it reads reservations from the state,
// and puts what callers say of them on the log, for the consumer to decide like
// any other event.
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
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/lock"
	"latchkey/internal/infra/refusal"
	"latchkey/internal/screening"
)

// ErrUnknown is the refusal for a reservation that the account does not have.
var ErrUnknown = refusal.NotFound.New("no such reservation")

// ErrErased is the refusal to write to a reservation whose guest has been erased.
var ErrErased = refusal.NotFound.New("the reservation has been erased, and takes nothing more")

// Desk reads and changes reservations. It is safe for concurrent use.
type Desk struct {
	// State fails unless the state holds every event that has been acknowledged.
	State  func(context.Context) (*screening.State, error)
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

// Find returns a reservation's file, which may hold only payments.
func (d *Desk) Find(ctx context.Context, name Name) (*screening.File, error) {
	state, err := d.State(ctx)
	if err != nil {
		return nil, err
	}
	var file *screening.File
	if name.IsCode {
		file, err = state.ByCode(ctx, name.Account, name.Reservation)
	} else {
		file, err = fileOf(ctx, state, name.Ref)
	}
	if err == nil && (file == nil || file.IsEmpty()) {
		return nil, ErrUnknown
	}
	return file, err
}

// Resolve takes a name for a booking's id, or else for its confirmation code,
// and returns the id. It returns "" if no booking that has arrived has that name.
func (d *Desk) Resolve(ctx context.Context, name event.Ref) (string, error) {
	for _, isCode := range []bool{false, true} {
		if file, err := d.Find(ctx, Name{name, isCode}); err == nil && file.Reservation != nil {
			return file.Ref.Reservation, nil
		} else if err != nil && !errors.Is(err, ErrUnknown) {
			return "", err
		}
	}
	return "", nil
}

func fileOf(ctx context.Context, state *screening.State, ref event.Ref) (*screening.File, error) {
	files, err := state.Files(ctx, ref)
	if err != nil {
		return nil, err
	}
	return files[0], nil
}

// Search returns a page of an account's reservations, and how many all pages hold.
func (d *Desk) Search(ctx context.Context, account string, q screening.Search) ([]*screening.File, int, error) {
	state, err := d.State(ctx)
	if err != nil {
		return nil, 0, err
	}
	files, total, err := state.Search(ctx, account, q)
	if errors.Is(err, screening.ErrTooBroad) {
		err = refusal.Invalid.New("%v; narrow it with created_from and created_to", err)
	}
	return files, total, err
}

// Receipt says that an event is on the log.
type Receipt struct {
	Event event.Event
	// Before is the reservation's file without it.
	Before *screening.File
	// Repeat is set if it was there already, and was not written again.
	Repeat bool
}

// write has compose make an event from a reservation's file, and puts it on the
// log. The lock spans both, and the queue shows the event to the next writer, so
// two edits at once never start from the same file.
func (d *Desk) write(ctx context.Context, ref event.Ref, headers []kgo.RecordHeader, compose func(*screening.File) (event.Event, error)) (r Receipt, err error) {
	err = d.Locks.With(ctx, "reservation:"+url.QueryEscape(string(kafka.Key(ref))), func(ctx context.Context) error {
		state, err := d.State(ctx)
		if err != nil {
			return err
		}
		if r.Before, err = fileOf(ctx, state, ref); err != nil {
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
		return d.append(ctx, state, r, headers)
	})
	return r, err
}

// append refuses what the consumer would make a dead letter of.
func (d *Desk) append(ctx context.Context, state *screening.State, r Receipt, headers []kgo.RecordHeader) error {
	if err := r.Event.Normalize(); err != nil {
		return refusal.Invalid.New("%v", err)
	}
	value, err := codec.EventJSON(r.Event)
	if err != nil {
		return err
	} else if len(value) > event.MaxSize {
		return refusal.TooLarge.New("%v", codec.TooLarge(len(value)))
	}
	arrival := &screening.Arrival{Event: r.Event, Received: d.Now().Truncate(time.Millisecond)}
	if err := state.Admit(r.Before, arrival); err != nil {
		return refusal.Invalid.New("%v", err)
	}
	err = kafka.Append(ctx, d.Client, &kgo.Record{
		Topic: d.Topics.Inputs()[codec.KindOf(r.Event)], Key: kafka.Key(r.Event.Subject()),
		Value: value, Headers: headers, Timestamp: arrival.Received,
	})
	if err != nil {
		return err
	}
	return state.Queue(ctx, r.Before, arrival)
}

// patience is how long a caller waits for a decision.
const patience = 15 * time.Second

// Await returns the file once a receipt's event has been decided, or nil if
// that takes too long. The event will be decided all the same.
func (d *Desk) Await(ctx context.Context, r Receipt) *screening.File {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for pause := 2 * time.Millisecond; ; pause = min(pause*3/2, 100*time.Millisecond) {
		// An error here passes: state that is lost is rebuilt, and then has the event.
		file, err := d.Find(ctx, Name{Ref: r.Event.Subject()})
		if err == nil && file.Has(r.Event) && !slices.Contains(file.Queued(), screening.IdentityOf(r.Event)) {
			return file
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pause):
		}
	}
}
