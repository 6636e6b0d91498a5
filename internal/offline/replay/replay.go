// Package replay screens a finished history of events in memory, without Kafka or
// a Redis server.
package replay

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"sync"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/memstore"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/scoring/booking"
	"latchkey/scoring/cardknn"
	"latchkey/velocity"
)

const batchSize = 1000

// ErrEnough is what emit returns to end a run early, and with no error.
var ErrEnough = errors.New("enough has been screened")

// Options configure a replay. The zero value uses the built-in configuration.
// There are no block and allow lists: today's entries would tell of the
// fraud that they were made for, before it was known.
type Options struct {
	Config *config.Config
	Cards  *cardknn.Index
	// Weights and Listing are as in [screening.Options], and may be nil.
	Weights func(account string) *booking.Weights
	Listing func(account, id string) screening.Listing
	Now     func() time.Time
	Logger  *slog.Logger
}

// Batch is some events that follow each other, and what came of them. A
// rejection's index is into Arrivals. It is the receiver's to keep.
type Batch struct {
	*screening.Screened
	Arrivals []velocity.Arrival
}

// Run screens the events in event-time order, starting from no state, and
// passes each batch to emit, on the caller's goroutine. The logger and the
// clock are used from others meanwhile.
func (h *History) Run(ctx context.Context, opts Options, emit func(*Batch) error) error {
	if opts.Config == nil {
		opts.Config = config.Default()
	}
	if opts.Now == nil {
		opts.Now = time.Now
	}
	if opts.Logger == nil {
		opts.Logger = slog.New(slog.DiscardHandler)
	}
	store := memstore.New()
	defer store.Close()
	screener := screening.New(opts.Config, screening.Options{
		Redis: store, Prefix: "replay", Log: "replay", HashKey: []byte(rand.Text()), Retention: screening.DefaultRetention,
		Cards: opts.Cards, Weights: opts.Weights, Listing: opts.Listing, Now: opts.Now, Logger: opts.Logger,
	})
	state, err := screener.Rebuild(ctx, "", func(context.Context, *velocity.State) error { return nil })
	if err != nil {
		return err
	}

	// One batch is screened while the next is unpacked and the last is emitted.
	ctx, stop := context.WithCancel(ctx)
	var stages sync.WaitGroup
	defer stages.Wait()
	defer stop()
	prepared, screened := make(chan *Batch, 1), make(chan *Batch, 1)
	stages.Go(func() { h.prepare(ctx, screener, prepared) })
	stages.Go(func() {
		defer close(screened)
		for batch := range prepared {
			if batch.Screened, err = screener.Screen(ctx, state, batch.Arrivals); err != nil || !send(ctx, screened, batch) {
				return
			}
		}
	})
	for batch := range screened {
		if err := emit(batch); errors.Is(err, ErrEnough) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return cmp.Or(ctx.Err(), err)
}

func (h *History) prepare(ctx context.Context, screener *screening.Screener, out chan<- *Batch) {
	defer close(out)
	var arrivals []velocity.Arrival
	left := h.Len()
	for a := range h.Events() {
		if arrivals == nil {
			arrivals = make([]velocity.Arrival, 0, min(batchSize, left))
		}
		if arrivals, left = append(arrivals, a), left-1; len(arrivals) < cap(arrivals) {
			continue
		}
		if screener.Prepare(arrivals); !send(ctx, out, &Batch{Arrivals: arrivals}) {
			return
		}
		arrivals = nil
	}
}

func send(ctx context.Context, out chan<- *Batch, batch *Batch) bool {
	select {
	case out <- batch:
		return true
	case <-ctx.Done():
		return false
	}
}

// Run is [History.Run] for normalized events that are at hand. A rejection's
// index is into events.
func Run(ctx context.Context, events []event.Event, opts Options, emit func(*screening.Screened) error) error {
	var h History
	if opts.Now != nil {
		h.Now = opts.Now()
	}
	for _, e := range events {
		h.Add(e, time.Time{})
	}
	return h.Run(ctx, opts, func(batch *Batch) error {
		for i, rejection := range batch.Rejections {
			batch.Rejections[i].Index = int(batch.Arrivals[rejection.Index].Origin.Offset)
		}
		return emit(batch.Screened)
	})
}
