package webhook

import (
	"context"
	"log/slog"
	"time"
)

// trouble reports what is being waited out, at most twice a minute.
type trouble struct {
	logger   *slog.Logger
	reported time.Time
}

// report says nothing once ctx has ended, as the error is then only its echo.
func (t *trouble) report(ctx context.Context, err error) {
	if err != nil && ctx.Err() == nil && time.Since(t.reported) >= 30*time.Second {
		t.reported = time.Now()
		t.logger.Warn("webhooks: waiting to try again", "error", err)
	}
}

// persist runs a task again and again, until ctx ends. The pause grows while
// it keeps failing soon: a leader whose writes Kafka refuses repeats its
// attempts in each term.
func persist(ctx context.Context, logger *slog.Logger, task func() error) {
	const shortest, longest = 250 * time.Millisecond, 15 * time.Second
	t := trouble{logger: logger}
	for pause := shortest; ctx.Err() == nil; pause = min(2*pause, longest) {
		began := time.Now()
		t.report(ctx, task())
		if time.Since(began) > time.Minute {
			pause = shortest
		}
		sleep(ctx, pause)
	}
}

func sleep(ctx context.Context, wait time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(wait):
	}
}
