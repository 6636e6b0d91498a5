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
	"latchkey/scoring/cardknn"
)

const batchSize = 1000

// Options configure a replay. The zero value uses the built-in configuration.
type Options struct {
	Config *config.Config
	Cards  *cardknn.Index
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
		Retention: screening.DefaultRetention, Cards: opts.Cards, Now: opts.Now, Logger: opts.Logger,
	})
	state, err := screener.Rebuild(ctx, "", func(context.Context, *screening.State) error { return nil })
	if err != nil {
		return err
	}

	arrivals := InTimeOrder(events, opts.Now())
	identify(arrivals)
	for batch := range slices.Chunk(arrivals, batchSize) {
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
func InTimeOrder(events []event.Event, now time.Time) []screening.Arrival {
	arrivals := make([]screening.Arrival, len(events))
	for i, e := range events {
		arrivals[i] = screening.Arrival{
			Event: e, Origin: screening.Origin{Offset: int64(i)},
			Received: now.Add(time.Duration(i) * time.Microsecond),
		}
	}
	slices.SortFunc(arrivals, func(a, b screening.Arrival) int { return a.Compare(&b) })
	return arrivals
}

// identify gives reservation events without an event_id the hash of their
// content. Without updated_at, a reservation that changes and changes back has
// the same content twice, and only its place tells that from a repeat.
func identify(arrivals []screening.Arrival) {
	type version struct{ content, id string }
	latest, used := map[event.Ref]version{}, map[string]bool{}
	for i, a := range arrivals {
		r, ok := a.Event.(*event.Reservation)
		if !ok || r.EventID != "" {
			continue
		}
		content := codec.ContentID(r, time.Time{})
		switch last := latest[r.Subject()]; {
		case last.content == content:
			r.EventID = last.id
		case used[content] && r.UpdatedAt.IsZero():
			r.EventID = codec.ContentID(r, time.UnixMilli(int64(i)))
		default:
			r.EventID = content
		}
		latest[r.Subject()], used[content] = version{content, r.EventID}, true
	}
}
