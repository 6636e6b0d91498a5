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

// persist runs a task again and again, until ctx ends.
func persist(ctx context.Context, logger *slog.Logger, task func() error) {
	t := trouble{logger: logger}
	for ctx.Err() == nil {
		t.report(ctx, task())
		sleep(ctx, time.Second)
	}
}

func sleep(ctx context.Context, wait time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(wait):
	}
}
