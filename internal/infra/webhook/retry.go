package webhook

import (
	"math/rand/v2"
	"time"
)

const (
	longestWait = 6 * time.Hour
	// retryFor is well within Retention, so Kafka deletes no pending delivery.
	retryFor = 3 * 24 * time.Hour
)

// settle applies the outcome of an attempt that ended at now.
func (e *entry) settle(o outcome, now time.Time, firstRetry time.Duration) {
	e.Attempts++
	e.LastAttemptAt, e.LastStatus, e.LastError = now, o.status, o.problem
	deadline := e.CreatedAt.Add(retryFor)
	switch {
	case o.problem == "":
		e.end(Delivered, "")
	case o.final:
		e.end(Failed, o.problem)
	case !now.Before(deadline):
		e.end(Failed, "gave up after 3 days: "+o.problem)
	default:
		wait := max(backoff(firstRetry, e.Attempts), o.retryAfter)
		e.NextAttemptAt = now.Add(min(wait, longestWait, deadline.Sub(now))).Truncate(time.Millisecond)
	}
}

// backoff doubles with each attempt. Up to a tenth more spreads out the
// deliveries that failed together.
func backoff(first time.Duration, attempts int) time.Duration {
	wait := first
	for n := 1; n < attempts && wait < longestWait; n++ {
		wait *= 2
	}
	return wait + rand.N(wait/10+1)
}
