package webhook

import (
	"context"
	"sync"
	"time"
)

// flushGrace is how long a stop waits for Kafka, after the attempts have had theirs.
const flushGrace = time.Second

// Dispatch delivers webhooks whenever this instance leads, until ctx ends. It
// waits out any outage of Kafka. At the end it gives attempts in flight three
// seconds, records them, and leaves the group for another instance to lead.
func Dispatch(ctx context.Context, opts Options) {
	dispatch(ctx, opts, defaultTuning(opts))
}

func dispatch(ctx context.Context, opts Options, t tuning) {
	persist(ctx, opts.Logger, func() error {
		return campaign(ctx, opts, t, func(ctx context.Context) {
			persist(ctx, opts.Logger, func() error { return lead(ctx, opts, t) })
		})
	})
}

// lead is one term. It keeps nothing from the last: after any failure, what is
// on the topic is the truth.
func lead(parent context.Context, opts Options, t tuning) error {
	ctx, end := context.WithCancelCause(parent)
	defer end(nil)
	progress, pending, err := restore(ctx, opts)
	if err != nil {
		return err
	}
	appender, err := openAppender(opts, t, end)
	if err != nil {
		return err
	}
	opts.Logger.Debug("webhooks: this instance delivers", "pending", len(pending))
	courier := newCourier(opts, t, appender)
	for _, e := range pending {
		j, _ := courier.queue.place(e) // What was once accepted is kept, past any bound.
		courier.schedule(j)
	}
	var planning sync.WaitGroup
	planning.Go(func() {
		end((&planner{courier: courier, progress: progress, trouble: trouble{logger: opts.Logger}}).run(ctx))
	})

	<-ctx.Done()
	defer appender.abandonAfter(t.stopGrace + flushGrace).Stop()
	courier.stop()
	planning.Wait()
	defer appender.abandonAfter(flushGrace).Stop()
	appender.close()
	return context.Cause(ctx)
}
