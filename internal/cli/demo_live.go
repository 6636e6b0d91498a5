package cli

import (
	"context"
	"errors"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"latchkey/event"
	"latchkey/internal/infra/feed"
	"latchkey/internal/offline/simulate"
)

// livePause is the time between two bookings after the feed.
const livePause = 2 * time.Second

// flow keeps simulated bookings arriving until ctx ends. Their decisions are not
// printed, or the link to the console would scroll away; any others still are.
func (c *demoCommand) flow(ctx context.Context, opts feed.Options, d *display) error {
	group, ctx := errgroup.WithContext(ctx)
	producer, err := feed.Open(ctx, opts)
	if err != nil {
		return err
	}
	defer producer.Close()
	var simulated sync.Map
	d.hides = func(ref event.Ref) bool { _, ok := simulated.Load(ref); return ok }
	group.Go(func() error { return d.drain(ctx, 0) })
	group.Go(func() error {
		for events := range simulate.Live(c.Seed, c.Reservations, time.Now) {
			simulated.Store(events[0].Subject(), true)
			for _, e := range events {
				if err := errors.Join(producer.Send(e)); err != nil {
					return err
				}
			}
			if err := producer.Flush(); err != nil {
				return err
			}
			select {
			case <-ctx.Done():
				return nil
			case <-time.After(livePause):
			}
		}
		return nil
	})
	return group.Wait()
}
