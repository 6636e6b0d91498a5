// Package replay screens a finished list of events, with no server.
package replay

import (
	"context"
	"crypto/rand"
	"log/slog"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/codec"
	"latchkey/internal/config"
	"latchkey/internal/embedded"
	"latchkey/internal/screening"
)

const batchSize = 1000

// Options configure a replay. The zero value uses the built-in configuration.
type Options struct {
	Config *config.Config
	Now    func() time.Time
	Logger *slog.Logger
}

// Run screens normalized events in event-time order, starting from no history,
// and passes each batch's outcome to emit. A refusal's index is into events.
// Events that state no time are taken in the order given, as of now.
func Run(ctx context.Context, events []event.Event, opts Options, emit func(*screening.Screened) error) error {
	if opts.Config == nil {
		opts.Config = config.Default()
	}
	if opts.Now == nil {
		opts.Now = time.Now
	}
	if opts.Logger == nil {
		opts.Logger = slog.New(slog.DiscardHandler)
	}
	redis, err := embedded.StartRedis()
	if err != nil {
		return err
	}
	defer redis.Close()
	screener := screening.New(opts.Config, screening.Options{
		Redis: redis.Client, Prefix: "replay", Log: "replay", HashKey: []byte(rand.Text()),
		Retention: screening.DefaultRetention, Now: opts.Now, Logger: opts.Logger,
	})
	state, err := screener.Rebuild(ctx, "", func(context.Context, *screening.State) error { return nil })
	if err != nil {
		return err
	}

	for batch := range slices.Chunk(InTimeOrder(events, opts.Now()), batchSize) {
		screened, err := screener.Screen(ctx, state, batch)
		if err != nil {
			return err
		}
		for i, refusal := range screened.Refusals {
			screened.Refusals[i].Index = int(batch[refusal.Index].Origin.Offset)
		}
		if err := emit(screened); err != nil {
			return err
		}
		clear(batch) // The state grows as the events are freed, if the caller has let go of them.
	}
	return nil
}

// InTimeOrder returns events as if they had been received one after another
// from now on, sorted by event time. Each one's offset is its index in events.
// Reservation events that have no event_id are given one.
func InTimeOrder(events []event.Event, now time.Time) []screening.Arrival {
	arrivals := make([]screening.Arrival, len(events))
	for i, e := range events {
		codec.Identify(e, time.Time{})
		arrivals[i] = screening.Arrival{
			Event: e, Origin: screening.Origin{Offset: int64(i)},
			Received: now.Add(time.Duration(i) * time.Microsecond),
		}
	}
	slices.SortFunc(arrivals, func(a, b screening.Arrival) int { return a.Compare(&b) })
	return arrivals
}
