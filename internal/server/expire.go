package server

import (
	"context"
	"time"
)

// expire has old state removed once a day and after each rebuild, until ctx ends.
func (s *Server) expire(ctx context.Context, p *pipeline) {
	interval := min(max(s.opts.Retention/4, time.Second), 24*time.Hour)
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(min(interval, 5*time.Second)):
		}
		state, err := p.monitor.State(ctx)
		if err != nil {
			continue // The readiness check reports it.
		}
		if removed, err := state.Expire(ctx, interval, p.monitor.Settle); err != nil && ctx.Err() == nil {
			s.opts.Logger.Warn("state past its retention could not be removed yet", "reason", err)
		} else if removed > 0 {
			s.opts.Logger.Info("removed state past its retention", "items", removed)
		}
	}
}
